//! What a file shows at each site, as an output to verify.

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

impl Sketch {
    /// What a file shows, where each of its `sites` holds a place in `sets`. An error among those is
    /// told with its first site.
    pub(super) fn of_file(
        legend: &Legend,
        sites: Grid,
        held: Vec<u32>,
        sets: impl Iterator<Item = Result<Option<Vec<usize>>, Error>>,
    ) -> Result<Self, Error> {
        let located = |(number, set): (u32, Result<_, Error>)| {
            set.map_err(|error| {
                let site = held.iter().position(|&it| it == number).unwrap_or(0);
                error.at(format!("cell {}", sites.describe(site)))
            })
        };
        let sets = (0..).zip(sets).map(located).collect::<Result<_, _>>()?;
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
