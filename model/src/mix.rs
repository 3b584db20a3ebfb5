//! How an output follows its examples, and the mix of values that it aims at.

use std::sync::Arc;

use crate::constraint::Weight;
use crate::guide::{Guide, Sources};
use crate::rule_set::RuleSet;
use crate::shares::shares;
use crate::{Axis, Grid, Problem};

impl RuleSet {
    /// The examples as patterns, if there are any. It takes about as long as learning did.
    pub fn sources(&self) -> Option<Sources> {
        let patterns = self.rules.patterns();
        let mut tracings = self.examples.as_ref()?.tracings(patterns)?;
        tracings.retain(|it| it.is_upright || !self.is_side_view || self.heights() == Axis::Z);
        Some(Sources::new(tracings, patterns))
    }

    /// How `problem`, whose constraints are in place, follows `sources`.
    pub fn guide(&self, sources: Arc<Sources>, patch: usize, problem: &Problem) -> Option<Guide> {
        let grid = problem.grid();
        let is_side_view = self.keeps_heights(self.legend.sites(grid).ok()?);
        let (legend, [usual, aimed]) = (&self.legend, self.mixes(problem, is_side_view)?);
        let mut patterns = vec![0.0; self.rules.patterns()];
        for tracing in &sources.tracings {
            let cells = tracing.cells.iter().map(|&it| it.into());
            self.count(tracing.grid, cells, is_side_view.then_some(grid), &mut patterns);
        }
        let area: usize = legend.pattern_size().iter().product();
        let factor =
            |value: usize| if usual[value] > 0.0 { aimed[value] / usual[value] } else { 0.0 };
        for (pattern, count) in patterns.iter_mut().enumerate() {
            let factors = (0..area).map(|offset| factor(legend.value(pattern, offset)));
            *count *= if factors.clone().any(|it| it == 0.0) { 0.0 } else { factors.sum() };
        }
        let fixed = |shares: Vec<f64>| {
            shares.iter().map(|it| (it * f64::from(Guide::WHOLE)).ceil() as u32).collect()
        };
        let may_close = self.pins.edges.is_empty() && !grid.wrap().contains(&true);
        Some(Guide {
            sources,
            patch,
            heights: is_side_view.then(|| self.heights()),
            keeps_edges: !self.pins.edges.is_empty(),
            rim: self.rim(self.guesses).filter(|_| may_close).map(|rim| Arc::from(rim.edges)),
            value_shares: fixed(aimed),
            pattern_shares: fixed(shares(patterns)),
        })
    }

    /// The share of each value in the examples, pooled.
    pub fn example_mix(&self) -> Option<Vec<f64>> {
        self.mix_at(None)
    }

    /// The same, as the height of a side view, the weights and the amounts of `problem` move it.
    pub fn aimed_mix(&self, problem: &Problem) -> Option<Vec<f64>> {
        let guide = problem.guide.as_ref();
        let is_side_view = guide.map_or(self.is_side_view, |it| it.heights.is_some());
        self.mixes(problem, is_side_view).map(|[_, aimed]| aimed)
    }

    fn mix_at(&self, sites: Option<Grid>) -> Option<Vec<f64>> {
        let mut counts = vec![0.0; self.legend.values()];
        for example in &self.examples.as_ref()?.all {
            let cells = example.cells.iter().map(|&it| it as usize);
            self.count(example.grid, cells, sites, &mut counts);
        }
        Some(shares(counts))
    }

    /// The mix before the weights and the amounts, and after.
    fn mixes(&self, problem: &Problem, is_side_view: bool) -> Option<[Vec<f64>; 2]> {
        let sites = self.legend.sites(problem.grid()).ok()?;
        let usual = self.mix_at(is_side_view.then_some(sites))?;
        let mut aimed = usual.clone();
        let scale = |aimed: &mut [f64], members: &[bool], inside: f64, outside: f64| {
            let factors = members.iter().map(|&is_member| if is_member { inside } else { outside });
            aimed.iter_mut().zip(factors).for_each(|(share, factor)| *share *= factor);
        };
        for Weight { members, factors, .. } in &problem.weights {
            let sum: f64 = factors.iter().map(|&factor| factor as f64).sum();
            scale(&mut aimed, members, sum / factors.len() as f64 / Weight::ONE as f64, 1.0);
            aimed = shares(aimed);
        }
        for (members, bounds) in
            problem.constraints.iter().filter_map(|it| Some((&it.members, it.amount()?)))
        {
            let [least, most] = bounds.map(|count| count as f64 / sites.cells() as f64);
            let held: f64 = aimed.iter().zip(members).filter(|it| *it.1).map(|it| it.0).sum();
            let wanted = held.max(least).min(most).min(1.0);
            if 0.0 < held && held < 1.0 {
                scale(&mut aimed, members, wanted / held, (1.0 - wanted) / (1.0 - held));
            }
        }
        Some([usual, aimed])
    }

    /// Counts the `cells` of an example. For a side view's `output`, a row counts as often as it is
    /// followed: never if it lies too high, and the top one for all the rows above it too.
    fn count(
        &self,
        grid: Grid,
        cells: impl Iterator<Item = usize>,
        output: Option<Grid>,
        counts: &mut [f64],
    ) {
        let axis = self.heights() as usize;
        let own = grid.size()[axis];
        let wanted = output.map_or(own, |it| it.size()[axis]);
        let per_row: usize = grid.size()[..axis].iter().product();
        for (cell, held) in cells.enumerate() {
            let row = if wanted == own { 0 } else { cell / per_row % own };
            let height = if axis == Axis::Y as usize { own - 1 - row } else { row };
            let times = if height + 1 == own {
                wanted.saturating_sub(height)
            } else {
                (height < wanted).into()
            };
            counts.get_mut(held).into_iter().for_each(|count| *count += times as f64);
        }
    }
}
