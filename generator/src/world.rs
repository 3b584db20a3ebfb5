//! A map with no edge.

mod background;
mod cache;
mod layout;
mod plots;
mod terrain;
mod torus;

use std::sync::Arc;

use wfclab_model::internal::{Message, Setting, check_memory};
use wfclab_model::message;
use wfclab_par::Solver;

use crate::make::Making;
use crate::{
    Error, ErrorKind, Generator, Grid, Hooks, Job, Map, Options, Outcome, Regions, Request, Status,
};
use plots::Plots;
use terrain::{Terrain, cannot_hold};

/// The [chunk side](World::chunk_side) of a world without layers.
pub const FLAT_CHUNK: usize = layout::SIZES[0].0;

/// The side of the wrapped problem from which a world takes its pins.
const TERRAIN_SIDE: usize = 8;

/// An endless map, made as it is asked for. It is a function of the rules, the seed and the position:
/// windows that overlap agree, whatever the order, the process or the threads. Threads may share it.
///
/// A world of layers keeps the request's number of them. One with ground keeps its height, and runs
/// only sideways.
#[derive(Debug)]
pub struct World<T> {
    job: Job<T>,
    plots: Plots,
}

/// Where a job's window lies, and in what world.
#[derive(Debug)]
pub(crate) struct Place {
    solver: Arc<Solver>,
    terrain: Terrain,
    corner: [i64; 2],
}

impl Place {
    /// The window on `grid`, in the world that `options` name.
    pub(crate) fn solve(
        &self,
        grid: Grid,
        options: &Options,
        hooks: Hooks<'_>,
    ) -> Result<Outcome, Error> {
        let error = match self.plots(options, hooks) {
            Ok(plots) => return plots.window(self.corner, grid, hooks),
            Err(error) => error,
        };
        match error.kind() {
            ErrorKind::GaveUp => Ok(Outcome::failed(Status::GaveUp, &error)),
            ErrorKind::Unsatisfiable => Ok(Outcome::failed(Status::Unsatisfiable, &error)),
            ErrorKind::Cancelled => Ok(Status::Cancelled.into()),
            _ => Err(error),
        }
    }

    /// Each task of that window, with those that it waits for.
    pub(crate) fn tasks(&self, grid: Grid) -> Vec<Vec<usize>> {
        Plots::tasks(&self.terrain, self.corner, grid)
    }

    fn plots(&self, options: &Options, hooks: Hooks<'_>) -> Result<Plots, Error> {
        Plots::new(Arc::clone(&self.solver), self.terrain.clone(), options, hooks)
    }
}

impl<T: Clone + PartialEq> Generator<T> {
    /// The world that `request` names. It may have weights, but nothing that needs an edge or a total.
    /// For rules that tile no torus the error is of the kind [`GaveUp`](crate::ErrorKind::GaveUp).
    pub fn world(&self, request: &Request<T>) -> Result<World<T>, Error> {
        let mut request = request.clone().at([0; 2]);
        if request.resolve(&self.ruleset).is_err() {
            request = request.size(self.ruleset.legend().pattern_size());
        }
        let job = self.job(&request)?;
        let Making::World(place) = &job.making else { unreachable!("the request has a position") };
        Ok(World { plots: place.plots(&job.options, Hooks::default())?, job })
    }

    /// The job of a request for so many `cells` of a world, from `corner` on.
    pub(crate) fn world_job(
        &self,
        request: &Request<T>,
        corner: [i64; 2],
        cells: Grid,
        options: Options,
    ) -> Result<Job<T>, Error> {
        let terrain = self.terrain(request, cells, &options)?;
        let problem = terrain.problem(terrain.window(corner, cells)?)?;
        let place = Place { solver: Arc::clone(&self.solver), terrain, corner };
        Ok(Job::new(self.clone(), Making::World(place.into()), problem, options, Regions::Off))
    }

