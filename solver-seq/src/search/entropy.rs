//! What a domain's weights mean to the search: how soon its cell is decided, and as what.
//!
//! All of it is integer arithmetic, so that every processor draws the same output.

use std::hint::select_unpredictable;

use wfclab_model::{Heuristic, Rules, bits};

use crate::random::below;

/// The level of a cell that is not to be chosen. An open cell's level is lower.
pub(super) const DECIDED: u16 = u16::MAX;

/// Entropies are told apart to 1/32 of a bit, and closer ones tie.
const LEVELS_PER_BIT: u64 = 32;
/// Counts of patterns are told apart exactly up to here, and then to 1/32 of a doubling.
const EXACT_COUNTS: u64 = 128;
/// Up to this many patterns, every domain's level is listed; or up to the second, if sprints will make
/// most choices.
const LISTED_PATTERNS: [usize; 2] = [16, 12];
/// Logarithms are fixed-point numbers with this as 1.
pub(super) const ONE: u64 = 1 << 16;
const MANTISSA_BITS: u32 = 10;

/// log2(1 + i / 1024), a bit at a time by repeated squaring.
static LOG2_MANTISSA: [u16; 1 << MANTISSA_BITS] = {
    let mut table = [0; 1 << MANTISSA_BITS];
    let mut index = 0;
    while index < table.len() {
        let mut value = ((table.len() + index) as u64) << (30 - MANTISSA_BITS);
        let mut bit = 16;
        while bit > 0 {
            bit -= 1;
            value = (value * value) >> 30;
            if value >= 2 << 30 {
                value >>= 1;
                table[index] |= 1 << bit;
            }
        }
        index += 1;
    }
    table
};

/// log2 of a positive number, rounded down by less than 0.002.
#[inline(always)]
pub(super) fn log2(value: u64) -> u64 {
    let zeros = value.leading_zeros();
    let mantissa = (value << zeros) >> (63 - MANTISSA_BITS) & ((1 << MANTISSA_BITS) - 1);
    u64::from(63 - zeros) * ONE + u64::from(LOG2_MANTISSA[mantissa as usize])
}

#[inline(always)]
fn to_level(bits: u64) -> u16 {
    ((bits * LEVELS_PER_BIT + ONE / 2) / ONE) as u16
}

/// The level of `count` patterns of one weight.
pub(super) fn level_of_count(count: u64) -> u16 {
    to_level(log2(count))
}

#[inline(always)]
fn count_level(count: u64) -> u16 {
    match count {
        ..=EXACT_COUNTS => count as u16,
        _ => EXACT_COUNTS as u16 + to_level(log2(count) - log2(EXACT_COUNTS)),
    }
}

/// Σ w and Σ w·log2 w over some patterns.
#[derive(Clone, Copy, Default)]
#[repr(align(16))]
struct Sums([u64; 2]);

impl Sums {
    fn of(weight: u32) -> Self {
        let weight = u64::from(weight);
        Self([weight, weight * log2(weight.max(1))])
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self([self.0[0] + other.0[0], self.0[1] + other.0[1]])
    }

    /// The entropy is log2 Σw − Σ w·log2 w / Σw. Patterns that all weigh nothing have none.
    #[inline(always)]
    fn level(self) -> u16 {
        let total = self.0[0].max(1);
        to_level(log2(total).saturating_sub(self.0[1] / total))
    }
}

/// The memoised sums of one set of rules.
pub(crate) struct Entropy {
    weights: Vec<u32>,
    /// Per byte of a domain and value of that byte. The spare entry staggers the tables in the cache.
    sums: Vec<[Sums; 257]>,
    /// With few patterns, the level of every domain.
    listed: Vec<u16>,
    /// For some counts of patterns, a level that no domain of as many or more lies below.
    floors: Vec<Floor>,
    is_slow: bool,
}

/// No domain of `count` patterns or more has a level below `level`.
#[derive(Clone, Copy)]
pub(super) struct Floor {
    pub(super) count: usize,
    pub(super) level: u16,
}

