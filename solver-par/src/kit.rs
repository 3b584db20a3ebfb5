//! Parts for a parallel strategy of your own, with no `unsafe`.
//!
//! You write a [`Scheduler`], which decides which thread revises from which cell, and when. The kit has
//! the rest: the domains as an atomic bitset, a flag for each waiting cell, `tuned`'s kernels, and the log.
//!
//! ```
//! use wfclab_par::kit::{self, Reviser, Scheduler};
//! use wfclab_par::rayon::prelude::*;
//!
//! /// Cuts the waiting cells into a share for each thread, round after round.
//! struct Rounds;
//!
//! impl Scheduler for Rounds {
//!     fn run(&mut self, changed: &[usize], revisers: &mut [Reviser<'_>]) {
//!         let mut waiting = changed.to_vec();
//!         while !waiting.is_empty() && !revisers[0].wave().has_failed() {
//!             let shares = waiting.par_chunks(waiting.len().div_ceil(revisers.len()));
//!             let work = |(share, reviser): (&[usize], &mut Reviser<'_>)| {
//!                 let mut next = Vec::new();
//!                 share.iter().for_each(|&cell| reviser.revise(cell, |it| next.push(it)));
//!                 next
//!             };
//!             waiting = shares.zip(&mut *revisers).flat_map_iter(work).collect();
//!         }
//!     }
//! }
//!
//! let rounds = kit::strategy("rounds", "a fork and a join for each round", |_threads| Rounds);
//! # wfclab_par::conformance::check_briefly(&rounds)?;
//! # Ok::<(), wfclab_seq::Error>(())
//! ```

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use parking_lot::Mutex;
use wfclab_model::internal::add_count;
use wfclab_model::{Contradiction, Grid, Prepared, Propagator, Strategy, Wave, bits};
use wfclab_seq::internal::{self as tuned, Cpu, Kernel, Tables};

use crate::atomic::{Domains, Waiting};
use crate::sync::{AtomicBool, AtomicU8, AtomicU64, CachePadded};

/// Decides who revises from which cell, and when.
pub trait Scheduler {
    /// Has each waiting cell [revised from](Reviser::revise), until none is left or the wave
    /// [has failed](SharedWave::has_failed). At first the `changed` cells wait.
    ///
    /// It runs inside a rayon pool, and has a reviser for each of the pool's threads. After a failure it must
    /// drop the cells that it still holds, since it is called again.
    fn run(&mut self, changed: &[usize], revisers: &mut [Reviser<'_>]);
}

/// A parallel strategy that keeps to the limit on look-ahead. For each solve, `make` gets the count of
/// threads and returns a scheduler.
pub fn strategy<S: Scheduler + 'static>(
    name: &'static str,
    about: &'static str,
    make: impl Fn(usize) -> S + Send + Sync + 'static,
) -> Strategy {
    let make: Arc<Make> = Arc::new(move |threads| Box::new(make(threads)));
    Strategy::with_tables(name, about, move |rules, threads| {
        let tables = Tables::new(rules, Cpu::detect(), Kernel::Fastest);
        Ok(Box::new(Setup { tables, threads: threads.max(1), make: Arc::clone(&make) }))
    })
    .parallel()
    .keeping_to_the_limit()
    .with_cell_bytes(|rules| Tables::cell_bytes(rules) + 64)
}

/// The wave, as all threads of one propagation see it.
pub struct SharedWave<'a> {
    grid: Grid,
    domains: Domains<'a>,
    waiting: Waiting<'a>,
    /// Per cell, what the kernel remembers of it, if it remembers anything.
    told: &'a [Mutex<Vec<u64>>],
    neighbours: &'a [u32],
    words: usize,
    directions: usize,
    limit: usize,
    has_failed: AtomicBool,
}

impl SharedWave<'_> {
    /// The grid.
    pub fn grid(&self) -> Grid {
        self.grid
    }

    /// The words of a cell's [domain](wfclab_model::bits). Other threads may be taking from them.
    pub fn domain(&self, cell: usize) -> impl Iterator<Item = u64> {
        self.domains.0[cell * self.words..][..self.words].iter().map(|word| word.load(Relaxed))
    }

    /// Whether `cell` has been narrowed since it was last revised from.
    pub fn is_waiting(&self, cell: usize) -> bool {
        self.waiting.first(cell..cell + 1).is_some()
    }

    /// Whether some thread has found a contradiction, so that all may stop.
    #[inline]
    pub fn has_failed(&self) -> bool {
        self.has_failed.load(Relaxed)
    }
}

/// What one thread revises with. It logs what it does.
pub struct Reviser<'a> {
    wave: &'a SharedWave<'a>,
    desk: &'a mut dyn Revise,
}

impl<'a> Reviser<'a> {
    /// The wave.
    #[inline]
    pub fn wave(&self) -> &'a SharedWave<'a> {
        self.wave
    }

    /// Narrows the neighbours of a waiting `cell`, which then waits no more. Each neighbour that now begins
    /// to wait goes to `queue`. No other thread is told of that one, so it is yours to schedule.
    #[inline]
    pub fn revise(&mut self, cell: usize, queue: impl FnMut(usize)) {
        self.desk.revise(self.wave, cell).iter().copied().for_each(queue);
    }

    /// Adds to a counter of your own, such as `steals`. A benchmark records each one.
    pub fn count(&mut self, name: &'static str, more: u64) {
        add_count(&mut self.desk.log().counters, name, more);
    }
}

