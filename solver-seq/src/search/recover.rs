//! What the search does when a choice fails.

use wfclab_model::{Contradiction, Heuristic, bits};

use super::repair::Repairs;
use super::rewind::Trail;
use super::{Search, other_order};
use crate::cpu::Cpu;
use crate::{Event, Recovery, Status};

/// An attempt has stalled after this much effort per cell, counted in choices and reopened cells.
const EFFORT_PER_ATTEMPT: u64 = 40;
/// Or after this much per cell without getting closer to the end.
const EFFORT_WITHOUT_PROGRESS: u64 = 10;
/// Added to both, so that small grids get a fair try.
const EFFORT_FOR_ANY_SIZE: u64 = 20_000;

/// The state that lasts for one attempt.
pub(super) struct Attempt {
    pub(super) heuristic: Heuristic,
    /// Choices that did not fail at once.
    pub(super) choices: u64,
    /// Whether the wave follows from the problem alone, so that a contradiction is a proof.
    pub(super) at_root: bool,
    pub(super) trail: Trail,
    repairs: Repairs,
    /// Cells that repairs reopened. They are decided before any other, from the last one back.
    pub(super) mending: Vec<usize>,
    /// The effort spent before this attempt.
    spent_before: u64,
    /// The fewest cells that were open after a recovery, and the effort spent by then.
    best: (usize, u64),
}

impl Attempt {
    pub(super) fn new(heuristic: Heuristic, spent_before: u64) -> Self {
        let (trail, repairs, mending) = Default::default();
        let best = (usize::MAX, spent_before);
        Self { heuristic, choices: 0, at_root: true, trail, repairs, mending, spent_before, best }
    }
}

impl Search<'_> {
    /// Leaves the wave at a fixed point to go on from, or ends the search.
    pub(super) fn recover(&mut self, cell: usize, pattern: usize) -> Result<(), Status> {
        self.tally.contradictions += 1;
        self.observe(Event::Contradiction { cell }, &[]);
        if self.attempt.at_root {
            self.undo_to_root();
            self.ban(cell, pattern).map_err(|_| Status::Unsatisfiable)?;
            self.lower_root();
            self.commit_cold(Some(Event::Ban));
        } else if self.options.recovery == Recovery::Restart {
            return self.restart();
        } else {
            self.undo_to_stable();
            if self.ban(cell, pattern).is_ok() {
                self.save_to_trail();
                self.commit_cold(Some(Event::Ban));
            } else {
                self.undo_to_stable();
                let reopened = match self.options.recovery {
                    Recovery::Rewind => self.rewind(),
                    _ => self.repair(cell),
                };
                if !reopened {
                    return self.restart();
                }
                self.commit_cold(Some(Event::Reopen));
            }
        }
        if self.has_stalled() { self.restart() } else { Ok(()) }
    }

    fn spent(&self) -> u64 {
        self.tally.choices + self.tally.reopened
    }

    fn has_stalled(&mut self) -> bool {
        let (spent, open) = (self.spent(), self.chooser.open());
        if open < self.attempt.best.0 {
            self.attempt.best = (open, spent);
        }
        let budget = |per_cell: u64| per_cell * self.wave.cells() as u64 + EFFORT_FOR_ANY_SIZE;
        spent - self.attempt.best.1 > budget(EFFORT_WITHOUT_PROGRESS)
            || spent - self.attempt.spent_before > budget(EFFORT_PER_ATTEMPT)
    }

    fn ban(&mut self, cell: usize, pattern: usize) -> Result<(), Contradiction> {
        self.wave.ban(cell, pattern)?;
        self.propagator.propagate(&mut self.wave, &[cell])
    }

    fn restart(&mut self) -> Result<(), Status> {
        if self.tally.attempts >= self.options.max_attempts() {
            return Err(Status::GaveUp);
        }
        self.tally.attempts += 1;
        if let Some(on_restart) = self.hooks.on_restart {
            on_restart();
        }
        let heuristic = match self.options.recovery {
            Recovery::Restart => self.options.heuristic,
            _ if self.tally.attempts % 2 == 1 => self.options.heuristic,
            _ => other_order(self.options.heuristic),
        };
        self.attempt = Attempt::new(heuristic, self.spent());
        (0..self.wave.cells()).for_each(|cell| self.wave.log_mut().touch(cell));
        self.undo_to_root();
        self.begin_attempt();
        Ok(())
    }

    /// Undoes recent choices, or returns `false` if there are too few.
    fn rewind(&mut self) -> bool {
        let (words, raw) = (self.solver.rules.words(), self.wave.raw());
        let restored = |cell| raw.log.touch(cell);
        if !self.attempt.trail.rewind(self.chooser.open(), words, raw.domains, restored) {
            return false;
        }
        self.tally.reopened += self.wave.log().touched().len() as u64;
        self.propagator.restore(&self.wave, self.wave.log().touched());
        true
    }

    /// Reopens cells around `centre`, or returns `false` if that would be the whole grid.
    fn repair(&mut self, centre: usize) -> bool {
        let (grid, words) = (self.wave.grid(), self.solver.rules.words());
        let (open, is_open) = (self.chooser.open(), |cell| self.chooser.is_open(cell));
        let Some(patch) = self.attempt.repairs.patch(grid, centre, open, is_open) else {
            return false;
        };
        self.attempt.mending.extend(patch.cells.iter().rev());
        let raw = self.wave.raw();
        let is_undecided = |cell: &usize| bits::count(&self.stable[cell * words..][..words]) > 1;
        for cell in patch.fringe.into_iter().filter(is_undecided).chain(patch.cells) {
            let domain = &mut raw.domains[cell * words..][..words];
            let root = root_domain(&self.root, self.solver.rules.full_domain(), cell);
            if domain != root {
                domain.copy_from_slice(root);
                raw.log.touch(cell);
            }
        }
        let reopened = raw.log.touched().len();
        self.tally.reopened += reopened as u64;
        let directions = self.solver.rules.directions().len();
        for index in 0..reopened {
            let neighbours = &raw.neighbours[raw.log.touched()[index] * directions..][..directions];
            let inside = neighbours.iter().map(|&it| it as usize).filter(|&it| it < grid.cells());
            inside.for_each(|neighbour| raw.log.touch(neighbour));
        }
        let changed = raw.log.touched().to_vec();
        self.propagator.restore(&self.wave, &changed);
        // The wave still contains the last fixed point, so no correct propagator fails here.
        self.propagator.propagate(&mut self.wave, &changed).is_ok()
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
        self.propagator.restore(&self.wave, self.wave.log().touched());
        self.wave.log_mut().clear();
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

    /// `commit`, away from the hot loop. With no event, observers are not told.
    pub(super) fn commit_cold(&mut self, event: Option<Event>) {
        let (words, on_step) = (self.solver.rules.words(), self.hooks.on_step);
        self.hooks.on_step = on_step.filter(|_| event.is_some());
        Cpu::detect().run(
            #[inline(always)]
            || self.commit(words, event.unwrap_or(Event::Start)),
        );
        self.hooks.on_step = on_step;
    }
}

fn root_domain<'a>(root: &'a [u64], full: &'a [u64], cell: usize) -> &'a [u64] {
    root.get(cell * full.len()..(cell + 1) * full.len()).unwrap_or(full)
}
