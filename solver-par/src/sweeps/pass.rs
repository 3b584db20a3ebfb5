//! One pass of a parallel sweep over the flags, and its results' way back into the wave.

use std::convert::Infallible;
use std::sync::atomic::Ordering::Relaxed;

use parking_lot::Mutex;
use wfclab_model::{Contradiction, Rules, Wave, bits};
use wfclab_seq::internal::{Flag, revise_flags};

use super::split::Split;
use crate::atomic::Waiting;
use crate::sync::{AtomicBool, AtomicU8, AtomicUsize, CachePadded};

/// All that the threads of one solve share. It borrows nothing, so a team can hold on to it.
pub(super) struct Board {
    rules: Rules,
    neighbours: Vec<u32>,
    /// Per cell and pattern, whether it is still possible. Between passes this matches the wave.
    flags: Vec<AtomicBool>,
    /// Per cell, its changed mark. Marks guard the flags as [`crate::atomic`] describes.
    marks: Vec<AtomicU8>,
    /// The wave's, set before each propagation.
    pub(super) limit: AtomicUsize,
    split: Split,
    /// Per part. Only that part locks it during a pass.
    notes: Vec<CachePadded<Mutex<Notes>>>,
}

/// What one part did in one pass.
#[derive(Default)]
struct Notes {
    revised: Vec<usize>,
    /// A cell, a word of its domain, and the bits banned from that word.
    bans: Vec<(usize, usize, u64)>,
}

impl Board {
    pub(super) fn new(wave: &Wave, split: Split, parts: usize) -> Self {
        let (rules, cells) = (wave.rules().clone(), wave.cells());
        let around = |cell| rules.directions().iter().map(move |&it| wave.neighbour(cell, it));
        Self {
            neighbours: (0..cells).flat_map(around).map(|it| it.unwrap_or(cells) as u32).collect(),
            flags: (0..cells * rules.patterns()).map(|_| AtomicBool::new(true)).collect(),
            marks: (0..cells).map(|_| AtomicU8::new(0)).collect(),
            notes: (0..parts).map(|_| CachePadded::default()).collect(),
            limit: AtomicUsize::new(usize::MAX),
            rules,
            split,
        }
    }

    #[inline]
    fn flags(&self, cell: usize) -> &[AtomicBool] {
        &self.flags[cell * self.rules.patterns()..][..self.rules.patterns()]
    }

    /// Sets the flags of `cell` from the wave.
    pub(super) fn load(&self, wave: &Wave, cell: usize) {
        let flags = self.flags(cell);
        flags.iter().for_each(Flag::clear);
        bits::ones(wave.domain(cell)).for_each(|pattern| flags[pattern].store(true, Relaxed));
    }

    pub(super) fn mark(&self, cell: usize) {
        Waiting(&self.marks).raise(cell);
    }

    /// Scans the share of `part`, and revises from the marked cells.
    pub(super) fn sweep(&self, part: usize) {
        let (marks, notes) = (Waiting(&self.marks), &mut *self.notes[part].lock());
        let limit = self.limit.load(Relaxed);
        for mut cells in self.split.runs(part) {
            while let Some(cell) = marks.first(cells.clone()) {
                marks.lower(cell);
                cells.start = cell + 1;
                // An empty cell would empty the whole grid. The next `gather` reports it.
                if !self.flags(cell).iter().any(Flag::is_set) {
                    return;
                }
                let mut patterns = self.flags(cell).iter().filter(|flag| flag.is_set());
                if limit == usize::MAX || patterns.nth(limit).is_none() {
                    self.revise(cell, notes);
                }
            }
        }
    }

    fn revise(&self, cell: usize, notes: &mut Notes) {
        notes.revised.push(cell);
        let directions = self.rules.directions();
        let neighbours = self.neighbours[cell * directions.len()..].iter().map(|&it| it as usize);
        for (&direction, neighbour) in directions.iter().zip(neighbours) {
            if neighbour == self.marks.len() {
                continue;
            }
            let (here, there) = (self.flags(cell), self.flags(neighbour));
            let (mut word, mut banned) = (0, 0);
            let Ok(()) = revise_flags(&self.rules, direction, here, there, |pattern| {
                if pattern / 64 != word && banned != 0 {
                    notes.bans.push((neighbour, word, std::mem::take(&mut banned)));
                }
                word = pattern / 64;
                banned |= 1 << (pattern % 64);
                Ok::<(), Infallible>(())
            });
            if banned != 0 {
                notes.bans.push((neighbour, word, banned));
                self.mark(neighbour);
            }
        }
    }

    /// Ends a pass: writes its bans to the wave, logs its work, and says whether it banned any.
    pub(super) fn gather(&self, wave: &mut Wave) -> Result<bool, Contradiction> {
        self.split.rewind();
        let (words, raw) = (self.rules.words(), wave.raw());
        let (mut narrowed, mut emptied) = (false, false);
        if self.notes.len() > 1 {
            raw.log.ran_on_threads(self.notes.iter().map(|notes| notes.lock().revised.len()));
        }
        for notes in &self.notes {
            let notes = &mut *notes.lock();
            notes.revised.drain(..).for_each(|cell| raw.log.revision(cell));
            narrowed |= !notes.bans.is_empty();
            for (cell, word, banned) in notes.bans.drain(..) {
                let domain = &mut raw.domains[cell * words..][..words];
                domain[word] &= !banned;
                emptied |= domain[word] == 0 && bits::is_empty(domain);
                raw.log.touch(cell);
            }
        }
        if emptied {
            self.marks.iter().for_each(|mark| mark.store(0, Relaxed));
            return Err(Contradiction);
        }
        Ok(narrowed)
    }
}
