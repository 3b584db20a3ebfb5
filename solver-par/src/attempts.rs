//! Runs a search's later attempts ahead of their turn, on spare threads.
//!
//! An attempt counts only once all before it have given up. Until then its progress is held back,
//! and if an earlier one ends the search it is cancelled and forgotten. So the outcome, the counts
//! and the calls of the hooks are those of one thread.
//!
//! It is not done under `restart`, whose attempts build on each other, with a parallel strategy, or
//! with `on_step`.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use parking_lot::Mutex;
use wfclab_model::Error;
use wfclab_seq::internal::Task;
use wfclab_seq::{Outcome, Status};

use crate::pool::{Pool, catching_panics};

/// The most memory that attempts ahead of their turn take together.
pub(crate) const SPARE_BYTES: u64 = 1 << 30;

struct Attempts<'a> {
    task: Task<'a>,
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
pub(crate) fn solve(task: Task<'_>, pool: &Pool, at_once: usize) -> Result<Outcome, Error> {
    let progress = Progress { last: task.options.max_attempts() - 1, ..Progress::default() }.into();
    let attempts = Attempts { task, over: false.into(), progress };
    // Only a search that struggles calls for help: an easy one starts and wakes no thread.
    let spare = AtomicUsize::new(at_once - 1);
    pool.with_crew(&|_| attempts.run(&|| ()), |crew| {
        attempts.run(&|| crew.call(spare.swap(0, Relaxed)))
    });
    attempts.progress.into_inner().so_far.expect("the first attempt always runs")
}

impl Attempts<'_> {
    /// Takes attempts until the search is over, and calls `on_struggle` when one stops gaining.
    fn run(&self, on_struggle: &(dyn Fn() + Sync)) {
        while let Some(number) = self.take() {
            let most = AtomicUsize::new(0);
            let on_progress = |decided| {
                if most.fetch_max(decided, Relaxed) >= decided {
                    on_struggle();
                }
                self.report(number, decided);
            };
            let mut hooks = self.task.unwatched().hooks.on_progress(&on_progress);
            hooks.abandon = Some(&self.over);
            let outcome = catching_panics(|| Task { hooks, ..self.task }.attempt(number));
            if gave_up(&outcome) {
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
        let Some(on_progress) = self.task.hooks.on_progress else { return };
        let mut progress = self.progress.lock();
        match number == progress.current {
            true => on_progress(decided),
            false => progress.held.entry(number).or_default().push(decided),
        }
    }

    fn finish(&self, number: u32, outcome: Result<Outcome, Error>) {
        let progress = &mut *self.progress.lock();
        if !gave_up(&outcome) {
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
            self.task.hooks.on_restart.inspect(|on_restart| on_restart());
            let held = progress.held.remove(&progress.current).unwrap_or_default();
            self.task
                .hooks
                .on_progress
                .inspect(|on_progress| held.into_iter().for_each(on_progress));
        }
    }
}

fn gave_up(outcome: &Result<Outcome, Error>) -> bool {
    outcome.as_ref().is_ok_and(|it| it.status == Status::GaveUp)
}
