//! Runs a search's later attempts ahead of their turn, on spare threads.
//!
//! An attempt counts only once all before it have given up. Until then its progress is held back,
//! and if an earlier one ends the search it is cancelled and forgotten. So the outcome, the counts
//! and the calls of the hooks are those of one thread.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use parking_lot::Mutex;
use wfclab_model::{Error, Problem};
use wfclab_seq::{Hooks, Options, Outcome, Solver, Status};

use crate::pool::catching_panics;

/// The most memory that attempts ahead of their turn take together.
pub(crate) const SPARE_BYTES: u64 = 1 << 30;

struct Attempts<'a> {
    solver: &'a Solver,
    problem: &'a Problem,
    options: &'a Options,
    hooks: Hooks<'a>,
    /// Stops every attempt that is still running.
    over: AtomicBool,
    progress: Mutex<Progress>,
}

#[derive(Default)]
struct Progress {
    started: u32,
    /// The attempt that one thread would be at.
    current: u32,
    /// No attempt past this one can count.
    last: u32,
    /// The attempts before `current`, as one.
    so_far: Option<Result<Outcome, Error>>,
    /// Later attempts: the progress that they have reported, and their ends.
    held: BTreeMap<u32, Vec<usize>>,
    ended: BTreeMap<u32, Result<Outcome, Error>>,
}

/// Solves the grid as a whole, with up to `at_once` attempts running.
pub(crate) fn solve(
    solver: &Solver,
    at_once: usize,
    problem: &Problem,
    options: &Options,
    hooks: Hooks<'_>,
) -> Result<Outcome, Error> {
    let progress = Progress { last: options.max_attempts() - 1, ..Progress::default() }.into();
    let attempts = Attempts { solver, problem, options, hooks, over: false.into(), progress };
    // Plain threads, started only for a search that struggles: an easy one starts and wakes nothing.
    catching_panics(|| {
        std::thread::scope(|scope| {
            let spare = AtomicUsize::new(at_once - 1);
            attempts.run(&|| {
                for _ in 0..spare.swap(0, Relaxed) {
                    // If no thread can be had, the attempts simply wait for their turn.
                    let _ =
                        std::thread::Builder::new().spawn_scoped(scope, || attempts.run(&|| ()));
                }
            });
        });
    })?;
    attempts.progress.into_inner().so_far.expect("the first attempt always runs")
}

impl Attempts<'_> {
    /// Takes attempts until the search is over, and calls `on_struggle` when one stops gaining.
    fn run(&self, on_struggle: &(dyn Fn() + Sync)) {
        while let Some(number) = self.take() {
            self.over.fetch_or(self.hooks.is_cancelled(), Relaxed);
            let most = AtomicUsize::new(0);
            let on_progress = |decided| {
                self.over.fetch_or(self.hooks.is_cancelled(), Relaxed);
                if most.fetch_max(decided, Relaxed) >= decided {
                    on_struggle();
                }
                self.report(number, decided);
            };
            let mut hooks = Hooks::default();
            hooks.on_progress = Some(&on_progress);
            // The first attempt is never forgotten, so it can heed the caller's flag at once.
            hooks.cancel = if number == 0 { self.hooks.cancel } else { Some(&self.over) };
            let outcome =
                catching_panics(|| self.solver.attempt(self.problem, self.options, number, hooks));
            if outcome.as_ref().is_ok_and(|it| it.status == Status::GaveUp) {
                on_struggle();
            }
            self.finish(number, outcome);
        }
    }

    fn take(&self) -> Option<u32> {
        let mut progress = self.progress.lock();
        let number = progress.started;
        progress.started += 1;
        (number <= progress.last).then_some(number)
    }

    fn report(&self, number: u32, decided: usize) {
        let Some(on_progress) = self.hooks.on_progress else { return };
        let mut progress = self.progress.lock();
        match number == progress.current {
            true => on_progress(decided),
            false => progress.held.entry(number).or_default().push(decided),
        }
    }

    fn finish(&self, number: u32, outcome: Result<Outcome, Error>) {
        let progress = &mut *self.progress.lock();
        if !outcome.as_ref().is_ok_and(|it| it.status == Status::GaveUp) {
            progress.last = progress.last.min(number);
        }
        progress.ended.insert(number, outcome);
        while let Some(outcome) = progress.ended.remove(&progress.current) {
            progress.so_far = Some(match &progress.so_far {
                Some(Ok(earlier)) => outcome.map(|it| it.after(earlier)),
                _ => outcome,
            });
            if progress.current == progress.last {
                return self.over.store(true, Relaxed);
            }
            progress.current += 1;
            self.hooks.on_restart.inspect(|on_restart| on_restart());
            let held = progress.held.remove(&progress.current).unwrap_or_default();
            self.hooks.on_progress.inspect(|on_progress| held.into_iter().for_each(on_progress));
        }
    }
}
