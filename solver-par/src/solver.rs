//! Decides how a solve uses its threads.

use std::sync::OnceLock;

use parking_lot::Mutex;
use wfclab_model::{Error, Grid, Problem, Rules, Strategy};
use wfclab_seq::internal::{Filler, Filling, Task};
use wfclab_seq::{Hooks, Options, Outcome, Status};

use crate::pool::catching_panics;
use crate::regions::{self, LARGE_GRID, Plan};
use crate::{Pool, Regions};

/// Fewer windows than this are solved before another thread would wake.
const LEAST_SHARED: usize = 8;

/// Tables for one set of rules and one strategy, with a pool to run on.
#[derive(Debug)]
pub struct Solver {
    rules: Rules,
    strategy: Strategy,
    pool: Pool,
    /// Gives the strategy every thread.
    wide: wfclab_seq::Solver,
    /// Gives a parallel strategy one thread, for when regions or a batch have the others.
    narrow: OnceLock<Result<wfclab_seq::Solver, Error>>,
}

/// A solver as one output has it: with all of its threads, or with one.
pub struct Threaded<'a> {
    solver: &'a Solver,
    /// Present if the output has all threads.
    pool: Option<&'a Pool>,
    regions: Regions,
}

/// Whether the strategy is prepared for a count of threads, and so needs other tables to run on one.
fn keeps_threads(strategy: &Strategy) -> bool {
    strategy.is_parallel() && !strategy.borrows_the_pool()
}

impl Solver {
    /// Builds the tables of `strategy` for `rules`.
    pub fn new(rules: &Rules, strategy: &Strategy, pool: &Pool) -> Result<Self, Error> {
        let threads = if keeps_threads(strategy) { pool.threads() } else { 1 };
        let wide = wfclab_seq::Solver::on_threads(rules, strategy, threads)?;
        let (rules, strategy, pool) = (rules.clone(), strategy.clone(), pool.clone());
        Ok(Self { rules, strategy, pool, wide, narrow: OnceLock::new() })
    }

    /// Searches for an output, which does not depend on the strategy or the pool. A panic in the
    /// strategy, on any thread, comes back as an error.
    pub fn solve(
        &self,
        problem: &Problem,
        options: &Options,
        regions: Regions,
        hooks: Hooks<'_>,
    ) -> Result<Outcome, Error> {
        let filler = self.threaded(regions);
        filler.enter(|| filler.task(problem, options, hooks)?.solve(&filler))?
    }

    /// Solves `count` outputs side by side, with seeds that count up from the one in `options`.
    ///
    /// `finish` gets each output's index and outcome on the thread that solved it, so checking
    /// and writing run in parallel too. Its results come back in order.
    pub fn solve_many<R: Send>(
        &self,
        problem: &Problem,
        options: &Options,
        regions: Regions,
        hooks: Hooks<'_>,
        count: usize,
        finish: impl Fn(usize, Outcome) -> R + Sync,
    ) -> Result<Vec<R>, Error> {
        self.batch(problem.grid(), options, regions, count, |filler, index, options| {
            let outcome =
                filler.enter(|| filler.task(problem, options, hooks)?.solve(filler))??;
            Ok(finish(index, outcome))
        })
    }

    /// Has `solve` make each output of a batch, with its share of the threads and its options.
    #[doc(hidden)]
    pub fn batch<R: Send>(
        &self,
        grid: Grid,
        options: &Options,
        regions: Regions,
        count: usize,
        solve: impl Fn(&Threaded<'_>, usize, &Options) -> Result<R, Error> + Sync,
    ) -> Result<Vec<R>, Error> {
        let solve = |filler, index: usize| {
            solve(&filler, index, &options.clone().seed(options.seed.wrapping_add(index as u64)))
        };
        Plan::new(grid, options, regions)?;
        if self.side_by_side(grid, options, regions, count) == 1 {
            return (0..count).map(|index| solve(self.threaded(regions), index)).collect();
        }
        let results = Vec::from_iter((0..count).map(|_| Mutex::new(None)));
        let work = |index: usize| *results[index].lock() = Some(solve(self.alone(regions), index));
        catching_panics(|| self.pool.share(count, &work))?;
        results.into_iter().filter_map(Mutex::into_inner).collect()
    }

    /// How many outputs [`solve_many`](Self::solve_many) solves at once.
    pub fn side_by_side(
        &self,
        grid: Grid,
        options: &Options,
        regions: Regions,
        count: usize,
    ) -> usize {
        let by_regions = matches!(Plan::new(grid, options, regions), Ok(Some(_)));
        if by_regions && grid.cells() >= LARGE_GRID {
            1
        } else {
            count.clamp(1, self.pool.threads())
        }
    }

    /// About how many bytes it takes to solve `count` outputs of `grid`, not counting what is kept
    /// of each. When regions cannot be joined it takes the estimate for [`Regions::Off`].
    pub fn memory_estimate(
        &self,
        grid: Grid,
        options: &Options,
        regions: Regions,
        count: usize,
    ) -> u64 {
        let outputs = self.side_by_side(grid, options, regions, count);
        let of = |grid| self.wide.memory_estimate(grid, options);
        let one = match Plan::new(grid, options, regions) {
            // Pins can keep a smaller grid whole.
            Ok(Some(plan)) if regions != Regions::Auto || grid.cells() >= LARGE_GRID => {
                let windows =
                    if outputs == 1 { self.pool.threads().min(plan.regions()) } else { 1 };
                let [shared, lone] = plan.largest_windows().map(of);
                lone.max(shared * windows as u64) + grid.cells() as u64 * 4
            }
            _ => of(grid),
        };
        one * outputs as u64
    }

    /// This solver, for an output that has all of its threads.
    #[doc(hidden)]
    pub fn threaded(&self, regions: Regions) -> Threaded<'_> {
        Threaded { solver: self, pool: Some(&self.pool), regions }
    }

