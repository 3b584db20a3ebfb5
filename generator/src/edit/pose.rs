//! Finds where a map is to change.

use std::ops::Range;
use std::sync::Arc;

use wfclab_model::internal::{Setting, Sketch};
use wfclab_model::{bits, message};
use wfclab_par::internal::LARGE_GRID;

use super::Editing;
use super::blame::Blame;
use super::cutout::Cutout;
use super::holes::Holes;
use crate::{Error, Grid, Options, Problem, Regions, Ruleset};

/// What messages call the pins of the cells that stay.
pub(super) const KEPT: &str = "the cells that are kept";
/// A window is not cut into regions, so a large one is slower than a map of up to this many times
/// its size.
const MAPS_PER_LARGE_WINDOW: usize = 8;

/// An edit that is ready to be solved.
#[derive(Debug)]
pub(crate) struct Edit {
    /// The map's problem with nothing kept.
    pub(super) whole_blank: Problem,
    /// The window that it works in and the map's patterns, unless it takes the whole map. The fields
    /// below speak of that window.
    pub(super) cutout: Option<(Cutout, Vec<u16>)>,
    pub(super) blank: Problem,
    pub(super) sketch: Arc<Sketch>,
    pub(super) holes: Holes,
    /// The sites of the box that must come out different.
    pub(super) redone: Vec<usize>,
    /// Why a hole may not be filled as it is. It is found beforehand, since a solve holds no rule set.
    pub(super) blame: Blame,
}

impl Edit {
    /// What becomes of the regions that were `asked` for. A window has none.
    pub(crate) fn regions(&self, asked: Regions) -> Regions {
        if self.cutout.is_none() { asked } else { Regions::Off }
    }
}

impl Editing {
    /// The map that is edited, or else the example that is filled, on the sites of `grid`.
    pub(crate) fn drawn<T>(&self, ruleset: &Ruleset<T>, grid: Grid) -> Result<Arc<Sketch>, Error> {
        match &self.original {
            Some(original) => original.sketch(ruleset),
            None => Ok(ruleset.data.filled(grid)?.expect("the rules fill their example").into()),
        }
    }

    /// The edit of what is `drawn` that starts from `blank`, which holds the request's own pins. With it
    /// comes what every output keeps to: all stays but the holes at their widest.
    pub(crate) fn pose(
        &self,
        ruleset: &Ruleset<()>,
        drawn: Arc<Sketch>,
        blank: Problem,
        options: &Options,
    ) -> Result<(Edit, Problem), Error> {
        let (grid, legend) = (blank.grid(), &drawn.legend);
        let all = legend.sites(grid)?;
        let mut is_redone = vec![false; all.cells()];
        if let Some(area) = &self.area {
            let sites = box_of(area, all, blank.legend.sites(grid)?)?;
            sites.into_iter().for_each(|site| is_redone[site] = true);
        }
        let is_overruled = |at: [usize; 3], set: &[usize]| {
            self.original.is_some()
                && blank.reasons(legend.locate(grid, at).0).any(str::is_empty)
                && !blank.values_at(legend, at).any(|it| set.contains(&it))
        };
        let is_open = |site: usize| {
            is_redone[site]
                || drawn.set_at(site).is_none_or(|set| is_overruled(all.position(site), set))
        };
        let open = (0..all.cells()).filter(|&site| is_open(site));
        let open = open.map(|site| legend.locate(grid, all.position(site)).0);
        // A partial output shows what is left to every cell.
        let cutout = if options.limit.is_none() { self.cut(&drawn, &blank, open)? } else { None };

        let window = cutout.as_ref().map(|(cutout, _)| cutout);
        let outer = |site| window.map_or(site, |it| it.outer_site(site));
        let (inner, sketch, sites) = match window {
            Some(it) => (
                blank.cut_out(it.grid(), it.cells())?,
                drawn.part(it.sites, outer).into(),
                it.sites,
            ),
            None => (blank.clone(), Arc::clone(&drawn), all),
        };
        let holes =
            Holes::new(sites, (0..sites.cells()).filter(|&it| is_open(outer(it))), self.rings);
        let redone = Vec::from_iter((0..sites.cells()).filter(|&site| is_redone[outer(site)]));

        let (mut kept, mut may_change) = (blank.clone(), vec![false; all.cells()]);
        let near = (0..sites.cells()).filter(|&site| holes.ring(site).is_some());
        near.for_each(|site| may_change[outer(site)] = true);
        kept.because(KEPT, |kept| drawn.pin(kept, |site| !may_change[site]))?;
        let can_widen = !self.is_auto && all.size().iter().any(|&side| self.rings < side - 1);
        let blame = Blame::new(ruleset, &sketch, &holes, can_widen);
        let edit = Edit { whole_blank: blank, cutout, blank: inner, sketch, holes, redone, blame };
        Ok((edit, kept))
    }

    /// The window around the `open` cells and those that `drawn` leaves in doubt, and the patterns
    /// of the others. There is none if the whole map is as quickly solved.
    fn cut(
        &self,
        drawn: &Sketch,
        blank: &Problem,
        open: impl Iterator<Item = usize>,
    ) -> Result<Option<(Cutout, Vec<u16>)>, Error> {
        let (grid, rules) = (blank.grid(), blank.rules());
        let fits = drawn.fits(rules.patterns(), grid);
        let known =
            Vec::from_iter(fits.map(|fit| fit.filter(|it| it.is_alone).map(|it| it.pattern)));
        let is_sound = |cell: usize| {
            let Some(pattern) = known[cell].map(usize::from) else { return false };
            bits::contains(blank.domain(cell), pattern)
                && rules.axes().iter().map(|axis| axis.forward()).all(|side| {
                    let next = grid.neighbour(cell, side).and_then(|next| known[next]);
                    next.is_none_or(|it| {
                        rules.neighbours(pattern, side).binary_search(&it.into()).is_ok()
                    })
                })
        };
        let cells = open.chain((0..grid.cells()).filter(|&cell| !is_sound(cell)));
        let boxes = cells.map(|cell| grid.position(cell).map(|at| at..at + 1));
        let core = boxes.reduce(|a, b| {
            [0, 1, 2].map(|it| a[it].start.min(b[it].start)..a[it].end.max(b[it].end))
        });
        let held = Vec::from_iter(known.iter().map(|it| it.unwrap_or(0)));
        let core = core.unwrap_or([0..1, 0..1, 0..1]);
        let cutout = Cutout::new(grid, &drawn.legend, &core, self.rings, &held)?;
        let cells = cutout.grid().cells();
        let least_map = cells * if cells < LARGE_GRID { 2 } else { MAPS_PER_LARGE_WINDOW };
        Ok((least_map <= grid.cells()).then_some((cutout, held)))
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
        return Err(Error::saying(message![
            Setting::redo,
            " {x},{y},{width}x{height} {cause}, which is {shown}"
        ]));
    }
    let [xs, ys, zs] = [0, 1, 2].map(|axis| {
        let side = sites.size()[axis];
        area[axis].start.min(side - 1)..area[axis].end.min(side)
    });
    let rows = zs.flat_map(|z| ys.clone().map(move |y| (y, z)));
    Ok(rows.flat_map(|(y, z)| xs.clone().map(move |x| sites.cell([x, y, z]))).collect())
}
