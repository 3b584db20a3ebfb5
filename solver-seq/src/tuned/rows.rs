//! The kernel for a cell with few patterns left: the union of a row for each.

use wfclab_model::Rules;
use wfclab_model::internal::Aligned;

use super::lookup::Around;
use crate::cpu::Lanes;

/// Per vector of a domain, pattern and direction: that part of what the pattern allows.
pub(super) struct Rows {
    words: Aligned,
    patterns: usize,
}

impl Rows {
    pub(super) fn new(rules: &Rules) -> Self {
        let (patterns, directions) = (rules.patterns(), rules.directions());
        let mut words = Aligned::zeroed(patterns * directions.len() * rules.words());
        let (vectors, mut allowed) = (words.as_chunks_mut::<4>().0, vec![0; rules.words()]);
        for pattern in 0..patterns {
            for (side, &direction) in directions.iter().enumerate() {
                allowed.fill(0);
                rules.add_neighbours(pattern, direction, &mut allowed);
                for (at, vector) in allowed.as_chunks().0.iter().enumerate() {
                    vectors[(at * patterns + pattern) * directions.len() + side] = *vector;
                }
            }
        }
        Self { words, patterns }
    }

    /// Narrows the neighbours of a cell that holds `patterns`.
    #[inline(always)]
    pub(super) fn revise<L: Lanes, const D: usize>(
        &self,
        lanes: L,
        patterns: &[u16],
        around: &mut impl Around,
    ) {
        let rows: &[[[u64; 4]; D]] = self.words.as_chunks().0.as_chunks().0;
        for (at, rows) in rows.chunks_exact(self.patterns).enumerate() {
            let mut allowed = [lanes.load(&[0; 4]); D];
            for &pattern in patterns {
                for side in 0..D {
                    allowed[side] =
                        lanes.or(allowed[side], lanes.load(&rows[usize::from(pattern)][side]));
                }
            }
            for (side, &allowed) in allowed.iter().enumerate() {
                around.keep_from(side, at * 4, &lanes.store(allowed));
            }
        }
    }
}
