//! Puts off working out the level of cells that cannot be the next choice.
//!
//! Most cells that a propagation touches still hold many patterns, and will be touched again long
//! before their turn. A count of patterns gives a [`Floor`] under a cell's level, and while the
//! best known cell lies below that floor, the cells above it can keep a stale level. This changes
//! how long choosing takes, and never what is chosen.
//!
//! A glance goes further. It ranks the cells that hold many patterns only when the best known cell is
//! one of them, so that a narrow cell may go before a wide one of lower entropy.

use super::entropy::Floor;

/// The floor is fitted to the highest level among this many choices.
const CHOICES_PER_FIT: u32 = 64;

pub(super) struct Backlog {
    /// Under every cell in `late`, both its true level and its stale one.
    floor: Floor,
    /// The first `len` are cells with a stale level.
    late: Vec<u32>,
    len: usize,
    cells: usize,
    is_late: Vec<bool>,
    urgent: Vec<usize>,
    highest: u16,
    choices: u32,
    /// In a glance, the most patterns of a cell that cannot wait.
    narrow: Option<usize>,
}

impl Backlog {
    /// It takes no memory until a cell can wait.
    pub(super) fn new(cells: usize) -> Self {
        let (late, is_late, urgent) = Default::default();
        Self {
            floor: Floor::NONE,
            cells,
            late,
            len: 0,
            is_late,
            urgent,
            highest: 0,
            choices: 0,
            narrow: None,
        }
    }

    /// Starts over, for when every level has been set anew.
    pub(super) fn reset(&mut self, narrow: Option<usize>) {
        self.drain().for_each(drop);
        // The first choice of an attempt is of an untouched cell, which says nothing of the rest.
        (self.floor, self.highest, self.choices) = (Floor::NONE, 0, CHOICES_PER_FIT);
        self.narrow = narrow;
        self.floor.count = narrow.map_or(self.floor.count, |most| most + 1);
    }

    #[inline(always)]
    pub(super) fn narrow(&self) -> Option<usize> {
        self.narrow
    }

    #[inline(always)]
    pub(super) fn floor(&self) -> Floor {
        self.floor
    }

    #[inline(always)]
    pub(super) fn is_in_use(&self) -> bool {
        self.floor.count != Floor::NONE.count
    }

    /// Takes in the `cells` that can wait, and returns the others.
    #[inline(always)]
    pub(super) fn sift(&mut self, cells: &[usize], count: impl Fn(usize) -> usize) -> &[usize] {
        if self.urgent.len() < cells.len() {
            self.urgent.resize(cells.len(), 0);
            self.late.resize(self.cells + 1, 0);
            self.is_late.resize(self.cells, false);
        }
        let (urgent, late, is_late) =
            (&mut self.urgent[..], &mut self.late[..], &mut self.is_late[..]);
        let (mut urgent_len, mut len, least) = (0, self.len, self.floor.count);
        for &cell in cells {
            let can_wait = count(cell) >= least;
            urgent[urgent_len] = cell;
            urgent_len += usize::from(!can_wait);
            late[len] = cell as u32;
            len += usize::from(can_wait & !is_late[cell]);
            is_late[cell] |= can_wait;
        }
        self.len = len;
        &self.urgent[..urgent_len]
    }

    /// Hands out the cells with a stale level.
    #[inline(always)]
    pub(super) fn drain(&mut self) -> impl Iterator<Item = usize> {
        let late = self.late[..std::mem::take(&mut self.len)].iter().map(|&cell| cell as usize);
        late.inspect(|&cell| self.is_late[cell] = false)
    }

    /// Sets a higher floor, right after a [`drain`](Self::drain).
    #[inline(always)]
    pub(super) fn raise(&mut self, floor: Floor) {
        self.floor = floor;
    }

    /// Now and then lowers the floor to just above the recent choices. That needs no drain.
    #[inline(always)]
    pub(super) fn note_choice(&mut self, level: u16, floor_above: impl Fn(u16) -> Floor) {
        self.highest = self.highest.max(level);
        self.choices += 1;
        if self.choices >= CHOICES_PER_FIT {
            let fitted = floor_above(self.highest);
            if fitted.count < self.floor.count {
                self.floor = fitted;
            }
            // Try again soon while nothing waits, as at the start of an attempt.
            self.choices = if self.is_in_use() { 0 } else { CHOICES_PER_FIT - 8 };
            self.highest = 0;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use crate::{Axis, Event, Grid, Heuristic, Hooks, Options, Problem, Rules, Solver, Step};

    #[test]
    fn every_choice_is_of_a_cell_at_the_lowest_level() {
        // Heights that differ by at most 2, so that a choice narrows far-off cells a little.
        let weights = Vec::from_iter((0..90).map(|it| f64::from(1 + it * 7 % 23).powi(2)));
        let mut rules = Rules::builder(&weights);
        for (axis, height) in (0..88).flat_map(|it| [(Axis::X, it), (Axis::Y, it)]) {
            let near = [height, height + 1, height + 2];
            rules.allow_all(axis, &near, &near);
        }
        let problem = Problem::new(&rules.build().unwrap(), Grid::new(24, 24).unwrap()).unwrap();
        let solver = Solver::new(problem.rules());
        for heuristic in [Heuristic::Entropy, Heuristic::Mrv] {
            let before = Mutex::new(Vec::new());
            let on_step = |step: &Step<'_>| {
                let mut levels = before.lock().unwrap();
                if let Event::Choice { cell, .. } = step.event {
                    assert_eq!(levels.get(cell), levels.iter().min(), "{heuristic}");
                }
                let level = |cell| solver.entropy.level(heuristic, step.wave.domain(cell));
                *levels = (0..step.wave.cells()).map(level).collect();
            };
            let options = Options { heuristic, ..Options::seeded(1) };
            let hooks = Hooks { on_step: Some(&on_step), ..Hooks::default() };
            let outcome = solver.solve_with(&problem, &options, hooks).unwrap();
            assert!(outcome.tally.choices > 200);
        }
    }
}
