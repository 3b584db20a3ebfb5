//! The fastest sequential propagator that we can write.
//!
//! It is `queue` with two changes. A kernel finds what a domain allows in all directions at once,
//! and nothing branches on whether a neighbour changed. Each shape of rules gets its own loop,
//! picked when the propagator is made. The vector code is written by hand, since the compiler's is
//! slower. Cells are revised in the order that they changed, until a propagation turns out long.
//!
//! It has three parts, so that threads can run it too: a [`Reviser`] is what a thread works with, a
//! [`Stripe`] is the cells that it works on, and a [`Schedule`] is those of them that wait.

mod agenda;
mod gather;
mod lookup;
mod loops;
mod memo;
mod ranks;
mod reviser;
mod rows;
mod schedule;
mod sparse;
mod stripe;
mod table;

pub use reviser::Reviser;
pub use schedule::Schedule;
pub use stripe::Stripe;

use wfclab_model::internal::Aligned;
use wfclab_model::{Contradiction, Prepared, Propagator, Rules, Strategy, Wave};

use crate::cpu::Cpu;
use lookup::{Lookup, TABLE_WORDS_WITHOUT_GATHER};

/// The fastest sequential strategy.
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
    /// A fit to what one revision takes.
    nanoseconds: usize,
}

impl Tables {
    /// Builds the tables of `kernel` for `rules`.
    pub fn new(rules: &Rules, cpu: Cpu, kernel: Kernel) -> Self {
        let lookup = Lookup::new(rules, cpu, kernel);
        let (words, directions) = (rules.words(), rules.directions().len());
        Self { cpu, words, directions, lookup, nanoseconds: 15 + rules.patterns().min(8000) / 2 }
    }

    /// What the fastest kernel keeps per cell.
    pub fn cell_bytes(rules: &Rules) -> usize {
        9 + if rules.words() <= TABLE_WORDS_WITHOUT_GATHER { 0 } else { rules.words() * 8 }
    }

    /// About how many revisions take so many `microseconds`. It bears on no output.
    pub fn revisions_in(&self, microseconds: usize) -> usize {
        microseconds * 1000 / self.nanoseconds
    }

    /// The words that the kernel remembers of a cell: the losses that its neighbours have been told of.
    pub fn told_words(&self) -> usize {
        if self.lookup.remembers() { self.words } else { 0 }
    }
}

impl Prepared for Tables {
    fn propagator<'a>(&'a self, wave: &Wave) -> Box<dyn Propagator + 'a> {
        Box::new(Tuned::new(Reviser::new(self), wave))
    }
}

/// The propagator.
pub struct Tuned<'a> {
    reviser: Reviser<'a>,
    schedule: Schedule,
    /// [`Tables::told_words`] for each cell.
    told: Aligned,
}

impl<'a> Tuned<'a> {
    /// A propagator for `wave`.
    pub fn new(reviser: Reviser<'a>, wave: &Wave) -> Self {
        let told = Aligned::zeroed(wave.cells() * reviser.tables.told_words());
        Self { reviser, schedule: Schedule::new(wave.cells()), told }
    }

    /// Its parts, with the whole of `wave` as the stripe.
    #[inline(always)]
    pub fn parts<'w>(
        &'w mut self,
        wave: &'w mut Wave,
    ) -> (&'w mut Reviser<'a>, &'w mut Schedule, Stripe<'w>) {
        (&mut self.reviser, &mut self.schedule, Stripe::whole(wave, &mut self.told))
    }
}

impl Propagator for Tuned<'_> {
    fn propagate(&mut self, wave: &mut Wave, changed: &[usize]) -> Result<(), Contradiction> {
        let (reviser, schedule, mut stripe) = self.parts(wave);
        schedule.begin(reviser, &mut stripe, changed)?;
        while schedule.waiting() > 0 {
            schedule.advance(reviser, &mut stripe)?;
        }
        Ok(())
    }

    fn restore(&mut self, _: &Wave, cells: &[usize]) {
        let (words, told) = (self.reviser.tables.words, &mut self.told[..]);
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
