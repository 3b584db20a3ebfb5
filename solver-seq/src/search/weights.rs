//! Draws a pattern when weights are scaled: by the user, or to steer an amount.

use wfclab_model::bits;
use wfclab_model::internal::Weight;

use super::Search;
use super::entropy::{ONE, log2};
use crate::random::below;
use crate::window::Window;

/// The logarithm that stands for a factor of 0. It outweighs any weight.
const LOG_OF_ZERO: i64 = -(1 << 24);

impl Search<'_> {
    pub(super) fn factor_at(&self, weight: &Weight, cell: usize) -> u64 {
        let grid = self.problem.grid();
        let ([x, y, _], [across, down, _]) =
            (grid.position(Window::outer(self.window, cell)), grid.size());
        let within = |at: usize, cells: usize, side: usize| {
            ((2 * at as u64 + 1) * side as u64 / (2 * cells as u64)) as usize
        };
        let (width, height) = (weight.width, weight.factors.len() / weight.width);
        weight.factors[within(y, down, height) * width + within(x, across, width)]
    }

    /// A pattern of `cell`, by its weight times each factor for each of its values in that set.
    /// Factors are multiplied as logarithms, which cannot overflow.
    #[cold]
    pub(super) fn draw_scaled(&self, cell: usize, random: u64) -> usize {
        let log_here = |weight: &&Weight| match self.factor_at(weight, cell) {
            0 => LOG_OF_ZERO,
            factor => log2(factor) as i64 - log2(Weight::ONE) as i64,
        };
        let logs = Vec::from_iter(self.weights.iter().map(log_here));
        let log_of = |pattern: usize| {
            let own = match self.solver.rules.weights()[pattern] {
                0 => LOG_OF_ZERO,
                weight => log2(weight.into()) as i64,
            };
            let scaled =
                self.weights.iter().zip(&logs).map(|(it, log)| i64::from(it.counts[pattern]) * log);
            (pattern, own + scaled.sum::<i64>())
        };
        let patterns = bits::ones(self.wave.domain(cell)).map(log_of);
        let highest = patterns.clone().map(|it| it.1).max().unwrap_or(0);
        let mut shares = patterns.map(|(pattern, log)| (pattern, halved((highest - log) as u64)));
        let total: u64 = shares.clone().map(|it| it.1).sum();
        let (target, mut sum) = (below(total, random), 0);
        let drawn = shares.find(|&(_, share)| {
            sum += share;
            sum > target
        });
        drawn.expect("the target is less than the sum of the shares").0
    }
}

/// 2^32, halved `times` over, which is a fixed-point number. It is within 0.4% of the truth.
fn halved(times: u64) -> u64 {
    let part = times % ONE;
    let rest = ONE * ONE - part * (44_014 - 11_246 * part / ONE);
    rest.checked_shr((times / ONE).min(64) as u32).unwrap_or(0)
}