impl Floor {
    /// True of any rules, since no domain is that large.
    pub(super) const NONE: Self = Self { count: usize::MAX, level: DECIDED };
}

/// The least entropy of `count` patterns, for a range of counts.
///
/// As one weight grows the entropy rises and then falls, so the least is that of some of the
/// heaviest patterns with the rest from the lightest. Dropping a domain's lightest pattern never
/// raises its entropy, so the floor for a count holds for larger counts too.
fn entropy_floors(weights: &[u32]) -> Vec<Floor> {
    let mut sorted = weights.to_vec();
    sorted.sort_unstable();
    let running =
        |sums: &mut Sums, &weight: &u32| Some(std::mem::replace(sums, sums.plus(Sums::of(weight))));
    let lightest: Vec<Sums> = sorted.iter().scan(Sums::default(), running).collect();
    let heaviest: Vec<Sums> = sorted.iter().rev().scan(Sums::default(), running).collect();
    let counts = std::iter::successors(Some(3), |count| Some(count + count / 4 + 1));
    let floor = |count: usize| {
        let levels = (0..=count).map(|heavy| heaviest[heavy].plus(lightest[count - heavy]).level());
        // One less, for the rounding of the logarithms.
        Floor { count, level: levels.min().unwrap_or(0).saturating_sub(1) }
    };
    counts.take_while(|&count| count < weights.len()).map(floor).collect()
}

impl Entropy {
    /// Some rules `can_sprint`, and with some strategies their search `will`.
    pub(crate) fn new(rules: &Rules, can_sprint: bool, will: bool) -> Self {
        let mut sums = vec![[Sums::default(); 257]; rules.patterns().div_ceil(8)];
        for (table, weights) in sums.iter_mut().zip(rules.weights().chunks(8)) {
            for (bit, &weight) in weights.iter().enumerate() {
                let own = Sums::of(weight);
                (0..1 << bit).for_each(|rest| table[1 << bit | rest] = table[rest].plus(own));
            }
        }
        let (weights, floors) = (rules.weights().to_vec(), entropy_floors(rules.weights()));
        let is_slow = rules.patterns() > LISTED_PATTERNS[0] && !can_sprint;
        let mut entropy = Self { weights, sums, listed: Vec::new(), floors, is_slow };
        if rules.patterns() <= LISTED_PATTERNS[usize::from(can_sprint && will)] {
            let domains = 0..1 << rules.patterns();
            entropy.listed = domains.map(|it| entropy.level(Heuristic::Entropy, &[it])).collect();
        }
        entropy
    }

    /// More than any level that an open cell can have, in this order or the one that it gives way to.
    pub(crate) fn levels(&self, heuristic: Heuristic) -> usize {
        let patterns = self.weights.len() as u64;
        // The margin covers the rounding of the logarithms.
        let entropy = to_level(log2(patterns)) + 2;
        usize::from(match heuristic {
            Heuristic::Mrv => entropy.max(count_level(patterns) + 1),
            _ => entropy,
        })
    }

    /// Whether a glance puts off ranking wide cells. It changes the choices, so it rests on the rules alone.
    pub(super) fn is_slow(&self, heuristic: Heuristic) -> bool {
        heuristic == Heuristic::Entropy && self.is_slow
    }

    /// The floor of the smallest domains that are sure to lie above `level`.
    pub(super) fn floor_above(&self, heuristic: Heuristic, level: u16) -> Floor {
        match heuristic {
            // An open cell keeps its level until it is decided.
            Heuristic::Scanline => Floor { count: 2, level: DECIDED },
            Heuristic::Mrv if u64::from(level) < EXACT_COUNTS => {
                // Heat can bring a level down to 0, but a decided cell must never pass for an open one.
                Floor { count: usize::from(level.max(1)) + 1, level: level + 1 }
            }
            Heuristic::Entropy if self.listed.is_empty() => {
                self.floors.iter().copied().find(|floor| floor.level > level).unwrap_or(Floor::NONE)
            }
            _ => Floor::NONE,
        }
    }

