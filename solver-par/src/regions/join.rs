//! Solves one region so that it fits those already on the grid.
//!
//! In `scanline` order, a region starts on its decided sides. If it does not join, it gets a margin that
//! reaches nearly to the middle of each neighbour, and then the other order too. Last comes a *rescue*:
//! once no other region can go on, it is solved alone with 2, 6 and 16 times the margin.

use std::sync::atomic::{AtomicU16, Ordering::Relaxed};

use wfclab_model::Heuristic;
use wfclab_seq::internal::{Frame, Keep, Task, other_order, seed_for};
use wfclab_seq::{LookAhead, Outcome, Recovery, Status};

use super::Plan;

/// The margins of the windows that rescue a region, in first margins.
pub(super) const RESCUE_MARGINS: [usize; 3] = [2, 6, 16];

/// What it took to join a region.
#[derive(Clone, Copy)]
pub(super) enum Joined {
    AtOnce,
    Widened,
    Reordered,
    Rescued,
}

/// The grid that the regions fill in.
pub(super) struct RegionGrid<'a> {
    plan: &'a Plan,
    task: Task<'a>,
    /// Per cell, its pattern plus 1, or 0 while undecided. The plan keeps a cell's writer apart
    /// from its readers, so the atomics are only there to let threads share the slice.
    cells: &'a [AtomicU16],
}

impl<'a> RegionGrid<'a> {
    pub(super) fn new(plan: &'a Plan, mut task: Task<'a>, cells: &'a [AtomicU16]) -> Self {
        (task.hooks.on_progress, task.hooks.on_restart) = (None, None);
        Self { plan, task, cells }
    }

    /// Tries `region` with more and more freedom. The outcome holds the counts of all tries.
    pub(super) async fn join(&self, region: usize) -> (Option<Joined>, Outcome) {
        let (order, mut spent) = (self.task.options.heuristic, Outcome::from(Status::Solved));
        let first = self.plan.window(region, self.plan.margin());
        if self.solve(region, 0, &first, order, 1, &mut spent).await {
            return (Some(Joined::AtOnce), spent);
        }
        let wide = self.plan.window(region, usize::MAX);
        // Beside a narrow spine there is no wider margin to be had.
        let tries = [(1, Joined::Widened, order), (2, Joined::Reordered, other_order(order))];
        for (number, joined, order) in tries.into_iter().filter(|_| wide.grid != first.grid) {
            if self.solve(region, number, &wide, order, 1, &mut spent).await {
                return (Some(joined), spent);
            }
        }
        (None, spent)
    }

    /// Tries `region` in windows that take in more and more of its neighbours, and takes their cells
    /// from `allowance`.
    pub(super) async fn rescue(
        &self,
        region: usize,
        allowance: &mut usize,
    ) -> (Option<Joined>, Outcome) {
        let (order, mut spent) = (self.task.options.heuristic, Outcome::from(Status::Solved));
        let cells = self.cells.len();
        for (number, factor) in (3..).zip(RESCUE_MARGINS) {
            let frame = self.plan.lone_window(region, factor * self.plan.margin());
            // A window near the size of the grid would cost as much, with less freedom.
            let attempts = match frame.grid.cells() {
                small if small <= cells / 4 => 2,
                large if large <= cells * 2 / 3 => 1,
                _ => break,
            };
            let Some(left) = allowance.checked_sub(frame.grid.cells()) else { break };
            *allowance = left;
            if self.solve(region, number, &frame, order, attempts, &mut spent).await {
                return (Some(Joined::Rescued), spent);
            }
        }
        (None, spent)
    }

    /// Try `number` at `region`. It paints the window if that is solved, and says whether it was.
    async fn solve(
        &self,
        region: usize,
        number: usize,
        frame: &Frame,
        heuristic: Heuristic,
        attempts: u32,
        spent: &mut Outcome,
    ) -> bool {
        let seed = seed_for(self.task.options.seed, (region * 8 + number) as u64);
        let mut options = self.task.options.clone().seed(seed).heuristic(heuristic);
        if options.recovery != Recovery::Restart {
            // Only a first try looks less far.
            let glances = if number == 0 { options.glances() } else { 0 };
            options.attempts = Some(glances + attempts);
            options.look_ahead = if glances > 0 { options.look_ahead } else { LookAhead::Full };
        }
        let mut window =
            frame.window(Keep::Margin, |cell| self.cells[cell].load(Relaxed).checked_sub(1));
        window.region = Some(region);
        // A region that fails in another order too has shown that only the rules can be asked of it.
        window.follows = number < 2;
        let paint = |cell: usize, pattern| self.cells[cell].store(pattern + 1, Relaxed);
        let outcome = self.task.solve_window(&window, &options, paint).await;
        spent.count_in(&outcome);
        outcome.status == Status::Solved
    }
}
