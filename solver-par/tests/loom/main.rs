//! Model checks of the atomic bitset, of `frontier`'s mail and of `par-queue`'s termination, on
//! the very source files that ship. `.ci/slow/concurrency.sh` also breaks those files, to show that the models notice.
//!
//! The models run two workers, and those of termination bound the number of preemptions. A locked queue
//! stands in for crossbeam's. The fixed team's barrier is stress-tested and not modelled, and so are
//! `frontier`'s turns, which rest on locks.

#[allow(dead_code, reason = "what only one thread calls needs no model")]
#[path = "../../src/atomic.rs"]
mod atomic;
#[path = "../../src/frontier/mail.rs"]
mod mail;
mod sync;
#[path = "../../src/worklist.rs"]
mod worklist;

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use atomic::{Domains, Waiting};
use mail::{Bell, Mail};
use sync::{AtomicU8, AtomicU64};
use worklist::Worklist;

/// Runs `work(state, 0)` and `work(state, 1)` side by side, in every order and with every value
/// that a load may see, and judges each ending.
fn race<S: Send + Sync + 'static, R: Send + 'static>(
    preemptions: Option<usize>,
    state: fn() -> S,
    work: fn(&S, usize) -> R,
    judge: fn(S, [R; 2]),
) {
    let mut model = loom::model::Builder::new();
    // `$LOOM_MAX_PREEMPTIONS` deepens the models that need a bound.
    model.preemption_bound = preemptions.map(|bound| model.preemption_bound.unwrap_or(bound));
    model.check(move || {
        let state = Arc::new(state());
        let threads = [0, 1].map(|thread| {
            let state = Arc::clone(&state);
            loom::thread::spawn(move || work(&state, thread))
        });
        let results = threads.map(|thread| thread.join().unwrap());
        judge(Arc::into_inner(state).unwrap(), results);
    });
}

fn snapshot<const WORDS: usize>(words: &[AtomicU64], cell: usize) -> [u64; WORDS] {
    let mut domain = [0; WORDS];
    Domains(words).snapshot(cell, &mut domain);
    domain
}

#[test]
fn racing_removals_all_land() {
    race(
        None,
        || [0b111, 0b111].map(AtomicU64::new),
        |words, thread| Domains(words).narrow(0, &[[0b110, 0b011], [0b101, 0b110]][thread]),
        |words, removed| assert_eq!((snapshot(&words, 0), removed), ([0b100, 0b010], [true; 2])),
    );
}

#[test]
fn one_removal_is_reported_once() {
    race(
        None,
        || [AtomicU64::new(0b11)],
        |words, _| Domains(words).narrow(0, &[0b01]),
        |_, [first, second]| assert_ne!(first, second),
    );
}

#[test]
fn a_cell_is_queued_once() {
    race(
        None,
        || [AtomicU8::new(0)],
        |flags, _| Waiting(flags).raise(0),
        |_, [first, second]| assert_ne!(first, second),
    );
}

#[test]
fn a_removal_is_seen_or_else_its_cell_waits_again() {
    race(
        None,
        || ([AtomicU64::new(0b11)], [AtomicU8::new(1)]),
        |(words, flags), thread| match thread {
            0 => Domains(words).narrow(0, &[0b01]) && Waiting(flags).raise(0),
            _ => {
                Waiting(flags).lower(0);
                snapshot(words, 0) == [0b01]
            }
        },
        |(_, flags), [queued, seen]| {
            assert!(queued || seen, "the removal was lost");
            assert_eq!(Waiting(&flags).first(0..1).is_some(), queued);
        },
    );
}

/// The mail of two cells of one word, which lie in different stripes, and the bell of the first.
#[derive(Default)]
struct Border {
    bans: [AtomicU64; 2],
    flags: [AtomicU64; 1],
    bell: Bell,
}

impl Border {
    fn mail(&self) -> Mail<'_> {
        Mail { bans: &self.bans, flags: &self.flags }
    }

    fn send(&self, allowed: u64) {
        if self.mail().post(0, &[allowed]) {
            self.bell.ring();
        }
    }

    /// What the owner leaves of `domain`.
    fn read(&self, domain: u64) -> u64 {
        let mut domains = [domain];
        if self.bell.answer() {
            self.mail().collect(0..1, &mut domains, drop);
        }
        domains[0]
    }
}

