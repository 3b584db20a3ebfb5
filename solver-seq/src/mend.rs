//! Brings a solved grid to its constraints, by solving small windows of it anew.
//!
//! Each kind of constraint has a file with its `Goal`, and `demands` lists them. `mender` works on
//! one grid. When that fails, this file looks for a proof, and then starts again from another grid.

mod amount;
mod apart;
mod connected;
mod demands;
mod goal;
mod mender;
mod pieces;
mod sites;

pub(crate) use mender::Mender;

use wfclab_model::Error;
use wfclab_model::internal::Spread;

use crate::pace::finish;
use crate::task::{Task, seed_for};
use crate::{Outcome, Status};
use sites::Sites;

/// How many grids are solved and mended before giving up, unless the options say.
const ATTEMPTS: u32 = 4;
/// A proof needs a wave of the whole grid, which a larger one may have no memory for.
const MOST_PROOF_WORDS: usize = 1 << 25;

impl Task<'_> {
    /// Has `solve` fill the grid, and mends that until the constraints hold.
    pub async fn constrained(
        self,
        spread: &Spread<'_>,
        solve: impl AsyncFn(Task<'_>) -> Result<Outcome, Error>,
    ) -> Result<Outcome, Error> {
        let mut outcome = solve(self).await?;
        if !self.problem.needs_mending() {
            return Ok(outcome);
        }
        for attempt in 1.. {
            let Some(mut output) = outcome.output.take_if(|it| it.is_complete()) else { break };
            let cells = output.cells_mut().expect("it is complete");
            outcome = Mender::new(self, cells, attempt.into(), outcome)?.mend(spread).await;
            if outcome.status != Status::GaveUp {
                outcome.output = (outcome.status == Status::Solved).then_some(output);
                break;
            }
            if attempt == 1
                && let Some(proof) = self.refute()
            {
                (outcome.status, outcome.unmet) = (Status::Unsatisfiable, Some(proof));
                break;
            }
            if attempt == self.options.attempts.unwrap_or(ATTEMPTS) {
                break;
            }
            self.hooks.on_restart.inspect(|on_restart| on_restart());
            let seed = seed_for(self.options.seed, u64::MAX - u64::from(attempt));
            let options = self.options.clone().seed(seed);
            outcome = solve(Task { options: &options, ..self }).await?.after(&outcome);
        }
        Ok(outcome)
    }

    /// A constraint that cannot hold, and why, from what the pins alone leave to each site.
    fn refute(self) -> Option<String> {
        let (problem, grid, legend) = (self.problem, self.problem.grid(), &self.problem.legend);
        if grid.cells().saturating_mul(problem.rules().words()) > MOST_PROOF_WORDS {
            return None;
        }
        let options = self.options.clone().limit(0);
        let root = finish(Task { options: &options, ..self.unwatched() }.solve_grid()).output?;
        let sites = legend.sites(grid).ok()?;
        problem.constraints.iter().find_map(|constraint| {
            let prospect = |site| {
                let (cell, offset) = legend.locate(grid, sites.position(site));
                let is_member = |pattern| constraint.members[legend.value(pattern, offset)];
                u16::from(root.patterns(cell).any(is_member))
                    + u16::from(root.patterns(cell).all(is_member))
            };
            let prospects = Sites::of(problem, sites, (0..sites.cells()).map(prospect).collect());
            let why = demands::refute(&constraint.demand, &prospects)?;
            Some(format!("{}: {why}", constraint.label))
        })
    }
}
