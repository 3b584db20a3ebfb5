//! One propagation on many threads, each with stripes of the wave to itself.
//!
//! A thread takes a turn at a stripe under that stripe's lock, and runs `tuned`'s plain loop there. It keeps
//! to its own stripes, whose cells are in its cache, and takes over another's only when those have no work.
//! Nothing is queued centrally, and each turn writes the cells that it touched straight into the log.
//!
//! Threads only guess when the work is over. The caller then sends them away and looks at every stripe by
//! itself, so a wrong guess costs time and nothing else.

use std::sync::atomic::Ordering::Relaxed;

use parking_lot::{Mutex, MutexGuard};
use wfclab_model::internal::Journal;
use wfclab_model::{Contradiction, WorkLog};
use wfclab_seq::internal::{Reviser, Schedule, Stripe, Tables};

use super::mail::{Bell, Mail};
use crate::Pool;
use crate::pool::Crew;
use crate::sync::{AtomicBool, AtomicU8, AtomicU64, AtomicUsize, Backoff, CachePadded};
use crate::worklist::StopOnDrop;

/// A turn is about this much work.
const TURN_MICROSECONDS: usize = 30;
/// A helper with nothing to do looks for work so many times, for about 100 µs, and then leaves.
const LOOKS: usize = 200;
/// The rank of a stripe in which no cell waits.
const IDLE: u8 = u8::MAX;

/// What lasts from one shared propagation to the next.
pub(super) struct Sharing<'a> {
    tables: &'a Tables,
    pool: &'a Pool,
    /// The cells in the wave, and in a stripe.
    cells: usize,
    stripe: usize,
    books: Vec<CachePadded<(Schedule, Journal)>>,
    /// One for each thread, from the caller's.
    seats: Vec<CachePadded<Mutex<Seat<'a>>>>,
    bans: Vec<u64>,
    flags: Vec<u64>,
    /// The cells that the stripes have written into the log.
    logged: usize,
}

/// What one thread works with.
struct Seat<'a> {
    reviser: Reviser<'a>,
    /// The stripes that it had last, from the one that has waited longest.
    own: Vec<usize>,
    /// The stripes that it has just sent mail to.
    to_ring: Vec<usize>,
    revisions: u64,
    steals: u64,
}

/// A stripe, and what other threads may know of it.
struct Slot<'w> {
    work: Mutex<Work<'w>>,
    bell: Bell,
    /// That of its schedule, or [`IDLE`].
    rank: AtomicU8,
    /// The seat that had it last.
    owner: AtomicUsize,
}

struct Work<'w> {
    stripe: Stripe<'w>,
    schedule: &'w mut Schedule,
    /// How many of its touched cells are in the wave's log.
    logged: usize,
}

/// What the threads of one propagation share.
struct Shared<'w> {
    slots: Vec<CachePadded<Slot<'w>>>,
    mail: Mail<'w>,
    cells: usize,
    stripe: usize,
    /// The cells that a turn takes.
    turn: usize,
    /// The free end of the wave's log, and how much of it is taken.
    log: &'w [AtomicUsize],
    logged: CachePadded<AtomicUsize>,
    /// The threads that have a seat, and those of them that are not idle.
    seated: AtomicUsize,
    working: CachePadded<AtomicUsize>,
    /// Some stripe has begun to take its smallest domains first, and so should all.
    by_size: AtomicBool,
    is_over: AtomicBool,
    has_failed: AtomicBool,
}

impl<'a> Sharing<'a> {
    pub(super) fn new(
        tables: &'a Tables,
        pool: &'a Pool,
        reviser: &Reviser<'a>,
        whole: &Stripe<'_>,
        stripe: usize,
    ) -> Self {
        let cells = whole.marks.len();
        let stripes = cells.div_ceil(stripe);
        let book = |_| CachePadded::new((Schedule::new(stripe), Journal::new(stripe)));
        let seat = |_| {
            let (own, to_ring, revisions, steals) = Default::default();
            Mutex::new(Seat { reviser: reviser.for_stripes(), own, to_ring, revisions, steals })
                .into()
        };
        let (books, seats) = (
            (0..stripes).map(book).collect(),
            (0..pool.threads().min(stripes)).map(seat).collect(),
        );
        let (bans, flags) = (vec![0; whole.domains.len()], vec![0; cells.div_ceil(64)]);
        Self { tables, pool, cells, stripe, books, seats, bans, flags, logged: 0 }
    }

