//! Tells the rows that really changed from those that noise moved.
//!
//! Rows have few seeds and unequal noise, so neither a row's own spread nor the spread of all rows
//! can be trusted alone. A row's *score* is its change over a blend of the two. If a row did not
//! change, the vector of its log ratios is as likely to point one way as any other, however long it
//! is. So the chance that it would reach any score follows exactly from that length and Student's t.
//! A score is real if those chances, summed over all rows, are within [`FALSE_ALARMS`].

use wfclab_model::internal::sort_by_number;

use crate::lab::stats::{self, Ratio};

/// The share of comparisons in which noise alone flags any row.
const FALSE_ALARMS: f64 = 0.05;
/// Two runs of one build drift apart by about this much, which no interval within a run shows.
pub(super) const DRIFT: f64 = 1.05;
/// A few seeds that agree more closely than this do so by luck.
const LEAST_SPREAD: f64 = 0.03;
/// Among few rows, a smaller score can be unlikely and still be only the drift of a bad day.
const LEAST_SCORE: f64 = 2.5;

/// A row this many times past a threshold is a suspect, however noisy the others are.
const GLARING: f64 = 2.0;

/// Which of the rows that did not really change cannot be called within `threshold` either. Those are the
/// ones whose estimate is past it and the drift, unless the others' noise would often put one of them
/// as far out. Without that, the loudest of many rows would fail every comparison.
pub(super) fn suspects(changes: &[Ratio], threshold: f64) -> Vec<usize> {
    let is_suspect = |&row: &usize| {
        let (log, others) = (changes[row].log, (0..changes.len()).filter(|&it| it != row));
        let as_far = || others.map(|it| chance_of_mean(&changes[it], log) / 2.0).sum::<f64>();
        log > (threshold * GLARING).ln()
            || log > (threshold * DRIFT).ln() && as_far() < FALSE_ALARMS / 4.0
    };
    (0..changes.len()).filter(is_suspect).collect()
}

/// Whether each change is real. One with a single seed never is.
pub(super) fn real_changes(changes: &[Ratio]) -> Vec<bool> {
    let mut left: Vec<usize> = (0..changes.len()).filter(|&it| changes[it].freedom > 0.0).collect();
    let spreads = left.iter().map(|&it| changes[it].variance * (changes[it].freedom + 1.0));
    let typical = stats::median(spreads.collect()).unwrap_or(0.0).max(LEAST_SPREAD.powi(2));
    let score = |it: &Ratio| {
        (it.log.abs() - DRIFT.ln()) / (it.variance + typical / (it.freedom + 1.0)).sqrt()
    };
    sort_by_number(&mut left, |&row| score(&changes[row]));

    // From the highest score down. A row that is found real no longer stands for noise.
    let mut real = vec![false; changes.len()];
    while let Some(&top) = left.last() {
        let reached = score(&changes[top]);
        let chances = left.iter().map(|&it| chance(&changes[it], typical, reached));
        if reached < LEAST_SCORE || chances.sum::<f64>() > FALSE_ALARMS {
            break;
        }
        real[top] = true;
        left.pop();
    }
    real
}

/// The chance that a row's log ratios, turned at random, would score `score` or more.
fn chance(row: &Ratio, typical: f64, score: f64) -> f64 {
    // A turn keeps mean² + freedom × variance, so the score is reached from the mean m at which
    // (m − drift)² = score² × ((length − m²) / freedom + typical / seeds).
    let (length, drift) = (row.log.powi(2) + row.freedom * row.variance, DRIFT.ln());
    let square = 1.0 + score.powi(2) / row.freedom;
    let rest =
        drift.powi(2) - score.powi(2) * (length / row.freedom + typical / (row.freedom + 1.0));
    let mean = (drift + (drift.powi(2) - square * rest).max(0.0).sqrt()) / square;
    chance_of_mean(row, mean)
}

/// The chance that a row's log ratios, turned at random, would have a mean this far from 0.
fn chance_of_mean(row: &Ratio, mean: f64) -> f64 {
    match (row.log.powi(2) + row.freedom * row.variance - mean.powi(2)) / row.freedom {
        variance if variance > 0.0 => stats::chance_beyond(mean / variance.sqrt(), row.freedom),
        _ => 0.0,
    }
}

#[cfg(test)]
mod tests {
    use rand_chacha::ChaCha8Rng;
    use rand_chacha::rand_core::{Rng, SeedableRng};

    use super::*;

    struct Dice(ChaCha8Rng);

