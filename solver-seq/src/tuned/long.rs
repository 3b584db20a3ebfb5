//! How `tuned` goes on with a propagation that its first stretch did not finish.
//!
//! First in, first out is the cheapest order while most cells are revised from once. But it spreads a
//! doomed choice over the whole grid before any cell empties, and revises from each cell many times on
//! the way. Once that shows, the cells with the fewest patterns go first: they are the nearest to
//! emptying, and take the most from their neighbours. The kernel's own loop does the revising either way.

use wfclab_model::{Contradiction, Wave, bits};

use super::Tuned;
use super::ranks::Ranks;
use crate::cpu::prefetch;

/// The cells that the kernel's loop takes from the queue at a go.
pub(super) const STRETCH: usize = 256;
/// The order changes once so many cells wait, and each cell so far has been taken so many times.
const LEAST_WAITING: usize = 24;
const LEAST_REPEATS: usize = 2;
/// Cells of one rank are revised from this many at a go.
const BATCH: usize = 32;
/// With so many cells waiting in a wave of so many words, their memory is asked for a batch ahead.
const FAR_APART: usize = 512;
const LARGE_WAVE: usize = 1 << 17;

impl Tuned<'_> {
    /// Finishes a propagation that began from so many `changed` cells.
    #[inline(never)]
    pub(super) fn go_on(&mut self, wave: &mut Wave, changed: usize) -> Result<(), Contradiction> {
        // A propagation from every cell wears dead ends away, and gains more from the memo.
        let (may_rank, mut taken) = (2 * changed <= wave.cells(), STRETCH);
        while !self.agenda.is_empty() {
            let waiting = self.agenda.len();
            if may_rank
                && waiting >= LEAST_WAITING
                && taken >= LEAST_REPEATS * wave.log().touched().len()
            {
                let mut ranks =
                    self.ranks.take().unwrap_or_else(|| Ranks::new(wave.cells()).into());
                let result = self.tables.cpu.run(
                    #[inline(always)]
                    || self.smallest_first(wave, &mut ranks),
                );
                ranks.clear();
                self.ranks = Some(ranks);
                return result;
            }
            let is_sparse = waiting >= FAR_APART && wave.domains().len() >= LARGE_WAVE;
            let stretch = if is_sparse { self.fetch_ahead(wave) } else { STRETCH };
            (self.loops.propagation)(self, wave, &[], stretch)?;
            taken += stretch;
        }
        Ok(())
    }

    /// Asks for the memory of the batch after the next, and returns the length of a batch.
    fn fetch_ahead(&self, wave: &mut Wave) -> usize {
        let (words, directions, raw) = (self.tables.words, self.tables.directions, wave.raw());
        for cell in self.agenda.peek(2 * BATCH..3 * BATCH) {
            prefetch(&raw.neighbours[cell * directions]);
            self.told.iter().skip(cell * words).take(words).step_by(8).for_each(prefetch);
        }
        for cell in self.agenda.peek(BATCH..2 * BATCH) {
            let neighbours = raw.neighbours[cell * directions..][..directions].iter();
            for near in neighbours.map(|&it| it as usize).chain([cell]) {
                raw.domains[near * words..][..words].iter().step_by(8).for_each(prefetch);
            }
        }
        BATCH
    }

    #[inline(always)]
    fn smallest_first(&mut self, wave: &mut Wave, ranks: &mut Ranks) -> Result<(), Contradiction> {
        loop {
            let (limit, words, raw) = (wave.limit(), self.tables.words, wave.raw());
            let (mut log, mut emptied) = (raw.log.open(), false);
            for cell in self.agenda.drain() {
                log.touch(cell);
                match bits::count(&raw.domains[cell * words..][..words]) {
                    0 => emptied = true,
                    held if held <= limit => ranks.push(cell, held),
                    _ => {}
                }
            }
            drop(log);
            match ranks.take(BATCH) {
                _ if emptied => return Err(Contradiction),
                [] => return Ok(()),
                batch => (self.loops.propagation)(self, wave, batch, batch.len())?,
            }
        }
    }
}
