//! The cells that wait, and the order in which they are revised from.
//!
//! First in, first out is the cheapest order while most cells are revised from once. But it spreads a
//! doomed choice over the whole grid before any cell empties, and revises from each cell many times on
//! the way. Once that shows, the cells with the fewest patterns go first: they are the nearest to
//! emptying, and take the most from their neighbours. The kernel's own loop does the revising either way.

use wfclab_model::{Contradiction, bits};

use super::agenda::Agenda;
use super::ranks::Ranks;
use super::{Reviser, Stripe};
use crate::cpu::prefetch;

/// The order changes once so many cells wait, and each cell so far has been taken so many times.
const LEAST_WAITING: usize = 24;
const LEAST_REPEATS: usize = 2;
/// Cells of one rank are revised from this many at a go.
pub(super) const BATCH: usize = 32;
/// With so many cells waiting in a stripe of so many words, their memory is asked for a batch ahead.
const FAR_APART: usize = 256;
const LARGE_STRIPE: usize = 1 << 15;

#[derive(Clone, Copy, PartialEq)]
enum Order {
    /// For good. A propagation from every cell wears dead ends away, and gains more from the memo.
    AlwaysByArrival,
    ByArrival,
    SmallestFirst,
}

/// The waiting cells of one [`Stripe`], by their numbers in it. A contradiction leaves it empty.
pub struct Schedule {
    agenda: Agenda,
    /// Made when a propagation first needs it.
    ranks: Option<Box<Ranks>>,
    order: Order,
    /// What the agenda had given out when the present propagation began.
    taken_before: usize,
    /// The cells that it has taken over, which its stripe's journal lacks.
    inherited: usize,
}

impl Schedule {
    /// A schedule for a stripe of so many `cells`.
    pub fn new(cells: usize) -> Self {
        Self {
            agenda: Agenda::new(cells),
            ranks: None,
            order: Order::ByArrival,
            taken_before: 0,
            inherited: 0,
        }
    }

    /// Begins a propagation from the `changed` cells, and makes its first stretch.
    #[inline(always)]
    pub fn begin(
        &mut self,
        reviser: &mut Reviser<'_>,
        stripe: &mut Stripe<'_>,
        changed: &[usize],
    ) -> Result<(), Contradiction> {
        reviser.prepare_for(changed.len());
        let is_everywhere = 2 * changed.len() > stripe.marks.len();
        self.order = if is_everywhere { Order::AlwaysByArrival } else { Order::ByArrival };
        self.taken_before = self.agenda.taken();
        reviser.propagation()(reviser, &mut self.agenda, stripe, changed, reviser.stretch)
    }

    /// Goes on with a part of the propagation that `whole` began, once its cells have been added.
    pub fn take_over(&mut self, whole: &Self) {
        (self.order, self.taken_before, self.inherited) =
            (whole.order, self.agenda.taken(), self.waiting());
    }

    /// How many cells wait.
    #[inline]
    pub fn waiting(&self) -> usize {
        self.agenda.len() + self.ranks.as_ref().map_or(0, |ranks| ranks.len())
    }

    /// About how many cells the present propagation has taken.
    pub fn taken(&self) -> usize {
        self.agenda.taken() - self.taken_before
    }

    /// The logarithm of the fewest patterns in a waiting cell, once that sets the order.
    pub fn rank(&self) -> Option<u8> {
        self.ranks.as_ref().filter(|_| self.order == Order::SmallestFirst).map(|it| it.lowest())
    }

    /// Takes the smallest domains first from now on.
    pub fn go_by_size(&mut self) {
        self.order = Order::SmallestFirst;
    }

    /// Queues a cell that was narrowed.
    #[inline]
    pub fn add(&mut self, cell: usize) {
        self.agenda.push(cell);
    }

    /// Takes out the waiting cells. They may not have been logged.
    pub fn drain(&mut self, mut visit: impl FnMut(usize)) {
        self.agenda.drain().for_each(&mut visit);
        self.ranks.iter_mut().for_each(|ranks| ranks.drain(&mut visit));
    }

    /// Revises from one more stretch of the waiting cells.
    #[inline(never)]
    pub fn advance(
        &mut self,
        reviser: &mut Reviser<'_>,
        stripe: &mut Stripe<'_>,
    ) -> Result<(), Contradiction> {
        let (waiting, touched) =
            (self.agenda.len(), self.inherited + stripe.journal.touched().len());
        let repeats = self.taken() >= (LEAST_REPEATS * touched).max(reviser.stretch);
        if self.order == Order::ByArrival && waiting >= LEAST_WAITING && repeats {
            self.go_by_size();
        }
        if self.order == Order::SmallestFirst {
            let ranks = self.ranks.get_or_insert_with(|| Ranks::new(stripe.marks.len()).into());
            let result = reviser.tables.cpu.run(
                #[inline(always)]
                || smallest_first(&mut self.agenda, ranks, reviser, stripe),
            );
            return result.inspect_err(|_| ranks.drain(drop));
        }
        if waiting < FAR_APART || stripe.domains.len() < LARGE_STRIPE || reviser.stretch < BATCH {
            return reviser.propagation()(reviser, &mut self.agenda, stripe, &[], reviser.stretch);
        }
        for _ in 0..reviser.stretch / BATCH {
            self.fetch_ahead(reviser, stripe);
            reviser.propagation()(reviser, &mut self.agenda, stripe, &[], BATCH)?;
        }
        Ok(())
    }

    /// Asks for the memory of the next two batches.
    fn fetch_ahead(&self, reviser: &Reviser<'_>, stripe: &Stripe<'_>) {
        let (words, directions) = (reviser.tables.words, reviser.tables.directions);
        let fetch = |all: &[u64], cell: usize| {
            all.iter().skip(cell.saturating_mul(words)).take(words).step_by(8).for_each(prefetch);
        };
        for cell in self.agenda.peek(2 * BATCH..3 * BATCH) {
            prefetch(&stripe.neighbours[cell * directions]);
            fetch(stripe.told, cell);
        }
        for cell in self.agenda.peek(BATCH..2 * BATCH) {
            let neighbours = stripe.neighbours[cell * directions..][..directions].iter();
            let near = neighbours.map(|it| it.wrapping_sub(stripe.first) as usize);
            near.chain([cell]).for_each(|cell| fetch(stripe.domains, cell));
        }
    }
}

#[inline(always)]
fn smallest_first(
    agenda: &mut Agenda,
    ranks: &mut Ranks,
    reviser: &mut Reviser<'_>,
    stripe: &mut Stripe<'_>,
) -> Result<(), Contradiction> {
    let (words, mut left) = (reviser.tables.words, reviser.stretch);
    loop {
        let (mut log, mut emptied) = (stripe.journal.open(stripe.marks), false);
        for cell in agenda.drain() {
            log.touch(cell);
            match bits::count(&stripe.domains[cell * words..][..words]) {
                0 => emptied = true,
                held if held <= stripe.limit => ranks.push(cell, held),
                _ => {}
            }
        }
        drop(log);
        let batch = match ranks.take(BATCH.min(left)) {
            _ if emptied => return Err(Contradiction),
            [] => return Ok(()),
            batch => batch,
        };
        left -= batch.len();
        reviser.propagation()(reviser, agenda, stripe, batch, batch.len())?;
    }
}
