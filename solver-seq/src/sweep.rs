//! The study's baseline: a flag per pattern, and passes over the whole grid.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use wfclab_model::{Contradiction, Direction, Propagator, Rules, Strategy, Wave, bits};

/// A flag per pattern; each pass scans every cell and revises from the changed ones.
pub fn sweep() -> Strategy {
    Strategy::new(
        "sweep",
        "the study's baseline: passes over every cell's changed mark",
        Sweep::new,
    )
    .keeping_to_the_limit()
    .with_cell_bytes(|rules| rules.patterns() + 1)
}

/// Whether a pattern is still possible in a cell: plain here, and atomic in the parallel sweeps.
pub trait Flag {
    /// Whether the pattern is possible.
    fn is_set(&self) -> bool;
    /// Bans the pattern.
    fn clear(&self);
}

impl Flag for Cell<bool> {
    #[inline(always)]
    fn is_set(&self) -> bool {
        self.get()
    }

    #[inline(always)]
    fn clear(&self) {
        self.set(false);
    }
}

impl Flag for AtomicBool {
    #[inline(always)]
    fn is_set(&self) -> bool {
        self.load(Relaxed)
    }

    #[inline(always)]
    fn clear(&self) {
        self.store(false, Relaxed);
    }
}

/// The revision of every sweep: clears the flags of `there`, one step in `direction` from `here`,
/// that no flag of `here` supports, and passes each such pattern to `banned`.
#[inline(always)]
pub fn revise_flags<F: Flag, E>(
    rules: &Rules,
    direction: Direction,
    here: &[F],
    there: &[F],
    mut banned: impl FnMut(usize) -> Result<(), E>,
) -> Result<(), E> {
    let back = direction.opposite();
    for (pattern, flag) in there.iter().enumerate() {
        if flag.is_set()
            && !rules.neighbours(pattern, back).iter().any(|&it| here[it as usize].is_set())
        {
            flag.clear();
            banned(pattern)?;
        }
    }
    Ok(())
}

struct Sweep {
    rules: Rules,
    /// Per cell and pattern, whether it is still possible. Bans also go to the wave.
    flags: Vec<bool>,
    changed: Vec<bool>,
}

impl Sweep {
    fn new(wave: &Wave) -> Self {
        let rules = wave.rules().clone();
        let flags = vec![true; wave.cells() * rules.patterns()];
        Self { rules, flags, changed: vec![false; wave.cells()] }
    }

    /// Revises from every marked cell, and says whether there was one.
    fn pass(&mut self, wave: &mut Wave) -> Result<bool, Contradiction> {
        let mut from = 0;
        while let Some(skipped) = self.changed[from..].iter().position(|&changed| changed) {
            let cell = from + skipped;
            self.changed[cell] = false;
            from = cell + 1;
            if !wave.is_within_limit(cell) {
                continue;
            }
            wave.log_mut().revision(cell);
            for &direction in self.rules.directions() {
                self.revise(wave, cell, direction)?;
            }
        }
        Ok(from > 0)
    }

    fn revise(
        &mut self,
        wave: &mut Wave,
        cell: usize,
        direction: Direction,
    ) -> Result<(), Contradiction> {
        let Some(neighbour) = wave.neighbour(cell, direction) else { return Ok(()) };
        let patterns = self.rules.patterns();
        let flags = Cell::from_mut(&mut self.flags[..]).as_slice_of_cells();
        let [here, there] = [cell, neighbour].map(|it| &flags[it * patterns..][..patterns]);
        revise_flags(&self.rules, direction, here, there, |pattern| {
            self.changed[neighbour] = true;
            wave.ban(neighbour, pattern).map(drop)
        })
    }
}

impl Propagator for Sweep {
    fn propagate(&mut self, wave: &mut Wave, changed: &[usize]) -> Result<(), Contradiction> {
        self.restore(wave, changed);
        changed.iter().for_each(|&cell| self.changed[cell] = true);
        while self.pass(wave).inspect_err(|_| self.changed.fill(false))? {}
        Ok(())
    }

    fn restore(&mut self, wave: &Wave, cells: &[usize]) {
        let patterns = self.rules.patterns();
        for &cell in cells {
            let flags = &mut self.flags[cell * patterns..][..patterns];
            flags.fill(false);
            bits::ones(wave.domain(cell)).for_each(|pattern| flags[pattern] = true);
        }
    }
}
