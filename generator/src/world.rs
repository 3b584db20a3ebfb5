//! A map with no edge.

use std::sync::Arc;

use wfclab_model::internal::check_memory;
use wfclab_par::internal::{self, Terrain};

use crate::{Error, Generator, Grid, Hooks, Job, Map, Options, Outcome, Request};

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
    inner: internal::World,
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
        let terrain = job.window.as_ref().expect("the request has a position").0.clone();
        Ok(World {
            inner: internal::World::new(Arc::clone(&self.solver), terrain, &job.options)?,
            job,
        })
    }

    /// What the world of a request is made on, if its windows have so many `cells`.
    pub(crate) fn terrain(
        &self,
        request: &Request<T>,
        cells: Grid,
        options: &Options,
    ) -> Result<Terrain, Error> {
        let refuse = |what: &str, why: &str| {
            Err(Error::new(format!("{what} cannot hold in an endless world: {why}")))
        };
        if request.start.is_some() || request.editing.original.is_some() || !request.pins.is_empty()
        {
            return refuse("`Request::pin`", "every window would have to know of them");
        }
        if request.periodic == Some(true) {
            return refuse("wrapping", "it has no edges to join");
        }
        if options.limit.is_some() {
            return refuse("`Settings::limit`", "its blocks are solved whole");
        }
        if self.ruleset.data.needs_edges() {
            return refuse("`Settings::keep_edges` or `Settings::fill`", "it has no edges");
        }
        if let Some((index, axis)) = self.ruleset.data.range_along_endless_axis() {
            let axis = ["x", "y", "z"][axis as usize];
            let why = format!("its range covers part of {axis}, which has no ends to count from");
            return refuse(&format!("the rule file's constraint[{index}]"), &why);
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
        self.inner.set_cache(bytes);
        self
    }

    /// The width and height of a [chunk](Self::chunk).
    pub fn chunk_side(&self) -> usize {
        self.inner.chunk_side()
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
        let (ruleset, terrain) = (&self.job.generator.ruleset, self.inner.terrain());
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
            let problem = self.inner.terrain().problem(output.grid())?;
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
        self.inner.window(corner, self.inner.terrain().window(corner, grid)?, hooks)
    }
}
