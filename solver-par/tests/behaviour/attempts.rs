//! Attempts that run ahead of their turn.

use std::collections::HashSet;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use wfclab_model::{Prepared, Problem, Propagator, Strategy, Wave};
use wfclab_par::{Pool, Regions, Solver, strategy};
use wfclab_seq::{Hooks, Options, Outcome, Recovery, Status};

use crate::support::*;

/// The outcome, and each call of a hook: progress, or `None` for a restart.
fn watched(problem: &Problem, options: &Options, threads: usize) -> (Outcome, Vec<Option<usize>>) {
    let calls = Mutex::new(Vec::new());
    let on_progress = |decided| calls.lock().unwrap().push(Some(decided));
    let on_restart = || calls.lock().unwrap().push(None);
    let mut hooks = Hooks::default();
    hooks.on_progress = Some(&on_progress);
    hooks.on_restart = Some(&on_restart);
    let outcome =
        tuned(problem.rules(), threads).solve(problem, options, Regions::Off, hooks).unwrap();
    (outcome, calls.into_inner().unwrap())
}

#[test]
fn the_outcome_the_counts_and_the_hooks_are_those_of_one_thread() {
    let (mut late_solutions, mut reports) = (0, 0);
    let hopeless = [(torus(&dominoes(2), 9), 0)].into_iter();
    for (problem, seed) in hopeless.chain((0..6).map(|seed| (flat(&wang_tiles(), 28, 28), seed))) {
        let mut options = Options::seeded(seed);
        options.attempts = Some(4);
        let (expected, calls) = watched(&problem, &options, 1);
        for threads in [2, 5] {
            let (outcome, found) = watched(&problem, &options, threads);
            assert_same(&outcome, &expected, (seed, threads));
            assert_eq!(
                (&outcome.work, outcome.trouble, &found),
                (&expected.work, expected.trouble, &calls)
            );
        }
        assert_eq!(expected.trouble.is_some(), expected.status == Status::GaveUp);
        late_solutions +=
            usize::from(expected.status == Status::Solved && expected.tally.attempts > 1);
        reports += calls.iter().flatten().count();
    }
    assert!(late_solutions >= 3 && reports > 10, "{late_solutions} late, {reports} reports");
}

#[test]
fn only_a_search_that_struggles_takes_more_threads() {
    static SEEN: Mutex<Vec<std::thread::ThreadId>> = Mutex::new(Vec::new());
    struct Noting(Box<dyn Prepared>);
    impl Prepared for Noting {
        fn propagator<'a>(&'a self, wave: &Wave) -> Box<dyn Propagator + 'a> {
            SEEN.lock().unwrap().push(std::thread::current().id());
            self.0.propagator(wave)
        }
    }
    let noting = Strategy::with_tables("noting", "", |rules, _| {
        Ok(Box::new(Noting(strategy::tuned().prepare(rules, 1)?)))
    });
    let threads_of = |problem: &Problem, recovery| {
        let mut options = recovering(recovery, 0);
        options.attempts = Some(6);
        let solver = Solver::new(problem.rules(), &noting, &Pool::new(3).unwrap()).unwrap();
        solve(&solver, problem, &options, Regions::Off);
        HashSet::<_>::from_iter(SEEN.lock().unwrap().drain(..)).len()
    };
    assert_eq!(threads_of(&flat(&free(&[1.0; 3]), 60, 60), Recovery::Adaptive), 1);
    assert_eq!(threads_of(&torus(&dominoes(2), 15), Recovery::Restart), 1);
    assert!(threads_of(&torus(&dominoes(2), 15), Recovery::Adaptive) > 1);
}

#[test]
fn cancelling_ends_every_attempt() {
    without_hanging(|| {
        let (problem, cancel) = (torus(&dominoes(2), 31), AtomicBool::new(false));
        let on_restart = || cancel.store(true, Relaxed);
        let (mut options, mut hooks) = (Options::default(), Hooks::default());
        options.attempts = Some(1_000_000);
        hooks.cancel = Some(&cancel);
        hooks.on_restart = Some(&on_restart);
        let outcome = tuned(problem.rules(), 4).solve(&problem, &options, Regions::Off, hooks);
        assert_eq!(outcome.unwrap().status, Status::Cancelled);
    });
}
