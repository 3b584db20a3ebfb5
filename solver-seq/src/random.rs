//! Random numbers, by Steele, Lea and Flood's SplitMix64. Its state is one word, so that even a tiny solve
//! spends next to nothing on starting it.

const STEP: u64 = 0x9e37_79b9_7f4a_7c15;

pub(crate) struct Random(u64);

impl Random {
    /// The numbers of one `part` of a solve.
    pub(crate) fn new(seed: u64, part: u64) -> Self {
        Self(seed_for(seed, part))
    }

    #[inline(always)]
    pub(crate) fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(STEP);
        let value = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        value ^ value >> 31
    }

    #[inline(always)]
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        below(bound as u64, self.next()) as usize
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
    Random(Random(seed).next() ^ part).next()
}
