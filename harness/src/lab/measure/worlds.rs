//! Timed runs of a world: one window, or a walk.

use std::sync::Mutex;

use wfclab_generator::{Engine, Error, Generator, Hooks, Pool, Request, Strategy};
use wfclab_seq::internal::seed_for;

use super::clock::nanoseconds;
use super::player::{Finish, Play, region_times};
use crate::lab::record::{Schedule, Status};
use crate::lab::suite::Task;

/// Where the window of `seed` lies: far out, and with no regard to the chunks.
pub(super) fn corner(task: &Task, seed: u64) -> [i64; 2] {
    let goes_down = task.model().endless_axes()[1..].contains(&true);
    [0, 1].map(|axis| (seed_for(seed, axis) as i64 >> 1) * i64::from(axis == 0 || goes_down))
}

/// The time includes finding the background.
pub(super) fn play<'a>(
    strategy: &Strategy,
    pool: &Pool,
    task: &'a Task,
) -> Result<Play<'a>, Error> {
    let chunks = task.world.ok_or_else(|| Error::new("this workload is no world"))?;
    let rules = task.ruleset.clone();
    let generator =
        Generator::with(rules, &Engine::default().strategy(strategy.clone()).pool(pool.clone()))?;
    let (grid, is_alone) = (task.problem.grid(), pool.threads() == 1);
    Ok(Box::new(move |seed, stopwatch| {
        let request = Request::seeded(seed).size(task.model().size_of(grid));
        if chunks > 0 {
            let world = stopwatch.time(|_| generator.world(&request))?;
            let mut finish = Finish::default();
            // Every chunk is checked, and only the last is kept.
            for x in (0..chunks as i64).map(|it| it * grid.size()[0] as i64) {
                let outcome =
                    stopwatch.time(|it| world.run([x, 0], grid, Hooks::default().cancel(it)))?;
                finish = Finish::of(vec![outcome]);
                let is_valid = |it| wfclab_model::check(&task.problem, it).is_ok();
                if finish.status != Status::Solved || !finish.outputs.iter().all(is_valid) {
                    break;
                }
            }
            return Ok(Finish { world: None, work: None, ..finish });
        }
        let job = generator.job(&request.at(corner(task, seed)))?;
        let (clock, events) = (stopwatch.clock, Mutex::new(Vec::new()));
        let on_region = |event| events.lock().expect("no push panics").push((event, clock.wall()));
        let outcome = stopwatch.time(|cancel| {
            let hooks = Hooks::default().cancel(cancel);
            job.run(if is_alone { hooks.on_region(&on_region) } else { hooks })
        })?;
        let events = events.into_inner().expect("no push panics");
        let schedule = job.world_tasks().filter(|_| is_alone).map(|waits_for| Schedule {
            seed,
            solve_ns: nanoseconds(stopwatch.wall),
            region_ns: region_times(waits_for.len(), &events),
            waits_for,
        });
        Ok(Finish { schedule, ..Finish::of(vec![outcome]) })
    }))
}
