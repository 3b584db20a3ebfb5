//! One parallel round: the waiting cells, cut into a band of the grid per thread.
//!
//! A thread also follows the changes that it causes inside its band, which keeps those cells in
//! its cache and makes a round long enough to repay its start. The round ends when the first
//! thread runs out of work, so that the rest can be cut evenly again.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use wfclab_model::{Contradiction, Wave};
use wfclab_seq::internal::{Band, Cpu};

use crate::atomic::{Domains, Waiting};
use crate::sync::{AtomicBool, CachePadded, share_bytes, share_words};

pub(super) struct Round {
    /// All 0 between rounds.
    waiting: Vec<u8>,
    workers: Vec<CachePadded<Worker>>,
}

#[derive(Default)]
struct Worker {
    /// The cells of this band that were queued, of which the first `revised` were revised from.
    queue: Vec<usize>,
    revised: usize,
    /// Cells of other bands that this worker queued. They wait for the next round.
    abroad: Vec<usize>,
    failed: bool,
}

struct Shared<'a> {
    domains: Domains<'a>,
    waiting: Waiting<'a>,
    neighbours: &'a [u32],
    words: usize,
    directions: usize,
    /// Neighbours' numbers differ by at most this, except between the grid's two ends.
    reach: usize,
    /// Set by the first worker to stop.
    over: CachePadded<AtomicBool>,
}

impl Round {
    pub(super) fn new(threads: usize) -> Self {
        Self {
            waiting: Vec::new(),
            workers: (0..threads).map(|_| CachePadded::default()).collect(),
        }
    }

    /// Revises from all of `cells`, and replaces them with the cells that wait afterwards.
    pub(super) fn run(
        &mut self,
        wave: &mut Wave,
        band: Band<'_>,
        cells: &mut Vec<usize>,
    ) -> Result<(), Contradiction> {
        let (width, all) = (cells.len(), 0..wave.cells());
        let (words, directions) = (wave.rules().words(), wave.rules().directions().len());
        self.waiting.resize(all.end + 1, 0);
        cells.iter().for_each(|&cell| self.waiting[cell] = 1);
        let [across, down, layers] = wave.grid().size();
        let reach = if layers > 1 { across * down } else { across };
        let raw = wave.raw();
        let shared = Shared {
            domains: Domains(share_words(raw.domains)),
            waiting: Waiting(share_bytes(&mut self.waiting)),
            neighbours: raw.neighbours,
            words,
            directions,
            reach,
            over: CachePadded::default(),
        };
        let threads = self.workers.len().min(width);
        let workers = &mut self.workers[..threads];
        shared.split(workers, band, all, cells);

        cells.clear();
        let mut log = raw.log.open();
        for worker in workers.iter() {
            let (revised, left) = worker.queue.split_at(worker.revised);
            revised.iter().for_each(|&cell| log.revision(cell));
            log.ran_in_round(width, revised.len());
            cells.extend(left.iter().chain(&worker.abroad));
        }
        cells.iter().for_each(|&cell| self.waiting[cell] = 0);
        if workers.iter().any(|worker| worker.failed) {
            cells.iter().for_each(|&cell| log.touch(cell));
            return Err(Contradiction);
        }
        Ok(())
    }
}

impl Shared<'_> {
    /// Gives each worker an equal share of `cells`, which lie in `range`, and runs them.
    fn split(
        &self,
        workers: &mut [CachePadded<Worker>],
        mut band: Band<'_>,
        range: Range<usize>,
        cells: &mut [usize],
    ) {
        if let [worker] = workers {
            return Cpu::detect().run(
                #[inline(always)]
                || match self.words {
                    1 => worker.run(self, 1, band, range, cells),
                    2 => worker.run(self, 2, band, range, cells),
                    4 => worker.run(self, 4, band, range, cells),
                    8 => worker.run(self, 8, band, range, cells),
                    words => worker.run(self, words, band, range, cells),
                },
            );
        }
        let middle = cells.len() * (workers.len() / 2) / workers.len();
        let border = *cells.select_nth_unstable(middle).1;
        let (early_workers, late_workers) = workers.split_at_mut(workers.len() / 2);
        let (early_cells, late_cells) = cells.split_at_mut(middle);
        let late_band = band.split_off(border);
        rayon::join(
            || self.split(early_workers, band, range.start..border, early_cells),
            || self.split(late_workers, late_band, border..range.end, late_cells),
        );
    }
}

impl Worker {
    /// `words` is passed apart so that it can be a constant.
    #[inline(always)]
    fn run(
        &mut self,
        shared: &Shared<'_>,
        words: usize,
        mut band: Band<'_>,
        own: Range<usize>,
        cells: &[usize],
    ) {
        let Shared { domains, waiting, directions, .. } = *shared;
        // No other thread reaches the neighbours of these cells, so they need no locked instruction.
        let inland = own.start + 2 * shared.reach..own.end.saturating_sub(2 * shared.reach);
        let (mut revised, mut queued) = (0, cells.len());
        let mut domain = vec![0; words];
        self.queue.clear();
        self.queue.extend(cells);
        self.abroad.clear();
        self.failed = false;
        while revised < queued && (revised < cells.len() || !shared.over.load(Relaxed)) {
            if self.queue.len() < queued + directions {
                self.queue.resize(queued + 1024, 0);
            }
            let cell = self.queue[revised];
            let is_inland = inland.contains(&cell);
            revised += 1;
            if is_inland {
                waiting.lower_alone(cell)
            } else {
                waiting.lower(cell)
            }
            domains.snapshot(cell, &mut domain[..words]);
            let Ok(allowed) = band.allowed(cell, &domain) else {
                self.failed = true;
                break;
            };
            let neighbours = shared.neighbours[cell * directions..][..directions].iter();
            for (neighbour, allowed) in
                neighbours.map(|&it| it as usize).zip(allowed.chunks_exact(words))
            {
                if is_inland && neighbour < own.end {
                    let narrowed = domains.narrow_alone(neighbour, allowed);
                    self.queue[queued] = neighbour;
                    queued += usize::from(waiting.raise_alone_if(neighbour, narrowed));
                } else if domains.narrow(neighbour, allowed) && waiting.raise(neighbour) {
                    if own.contains(&neighbour) {
                        self.queue[queued] = neighbour;
                        queued += 1;
                    } else {
                        self.abroad.push(neighbour);
                    }
                }
            }
        }
        shared.over.store(true, Relaxed);
        self.queue.truncate(queued);
        self.revised = revised;
    }
}
