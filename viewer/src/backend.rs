//! What the viewer needs from the command line, which alone knows what a flag means.

use std::collections::BTreeMap;
use std::fmt::Debug;

use serde::Serialize;
use wfclab_generator::draw::Format;
use wfclab_generator::input::Model;
use wfclab_generator::{Error, Grid, Job, Name, Output, Request, World};

const MOST_CELLS: usize = 512 * 512;
/// Over all layers.
const MOST_PIXELS: u64 = 4096 * 4096;
/// The viewer keeps a copy of the wave.
const MOST_WAVE_BYTES: usize = 256 << 20;

/// Values by the names of `generate`'s flags, without the dashes.
pub type Flags = BTreeMap<String, String>;

/// The position of a cell, and the pattern that is to stand there.
pub type Pin = ([usize; 3], usize);

/// Turns what the page asks for into a solve.
pub trait Backend: Send + Sync + 'static {
    /// What the page can offer.
    fn catalog(&self) -> Catalog;

    /// Loads a source, with those of the pins that it has room for. It must call [`check_size`].
    fn prepare(&self, source: ChosenInput<'_>, flags: &Flags, pins: &[Pin]) -> Prepared;
}

/// What came of a source.
#[derive(Debug)]
pub struct Prepared {
    /// The solve, or why there is none.
    pub solve: Result<PageJob, Error>,
    /// What was found out, either way.
    pub facts: InputFacts,
}

/// What the page says of an input, whether or not it can be solved.
#[derive(Clone, Debug, Default, Serialize)]
pub struct InputFacts {
    /// The names of files that should have been dropped with the others.
    pub missing: Vec<String>,
    /// What looked wrong.
    pub warnings: Vec<String>,
    /// How it was read, if that may come as a surprise. It goes before any other remark.
    pub reading: Option<String>,
    /// The maps that can be opened for editing. The flag `pins` picks one, or none if it is blank.
    pub maps: Vec<String>,
    /// The one that is open.
    pub map: Option<String>,
    /// The value in force of each flag that is known to apply.
    pub settings: Flags,
}

/// Writes a solve's files as `generate` would beside the input.
pub trait Writer: Debug {
    /// The file of `output`, which lies at `corner` if it is of a world, and has had `edits` edits.
    fn write(
        &self,
        model: &Model,
        output: &Output,
        format: Format,
        corner: Option<[i64; 2]>,
        edits: usize,
    ) -> Result<Vec<u8>, Error>;
}

/// The page's menus.
#[derive(Clone, Debug, Serialize)]
pub struct Catalog {
    /// The page opens with the first.
    pub samples: Vec<MenuLine>,
    /// The values of each flag that takes a name.
    pub menus: BTreeMap<&'static str, Vec<&'static str>>,
    /// What the page opens with.
    pub flags: Flags,
}

/// A line of the menu of samples.
#[derive(Clone, Debug, Serialize)]
pub struct MenuLine {
    /// The line.
    pub name: String,
    /// The heading that it stands under.
    pub group: String,
}

/// Where a model comes from.
#[derive(Debug)]
pub enum ChosenInput<'a> {
    /// An index into [`Catalog::samples`].
    Sample(usize),
    /// The paths and contents of the files that make up one input.
    Files(Vec<(&'a str, &'a [u8])>),
}

/// A solve that is ready to run, and what the page says of it.
#[derive(Debug)]
pub struct PageJob {
    /// The job, pins included. Its generator was made from a model.
    pub job: Job<Name>,
    /// What was asked, less the pins. Edits start from it.
    pub request: Request<Name>,
    /// The cells of the pins that are in force.
    pub pinned: Vec<usize>,
    /// Whether the job shows nothing until it ends, as one that widens as needed.
    pub is_sudden: bool,
    /// The world, if the job is a window of one.
    pub world: Option<World<Name>>,
    /// How many regions are shown growing at once.
    pub threads: usize,
    /// The command that draws the same picture.
    pub command: String,
    /// The name of a saved file, without its extension.
    pub stem: String,
    /// The same once the map is edited. The command must not write over that.
    pub edited_stem: String,
    /// The format that the input suggests.
    pub own_format: Format,
    /// What makes the files.
    pub writer: Box<dyn Writer>,
    /// The name and the text of the pins file that the command reads.
    pub pins_file: Option<(String, String)>,
}

impl PageJob {
    pub(crate) fn model(&self) -> &Model {
        self.job.generator().model().expect("the generator was made from a model")
    }
}

/// The model's grid of this size, if the page can show that much.
pub fn check_size(model: &Model, size: [usize; 3]) -> Result<Grid, Error> {
    let too_large = |what: String| {
        Err(Error::new(format!("The page shows up to {what}. wfclab generate makes larger ones.")))
    };
    let most = MOST_CELLS.min(MOST_WAVE_BYTES / (8 * model.rules().words()));
    if size.into_iter().fold(1, usize::saturating_mul) > most {
        return too_large(format!("{most} cells, such as {0}x{0}", most.isqrt()));
    }
    let grid = model.grid(size, model.periodic())?;
    let [across, down] = model.step().map(u64::from);
    let pixels = match model.painted_box(grid, 0) {
        Some(_) => model.picture_size(grid)?.map(u64::from).iter().product(),
        None => grid.cells() as u64 * across * down,
    };
    if pixels > MOST_PIXELS {
        let side = MOST_PIXELS.isqrt();
        return too_large(format!("{side}x{side} pixels; lower the size or the tile size"));
    }
    Ok(grid)
}

/// The width and height of one layer of cells, in pixels.
pub(crate) fn layer_size(model: &Model, grid: Grid) -> [u32; 2] {
    if let Some(size) = model.painted_box(grid, 0).and_then(|_| model.picture_size(grid).ok()) {
        return size;
    }
    let [left, top, width, height] = model.cell_box(grid, grid.cells() - 1);
    [left + width, top + height]
}
