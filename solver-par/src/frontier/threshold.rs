//! When a propagation is worth sharing. It reads no clock, and bears on no output.

use wfclab_seq::internal::Tables;

/// A propagation is shared once this much work waits, or once this much is done and some cells still wait.
/// Waking a thread takes about 50 µs, and what it revises must then travel back to the search's cache.
const WIDE_MICROSECONDS: usize = 40;
const LONG_MICROSECONDS: usize = 100;
const LEAST_WAITING: usize = 32;
/// A grid that takes less than this to revise once seldom has a second propagation to share. Its first must
/// then pay for the stripes and the threads, and so be this many times as large.
const SMALL_MICROSECONDS: usize = 600;
const CAUTION: usize = 8;
/// Sharing pays on a propagation of this much work. Each one that looked long and fell short of it doubles
/// the threshold, up to so many times. Each one that reaches it takes a doubling back.
const PAYING_MICROSECONDS: usize = 400;
const MOST_DOUBLINGS: u32 = 4;

/// In cells.
pub(super) struct Threshold {
    wide: usize,
    long: usize,
    paying: usize,
    doublings: u32,
}

impl Threshold {
    /// Whatever waits is shared.
    pub(super) const NONE: Self = Self { wide: 1, long: 0, paying: 0, doublings: 0 };

    /// For a grid of so many `cells`.
    pub(super) fn new(tables: &Tables, cells: usize) -> Self {
        let caution = if cells < tables.revisions_in(SMALL_MICROSECONDS) { CAUTION } else { 1 };
        Self {
            wide: tables.revisions_in(WIDE_MICROSECONDS * caution).max(LEAST_WAITING),
            long: tables.revisions_in(LONG_MICROSECONDS * caution),
            paying: tables.revisions_in(PAYING_MICROSECONDS * caution),
            doublings: 0,
        }
    }

    /// Whether to share a propagation that has `taken` so many cells, and has so many `waiting`.
    pub(super) fn is_passed(&self, taken: usize, waiting: usize) -> bool {
        waiting >= self.wide << self.doublings
            || waiting >= LEAST_WAITING && taken >= self.long << self.doublings
    }

    /// Learns from a propagation that has `taken` so many cells in all. One that was not shared counts too,
    /// or else a raised threshold might never fall.
    pub(super) fn note(&mut self, taken: usize, was_shared: bool) {
        if taken >= self.paying {
            self.doublings = self.doublings.saturating_sub(1);
        } else if was_shared || taken >= self.long {
            self.doublings = MOST_DOUBLINGS.min(self.doublings + 1);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_rises_while_propagations_fall_short_and_falls_when_they_do_not() {
        let mut threshold = Threshold { wide: 100, long: 300, paying: 500, doublings: 0 };
        let mut after = |taken| {
            threshold.note(taken, false);
            let wide = (0..).find(|&waiting| threshold.is_passed(0, waiting)).unwrap();
            let long = (0..).find(|&taken| threshold.is_passed(taken, LEAST_WAITING)).unwrap();
            assert_eq!(long, 3 * wide);
            wide
        };
        assert_eq!(
            [299, 300, 499, 300, 300, 300].map(&mut after),
            [100, 200, 400, 800, 1600, 1600]
        );
        assert_eq!([500; 5].map(after), [800, 400, 200, 100, 100]);
    }
}
