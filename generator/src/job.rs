//! A request that is ready to be solved.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use wfclab_model::internal::{Message, check_spread};
use wfclab_model::message;
use wfclab_par::internal::Threaded;

use crate::edit::redo_in_place;
use crate::explain::explain;
use crate::likeness::Mixes;
use crate::make::Making;
use crate::{
    Error, ErrorKind, Generator, Hooks, Map, Options, Outcome, Plan, Problem, Regions, Status,
    Stepper, padded,
};

/// A [`Request`](crate::Request) that a [`Generator`] has posed. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Job<T> {
    pub(crate) generator: Generator<T>,
    pub(crate) problem: Arc<Problem>,
    pub(crate) options: Options,
    pub(crate) regions: Regions,
    pub(crate) making: Making,
    /// What its outputs are compared with, once one has been.
    pub(crate) mixes: Arc<OnceLock<Option<Mixes>>>,
}

impl<T: Clone> Job<T> {
    pub(crate) fn new(
        generator: Generator<T>,
        making: Making,
        problem: Problem,
        options: Options,
        regions: Regions,
    ) -> Self {
        Self { generator, problem: problem.into(), options, regions, making, mixes: Arc::default() }
    }

    /// The generator.
    pub fn generator(&self) -> &Generator<T> {
        &self.generator
    }

    /// The cells, the rules, the pins and the constraints.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The search's options.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// For a window of a world, each of its tasks with those that it waits for. Hooks see the tasks
    /// as regions.
    #[doc(hidden)]
    pub fn world_tasks(&self) -> Option<Vec<Vec<usize>>> {
        let Making::World(place) = &self.making else { return None };
        Some(place.tasks(self.problem.grid()))
    }

    /// The regions that the grid is cut into, if it is.
    pub fn plan(&self) -> Result<Option<Plan>, Error> {
        Plan::of(&self.problem, &self.options, self.regions)
    }

    /// The same job with another seed.
    #[must_use]
    pub fn reseeded(&self, seed: u64) -> Self {
        Self { options: self.options.clone().seed(seed), ..self.clone() }
    }

    /// The map.
    pub fn solve(&self) -> Result<Map<T>, Error> {
        self.map(self.run(Hooks::default())?)
    }

    /// The search alone, with ways to watch and to cancel it. [`map`](Self::map) does the rest.
    pub fn run(&self, hooks: Hooks<'_>) -> Result<Outcome, Error> {
        let filler = self.generator.solver.threaded(self.regions);
        self.making.run(&filler, &self.problem, &self.options, hooks)
    }

    /// Searches for `count` outputs side by side, with seeds that count up. `finish` gets each
    /// one's index and outcome on the thread that solved it, and its results come back in order.
    pub fn run_many<R: Send>(
        &self,
        hooks: Hooks<'_>,
        count: usize,
        finish: impl Fn(usize, Outcome) -> R + Sync,
    ) -> Result<Vec<R>, Error> {
        let Self { generator, making, problem, options, regions, .. } = self;
        if !matches!(making, Making::Map) {
            let job = |index: usize| self.reseeded(options.seed.wrapping_add(index as u64));
            return (0..count).map(|index| Ok(finish(index, job(index).run(hooks)?))).collect();
        }
        let solve = |filler: &Threaded<'_>, index, options: &Options| {
            Ok(finish(index, making.run(filler, problem, options, hooks)?))
        };
        generator.solver.batch(problem.grid(), options, *regions, count, solve)
    }

    /// The search, to be advanced some choices at a time. It ends in the map of [`Self::solve`].
    pub fn steps(&self) -> Stepper<T> {
        Stepper::new(self.clone())
    }

    /// Holds an outcome's output, if it has one, to the checker, on up to `threads` of the pool's threads.
    pub fn check(&self, outcome: &Outcome, threads: usize) -> Result<(), Error> {
        self.check_against(&self.problem, outcome, threads)
    }

    pub(crate) fn check_against(
        &self,
        problem: &Problem,
        outcome: &Outcome,
        threads: usize,
    ) -> Result<(), Error> {
        let Some(output) = &outcome.output else { return Ok(()) };
        if !output.is_complete() && outcome.status != Status::Partial {
            return Err(failed_check("some cells are still open"));
        }
        let spread = |count, work: &(dyn Fn(usize) + Sync)| self.generator.pool.share(count, work);
        let (problem, output) = match (&self.making, self.generator.ruleset.behind(output)) {
            (Making::Widening(widening), (Some(_), own)) => {
                (widening.pairs_problem().unwrap_or(problem), own)
            }
            _ => (problem, Cow::Borrowed(output)),
        };
        check_spread(problem, &output, threads, &spread).map_err(failed_check)
    }

    /// The checked map of a solved outcome. Any other is an error of its kind.
    pub fn map(&self, mut outcome: Outcome) -> Result<Map<T>, Error> {
        self.check(&outcome, self.generator.pool.threads())?;
        match outcome.output.take_if(|it| it.is_complete()) {
            Some(output) => Map::new(&self.generator.ruleset, output),
            None => Err(self.failure(&outcome)),
        }
    }

    /// Solves an area of `map` anew from `seed`, and leaves the rest as it is. The area is a range
    /// along each axis; without one for z it takes every layer. Pins and constraints still hold, and
    /// what changes passes the checker.
    ///
    /// The time follows the area and not the map, which is read only to count for constraints. After
    /// an error the map is unchanged. The area may come out as it was:
    /// [`Request::redo`](crate::Request::redo) rolls until it differs.
    pub fn redo<const D: usize>(
        &self,
        map: &mut Map<T>,
        area: [Range<usize>; D],
        seed: u64,
    ) -> Result<(), Error> {
        let (area, mut options) = (padded(area, 0..map.size()[2]), self.options.clone().seed(seed));
        options.limit = None;
        if map.grid != self.generator.ruleset.legend().sites(self.problem.grid())? {
            return Err(Error::new("the map is not of this job's size"));
        }
        let filler = self.generator.solver.alone(Regions::Off);
        let outcome = redo_in_place(&filler, &self.problem, &options, &mut map.output, &area)?;
        if outcome.status != Status::Solved {
            return Err(self.failure(&outcome));
        }
        map.refresh(&self.generator.ruleset, &area);
        Ok(())
    }

    fn failure(&self, outcome: &Outcome) -> Error {
        let kind = match outcome.status {
            Status::Unsatisfiable => ErrorKind::Unsatisfiable,
            Status::Cancelled => ErrorKind::Cancelled,
            Status::Partial => return Error::new("the input's limit on choices leaves cells open"),
            _ => ErrorKind::GaveUp,
        };
        kind.saying(self.explanation(outcome).unwrap_or_else(|| outcome.status.name().into()))
    }

    /// Why there is no output and what to try next, or what it took to join the regions.
    pub fn explain(&self, outcome: &Outcome) -> Option<String> {
        self.explanation(outcome).map(|it| it.to_string())
    }

    /// [`Self::explain`], for a front end to put into its own words.
    #[doc(hidden)]
    pub fn explanation(&self, outcome: &Outcome) -> Option<Message> {
        explain(outcome, &self.making, &self.problem, &self.options)
    }
}

pub(crate) fn failed_check(fault: impl Into<Message>) -> Error {
    ErrorKind::Internal.saying(message!["the output failed the check: ", fault])
}