    impl Dice {
        fn uniform(&mut self) -> f64 {
            (f64::from(self.0.next_u32()) + 0.5) / 2f64.powi(32)
        }

        fn normal(&mut self) -> f64 {
            (-2.0 * self.uniform().ln()).sqrt() * (std::f64::consts::TAU * self.uniform()).cos()
        }

        /// A row whose time really grew by `factor`, with `noise` in the logarithm of each run.
        fn row(&mut self, seeds: u64, noise: f64, factor: f64) -> Ratio {
            let mut times = |scale: f64| {
                (0..seeds).map(|seed| (seed, scale * (noise * self.normal()).exp())).collect()
            };
            Ratio::paired(&times(factor), &times(1.0)).unwrap()
        }
    }

    type Noise = fn(&mut Dice) -> f64;

    const NOISES: [(&str, Noise); 4] = [
        ("equal", |_| 0.2),
        ("spread out", |dice| 0.05 * dice.normal().exp()),
        ("one row in ten is loud", |dice| if dice.uniform() < 0.1 { 0.3 } else { 0.02 }),
        ("one row in two hundred is wild", |dice| if dice.uniform() < 0.005 { 1.0 } else { 0.01 }),
    ];

    #[test]
    #[ignore = "slow: CI runs it"]
    fn noise_alone_flags_a_row_in_one_comparison_of_twenty_at_most() {
        let (mut dice, mut most) = (Dice(ChaCha8Rng::seed_from_u64(1)), 0);
        for ((name, noise), (rows, seeds)) in
            NOISES.into_iter().flat_map(|it| [(558, 3), (30, 2), (6, 10)].map(|shape| (it, shape)))
        {
            let alarms = (0..400).filter(|_| {
                let row = |_| {
                    let noise = noise(&mut dice);
                    dice.row(seeds, noise, 1.0)
                };
                real_changes(&Vec::from_iter((0..rows).map(row))).contains(&true)
            });
            // 20 are expected at the limit, and 32 lie nearly three standard deviations above.
            let alarms = alarms.count();
            assert!(
                alarms <= 32,
                "{alarms} alarms in 400, with {rows} rows of {seeds} seeds: {name}"
            );
            most = most.max(alarms);
        }
        assert!(most >= 10, "the test is far stricter than it says: {most} alarms at most");
    }

    #[test]
    fn a_noisy_row_past_the_threshold_is_a_suspect_among_quiet_ones() {
        let mut dice = Dice(ChaCha8Rng::seed_from_u64(3));
        let mut rows = vec![Ratio { log: 1.5f64.ln(), variance: 0.09, freedom: 2.0, across: None }];
        assert_eq!((real_changes(&rows), suspects(&rows, 1.1)), (vec![false], vec![0]));
        rows.extend((0..100).map(|_| dice.row(5, 0.04, 1.0)));
        assert_eq!([suspects(&rows, 1.1), suspects(&rows, 1.45)], [vec![0], vec![]]);
    }

    #[test]
    fn two_records_of_one_build_pass_the_gate_nineteen_times_in_twenty() {
        let mut dice = Dice(ChaCha8Rng::seed_from_u64(4));
        for (rows, seeds, noise) in [(6, 10, 0.05), (30, 5, 0.1), (200, 5, 0.15), (558, 3, 0.1)] {
            let failed = (0..200).filter(|_| {
                let row = |_| {
                    let noise = noise * (0.3 * dice.normal()).exp();
                    dice.row(seeds, noise, 1.0)
                };
                let rows = Vec::from_iter((0..rows).map(row));
                let is_past = |(row, is_real): (&Ratio, bool)| is_real && row.value() > 1.1;
                rows.iter().zip(real_changes(&rows)).any(is_past)
                    || !suspects(&rows, 1.1).is_empty()
            });
            // 10 are expected at the limit, and 16 lie two standard deviations above.
            let failed = failed.count();
            assert!(failed <= 16, "{failed} of 200, with {rows} rows of {seeds} seeds");
        }
    }

    #[test]
    fn a_row_that_takes_twice_as_long_is_found_among_loud_ones() {
        let mut dice = Dice(ChaCha8Rng::seed_from_u64(2));
        let found = (0..100).filter(|_| {
            let row = |index| {
                dice.row(
                    5,
                    if index % 10 == 9 { 0.3 } else { 0.02 },
                    if index == 0 { 2.0 } else { 1.0 },
                )
            };
            real_changes(&Vec::from_iter((0..558).map(row)))[0]
        });
        assert!(found.count() >= 95);
    }
}