#[test]
fn a_ban_is_taken_or_else_its_bell_still_rings() {
    race(
        None,
        || {
            let border = Border::default();
            border.bell.ring();
            border
        },
        |border, thread| match thread {
            0 => (border.send(!0b010), 0).1,
            _ => border.read(0b111),
        },
        |border, [_, left]| {
            assert_eq!(border.read(left), 0b101);
            assert!(border.bans.iter().chain(&border.flags).all(|word| word.load(Relaxed) == 0));
        },
    );
}

#[test]
fn racing_bans_all_arrive() {
    race(
        None,
        Border::default,
        |border, thread| border.send([!0b0011, !0b0110][thread]),
        |border, _| assert_eq!(border.read(0b1111), 0b1000),
    );
}

#[test]
fn a_stripe_leaves_the_mail_of_the_next_alone() {
    race(
        None,
        || {
            let border = Border::default();
            border.send(!0b01);
            border
        },
        |border, thread| match thread {
            0 => border.mail().post(1, &[!0b10]),
            _ => border.read(0b11) == 0b10,
        },
        |border, done| {
            let mut domains = [0b11];
            border.mail().collect(1..2, &mut domains, drop);
            assert_eq!((domains, done), ([0b01], [true; 2]));
        },
    );
}

/// Cells of two words, each of which may hold only what its sources hold.
struct Net {
    words: Vec<AtomicU64>,
    /// From a source, to a cell.
    edges: &'static [(usize, usize)],
    worklist: Worklist,
}

impl Net {
    fn new(domains: &[[u64; 2]], edges: &'static [(usize, usize)], changed: &[usize]) -> Self {
        let words = domains.iter().flatten().copied().map(AtomicU64::new).collect();
        let worklist = Worklist::new(domains.len());
        changed.iter().for_each(|&cell| worklist.push(cell));
        Self { words, edges, worklist }
    }

    fn revise(&self, cell: usize) -> ControlFlow<()> {
        let domain: [u64; 2] = snapshot(&self.words, cell);
        if domain == [0; 2] {
            return Break(());
        }
        for &(_, to) in self.edges.iter().filter(|&&(from, _)| from == cell) {
            if Domains(&self.words).narrow(to, &domain) {
                self.worklist.push(to);
            }
        }
        Continue(())
    }

    /// Works as a worker does, and returns `cell` as it stands when the worker is let go.
    fn drain(&self, cell: usize) -> [u64; 2] {
        self.worklist.drain(|cell| self.revise(cell));
        snapshot(&self.words, cell)
    }
}

#[test]
fn no_worker_leaves_before_the_fixed_point() {
    race(
        Some(3),
        || Net::new(&[[1, 0], [3, 0], [3, 0]], &[(0, 1), (1, 2)], &[0]),
        |net, _| net.drain(2),
        |mut net, seen| {
            assert_eq!(seen, [[1, 0]; 2]);
            assert_eq!(net.worklist.pending(), 0);
            assert!(!net.worklist.reset(|_| {}));
        },
    );
}

#[test]
fn a_cell_narrowed_while_in_hand_is_revised_again() {
    race(
        Some(2),
        || Net::new(&[[1, 0], [3, 0], [3, 0]], &[(0, 1), (1, 2)], &[0, 1]),
        |net, _| net.drain(2),
        |_, seen| assert_eq!(seen, [[1, 0]; 2]),
    );
}

#[test]
fn a_cell_that_two_workers_empty_between_them_is_a_contradiction() {
    race(
        Some(2),
        || Net::new(&[[1, 0], [0, 1], [1, 1]], &[(0, 2), (1, 2)], &[0, 1]),
        |net, _| net.drain(2),
        |mut net, _| assert!(net.worklist.reset(|_| {})),
    );
}

#[test]
fn a_stop_ends_every_worker_and_the_next_run_starts_clean() {
    race(
        Some(2),
        || Net::new(&[[0, 0], [1, 0], [3, 0]], &[(1, 2)], &[0, 1]),
        |net, _| net.drain(2),
        |mut net, _| {
            assert!(net.worklist.reset(|_| {}));
            (1..3).for_each(|cell| net.worklist.push(cell));
            assert_eq!(net.worklist.pending(), 2);
            assert_eq!(net.drain(2), [1, 0]);
            assert!(!net.worklist.reset(|_| {}));
        },
    );
}
