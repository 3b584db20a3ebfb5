//! A contestant at a thread count, made ready for one workload.

use std::time::{Duration, Instant};

use parking_lot::Mutex;
use wfclab_generator::{Engine, Generator, LookAhead, Name, Request};
use wfclab_model::{Error, Problem, Strategy};
use wfclab_par::{Plan, Regions};
use wfclab_seq::internal::seed_for;
use wfclab_seq::{Hooks, RegionEvent};

use super::lanes::PICKED;
use super::replaying::{self, Replayer};
use super::result::RunResult;
use crate::lab::clock::{Stopwatch, nanoseconds};
use crate::lab::program::{Answer, Program, Timing};
use crate::lab::record::{FRONTIER, Fault, Kind, Schedule, Status, Task, Way};
use crate::lab::registry::{Chosen, Entrant};
use crate::lab::text::duration;
use crate::lab::workload::{BenchCase, Recorder, check_room};
use crate::system::console::worded;

/// Where the harness does the retrying, it gives up after this many attempts.
const ATTEMPTS: u64 = 1000;
/// A replay may be expected to take one part in so many of the time limit. The fast strategies are
/// wanted, and so are any that the user added or named.
const PARTS_IF_WANTED: u32 = 2;
const PARTS_OTHERWISE: u32 = 32;

/// A column of the table.
#[derive(Clone)]
pub(crate) struct Player<'a> {
    pub(crate) name: String,
    pub(crate) kind: Kind,
    pub(super) way: Way,
    pub(crate) chosen: Chosen<'a>,
    /// Its threads. The strategy is set when it prepares.
    pub(super) engine: Engine,
    pub(super) look_ahead: LookAhead,
    /// Whether it takes regions even on a grid that is too small for `auto` to cut.
    pub(super) must_cut: bool,
    /// Whether the search may use its own loop for few patterns, in place of the propagator.
    pub(super) may_sprint: bool,
    /// Whether a run is timed by its successful attempt alone.
    pub(super) by_attempt: bool,
}

/// One run from a seed.
pub(super) type Play<'a> = Box<dyn Fn(u64, &mut Stopwatch) -> Result<RunResult, Error> + 'a>;

/// The regions that `auto` picks or, for a grid too small for that, four to a side.
pub(super) fn regions_for(case: &BenchCase) -> Regions {
    match case.regions() {
        1 => Regions::Side((case.problem.grid().size()[0] / 4).max(8)),
        _ => Regions::Auto,
    }
}

impl<'a> Player<'a> {
    pub(crate) fn threads(&self) -> usize {
        self.engine.pool.threads()
    }

