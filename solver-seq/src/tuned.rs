//! The fastest sequential propagator that we can write.
//!
//! It is `queue` with two changes. A kernel finds what a domain allows in all directions at once,
//! and nothing branches on whether a neighbour changed. Each shape of rules gets its own loop,
//! picked when the propagator is made. The vector code is written by hand, since the compiler's is
//! slower. Cells are revised in the order that they changed, until a propagation turns out [`long`].

mod agenda;
mod gather;
mod long;
mod lookup;
mod memo;
mod ranks;
mod reviser;
mod rows;
mod sparse;
mod table;

pub use reviser::Reviser;

use wfclab_model::internal::Aligned;
use wfclab_model::{Contradiction, Prepared, Propagator, Rules, Strategy, Wave, bits};

use crate::cpu::{Cpu, Lanes, Portable, Wide};
use agenda::Agenda;
use lookup::{Around, Lookup, Scratch, TABLE_WORDS_WITHOUT_GATHER};
use ranks::Ranks;
use table::FEW_VECTORS;

/// The fastest sequential strategy, and the default.
pub fn tuned() -> Strategy {
    tuned_on(Cpu::detect(), Kernel::Fastest)
}

/// A way to find what a domain allows around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kernel {
    /// Whichever suits the rules.
    Fastest,
    /// The sparse kernel wherever it can run, which is from 193 patterns.
    Sparse,
}

/// `tuned` on a given path and with a given kernel.
pub fn tuned_on(cpu: Cpu, kernel: Kernel) -> Strategy {
    let about = "the fastest sequential propagator: lookup tables and vector instructions";
    Strategy::with_tables("tuned", about, move |rules, _| {
        Ok(Box::new(Tables::new(rules, cpu, kernel)))
    })
    .keeping_to_the_limit()
    .sprinting(true)
    .with_cell_bytes(Tables::cell_bytes)
}

/// The tables of a kernel.
pub struct Tables {
    cpu: Cpu,
    words: usize,
    directions: usize,
    lookup: Lookup,
}

impl Tables {
    /// Builds the tables of `kernel` for `rules`.
    pub fn new(rules: &Rules, cpu: Cpu, kernel: Kernel) -> Self {
        let lookup = Lookup::new(rules, cpu, kernel);
        Self { cpu, words: rules.words(), directions: rules.directions().len(), lookup }
    }

    /// What the fastest kernel keeps per cell.
    pub fn cell_bytes(rules: &Rules) -> usize {
        9 + if rules.words() <= TABLE_WORDS_WITHOUT_GATHER { 0 } else { rules.words() * 8 }
    }

    /// The loops for these rules on this processor.
    fn loops(&self, watches: bool) -> Loops {
        match self.cpu.is_wide() {
            true => self.loops_with::<Wide>(watches),
            false => self.loops_with::<Portable>(watches),
        }
    }

    /// Short rows have a loop that watches the queue beside one that does not. Longer ones take too
    /// long to revise from for that to pay, and share one.
    fn loops_with<L: Lanes>(&self, watches: bool) -> Loops {
        macro_rules! table {
            ($words:literal, $sides:literal) => {{
                const VECTORS: usize = usize::div_ceil($words * $sides, 4);
                let propagation = match watches {
                    true => by_table::<L, $words, $sides, VECTORS, true>,
                    false => by_table::<L, $words, $sides, VECTORS, { VECTORS > FEW_VECTORS }>,
                };
                Loops { propagation, one_revision: reviser::by_table::<L, $words, VECTORS> }
            }};
        }
        let long = |propagation, one_revision| Loops { propagation, one_revision };
        match (&self.lookup, self.words, self.directions) {
            (Lookup::Long(_), _, 4) => long(by_words::<L, 4>, reviser::by_words::<L, 4>),
            (Lookup::Long(_), _, _) => long(by_words::<L, 6>, reviser::by_words::<L, 6>),
            (_, 1, 4) => table!(1, 4),
            (_, 2, 4) => table!(2, 4),
            (_, 3, 4) => table!(3, 4),
            (_, 4, 4) => table!(4, 4),
            (_, 8, 4) => table!(8, 4),
            (_, 12, 4) => table!(12, 4),
            (_, _, 4) => table!(16, 4),
            (_, 1, _) => table!(1, 6),
            (_, 2, _) => table!(2, 6),
            (_, 3, _) => table!(3, 6),
            (_, 4, _) => table!(4, 6),
            (_, 8, _) => table!(8, 6),
            (_, 12, _) => table!(12, 6),
            (_, _, _) => table!(16, 6),
        }
    }
}

