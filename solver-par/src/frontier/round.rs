//! One parallel round: the waiting cells, cut into a share of the grid per thread.
//!
//! A thread also follows the changes that it causes inside its share, which keeps those cells in
//! its cache and makes a round long enough to repay its start. The round ends when the first
//! thread runs out of work, so that the rest can be cut evenly again.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use rayon::{Scope, ThreadPool};
use wfclab_model::{Contradiction, Wave, bits};
use wfclab_seq::internal::{Cpu, Reviser};

use crate::atomic::{Domains, Waiting};
use crate::sync::{AtomicBool, AtomicU8, AtomicU64, AtomicUsize, CachePadded};

/// How long the calling thread stays awake for the others at the end of a round.
const PATIENCE: Duration = Duration::from_micros(500);

pub(super) struct Round<'a> {
    helpers: Option<&'a ThreadPool>,
    /// All 0 between rounds.
    waiting: Vec<AtomicU8>,
    workers: Vec<CachePadded<Worker>>,
}

#[derive(Default)]
struct Worker {
    /// The cells of this share that were queued, of which the first `revised` were revised from.
    queue: Vec<u32>,
    revised: usize,
    /// Cells of other shares that this worker queued. They wait for the next round.
    abroad: Vec<u32>,
    /// Cells that left the queue because they were over the limit.
    passed_over: Vec<u32>,
    failed: bool,
}

struct Shared<'a> {
    domains: Domains<'a>,
    waiting: Waiting<'a>,
    neighbours: &'a [u32],
    words: usize,
    directions: usize,
    limit: usize,
    /// Set by the first worker to stop.
    over: CachePadded<AtomicBool>,
    /// The workers that have stopped. Only a hint: the scope is what orders their writes.
    stopped: CachePadded<AtomicUsize>,
}

impl<'a> Round<'a> {
    pub(super) fn new(helpers: Option<&'a ThreadPool>) -> Self {
        let threads = 1 + helpers.map_or(0, ThreadPool::current_num_threads);
        Self {
            helpers,
            waiting: Vec::new(),
            workers: (0..threads).map(|_| CachePadded::default()).collect(),
        }
    }

    /// Revises from some or all of `cells`, and replaces them with the cells that wait afterwards.
    pub(super) fn run(
        &mut self,
        wave: &mut Wave,
        reviser: Reviser<'_>,
        cells: &mut Vec<usize>,
    ) -> Result<(), Contradiction> {
        let (width, all) = (cells.len(), 0..wave.cells());
        let (words, directions) = (wave.rules().words(), wave.rules().directions().len());
        self.waiting.resize_with(all.end + 1, AtomicU8::default);
        cells.iter().for_each(|&cell| *self.waiting[cell].get_mut() = 1);
        let (limit, raw) = (wave.limit(), wave.raw());
        let shared = Shared {
            domains: Domains(AtomicU64::from_mut_slice(raw.domains)),
            waiting: Waiting(&self.waiting),
            neighbours: raw.neighbours,
            words,
            directions,
            limit,
            over: CachePadded::default(),
            stopped: CachePadded::default(),
        };
        let threads = self.workers.len().min(width);
        let workers = &mut self.workers[..threads];
        let share = Share { workers, reviser, range: all, cells };
        match self.helpers {
            None => shared.work(share),
            Some(helpers) => helpers.in_place_scope(|scope| {
                shared.split(scope, share);
                // The scope would put this thread to sleep, and waking takes longer than most rounds.
                let waited = Instant::now();
                while shared.stopped.load(Relaxed) < threads && waited.elapsed() < PATIENCE {
                    std::thread::yield_now();
                }
            }),
        }
        let workers = &self.workers[..threads];

        cells.clear();
        let mut log = raw.log.open();
        for worker in workers.iter() {
            let (revised, left) = worker.queue.split_at(worker.revised);
            revised.iter().for_each(|&cell| log.revision(cell as usize));
            worker.passed_over.iter().for_each(|&cell| log.touch(cell as usize));
            log.waited_for_round(width, revised.len());
            cells.extend(left.iter().chain(&worker.abroad).map(|&cell| cell as usize));
        }
        cells.iter().for_each(|&cell| *self.waiting[cell].get_mut() = 0);
        drop(log);
        raw.log.ran_on_threads(workers.iter().map(|worker| worker.revised));
        if workers.iter().any(|worker| worker.failed) {
            cells.iter().for_each(|&cell| raw.log.touch(cell));
            return Err(Contradiction);
        }
        Ok(())
    }
}

