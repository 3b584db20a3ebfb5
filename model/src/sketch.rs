//! Values that are drawn at some sites, with holes at the others.

use crate::drawn::pin_sites;
use crate::learn::{Example, HOLE};
use crate::legend::Legend;
use crate::{Error, Grid, Problem};

/// What a file, a map or a half-drawn example shows at each site.
#[derive(Clone, Debug)]
pub struct Sketch {
    /// How its values stand for patterns.
    pub legend: Legend,
    /// Unwrapped, as a file has them.
    pub(crate) sites: Grid,
    /// Per site, its place in `sets`.
    pub(crate) held: Vec<u32>,
    /// Values in ascending order, or `None` for a hole.
    pub(crate) sets: Vec<Option<Vec<usize>>>,
}

impl Sketch {
    /// One of the values of `legend` at each of `sites`, or `None` for a hole.
    pub fn of_values(
        legend: &Legend,
        sites: Grid,
        value: impl Fn([usize; 3]) -> Option<usize>,
    ) -> Self {
        let hole = legend.values();
        let held =
            (0..sites.cells()).map(|site| value(sites.position(site)).unwrap_or(hole) as u32);
        Self {
            legend: legend.clone(),
            sites: sites.wrapping([false; 3]),
            held: held.collect(),
            sets: (0..hole).map(|value| Some(vec![value])).chain([None]).collect(),
        }
    }

    /// An example in the top left corner of `sites`. The sites past it are holes.
    pub(crate) fn of_example(legend: &Legend, sites: Grid, example: &Example) -> Self {
        Self::of_values(legend, sites, |position| {
            let value = example.cells[example.grid.cell_at(position).ok()?];
            (value != HOLE).then_some(value as usize)
        })
    }

    /// The values that `site` may hold, in ascending order, or `None` for a hole.
    pub fn set_at(&self, site: usize) -> Option<&[usize]> {
        self.sets[self.held[site] as usize].as_deref()
    }

    /// Pins what is drawn at the sites that `is_kept` picks.
    pub fn pin(&self, problem: &mut Problem, is_kept: impl Fn(usize) -> bool) -> Result<(), Error> {
        let drawn =
            (0..self.sites.cells()).filter(|&site| self.set_at(site).is_some() && is_kept(site));
        let pins = drawn.map(|site| (self.sites.position(site), self.held[site] as usize));
        let holds = |set: usize, value| {
            self.sets[set].as_ref().is_some_and(|it| it.binary_search(&value).is_ok())
        };
        pin_sites(problem, &self.legend, pins, holds)
    }
}
