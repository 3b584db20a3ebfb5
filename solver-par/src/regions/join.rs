//! Solves one region so that it fits those already on the grid.

use std::sync::atomic::{AtomicU16, Ordering::Relaxed};

use wfclab_model::{Error, Grid, Heuristic, Output, Problem};
use wfclab_seq::internal::{Role, Window, other_order};
use wfclab_seq::{Hooks, Options, Outcome, Recovery, Solver, Status};

use super::Plan;
use super::plan::{Frame, Zone};

/// The margins of the windows that mend a region, in first margins.
pub(super) const MENDING_MARGINS: [usize; 3] = [2, 6, 16];

/// What it took to join a region.
#[derive(Clone, Copy)]
pub(super) enum Joined {
    AtOnce,
    Widened,
    Reordered,
    Mended,
}

/// The grid that the regions fill in.
pub(super) struct Canvas<'a> {
    plan: &'a Plan,
    solver: &'a Solver,
    problem: &'a Problem,
    options: &'a Options,
    hooks: Hooks<'a>,
    /// Per cell, its pattern plus 1, or 0 while undecided. The plan keeps a cell's writer apart
    /// from its readers, so the atomics are only there to let threads share the slice.
    cells: &'a [AtomicU16],
}

impl<'a> Canvas<'a> {
    pub(super) fn new(
        plan: &'a Plan,
        solver: &'a Solver,
        problem: &'a Problem,
        options: &'a Options,
        mut hooks: Hooks<'a>,
        cells: &'a [AtomicU16],
    ) -> Self {
        (hooks.on_progress, hooks.on_restart) = (None, None);
        Self { plan, solver, problem, options, hooks, cells }
    }

    /// Tries `region` with more and more freedom. The outcome holds the counts of all tries.
    pub(super) fn join(&self, region: usize) -> (Option<Joined>, Outcome) {
        let (order, mut spent) = (self.options.heuristic, Outcome::new(Status::Solved));
        let first = self.plan.window(region, self.plan.margin());
        if self.solve(region, 0, &first, order, 1, &mut spent) {
            return (Some(Joined::AtOnce), spent);
        }
        let wide = self.plan.window(region, usize::MAX);
        // Beside a narrow band there is no wider margin to be had.
        let is_wider = wide.0 != first.0;
        let tries = [(1, Joined::Widened, order), (2, Joined::Reordered, other_order(order))];
        let joins = |&(number, _, order): &_| {
            is_wider && self.solve(region, number, &wide, order, 1, &mut spent)
        };
        (tries.iter().copied().find(joins).map(|it| it.1), spent)
    }

    /// Tries `region` in windows that take in more and more of its neighbours, and takes their cells
    /// from `allowance`.
    pub(super) fn mend(&self, region: usize, allowance: &mut usize) -> (Option<Joined>, Outcome) {
        let (order, mut spent) = (self.options.heuristic, Outcome::new(Status::Solved));
        let cells = self.cells.len();
        for (number, factor) in (3..).zip(MENDING_MARGINS) {
            let frame = self.plan.lone_window(region, factor * self.plan.margin());
            // A window near the size of the grid would cost as much, with less freedom.
            let attempts = match frame.0.cells() {
                small if small <= cells / 4 => 2,
                large if large <= cells * 2 / 3 => 1,
                _ => break,
            };
            let Some(left) = allowance.checked_sub(frame.0.cells()) else { break };
            *allowance = left;
            if self.solve(region, number, &frame, order, attempts, &mut spent) {
                return (Some(Joined::Mended), spent);
            }
        }
        (None, spent)
    }

    /// Try `number` at `region`. It paints the window if that is solved, and says whether it was.
    fn solve(
        &self,
        region: usize,
        number: usize,
        frame: &Frame,
        heuristic: Heuristic,
        attempts: u32,
        spent: &mut Outcome,
    ) -> bool {
        if self.hooks.is_cancelled() {
            return false;
        }
        let mut options = self.options.clone();
        options.heuristic = heuristic;
        options.seed = mix(mix(options.seed) ^ (region * 8 + number) as u64);
        if options.recovery != Recovery::Restart {
            options.attempts = Some(attempts);
        }
        let window = self.window(region, frame);
        let outcome = self.solver.solve_window(self.problem, &window, &options, self.hooks);
        spent.tally += outcome.tally;
        spent.work += &outcome.work;
        outcome.output.inspect(|output| self.paint(&window, output)).is_some()
    }

    fn window(&self, region: usize, (grid, [xs, ys, zs]): &Frame) -> Window {
        let (mut cells, mut roles) =
            (Vec::with_capacity(grid.cells()), Vec::with_capacity(grid.cells()));
        for &(z, in_z) in zs {
            for &(y, in_y) in ys {
                let (row, zone) = (self.problem.grid().cell([0, y, z]), in_y.max(in_z));
                cells.extend(xs.iter().map(|&(x, _)| row + x));
                roles.extend(xs.iter().map(|&(x, in_x)| {
                    let held = || self.cells[row + x].load(Relaxed).checked_sub(1);
                    match zone.max(in_x) {
                        Zone::Region => Role::Open,
                        Zone::Margin => held().map_or(Role::Ahead, Role::Kept),
                        Zone::Rim => held().map_or(Role::Ahead, Role::Frozen),
                    }
                }));
            }
        }
        Window { region, grid: *grid, cells, roles }
    }

    fn paint(&self, window: &Window, output: &Output) {
        for (cell, (&outer, role)) in window.cells.iter().zip(&window.roles).enumerate() {
            if let (Role::Open | Role::Kept(_), Some(pattern)) = (role, output.pattern(cell)) {
                self.cells[outer].store(pattern as u16 + 1, Relaxed);
            }
        }
    }
}

/// The output, from the cells of a canvas whose regions are all joined.
pub(super) fn output(grid: Grid, cells: Vec<u16>) -> Result<Output, Error> {
    Output::new(grid, cells.into_iter().map(|it| usize::from(it.wrapping_sub(1))))
}

/// SplitMix64's finaliser, so that nearby seeds and regions share no randomness.
fn mix(value: u64) -> u64 {
    let value = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}
