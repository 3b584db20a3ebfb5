//! The judge of every result. It walks coordinates and reads the rules' plain lists, and so shares
//! no logic with a propagator.

mod constraints;

use std::fmt;
use std::ops::Range;

use crate::{Axis, Grid, Output, Problem};

/// Fewer cells than this take less time than starting a thread.
const CELLS_PER_THREAD: usize = 1 << 15;

/// The first fault that [`check`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Violation {
    cell: Option<usize>,
    message: String,
}

impl Violation {
    /// The cell at fault, or `None` when the output has the wrong shape.
    pub fn cell(&self) -> Option<usize> {
        self.cell
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Violation {}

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
    let grid = problem.grid();
    if output.grid().size() != grid.size() {
        let message = format!("the output is {}, and {grid} was asked for", output.grid());
        return Err(Violation { cell: None, message });
    }
    let (cells, width) = (grid.cells(), grid.size()[0]);
    let share = cells.div_ceil(threads.max(1)).max(CELLS_PER_THREAD).next_multiple_of(width);
    let bands =
        Vec::from_iter((0..cells).step_by(share).map(|start| start..cells.min(start + share)));
    // The pairs are read only once every pattern is known to exist.
    [check_cells, check_pairs].into_iter().try_for_each(|pass| {
        std::thread::scope(|scope| {
            let start = |band: &Range<usize>| {
                let band = band.clone();
                std::thread::Builder::new()
                    .spawn_scoped(scope, move || pass(problem, output, band))
                    .ok()
            };
            let helpers: Vec<_> = [None].into_iter().chain(bands[1..].iter().map(start)).collect();
            helpers.into_iter().zip(&bands).try_for_each(|(helper, band)| {
                let verdict = helper.and_then(|it| it.join().ok());
                verdict.unwrap_or_else(|| pass(problem, output, band.clone()))
            })
        })
    })?;
    constraints::check(problem, output)
}

fn fault(problem: &Problem, cell: usize, what: String) -> Result<(), Violation> {
    let message = format!("cell {}: {what}", problem.grid().describe(cell));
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
            return fault(problem, cell, "no pattern is left".into());
        }
        for pattern in output.patterns(cell) {
            if pattern >= rules.patterns() {
                return fault(problem, cell, format!("the model has no pattern {pattern}"));
            }
            if problem.domain(cell)[pattern / 64] & (1 << (pattern % 64)) == 0 {
                let reasons =
                    problem.reasons(cell).map(|it| if it.is_empty() { "a pin" } else { it });
                let reasons = Vec::from_iter(reasons).join(" or ");
                return fault(problem, cell, format!("pattern {pattern} breaks {reasons}"));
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
            if let Some((cell, pattern, other)) = unsupported(problem, output, axis, first, second)
            {
                let held = match output.pattern(other) {
                    Some(held) => format!("pattern {held}"),
                    None => "any pattern left".into(),
                };
                let other = grid.describe(other);
                return fault(
                    problem,
                    cell,
                    format!("pattern {pattern} may not touch {held} at {other}"),
                );
            }
        }
    }
    Ok(())
}

/// The position `by` 1 or −1 along `axis`.
fn step(grid: Grid, position: [usize; 3], axis: usize, by: i64) -> Option<[usize; 3]> {
    let mut next = position.map(|at| at as i64);
    match grid.stagger().map(|it| (it, it.axis() as usize)) {
        Some((stagger, line)) if axis != 1 - line => {
            // In half cells, a hexagon's diagonal neighbours lie one to either side of it.
            let shift = |line: i64| i64::from(stagger.shifts(line as usize));
            let halves = 2 * next[1 - line] + shift(next[line]) + if axis == 2 { -by } else { by };
            next[line] += by;
            next[1 - line] = (halves - shift(next[line])) / 2;
        }
        _ => next[axis] += by,
    }
    for (at, (side, wraps)) in next.iter_mut().zip(grid.size().into_iter().zip(grid.wrap())) {
        if !(0..side as i64).contains(at) {
            *at = wraps.then(|| at.rem_euclid(side as i64))?;
        }
    }
    Some(next.map(|at| at as usize))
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