impl Prepared for Tables {
    fn propagator<'a>(&'a self, wave: &Wave) -> Box<dyn Propagator + 'a> {
        Box::new(Tuned::new(self, wave, None))
    }
}

#[derive(Clone, Copy)]
struct Loops {
    /// Queues the changed cells, and then takes up to so many from the queue.
    propagation: fn(&mut Tuned<'_>, &mut Wave, &[usize], usize) -> Result<(), Contradiction>,
    one_revision: reviser::Revise,
}

/// The propagator.
pub struct Tuned<'a> {
    tables: &'a Tables,
    loops: Loops,
    agenda: Agenda,
    /// If present, it logs how many cells wait, and stops short once so many do.
    wide: Option<usize>,
    /// For the sparse kernel: per cell, the losses that its neighbours have been told of.
    told: Aligned,
    scratch: Scratch,
    /// Whether the present propagation uses the memo.
    recalls: bool,
    /// Made when a propagation first needs it.
    ranks: Option<Box<Ranks>>,
}

impl<'a> Tuned<'a> {
    fn new(tables: &'a Tables, wave: &Wave, wide: Option<usize>) -> Self {
        let told =
            Aligned::zeroed(if tables.lookup.remembers() { wave.domains().len() } else { 0 });
        let scratch = tables.lookup.scratch();
        let (loops, agenda) = (tables.loops(wide.is_some()), Agenda::new(wave.cells()));
        Self { tables, loops, agenda, wide, told, scratch, recalls: false, ranks: None }
    }

    /// A propagator that stops short once `wide` cells wait, and leaves them to
    /// [`take_waiting`](Self::take_waiting).
    pub fn until_wide(tables: &'a Tables, wave: &Wave, wide: usize) -> Self {
        Self::new(tables, wave, Some(wide))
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
    most: usize,
) -> Result<(), Contradiction> {
    let lanes = L::on(tuned.tables.cpu);
    lanes.run(
        #[inline(always)]
        || {
            let Lookup::Table(table) = &tuned.tables.lookup else { unreachable!() };
            let (limit, raw) = (wave.limit(), wave.raw());
            let lookup = table.lookup::<L, W, V>(lanes, limit <= W * 8);
            let domains = raw.domains.as_chunks_mut::<W>().0;
            let neighbours = raw.neighbours.as_chunks::<D>().0;
            tuned.agenda.run(
                changed,
                most,
                match WATCH && V <= FEW_VECTORS {
                    true => Some(tuned.wide.unwrap_or(usize::MAX)),
                    false => tuned.wide.filter(|_| WATCH),
                },
                raw.log,
                #[inline(always)]
                |cell, agenda| {
                    if bits::is_empty(&domains[cell]) {
                        return Err(Contradiction);
                    }
                    if !bits::at_most(&domains[cell], limit) {
                        return Ok(false);
                    }
                    let allowed = lookup(&domains[cell]);
                    for (side, &neighbour) in neighbours[cell].iter().enumerate() {
                        let allowed = &allowed.as_flattened()[side * W..][..W];
                        agenda.push_if(
                            neighbour,
                            lanes.intersect(&mut domains[neighbour as usize], allowed),
                        );
                    }
                    Ok(true)
                },
            )
        },
    )
}

fn by_words<L: Lanes, const D: usize>(
    tuned: &mut Tuned<'_>,
    wave: &mut Wave,
    changed: &[usize],
    most: usize,
) -> Result<(), Contradiction> {
    let lanes = L::on(tuned.tables.cpu);
    lanes.run(
        #[inline(always)]
        || {
            let Lookup::Long(lookup) = &tuned.tables.lookup else { unreachable!() };
            let (words, limit, raw) = (tuned.tables.words, wave.limit(), wave.raw());
            let (told, scratch) = (&mut tuned.told[..], &mut tuned.scratch);
            let neighbours = raw.neighbours.as_chunks::<D>().0;
            tuned.agenda.run(
                changed,
                most,
                tuned.wide,
                raw.log,
                #[inline(always)]
                |cell, agenda| {
                    let own = cell * words..(cell + 1) * words;
                    // With no limit, it saves itself the count.
                    let held = match limit {
                        usize::MAX => limit,
                        _ => bits::count(&raw.domains[own.clone()]),
                    };
                    if held > limit {
                        return Ok(false);
                    }
                    let told = told.get_mut(own.clone()).unwrap_or_default();
                    let starts = neighbours[cell].map(|it| it as usize * words);
                    let mut around =
                        InWave { lanes, domains: raw.domains, own, starts, taken: [0; D] };
                    if (1..=lookup.few).contains(&held) {
                        lookup.revise_from_few::<L, D>(lanes, scratch, &mut around);
                    } else if tuned.recalls {
                        lookup.recall_or_revise::<L, D>(lanes, told, scratch, &mut around)?;
                    } else {
                        lookup.revise::<L, D>(lanes, told, &mut scratch.kernels, &mut around)?;
                    }
                    for (&neighbour, taken) in neighbours[cell].iter().zip(around.taken) {
                        agenda.push_if(neighbour, taken != 0);
                    }
                    Ok(true)
                },
            )
        },
    )
}

/// A cell's neighbours, narrowed where they lie in the wave.
struct InWave<'a, L, const D: usize> {
    lanes: L,
    domains: &'a mut [u64],
    own: std::ops::Range<usize>,
    starts: [usize; D],
    /// Not zero for a neighbour that lost a pattern.
    taken: [u64; D],
}

