//! Where a world is timed: at one window, or along a walk.

use wfclab_generator::{Error, Generator, Hooks, Name, Request};
use wfclab_seq::internal::seed_for;

use super::Stopwatch;
use super::player::Finish;
use crate::lab::record::Status;
use crate::lab::suite::Task;

/// Where the window of `seed` lies: far out, and with no regard to the chunks.
pub(super) fn corner(task: &Task, seed: u64) -> [i64; 2] {
    let goes_down = task.model().endless_axes()[1..].contains(&true);
    [0, 1].map(|axis| (seed_for(seed, axis) as i64 >> 1) * i64::from(axis == 0 || goes_down))
}

/// The time includes finding the background. Every chunk is checked, and only the last is kept.
pub(super) fn walk(
    generator: &Generator<Name>,
    task: &Task,
    chunks: usize,
    seed: u64,
    stopwatch: &mut Stopwatch,
) -> Result<Finish, Error> {
    let (grid, mut finish) = (task.problem.grid(), Finish::default());
    let request = Request::seeded(seed).size(task.model().size_of(grid));
    let world = stopwatch.time(|_| generator.world(&request))?;
    for x in (0..chunks).map(|chunk| (chunk * grid.size()[0]) as i64) {
        let run = |cancel: &_| world.run([x, 0], grid, Hooks::default().cancel(cancel));
        finish = Finish::of(vec![stopwatch.time(run)?]);
        let is_valid = |output| wfclab_model::check(&task.problem, output).is_ok();
        if finish.status != Status::Solved || !finish.outputs.iter().all(is_valid) {
            break;
        }
    }
    Ok(Finish { world: None, work: None, ..finish })
}
