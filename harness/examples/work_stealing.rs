//! A parallel strategy of your own: work stealing on crossbeam's deques, with a parameter.
//!
//! `cargo test --example work_stealing` runs the conformance tests on it, and
//! `cargo run --release --example work_stealing -- --suite propagation` shows when it pays.

use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use crossbeam::deque::{Stealer, Worker};
use wfclab_model::Strategy;
use wfclab_par::kit::{self, Reviser, Scheduler};
use wfclab_par::rayon;

/// One thread works alone until `share_from` cells wait.
fn stealing(name: &'static str, share_from: usize) -> Strategy {
    kit::strategy(name, "work stealing", move |threads| Stealing::new(threads, share_from))
}

struct Stealing {
    share_from: usize,
    deques: Vec<Worker<usize>>,
    stealers: Vec<Stealer<usize>>,
}

impl Stealing {
    fn new(threads: usize, share_from: usize) -> Self {
        let deques = Vec::from_iter((0..threads).map(|_| Worker::new_fifo()));
        Self { share_from, stealers: deques.iter().map(Worker::stealer).collect(), deques }
    }
}

impl Scheduler for Stealing {
    fn run(&mut self, changed: &[usize], revisers: &mut [Reviser<'_>]) {
        let (wave, first) = (revisers[0].wave(), &self.deques[0]);
        changed.iter().for_each(|&cell| first.push(cell));
        while first.len() < self.share_from && !wave.has_failed() {
            let Some(cell) = first.pop() else { return };
            revisers[0].revise(cell, |next| first.push(next));
        }
        let (busy, stealers) = (&AtomicUsize::new(0), &self.stealers);
        rayon::scope(|scope| {
            for (deque, reviser) in self.deques.iter_mut().zip(revisers) {
                scope.spawn(move |_| work(deque, reviser, stealers, busy));
            }
        });
        // A contradiction leaves cells behind.
        self.deques.iter().for_each(|deque| while deque.pop().is_some() {});
    }
}

/// No thread leaves while its own deque has cells, so none is lost if another leaves too soon.
fn work(
    deque: &Worker<usize>,
    reviser: &mut Reviser<'_>,
    others: &[Stealer<usize>],
    busy: &AtomicUsize,
) {
    let wave = reviser.wave();
    while !wave.has_failed() {
        if !deque.is_empty() {
            busy.fetch_add(1, SeqCst);
            while !wave.has_failed()
                && let Some(cell) = deque.pop()
            {
                reviser.revise(cell, |next| deque.push(next));
            }
            busy.fetch_sub(1, SeqCst);
        } else if others.iter().any(|other| other.steal_batch(deque).is_success()) {
            reviser.count("steals", 1);
        } else if busy.load(SeqCst) == 0 {
            break;
        } else {
            std::thread::yield_now();
        }
    }
}

fn main() -> ExitCode {
    let registry = wfclab::Registry::new().with_strategy(stealing("steal-16", 16));
    registry.with_strategy(stealing("steal-512", 512)).main()
}

#[test]
fn conforms() {
    wfclab_par::conformance::check(&stealing("steal-4", 4)).unwrap();
}
