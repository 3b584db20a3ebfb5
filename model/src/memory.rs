//! Large allocations.

use crate::{Error, ErrorKind};

/// Turns an allocation that would abort the process into an error.
pub fn check_memory(bytes: u64) -> Result<(), Error> {
    let mut trial = Vec::<u8>::new();
    let reserved = trial.try_reserve_exact(bytes.try_into().unwrap_or(usize::MAX));
    std::hint::black_box(&trial);
    reserved.map_err(|_| {
        ErrorKind::TooLarge
            .because(format!("{} MB of memory are needed and not to be had", bytes >> 20))
    })
}

/// [`check_memory`] for what grows by small allocations, to a size that is not known beforehand.
#[derive(Default)]
pub(crate) struct Growth {
    taken: u64,
    checked: u64,
}

impl Growth {
    /// Counts so many more `bytes`. It looks ahead by a quarter of all so far, and so seldom has to.
    pub(crate) fn by(&mut self, bytes: usize) -> Result<(), Error> {
        self.taken += bytes as u64;
        if self.taken > self.checked.max(1 << 20) {
            self.checked = self.taken + self.taken / 4;
            check_memory(bytes as u64 + self.taken / 4)?;
        }
        Ok(())
    }
}

/// Zeroed words that start on a cache line, so that no vector load straddles two lines.
#[derive(Debug, Default)]
pub struct Aligned {
    words: Vec<u64>,
    start: usize,
}

impl Aligned {
    /// `len` words.
    pub fn zeroed(len: usize) -> Self {
        if len == 0 {
            return Self::default();
        }
        let mut words = vec![0u64; len + 7];
        let start = words.as_ptr().addr().wrapping_neg() % 64 / 8;
        words.truncate(start + len);
        Self { words, start }
    }

    pub(crate) fn into_vec(mut self) -> Vec<u64> {
        self.words.drain(..self.start);
        self.words
    }
}

impl std::ops::Deref for Aligned {
    type Target = [u64];

    #[inline(always)]
    fn deref(&self) -> &[u64] {
        &self.words[self.start..]
    }
}

impl std::ops::DerefMut for Aligned {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [u64] {
        &mut self.words[self.start..]
    }
}
