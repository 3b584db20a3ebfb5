//! The flags that work on a map that is there.

use std::ops::Range;
use std::path::Path;

use anyhow::ensure;
use wfclab_generator::input::Model;
use wfclab_generator::{Name, Problem, Request};
use wfclab_model::internal::Sketch;

#[derive(clap::Args)]
pub(super) struct EditFlags {
    /// With --pins MAP: solve this box of the map anew, so that it differs, and keep the rest
    #[arg(long, value_name = "X,Y,WxH", value_parser = area, requires = "pins")]
    redo: Option<[Range<usize>; 2]>,
    /// With --redo, --fill or --pins: let up to K rings of cells around a box or a hole change, where nothing less will do
    #[arg(long, value_name = "K")]
    widen: Option<usize>,
}

/// What the flags add to a request.
pub(super) struct Edit {
    sketch: Option<Sketch>,
    redo: Option<[Range<usize>; 2]>,
    widen: usize,
}

impl EditFlags {
    /// The problem that a pins file poses, and any edit. With an edit the problem only sets the size.
    pub(super) fn read(
        &self,
        model: &Model,
        pins: Option<(&Path, &[u8])>,
    ) -> anyhow::Result<(Option<Problem>, Option<Edit>)> {
        if self.redo.is_none() && self.widen.is_none() {
            return Ok((
                pins.map(|(path, bytes)| model.pins_from_bytes(path, bytes)).transpose()?,
                None,
            ));
        }
        let rule_set = model.rule_set();
        ensure!(pins.is_some() || rule_set.fills(), "--widen needs --redo, --fill or --pins");
        let has_holes = self.has_holes(model);
        let sketch = pins.map(|(path, bytes)| model.sketch(path, bytes, has_holes)).transpose()?;
        let blank = sketch.as_ref().zip(pins).map(|(sketch, (path, _))| {
            rule_set
                .grid_of(sketch)
                .and_then(|it| rule_set.blank_problem(it))
                .map_err(|it| it.in_file(path))
        });
        let edit = Edit { sketch, redo: self.redo.clone(), widen: self.widen.unwrap_or(0) };
        Ok((blank.transpose()?, Some(edit)))
    }

    /// Whether the pins' empty cells and clear pixels are holes. In a map to redo they are values.
    pub(super) fn has_holes(&self, model: &Model) -> bool {
        self.redo.is_none() || model.settings().holes.is_some()
    }
}

impl Edit {
    pub(super) fn add_to(self, request: Request<Name>) -> Request<Name> {
        let request = self.sketch.into_iter().fold(request, Request::editing_sketch);
        self.redo.into_iter().fold(request, Request::redo).widen(self.widen)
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
