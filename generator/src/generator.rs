//! Rules made ready for any number of maps. This is the one place where a model, options and a
//! solver meet.

use std::sync::Arc;

use wfclab_model::internal::check_memory;
use wfclab_par::Solver;

use crate::{Error, Grid, Job, Map, Options, Pool, Regions, Request, Ruleset, Strategy, strategy};

/// The output and its pins; and a constraint's labels, values and flood marks.
const WORLD_BYTES_PER_CELL: u64 = 6;
const MENDING_BYTES_PER_CELL: u64 = 16;

/// What a generator runs on. It changes the time, and never the map.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Engine {
    /// How to propagate. The default is the fastest way.
    pub strategy: Strategy,
    /// The threads. The default is one per core, started when a solve first needs them.
    pub pool: Pool,
}

impl Default for Engine {
    fn default() -> Self {
        Self { strategy: strategy::tuned(), pool: Pool::per_core() }
    }
}

wfclab_model::setters!(Engine { strategy: Strategy, pool: Pool });

/// Makes maps by one [`Ruleset`]. Threads may share it, and cloning is cheap.
#[derive(Debug)]
pub struct Generator<T> {
    pub(crate) ruleset: Arc<Ruleset<T>>,
    pub(crate) solver: Arc<Solver>,
    pub(crate) pool: Pool,
}

impl<T> Clone for Generator<T> {
    fn clone(&self) -> Self {
        let (ruleset, solver) = (Arc::clone(&self.ruleset), Arc::clone(&self.solver));
        Self { ruleset, solver, pool: self.pool.clone() }
    }
}

impl<T: Clone + PartialEq> Generator<T> {
    /// A generator on the default [`Engine`].
    pub fn new(ruleset: Ruleset<T>) -> Self {
        Self::with(ruleset, &Engine::default()).expect("the default strategy takes any rules")
    }

    /// A generator with another strategy, or other threads.
    pub fn with(ruleset: Ruleset<T>, engine: &Engine) -> Result<Self, Error> {
        let solver = Solver::new(&ruleset.rules, &engine.strategy, &engine.pool)?;
        Ok(Self { ruleset: ruleset.into(), solver: solver.into(), pool: engine.pool.clone() })
    }

    /// The rules.
    pub fn ruleset(&self) -> &Ruleset<T> {
        &self.ruleset
    }

    /// The map of this width, height and any layers that `seed` names.
    pub fn generate<const D: usize>(&self, size: [usize; D], seed: u64) -> Result<Map<T>, Error> {
        self.solve(&Request::seeded(seed).size(size))
    }

    /// The map that `request` names. The error's [kind](Error::kind) tells a search that gave up
    /// from a request that no map can meet.
    pub fn solve(&self, request: &Request<T>) -> Result<Map<T>, Error> {
        self.job(request)?.solve()
    }

    /// Poses a request, to solve it in steps or in batches, to watch it, or to redo parts of its map.
    pub fn job(&self, request: &Request<T>) -> Result<Job<T>, Error> {
        let grid = self.grid(request)?;
        check_memory(self.memory_estimate(request, 1)?)?;
        if let Some(at) = self.corner(request) {
            let terrain = self.terrain(request, grid)?;
            let problem = terrain.problem(terrain.window(at, grid)?)?;
            let job = Job::new(self.clone(), problem, self.options(request), Regions::Off);
            return Ok(Job { window: Some(Arc::new((terrain, at))), ..job });
        }
        let mut problem = match &request.start {
            Some(start) => crate::Problem::clone(start),
            None => self.ruleset.problem(grid)?,
        };
        if *problem.rules() != self.ruleset.rules {
            return Err(Error::new("the problem to start from has other rules than the generator"));
        }
        problem.legend = self.ruleset.legend.clone();
        request.impose(&self.ruleset, &mut problem)?;
        Ok(Job::new(self.clone(), problem, self.options(request), request.regions))
    }

    /// About how many bytes it takes to solve `count` outputs as one batch.
    pub fn memory_estimate(&self, request: &Request<T>, count: usize) -> Result<u64, Error> {
        let (grid, options) = (self.grid(request)?, self.options(request));
        if self.corner(request).is_some() {
            return Ok(WORLD_BYTES_PER_CELL * grid.cells() as u64);
        }
        let at_once = self.side_by_side(request, count)? as u64;
        let mending = request.wishes.len() as u64 * MENDING_BYTES_PER_CELL * grid.cells() as u64;
        Ok(self.solver.memory_estimate(grid, &options, request.regions, count) + at_once * mending)
    }

    /// How many of a batch of `count` outputs are solved at once.
    pub fn side_by_side(&self, request: &Request<T>, count: usize) -> Result<usize, Error> {
        let (grid, options) = (self.grid(request)?, self.options(request));
        Ok(self.solver.side_by_side(
            grid,
            &options,
            request.regions,
            if self.corner(request).is_some() { 1 } else { count },
        ))
    }

    /// Where in a world the request's map lies, if it is a window of one.
    fn corner(&self, request: &Request<T>) -> Option<[i64; 2]> {
        #[cfg(feature = "io")]
        if let Some(model) = &self.ruleset.model {
            return request.at.or(model.settings().at.filter(|_| request.start.is_none()));
        }
        request.at
    }

    pub(crate) fn grid(&self, request: &Request<T>) -> Result<Grid, Error> {
        if let Some(start) = &request.start {
            return Ok(start.grid());
        }
        #[cfg(feature = "io")]
        if let Some(model) = &self.ruleset.model {
            let size = request.size.unwrap_or(model.size());
            return self
                .ruleset
                .grid(size, request.periodic.unwrap_or(model.periodic() && request.at.is_none()));
        }
        let size = request.size.ok_or_else(|| Error::new("the request needs a size"))?;
        self.ruleset.grid(size, request.periodic.unwrap_or_default())
    }

    pub(crate) fn options(&self, request: &Request<T>) -> Options {
        let mut options = Options::seeded(request.seed).recovery(request.recovery);
        #[cfg(feature = "io")]
        if let Some(model) = &self.ruleset.model {
            (options.heuristic, options.limit) = (model.heuristic(), model.settings().limit);
        }
        options.heuristic = request.heuristic.unwrap_or(options.heuristic);
        options.attempts = request.attempts;
        options
    }
}
