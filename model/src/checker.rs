//! The judge of every result. It walks coordinates and reads the rules' plain lists, and so shares
//! no logic with a propagator.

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

/// Checks that `output` obeys the rules and pins of `problem`.
///
/// A partial output passes when no cell is empty and every pattern left has an allowed neighbour
/// left on each side. Ask [`Output::is_complete`] to tell it from a solution.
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
    })
}

fn fault(problem: &Problem, cell: usize, what: String) -> Result<(), Violation> {
    let message = format!("cell {}: {what}", problem.grid().describe(cell));
    Err(Violation { cell: Some(cell), message })
}

fn check_cells(problem: &Problem, output: &Output, cells: Range<usize>) -> Result<(), Violation> {
    let rules = problem.rules();
    for cell in cells {
        if output.patterns(cell).next().is_none() {
            return fault(problem, cell, "no pattern is left".into());
        }
        for pattern in output.patterns(cell) {
            if pattern >= rules.patterns() {
                return fault(problem, cell, format!("the model has no pattern {pattern}"));
            }
            if problem.domain(cell)[pattern / 64] & (1 << (pattern % 64)) == 0 {
                return fault(problem, cell, format!("pattern {pattern} breaks a pin"));
            }
        }
    }
    Ok(())
}

/// `cells` are whole rows.
fn check_pairs(problem: &Problem, output: &Output, cells: Range<usize>) -> Result<(), Violation> {
    let (rules, grid) = (problem.rules(), problem.grid());
    let [width, height, _] = grid.size();
    let rows = (cells.start / width..cells.end / width).map(|row| (row % height, row / height));
    for position in rows.flat_map(|(y, z)| (0..width).map(move |x| [x, y, z])) {
        for (index, &axis) in rules.axes().iter().enumerate() {
            let Some(next) = next(grid, position, index) else { continue };
            let (first, second) = (grid.cell(position), grid.cell(next));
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

/// The position one step further along `axis`.
fn next(grid: Grid, position: [usize; 3], axis: usize) -> Option<[usize; 3]> {
    let mut next = position.map(|at| at as i64);
    match grid.stagger().map(|it| (it, it.axis() as usize)) {
        Some((stagger, line)) if axis != 1 - line => {
            // In half cells, a hexagon's diagonal neighbours lie one to either side of it.
            let shift = |line: i64| i64::from(stagger.shifts(line as usize));
            let halves = 2 * next[1 - line] + shift(next[line]) + if axis == 2 { -1 } else { 1 };
            next[line] += 1;
            next[1 - line] = (halves - shift(next[line])) / 2;
        }
        _ => next[axis] += 1,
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
    let seconds: Vec<usize> = output.patterns(second).collect();
    let mut met = vec![false; seconds.len()];
    for a in output.patterns(first) {
        let partners = problem.rules().neighbours(a, axis.forward()).iter();
        let present = partners.filter_map(|&b| seconds.binary_search(&(b as usize)).ok());
        if present.map(|index| met[index] = true).count() == 0 {
            return Some((first, a, second));
        }
    }
    met.iter().position(|met| !met).map(|index| (second, seconds[index], first))
}
