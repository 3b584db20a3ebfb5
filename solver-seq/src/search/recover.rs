//! What the search does when a choice fails.
//!
//! Propagation can miss that a choice has doomed some spot, and many sound choices may follow before
//! that spot's turn. So a cell that failed is tried again first, which shows at once if the cause is
//! still there, and the cells around a dead end move up the order for good: after k dead ends within two
//! cells of it, a cell is decided as early as one with k + 1 times fewer patterns. These ideas are known
//! in constraint solving as last-conflict reasoning and weighted degree.

use wfclab_model::Contradiction;

use super::{Attempt, Search, Turn};
use crate::cpu::Cpu;
use crate::{Event, Recovery, Status};

/// A dead end heats the cells up to this far away.
const HEAT_RADIUS: usize = 2;

impl Search<'_> {
    /// Leaves the wave at a fixed point to go on from, or ends the search.
    pub(super) fn recover(&mut self, cell: usize, pattern: usize) -> Result<(), Status> {
        self.tally.contradictions += 1;
        self.attempt.glance.iter_mut().for_each(|it| it.note_contradiction(self.tally.choices));
        self.apply_limit();
        self.observe(Event::Contradiction { cell }, &[]);
        self.failures.note(self.wave.grid(), cell);
        self.attempt.note_open(self.chooser.open());
        self.attempt.charge_failure(self.chooser.open(), &self.solver.rules);
        if self.attempt.at_root {
            self.undo_to_root();
            self.ban(cell, pattern).map_err(|_| Status::Unsatisfiable)?;
            self.lower_root();
            self.commit_cold(Some(Event::Ban));
        } else if self.attempt.recovery == Recovery::Restart {
            return self.restart();
        } else {
            self.undo_to_stable();
            if !self.attempt.keeps_failing(cell) && self.ban(cell, pattern).is_ok() {
                self.save_to_trail(self.solver.rules.words());
                self.commit_cold(Some(Event::Ban));
            } else {
                self.undo_to_stable();
                self.attempt.charge_failure(self.chooser.open(), &self.solver.rules);
                self.heat(cell);
                match self.attempt.recovery {
                    Recovery::Rewind => self.rewind(),
                    _ => self.repair(cell)?,
                }
                self.commit_cold(Some(Event::Reopen));
            }
        }
        if self.attempt.recovery == Recovery::Restart {
            return Ok(());
        }
        if self.attempt.urgent.last() != Some(&cell) {
            self.attempt.urgent.push(cell);
        }
        if self.attempt.has_stalled() { Err(Status::GaveUp) } else { Ok(()) }
    }

    fn heat(&mut self, dead_end: usize) {
        let (words, near) =
            (self.solver.rules.words(), self.wave.grid().around(dead_end, HEAT_RADIUS));
        let near = near.iter().map(|&(cell, _)| cell);
        self.chooser.heat(near.clone());
        let levels = self.solver.entropy.levels_in(&self.stable, words, self.attempt.heuristic);
        self.chooser.update(near, levels);
    }

    fn ban(&mut self, cell: usize, pattern: usize) -> Result<(), Contradiction> {
        self.wave.ban(cell, pattern)?;
        self.propagator.propagate(&mut self.wave, &[cell])
    }

    /// `restart`'s attempts are short, so they share one wave, and the bans that they have proved.
    fn restart(&mut self) -> Result<(), Status> {
        self.furthest = self.furthest.max(self.attempt.furthest());
        if self.tally.attempts >= self.options.max_attempts() {
            return Err(Status::GaveUp);
        }
        let (has_guide, is_window) = (self.follower.is_some(), self.window.is_some());
        let turn = Turn::new(self.options, self.tally.attempts, has_guide, is_window);
        self.follower.take_if(|_| !turn.follows);
        self.tally.attempts += 1;
        if let Some(on_restart) = self.hooks.on_restart {
            on_restart();
        }
        self.attempt = Attempt::new(self.options, turn, &self.solver.rules, self.wave.cells());
        (0..self.wave.cells()).for_each(|cell| self.wave.log_mut().touch(cell));
        self.undo_to_root();
        self.begin_attempt();
        Ok(())
    }

    /// Puts the touched cells back as they are at the root.
    pub(super) fn undo_to_root(&mut self) {
        let (root, full) = (std::mem::take(&mut self.root), self.solver.rules.full_domain());
        self.undo(|cell| root_domain(&root, full, cell));
        self.root = root;
    }

    /// Puts the touched cells back as they were at the last fixed point.
    pub(super) fn undo_to_stable(&mut self) {
        let (stable, words) = (std::mem::take(&mut self.stable), self.solver.rules.words());
        self.undo(|cell| &stable[cell * words..][..words]);
        self.stable = stable;
    }

    fn undo<'d>(&mut self, earlier: impl Fn(usize) -> &'d [u64]) {
        let (words, raw) = (self.solver.rules.words(), self.wave.raw());
        for &cell in raw.log.touched() {
            raw.domains[cell * words..][..words].copy_from_slice(earlier(cell));
        }
        self.tell_of_undoing();
        self.wave.log_mut().clear(drop);
    }

    /// Tells the propagator that the touched cells are back at an earlier fixed point.
    pub(super) fn tell_of_undoing(&mut self) {
        let cells = self.wave.log().touched();
        match self.attempt.glance {
            // Some of them had losses that their neighbours never heard of.
            Some(_) => self.propagator.restore(&self.wave, cells),
            None => self.propagator.undo(&self.wave, cells),
        }
    }

    /// Makes the touched cells' domains part of the root.
    fn lower_root(&mut self) {
        if self.root.is_empty() {
            self.root = self.wave.domains().to_vec();
        }
        let words = self.solver.rules.words();
        for &cell in self.wave.log().touched() {
            self.root[cell * words..][..words].copy_from_slice(self.wave.domain(cell));
        }
    }

    /// `commit`, away from the hot loop. With no event, observers are not told.
    pub(super) fn commit_cold(&mut self, event: Option<Event>) {
        let (words, on_step) = (self.solver.rules.words(), self.hooks.on_step);
        self.hooks.on_step = on_step.filter(|_| event.is_some());
        self.attempt.waste += Cpu::detect().run(
            #[inline(always)]
            || self.commit(words, event.unwrap_or(Event::Start)),
        );
        self.hooks.on_step = on_step;
    }
}

pub(super) fn root_domain<'a>(root: &'a [u64], full: &'a [u64], cell: usize) -> &'a [u64] {
    root.get(cell * full.len()..(cell + 1) * full.len()).unwrap_or(full)
}
