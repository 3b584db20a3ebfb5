//! Works on a map that is there: fills its holes, paints it, or solves a box of it anew.
//!
//! `pose` finds the holes and cuts a window around them, `solve` decides what to open in it, and
//! `cutout` solves that against the rest of the map. `widening` tries that at growing widths.

mod blame;
mod cutout;
mod holes;
mod in_place;
mod pose;
mod solve;
mod widening;

pub(crate) use in_place::redo_in_place;
pub(crate) use pose::Edit;
pub(crate) use widening::Widening;

use std::ops::Range;
use std::sync::Arc;

use wfclab_model::internal::{RuleSet, Sketch};

use crate::{Error, Grid, Map, Output, Request, Ruleset, padded};

/// What a request says of the map that it works on.
#[derive(Clone, Debug, Default)]
pub(crate) struct Editing {
    pub(crate) original: Option<Original>,
    /// A span of `usize::MAX` takes all of its axis.
    pub(crate) area: Option<[Range<usize>; 3]>,
    pub(crate) rings: usize,
    /// Whether the rings are found by trying.
    pub(crate) is_auto: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Original {
    /// Its sites, and its cells.
    Map(Grid, Arc<Output>),
    Read(Arc<Sketch>),
}

impl<T> Request<T> {
    /// Starts from `map`, which sets the size and the wrapping. All of it stays, but for a box to
    /// [`redo`](Self::redo) and the positions that are [pinned](Self::pin) to other values.
    #[must_use]
    pub fn editing(mut self, map: &Map<T>) -> Self {
        self.editing.original = Some(Original::Map(map.grid, map.output.clone().into()));
        self
    }

    /// The same for a file's values, which need not keep to the rules where they are solved anew.
    #[doc(hidden)]
    #[must_use]
    pub fn editing_sketch(mut self, sketch: Sketch) -> Self {
        self.editing.original = Some(Original::Read(sketch.into()));
        self
    }

    /// Solves a box of the map that is [edited](Self::editing) anew. The box is a range along each
    /// axis; without one for z it takes every layer. It comes out different, or the solve fails.
    #[must_use]
    pub fn redo<const D: usize>(mut self, area: [Range<usize>; D]) -> Self {
        self.editing.area = Some(padded(area, 0..usize::MAX));
        self
    }

    /// Lets up to so many rings of values change around each hole, box or new pin of a map that is
    /// [edited](Self::editing) or filled, where nothing less will do.
    #[must_use]
    pub fn widen(mut self, rings: usize) -> Self {
        (self.editing.rings, self.editing.is_auto) = (rings, false);
        self
    }

    /// Widens as far as is needed. At each width it tries the rules, and then only the pairs that a
    /// level's example shows, and takes what changes the fewest values. The outcome says
    /// [which](crate::Outcome::by_pairs) it took.
    #[must_use]
    pub fn widen_auto(mut self) -> Self {
        (self.editing.rings, self.editing.is_auto) = (0, true);
        self
    }
}

impl Original {
    pub(crate) fn grid<T>(&self, ruleset: &Ruleset<T>) -> Result<Grid, Error> {
        match self {
            Self::Map(sites, _) => ruleset.legend().cells(*sites),
            Self::Read(sketch) => ruleset.data.grid_of(sketch),
        }
    }

    fn sketch<T>(&self, ruleset: &Ruleset<T>) -> Result<Arc<Sketch>, Error> {
        let (sites, (pairs, output)) = match self {
            Self::Map(sites, output) => (*sites, ruleset.behind(output)),
            Self::Read(sketch) => return Ok(Arc::clone(sketch)),
        };
        let RuleSet { rules, legend, .. } = pairs.map_or(&ruleset.data, |pairs| &pairs.data);
        let is_ours = |cell| output.pattern(cell).is_some_and(|it| it < rules.patterns());
        let shown = legend.size_of(output.grid());
        if !(0..output.grid().cells()).all(is_ours) || (0..3).any(|it| sites.size()[it] > shown[it])
        {
            return Err(Error::new("the map to edit is of other rules than the generator"));
        }
        Ok(Arc::new(Sketch::of_values(ruleset.legend(), sites, |position| {
            let (cell, offset) = legend.locate(output.grid(), position);
            Some(legend.value(output.pattern(cell)?, offset))
        })))
    }
}
