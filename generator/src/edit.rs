//! Works on a map that is there: fills its holes, paints it, or solves a box of it anew.

mod blame;
mod holes;
mod solve;

use std::ops::Range;
use std::sync::Arc;

use wfclab_model::internal::Sketch;

use crate::{Error, Grid, Map, Output, Problem, Request, Ruleset, padded};
use holes::Holes;

/// What a request says of the map that it works on.
#[derive(Clone, Debug, Default)]
pub(crate) struct Editing {
    pub(crate) original: Option<Original>,
    /// A span of `usize::MAX` takes all of its axis.
    pub(crate) area: Option<[Range<usize>; 3]>,
    pub(crate) rings: usize,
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
        self.editing.rings = rings;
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
        let (sites, output, legend) = match self {
            Self::Map(sites, output) => (*sites, output, ruleset.legend()),
            Self::Read(sketch) => return Ok(Arc::clone(sketch)),
        };
        let is_ours = |cell| output.pattern(cell).is_some_and(|it| it < ruleset.rules().patterns());
        let shown = legend.size_of(output.grid());
        if !(0..output.grid().cells()).all(is_ours) || (0..3).any(|it| sites.size()[it] > shown[it])
        {
            return Err(Error::new("the map to edit is of other rules than the generator"));
        }
        Ok(Arc::new(Sketch::of_values(legend, sites, |position| {
            let (cell, offset) = legend.locate(output.grid(), position);
            Some(legend.value(output.pattern(cell)?, offset))
        })))
    }
}

/// An edit that is ready to be solved.
#[derive(Debug)]
pub(crate) struct Edit {
    /// The problem with nothing kept.
    blank: Problem,
    sketch: Arc<Sketch>,
    sites: Grid,
    holes: Holes,
    /// The sites of the box that must come out different.
    redone: Vec<usize>,
    /// Why a hole may not be filled as it is. It is found beforehand, since a solve holds no rule set.
    blame: blame::Blame,
}

impl Editing {
    /// The edit that starts from `blank`, which holds the request's own pins.
    pub(crate) fn pose<T>(&self, ruleset: &Ruleset<T>, blank: Problem) -> Result<Edit, Error> {
        let grid = blank.grid();
        let sketch = match &self.original {
            Some(original) => original.sketch(ruleset)?,
            None => ruleset.data.filled(grid)?.expect("the rules fill their example").into(),
        };
        let sites = sketch.legend.sites(grid)?;
        let redone = self.area.iter().map(|area| box_of(area, sites, blank.legend.sites(grid)?));
        let redone = redone.collect::<Result<Vec<_>, _>>()?.concat();
        let is_overruled = |site: usize, set: &[usize]| {
            let (legend, at) = (&sketch.legend, sites.position(site));
            self.original.is_some()
                && blank.reasons(legend.locate(grid, at).0).any(str::is_empty)
                && !blank.values_at(legend, at).any(|it| set.contains(&it))
        };
        let open = (0..sites.cells())
            .filter(|&site| sketch.set_at(site).is_none_or(|set| is_overruled(site, set)));
        let holes = Holes::new(sites, open.chain(redone.iter().copied()), self.rings);
        let blame = blame::Blame::new(ruleset, &sketch, sites, &holes);
        Ok(Edit { blank, sketch, sites, holes, redone, blame })
    }
}

/// The sites of `area` that lie on `sites`. A grid of patterns has fewer than the output `shown`.
fn box_of(area: &[Range<usize>; 3], sites: Grid, shown: Grid) -> Result<Vec<usize>, Error> {
    let fits = |axis: usize| {
        let (span, side) = (&area[axis], shown.size()[axis]);
        !span.is_empty() && (span.end <= side || *span == (0..usize::MAX))
    };
    if !(0..3).all(fits) {
        let ([xs, ys, _], cause) = (area, "is empty, or goes past the edge of the map");
        let (x, y, width, height) = (xs.start, ys.start, xs.len(), ys.len());
        return Err(Error::new(format!(
            "`Request::redo` {x},{y},{width}x{height} {cause}, which is {shown}"
        )));
    }
    let [xs, ys, zs] = [0, 1, 2].map(|axis| {
        let side = sites.size()[axis];
        area[axis].start.min(side - 1)..area[axis].end.min(side)
    });
    let rows = zs.flat_map(|z| ys.clone().map(move |y| (y, z)));
    Ok(rows.flat_map(|(y, z)| xs.clone().map(move |x| sites.cell([x, y, z]))).collect())
}
