//! What a file shows at each site, as an output to verify.

use std::cell::OnceCell;
use std::ops::Range;

use crate::legend::Legend;
use crate::rule_set::RuleSet;
use crate::sketch::{Fit, Sketch};
use crate::{Error, Grid, Output, Problem};

/// An output file, read back. It wraps as [`Model::periodic`](crate::input::Model::periodic)
/// says, and sets its own size.
#[derive(Clone, Debug)]
pub enum Reading {
    /// The file shows one pattern in each cell. It is valid if [`check`](crate::check) passes.
    Exact(Problem, Output),
    /// Some cells could be any of several patterns: tiles look alike, or rows were cropped. Each
    /// cell is pinned to what it could be, so the file is valid if this problem has a solution.
    Ambiguous(Problem),
    /// The file is no finished output of this model, for this reason.
    Invalid(String),
}

/// What a file may hold that is no value. By default it is a finished output, and may hold nothing else.
#[derive(Default)]
pub(crate) struct Leeway {
    /// Whether empty cells, clear pixels and the mark of holes are holes.
    pub(crate) has_holes: bool,
    /// The columns and the rows that are solved anew, whatever they hold.
    pub(crate) redone: Option<[Range<usize>; 2]>,
}

impl Leeway {
    /// Whether the file is to be worked on.
    pub(crate) fn is_for_pins(&self) -> bool {
        self.has_holes || self.redone.is_some()
    }

    pub(super) fn redoes(&self, [x, y, _]: [usize; 3]) -> bool {
        self.redone.as_ref().is_some_and(|[xs, ys]| xs.contains(&x) && ys.contains(&y))
    }
}

impl Sketch {
    /// What a file shows, where each of its `sites` holds a place in `sets`. An error among those is
    /// told with its first site that is not redone, and is a hole if there is none.
    pub(super) fn of_file(
        legend: &Legend,
        sites: Grid,
        held: Vec<u32>,
        sets: impl ExactSizeIterator<Item = Result<Option<Vec<usize>>, Error>>,
        leeway: &Leeway,
    ) -> Result<Self, Error> {
        let (count, first_sites) = (sets.len(), OnceCell::new());
        let find = || {
            let mut first = vec![None; count];
            for site in (0..held.len()).rev().filter(|&it| !leeway.redoes(sites.position(it))) {
                first[held[site] as usize] = Some(site);
            }
            first
        };
        let located = |(number, set): (usize, Result<Option<Vec<usize>>, Error>)| {
            set.or_else(|error| match first_sites.get_or_init(find)[number] {
                Some(site) => Err(error.at(format!("cell {}", sites.describe(site)))),
                None => Ok(None),
            })
        };
        let sets = sets.enumerate().map(located).collect::<Result<_, _>>()?;
        Ok(Self { legend: legend.clone(), sites, held, sets })
    }

    pub(crate) fn reading(&self, rule_set: &RuleSet) -> Result<Reading, Error> {
        let grid = match rule_set.grid_of(self) {
            Ok(grid) => grid,
            Err(misfit) => return Ok(Reading::Invalid(misfit.to_string())),
        };
        let sites = self.sites;
        if let Some(hole) = (0..sites.cells()).find(|&site| self.set_at(site).is_none()) {
            return Ok(Reading::Invalid(format!("cell {} is still open", sites.describe(hole))));
        }
        let (mut cells, mut is_exact) = (Vec::with_capacity(grid.cells()), true);
        for (cell, fit) in self.fits(rule_set.rules.patterns(), grid).enumerate() {
            let Some(Fit { pattern, is_alone }) = fit else {
                let cell = grid.describe(cell);
                return Ok(Reading::Invalid(format!("cell {cell} shows no pattern of the model")));
            };
            cells.push(pattern);
            is_exact &= is_alone;
        }
        Ok(match is_exact {
            true => Reading::Exact(rule_set.problem(grid)?, Output::of_cells(grid, cells)),
            false => Reading::Ambiguous(rule_set.completing(self)?),
        })
    }
}
