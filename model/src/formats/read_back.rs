//! What a file shows at each site, as an output to verify.

use rustc_hash::FxHashMap;

use crate::rule_set::RuleSet;
use crate::sketch::Sketch;
use crate::{Error, Output, Problem};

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
    pub(crate) fn reading(&self, rule_set: &RuleSet) -> Result<Reading, Error> {
        let grid = match rule_set.grid_of(self) {
            Ok(grid) => grid,
            Err(misfit) => return Ok(Reading::Invalid(misfit.to_string())),
        };
        let (legend, sites) = (&self.legend, self.sites.wrapping(grid.wrap()));
        if let Some(hole) = (0..sites.cells()).find(|&site| self.set_at(site).is_none()) {
            return Ok(Reading::Invalid(format!("cell {} is still open", sites.describe(hole))));
        }
        let (patterns, area) =
            (0..rule_set.rules.patterns(), legend.pattern_size().iter().product());
        let mut by_values = FxHashMap::<Vec<usize>, Vec<usize>>::default();
        for pattern in patterns.clone() {
            let values = (0..area).map(|offset| legend.value(pattern, offset));
            by_values.entry(values.collect()).or_default().push(pattern);
        }
        // Per offset, the set there, or `None` where the file's rows were cropped.
        let fitting = |covered: &[Option<u32>]| {
            let sets = covered.iter().map(|&set| self.sets[set? as usize].as_deref());
            let only = |set: Option<&[usize]>| set.filter(|it| it.len() == 1).map(|it| it[0]);
            let fits = |&pattern: &usize| {
                let values = (0..area).map(|offset| legend.value(pattern, offset));
                sets.clone()
                    .zip(values)
                    .all(|(set, value)| set.is_none_or(|it| it.contains(&value)))
            };
            match sets.clone().map(only).collect::<Option<Vec<usize>>>() {
                Some(values) => by_values.get(&values).cloned().unwrap_or_default(),
                None => patterns.clone().filter(fits).collect(),
            }
        };
        let (mut known, mut covered) = (FxHashMap::default(), Vec::new());
        let (mut cells, mut is_exact) = (Vec::with_capacity(grid.cells()), true);
        for cell in 0..grid.cells() {
            covered.clear();
            covered
                .extend(legend.covered(sites, grid.position(cell)).map(|it| Some(self.held[it?])));
            if !known.contains_key(&covered) {
                known.insert(covered.clone(), fitting(&covered));
            }
            let [first, others @ ..] = &known[&covered][..] else {
                let cell = grid.describe(cell);
                return Ok(Reading::Invalid(format!("cell {cell} shows no pattern of the model")));
            };
            cells.push(*first as u16);
            is_exact &= others.is_empty();
        }
        Ok(match is_exact {
            true => Reading::Exact(rule_set.problem(grid)?, Output::of_cells(grid, cells)),
            false => Reading::Ambiguous(rule_set.completing(self)?),
        })
    }
}
