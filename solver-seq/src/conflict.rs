//! Explains a proof that a problem has no solution.

use std::fmt;

use wfclab_model::internal::Message;
use wfclab_model::{Contradiction, Grid, Prepared, Problem, Wave, bits, message};

use crate::cpu::Cpu;
use crate::tuned::{Kernel, Tables};
use crate::window::Window;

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
    reasons: Vec<Message>,
    /// Where the plain pins among `pins` were drawn.
    drawn: Vec<Message>,
}

impl Conflict {
    /// A proof that ended at the choice of `cell`. In a window it rests on the rim, and names no pins.
    pub(crate) fn at_choice(problem: &Problem, window: Option<&Window>, cell: usize) -> Self {
        let pins = if window.is_none() { problem.pinned_cells().collect() } else { Vec::new() };
        Self::of_pins(problem, Window::outer(window, cell), pins)
    }

    /// Explains pins that clash before any choice.
    ///
    /// It propagates afresh with `tuned`, so that the explanation does not depend on the strategy.
    pub(crate) fn of_clashing_pins(problem: &Problem) -> Self {
        let mut others: Vec<usize> = problem.pinned_cells().collect();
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
            for reason in problem.causes(pin) {
                if reason.is_empty() {
                    plain += 1;
                    drawn.extend((plain <= MOST_PINS_SOUGHT).then(|| place(pin).into()));
                } else if !reasons.contains(reason) {
                    reasons.push(reason.to_owned());
                }
            }
        }
        drawn.extend(
            (plain > drawn.len()).then(|| format!("{} more cells", plain - drawn.len()).into()),
        );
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

impl From<&Conflict> for Message {
    fn from(Conflict { cell, grid, reasons, drawn, .. }: &Conflict) -> Self {
        let list = |names: &[Self]| match names.split_last() {
            Some((last, rest @ [_, ..])) => message![Self::join(rest, ", "), " and ", last],
            _ => Self::join(names, ""),
        };
        let mut causes = reasons.clone();
        match drawn.len() {
            0 => {}
            1 => causes.push(message!["the pin at ", &drawn[0]]),
            _ => causes.push(message!["the pins at ", list(drawn)]),
        }
        // Which cell is emptied first says little once there is a cause to name.
        match causes.is_empty() {
            true => {
                format!("no pattern fits cell {} of this {grid} grid", grid.describe(*cell)).into()
            }
            false => message!["no output keeps to the rules, given ", list(&causes)],
        }
    }
}

impl fmt::Display for Conflict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Message::from(self).fmt(f)
    }
}
