//! The fastest sequential propagator that we can write.
//!
//! It is `queue` with two changes. A kernel finds what a domain allows in all directions at once,
//! and nothing branches on whether a neighbour changed. Each shape of rules gets its own loop,
//! picked when the propagator is made.

mod agenda;
mod band;
mod classes;
mod table;

pub use band::Band;

use wfclab_model::{Contradiction, Prepared, Propagator, Rules, Strategy, Wave, bits};

use crate::cpu::{Cpu, Lanes, Portable, Wide};
use agenda::Agenda;
use classes::{Classes, Counts, Scratch};
use table::ByteTable;

/// The table kernel is the faster one while its domains have at most this many words. Its size
/// grows with the square of that, and is 4 MB here.
const MOST_TABLE_WORDS: usize = 8;

/// The fastest sequential strategy, and the default.
pub fn tuned() -> Strategy {
    tuned_on(Cpu::detect(), Kernel::Fastest)
}

/// A way to find what a domain allows around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kernel {
    /// A table per byte of the domain, or `Classes` when those would be too large.
    Fastest,
    /// A count of patterns per edge class.
    Classes,
}

/// `tuned` on a given path and with a given kernel.
pub fn tuned_on(cpu: Cpu, kernel: Kernel) -> Strategy {
    let about = "the fastest sequential propagator: lookup tables and vector instructions";
    Strategy::with_tables("tuned", about, move |rules, _| {
        Ok(Box::new(Tables::new(rules, cpu, kernel)))
    })
    .with_cell_bytes(Tables::cell_bytes)
}

/// The tables of a kernel.
pub struct Tables {
    cpu: Cpu,
    words: usize,
    directions: usize,
    lookup: Lookup,
}

enum Lookup {
    Table(ByteTable),
    Classes(Classes),
}

impl Tables {
    /// Builds the tables of `kernel` for `rules`.
    pub fn new(rules: &Rules, cpu: Cpu, kernel: Kernel) -> Self {
        let lookup = match kernel {
            Kernel::Fastest if rules.words() <= MOST_TABLE_WORDS => {
                Lookup::Table(ByteTable::new(rules))
            }
            _ => Lookup::Classes(Classes::new(rules)),
        };
        Self { cpu, words: rules.words(), directions: rules.directions().len(), lookup }
    }

    /// What the fastest kernel keeps per cell.
    pub fn cell_bytes(rules: &Rules) -> usize {
        9 + if rules.words() <= MOST_TABLE_WORDS { 0 } else { Classes::new(rules).cell_bytes() }
    }

    /// The loops for these rules on this processor.
    fn loops<const WATCH: bool>(&self) -> Loops {
        match self.cpu.is_wide() {
            true => self.loops_with::<Wide, WATCH>(),
            false => self.loops_with::<Portable, WATCH>(),
        }
    }

    fn loops_with<L: Lanes, const WATCH: bool>(&self) -> Loops {
        macro_rules! table {
            ($words:literal, $sides:literal) => {{
                const VECTORS: usize = usize::div_ceil($words * $sides, 4);
                (
                    by_table::<L, $words, $sides, VECTORS, WATCH>,
                    band::by_table::<L, $words, VECTORS>,
                )
            }};
        }
        match (&self.lookup, self.words, self.directions) {
            (Lookup::Classes(_), _, 4) => (by_classes::<L, 4, WATCH>, band::by_classes::<L, 4>),
            (Lookup::Classes(_), _, _) => (by_classes::<L, 6, WATCH>, band::by_classes::<L, 6>),
            (_, 1, 4) => table!(1, 4),
            (_, 2, 4) => table!(2, 4),
            (_, 3, 4) => table!(3, 4),
            (_, 4, 4) => table!(4, 4),
            (_, _, 4) => table!(8, 4),
            (_, 1, _) => table!(1, 6),
            (_, 2, _) => table!(2, 6),
            (_, 3, _) => table!(3, 6),
            (_, 4, _) => table!(4, 6),
            (_, _, _) => table!(8, 6),
        }
    }
}

impl Prepared for Tables {
    fn propagator<'a>(&'a self, wave: &Wave) -> Box<dyn Propagator + 'a> {
        Box::new(Tuned::new(self, wave, self.loops::<false>(), usize::MAX))
    }
}

