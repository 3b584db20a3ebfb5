//! The study's baseline: a flag per pattern, and passes over the whole grid.

use wfclab_model::{Contradiction, Direction, Propagator, Rules, Strategy, Wave, bits};

/// A flag per pattern; each pass scans every cell and revises from the changed ones.
pub fn sweep() -> Strategy {
    Strategy::new(
        "sweep",
        "the study's baseline: passes over every cell's changed mark",
        Sweep::new,
    )
    .with_cell_bytes(|rules| rules.patterns() + 1)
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
            wave.log_mut().revision(cell);
            for &direction in self.rules.directions() {
                self.revise(wave, cell, direction)?;
            }
            from = cell + 1;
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
        let (here, there) = (cell * patterns, neighbour * patterns);
        for pattern in 0..patterns {
            if self.flags[there + pattern] {
                let supports = self.rules.neighbours(pattern, direction.opposite());
                if !supports.iter().any(|&support| self.flags[here + support as usize]) {
                    self.flags[there + pattern] = false;
                    self.changed[neighbour] = true;
                    wave.ban(neighbour, pattern)?;
                }
            }
        }
        Ok(())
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
