//! The kernel for up to a few hundred patterns: a table per byte of a domain.
//!
//! The row for a value of that byte holds what its patterns allow, for all directions side by
//! side. What a domain allows is the union of one row per table, which takes no branch.

use wfclab_model::Rules;
use wfclab_model::internal::Aligned;

use crate::cpu::Lanes;

/// A row per value of a byte, and one spare. The rows for no pattern and for all are the busiest,
/// and without the spare those of all tables would compete for one set of the cache.
const ROWS: usize = 257;

pub(super) struct ByteTable {
    words: Aligned,
}

impl ByteTable {
    pub(super) fn new(rules: &Rules) -> Self {
        let row = (rules.words() * rules.directions().len()).next_multiple_of(4);
        let mut words = Aligned::zeroed(rules.patterns().div_ceil(8) * ROWS * row);
        for pattern in 0..rules.patterns() {
            // The rows whose highest bit is this pattern's are the earlier rows, and its own.
            let (earlier, rows) =
                words[pattern / 8 * ROWS * row..].split_at_mut(row << (pattern % 8));
            let (own, rows) = rows.split_at_mut(row);
            for (&direction, allowed) in
                rules.directions().iter().zip(own.chunks_mut(rules.words()))
            {
                rules.add_neighbours(pattern, direction, allowed);
            }
            for (row, earlier) in rows.chunks_mut(row).zip(earlier.chunks(row).skip(1)) {
                row.iter_mut().zip(earlier).zip(&*own).for_each(|((word, a), b)| *word = a | b);
            }
        }
        Self { words }
    }

    /// A function from a domain of `W` words to what it allows in each direction, in `V` vectors.
    #[inline(always)]
    pub(super) fn lookup<L: Lanes, const W: usize, const V: usize>(
        &self,
        lanes: L,
    ) -> impl Fn(&[u64; W]) -> [[u64; 4]; V] {
        let rows: &[[[u64; 4]; V]] = self.words.as_chunks().0.as_chunks().0;
        #[inline(always)]
        move |domain| {
            let mut allowed = [lanes.load(&[0; 4]); V];
            let mut tables = rows.as_chunks::<ROWS>().0.iter();
            for mut word in *domain {
                for _ in 0..8 {
                    let Some(table) = tables.next() else { break };
                    let row = &table[usize::from(word as u8)];
                    word >>= 8;
                    for at in 0..V {
                        allowed[at] = lanes.or(allowed[at], lanes.load(&row[at]));
                    }
                }
            }
            let mut words = [[0; 4]; V];
            for at in 0..V {
                words[at] = lanes.store(allowed[at]);
            }
            words
        }
    }
}
