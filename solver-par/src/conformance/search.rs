//! Compares whole searches with those that `queue` makes.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use wfclab_model::{Error, Strategy};
use wfclab_seq::strategy::queue;
use wfclab_seq::{Hooks, Outcome, Status, Step};

use super::cases::Case;
use super::ensure;
use crate::{Pool, Regions, Solver};

/// A hopeless search is cancelled after this many choices, which is the same point for everyone.
const MOST_CHOICES: u64 = 200;

pub(super) fn check(strategy: &Strategy, pool: &Pool, case: &Case) -> Result<(), Error> {
    let expected = reference(case)?;
    let solver = Solver::new(case.problem.rules(), strategy, pool)?;
    let run = || compare(case, &solve(&solver, case)?, &expected);
    run()?;
    if expected.status != Status::Cancelled {
        // With no observer, a search among few patterns may take a loop of its own.
        let unwatched =
            solver.solve(&case.problem, &case.options, Regions::Off, Hooks::default())?;
        compare(case, &unwatched, &expected)?;
    }
    if case.options.seed.is_multiple_of(8) {
        let at_once = std::thread::scope(|scope| {
            let solves = [(); 3].map(|()| scope.spawn(run));
            solves.into_iter().try_for_each(|it| it.join().expect("the solver catches panics"))
        });
        at_once.map_err(|fault| Error::new(format!("with three solves at once, {fault}")))?;
    }
    Ok(())
}

pub(super) fn reference(case: &Case) -> Result<Outcome, Error> {
    solve(&Solver::new(case.problem.rules(), &queue(), &Pool::new(1)?)?, case)
}

pub(super) fn solve(solver: &Solver, case: &Case) -> Result<Outcome, Error> {
    let cancel = AtomicBool::new(false);
    let on_step = |step: &Step<'_>| cancel.store(step.tally().choices >= MOST_CHOICES, Relaxed);
    let mut hooks = Hooks::default();
    hooks.cancel = Some(&cancel);
    hooks.on_step = Some(&on_step);
    let outcome = solver.solve(&case.problem, &case.options, Regions::Off, hooks)?;
    let complete = outcome.output.as_ref().is_some_and(|output| output.is_complete());
    ensure(complete == (outcome.status == Status::Solved), || {
        format!("the verdict {} does not fit the output", outcome.status)
    })?;
    if let Some(output) = &outcome.output {
        wfclab_model::check(&case.problem, output)
            .map_err(|fault| Error::new(format!("the output is invalid: {fault}")))?;
    }
    Ok(outcome)
}

fn compare(case: &Case, found: &Outcome, expected: &Outcome) -> Result<(), Error> {
    let how = format!("with {} in {} order", case.options.recovery, case.options.heuristic);
    let [ours, theirs] = [found, expected].map(|it| (it.status, it.tally, &it.conflict));
    ensure(ours == theirs, || format!("{how}, it ended with {ours:?}, and queue with {theirs:?}"))?;
    ensure(found.output == expected.output, || format!("{how}, its output is not that of queue"))
}