    /// Cells of lower level are decided first.
    #[inline(always)]
    pub(super) fn level(&self, heuristic: Heuristic, domain: &[u64]) -> u16 {
        if heuristic == Heuristic::Entropy && domain.len() == 1 && !self.listed.is_empty() {
            return self.listed[domain[0] as usize];
        }
        let count = bits::count(domain);
        let level = match heuristic {
            Heuristic::Scanline => 0,
            Heuristic::Mrv => count_level(count as u64),
            _ => self.sums(domain).level(),
        };
        select_unpredictable(count > 1, level, DECIDED)
    }

    /// A function from a cell to the level of its domain among `domains`.
    #[inline(always)]
    pub(super) fn levels_in(
        &self,
        domains: &[u64],
        words: usize,
        heuristic: Heuristic,
    ) -> impl Fn(usize) -> u16 {
        #[inline(always)]
        move |cell| self.level(heuristic, &domains[cell * words..][..words])
    }

    #[inline(always)]
    fn sums(&self, domain: &[u64]) -> Sums {
        let mut sums = Sums::default();
        for (index, &word) in domain.iter().enumerate() {
            if domain.len() <= 4 || word != 0 {
                for byte in 0..8 {
                    let Some(table) = self.sums.get(index * 8 + byte) else { return sums };
                    sums = sums.plus(table[usize::from((word >> (byte * 8)) as u8)]);
                }
            }
        }
        sums
    }

    /// A pattern of `domain`, by weight, or evenly if they all weigh nothing.
    #[inline(always)]
    pub(super) fn draw(&self, domain: &[u64], random: u64) -> usize {
        let total = self.sums(domain).0[0];
        if total == 0 {
            return draw_evenly(domain, random);
        }
        let (target, mut sum) = (below(total, random), 0);
        for (index, mut word) in domain.iter().copied().enumerate() {
            // Four patterns to a branch, since where the target falls cannot be predicted. A word
            // that runs out is padded with its first pattern, at no weight.
            while word != 0 {
                let mut drawn = 0;
                for _ in 0..4 {
                    let pattern = index * 64 + (word.trailing_zeros() as usize & 63);
                    drawn = select_unpredictable(sum <= target, pattern, drawn);
                    sum += select_unpredictable(word != 0, u64::from(self.weights[pattern]), 0);
                    word &= word.wrapping_sub(1);
                }
                if sum > target {
                    return drawn;
                }
            }
        }
        unreachable!("the target is less than the sum of the weights")
    }
}

#[cold]
pub(super) fn draw_evenly(domain: &[u64], random: u64) -> usize {
    bits::ones(domain).nth(below(bits::count(domain) as u64, random) as usize).unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn levels_follow_shannon_entropy_over_a_wide_range_of_weights() {
        for patterns in [5, 40, 300] {
            let weights: Vec<f64> =
                (0..patterns).map(|it| 10f64.powf((it * 7 % 15) as f64 / 3.0)).collect();
            let entropy = Entropy::new(&Rules::builder(&weights).build().unwrap(), false, false);
            for step in 1..patterns {
                let mut domain = vec![0; usize::div_ceil(patterns, 64)];
                (0..patterns).step_by(step).for_each(|it| bits::insert(&mut domain, it));
                let total: f64 = bits::ones(&domain).map(|it| weights[it]).sum();
                let shares = bits::ones(&domain).map(|it| weights[it] / total);
                let exact: f64 = shares.map(|share| -share * share.log2()).sum();
                let level = entropy.level(Heuristic::Entropy, &domain);
                assert!((f64::from(level) - exact * 32.0).abs() < 0.6, "{level} for {exact} bits");
                assert!(usize::from(level) < entropy.levels(Heuristic::Entropy));
            }
        }
    }

    #[test]
    fn the_most_patterns_at_the_most_weight_do_not_overflow() {
        let rules = Rules::builder(&vec![1.0; Rules::MAX_PATTERNS]).build().unwrap();
        assert_eq!(
            Entropy::new(&rules, false, false).level(Heuristic::Entropy, rules.full_domain()),
            16 * 32
        );
    }
}
