//! Holds verdicts against a search that tries everything and propagates nothing.

use wfclab_model::{Error, Problem, Strategy, bits};
use wfclab_seq::Status;

use super::cases::Case;
use super::{ensure, search};
use crate::{Pool, Solver};

const CASES: u64 = 270;

/// The search may leave one solvable case in this many unsolved.
const GIVE_UP_ODDS: usize = 50;

pub(super) fn check(strategy: &Strategy, seed: u64) -> Result<(), Error> {
    let pool = Pool::new(if strategy.is_parallel() { 2 } else { 1 })?;
    let (mut solvable, mut unsolved) = (0, 0);
    for case in (0..CASES).map(|number| Case::tiny(seed, number)) {
        let solver = Solver::new(case.problem.rules(), strategy, &pool);
        let outcome = solver.and_then(|solver| search::solve(&solver, &case));
        let status = outcome.map_err(|fault| Error::new(format!("{case}: {fault}")))?.status;
        let exists = has_solution(&case.problem);
        let wrong = if exists { Status::Unsatisfiable } else { Status::Solved };
        ensure(status != wrong, || format!("{case}: it says {status}, and brute force does not"))?;
        solvable += usize::from(exists);
        unsolved += usize::from(exists && status != Status::Solved);
    }
    ensure(unsolved * GIVE_UP_ODDS <= solvable, || {
        format!("seed {seed}: it gave up on {unsolved} of {solvable} tiny solvable problems")
    })
}

pub(super) fn has_solution(problem: &Problem) -> bool {
    can_extend(problem, &mut Vec::new())
}

/// Whether `placed`, the patterns of the first cells, is the start of a solution.
fn can_extend(problem: &Problem, placed: &mut Vec<u32>) -> bool {
    let (rules, grid, cell) = (problem.rules(), problem.grid(), placed.len());
    cell == grid.cells()
        || bits::ones(problem.domain(cell)).any(|pattern| {
            placed.truncate(cell);
            placed.push(pattern as u32);
            let fits = rules.directions().iter().all(|&direction| {
                let other = grid.neighbour(cell, direction).and_then(|it| placed.get(it));
                other.is_none_or(|other| rules.neighbours(pattern, direction).contains(other))
            });
            fits && can_extend(problem, placed)
        })
}
