//! A contestant at a thread count, made ready for one workload.

use std::time::{Duration, Instant};

use parking_lot::Mutex;
use wfclab_generator::{Engine, Generator, LookAhead};
use wfclab_model::{Error, Output, Problem, Strategy, Work};
use wfclab_par::{Plan, Regions};
use wfclab_seq::{Hooks, Outcome, RegionEvent, WorldReport};

use super::clock::nanoseconds;
use super::{Stopwatch, worlds};
use crate::lab::program::{Fault, TimedAttempt};
use crate::lab::record::{Kind, Schedule, Status, Way};
use crate::lab::registry::Entrant;
use crate::lab::suite::{BenchCase, check_room};

/// Where the harness does the retrying, it gives up after this many attempts.
const ATTEMPTS: u64 = 1000;

/// A column of the table.
#[derive(Clone)]
pub(crate) struct Player<'a> {
    pub(crate) name: String,
    pub(crate) kind: Kind,
    pub(super) way: Way,
    pub(super) solver: &'a Entrant,
    /// Its threads. The strategy is set when it prepares.
    pub(super) engine: Engine,
    pub(super) look_ahead: LookAhead,
    /// Whether it takes regions even on a grid that is too small for `auto` to cut.
    pub(super) must_cut: bool,
    /// Whether a run is timed by its successful attempt alone.
    pub(super) by_attempt: bool,
    /// Whether this is the search of `generate`, or the nearest to it that the user named.
    pub(super) is_default: bool,
}

/// How a run ended, before the checker has seen it.
#[derive(Default)]
pub(crate) struct RunResult {
    pub(super) status: Status,
    pub(super) outputs: Vec<Output>,
    pub(super) attempts: u64,
    pub(super) last_attempt: Option<Duration>,
    pub(super) work: Option<Work>,
    pub(super) schedule: Option<Schedule>,
    pub(super) world: Option<WorldReport>,
    pub(super) note: String,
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

    /// Builds the tables, or hands a program the problem within `limit`.
    pub(super) fn prepare(&self, case: &'a BenchCase, limit: Duration) -> Result<Play<'a>, Fault> {
        let Entrant::Program(program) = self.solver else {
            return self
                .prepare_here(case)
                .map_err(|why| Fault(Status::Unsupported, why.to_string()));
        };
        program.pose(&case.problem, &case.options, limit)?;
        let play: Play = Box::new(move |seed, stopwatch| {
            let (left, asked) = (stopwatch.limit.saturating_sub(stopwatch.wall), Instant::now());
            let (result, time) = match program.solve(&case.problem, seed, left) {
                Ok(TimedAttempt { status, output, time, note }) => {
                    (RunResult::new(status, output, note), time)
                }
                Err(Fault(status, note)) => (RunResult::new(status, None, note), asked.elapsed()),
            };
            stopwatch.wall += time;
            Ok(result)
        });
        Ok(retrying(play, self.by_attempt))
    }

    /// What its outputs must be valid for.
    pub(super) fn problem<'t>(&self, case: &'t BenchCase) -> &'t Problem {
        match &case.constrained {
            Some((_, problem)) if self.way == Way::Constrained => problem,
            _ => &case.problem,
        }
    }

    pub(super) fn is_program(&self) -> bool {
        matches!(self.solver, Entrant::Program(_))
    }

    fn prepare_here(&self, case: &'a BenchCase) -> Result<Play<'a>, Error> {
        match self.solver {
            Entrant::Ours(strategy) if self.by_attempt => {
                Ok(retrying(self.with(strategy, case)?, true))
            }
            Entrant::Ours(strategy) => self.with(strategy, case),
            Entrant::Program(_) => unreachable!("a program prepares in its own process"),
            Entrant::Outside(contestant) => {
                let attempt = contestant.prepare(&case.problem, &case.options)?;
                let play: Play = Box::new(move |seed, stopwatch| {
                    let output = attempt(seed, stopwatch);
                    let status = match &output {
                        None => Status::GaveUp,
                        Some(output) if case.options.limit.is_some() && !output.is_complete() => {
                            Status::Partial
                        }
                        Some(_) => Status::Solved,
                    };
                    Ok(RunResult::new(status, output, String::new()))
                });
                Ok(retrying(play, self.by_attempt))
            }
        }
    }

    /// Our search with `strategy`, on this player's threads and in its way.
    pub(super) fn with(&self, strategy: &Strategy, case: &'a BenchCase) -> Result<Play<'a>, Error> {
        let (way, engine) = (self.way, self.engine.clone().strategy(strategy.clone()));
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
        let outputs = if way == Way::Batch { case.outputs } else { 1 };
        if way != Way::World {
            check_room(generator.memory_estimate(&request, outputs)?, self.threads())?;
        }
        let plan = Plan::of(self.problem(case), &case.options, regions)?;
        let times_regions =
            self.threads() == 1 && (way == Way::World || self.must_cut && plan.is_some());
        Ok(Box::new(move |seed, stopwatch| {
            let request = request.clone().seed(seed.wrapping_mul(outputs as u64));
            let job = generator.job(&match case.world.filter(|_| way == Way::World) {
                None => request,
                Some(0) => request.at(worlds::corner(case, seed)),
                Some(chunks) => return worlds::walk(&generator, case, chunks, seed, stopwatch),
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

impl RunResult {
    fn new(status: Status, output: Option<Output>, note: String) -> Self {
        Self { status, outputs: Vec::from_iter(output), note, ..Self::default() }
    }

    /// The sum of the outcomes, with the worst of their statuses.
    pub(super) fn of(outcomes: Vec<Outcome>) -> Self {
        let (mut result, mut work) =
            (Self { status: Status::Solved, ..Self::default() }, Work::default());
        for outcome in outcomes {
            result.status = result.status.max(match outcome.status {
                wfclab_seq::Status::Solved => Status::Solved,
                wfclab_seq::Status::Partial => Status::Partial,
                wfclab_seq::Status::Unsatisfiable => Status::Unsatisfiable,
                wfclab_seq::Status::Cancelled => Status::TimedOut,
                _ => Status::GaveUp,
            });
            result.attempts += u64::from(outcome.tally.attempts);
            result.outputs.extend(outcome.output);
            work += &outcome.work;
            result.world = outcome.world;
            result.note = outcome.unmet.unwrap_or(result.note);
            match outcome.regions {
                Some(it) if it.whole_grid => {
                    result.note = "the regions did not join, so the grid was taken whole".into()
                }
                Some(it) if it.widened + it.reordered + it.mended > 0 => {
                    result.note = format!(
                        "of {} regions, {} took a wider margin, {} another order too, and {} their neighbours solved anew",
                        it.regions, it.widened, it.reordered, it.mended
                    );
                }
                _ => {}
            }
        }
        Self { work: Some(work), ..result }
    }
}