    /// Builds the tables, or hands a program the problem within `time_limit`.
    pub(super) fn prepare(
        &self,
        case: &'a BenchCase,
        time_limit: Duration,
    ) -> Result<Play<'a>, Fault> {
        let unsupported = |why: Error| Fault(Status::Unsupported, worded(&why));
        if let Some((strategy, recorder)) = self.chosen.strategy().zip(case.recorder.as_ref()) {
            return self.replaying(strategy, case, recorder, time_limit).map_err(unsupported)?;
        }
        let attempt: Play = match self.chosen.entrant {
            Entrant::Ours(strategy) if !self.by_attempt => {
                return self.with(strategy, case).map_err(unsupported);
            }
            Entrant::Ours(strategy) => self.with(strategy, case).map_err(unsupported)?,
            Entrant::Outside(contestant) => {
                let attempt =
                    contestant.prepare(&case.problem, &case.options).map_err(unsupported)?;
                Box::new(move |seed, stopwatch| {
                    let output = attempt(seed, stopwatch);
                    let status = match &output {
                        None => Status::GaveUp,
                        Some(it) if case.options.limit.is_some() && !it.is_complete() => {
                            Status::Partial
                        }
                        Some(_) => Status::Solved,
                    };
                    Ok(RunResult::new(status, output, String::new()))
                })
            }
            Entrant::Program(program) => {
                program.pose(&case.problem, &case.options, time_limit)?;
                Box::new(move |seed, stopwatch| Ok(ask(program, &case.problem, seed, stopwatch)))
            }
        };
        Ok(retrying(attempt, self.by_attempt))
    }

    /// A wide propagation cannot be cancelled, so a trial on one thread decides whether it sits out.
    fn replaying(
        &self,
        strategy: &Strategy,
        case: &'a BenchCase,
        recorder: &'a Recorder,
        time_limit: Duration,
    ) -> Result<Result<Play<'a>, Fault>, Error> {
        let trial = || replaying::estimate(strategy, &case.problem, recorder);
        let estimate = recorder.estimate(strategy.name(), trial)?;
        let is_wanted =
            PICKED(&self.chosen) || !self.chosen.is_built_in || self.chosen.name == FRONTIER;
        let allowed = time_limit / if is_wanted { PARTS_IF_WANTED } else { PARTS_OTHERWISE };
        if estimate > allowed {
            let allowed = duration(allowed.as_nanos() as f64);
            return Ok(Err(Fault(
                Status::SatOut,
                format!("a trial put it at over {allowed}; a longer --time-limit lets it in"),
            )));
        }
        let replayer =
            Replayer::new(strategy, &self.engine.pool, &case.problem, recorder, estimate)?;
        Ok(Ok(Box::new(move |seed, stopwatch| replayer.play(seed, stopwatch))))
    }

    /// What its outputs must be valid for.
    pub(super) fn problem<'t>(&self, case: &'t BenchCase) -> &'t Problem {
        match &case.constrained {
            Some((_, problem)) if self.way == Way::Constrained => problem,
            _ => &case.problem,
        }
    }

    pub(super) fn is_program(&self) -> bool {
        matches!(self.chosen.entrant, Entrant::Program(_))
    }

    /// Our search with `strategy`, on this player's threads and in its way.
    pub(super) fn with(&self, strategy: &Strategy, case: &'a BenchCase) -> Result<Play<'a>, Error> {
        let strategy = strategy.clone().sprinting(self.may_sprint && strategy.sprints());
        let (way, engine) = (self.way, self.engine.clone().strategy(strategy));
        let generator = Generator::with(case.ruleset.clone(), &engine)?;
        let regions = match way {
            Way::Whole | Way::World => Regions::Off,
            _ if self.must_cut => regions_for(case),
            _ => Regions::Auto,
        };
        let request = match (way, &case.constrained) {
            (Way::Constrained, Some((request, _))) => request.clone(),
            (Way::Plain, _) => case.request.clone().patch(0),
            (Way::Auto, _) => case.as_generated.clone(),
            _ => case.request.clone(),
        };
        let request = request.regions(regions).look_ahead(self.look_ahead);
        let outputs = if way == Way::Batch { case.workload.outputs } else { 1 };
        if way != Way::World {
            check_room(generator.memory_estimate(&request, outputs)?, self.threads())?;
        }
        let plan = Plan::of(self.problem(case), &case.options, regions)?;
        let times_regions =
            self.threads() == 1 && (way == Way::World || self.must_cut && plan.is_some());
        Ok(Box::new(move |seed, stopwatch| {
            let request = request.clone().seed(seed.wrapping_mul(outputs as u64));
            let job = generator.job(&match (way, case.task()) {
                (Way::World, Task::Walk) => return walk(&generator, case, seed, stopwatch),
                (Way::World, _) => request.at(corner(case, seed)),
                _ => request,
            })?;
            let (clock, events) = (stopwatch.clock, Mutex::new(Vec::new()));
            let on_region = |event| events.lock().push((event, clock.wall()));
            let outcomes = stopwatch.time(|cancel| {
                let hooks = Hooks::default().cancel(cancel);
                let hooks = if times_regions { hooks.on_region(&on_region) } else { hooks };
                match way {
                    Way::Batch => job.run_many(hooks, outputs, |_, outcome| outcome),
                    _ => job.run(hooks).map(|outcome| vec![outcome]),
                }
            })?;
            let joined = outcomes[0].regions.is_some_and(|report| !report.whole_grid);
            let waits_for = match plan.as_ref().filter(|_| joined) {
                Some(plan) => Some((0..plan.regions()).map(|region| plan.before(region)).collect()),
                None => job.world_tasks(),
            };
            let schedule = waits_for.filter(|_| times_regions).map(|waits_for| Schedule {
                seed,
                solve_ns: nanoseconds(stopwatch.wall),
                region_ns: region_times(waits_for.len(), &events.into_inner()),
                waits_for,
            });
            Ok(RunResult { schedule, ..RunResult::of(outcomes) })
        }))
    }
}