impl<L: Lanes, const D: usize> Around for InWave<'_, L, D> {
    #[inline(always)]
    fn own(&self) -> &[u64] {
        &self.domains[self.own.clone()]
    }

    #[inline(always)]
    fn ban(&mut self, side: usize, index: usize, word: u64) {
        let held = &mut self.domains[self.starts[side] + index];
        self.taken[side] |= *held & word;
        *held &= !word;
    }

    #[inline(always)]
    fn keep_from(&mut self, side: usize, index: usize, allowed: &[u64]) {
        let domain = &mut self.domains[self.starts[side] + index..][..allowed.len()];
        self.taken[side] |= u64::from(self.lanes.intersect(domain, allowed));
    }

    #[inline(always)]
    fn lies_within(&self, side: usize, allowed: &[u64]) -> bool {
        let domain = &self.domains[self.starts[side]..][..allowed.len()];
        domain.iter().zip(allowed).fold(0, |any, (held, allowed)| any | held & !allowed) == 0
    }
}

impl Propagator for Tuned<'_> {
    fn propagate(&mut self, wave: &mut Wave, changed: &[usize]) -> Result<(), Contradiction> {
        self.recalls = changed.len() >= memo::LEAST_CHANGED;
        (self.loops.propagation)(self, wave, changed, long::STRETCH)?;
        if self.agenda.is_empty() || self.wide.is_some() {
            Ok(())
        } else {
            self.go_on(wave, changed.len())
        }
    }

    fn restore(&mut self, _: &Wave, cells: &[usize]) {
        let (words, told) = (self.tables.words, &mut self.told[..]);
        if !told.is_empty() {
            cells.iter().for_each(|&cell| told[cell * words..][..words].fill(0));
        }
    }

    fn undo(&mut self, wave: &Wave, cells: &[usize]) {
        let (full, told) = (wave.rules().full_domain(), &mut self.told[..]);
        if told.is_empty() {
            return;
        }
        for &cell in cells {
            lookup::tell_all(&mut told[cell * full.len()..], full, wave.domain(cell));
        }
    }
}
