//! Where a world is timed: at one window, or along a walk.

use wfclab_generator::{Error, Generator, Hooks, Name, Request};
use wfclab_seq::internal::seed_for;

use super::result::RunResult;
use crate::lab::clock::Stopwatch;
use crate::lab::record::Status;
use crate::lab::workload::BenchCase;

/// Where the window of `seed` lies: far out, and with no regard to the chunks.
pub(super) fn corner(case: &BenchCase, seed: u64) -> [i64; 2] {
    let goes_down = case.model().endless_axes()[1..].contains(&true);
    [0, 1].map(|axis| (seed_for(seed, axis) as i64 >> 1) * i64::from(axis == 0 || goes_down))
}

/// The time includes finding the background. Every chunk is checked, and only the last is kept.
pub(super) fn walk(
    generator: &Generator<Name>,
    case: &BenchCase,
    seed: u64,
    stopwatch: &mut Stopwatch,
) -> Result<RunResult, Error> {
    let (grid, mut result) = (case.problem.grid(), RunResult::default());
    let request = Request::seeded(seed).size(case.model().size_of(grid)).patch(0);
    let world = stopwatch.time(|_| generator.world(&request))?;
    for x in (0..case.chunks).map(|chunk| (chunk * grid.size()[0]) as i64) {
        let run = |cancel: &_| world.run_unchecked([x, 0], grid, Hooks::default().cancel(cancel));
        result = RunResult::of(vec![stopwatch.time(run)?]);
        let is_valid = |output| wfclab_model::check(&case.problem, output).is_ok();
        if result.status != Status::Solved || !result.outputs.iter().all(is_valid) {
            break;
        }
    }
    Ok(RunResult { world: None, work: None, ..result })
}
