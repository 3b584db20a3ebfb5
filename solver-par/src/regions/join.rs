//! Solves one region so that it fits those already on the grid.

use std::sync::atomic::{AtomicU16, Ordering::Relaxed};

use wfclab_model::{Error, Output, Problem};
use wfclab_seq::internal::{Role, Window, other_order};
use wfclab_seq::{Hooks, Options, Outcome, Recovery, Solver, Status};

use super::Plan;

/// What it took to join a region.
#[derive(Clone, Copy)]
pub(super) enum Joined {
    AtOnce,
    Widened,
    Reordered,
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
    cells: Vec<AtomicU16>,
}

impl<'a> Canvas<'a> {
    pub(super) fn new(
        plan: &'a Plan,
        solver: &'a Solver,
        problem: &'a Problem,
        options: &'a Options,
        mut hooks: Hooks<'a>,
    ) -> Self {
        (hooks.on_progress, hooks.on_restart) = (None, None);
        let cells = (0..problem.grid().cells()).map(|_| AtomicU16::new(0)).collect();
        Self { plan, solver, problem, options, hooks, cells }
    }

    /// Tries `region` with more and more freedom. The outcome holds the counts of all tries.
    pub(super) fn join(&self, region: usize) -> (Option<Joined>, Outcome) {
        let (order, wide) = (self.options.heuristic, self.plan.widest_margin());
        let tries = [
            (Joined::AtOnce, self.plan.margin(), order),
            (Joined::Widened, wide, order),
            (Joined::Reordered, wide, other_order(order)),
        ];
        let mut spent = Outcome::new(Status::Solved);
        for (number, (joined, margin, heuristic)) in tries.into_iter().enumerate() {
            let mut options = self.options.clone();
            options.heuristic = heuristic;
            options.seed = mix(mix(options.seed) ^ (region * tries.len() + number) as u64);
            if options.recovery != Recovery::Restart {
                options.attempts = Some(1);
            }
            let window = self.window(region, margin);
            let outcome = self.solver.solve_window(self.problem, &window, &options, self.hooks);
            spent.tally += outcome.tally;
            spent.work += &outcome.work;
            if let Some(output) = outcome.output {
                self.paint(&window, &output);
                return (Some(joined), spent);
            }
            if outcome.status == Status::Cancelled {
                break;
            }
        }
        (None, spent)
    }

    fn window(&self, region: usize, margin: usize) -> Window {
        let (grid, [xs, ys, zs]) = self.plan.window(region, margin);
        let (mut cells, mut roles) =
            (Vec::with_capacity(grid.cells()), Vec::with_capacity(grid.cells()));
        for &(z, dz) in &zs {
            for &(y, dy) in &ys {
                let row = self.problem.grid().cell([0, y, z]);
                cells.extend(xs.iter().map(|&(x, _)| row + x));
                roles.extend(xs.iter().map(|&(x, dx)| {
                    match (dx.max(dy).max(dz), self.cells[row + x].load(Relaxed).checked_sub(1)) {
                        (0, _) => Role::Open,
                        (_, None) => Role::Ahead,
                        (outside, Some(pattern)) if outside <= margin => Role::Kept(pattern),
                        (_, Some(pattern)) => Role::Frozen(pattern),
                    }
                }));
            }
        }
        Window { region, grid, cells, roles }
    }

    fn paint(&self, window: &Window, output: &Output) {
        for (cell, (&outer, role)) in window.cells.iter().zip(&window.roles).enumerate() {
            if let (Role::Open | Role::Kept(_), Some(pattern)) = (role, output.pattern(cell)) {
                self.cells[outer].store(pattern as u16 + 1, Relaxed);
            }
        }
    }

    /// The output, once every region is joined.
    pub(super) fn into_output(self) -> Result<Output, Error> {
        let patterns =
            self.cells.into_iter().map(|it| usize::from(it.into_inner()).wrapping_sub(1));
        Output::new(self.problem.grid(), patterns)
    }
}

/// SplitMix64's finaliser, so that nearby seeds and regions share no randomness.
fn mix(value: u64) -> u64 {
    let value = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}
