//! Counts the work and the span of a propagation.
//!
//! A *round* revises from every waiting cell, as it was when the round began. No revision then needs
//! another of its round, so enough threads could make them all at once. The *work* is the number of
//! revisions, and the *span* the number of rounds.

use wfclab_model::{Contradiction, Wave};
use wfclab_seq::internal::{Reviser, Tables};

pub(super) struct Rounds<'a> {
    reviser: Reviser<'a>,
    /// What the kernel remembers of each cell.
    told: Vec<u64>,
    pub(super) work: u64,
    pub(super) span: u64,
}

impl<'a> Rounds<'a> {
    pub(super) fn new(tables: &'a Tables, wave: &Wave) -> Self {
        let told = vec![0; wave.cells() * tables.told_words()];
        Self { reviser: Reviser::new(tables), told, work: 0, span: 0 }
    }

    pub(super) fn propagate(
        &mut self,
        wave: &mut Wave,
        mut waiting: Vec<usize>,
    ) -> Result<(), Contradiction> {
        let (words, directions) = (wave.rules().words(), wave.rules().directions());
        let mut domains = Vec::new();
        while !waiting.is_empty() {
            (self.work, self.span) = (self.work + waiting.len() as u64, self.span + 1);
            domains.clear();
            waiting.iter().for_each(|&cell| domains.extend_from_slice(wave.domain(cell)));
            wave.log_mut().clear(drop);
            for (&cell, domain) in waiting.iter().zip(domains.chunks(words)) {
                let told = self.told.get_mut(cell * words..(cell + 1) * words).unwrap_or_default();
                let masks = self.reviser.allowed(domain, told)?.chunks(words);
                for (&direction, allowed) in directions.iter().zip(masks) {
                    if let Some(neighbour) = wave.neighbour(cell, direction) {
                        wave.restrict(neighbour, allowed)?;
                    }
                }
            }
            waiting = wave.log().touched().to_vec();
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use wfclab_model::{Axis, Grid, Rules};
    use wfclab_seq::internal::{Cpu, Kernel};

    use super::*;

    #[test]
    fn a_chessboard_is_decided_in_diagonals_from_a_corner_and_in_diamonds_from_the_middle() {
        let mut rules = Rules::builder(&[1.0; 2]);
        for axis in [Axis::X, Axis::Y] {
            rules.allow(axis, 0, 1).allow(axis, 1, 0);
        }
        let rules = rules.build().unwrap();
        let tables = Tables::new(&rules, Cpu::detect(), Kernel::Fastest);
        let counted = |cell| {
            let mut wave = Wave::new(&rules, Grid::new(5, 5).unwrap());
            let mut rounds = Rounds::new(&tables, &wave);
            wave.ban(cell, 0).unwrap();
            rounds.propagate(&mut wave, vec![cell]).unwrap();
            (rounds.work, rounds.span)
        };
        assert_eq!([counted(0), counted(12)], [(25, 9), (25, 5)]);
    }
}