/// Some workers, the run of the grid that is theirs, and the cells that wait in it.
struct Share<'a> {
    workers: &'a mut [CachePadded<Worker>],
    reviser: Reviser<'a>,
    range: Range<usize>,
    cells: &'a mut [usize],
}

impl Shared<'_> {
    /// Gives each worker an equal number of cells. The first works on this thread.
    fn split<'s>(&'s self, scope: &Scope<'s>, mut share: Share<'s>) {
        while share.workers.len() > 1 {
            let Share { workers, mut reviser, range, cells } = share;
            let middle = cells.len() * (workers.len() / 2) / workers.len();
            let border = *cells.select_nth_unstable(middle).1;
            let (workers, late_workers) = workers.split_at_mut(workers.len() / 2);
            let (cells, late_cells) = cells.split_at_mut(middle);
            let late = Share {
                workers: late_workers,
                reviser: reviser.split_off(border),
                range: border..range.end,
                cells: late_cells,
            };
            scope.spawn(move |scope| self.split(scope, late));
            share = Share { workers, reviser, range: range.start..border, cells };
        }
        self.work(share);
    }

    fn work(&self, Share { workers, reviser, range, cells }: Share<'_>) {
        let worker = &mut workers[0];
        Cpu::detect().run(
            #[inline(always)]
            || match self.words {
                1 => worker.run(self, 1, reviser, range, cells),
                2 => worker.run(self, 2, reviser, range, cells),
                3 => worker.run(self, 3, reviser, range, cells),
                4 => worker.run(self, 4, reviser, range, cells),
                8 => worker.run(self, 8, reviser, range, cells),
                words => worker.run(self, words, reviser, range, cells),
            },
        );
        self.stopped.fetch_add(1, Relaxed);
    }
}

impl Worker {
    /// `words` is passed apart so that it can be a constant.
    #[inline(always)]
    fn run(
        &mut self,
        shared: &Shared<'_>,
        words: usize,
        mut reviser: Reviser<'_>,
        own: Range<usize>,
        cells: &[usize],
    ) {
        let Shared { domains, waiting, directions, .. } = *shared;
        let (mut taken, mut revised) = (0, 0);
        let mut domain = vec![0; words];
        self.queue.clear();
        self.queue.extend(cells.iter().map(|&cell| cell as u32));
        self.abroad.clear();
        self.passed_over.clear();
        self.failed = false;
        while taken < self.queue.len() && !shared.over.load(Relaxed) {
            let cell = self.queue[taken] as usize;
            taken += 1;
            waiting.lower(cell);
            domains.snapshot(cell, &mut domain[..words]);
            if !bits::at_most(&domain[..words], shared.limit) {
                self.passed_over.push(cell as u32);
                continue;
            }
            self.queue[revised] = cell as u32;
            revised += 1;
            let Ok(allowed) = reviser.allowed(cell, &domain) else {
                self.failed = true;
                break;
            };
            let neighbours = shared.neighbours[cell * directions..][..directions].iter();
            for (neighbour, allowed) in
                neighbours.map(|&it| it as usize).zip(allowed.chunks_exact(words))
            {
                if domains.narrow(neighbour, allowed) && waiting.raise(neighbour) {
                    if own.contains(&neighbour) { &mut self.queue } else { &mut self.abroad }
                        .push(neighbour as u32);
                }
            }
        }
        shared.over.store(true, Relaxed);
        self.queue.drain(revised..taken);
        self.revised = revised;
    }
}
