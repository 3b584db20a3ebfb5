//! Brings a solved grid to its constraints, by solving small windows of it anew.
//!
//! Each kind of constraint has a file with its `Goal`, and `demands` lists them. `mender` works on
//! one grid. When that fails, this file looks for a proof, and then starts again from another grid.
//! `steer` shapes a grid beforehand, where mending alone would do it badly.

mod amount;
mod apart;
mod connected;
mod demands;
mod drift;
mod goal;
mod mender;
mod pieces;
mod sites;
mod steer;

pub(crate) use mender::Mender;

use wfclab_model::Error;
use wfclab_model::internal::Spread;

use crate::task::{Task, seed_for};
use crate::{Outcome, Status};
use mender::Effort;
use sites::Sites;
use steer::Steering;

/// How many grids are solved and mended before giving up, unless the options say.
const ATTEMPTS: u32 = 4;
/// So many more may be grids with a core, which are given up much sooner.
const CORES: u32 = 6;
/// A grid with pins that steer it gets at most so many attempts.
const STEERED_ATTEMPTS: u32 = 3;

impl Task<'_> {
    /// Has `solve` fill the grid, and mends that until the constraints hold.
    pub async fn constrained(
        self,
        spread: &Spread<'_>,
        solve: impl AsyncFn(Task<'_>) -> Result<Outcome, Error>,
    ) -> Result<Outcome, Error> {
        if !self.problem.needs_mending() {
            return solve(self).await;
        }
        let sites = self.problem.legend.sites(self.problem.grid())?;
        if let Some(clash) = amount::clash(&self.problem.constraints, sites.cells()) {
            return Ok(Outcome::failed(Status::Unsatisfiable, clash));
        }
        let (mut outcome, mut options) = (Outcome::from(Status::Solved), self.options.clone());
        let (mut usual, mut stall, mut steering) = (Vec::new(), None, Steering::default());
        let (mut cores, mut has_sought_proof) = (0, false);
        for attempt in 1.. {
            let task = Task { options: &options, ..self };
            steering = task.steering(&steering, stall.take().filter(|_| cores < CORES), &usual)?;
            outcome = task.fill(&mut steering, &solve).await?.after(&outcome);
            let Some(mut output) = outcome.output.take_if(|it| it.is_complete()) else { break };
            let cells = output.cells_mut().expect("it is complete");
            cores += u32::from(steering.core.is_some());
            let is_last = attempt >= self.options.attempts.unwrap_or(ATTEMPTS + cores);
            if attempt == 1 {
                (usual, stall) =
                    steer::usual_counts(self.problem, Sites::new(self.problem, cells)?);
                if stall.is_some() && !is_last {
                    continue;
                }
            }
            let effort = match steering.core {
                Some(_) => Effort::AroundCore { usual: &usual },
                None => {
                    Effort::After { stalls: if is_last { ATTEMPTS } else { attempt - cores - 1 } }
                }
            };
            for problem in steering.whole_things.iter().chain([self.problem]) {
                let mender =
                    Mender::new(Task { problem, ..self }, cells, attempt, effort, outcome)?;
                (outcome, stall) = mender.mend(spread).await;
                // A thing that is cut by the edge is better than none.
                if stall.as_ref().is_none_or(|it| it.constraint.amount().is_none()) {
                    break;
                }
            }
            if outcome.status != Status::GaveUp {
                outcome.output = (outcome.status == Status::Solved).then_some(output);
                break;
            }
            if !std::mem::replace(&mut has_sought_proof, true)
                && let Some(proof) = self.refute()
            {
                (outcome.status, outcome.unmet) = (Status::Unsatisfiable, Some(proof));
                break;
            }
            if is_last {
                break;
            }
            self.hooks.on_restart.inspect(|on_restart| on_restart());
            options.seed = seed_for(self.options.seed, u64::MAX - u64::from(attempt));
        }
        Ok(outcome)
    }

    /// Has `solve` fill the grid as it is steered. If that fails, the steering is dropped.
    async fn fill(
        self,
        steering: &mut Steering,
        solve: &impl AsyncFn(Task<'_>) -> Result<Outcome, Error>,
    ) -> Result<Outcome, Error> {
        let Some(problem) = steering.core.as_ref().or(steering.whole_things.as_ref()) else {
            return solve(self).await;
        };
        let options =
            self.options.clone().attempts(self.options.max_attempts().min(STEERED_ATTEMPTS));
        let mut steered = solve(Task { problem, options: &options, ..self }).await?;
        if !matches!(steered.status, Status::Unsatisfiable | Status::GaveUp) {
            return Ok(steered);
        }
        (*steering, steered.tally.attempts) = Default::default();
        Ok(solve(self).await?.after(&steered))
    }

    /// A constraint that cannot hold, and why, from what the pins alone leave to each site.
    fn refute(self) -> Option<String> {
        let (problem, grid, legend) = (self.problem, self.problem.grid(), &self.problem.legend);
        let root = self.root()?;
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