/// A whole propagation, and one revision of a [`Band`].
type Loops = (fn(&mut Tuned<'_>, &mut Wave, &[usize]) -> Result<(), Contradiction>, band::Revise);

/// The propagator.
pub struct Tuned<'a> {
    tables: &'a Tables,
    loops: Loops,
    agenda: Agenda,
    wide: usize,
    counts: Counts,
    scratch: Scratch,
}

impl<'a> Tuned<'a> {
    fn new(tables: &'a Tables, wave: &Wave, loops: Loops, wide: usize) -> Self {
        let (counts, scratch) = match &tables.lookup {
            Lookup::Classes(classes) => (classes.counts(wave.cells()), classes.scratch()),
            Lookup::Table(_) => Default::default(),
        };
        Self { tables, loops, agenda: Agenda::new(wave.cells()), wide, counts, scratch }
    }

    /// A propagator that stops short once `wide` cells wait, and leaves them to
    /// [`take_waiting`](Self::take_waiting).
    pub fn until_wide(tables: &'a Tables, wave: &Wave, wide: usize) -> Self {
        Self::new(tables, wave, tables.loops::<true>(), wide)
    }

    /// Whether the last propagation stopped short.
    #[inline]
    pub fn has_waiting(&self) -> bool {
        !self.agenda.is_empty()
    }

    /// The cells that the last propagation left waiting. They are not logged yet.
    pub fn take_waiting(&mut self) -> impl Iterator<Item = usize> {
        self.agenda.drain()
    }
}

fn by_table<L: Lanes, const W: usize, const D: usize, const V: usize, const WATCH: bool>(
    tuned: &mut Tuned<'_>,
    wave: &mut Wave,
    changed: &[usize],
) -> Result<(), Contradiction> {
    let lanes = L::on(tuned.tables.cpu);
    lanes.run(
        #[inline(always)]
        || {
            let Lookup::Table(table) = &tuned.tables.lookup else { unreachable!() };
            let (lookup, raw) = (table.lookup::<L, W, V>(lanes), wave.raw());
            let domains = raw.domains.as_chunks_mut::<W>().0;
            let neighbours = raw.neighbours.as_chunks::<D>().0;
            tuned.agenda.run::<WATCH>(
                changed,
                tuned.wide,
                raw.log,
                #[inline(always)]
                |cell, agenda| {
                    if bits::is_empty(&domains[cell]) {
                        return Err(Contradiction);
                    }
                    let allowed = lookup(&domains[cell]);
                    for (side, &neighbour) in neighbours[cell].iter().enumerate() {
                        let allowed = &allowed.as_flattened()[side * W..][..W];
                        agenda.push_if(
                            neighbour,
                            lanes.intersect(&mut domains[neighbour as usize], allowed),
                        );
                    }
                    Ok(())
                },
            )
        },
    )
}

fn by_classes<L: Lanes, const D: usize, const WATCH: bool>(
    tuned: &mut Tuned<'_>,
    wave: &mut Wave,
    changed: &[usize],
) -> Result<(), Contradiction> {
    let lanes = L::on(tuned.tables.cpu);
    lanes.run(
        #[inline(always)]
        || {
            let Lookup::Classes(classes) = &tuned.tables.lookup else { unreachable!() };
            let (words, raw, mut counts) = (tuned.tables.words, wave.raw(), tuned.counts.view());
            let neighbours = raw.neighbours.as_chunks::<D>().0;
            tuned.agenda.run::<WATCH>(
                changed,
                tuned.wide,
                raw.log,
                #[inline(always)]
                |cell, agenda| {
                    let domain = &raw.domains[cell * words..][..words];
                    let allowed =
                        classes.allowed::<D>(domain, counts.of(cell), &mut tuned.scratch)?;
                    for (&neighbour, allowed) in
                        neighbours[cell].iter().zip(allowed.chunks_exact(words))
                    {
                        let domain = &mut raw.domains[neighbour as usize * words..][..words];
                        agenda.push_if(neighbour, lanes.intersect(domain, allowed));
                    }
                    Ok(())
                },
            )
        },
    )
}

impl Propagator for Tuned<'_> {
    fn propagate(&mut self, wave: &mut Wave, changed: &[usize]) -> Result<(), Contradiction> {
        (self.loops.0)(self, wave, changed)
    }

    fn restore(&mut self, _: &Wave, cells: &[usize]) {
        cells.iter().for_each(|&cell| self.counts.forget(cell));
    }
}
