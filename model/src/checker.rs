//! The judge of every result. It walks coordinates and reads the rules' plain lists, and so shares
//! no logic with a propagator.

mod constraints;
mod step;
mod violation;

pub use violation::Violation;

use std::ops::Range;
use std::sync::OnceLock;

use crate::{Axis, Message, Output, Problem, message};
use step::step;

/// Fewer cells than this take less time than starting a thread.
const CELLS_PER_THREAD: usize = 1 << 15;

/// Calls a function with each number below a count, on any threads.
pub type Spread<'a> = dyn Fn(usize, &(dyn Fn(usize) + Sync)) + 'a;

/// Checks that `output` obeys the rules, pins and constraints of `problem`.
///
/// A partial output passes when no cell is empty and every pattern left has an allowed neighbour
/// left on each side; constraints wait for a whole one. Ask [`Output::is_complete`] to tell it from a solution.
pub fn check(problem: &Problem, output: &Output) -> Result<(), Violation> {
    check_on_threads(problem, output, 1)
}

/// [`check`], with a large grid shared among up to `threads` threads. It finds the same fault.
pub fn check_on_threads(
    problem: &Problem,
    output: &Output,
    threads: usize,
) -> Result<(), Violation> {
    check_spread(problem, output, threads, &|count, work| {
        std::thread::scope(|scope| {
            let start =
                |share| std::thread::Builder::new().spawn_scoped(scope, move || work(share));
            (1..count).filter(|&share| start(share).is_err()).chain([0]).for_each(work);
        });
    })
}

/// [`check`], with a large grid cut into up to `shares` shares for `spread`.
pub fn check_spread(
    problem: &Problem,
    output: &Output,
    shares: usize,
    spread: &Spread<'_>,
) -> Result<(), Violation> {
    let grid = problem.grid();
    if output.grid().size() != grid.size() {
        let message = format!("the output is {}, and {grid} was asked for", output.grid());
        return Err(Violation { cell: None, message: message.into() });
    }
    let (cells, width) = (grid.cells(), grid.size()[0]);
    let length = cells.div_ceil(shares.max(1)).max(CELLS_PER_THREAD).next_multiple_of(width);
    // The pairs are read only once every pattern is known to exist.
    for pass in [check_cells, check_pairs] {
        let verdicts = vec![OnceLock::new(); cells.div_ceil(length)];
        spread(verdicts.len(), &|share| {
            let start = share * length;
            _ = verdicts[share].set(pass(problem, output, start..cells.min(start + length)));
        });
        verdicts.into_iter().try_for_each(|it| it.into_inner().expect("every share is checked"))?;
    }
    constraints::check(problem, output)
}

/// [`check`] for an output that passed before `changed` were given new patterns. It reads only those
/// cells and their neighbours, unless a constraint concerns the whole.
pub fn check_around(
    problem: &Problem,
    output: &Output,
    changed: &[usize],
) -> Result<(), Violation> {
    let grid = problem.grid();
    changed.iter().try_for_each(|&cell| check_cells(problem, output, cell..cell + 1))?;
    for &cell in changed {
        for &axis in problem.rules().axes() {
            let beside =
                |by| step(grid, grid.position(cell), axis as usize, by).map(|at| grid.cell(at));
            for (first, second) in
                [beside(-1).zip(Some(cell)), Some(cell).zip(beside(1))].into_iter().flatten()
            {
                check_pair(problem, output, axis, first, second)?;
            }
        }
    }
    if problem.needs_mending() { constraints::check(problem, output) } else { Ok(()) }
}

fn fault(problem: &Problem, cell: usize, what: impl Into<Message>) -> Result<(), Violation> {
    let message = message!["cell ", problem.grid().describe(cell), ": ", what];
    Err(Violation { cell: Some(cell), message })
}

fn check_cells(problem: &Problem, output: &Output, cells: Range<usize>) -> Result<(), Violation> {
    let rules = problem.rules();
    for cell in cells.clone() {
        // Most open cells are like the one before.
        if cell > cells.start
            && output.are_open_alike(cell, cell - 1)
            && problem.domain(cell) == problem.domain(cell - 1)
        {
            continue;
        }
        if output.patterns(cell).next().is_none() {
            return fault(problem, cell, "no pattern is left");
        }
        for pattern in output.patterns(cell) {
            if pattern >= rules.patterns() {
                return fault(problem, cell, format!("the model has no pattern {pattern}"));
            }
            if problem.domain(cell)[pattern / 64] & (1 << (pattern % 64)) == 0 {
                let named = |it: &Message| if it.is_empty() { "a pin".into() } else { it.clone() };
                let reasons = Message::join(problem.causes(cell).map(named), " or ");
                return fault(problem, cell, message!["pattern {pattern} breaks ", reasons]);
            }
        }
    }
    Ok(())
}

/// `cells` are whole rows.
fn check_pairs(problem: &Problem, output: &Output, cells: Range<usize>) -> Result<(), Violation> {
    let (rules, grid) = (problem.rules(), problem.grid());
    let [width, height, _] = grid.size();
    let mut passed = [None; 3];
    let rows = (cells.start / width..cells.end / width).map(|row| (row % height, row / height));
    for position in rows.flat_map(|(y, z)| (0..width).map(move |x| [x, y, z])) {
        for (index, &axis) in rules.axes().iter().enumerate() {
            let Some(next) = step(grid, position, index, 1) else { continue };
            let (first, second) = (grid.cell(position), grid.cell(next));
            let is_like =
                |(a, b)| output.are_open_alike(a, first) && output.are_open_alike(b, second);
            if passed[index].replace((first, second)).is_some_and(is_like) {
                continue;
            }
            check_pair(problem, output, axis, first, second)?;
        }
    }
    Ok(())
}

#[inline]
fn check_pair(
    problem: &Problem,
    output: &Output,
    axis: Axis,
    first: usize,
    second: usize,
) -> Result<(), Violation> {
    let Some((cell, pattern, other)) = unsupported(problem, output, axis, first, second) else {
        return Ok(());
    };
    let held =
        output.pattern(other).map_or("any pattern left".into(), |held| format!("pattern {held}"));
    let other = problem.grid().describe(other);
    fault(problem, cell, format!("pattern {pattern} may not touch {held} at {other}"))
}

/// A cell of the pair, a pattern in it that has no partner, and the other cell.
fn unsupported(
    problem: &Problem,
    output: &Output,
    axis: Axis,
    first: usize,
    second: usize,
) -> Option<(usize, usize, usize)> {
    // Only the forward lists are read, so a fault in the derived backward lists cannot hide.
    let allowed = |a: usize, b: usize| {
        problem.rules().neighbours(a, axis.forward()).binary_search(&(b as u32)).is_ok()
    };
    if let (Some(a), Some(b)) = (output.pattern(first), output.pattern(second)) {
        return (!allowed(a, b)).then_some((first, a, second));
    }
    // Per pattern: 1 if `second` holds it, and 2 once it has met a partner.
    let mut marks = vec![0u8; problem.rules().patterns()];
    output.patterns(second).for_each(|b| marks[b] = 1);
    for a in output.patterns(first) {
        let mut partners = 0;
        for &b in problem.rules().neighbours(a, axis.forward()) {
            let mark = &mut marks[b as usize];
            *mark = 2 * u8::from(*mark != 0);
            partners |= *mark;
        }
        if partners == 0 {
            return Some((first, a, second));
        }
    }
    marks.iter().position(|&mark| mark == 1).map(|b| (second, b, first))
}
