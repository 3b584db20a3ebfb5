//! The values that a grid shows, which is what constraints are about.

use wfclab_model::internal::Guide;
use wfclab_model::{Axis, Error, Grid, Problem, bits};
use wfclab_seq::internal::seed_for;

/// A site whose value has changed.
pub(super) struct Change {
    pub(super) site: usize,
    pub(super) before: usize,
}

pub(super) struct Sites {
    pub(super) grid: Grid,
    pub(super) corner_axis: Option<Axis>,
    values: Vec<u16>,
    /// If pins fix most sites, as in an edit: the others, in ascending order.
    loose: Option<Vec<u32>>,
}

impl Sites {
    /// For a proof, a site's value is 0 if it cannot hold a set, 1 if it may, and 2 if it must. These
    /// are sets of such values.
    pub(super) const MAY: &[bool] = &[false, true, true];
    pub(super) const MUST: &[bool] = &[false, false, true];

    pub(super) fn new(problem: &Problem, cells: &[u16]) -> Result<Self, Error> {
        let legend = &problem.legend;
        let values = legend.read(problem.grid(), |cell| Some(cells[cell].into())).flatten();
        if legend.values() > 1 << 16 {
            return Err(Error::new("constraints take up to 65536 values"));
        }
        let mut sites =
            Self::of(problem, legend.sites(problem.grid())?, values.map(|it| it as u16).collect());
        if 2 * problem.pinned_cells().count() > cells.len() {
            let shown = problem.open_cells().flat_map(|cell| legend.shown_by(problem.grid(), cell));
            let mut loose = Vec::new();
            for (position, _) in shown {
                let site = sites.grid.cell(position);
                if problem.values_at(legend, position).any(|it| it != sites.value(site)) {
                    loose.push(site as u32);
                }
            }
            loose.sort_unstable();
            sites.loose = Some(loose).filter(|it| !it.is_empty() && 2 * it.len() < cells.len());
        }
        Ok(sites)
    }

    pub(super) fn of(problem: &Problem, grid: Grid, values: Vec<u16>) -> Self {
        Self { grid, corner_axis: problem.corner_axis, values, loose: None }
    }

    #[inline]
    pub(super) fn value(&self, site: usize) -> usize {
        self.values[site].into()
    }

    /// How many sites hold each of so many `values`.
    pub(super) fn counts(&self, values: usize) -> Vec<u64> {
        let mut counts = vec![0; values];
        self.values.iter().for_each(|&value| counts[usize::from(value)] += 1);
        counts
    }

    /// How many would, in the mix that `guide` aims at.
    pub(super) fn aimed_counts(&self, guide: &Guide) -> Vec<u64> {
        let count =
            |&share: &u32| u64::from(share) * self.values.len() as u64 / u64::from(Guide::WHOLE);
        guide.value_shares.iter().map(count).collect()
    }

    /// About how many sites can change.
    pub(super) fn room(&self) -> usize {
        self.loose.as_ref().map_or(self.values.len(), Vec::len)
    }

    /// Whether `site` is known to be unable to change.
    pub(super) fn is_fixed(&self, site: usize) -> bool {
        self.loose.as_ref().is_some_and(|loose| loose.binary_search(&(site as u32)).is_err())
    }

    /// One of the few sites that can change, unless most can.
    pub(super) fn any_loose(&self, dice: &mut Dice) -> Option<usize> {
        self.loose.as_ref().map(|loose| loose[dice.below(loose.len())] as usize)
    }

    /// The sites that hold one of `members`.
    pub(super) fn holding(&self, members: &[bool]) -> impl Iterator<Item = usize> {
        (0..self.values.len()).filter(move |&site| members[self.value(site)])
    }

    /// The site across each side of `site`.
    #[inline]
    pub(super) fn around(&self, site: usize) -> [Option<usize>; 6] {
        let mut around = self.grid.neighbours(site);
        if let Some(axis) = self.corner_axis {
            around[2 * axis as usize..][..2].fill(None);
        }
        around
    }

    /// The most steps along any one axis from a site to another.
    pub(super) fn gap(&self, from: usize, to: usize) -> usize {
        let (grid, [from, to]) = (self.grid, [from, to].map(|site| self.grid.position(site)));
        let along = |axis: usize| match from[axis].abs_diff(to[axis]) {
            gap if grid.wrap()[axis] => gap.min(grid.size()[axis] - gap),
            gap => gap,
        };
        (0..3).map(along).fold(0, usize::max)
    }

    /// Shows cells with new patterns.
    pub(super) fn paint(&mut self, problem: &Problem, painted: &[(usize, u16)]) -> Vec<Change> {
        let (legend, mut changes) = (&problem.legend, Vec::new());
        for &(cell, pattern) in painted {
            for (position, offset) in legend.shown_by(problem.grid(), cell) {
                let (site, value) =
                    (self.grid.cell(position), legend.value(pattern.into(), offset));
                let before = std::mem::replace(&mut self.values[site], value as u16).into();
                changes.extend((before != value).then_some(Change { site, before }));
            }
        }
        changes
    }

    pub(super) fn undo(&mut self, changes: &[Change]) {
        changes.iter().for_each(|it| self.values[it.site] = it.before as u16);
    }
}

/// The patterns whose value at `offset` is wanted, as a bitset.
pub(super) fn patterns_showing(
    problem: &Problem,
    offset: usize,
    is_wanted: impl Fn(usize) -> bool,
) -> Vec<u64> {
    let mut allowed = vec![0; problem.rules().words()];
    let patterns = problem.legend.showing(problem.rules().patterns(), offset, is_wanted);
    patterns.into_iter().for_each(|pattern| bits::insert(&mut allowed, pattern));
    allowed
}

/// Seeded random numbers.
pub(super) struct Dice(pub(super) u64);

impl Dice {
    pub(super) fn roll(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(1);
        seed_for(self.0, 0)
    }

    pub(super) fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.roll()) * bound as u128) >> 64) as usize
    }

    pub(super) fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    /// The radius of a window, which is mostly small: half are within 2 of `least`.
    pub(super) fn radius(&mut self, least: usize, sites: &Sites) -> usize {
        let doublings =
            self.roll().trailing_zeros().min(if sites.grid.size()[2] > 1 { 1 } else { 3 });
        least + self.below(2 << doublings)
    }
}
