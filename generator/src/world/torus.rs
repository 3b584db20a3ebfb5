//! Finds a wrapped solution, which tiles the plane.

use wfclab_model::internal::Guide;
use wfclab_model::{Error, ErrorKind, Output, Problem, check};
use wfclab_seq::internal::{Task, finish, seed_for};
use wfclab_seq::{LookAhead, Recovery, Status};

use super::terrain::Terrain;

/// The sides that are tried first, for a flat world and for one with a fixed height. Each has many
/// divisors, since rules often repeat only at multiples of some number.
const SIDES: [&[usize]; 2] = [&[36, 24, 12, 40], &[24, 12, 20]];
/// Every smaller torus up to this side is tried next.
const SMALL: usize = 12;
/// Last, a period of up to this is sought in an unwrapped output, away from its edges.
const LONGEST_PERIOD: usize = 64;
const EDGE: usize = 4;
/// Up to so many tori of one pattern are sought, among so many patterns.
const PLAIN_TORI: usize = 3;
const COMMONEST: usize = 256;

/// The tori that one pattern fills alone, for the few commonest that do.
pub(super) fn of_one_pattern(terrain: &Terrain, guide: &Guide) -> Vec<Output> {
    // Hexagons wrap only on an even number of lines.
    let torus =
        terrain.grid([0; 2], [2; 2]).and_then(|it| terrain.problem(it.wrapping(terrain.endless())));
    let Ok(problem) = torus else { return Vec::new() };
    let mut patterns = Vec::from_iter(0..problem.rules().patterns());
    patterns.sort_by_key(|&pattern| std::cmp::Reverse(guide.pattern_shares[pattern]));
    let filled = |pattern| Output::new(problem.grid(), vec![pattern; problem.grid().cells()]).ok();
    let tori = patterns.into_iter().take(COMMONEST).filter_map(filled);
    tori.filter(|torus| check(&problem, torus).is_ok()).take(PLAIN_TORI).collect()
}

pub(super) fn find(task: Task<'_>, terrain: &Terrain) -> Result<Output, Error> {
    let endless = terrain.endless();
    let torus = |sides| terrain.problem(terrain.grid([0; 2], sides)?.wrapping(endless));
    let solve = |problem: &Problem, attempts: u32| {
        let seed = seed_for(task.options.seed, problem.grid().cells() as u64);
        let options = task
            .options
            .clone()
            .seed(seed)
            .recovery(Recovery::Adaptive)
            .attempts(attempts)
            .look_ahead(LookAhead::Full);
        let outcome = finish(Task { problem, options: &options, ..task }.solve_grid());
        match outcome.status == Status::Cancelled || task.hooks.is_cancelled() {
            true => Err(ErrorKind::Cancelled.because(Status::Cancelled)),
            false => Ok(outcome),
        }
    };
    let down = |most: usize| 1..=if endless[terrain.axes()[1]] { most } else { 1 };
    let has_height = terrain.grid([0; 2], [1; 2])?.cells() > 1;
    let first = SIDES[usize::from(has_height)].iter().map(|&side| ([side; 2], 2));
    let small = (1..=SMALL).rev().flat_map(|x| down(SMALL).rev().map(move |y| ([x, y], 1)));
    // Hexagons wrap only on an even number of lines.
    for (sides, attempts) in first.chain(small) {
        if let Ok(problem) = torus(sides)
            && let Some(output) = solve(&problem, attempts)?.output
        {
            return Ok(output);
        }
    }

    let plain = terrain.problem(terrain.grid([0; 2], [LONGEST_PERIOD + 2 * EDGE; 2])?)?;
    let outcome = solve(&plain, 1)?;
    if outcome.status == Status::Unsatisfiable {
        let cause = format!("these rules fill no grid of {}, and so no world", plain.grid());
        return Err(ErrorKind::Unsatisfiable.because(cause));
    }
    let cut = |output: &Output, sides: [usize; 2]| {
        let pattern = |at: [usize; 3]| {
            output.pattern(
                plain.grid().cell([0, 1, 2].map(|it| at[it] + usize::from(endless[it]) * EDGE)),
            )
        };
        let repeats = |(axis, side): (usize, usize)| {
            !endless[axis]
                || pattern([0, 1, 2].map(|it| usize::from(it == axis) * side)) == pattern([0; 3])
        };
        let problem =
            terrain.axes().into_iter().zip(sides).all(repeats).then(|| torus(sides).ok())??;
        let grid = problem.grid();
        let part = Output::new(grid, (0..grid.cells()).filter_map(|it| pattern(grid.position(it))))
            .ok()?;
        check(&problem, &part).is_ok().then_some(part)
    };
    let mut periods = (1..=LONGEST_PERIOD).flat_map(|x| down(LONGEST_PERIOD).map(move |y| [x, y]));
    outcome.output.and_then(|output| periods.find_map(|sides| cut(&output, sides))).ok_or_else(
        || {
            ErrorKind::GaveUp.because(
            "a world starts from an output that wraps, and none was found at any size tried; these \
             rules may tile no torus",
        )
        },
    )
}
