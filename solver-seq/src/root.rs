//! The root of a search: what the pins alone leave to each cell.

use wfclab_model::{Contradiction, Output, Problem, Propagator, Wave};

use crate::Solver;

/// A wave at the fixed point of its pins.
pub struct Root<'a> {
    wave: Wave,
    propagator: Box<dyn Propagator + 'a>,
}

impl<'a> Root<'a> {
    /// Propagates the pins of `problem`, and makes no choice.
    pub fn new(solver: &'a Solver, problem: &Problem) -> Result<Self, Contradiction> {
        let mut wave = Wave::new(&solver.rules, problem.grid());
        let mut propagator = solver.prepared.propagator(&wave);
        pin(&mut wave, problem)?;
        propagate_pins(solver, &mut wave, &mut *propagator)?;
        Ok(Self { wave, propagator })
    }

    /// The patterns that are left.
    pub fn into_output(self) -> Output {
        self.wave.into()
    }

    /// Narrows each of `cells` in turn to what `wanted` pins it to, and yields those at which
    /// propagation shows that to be impossible. They stay as they were.
    pub fn misfits(
        self,
        wanted: &'a Problem,
        cells: impl Iterator<Item = usize>,
    ) -> impl Iterator<Item = usize> {
        let Self { mut wave, mut propagator } = self;
        let (words, mut stable) = (wave.rules().words(), wave.domains().to_vec());
        cells.filter(move |&cell| {
            wave.log_mut().clear(drop);
            let fits = wave.restrict(cell, wanted.domain(cell)).is_ok_and(|is_narrowed| {
                !is_narrowed || propagator.propagate(&mut wave, &[cell]).is_ok()
            });
            let raw = wave.raw();
            let (from, to) = match fits {
                true => (&*raw.domains, &mut stable[..]),
                false => (&stable[..], raw.domains),
            };
            for touched in raw.log.touched().iter().map(|cell| cell * words..(cell + 1) * words) {
                to[touched.clone()].copy_from_slice(&from[touched]);
            }
            if !fits {
                propagator.undo(&wave, wave.log().touched());
            }
            !fits
        })
    }
}

/// Narrows a fresh wave to the pins of `problem`.
pub(crate) fn pin(wave: &mut Wave, problem: &Problem) -> Result<(), Contradiction> {
    problem.pinned_cells().try_for_each(|cell| wave.restrict(cell, problem.domain(cell)).map(drop))
}

/// The first propagation of a wave, from the cells that its pins have touched.
pub(crate) fn propagate_pins(
    solver: &Solver,
    wave: &mut Wave,
    propagator: &mut dyn Propagator,
) -> Result<(), Contradiction> {
    let changed = match solver.full_is_stable {
        true => wave.log().touched().to_vec(),
        false => (0..wave.cells()).collect(),
    };
    propagator.restore(wave, &changed);
    propagator.propagate(wave, &changed)
}
