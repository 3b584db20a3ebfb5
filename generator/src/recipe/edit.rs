//! The flags that work on a map that is there.

use std::ops::Range;
use std::path::{Path, PathBuf};

use wfclab_model::internal::{HOLE, Message, Setting, Sketch, read_file};
use wfclab_model::message;

use super::flags::size_text;
use crate::input::{Model, limits};
use crate::{Error, Grid, Name, Problem, Request};

#[derive(clap::Args)]
pub struct EditFlags {
    /// Complete a picture with transparent holes, or a text grid with ? cells; it sets the size
    #[arg(long, value_name = "FILE")]
    pub pins: Option<PathBuf>,
    /// With --pins MAP: solve this box of the map anew, so that it differs, and keep the rest
    #[arg(long, value_name = "X,Y,WxH", value_parser = area)]
    pub redo: Option<[Range<usize>; 2]>,
    /// Let drawn cells around a box or a hole change: as few as will do, or up to K rings of them
    #[arg(long, value_name = "auto|K")]
    pub widen: Option<Widen>,
}

/// A file of pins, and what it holds.
pub struct PinsFile<'a> {
    pub path: &'a Path,
    pub bytes: Vec<u8>,
}

impl EditFlags {
    pub fn read_pins(&self) -> Result<Option<PinsFile<'_>>, Error> {
        let read =
            |path| read_file(path, limits::OUTPUT_FILE_BYTES).map(|bytes| PinsFile { path, bytes });
        self.pins.as_deref().map(read).transpose()
    }

    /// What these flags and their `pins` start a job from.
    pub fn start(&self, model: &Model, pins: Option<&PinsFile<'_>>) -> Result<Start, Error> {
        if pins.is_none() && model.settings().pin_layers.is_some() {
            return Err(Error::saying(message![Setting::pin_layers, " needs ", Setting::pin]));
        }
        if self.redo.is_none() && self.widen.is_none() {
            let pinned = pins.map(|PinsFile { path, bytes }| model.pins_from_bytes(path, bytes));
            return Ok(Start::pinned(pinned.transpose()?));
        }
        let read = |PinsFile { path, bytes }: &PinsFile<'_>| {
            let sketch =
                model.sketch_to_redo(path, bytes, self.has_holes(model), self.redo.clone())?;
            let grid = model.rule_set().grid_of(&sketch).map_err(|it| it.in_file(path))?;
            Ok::<_, Error>((grid, sketch))
        };
        let (grid, edited) = pins.map(read).transpose()?.unzip();
        Ok(Start { grid, pinned: None, edited, redo: self.redo.clone(), widen: self.widen })
    }

    /// What the user may not expect to lose of the map.
    pub fn warnings(&self, model: &Model) -> impl Iterator<Item = Message> + use<> {
        let with_holes = self.pins.as_ref().filter(|_| self.has_holes(model));
        let unclear = with_holes.and_then(|pins| model.pins_message(pins));
        unclear.into_iter().chain(self.pins.is_none().then(|| cut_off(model)).flatten())
    }

    /// Whether the pins' empty cells and clear pixels are holes. In a map to redo they are values.
    fn has_holes(&self, model: &Model) -> bool {
        self.redo.is_none() || model.settings().holes.is_some()
    }
}

/// A warning, if the level that is filled does not fit the size.
fn cut_off(model: &Model) -> Option<Message> {
    let (rule_set, size) = (model.rule_set(), model.size());
    let level = rule_set.examples.as_ref().filter(|_| rule_set.fills())?.first();
    let is_outside =
        |cell| level.grid.position(cell).iter().zip(size).any(|(&at, side)| at >= side);
    let drawn = (0..level.cells.len()).filter(|&cell| level.cells[cell] != HOLE);
    let lost = drawn.filter(|&cell| is_outside(cell)).count();
    let (name, own, size) = (model.name(), level.grid, size_text(size));
    (lost > 0).then(|| {
        message![
            "{name} is {own}, so ",
            Setting::size,
            " {size} cuts off {lost} of its drawn cells"
        ]
    })
}

/// What a job starts from.
#[derive(Default)]
pub struct Start {
    /// The cells of a pins file, which set the size.
    pub grid: Option<Grid>,
    pub pinned: Option<Problem>,
    pub edited: Option<Sketch>,
    pub redo: Option<[Range<usize>; 2]>,
    pub widen: Option<Widen>,
}

/// How far around a hole drawn cells may change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Widen {
    Rings(usize),
    Auto,
}

impl std::str::FromStr for Widen {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.eq_ignore_ascii_case("auto") {
            true => Ok(Self::Auto),
            false => text.parse().map(Self::Rings).or(Err("write auto, or a number of rings")),
        }
    }
}

impl Start {
    pub fn pinned(pinned: Option<Problem>) -> Self {
        Self { grid: pinned.as_ref().map(Problem::grid), pinned, ..Self::default() }
    }

    /// Refuses a size that was `asked` for, if the pins set another.
    pub fn check_size(&self, model: &Model, asked: Option<[usize; 3]>) -> Result<(), Error> {
        match (self.grid.map(|grid| model.size_of(grid)), asked) {
            (Some(set), Some(asked)) if set != asked => {
                let [set, asked] = [set, asked].map(size_text);
                Err(Error::saying(message![
                    "the pins set the size to {set}, but ",
                    Setting::size,
                    " is {asked}"
                ]))
            }
            _ => Ok(()),
        }
    }

    pub fn add_to(self, request: Request<Name>) -> Request<Name> {
        let request = self.pinned.into_iter().fold(request, Request::starting_from);
        let request = self.edited.into_iter().fold(request, Request::editing_sketch);
        let request = self.redo.into_iter().fold(request, Request::redo);
        match self.widen {
            Some(Widen::Auto) => request.widen_auto(),
            Some(Widen::Rings(rings)) => request.widen(rings),
            None => request,
        }
    }
}

fn area(text: &str) -> Result<[Range<usize>; 2], &'static str> {
    let numbers = || {
        let (corner, size) = text.rsplit_once(',')?;
        let (corner, size) =
            (corner.split_once(',')?, size.split_once(['x', 'X', '×']).unwrap_or((size, size)));
        let span = |start: &str, length: &str| {
            let start: usize = start.trim().parse().ok()?;
            Some(start..start.checked_add(length.trim().parse().ok()?)?).filter(|it| !it.is_empty())
        };
        Some([span(corner.0, size.0)?, span(corner.1, size.1)?])
    };
    numbers()
        .ok_or("write the box's top left corner, counted from 0, and its size, as in 10,4,12x8")
}
