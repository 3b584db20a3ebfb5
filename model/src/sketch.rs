//! Values that are drawn at some sites, with holes at the others.

use rustc_hash::FxHashMap;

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

/// A pattern that shows what a sketch does at one cell.
#[derive(Clone, Copy, Debug)]
pub struct Fit {
    /// The first such pattern.
    pub pattern: u16,
    /// Whether there is no other.
    pub is_alone: bool,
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

    /// The sketch on `sites`, each of which shows the site of this one that `source` names.
    pub fn part(&self, sites: Grid, source: impl Fn(usize) -> usize) -> Self {
        Self {
            legend: self.legend.clone(),
            sites: sites.wrapping([false; 3]),
            held: (0..sites.cells()).map(|site| self.held[source(site)]).collect(),
            sets: self.sets.clone(),
        }
    }

    /// The same values, as other patterns stand for them.
    #[must_use]
    pub fn under(&self, legend: &Legend) -> Self {
        Self { legend: legend.clone(), ..self.clone() }
    }

    /// For each cell of `grid`, which of so many `patterns` agrees with all that it covers, if any does.
    pub fn fits(&self, patterns: usize, grid: Grid) -> impl Iterator<Item = Option<Fit>> {
        let (legend, sites) = (&self.legend, self.sites.wrapping(grid.wrap()));
        let area = legend.pattern_size().iter().product();
        let values = move |pattern| (0..area).map(move |offset| legend.value(pattern, offset));
        let mut by_values = FxHashMap::<Vec<usize>, Vec<usize>>::default();
        for pattern in 0..patterns {
            by_values.entry(values(pattern).collect()).or_default().push(pattern);
        }
        // Per offset, the set there, or `None` where the file's rows were cropped.
        let fit = move |covered: &[Option<u32>]| {
            let sets = covered.iter().map(|&set| self.sets[set? as usize].as_deref());
            let only = |set: Option<&[usize]>| set.filter(|it| it.len() == 1).map(|it| it[0]);
            let agrees = |&pattern: &usize| {
                let mut pairs = sets.clone().zip(values(pattern));
                pairs.all(|(set, value)| set.is_none_or(|it| it.contains(&value)))
            };
            let found = match sets.clone().map(only).collect::<Option<Vec<usize>>>() {
                Some(values) => by_values.get(&values).cloned().unwrap_or_default(),
                None => (0..patterns).filter(agrees).take(2).collect(),
            };
            Some(Fit { pattern: *found.first()? as u16, is_alone: found.len() == 1 })
        };
        let (mut known, mut covered) = (FxHashMap::default(), Vec::new());
        (0..grid.cells()).map(move |cell| {
            covered.clear();
            covered
                .extend(legend.covered(sites, grid.position(cell)).map(|it| Some(self.held[it?])));
            let known_fit = known.get(&covered).copied();
            known_fit.unwrap_or_else(|| *known.entry(covered.clone()).or_insert(fit(&covered)))
        })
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
