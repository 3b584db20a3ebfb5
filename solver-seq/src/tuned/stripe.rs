//! The cells that one thread has to itself.

use wfclab_model::Wave;
use wfclab_model::internal::Journal;

use super::Tables;

/// A run of a wave's cells, numbered from 0, with all that is kept for each of them.
pub struct Stripe<'w> {
    /// The number of its first cell in the wave.
    pub first: u32,
    /// Their domains. A whole wave has the outside's too.
    pub domains: &'w mut [u64],
    /// What the kernel remembers of them.
    pub(super) told: &'w mut [u64],
    /// Their neighbours, by their numbers in the wave.
    pub(super) neighbours: &'w [u32],
    /// The marks of the wave's log for them.
    pub marks: &'w mut [u32],
    /// Where they are logged.
    pub journal: &'w mut Journal,
    pub(super) limit: usize,
}

impl<'w> Stripe<'w> {
    #[inline(always)]
    pub(super) fn whole(wave: &'w mut Wave, told: &'w mut [u64]) -> Self {
        let (limit, raw) = (wave.limit(), wave.raw());
        let (marks, journal) = raw.log.halves();
        Self {
            first: 0,
            domains: raw.domains,
            told,
            neighbours: raw.neighbours,
            marks,
            journal,
            limit,
        }
    }

    /// Gives up its first `cells`, or as many as it has, to a stripe that logs into `journal`.
    pub fn split_off(&mut self, cells: usize, tables: &Tables, journal: &'w mut Journal) -> Self {
        let (first, cells) = (self.first, cells.min(self.marks.len()));
        self.first += cells as u32;
        let whole = "every array has an entry for each cell";
        Self {
            first,
            domains: self.domains.split_off_mut(..cells * tables.words).expect(whole),
            told: self.told.split_off_mut(..cells * tables.told_words()).expect(whole),
            neighbours: self.neighbours.split_off(..cells * tables.directions).expect(whole),
            marks: self.marks.split_off_mut(..cells).expect(whole),
            journal,
            limit: self.limit,
        }
    }
}