    /// Finishes a propagation from so many `changed` cells, which `waiting` began on the `whole` wave.
    pub(super) fn finish<'w>(
        &'w mut self,
        waiting: &mut Schedule,
        mut whole: Stripe<'w>,
        changed: usize,
    ) -> Result<(), Contradiction> {
        let Self { tables, pool, cells, stripe, .. } = *self;
        let (books, seats) = (&mut self.books, &mut self.seats);
        waiting.drain(|cell| books[cell / stripe].0.add(cell % stripe));
        for seat in seats.iter_mut().map(|it| it.get_mut()) {
            seat.reviser.prepare_for(changed);
            seat.own.clear();
        }
        let (stripes, mut slots) = (books.len(), Vec::new());
        for (index, (schedule, journal)) in books.iter_mut().map(|it| &mut **it).enumerate() {
            let owner = index * seats.len() / stripes;
            seats[owner].get_mut().own.push(index);
            schedule.take_over(waiting);
            let work =
                Work { stripe: whole.split_off(stripe, tables, journal), schedule, logged: 0 };
            let (rank, owner) = (work.rank().into(), owner.into());
            slots.push(Slot { work: work.into(), bell: Bell::default(), rank, owner }.into());
        }
        let mut shared = Shared {
            slots,
            mail: Mail {
                bans: AtomicU64::from_mut_slice(&mut self.bans),
                flags: AtomicU64::from_mut_slice(&mut self.flags),
            },
            cells,
            stripe,
            turn: tables.revisions_in(TURN_MICROSECONDS).max(1),
            log: AtomicUsize::from_mut_slice(whole.journal.room()),
            logged: CachePadded::default(),
            seated: AtomicUsize::new(0),
            working: CachePadded::default(),
            by_size: AtomicBool::new(false),
            is_over: AtomicBool::new(false),
            has_failed: AtomicBool::new(false),
        };
        while !*shared.has_failed.get_mut() && shared.slots.iter().any(|it| it.is_due()) {
            *shared.is_over.get_mut() = false;
            let help = |crew: &Crew<'_>| {
                if let Some((number, mut seat)) =
                    (1..seats.len()).find_map(|it| Some((it, seats[it].try_lock()?)))
                {
                    shared.work(number, &mut seat, crew, seats.len());
                }
            };
            pool.with_crew(&help, |crew| shared.work(0, &mut seats[0].lock(), crew, seats.len()));
        }
        let has_failed = *shared.has_failed.get_mut();
        if has_failed {
            shared.slots.iter().for_each(|slot| shared.abandon(slot));
        }
        self.logged = *shared.logged.get_mut();
        if has_failed { Err(Contradiction) } else { Ok(()) }
    }

    /// The revisions of [`Self::finish`], until they are accounted for.
    pub(super) fn revisions(&mut self) -> usize {
        self.seats.iter_mut().map(|it| it.get_mut().revisions as usize).sum()
    }

    /// Adds what [`Self::finish`] did to the wave's `log`.
    pub(super) fn account(&mut self, log: &mut WorkLog) {
        let journal = log.halves().1;
        journal.grow(self.logged);
        self.books.iter_mut().for_each(|book| journal.take_counts(&mut book.1));
        log.count(
            "steals",
            self.seats.iter_mut().map(|it| std::mem::take(&mut it.get_mut().steals)).sum(),
        );
        log.ran_on_threads(
            self.seats.iter_mut().map(|it| std::mem::take(&mut it.get_mut().revisions) as usize),
        );
    }
}

impl Slot<'_> {
    fn is_due(&self) -> bool {
        self.rank.load(Relaxed) != IDLE || self.bell.is_ringing()
    }

    fn is_on_offer(&self) -> bool {
        self.is_due() && !self.work.is_locked()
    }

    /// The lowest goes first. Mail may hold anything, and is soon read.
    fn urgency(&self) -> u8 {
        if self.bell.is_ringing() { 0 } else { self.rank.load(Relaxed) }
    }
}

impl Work<'_> {
    fn rank(&self) -> u8 {
        if self.schedule.waiting() == 0 { IDLE } else { self.schedule.rank().unwrap_or(0) }
    }
}

impl<'w> Shared<'w> {
    /// Takes turns in the seat of this `number`, out of so many `seats`, for as long as there is work.
    fn work(&self, number: usize, seat: &mut Seat<'_>, crew: &Crew<'_>, seats: usize) {
        let ends_all = StopOnDrop(&self.is_over);
        self.seated.fetch_add(1, Relaxed);
        while self.await_work(number) {
            self.working.fetch_add(1, Relaxed);
            let mut held = None;
            while !self.is_over.load(Relaxed)
                && let Some((index, mut work)) = self.claim(number, seat, held.take())
            {
                let seated = self.seated.load(Relaxed);
                if seated < seats && self.slots.iter().any(|it| it.is_on_offer()) {
                    crew.invite(seats - seated);
                }
                if self.take_turn(&self.slots[index], &mut work, seat).is_err() {
                    self.has_failed.store(true, Relaxed);
                    self.is_over.store(true, Relaxed);
                }
                held = Some((index, work));
            }
            drop(held);
            self.working.fetch_sub(1, Relaxed);
        }
        self.seated.fetch_sub(1, Relaxed);
        // Only the caller's leaving ends the work, or else a panic.
        if number > 0 {
            std::mem::forget(ends_all);
        }
    }

