//! `rewind`: undo recent choices, half as many again after each dead end, and a quarter as many after
//! progress.

use std::collections::VecDeque;

use super::Search;

/// The trail forgets its oldest choices once it holds more saved domains than this.
pub(crate) const TRAIL_CELLS: usize = 1 << 21;

impl Search<'_> {
    pub(super) fn rewind(&mut self) {
        let words = self.solver.rules.words();
        self.attempt.urgent.clear();

        let raw = self.wave.raw();
        let restored = |cell| raw.log.touch(cell);
        self.attempt.trail.rewind(self.chooser.open(), words, raw.domains, restored);
        self.tally.reopened += self.wave.log().touched().len() as u64;
        self.tell_of_undoing();
    }

    /// Saves what the touched cells held before. Those that did not change are left out, since
    /// the trail's length decides when it forgets.
    pub(super) fn save_to_trail(&mut self) {
        let words = self.solver.rules.words();
        for &cell in self.wave.log().touched() {
            let before = &self.stable[cell * words..][..words];
            if before != self.wave.domain(cell) {
                self.attempt.trail.save(cell, before);
            }
        }
    }
}

/// The domains that recent choices replaced.
#[derive(Default)]
pub(super) struct Trail {
    cells: VecDeque<usize>,
    domains: VecDeque<u64>,
    /// Per choice that can be undone, how many of `cells` it saved, with the bans that followed it.
    choices: VecDeque<usize>,
    /// How many choices the next rewind undoes.
    reach: usize,
    /// The fewest cells that were open at a dead end.
    best_open: Option<usize>,
}

impl Trail {
    pub(super) fn begin_choice(&mut self, words: usize) {
        while self.cells.len() > TRAIL_CELLS
            && let Some(saved) = self.choices.pop_front()
        {
            self.cells.drain(..saved);
            self.domains.drain(..saved * words);
        }
        self.choices.push_back(0);
    }

    fn save(&mut self, cell: usize, domain: &[u64]) {
        if let Some(saved) = self.choices.back_mut() {
            *saved += 1;
            self.cells.push_back(cell);
            self.domains.extend(domain);
        }
    }

    /// Backs out of a dead end with `open` cells open, writing the saved domains into `domains` and
    /// passing each cell to `restored`.
    fn rewind(
        &mut self,
        open: usize,
        words: usize,
        domains: &mut [u64],
        mut restored: impl FnMut(usize),
    ) {
        if self.best_open.is_none_or(|best| open < best) {
            self.best_open = Some(open);
            self.reach = (self.reach / 4).max(1);
        } else {
            self.reach += self.reach.div_ceil(2);
        }
        let kept = self.choices.len().saturating_sub(self.reach);
        if kept == 0 {
            (self.reach, self.best_open) = (1, None);
        }
        let saved: usize = self.choices.drain(kept..).sum();
        let mut old = self.domains.drain(self.domains.len() - saved * words..).rev();
        for cell in self.cells.drain(self.cells.len() - saved..).rev() {
            let domain = domains[cell * words..][..words].iter_mut().rev();
            domain.zip(&mut old).for_each(|(word, old)| *word = old);
            restored(cell);
        }
    }
}
