//! Ratios of times, with their uncertainty. All arithmetic is on logarithms, so that twice as
//! fast and twice as slow weigh the same.

use std::collections::BTreeMap;

use statrs::distribution::{ContinuousCDF, StudentsT};

/// Fewer workloads than this say too little of any others.
const FEWEST_ACROSS: usize = 4;

/// Nanoseconds by seed.
pub(crate) type Times = BTreeMap<u64, f64>;

pub(crate) fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.into_iter().fold((0.0, 0), |(sum, n), it| (sum + it, n + 1));
    (count > 0).then(|| sum / f64::from(count))
}

pub(crate) fn geometric_mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    mean(values.into_iter().map(f64::ln)).map(f64::exp)
}

pub(crate) fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    let upper = *values.get(values.len() / 2)?;
    Some((values[(values.len() - 1) / 2] + upper) / 2.0)
}

/// How many standard errors a 95% interval reaches, by Student's t.
fn reach(freedom: f64) -> f64 {
    student(freedom.min(1000.0)).inverse_cdf(0.975)
}

/// The chance that Student's t lies further from 0 than `t`.
pub(crate) fn chance_beyond(t: f64, freedom: f64) -> f64 {
    2.0 * student(freedom).sf(t.abs())
}

fn student(freedom: f64) -> StudentsT {
    StudentsT::new(0.0, 1.0, freedom.max(1.0)).expect("the freedom is positive")
}

/// An estimate of one time divided by another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ratio {
    pub(crate) log: f64,
    /// The variance of `log`; 0 when `freedom` is 0, which means that it is unknown.
    pub(crate) variance: f64,
    pub(crate) freedom: f64,
    /// For a mean of several: its 95% interval, had those been drawn from many more like them.
    pub(crate) across: Option<(f64, f64)>,
}

/// What some ratios come to.
#[derive(Clone, Copy)]
pub(crate) struct Spread<T> {
    pub(crate) mean: Ratio,
    pub(crate) count: usize,
    pub(crate) least: Ratio,
    pub(crate) worst: T,
}

impl Ratio {
    /// One whose variance is unknown.
    pub(crate) fn exactly(log: f64) -> Self {
        Self { log, variance: 0.0, freedom: 0.0, across: None }
    }

    /// The speedup of `subject` over `base`, paired on the seeds that both have.
    pub(crate) fn paired(base: &Times, subject: &Times) -> Option<Self> {
        let pairs = base.iter().filter_map(|(seed, base)| Some((base / subject.get(seed)?).ln()));
        let logs: Vec<f64> = pairs.collect();
        let log = mean(logs.iter().copied())?;
        let freedom = logs.len() as f64 - 1.0;
        let squares: f64 = logs.iter().map(|it| (it - log).powi(2)).sum();
        Some(Self {
            log,
            variance: squares / freedom.max(1.0) / (freedom + 1.0),
            freedom,
            across: None,
        })
    }

    /// The geometric mean over a fixed set of workloads, with Welch and Satterthwaite's degrees
    /// of freedom. A ratio of unknown variance is taken to have the others' mean.
    pub(crate) fn mean(ratios: &[Self]) -> Option<Self> {
        let log = mean(ratios.iter().map(|it| it.log))?;
        let others = ratios.len() as f64 - 1.0;
        let squares: f64 = ratios.iter().map(|it| (it.log - log).powi(2)).sum();
        let across = Self {
            log,
            variance: squares / others.max(1.0) / (others + 1.0),
            freedom: others,
            across: None,
        };
        let across = across.interval().filter(|_| ratios.len() >= FEWEST_ACROSS);
        let known = || ratios.iter().filter(|it| it.freedom > 0.0);
        let Some(typical) = mean(known().map(|it| it.variance)) else {
            return Some(Self { across, ..Self::exactly(log) });
        };
        let sum: f64 = known().map(|it| it.variance).sum();
        let spread: f64 = known().map(|it| it.variance.powi(2) / it.freedom).sum();
        let freedom = if spread > 0.0 { sum * sum / spread } else { 1.0 };
        Some(Self { log, variance: typical / ratios.len() as f64, freedom, across })
    }

    /// The mean of the ratios that `of` finds among `items`, and the least with its item.
    pub(crate) fn spread<T: Copy>(
        items: &[T],
        of: impl Fn(T) -> Option<Self>,
    ) -> Option<Spread<T>> {
        let (items, ratios): (Vec<T>, Vec<Self>) =
            items.iter().filter_map(|&it| Some((it, of(it)?))).unzip();
        let worst = (0..ratios.len()).min_by(|&a, &b| ratios[a].log.total_cmp(&ratios[b].log))?;
        Some(Spread {
            mean: Self::mean(&ratios)?,
            count: ratios.len(),
            least: ratios[worst],
            worst: items[worst],
        })
    }

    pub(crate) fn value(self) -> f64 {
        self.log.exp()
    }

    pub(crate) fn inverse(self) -> Self {
        Self {
            log: -self.log,
            across: self.across.map(|(low, high)| (1.0 / high, 1.0 / low)),
            ..self
        }
    }

