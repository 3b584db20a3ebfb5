//! The way in: rules prepared once, for any number of solves.

use std::sync::OnceLock;

use wfclab_model::internal::check_memory;
use wfclab_model::{Error, Grid, Prepared, Problem, Rules, Strategy};

use crate::cpu::Cpu;
use crate::search::{Domains, Entropy, SprintTables, trail_bytes};
use crate::task::Task;
use crate::tuned::{Kernel, Tables};
use crate::{Hooks, Options, Outcome, Recovery, strategy};

/// About what it takes to build a strategy's tables, for each pattern and direction.
const TABLE_BYTES: usize = 600;

/// Tables for one set of rules. Threads may share it.
pub struct Solver {
    pub(crate) rules: Rules,
    pub(crate) entropy: Entropy,
    pub(crate) prepared: Box<dyn Prepared>,
    /// Present if the search may do without the strategy's propagator for most choices.
    pub(crate) sprint: Option<SprintTables>,
    /// `tuned`, for a strategy that does not keep to a limit on look-ahead.
    stand_in: Option<OnceLock<Tables>>,
    /// Whether every pattern has a neighbour on each side, so that a full domain bans nothing.
    pub(crate) full_is_stable: bool,
    cell_bytes: usize,
}

impl Solver {
    /// A solver with the fastest strategy, [`strategy::tuned`]. It panics if memory for its tables is not
    /// to be had, where [`with_strategy`](Self::with_strategy) returns an error.
    pub fn new(rules: &Rules) -> Self {
        Self::with_strategy(rules, &strategy::tuned())
            .expect("`tuned` takes any rules that fit in memory")
    }

    /// A solver with another strategy, on one thread. `wfclab-par` has the solver for more.
    pub fn with_strategy(rules: &Rules, strategy: &Strategy) -> Result<Self, Error> {
        Self::on_threads(rules, strategy, 1)
    }

    /// A solver whose strategy is prepared for `threads` threads.
    #[doc(hidden)]
    pub fn on_threads(rules: &Rules, strategy: &Strategy, threads: usize) -> Result<Self, Error> {
        check_memory((TABLE_BYTES * rules.patterns() * rules.directions().len()) as u64)?;
        let prepared = strategy.prepare(rules, threads)?;
        let full_is_stable = rules.directions().iter().all(|&direction| {
            (0..rules.patterns()).all(|pattern| !rules.neighbours(pattern, direction).is_empty())
        });
        let (domains, cell_bytes) = (Domains::of(rules), strategy.cell_bytes(rules));
        let entropy = Entropy::new(rules, domains.is_some(), strategy.sprints());
        let stand_in = (!strategy.keeps_to_the_limit()).then(OnceLock::new);
        let sprint =
            domains.filter(|_| strategy.sprints()).map(|it| SprintTables::new(it, rules, &entropy));
        Ok(Self {
            rules: rules.clone(),
            entropy,
            prepared,
            sprint,
            stand_in,
            full_is_stable,
            cell_bytes,
        })
    }

    /// The place of `tuned`'s tables, if it stands in for the strategy under `options`.
    pub(crate) fn stand_in(&self, options: &Options) -> Option<&OnceLock<Tables>> {
        self.stand_in.as_ref().filter(|_| options.glances() > 0)
    }

    /// The strategy that a search by `options` propagates with.
    pub(crate) fn prepared(&self, options: &Options) -> &dyn Prepared {
        match self.stand_in(options) {
            Some(tuned) => {
                tuned.get_or_init(|| Tables::new(&self.rules, Cpu::detect(), Kernel::Fastest))
            }
            None => &*self.prepared,
        }
    }

    /// Searches for an output. Finding none is an [`Outcome`]; it is an error only to pass a
    /// problem with other rules than the solver's, or to allow no attempt.
    pub fn solve(&self, problem: &Problem, options: &Options) -> Result<Outcome, Error> {
        self.solve_with(problem, options, Hooks::default())
    }

    /// Like [`solve`](Self::solve), with ways to watch and to cancel.
    pub fn solve_with(
        &self,
        problem: &Problem,
        options: &Options,
        hooks: Hooks<'_>,
    ) -> Result<Outcome, Error> {
        Task::new(self, problem, options, hooks)?.solve(self)
    }

    /// About how many bytes one solve of `grid` takes at most.
    pub fn memory_estimate(&self, grid: Grid, options: &Options) -> u64 {
        let cells = grid.cells() as u64;
        let domain = self.rules.words() as u64 * 8;
        // The wave and the root; the last fixed point too, unless restarting.
        let waves = if options.recovery == Recovery::Restart { 2 } else { 3 };
        // Neighbours, the log, the ranks, a list of cells and the output.
        let bookkeeping = self.rules.directions().len() as u64 * 4 + 12 + 12 + 8 + 2;
        let buckets = cells.next_power_of_two() * self.entropy.levels(options.heuristic) as u64 / 8;
        let trail = match options.recovery {
            Recovery::Rewind | Recovery::Adaptive => trail_bytes(grid.cells(), self.rules.words()),
            _ => 0,
        };
        cells * (domain * waves + bookkeeping + self.cell_bytes as u64) + buckets + trail
    }
}

impl std::fmt::Debug for Solver {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Solver").field("patterns", &self.rules.patterns()).finish_non_exhaustive()
    }
}
