//! The kernel for up to a few hundred patterns: a table indexed by each byte of a domain.

use wfclab_model::Rules;
use wfclab_model::bits::Aligned;

pub(super) struct ByteTable(Aligned);

impl ByteTable {
    pub(super) fn new(rules: &Rules) -> Self {
        if rules.words() > 8 {
            return Self(Aligned::zeroed(0));
        }
        let row = rules.words() * rules.directions().len();
        let mut table = Aligned::zeroed(rules.patterns().div_ceil(8) * 256 * row);
        for pattern in 0..rules.patterns() {
            let rows = &mut table[pattern / 8 * 256 * row..];
            let (lower, upper) = rows.split_at_mut(row << (pattern % 8));
            let (own, upper) = upper.split_at_mut(row);
            for (&direction, allowed) in
                rules.directions().iter().zip(own.chunks_mut(rules.words()))
            {
                rules.add_neighbours(pattern, direction, allowed);
            }
            for (upper, lower) in upper.chunks_mut(row).zip(lower.chunks(row).skip(1)) {
                upper.iter_mut().zip(lower).zip(&*own).for_each(|((word, a), b)| *word = a | b);
            }
        }
        Self(table)
    }

    #[inline(always)]
    pub(super) fn rows<const W: usize, const D: usize>(&self) -> &[[[[u64; W]; D]; 256]] {
        self.0.as_chunks().0.as_chunks().0.as_chunks().0
    }
}

#[inline(always)]
pub(super) fn allowed<const W: usize, const D: usize>(
    table: &[[[[u64; W]; D]; 256]],
    domain: &[u64; W],
) -> [[u64; W]; D] {
    let mut allowed = [[0; W]; D];
    for (rows, &byte) in table.iter().zip(domain.map(u64::to_le_bytes).as_flattened()) {
        for (word, more) in
            allowed.as_flattened_mut().iter_mut().zip(rows[usize::from(byte)].as_flattened())
        {
            *word |= more;
        }
    }
    allowed
}