impl fmt::Debug for SharedWave<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SharedWave").field("grid", &self.grid).finish_non_exhaustive()
    }
}

impl fmt::Debug for Reviser<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reviser").finish_non_exhaustive()
    }
}

/// What a thread keeps from one propagation to the next.
struct Desk<'a> {
    kernel: tuned::Reviser<'a>,
    domain: Vec<u64>,
    log: Log,
}

/// What a thread has done in this propagation.
#[derive(Default)]
struct Log {
    revised: Vec<usize>,
    queued: Vec<usize>,
    counters: Vec<(&'static str, u64)>,
}

/// A [`Desk`] without the lifetime of its tables, which a scheduler should not have to name.
trait Revise: Send {
    /// Returns the cells that begin to wait.
    fn revise(&mut self, wave: &SharedWave<'_>, cell: usize) -> &[usize];
    fn log(&mut self) -> &mut Log;
}

impl Revise for Desk<'_> {
    fn revise(&mut self, wave: &SharedWave<'_>, cell: usize) -> &[usize] {
        // The domain is read under this lock, so it holds no more than the kernel has seen.
        let mut told = wave.told.get(cell).map(Mutex::lock);
        wave.waiting.lower(cell);
        wave.domains.snapshot(cell, &mut self.domain);
        if !bits::at_most(&self.domain, wave.limit) {
            return &[];
        }
        self.log.revised.push(cell);
        told.iter_mut().for_each(|told| told.resize(wave.words, 0));
        let Ok(masks) = self.kernel.allowed(&self.domain, told.as_mut().map_or(&mut [], |it| it))
        else {
            wave.has_failed.store(true, Relaxed);
            return &[];
        };
        let (queued, neighbours) =
            (self.log.queued.len(), &wave.neighbours[cell * wave.directions..][..wave.directions]);
        for (&neighbour, allowed) in neighbours.iter().zip(masks.chunks_exact(wave.words)) {
            if wave.domains.narrow(neighbour as usize, allowed)
                && wave.waiting.raise(neighbour as usize)
            {
                self.log.queued.push(neighbour as usize);
            }
        }
        &self.log.queued[queued..]
    }

    fn log(&mut self) -> &mut Log {
        &mut self.log
    }
}

type Make = dyn Fn(usize) -> Box<dyn Scheduler> + Send + Sync;

struct Setup {
    tables: Tables,
    threads: usize,
    make: Arc<Make>,
}

impl Prepared for Setup {
    fn propagator<'a>(&'a self, wave: &Wave) -> Box<dyn Propagator + 'a> {
        let desk = |_| {
            let (kernel, domain) =
                (tuned::Reviser::new(&self.tables), vec![0; wave.rules().words()]);
            CachePadded::new(Desk { kernel, domain, log: Log::default() })
        };
        let remembered = if self.tables.told_words() == 0 { 0 } else { wave.cells() };
        Box::new(Scheduled {
            scheduler: (self.make)(self.threads),
            desks: (0..self.threads).map(desk).collect(),
            waiting: vec![0; wave.cells()],
            told: (0..remembered).map(|_| Mutex::default()).collect(),
        })
    }
}

struct Scheduled<'a> {
    scheduler: Box<dyn Scheduler>,
    desks: Vec<CachePadded<Desk<'a>>>,
    /// All 0 between propagations.
    waiting: Vec<u8>,
    told: Vec<Mutex<Vec<u64>>>,
}

impl Propagator for Scheduled<'_> {
    fn propagate(&mut self, wave: &mut Wave, changed: &[usize]) -> Result<(), Contradiction> {
        changed.iter().for_each(|&cell| self.waiting[cell] = 1);
        self.desks.iter_mut().for_each(|desk| desk.kernel.prepare_for(changed.len()));
        let (words, directions) = (wave.rules().words(), wave.rules().directions().len());
        let (grid, limit, raw) = (wave.grid(), wave.limit(), wave.raw());
        let shared = SharedWave {
            grid,
            domains: Domains(AtomicU64::from_mut_slice(raw.domains)),
            waiting: Waiting(AtomicU8::from_mut_slice(&mut self.waiting)),
            told: &self.told,
            neighbours: raw.neighbours,
            words,
            directions,
            limit,
            has_failed: AtomicBool::new(false),
        };
        let revisers =
            self.desks.iter_mut().map(|desk| Reviser { wave: &shared, desk: &mut **desk });
        self.scheduler.run(changed, &mut Vec::from_iter(revisers));
        let has_failed = shared.has_failed();

        let revisions = self.desks.iter().map(|desk| desk.log.revised.len());
        if revisions.clone().filter(|&it| it > 0).count() > 1 {
            raw.log.ran_on_threads(revisions);
        }
        changed.iter().for_each(|&cell| self.waiting[cell] = 0);
        for Log { revised, queued, counters } in self.desks.iter_mut().map(|desk| &mut desk.log) {
            revised.drain(..).for_each(|cell| raw.log.revision(cell));
            for cell in queued.drain(..) {
                raw.log.touch(cell);
                self.waiting[cell] = 0;
            }
            counters.drain(..).for_each(|(name, count)| raw.log.count(name, count));
        }
        if has_failed { Err(Contradiction) } else { Ok(()) }
    }

    fn restore(&mut self, _: &Wave, cells: &[usize]) {
        if !self.told.is_empty() {
            cells.iter().for_each(|&cell| self.told[cell].get_mut().clear());
        }
    }
}