    /// What the world of a request is made on, if its windows have so many `cells`.
    fn terrain(
        &self,
        request: &Request<T>,
        cells: Grid,
        options: &Options,
    ) -> Result<Terrain, Error> {
        let refuse = |what: Message, why: &str| Err(cannot_hold(what, why));
        if request.start.is_some() || request.editing.original.is_some() || !request.pins.is_empty()
        {
            return refuse(Setting::pin.into(), "every window would have to know of them");
        }
        if request.periodic == Some(true) {
            return refuse(
                Message::from("wrapping").blaming(Setting::periodic),
                "it has no edges to join",
            );
        }
        if options.limit.is_some() {
            return refuse(Setting::limit.into(), "its blocks are solved whole");
        }
        if self.ruleset.data.needs_edges() {
            return refuse(message![Setting::keep_edges, " or ", Setting::fill], "it has no edges");
        }
        if let Some((index, axis)) = self.ruleset.data.range_along_endless_axis() {
            let axis = ["x", "y", "z"][axis as usize];
            let why = format!("its range covers part of {axis}, which has no ends to count from");
            return refuse(message!["the rule file's constraint[{index}]"], &why);
        }
        let endless = self.ruleset.data.endless_axes();
        let size =
            [0, 1, 2].map(|axis| if endless[axis] { TERRAIN_SIDE } else { cells.size()[axis] });
        Terrain::new(request.problem(&self.ruleset, cells.part([0; 3], size)?.wrapping(endless))?)
    }
}

impl<T: Clone> World<T> {
    /// Keeps about `bytes` of what was solved last. That changes only the speed. The default is 8 MiB.
    #[must_use]
    pub fn with_cache(self, bytes: usize) -> Self {
        self.plots.set_cache(bytes);
        self
    }

    /// The width and height of a [chunk](Self::chunk).
    pub fn chunk_side(&self) -> usize {
        self.plots.chunk_side()
    }

    /// The window at `index` times [`Self::chunk_side`]. These cost the least for their area.
    pub fn chunk(&self, index: [i64; 2]) -> Result<Map<T>, Error> {
        let side = self.chunk_side();
        match index.map(|it| it.checked_mul(side as i64)) {
            [Some(x), Some(y)] => self.window([x, y], [side; 2]),
            _ => Err(Error::new(format!("chunk {index:?} starts past what 64 bits can count"))),
        }
    }

    /// The values from a top left corner on, over a width and a height. In a world of layers the
    /// height is its depth, and in one with ground it is the world's own.
    pub fn window(&self, corner: [i64; 2], size: [usize; 2]) -> Result<Map<T>, Error> {
        let (ruleset, terrain) = (&self.job.generator.ruleset, self.plots.terrain());
        // Every value is read from the pattern that starts at it, so no cell is shared with the next
        // chunk, and a window of any size can be had.
        let grid = terrain.grid(corner, size)?;
        let output = self.run(corner, grid, Hooks::default())?.output.expect("nothing cancels it");
        Map::of_window(ruleset, output, terrain.sites(grid, ruleset.legend())?)
    }

    /// The search for the cells of `grid` from `corner` on, which a model can draw. Its output has
    /// passed the checker.
    pub fn run(&self, corner: [i64; 2], grid: Grid, hooks: Hooks<'_>) -> Result<Outcome, Error> {
        let outcome = self.run_unchecked(corner, grid, hooks)?;
        if let Some(output) = &outcome.output {
            let problem = self.plots.terrain().problem(output.grid())?;
            self.job.check_against(&problem, &outcome, self.job.generator.pool.threads())?;
        }
        Ok(outcome)
    }

    /// [`run`](Self::run) for a benchmark, which checks outside the span that it times.
    #[doc(hidden)]
    pub fn run_unchecked(
        &self,
        corner: [i64; 2],
        grid: Grid,
        hooks: Hooks<'_>,
    ) -> Result<Outcome, Error> {
        // The output, and the pins that it is checked against.
        check_memory(6 * grid.cells() as u64)?;
        self.plots.window(corner, self.plots.terrain().window(corner, grid)?, hooks)
    }
}