    /// Whether some stripe comes on offer. A helper waits briefly, and the caller while any helper works.
    fn await_work(&self, number: usize) -> bool {
        let backoff = Backoff::new();
        for _ in 0..if number == 0 { usize::MAX } else { LOOKS } {
            let is_quiet = number == 0 && self.working.load(Relaxed) == 0;
            if self.is_over.load(Relaxed) {
                break;
            } else if self.slots.iter().any(|it| it.is_on_offer()) {
                return true;
            } else if is_quiet {
                break;
            }
            // This soon yields, to a thread with work if that is short of a core.
            backoff.snooze();
        }
        false
    }

    /// The most urgent of a seat's own stripes, or else of any. It keeps the lock of one that it `held`
    /// until it has a better, since an idle thread would take that one for no gain.
    fn claim<'s>(
        &'s self,
        number: usize,
        seat: &mut Seat<'_>,
        held: Option<(usize, MutexGuard<'s, Work<'w>>)>,
    ) -> Option<(usize, MutexGuard<'s, Work<'w>>)> {
        let held = held.filter(|&(index, _)| self.slots[index].is_due());
        let is_held = |index| held.as_ref().is_some_and(|&(held, _)| held == index);
        let is_free = |&index: &usize| is_held(index) || self.slots[index].is_on_offer();
        let urgency = |&index: &usize| self.slots[index].urgency();
        seat.own.retain(|&index| self.slots[index].owner.load(Relaxed) == number);
        let others = || {
            // Those next to its own come first, so that fewer borders lie between threads.
            let distance = |index: usize| seat.own.iter().map(|own| own.abs_diff(index)).min();
            (0..self.slots.len())
                .filter(is_free)
                .min_by_key(|index| (urgency(index), distance(*index)))
        };
        let index = seat.own.iter().copied().filter(is_free).min_by_key(urgency).or_else(others)?;
        let claimed =
            if is_held(index) { held? } else { (index, self.slots[index].work.try_lock()?) };
        seat.steals += u64::from(self.slots[index].owner.swap(number, Relaxed) != number);
        seat.own.retain(|&own| own != index);
        seat.own.push(index);
        Some(claimed)
    }

    fn take_turn(
        &self,
        slot: &Slot<'_>,
        work: &mut Work<'_>,
        seat: &mut Seat<'_>,
    ) -> Result<(), Contradiction> {
        self.read_mail(slot, work);
        let Work { stripe, schedule, .. } = work;
        if self.by_size.load(Relaxed) {
            schedule.go_by_size();
        }
        let (end, before, mut result) =
            (schedule.taken() + self.turn, stripe.journal.revisions(), Ok(()));
        while result.is_ok() && schedule.waiting() > 0 && schedule.taken() < end {
            result = schedule.advance(&mut seat.reviser, stripe);
            for (cell, allowed) in seat.reviser.outgoing().filter(|&(cell, _)| cell < self.cells) {
                if self.mail.post(cell, allowed) && !seat.to_ring.contains(&(cell / self.stripe)) {
                    seat.to_ring.push(cell / self.stripe);
                }
            }
        }
        seat.to_ring.drain(..).for_each(|index| self.slots[index].bell.ring());
        seat.revisions += stripe.journal.revisions() - before;
        if schedule.rank().is_some() && !self.by_size.load(Relaxed) {
            self.by_size.store(true, Relaxed);
        }
        slot.rank.store(work.rank(), Relaxed);
        self.write_log(work);
        result
    }

    fn read_mail(&self, slot: &Slot<'_>, Work { stripe, schedule, .. }: &mut Work<'_>) {
        if slot.bell.answer() {
            let cells = stripe.first as usize..stripe.first as usize + stripe.marks.len();
            self.mail.collect(cells, stripe.domains, |cell| schedule.add(cell));
        }
    }

    fn write_log(&self, Work { stripe, logged, .. }: &mut Work<'_>) {
        let touched = stripe.journal.touched();
        let fresh = &touched[std::mem::replace(logged, touched.len())..];
        let places = &self.log[self.logged.fetch_add(fresh.len(), Relaxed)..][..fresh.len()];
        for (place, cell) in places.iter().zip(fresh) {
            place.store(stripe.first as usize + cell, Relaxed);
        }
    }

    /// After a contradiction, empties the mail and the schedule of a stripe, and logs their cells.
    fn abandon(&self, slot: &Slot<'_>) {
        let work = &mut *slot.work.lock();
        self.read_mail(slot, work);
        let mut log = work.stripe.journal.open(work.stripe.marks);
        work.schedule.drain(|cell| log.touch(cell));
        drop(log);
        self.write_log(work);
    }
}
