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

use wfclab_model::internal::Message;
use wfclab_model::message;
use wfclab_seq::internal::{Filler, Task, seed_for};

use crate::{Error, Options, Outcome, Problem, Status};
use mender::{Effort, Mender};
use sites::Sites;
use steer::Steering;

/// How many grids are solved and mended before giving up, unless the options say.
const ATTEMPTS: u32 = 4;
/// So many more may be grids with a core, which are given up much sooner.
const CORES: u32 = 6;
/// So many more may be passed over unmended, for too little of a set that is to be connected.
const PASSED_OVER: u32 = 12;
/// A grid with pins that steer it gets at most so many attempts.
const STEERED_ATTEMPTS: u32 = 3;

/// Fills the grid, and mends that until the constraints hold.
pub(crate) async fn fill_and_mend(task: Task<'_>, filler: &dyn Filler) -> Result<Outcome, Error> {
    match task.problem.needs_mending() {
        true => mend(Status::Solved.into(), task, filler).await,
        false => filler.fill(task).await,
    }
}

/// The same, with any output of `first` as the first grid.
pub(crate) async fn mend(
    first: Outcome,
    task: Task<'_>,
    filler: &dyn Filler,
) -> Result<Outcome, Error> {
    match task.problem.needs_mending() {
        // Its state is large, and a small plain solve should not have to copy that about.
        true => Box::pin(fill_until_mended(first, task, filler)).await,
        false => Ok(first),
    }
}

/// Why the amounts of `problem` cannot all hold, whatever the rules.
pub(crate) fn clash(problem: &Problem) -> Option<Message> {
    amount::clash(&problem.constraints, problem.legend.size_of(problem.grid()).iter().product())
}

async fn fill_until_mended(
    mut outcome: Outcome,
    task: Task<'_>,
    filler: &dyn Filler,
) -> Result<Outcome, Error> {
    // Mending gives its threads to windows, and not to the strategy.
    let task = Task { solver: filler.narrow()?, ..task };
    if let Some(clash) = clash(task.problem) {
        return Ok(Outcome::failed(Status::Unsatisfiable, clash));
    }
    let mut options = task.options.clone();
    let (mut usual, mut stall, mut steering) = (Vec::new(), None, Steering::default());
    let (mut cores, mut passed, mut has_sought_proof) = (0, 0, false);
    let start_again = |options: &mut Options, attempt: u32| {
        task.hooks.on_restart.inspect(|on_restart| on_restart());
        options.seed = seed_for(task.options.seed, u64::MAX - u64::from(attempt));
    };
    for attempt in 1.. {
        let reseeded = Task { options: &options, ..task };
        steering =
            steer::steering(reseeded, &steering, stall.take().filter(|_| cores < CORES), &usual)?;
        if outcome.output.take_if(|_| steering.whole_things.is_some()).is_some() {
            outcome.tally.attempts = 0;
        }
        if outcome.output.is_none() {
            outcome = fill_steered(reseeded, &mut steering, filler).await?.after(&outcome);
        }
        let Some(mut output) = outcome.output.take_if(|it| it.is_complete()) else { break };
        let cells = output.cells_mut().expect("it is complete");
        cores += u32::from(steering.core.is_some());
        let is_last = attempt >= task.options.attempts.unwrap_or(ATTEMPTS + cores + passed);
        if attempt == 1 {
            (usual, stall) = steer::usual_counts(task.problem, Sites::new(task.problem, cells)?);
            if stall.is_some() && !is_last {
                continue;
            }
        } else if steering.core.is_none()
            && !is_last
            && passed < PASSED_OVER
            && steer::is_meagre(task.problem, &Sites::new(task.problem, cells)?, &usual)
        {
            passed += 1;
            start_again(&mut options, attempt);
            continue;
        }
        let effort = match steering.core {
            Some(_) => Effort::AroundCore { usual: &usual },
            // A smaller set is better than no map.
            None if is_last => Effort::After { stalls: ATTEMPTS, usual: None },
            None => Effort::After {
                stalls: attempt - cores - passed - 1,
                usual: (attempt > 1).then_some(&usual[..]),
            },
        };
        for problem in steering.whole_things.iter().chain([task.problem]) {
            let mender = Mender::new(Task { problem, ..task }, cells, attempt, effort, outcome)?;
            (outcome, stall) = mender.mend(filler).await;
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
            && let Some(proof) = refute(task)
        {
            outcome.status = Status::Unsatisfiable;
            outcome.set_unmet(proof);
            break;
        }
        if is_last {
            break;
        }
        start_again(&mut options, attempt);
    }
    Ok(outcome)
}

/// Fills the grid as it is steered. If that fails, the steering is dropped.
async fn fill_steered(
    task: Task<'_>,
    steering: &mut Steering,
    filler: &dyn Filler,
) -> Result<Outcome, Error> {
    let Some(problem) = steering.core.as_ref().or(steering.whole_things.as_ref()) else {
        return filler.fill(task).await;
    };
    let options = task.options.clone().attempts(task.options.max_attempts().min(STEERED_ATTEMPTS));
    let mut steered = filler.fill(Task { problem, options: &options, ..task }).await?;
    if !steered.has_failed() {
        return Ok(steered);
    }
    (*steering, steered.tally.attempts) = Default::default();
    Ok(filler.fill(task).await?.after(&steered))
}

/// A constraint that cannot hold, and why, from what the pins alone leave to each site.
fn refute(task: Task<'_>) -> Option<Message> {
    let (problem, grid, legend) = (task.problem, task.problem.grid(), &task.problem.legend);
    let root = steer::root(task)?;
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
        Some(message![&constraint.label, ": {why}"])
    })
}