/// One attempt of a program, which keeps its own time.
fn ask(program: &Program, problem: &Problem, seed: u64, stopwatch: &mut Stopwatch) -> RunResult {
    let (left, asked) = (stopwatch.time_limit.saturating_sub(stopwatch.wall), Instant::now());
    let (result, time) = match program.solve(problem, seed, left) {
        Ok((Answer { status, output, .. }, Timing { time, caveat, note })) => {
            (RunResult { caveat, ..RunResult::new(status, output, note) }, time)
        }
        Err(Fault(status, note)) => (RunResult::new(status, None, note), asked.elapsed()),
    };
    stopwatch.wall += time;
    result
}

/// On one thread, each region's end follows its start.
fn region_times(regions: usize, events: &[(RegionEvent, Duration)]) -> Vec<u64> {
    let mut times = vec![0; regions];
    for pair in events.windows(2) {
        if let [(RegionEvent::Started(region), start), (RegionEvent::Finished(_), end)] = *pair {
            times[region] += nanoseconds(end.saturating_sub(start));
        }
    }
    times
}

/// Makes single attempts, each from a seed of its own, until one does not fail.
fn retrying(attempt: Play<'_>, by_attempt: bool) -> Play<'_> {
    Box::new(move |seed, stopwatch| {
        let mut attempts = 0;
        loop {
            let before = stopwatch.wall;
            let mut result =
                attempt(seed.wrapping_mul(ATTEMPTS).wrapping_add(attempts), stopwatch)?;
            attempts += 1;
            if result.status == Status::GaveUp && stopwatch.is_cancelled() {
                result.status = Status::TimedOut;
            }
            if result.status != Status::GaveUp || attempts == ATTEMPTS {
                let last_attempt = by_attempt.then(|| stopwatch.wall - before);
                return Ok(RunResult { attempts, last_attempt, ..result });
            }
        }
    })
}

/// Where the window of `seed` lies: far out, and with no regard to the chunks.
pub(super) fn corner(case: &BenchCase, seed: u64) -> [i64; 2] {
    let goes_down = case.model().endless_axes()[1..].contains(&true);
    [0, 1].map(|axis| (seed_for(seed, axis) as i64 >> 1) * i64::from(axis == 0 || goes_down))
}

/// The time includes finding the background. Every chunk is checked, and only the last is kept.
fn walk(
    generator: &Generator<Name>,
    case: &BenchCase,
    seed: u64,
    stopwatch: &mut Stopwatch,
) -> Result<RunResult, Error> {
    let (grid, mut result) = (case.problem.grid(), RunResult::default());
    let request = Request::seeded(seed).size(case.model().size_of(grid)).patch(0);
    let world = stopwatch.time(|_| generator.world(&request))?;
    for x in (0..case.workload.chunks).map(|chunk| (chunk * grid.size()[0]) as i64) {
        let run = |cancel: &_| world.run_unchecked([x, 0], grid, Hooks::default().cancel(cancel));
        result = RunResult::of(vec![stopwatch.time(run)?]);
        let is_valid = |output| wfclab_model::check(&case.problem, output).is_ok();
        if result.status != Status::Solved || !result.outputs.iter().all(is_valid) {
            break;
        }
    }
    Ok(RunResult { world: None, work: None, ..result })
}
