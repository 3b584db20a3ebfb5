//! The random numbers that a search draws, and the seeds of a solve's parts.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

pub(crate) struct Random(ChaCha8Rng);

impl Random {
    /// The numbers of one `attempt`.
    pub(crate) fn new(seed: u64, attempt: u64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        random.set_stream(attempt);
        Self(random)
    }

    #[inline(always)]
    pub(crate) fn next(&mut self) -> u64 {
        self.0.next_u64()
    }

    #[inline(always)]
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        ((u64::from(self.0.next_u32()) * bound as u64) >> 32) as usize
    }

    pub(crate) fn pick<T: Copy>(&mut self, all: &[T]) -> T {
        all[self.below(all.len())]
    }
}

/// A number under `bound`, from a `random` one.
#[inline(always)]
pub(crate) fn below(bound: u64, random: u64) -> u64 {
    ((u128::from(random) * u128::from(bound)) >> 64) as u64
}

/// A seed for one part of a solve, which shares no randomness with nearby seeds and parts.
pub fn seed_for(seed: u64, part: u64) -> u64 {
    // SplitMix64's finaliser.
    let mix = |value: u64| {
        let value = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        value ^ value >> 31
    };
    mix(mix(seed) ^ part)
}
