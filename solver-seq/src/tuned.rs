//! The fastest sequential propagator that we can write.

mod table;

use wfclab_model::{Contradiction, Prepared, Propagator, Rules, Strategy, Wave};

use crate::cpu::Cpu;
use table::ByteTable;

/// The fastest sequential strategy, and the default.
pub fn tuned() -> Strategy {
    tuned_on(Cpu::detect(), None)
}

/// A way to find what a domain allows around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kernel {
    /// A table indexed by each byte of the domain.
    Table,
}

/// `tuned` on a given path, and with a given kernel where the rules allow it.
pub fn tuned_on(cpu: Cpu, _kernel: Option<Kernel>) -> Strategy {
    let about = "the fastest sequential propagator: lookup tables and vector instructions";
    Strategy::with_tables("tuned", about, move |rules, _| {
        Ok(Box::new(Tables { cpu, ..Tables::new(rules) }))
    })
}

pub(crate) struct Tables {
    cpu: Cpu,
    table: ByteTable,
}

impl Tables {
    pub(crate) fn new(rules: &Rules) -> Self {
        Self { cpu: Cpu::detect(), table: ByteTable::new(rules) }
    }
}

impl Prepared for Tables {
    fn propagator<'a>(&'a self, wave: &Wave) -> Box<dyn Propagator + 'a> {
        if wave.rules().words() > 8 {
            return Box::new(crate::queue::Queue::new(wave));
        }
        let ring = vec![0; (wave.cells() + 1).next_power_of_two()];
        Box::new(Tuned { tables: self, ring, waiting: vec![0; wave.cells() + 1] })
    }
}

/// The propagator.
pub struct Tuned<'a> {
    tables: &'a Tables,
    ring: Vec<u32>,
    waiting: Vec<u8>,
}

impl Tuned<'_> {
    fn run<const W: usize, const D: usize>(
        &mut self,
        wave: &mut Wave,
        changed: &[usize],
    ) -> Result<(), Contradiction> {
        self.tables.cpu.run(
            #[inline(always)]
            || {
                let raw = wave.raw();
                let (domains, neighbours) =
                    (raw.domains.as_chunks_mut::<W>().0, raw.neighbours.as_chunks::<D>().0);
                let table = self.tables.table.rows::<W, D>();
                let (ring, waiting) = (&mut self.ring[..], &mut self.waiting[..]);
                let mask = ring.len() - 1;
                let (mut head, mut tail) = (0, changed.len());
                for (slot, &cell) in ring.iter_mut().zip(changed) {
                    *slot = cell as u32;
                    waiting[cell] = 1;
                }
                while head != tail {
                    let cell = ring[head & mask] as usize;
                    let domain = domains[cell];
                    if domain == [0; W] {
                        for index in head..tail {
                            waiting[ring[index & mask] as usize] = 0;
                            raw.log.touch(ring[index & mask] as usize);
                        }
                        return Err(Contradiction);
                    }
                    head += 1;
                    waiting[cell] = 0;
                    raw.log.revision(cell);
                    let allowed = table::allowed(table, &domain);
                    for (allowed, neighbour) in allowed.iter().zip(neighbours[cell]) {
                        let narrowed = u8::from(wfclab_model::bits::intersect(
                            &mut domains[neighbour as usize],
                            allowed,
                        ));
                        ring[tail & mask] = neighbour;
                        tail += usize::from(narrowed & !waiting[neighbour as usize]);
                        waiting[neighbour as usize] |= narrowed;
                    }
                }
                Ok(())
            },
        )
    }
}

impl Propagator for Tuned<'_> {
    fn propagate(&mut self, wave: &mut Wave, changed: &[usize]) -> Result<(), Contradiction> {
        match (wave.rules().words(), wave.rules().directions().len()) {
            (1, 4) => self.run::<1, 4>(wave, changed),
            (2, 4) => self.run::<2, 4>(wave, changed),
            (4, 4) => self.run::<4, 4>(wave, changed),
            (8, 4) => self.run::<8, 4>(wave, changed),
            (1, _) => self.run::<1, 6>(wave, changed),
            (2, _) => self.run::<2, 6>(wave, changed),
            (4, _) => self.run::<4, 6>(wave, changed),
            _ => self.run::<8, 6>(wave, changed),
        }
    }
}
