//! Examples that are read and not yet learned from, so that more of their kind can join them.

use super::settings::Settings;
use crate::files::limits;
use crate::formats::pictures::cut::Screenshots;
use crate::formats::pictures::overlapping::Pictures;
use crate::formats::text::level::Texts;
use crate::formats::tiled::Maps;
use crate::formats::voxels::level::Models;
use crate::{Error, Grid, Setting, advice, bail, ensure, message};

pub(super) enum Draft {
    Pictures(Pictures),
    Screenshots(Screenshots),
    Texts(Texts),
    Maps(Box<Maps>),
    Models(Models),
}

impl Draft {
    pub(super) fn add(&mut self, other: Self, settings: &Settings) -> Result<(), Error> {
        let (first, unlike) = (self.what(), other.what());
        match (&mut *self, other) {
            (Self::Pictures(ours), Self::Pictures(theirs)) => ours.colours.add(theirs.colours),
            (Self::Screenshots(ours), Self::Screenshots(theirs)) => ours.add(theirs)?,
            (Self::Texts(ours), Self::Texts(theirs)) => ours.add(theirs)?,
            (Self::Maps(ours), Self::Maps(theirs)) => ours.add(*theirs)?,
            (Self::Models(ours), Self::Models(theirs)) => ours.add(theirs)?,
            _ => {
                return Err(Error::saying(message![
                    "it is {unlike}, and the first example is {first}",
                    advice!["; ", Setting::also, " takes more of one kind"],
                ]));
            }
        }
        check_last(&self.grids(), settings)
    }

    fn what(&self) -> &'static str {
        match self {
            Self::Pictures(_) | Self::Screenshots(_) => "a picture",
            Self::Texts(_) => "a text level",
            Self::Maps(_) => "a Tiled map",
            Self::Models(_) => "a voxel model",
        }
    }

    fn grids(&self) -> Vec<Grid> {
        match self {
            Self::Pictures(pictures) => pictures.colours.grids(),
            Self::Screenshots(screenshots) => screenshots.tiles.grids(),
            Self::Texts(texts) => texts.fields.grids(),
            Self::Maps(maps) => maps.stacks.grids(),
            Self::Models(models) => models.places.grids(),
        }
    }
}

/// Whether the last example can be learned from with those before it.
fn check_last(grids: &[Grid], settings: &Settings) -> Result<(), Error> {
    let [first, .., last] = grids else { return Ok(()) };
    let axes = |grid: &Grid| if grid.size()[2] > 1 { 3 } else { 2 };
    if axes(first) != axes(last) {
        let (theirs, ours) = (axes(last), axes(first));
        bail!("it is {theirs}D, and the first example is {ours}D");
    }
    let learning = settings.learning();
    let n = if learning.adjacent { 1 } else { learning.n.clamp(1, limits::N) };
    let has_no_rim = settings.periodic_input == Some(true) || last.stagger().is_some();
    if last.size()[if has_no_rim { 2 } else { 0 }..axes(last)].iter().any(|&side| side < n) {
        bail!("at {last}, it holds no pattern of {n}x{n}; lower N");
    }
    let most = limits::LEVEL_CELLS.min(limits::WINDOW_PIXELS as usize / n.pow(axes(last) as u32));
    ensure!(
        grids.iter().map(|grid| grid.cells()).sum::<usize>() <= most,
        TooLarge,
        "with it, the examples are over the limit of {most} cells in all, for N={n}"
    );
    Ok(())
}
