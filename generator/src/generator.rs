//! Rules made ready for any number of maps. This is the one place where a rule set, options and a
//! solver meet.

use std::sync::Arc;

use wfclab_model::internal::{Setting, check_memory};
use wfclab_model::message;
use wfclab_par::Solver;

use crate::edit::Widening;
use crate::make::Making;
use crate::request::Resolved;
use crate::{Error, Job, Map, Pool, Regions, Request, Ruleset, Strategy, strategy};

/// The output and its pins; and a constraint's labels, values and flood marks.
const WORLD_BYTES_PER_CELL: u64 = 6;
const MENDING_BYTES_PER_CELL: u64 = 16;
/// The map, its rings, and the pins of four problems.
const EDIT_BYTES_PER_CELL: u64 = 48;

/// What a generator runs on. It changes the time, and never the map.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Engine {
    /// How to propagate. The default, `frontier`, is the fastest way. One that does not
    /// [keep to the limit](Strategy::keeping_to_the_limit) runs only under [`LookAhead::Full`](crate::LookAhead::Full), and
    /// otherwise `tuned` [stands in](crate::Outcome::stood_in) for it.
    pub strategy: Strategy,
    /// The threads. The default is one per core, started when a solve first needs them.
    pub pool: Pool,
}

impl Default for Engine {
    fn default() -> Self {
        Self { strategy: strategy::frontier(), pool: Pool::per_core() }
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
    /// A generator on the default [`Engine`]. It panics if memory for its tables is not to be had, where
    /// [`with`](Self::with) returns an error.
    pub fn new(ruleset: Ruleset<T>) -> Self {
        Self::with(ruleset, &Engine::default())
            .expect("the default strategy takes any rules that fit in memory")
    }

    /// A generator with another strategy, or other threads.
    pub fn with(ruleset: Ruleset<T>, engine: &Engine) -> Result<Self, Error> {
        let solver = Solver::new(ruleset.rules(), &engine.strategy, &engine.pool)?;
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
        check_memory(self.memory_estimate(request, 1)?)?;
        let Resolved { grid, options, corner } = request.resolve(&self.ruleset)?;
        if request.editing.area.is_some() && !request.is_edit(&self.ruleset) {
            return Err(Error::saying(message![Setting::redo, " needs a map to edit"]));
        }
        if let Some(corner) = corner {
            return self.world_job(request, corner, grid, options);
        }
        let problem = request.problem(&self.ruleset, grid)?;
        if !request.is_edit(&self.ruleset) {
            return Ok(Job::new(self.clone(), Making::Map, problem, options, request.regions));
        }
        if request.editing.is_auto {
            let widening = Widening::new(self, request, problem.clone(), &options)?;
            let making = Making::Widening(widening.into());
            return Ok(Job::new(self.clone(), making, problem, options, Regions::Off));
        }
        let drawn = request.editing.drawn(&self.ruleset, grid)?;
        let (edit, kept) = request.editing.pose(&self.ruleset.bare(), drawn, problem, &options)?;
        let regions = edit.regions(request.regions);
        Ok(Job::new(self.clone(), Making::Edit(edit.into()), kept, options, regions))
    }

    /// About how many bytes it takes to solve `count` outputs as one batch.
    pub fn memory_estimate(&self, request: &Request<T>, count: usize) -> Result<u64, Error> {
        let Resolved { grid, options, corner } = request.resolve(&self.ruleset)?;
        let is_followed = request.patch.unwrap_or(self.ruleset.data.defaults.patch) > 0;
        let following = if is_followed { self.ruleset.sources_bytes() } else { 0 };
        if corner.is_some() {
            return Ok(following + WORLD_BYTES_PER_CELL * grid.cells() as u64);
        }
        let at_once = self.side_by_side(request, count)? as u64;
        // The checker floods a colour pixel by pixel.
        let pixels = request.clauses.iter().map(|(set, clause)| clause.pixels(set, &self.ruleset));
        let per_cell =
            request.clauses.len() as u64 * MENDING_BYTES_PER_CELL + pixels.fold(0, u64::max);
        let mending = per_cell * grid.cells() as u64;
        let editing =
            u64::from(request.is_edit(&self.ruleset)) * EDIT_BYTES_PER_CELL * grid.cells() as u64;
        let solving =
            self.solver.memory_estimate(grid, &options, request.regions, at_once as usize);
        Ok(following + solving + at_once * mending + editing)
    }

    /// How many of a batch of `count` outputs are solved at once.
    pub fn side_by_side(&self, request: &Request<T>, count: usize) -> Result<usize, Error> {
        let Resolved { grid, options, corner } = request.resolve(&self.ruleset)?;
        let count = if corner.is_some() || request.is_edit(&self.ruleset) { 1 } else { count };
        Ok(self.solver.side_by_side(grid, &options, request.regions, count))
    }
}
