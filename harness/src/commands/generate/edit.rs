//! The flags that work on a map that is there.

use std::ops::Range;
use std::path::Path;

use anyhow::ensure;
use wfclab_generator::Error;
use wfclab_generator::input::Model;
use wfclab_model::internal::Setting;
use wfclab_model::{advice, message};

use crate::commands::budget::{Start, Widen};

#[derive(clap::Args)]
pub(super) struct EditFlags {
    /// With --pins MAP: solve this box of the map anew, so that it differs, and keep the rest
    #[arg(long, value_name = "X,Y,WxH", value_parser = area, requires = "pins")]
    redo: Option<[Range<usize>; 2]>,
    /// With --redo, --fill or --pins: let drawn cells around a box or a hole change, as few as will do, or up to K rings of them
    #[arg(long, value_name = "auto|K")]
    widen: Option<Widen>,
}

impl EditFlags {
    /// What a pins file and these flags start a job from.
    pub(super) fn read(
        &self,
        model: &Model,
        pins: Option<(&Path, &[u8])>,
    ) -> anyhow::Result<Start> {
        let lone = message![Setting::pin_layers, " needs ", advice![Setting::pin]];
        ensure!(pins.is_some() || model.settings().pin_layers.is_none(), Error::saying(lone));
        if self.redo.is_none() && self.widen.is_none() {
            let pinned = pins.map(|(path, bytes)| model.pins_from_bytes(path, bytes));
            return Ok(Start::pinned(pinned.transpose()?));
        }
        let rule_set = model.rule_set();
        let needed = advice![Setting::redo, ", ", Setting::fill, " or ", Setting::pin];
        let cause = message![Setting::widen, " needs ", needed];
        ensure!(pins.is_some() || rule_set.fills(), Error::saying(cause));
        let has_holes = self.has_holes(model);
        let read = |(path, bytes)| {
            let sketch = model.sketch_to_redo(path, bytes, has_holes, self.redo.clone())?;
            anyhow::Ok((rule_set.grid_of(&sketch).map_err(|it| it.in_file(path))?, sketch))
        };
        let (grid, edited) = pins.map(read).transpose()?.unzip();
        let (redo, widen) = (self.redo.clone(), self.widen);
        Ok(Start { grid, pinned: None, edited, redo, widen })
    }

    /// Whether the pins' empty cells and clear pixels are holes. In a map to redo they are values.
    pub(super) fn has_holes(&self, model: &Model) -> bool {
        self.redo.is_none() || model.settings().holes.is_some()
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
