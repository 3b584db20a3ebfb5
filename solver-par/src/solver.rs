//! Decides how a solve uses its threads.

use std::sync::OnceLock;

use parking_lot::Mutex;
use wfclab_model::{Error, Grid, Problem, Rules, Strategy};
use wfclab_seq::internal::{Task, finish};
use wfclab_seq::{Hooks, Options, Outcome, Recovery, Status};

use crate::pool::catching_panics;
use crate::regions::{self, LARGE_GRID, Plan};
use crate::{Pool, Regions, attempts};

/// Fewer windows than this are solved before another thread would wake.
const LEAST_SHARED: usize = 8;

/// Tables for one set of rules and one strategy, with a pool to run on.
#[derive(Debug)]
pub struct Solver {
    rules: Rules,
    pub(crate) strategy: Strategy,
    pub(crate) pool: Pool,
    /// Gives the strategy every thread.
    wide: wfclab_seq::Solver,
    /// Gives a parallel strategy one thread, for when regions or a batch have the others.
    narrow: OnceLock<Result<wfclab_seq::Solver, Error>>,
}

/// The threads that one output may use.
#[derive(Clone, Copy, PartialEq)]
enum Threads {
    One,
    All,
}

impl Solver {
    /// Builds the tables of `strategy` for `rules`.
    pub fn new(rules: &Rules, strategy: &Strategy, pool: &Pool) -> Result<Self, Error> {
        let threads = if strategy.is_parallel() { pool.threads() } else { 1 };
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
        self.solve_on(Threads::All, problem, options, regions, hooks)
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
        let solve = |threads, index: usize| {
            let mut options = options.clone();
            options.seed = options.seed.wrapping_add(index as u64);
            Ok(finish(index, self.solve_on(threads, problem, &options, regions, hooks)?))
        };
        Plan::new(problem.grid(), options, regions)?;
        if self.side_by_side(problem.grid(), options, regions, count) == 1 {
            return (0..count).map(|index| solve(Threads::All, index)).collect();
        }
        let results = Vec::from_iter((0..count).map(|_| Mutex::new(None)));
        let work = |index: usize| *results[index].lock() = Some(solve(Threads::One, index));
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
        let threads = if outputs == 1 { Threads::All } else { Threads::One };
        let of = |grid| self.wide.memory_estimate(grid, options);
        let one = match Plan::new(grid, options, regions) {
            // Pins can keep a smaller grid whole.
            Ok(Some(plan)) if regions != Regions::Auto || grid.cells() >= LARGE_GRID => {
                let windows =
                    if outputs == 1 { self.pool.threads().min(plan.regions()) } else { 1 };
                let [shared, lone] = plan.largest_windows().map(of);
                lone.max(shared * windows as u64) + grid.cells() as u64 * 4
            }
            _ => of(grid) * self.attempts_at_once(threads, grid, options) as u64,
        };
        one * outputs as u64
    }

    /// Attempts that start from nothing can run ahead of their turn, on threads that the strategy
    /// does not use.
    fn attempts_at_once(&self, threads: Threads, grid: Grid, options: &Options) -> usize {
        if threads == Threads::One
            || self.strategy.is_parallel()
            || options.recovery == Recovery::Restart
        {
            return 1;
        }
        let fitting = attempts::SPARE_BYTES / self.wide.memory_estimate(grid, options).max(1);
        self.pool.threads().min(options.max_attempts() as usize).min(1 + fitting as usize)
    }

    fn solve_on(
        &self,
        threads: Threads,
        problem: &Problem,
        options: &Options,
        regions: Regions,
        hooks: Hooks<'_>,
    ) -> Result<Outcome, Error> {
        let solver = if threads == Threads::All { &self.wide } else { self.narrow()? };
        let task = Task::new(solver, problem, options, hooks)?;
        let work = || finish(self.search(threads, task, regions));
        // The strategy may have to run inside the pool.
        if self.strategy.needs_pool() { self.pool.install(work)? } else { catching_panics(work)? }
    }

    /// Fills the grid, and mends it until any constraints hold.
    async fn search(
        &self,
        threads: Threads,
        task: Task<'_>,
        regions: Regions,
    ) -> Result<Outcome, Error> {
        let is_alone = threads == Threads::One || self.pool.threads() == 1;
        let spread =
            |count: usize, work: &(dyn Fn(usize) + Sync)| match is_alone || count < LEAST_SHARED {
                true => (0..count).for_each(work),
                false => self.pool.share(count, work),
            };
        // Mending gives its threads to windows, and not to the strategy.
        let is_mended = task.problem.needs_mending();
        let (wide, solver) = (task.solver, if is_mended { self.narrow()? } else { task.solver });
        let fill =
            async |task: Task<'_>| self.fill(threads, Task { solver: wide, ..task }, regions).await;
        Task { solver, ..task }.constrained(&spread, fill).await
    }

    /// By regions if there are any and they join, and otherwise as a whole.
    async fn fill(
        &self,
        threads: Threads,
        task: Task<'_>,
        regions: Regions,
    ) -> Result<Outcome, Error> {
        let Task { problem, options, hooks, .. } = task;
        let whole_grid = async || match self.attempts_at_once(threads, problem.grid(), options) {
            // An observer of every step must see one attempt at a time.
            at_once @ 2.. if hooks.on_step.is_none() && task.pace.is_none() => {
                attempts::solve(task, &self.pool, at_once)
            }
            _ => Ok(task.solve_grid().await),
        };
        let Some(plan) = Plan::of(problem, options, regions)? else { return whole_grid().await };
        let pool = (threads == Threads::All).then_some(&self.pool);
        let by_regions =
            regions::solve(&plan, Task { solver: self.narrow()?, ..task }, pool).await?;
        if by_regions.status != Status::GaveUp {
            return Ok(by_regions);
        }
        hooks.on_restart.inspect(|on_restart| on_restart());
        // The whole grid takes far more memory, and the caller may have none to give.
        let mut outcome =
            if hooks.is_cancelled() { Status::Cancelled.into() } else { whole_grid().await? };
        outcome.count_in(&by_regions);
        outcome.regions = by_regions.regions;
        Ok(outcome)
    }

    /// [`solve`](Self::solve) on the calling thread, pausing as the task's pace says.
    #[doc(hidden)]
    pub async fn solve_paced(&self, task: Task<'_>, regions: Regions) -> Result<Outcome, Error> {
        self.search(Threads::All, task, regions).await
    }

    /// The tables for a task on the calling thread alone.
    #[doc(hidden)]
    pub fn narrow(&self) -> Result<&wfclab_seq::Solver, Error> {
        if !self.strategy.is_parallel() || self.pool.threads() == 1 {
            return Ok(&self.wide);
        }
        let build = || wfclab_seq::Solver::with_strategy(&self.rules, &self.strategy);
        self.narrow.get_or_init(build).as_ref().map_err(Error::clone)
    }
}
