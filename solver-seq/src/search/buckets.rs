//! A large bitset that finds its lowest bit in a few steps.

/// Bits under layers of summary, in which a bit stands for a non-zero word of the layer below.
pub(super) struct Buckets {
    words: Vec<u64>,
    /// The length of each layer in `words`, from the bottom up. The last is 0 when the one below
    /// it is short enough to search.
    lens: [usize; 4],
}

/// [`Buckets`] with their layers in registers, for a run of updates.
pub(super) struct Layers<'a>([&'a mut [u64]; 4]);

const LONGEST_SEARCH: usize = 16;

impl Buckets {
    /// Bits are numbered in 64 bits, since 512 MB hold more of them than a 32-bit `usize` counts.
    pub(super) fn new(mut bits: u64) -> Self {
        let mut lens = [(); 4].map(|()| {
            bits = bits.div_ceil(64);
            usize::try_from(bits).unwrap_or(usize::MAX)
        });
        if lens[2] <= LONGEST_SEARCH {
            lens[3] = 0;
        }
        Self { words: vec![0; lens.iter().sum()], lens }
    }

    #[inline(always)]
    pub(super) fn layers(&mut self) -> Layers<'_> {
        let (bottom, rest) = self.words.split_at_mut(self.lens[0]);
        let (second, rest) = rest.split_at_mut(self.lens[1]);
        let (third, fourth) = rest.split_at_mut(self.lens[2]);
        Layers([bottom, second, third, fourth])
    }
}

impl Layers<'_> {
    #[inline(always)]
    fn is_deep(&self) -> bool {
        !self.0[3].is_empty()
    }

    /// Adds the bits of `word` to the word at `index` of the bottom layer.
    #[inline(always)]
    pub(super) fn insert_word(&mut self, mut index: usize, mut word: u64) {
        for layer in 0..4 {
            if layer < 3 || self.is_deep() {
                self.0[layer][index] |= word;
                (index, word) = (index / 64, 1 << (index % 64));
            }
        }
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, bit: u64) {
        self.insert_word((bit / 64) as usize, 1 << (bit % 64));
    }

    /// Takes out the bit `from`, and puts in the bit `to`.
    ///
    /// # Safety
    ///
    /// Both are among the bits that the buckets were made for.
    #[inline(always)]
    #[expect(unsafe_code, reason = "its six bounds checks cost a small solve a tenth of its time")]
    pub(super) unsafe fn replace(&mut self, mut from: u64, mut to: u64) {
        let mut emptied = 1;
        for layer in 0..4 {
            if layer < 3 || self.is_deep() {
                // SAFETY: each layer has a word for every 64 words or bits of the one below.
                unsafe {
                    let word = self.0[layer].get_unchecked_mut((from / 64) as usize);
                    *word &= !(emptied << (from % 64));
                    emptied = u64::from(*word == 0);
                    *self.0[layer].get_unchecked_mut((to / 64) as usize) |= 1 << (to % 64);
                }
                (from, to) = (from / 64, to / 64);
            }
        }
    }

    #[inline(always)]
    pub(super) fn first(&self) -> Option<u64> {
        let top = if self.is_deep() { &*self.0[3] } else { &*self.0[2] };
        let mut index = top.iter().position(|&word| word != 0)? as u64;
        for layer in (0..4).rev() {
            if layer < 3 || self.is_deep() {
                index = index * 64 + u64::from(self.0[layer][index as usize].trailing_zeros());
            }
        }
        Some(index)
    }
}
