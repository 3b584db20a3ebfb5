//! Decides how a solve uses its threads.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use wfclab_model::{Error, Grid, Problem, Rules, Strategy};
use wfclab_seq::{Hooks, Options, Outcome, Status};

use crate::pool::catching_panics;
use crate::regions::{self, Plan};
use crate::{Pool, Regions};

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

impl Solver {
    /// Builds the tables of `strategy` for `rules`.
    pub fn new(rules: &Rules, strategy: &Strategy, pool: &Pool) -> Result<Self, Error> {
        let threads = if strategy.is_parallel() { pool.threads() } else { 1 };
        let wide = wfclab_seq::Solver::with_threads(rules, strategy, threads)?;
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
        self.solve_on(&self.wide, problem, options, regions, hooks)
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
        let solve = |solver, index: usize| {
            let mut options = options.clone();
            options.seed = options.seed.wrapping_add(index as u64);
            Ok(finish(index, self.solve_on(solver, problem, &options, regions, hooks)?))
        };
        // Regions keep every thread busy on one output, and one output at a time takes less memory.
        let by_regions = Plan::new(problem.grid(), options, regions)?.is_some();
        if count < 2 || self.pool.threads() < 2 || by_regions {
            return (0..count).map(|index| solve(&self.wide, index)).collect();
        }
        let (narrow, next) = (self.narrow()?, AtomicUsize::new(0));
        // Each thread takes the next index, so outputs finish about in order and none waits long.
        let work = |_: rayon::BroadcastContext<'_>| {
            let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            indices
                .take_while(|&it| it < count)
                .map(|it| (it, solve(narrow, it)))
                .collect::<Vec<_>>()
        };
        let mut results: Vec<_> =
            self.pool.install(|| rayon::broadcast(work))?.into_iter().flatten().collect();
        results.sort_unstable_by_key(|&(index, _)| index);
        results.into_iter().map(|(_, result)| result).collect()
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
        let threads = self.pool.threads();
        match Plan::new(grid, options, regions) {
            Ok(Some(plan)) => {
                let window = self.wide.memory_estimate(plan.widest_window(), options);
                window * threads.min(plan.regions()) as u64 + grid.cells() as u64 * 4
            }
            _ => self.wide.memory_estimate(grid, options) * threads.min(count).max(1) as u64,
        }
    }

    fn solve_on(
        &self,
        solver: &wfclab_seq::Solver,
        problem: &Problem,
        options: &Options,
        regions: Regions,
        hooks: Hooks<'_>,
    ) -> Result<Outcome, Error> {
        solver.accept(problem, options)?;
        let whole_grid = || match self.strategy.needs_pool() {
            true => self.pool.install(|| solver.solve_with(problem, options, hooks))?,
            false => catching_panics(|| solver.solve_with(problem, options, hooks))?,
        };
        let Some(plan) = Plan::new(problem.grid(), options, regions)? else { return whole_grid() };
        let narrow = self.narrow()?;
        let by_regions =
            self.pool.install(|| regions::solve(&plan, narrow, problem, options, hooks))??;
        if by_regions.status != Status::GaveUp {
            return Ok(by_regions);
        }
        if let Some(on_restart) = hooks.on_restart {
            on_restart();
        }
        // The whole grid takes far more memory, and the caller may have none to give.
        let mut outcome =
            if hooks.is_cancelled() { Outcome::new(Status::Cancelled) } else { whole_grid()? };
        outcome.tally += by_regions.tally;
        outcome.work += &by_regions.work;
        outcome.regions = by_regions.regions;
        Ok(outcome)
    }

    fn narrow(&self) -> Result<&wfclab_seq::Solver, Error> {
        if !self.strategy.is_parallel() || self.pool.threads() == 1 {
            return Ok(&self.wide);
        }
        let build = || wfclab_seq::Solver::with_strategy(&self.rules, &self.strategy);
        self.narrow.get_or_init(build).as_ref().map_err(Error::clone)
    }
}
