//! Finds the next cell to decide, without a scan and without regard to the order of updates.
//!
//! Each cell has a level (from its domain) and a rank (from the seed). Together they name one bit
//! of a bucket queue, and the lowest set bit is the next cell.

use rand_chacha::rand_core::RngCore;

use super::entropy::DECIDED;

/// A bitset under three layers of summary, where a bit stands for a non-zero word below.
struct Buckets {
    words: Vec<u64>,
    /// Where each layer starts in `words`, from the bottom up.
    layers: [usize; 4],
}

impl Buckets {
    fn new(mut bits: usize) -> Self {
        let mut len = 0;
        let layers = [(); 4].map(|()| {
            bits = bits.div_ceil(64);
            len += bits;
            len - bits
        });
        Self { words: vec![0; len], layers }
    }

    #[inline(always)]
    fn insert(&mut self, mut bit: usize) {
        for start in self.layers {
            self.words[start + bit / 64] |= 1 << (bit % 64);
            bit /= 64;
        }
    }

    #[inline(always)]
    fn remove(&mut self, mut bit: usize) {
        let mut emptied = 1;
        for start in self.layers {
            let word = &mut self.words[start + bit / 64];
            *word &= !(emptied << (bit % 64));
            emptied = u64::from(*word == 0);
            bit /= 64;
        }
    }

    #[inline(always)]
    fn first(&self) -> Option<usize> {
        let mut index = self.words[self.layers[3]..].iter().position(|&word| word != 0)?;
        for start in self.layers.into_iter().rev() {
            index = index * 64 + self.words[start + index].trailing_zeros() as usize;
        }
        Some(index)
    }
}

#[derive(Clone, Copy)]
struct Place {
    rank: u32,
    level: u16,
    /// The least level that the cell can have: 0, or `never` for a cell that is not ours.
    floor: u16,
}

pub(super) struct Chooser {
    buckets: Buckets,
    places: Vec<Place>,
    by_rank: Vec<u32>,
    rank_bits: u32,
    /// The level of decided cells. Giving them a bucket too saves a branch.
    never: u16,
    open: usize,
}

impl Chooser {
    /// A chooser with no open cell, for levels below `levels`.
    pub(super) fn new(cells: usize, levels: usize, is_ours: impl Fn(usize) -> bool) -> Self {
        let (never, rank_bits) = (levels as u16, cells.next_power_of_two().ilog2());
        let floor = |cell| if is_ours(cell) { 0 } else { never };
        Self {
            buckets: Buckets::new((levels + 1) << rank_bits),
            places: (0..cells)
                .map(|cell| Place { rank: 0, level: never, floor: floor(cell) })
                .collect(),
            by_rank: vec![0; cells],
            rank_bits,
            never,
            open: 0,
        }
    }

    /// Ranks the cells anew, at random or else in reading order, and sets every level.
    #[inline(always)]
    pub(super) fn reset(
        &mut self,
        shuffle: Option<&mut impl RngCore>,
        mut level: impl FnMut(usize) -> u16,
    ) {
        if self.open > 0 {
            (0..self.places.len()).for_each(|cell| self.set(cell, DECIDED));
        }
        match shuffle {
            // Fisher and Yates, inside out.
            Some(random) => (0..self.by_rank.len()).for_each(|cell| {
                let rank = (u128::from(random.next_u64()) * (cell as u128 + 1)) >> 64;
                self.by_rank[cell] = self.by_rank[rank as usize];
                self.by_rank[rank as usize] = cell as u32;
            }),
            None => self.by_rank.iter_mut().zip(0..).for_each(|(slot, cell)| *slot = cell),
        }
        for (&cell, rank) in self.by_rank.iter().zip(0..) {
            self.places[cell as usize].rank = rank;
        }
        for cell in 0..self.places.len() {
            self.set(cell, level(cell));
        }
    }

    #[inline(always)]
    pub(super) fn set(&mut self, cell: usize, level: u16) {
        let place = &mut self.places[cell];
        let level = level.max(place.floor).min(self.never);
        let before = std::mem::replace(&mut place.level, level);
        let bit = |level: u16| usize::from(level) << self.rank_bits | place.rank as usize;
        self.buckets.remove(bit(before));
        self.buckets.insert(bit(level));
        self.open =
            self.open + usize::from(level != self.never) - usize::from(before != self.never);
    }

    /// The open cell of lowest level, and of lowest rank among those.
    #[inline(always)]
    pub(super) fn next(&self) -> Option<usize> {
        let bit = self.buckets.first().filter(|_| self.open > 0)?;
        Some(self.by_rank[bit & ((1 << self.rank_bits) - 1)] as usize)
    }

    /// The number of open cells.
    pub(super) fn open(&self) -> usize {
        self.open
    }
}