    /// This solver, for an output that stays on the calling thread.
    #[doc(hidden)]
    pub fn alone(&self, regions: Regions) -> Threaded<'_> {
        Threaded { solver: self, pool: None, regions }
    }

    /// The strategy.
    #[doc(hidden)]
    pub fn strategy(&self) -> &Strategy {
        &self.strategy
    }

    /// The pool.
    #[doc(hidden)]
    pub fn pool(&self) -> &Pool {
        &self.pool
    }

    /// The tables for a task on the calling thread alone.
    #[doc(hidden)]
    pub fn narrow(&self) -> Result<&wfclab_seq::Solver, Error> {
        if !keeps_threads(&self.strategy) || self.pool.threads() == 1 {
            return Ok(&self.wide);
        }
        let build = || wfclab_seq::Solver::with_strategy(&self.rules, &self.strategy);
        self.narrow.get_or_init(build).as_ref().map_err(Error::clone)
    }
}

impl Threaded<'_> {
    /// Runs `work` where the strategy must run, which may be inside the pool. A panic comes back as
    /// an error.
    pub fn enter<R: Send>(&self, work: impl FnOnce() -> R + Send) -> Result<R, Error> {
        let Solver { strategy, pool, .. } = self.solver;
        if strategy.needs_pool() { pool.install(work) } else { catching_panics(work) }
    }

    /// The task of solving `problem`.
    pub fn task<'a>(
        &'a self,
        problem: &'a Problem,
        options: &'a Options,
        hooks: Hooks<'a>,
    ) -> Result<Task<'a>, Error> {
        Task::new(self.tables()?, problem, options, hooks)
    }

    /// The tables for a search of the whole grid, whose strategy has every thread of the output.
    fn tables(&self) -> Result<&wfclab_seq::Solver, Error> {
        if self.pool.is_some() { Ok(&self.solver.wide) } else { self.narrow() }
    }
}

impl Filler for Threaded<'_> {
    /// By regions if there are any and they join, and otherwise as a whole.
    fn fill<'a>(&'a self, task: Task<'a>) -> Filling<'a> {
        Box::pin(async move {
            let pool = self.pool.map(|pool| pool as _);
            let (whole, hooks) = (Task { solver: self.tables()?, pool, ..task }, task.hooks);
            let Some(plan) = Plan::of(task.problem, task.options, self.regions)? else {
                return Ok(whole.solve_grid().await);
            };
            let by_regions =
                Box::pin(regions::solve(&plan, Task { solver: self.narrow()?, ..task }, self.pool))
                    .await?;
            if by_regions.status != Status::GaveUp {
                return Ok(by_regions);
            }
            hooks.on_restart.inspect(|on_restart| on_restart());
            // The whole grid takes far more memory, and the caller may have none to give.
            let mut outcome = if hooks.is_cancelled() {
                Status::Cancelled.into()
            } else {
                whole.solve_grid().await
            };
            outcome.count_in(&by_regions);
            outcome.regions = by_regions.regions;
            Ok(outcome)
        })
    }

    fn narrow(&self) -> Result<&wfclab_seq::Solver, Error> {
        self.solver.narrow()
    }

    fn spread(&self, count: usize, work: &(dyn Fn(usize) + Sync)) {
        match self.pool.filter(|pool| pool.threads() > 1 && count >= LEAST_SHARED) {
            Some(pool) => pool.share(count, work),
            None => (0..count).for_each(work),
        }
    }
}
