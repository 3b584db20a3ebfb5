//! Explains a proof that a problem has no solution.

use std::fmt;

use wfclab_model::{Contradiction, Grid, Prepared, Problem, Wave, bits};

use crate::cpu::Cpu;
use crate::tuned::{Kernel, Tables};

/// Each pin named costs a propagation of all pins, so the search for a least set stops here.
const MOST_PINS_SOUGHT: usize = 8;

/// Where a problem is impossible, and which pins make it so.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conflict {
    /// A cell that no pattern fits.
    pub cell: usize,
    /// Pinned cells that are enough to make the problem impossible, in ascending order. When a
    /// few pins clash by propagation alone, these are such a set with none to spare.
    pub pins: Vec<usize>,
    grid: Grid,
    /// What is at fault besides plain pins, such as `Settings::ground`.
    reasons: Vec<String>,
    /// Where the plain pins among `pins` were drawn.
    drawn: Vec<String>,
}

impl Conflict {
    /// Explains a proof that ended at the choice of `cell`, or before any choice.
    ///
    /// It propagates afresh with `tuned`, so that the explanation does not depend on the strategy.
    pub(crate) fn explain(problem: &Problem, cell: Option<usize>) -> Self {
        let mut others: Vec<usize> = problem.pinned_cells().collect();
        if let Some(cell) = cell {
            return Self::of_pins(problem, cell, others);
        }
        // The pin that completes a contradiction is needed for it. Put it first, drop the pins
        // that came after it, and repeat until the needed ones fail by themselves.
        let (mut pins, tables) =
            (Vec::new(), Tables::new(problem.rules(), Cpu::detect(), Kernel::Fastest));
        loop {
            let (applied, cell) =
                first_failure(problem, &tables, pins.iter().chain(&others).copied());
            others.truncate(applied.saturating_sub(pins.len()));
            if others.is_empty() || pins.len() == MOST_PINS_SOUGHT {
                pins.extend(others);
                pins.sort_unstable();
                return Self::of_pins(problem, cell, pins);
            }
            pins.extend(others.pop());
        }
    }

    fn of_pins(problem: &Problem, cell: usize, pins: Vec<usize>) -> Self {
        let (grid, mut reasons, mut drawn, mut plain) = (problem.grid(), Vec::new(), Vec::new(), 0);
        let sites = problem.legend.sites(grid).unwrap_or(grid);
        let place = |pin: usize| match problem.drawn_at.get(&pin) {
            Some(&position) => sites.describe(sites.cell(position)),
            None => grid.describe(pin),
        };
        for &pin in &pins {
            for reason in problem.reasons(pin) {
                if reason.is_empty() {
                    plain += 1;
                    drawn.extend((plain <= MOST_PINS_SOUGHT).then(|| place(pin)));
                } else if !reasons.iter().any(|it| it == reason) {
                    reasons.push(reason.to_owned());
                }
            }
        }
        drawn.extend((plain > drawn.len()).then(|| format!("{} more cells", plain - drawn.len())));
        Self { cell, pins, grid, reasons, drawn }
    }
}

/// Applies `pins` one by one until a cell is empty. Returns how many that took, and the cell.
fn first_failure(
    problem: &Problem,
    tables: &Tables,
    mut pins: impl Iterator<Item = usize>,
) -> (usize, usize) {
    let mut wave = Wave::new(problem.rules(), problem.grid());
    let mut propagator = tables.propagator(&wave);
    let everywhere: Vec<usize> = (0..wave.cells()).collect();
    let mut applied = 0;
    let mut result: Result<(), Contradiction> = propagator.propagate(&mut wave, &everywhere);
    while result.is_ok()
        && let Some(pin) = pins.next()
    {
        applied += 1;
        result = wave
            .restrict(pin, problem.domain(pin))
            .and_then(|_| propagator.propagate(&mut wave, &[pin]));
    }
    (applied, everywhere.into_iter().find(|&cell| bits::is_empty(wave.domain(cell))).unwrap_or(0))
}

impl fmt::Display for Conflict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list = |names: &[String]| match names.split_last() {
            Some((last, rest @ [_, ..])) => format!("{} and {last}", rest.join(", ")),
            _ => names.concat(),
        };
        let mut causes = self.reasons.clone();
        match self.drawn.len() {
            0 => {}
            1 => causes.push(format!("the pin at {}", self.drawn[0])),
            _ => causes.push(format!("the pins at {}", list(&self.drawn))),
        }
        // Which cell is emptied first says little once there is a cause to name.
        match causes.is_empty() {
            true => {
                let cell = self.grid.describe(self.cell);
                write!(f, "no pattern fits cell {cell} of this {} grid", self.grid)
            }
            false => write!(f, "no output keeps to the rules, given {}", list(&causes)),
        }
    }
}