    /// The 95% confidence interval, which takes two seeds or more.
    pub(crate) fn interval(self) -> Option<(f64, f64)> {
        let margin = reach(self.freedom) * self.variance.sqrt();
        (self.freedom > 0.0).then(|| ((self.log - margin).exp(), (self.log + margin).exp()))
    }

    /// Whether the whole interval lies above 1.
    pub(crate) fn is_gain(self) -> bool {
        self.interval().is_some_and(|(low, _)| low > 1.0)
    }

    /// Whether the whole interval lies below 1.
    pub(crate) fn is_loss(self) -> bool {
        self.inverse().is_gain()
    }
}

/// Of speedups from the largest size down, the last clear gain before any that is not above `least`.
pub(crate) fn gaining_from<T>(speedups: impl Iterator<Item = (T, Ratio)>, least: f64) -> Option<T> {
    let gaining = speedups.take_while(|(_, speedup)| speedup.value() > least);
    gaining.filter(|(_, speedup)| speedup.is_gain()).last().map(|(size, _)| size)
}

/// The total variation distance between two histograms: the share of one that would have to
/// change bins to match the other.
pub(crate) fn distance(a: &[u64], b: &[u64]) -> Option<f64> {
    let total = |counts: &[u64]| counts.iter().map(|&it| it as f64).sum::<f64>();
    let (sum_a, sum_b) = (total(a), total(b));
    let gaps = a.iter().zip(b).map(|(&a, &b)| (a as f64 / sum_a - b as f64 / sum_b).abs());
    (sum_a > 0.0 && sum_b > 0.0).then(|| gaps.sum::<f64>() / 2.0)
}

#[cfg(test)]
mod tests {
    use rand_chacha::ChaCha8Rng;
    use rand_chacha::rand_core::{Rng, SeedableRng};

    use super::*;

    fn times(values: &[f64]) -> Times {
        (0..).zip(values.iter().copied()).collect()
    }

    #[test]
    fn a_paired_interval_matches_the_t_table() {
        // The log ratios are 1, 2 and 3 times ln 2, and t is 4.303 at two degrees of freedom.
        let ratio = Ratio::paired(&times(&[2.0, 40.0, 800.0]), &times(&[1.0, 10.0, 100.0, 5.0]));
        let (ratio, margin) = (ratio.unwrap(), 2f64.powf(4.303 / 3f64.sqrt()));
        let (low, high) = ratio.interval().unwrap();
        assert!((ratio.value() - 4.0).abs() < 1e-9);
        assert!((low - 4.0 / margin).abs() < 0.01 && (high - 4.0 * margin).abs() < 0.01);
    }

    #[test]
    fn a_mean_of_exact_ratios_is_unsure_across_workloads_that_differ() {
        let ratios =
            [1.0, 2.0, 3.0, 4.0, 5.0].map(|log| Ratio { freedom: 9.0, ..Ratio::exactly(log) });
        let mean = Ratio::mean(&ratios).unwrap();
        // t is 2.776 at four degrees of freedom, and the standard error is √0.5.
        let (low, high) = mean.across.unwrap();
        assert!((low.ln() - 1.037).abs() < 0.001 && (high.ln() - 4.963).abs() < 0.001);
        assert_eq!(mean.interval(), Some((3f64.exp(), 3f64.exp())));
    }

    #[test]
    fn one_seed_has_no_interval_and_no_shared_seed_no_ratio() {
        let ratio = Ratio::paired(&times(&[9.0]), &times(&[3.0])).unwrap();
        assert!(ratio.interval().is_none() && !ratio.is_gain());
        assert!(Ratio::mean(&[ratio, ratio]).unwrap().interval().is_none());
        assert_eq!(Ratio::paired(&times(&[9.0]), &[(7, 3.0)].into()), None);
    }

    #[test]
    fn equal_contestants_differ_one_time_in_twenty() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        let mut noisy = || {
            let noise = |seed| (seed, (seed + 1) as f64 * (1e10 + f64::from(rng.next_u32())));
            (0..5).map(noise).collect::<Times>()
        };
        let ratios: Vec<_> = (0..4000).filter_map(|_| Ratio::paired(&noisy(), &noisy())).collect();
        let means: Vec<_> = ratios.chunks(4).filter_map(Ratio::mean).collect();
        for ratios in [ratios, means] {
            let alarms = ratios.iter().filter(|it| it.is_gain() || it.is_loss()).count();
            let share = alarms as f64 / ratios.len() as f64;
            assert!((0.03..0.07).contains(&share), "{share}");
        }
    }

    #[test]
    fn medians_and_distances() {
        assert_eq!(median(vec![9.0, 1.0, 2.0, 4.0]), Some(3.0));
        assert_eq!(median(vec![]), None);
        assert_eq!(distance(&[1, 1], &[30, 10]), Some(0.25));
        assert_eq!(distance(&[0, 0], &[3, 1]), None);
    }
}
