//! `rewind`: undo recent choices, half as many again after each dead end, and a quarter as many after
//! progress.

use super::Search;

/// The trail forgets its older half once it holds more saved domains of so many `words` than this.
fn trail_cells(words: usize) -> usize {
    (1 << 24) / words.max(8)
}

/// The trail grows by one part in so many. Doubling would ask for far more memory than it may fill.
const GROWTH: usize = 8;

/// About the most bytes that the trail of so many `cells` takes.
pub(crate) fn trail_bytes(cells: usize, words: usize) -> u64 {
    let saved = cells.saturating_mul(64).min(trail_cells(words)) as u64;
    (saved + saved / GROWTH as u64) * (size_of::<u32>() + words * size_of::<u64>()) as u64
}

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
    #[inline(always)]
    pub(super) fn save_to_trail(&mut self, words: usize) {
        let (trail, domains) = (&mut self.attempt.trail, self.wave.domains());
        if trail.starts.is_empty() {
            return;
        }
        let touched = self.wave.log().touched();
        if trail.cells.capacity() - trail.cells.len() < touched.len() {
            trail.grow(touched.len(), words);
        }
        for &cell in touched {
            let [before, now] = [&self.stable, domains].map(|it| &it[cell * words..][..words]);
            if before.iter().zip(now).fold(0, |any, (before, now)| any | (before ^ now)) != 0 {
                trail.cells.push(cell as u32);
                trail.domains.extend_from_slice(before);
            }
        }
    }
}

/// The domains that recent choices replaced.
#[derive(Default)]
pub(super) struct Trail {
    cells: Vec<u32>,
    domains: Vec<u64>,
    /// Per choice that can be undone, the first of `cells` that it saved. Those of the bans that followed
    /// it come before the next choice's.
    starts: Vec<usize>,
    /// How many choices the next rewind undoes.
    reach: usize,
    /// The fewest cells that were open at a dead end.
    best_open: Option<usize>,
}

impl Trail {
    #[inline(always)]
    pub(super) fn begin_choice(&mut self, words: usize) {
        if self.cells.len() > trail_cells(words) {
            self.forget_older_half(words);
        }
        self.starts.push(self.cells.len());
    }

    #[cold]
    fn grow(&mut self, cells: usize, words: usize) {
        let more = cells + (self.cells.len() / GROWTH).max(1024);
        self.cells.reserve_exact(more);
        self.domains.reserve_exact(more * words);
    }

    #[cold]
    fn forget_older_half(&mut self, words: usize) {
        self.starts.retain(|&start| start >= self.cells.len() / 2);
        let forgotten = self.starts.first().copied().unwrap_or(self.cells.len());
        self.starts.iter_mut().for_each(|start| *start -= forgotten);
        self.cells.drain(..forgotten);
        self.domains.drain(..forgotten * words);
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
        let kept = self.starts.len().saturating_sub(self.reach);
        if kept == 0 {
            (self.reach, self.best_open) = (1, None);
        }
        let start = self.starts.drain(kept..).next().unwrap_or(self.cells.len());
        let saved = self.cells.drain(start..).zip(self.domains[start * words..].chunks(words));
        for (cell, before) in saved.rev() {
            domains[cell as usize * words..][..words].copy_from_slice(before);
            restored(cell as usize);
        }
        self.domains.truncate(start * words);
    }
}
