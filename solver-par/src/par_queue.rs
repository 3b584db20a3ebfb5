//! `queue` in parallel: workers on a lock-free queue, narrowing the atomic bitset.
//!
//! A worker that finds the queue empty spins, and then yields until the propagation ends. A
//! contradiction or a panic raises a stop flag.
//!
//! The calling thread starts alone, and calls in another worker whenever cells outnumber workers.
//! Revisions count as parallel from then on.

use std::ops::ControlFlow;

use wfclab_model::{Contradiction, Prepared, Propagator, Rules, Strategy, Wave, bits};

use crate::atomic::Domains;
use crate::sync::{AtomicU64, CachePadded};
use crate::worklist::Worklist;

/// Workers on a lock-free crossbeam queue of changed cells, on the atomic bitset.
pub fn par_queue() -> Strategy {
    let about = "workers on a lock-free queue of changed cells, on an atomic bitset";
    Strategy::with_tables("par-queue", about, |_, threads| Ok(Box::new(Threads(threads.max(1)))))
        .keeping_to_the_limit()
        .parallel()
        .with_cell_bytes(|_| 64)
}

struct Threads(usize);

impl Prepared for Threads {
    fn propagator<'a>(&'a self, wave: &Wave) -> Box<dyn Propagator + 'a> {
        let words = wave.rules().words();
        let worker = || Worker {
            words,
            scratch: vec![0; 2 * words + GAP],
            revised: Vec::new(),
            passed_over: Vec::new(),
        };
        Box::new(ParQueue {
            rules: wave.rules().clone(),
            worklist: Worklist::new(wave.cells()),
            workers: (0..self.0).map(|_| CachePadded::new(worker())).collect(),
        })
    }
}

/// Spare words after a worker's scratch, which keep the next worker's off its cache lines.
const GAP: usize = 16;

struct ParQueue {
    rules: Rules,
    worklist: Worklist,
    /// The first is the calling thread's.
    workers: Vec<CachePadded<Worker>>,
}

struct Worker {
    words: usize,
    /// A snapshot of a domain, and then what it allows in one direction.
    scratch: Vec<u64>,
    /// The cells revised from in this propagation, to be logged after it.
    revised: Vec<usize>,
    /// Those that were over the limit.
    passed_over: Vec<usize>,
}

/// What the workers of one propagation share.
struct Shared<'a> {
    rules: &'a Rules,
    domains: Domains<'a>,
    neighbours: &'a [u32],
    outside: usize,
    limit: usize,
    worklist: &'a Worklist,
}

impl Worker {
    /// Revises the neighbours of `cell`, or breaks off if it is empty.
    fn revise(&mut self, shared: &Shared<'_>, cell: usize) -> ControlFlow<()> {
        let (domain, allowed) = self.scratch[..2 * self.words].split_at_mut(self.words);
        shared.domains.snapshot(cell, domain);
        if !bits::at_most(domain, shared.limit) {
            self.passed_over.push(cell);
            return ControlFlow::Continue(());
        }
        self.revised.push(cell);
        if bits::is_empty(domain) {
            return ControlFlow::Break(());
        }
        let directions = shared.rules.directions();
        let neighbours = shared.neighbours[cell * directions.len()..].iter().map(|&it| it as usize);
        for (&direction, neighbour) in directions.iter().zip(neighbours) {
            if neighbour != shared.outside {
                allowed.fill(0);
                bits::ones(domain)
                    .for_each(|it| shared.rules.add_neighbours(it, direction, allowed));
                if shared.domains.narrow(neighbour, allowed) {
                    shared.worklist.push(neighbour);
                }
            }
        }
        ControlFlow::Continue(())
    }
}

impl Shared<'_> {
    /// Drains the worklist, calling in a helper whenever cells outnumber the workers. Returns how
    /// many revisions came before the first helper was called.
    fn drain(&self, caller: &mut Worker, helpers: &mut [CachePadded<Worker>]) -> usize {
        if helpers.is_empty() {
            self.worklist.drain(|cell| caller.revise(self, cell));
            return caller.revised.len();
        }
        let (mut idle, mut working, mut alone) = (helpers.iter_mut(), 1, 0);
        rayon::in_place_scope(|scope| {
            self.worklist.drain(|cell| {
                while idle.len() > 0 && self.worklist.pending() > working {
                    let Some(helper) = idle.next() else { break };
                    scope.spawn(|_| self.worklist.drain(|cell| helper.revise(self, cell)));
                    working += 1;
                }
                let flow = caller.revise(self, cell);
                if working == 1 {
                    alone = caller.revised.len();
                }
                flow
            });
        });
        alone
    }
}

impl Propagator for ParQueue {
    fn propagate(&mut self, wave: &mut Wave, changed: &[usize]) -> Result<(), Contradiction> {
        let (outside, limit, raw) = (wave.cells(), wave.limit(), wave.raw());
        let shared = Shared {
            rules: &self.rules,
            domains: Domains(AtomicU64::from_mut_slice(raw.domains)),
            neighbours: raw.neighbours,
            outside,
            limit,
            worklist: &self.worklist,
        };
        changed.iter().for_each(|&cell| self.worklist.push(cell));
        let (caller, helpers) = self.workers.split_at_mut(1);
        let alone = shared.drain(&mut caller[0], helpers);

        // Every narrowed cell was queued, so it was either taken or is still in the queue.
        self.workers
            .iter_mut()
            .flat_map(|it| it.passed_over.drain(..))
            .for_each(|it| raw.log.touch(it));
        let helped = self.workers[1..].iter().map(|worker| worker.revised.len());
        raw.log.ran_on_threads(helped.chain([self.workers[0].revised.len() - alone]));
        let revised = self.workers.iter_mut().flat_map(|worker| worker.revised.drain(..));
        revised.for_each(|cell| raw.log.revision(cell));
        if self.worklist.reset(|cell| raw.log.touch(cell)) { Err(Contradiction) } else { Ok(()) }
    }
}
