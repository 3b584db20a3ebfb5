//! The kernel for up to a few hundred patterns: a table per byte of a domain.
//!
//! The row for a value of that byte holds what its patterns allow, for all directions side by
//! side. What a domain allows is the union of one row per table, which takes no branch.

use wfclab_model::internal::Aligned;
use wfclab_model::{Rules, bits};

use crate::cpu::Lanes;

/// A row per value of a byte, and one spare. The rows for no pattern and for all are the busiest,
/// and without the spare those of all tables would compete for one set of the cache.
const ROWS: usize = 257;

/// A row of up to so many vectors fits in the registers of any processor.
pub(super) const FEW_VECTORS: usize = 8;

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
    /// Where most domains `are_thin`, it passes over their empty bytes.
    #[inline(always)]
    pub(super) fn lookup<L: Lanes, const W: usize, const V: usize>(
        &self,
        lanes: L,
        are_thin: bool,
    ) -> impl Fn(&[u64; W]) -> [[u64; 4]; V] {
        let rows: &[[[u64; 4]; V]] = self.words.as_chunks().0.as_chunks().0;
        #[inline(always)]
        move |domain| {
            let mut allowed = [lanes.load(&[0; 4]); V];
            let tables = rows.as_chunks::<ROWS>().0;
            let mut add = |table: &[[[u64; 4]; V]; ROWS], byte: u64| {
                let row = &table[usize::from(byte as u8)];
                for at in 0..V {
                    allowed[at] = lanes.or(allowed[at], lanes.load(&row[at]));
                }
            };
            // Unrolled for narrow registers, a long row takes a hundred kilobytes and is slower.
            if W > 2 && are_thin || V > FEW_VECTORS && !L::IS_WIDE {
                for (block, words) in domain.chunks(8).enumerate() {
                    for byte in bits::ones_of_word(occupied_bytes(words)) {
                        add(&tables[block * 64 + byte], words[byte / 8] >> (byte % 8 * 8));
                    }
                }
            } else {
                let mut tables = tables.iter();
                for word in *domain {
                    for byte in 0..8 {
                        let Some(table) = tables.next() else { break };
                        add(table, word >> (byte * 8));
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

/// A bit for each byte of up to 8 `words`, set if that is not zero.
#[inline(always)]
fn occupied_bytes(words: &[u64]) -> u64 {
    const LOW_BITS: u64 = 0x7f7f_7f7f_7f7f_7f7f;
    const GATHER: u64 = 0x0002_0408_1020_4081;
    let mut occupied = 0;
    for (index, &word) in words.iter().enumerate() {
        let tops = (((word & LOW_BITS) + LOW_BITS) | word) & !LOW_BITS;
        occupied |= tops.wrapping_mul(GATHER) >> 56 << (index * 8);
    }
    occupied
}
