//! Watching and cancelling.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

use wfclab_model::bits;
use wfclab_par::{Pool, Regions, Solver, strategies};
use wfclab_seq::{Event, Hooks, Options, Recovery, Status, Step};

use crate::support::*;

#[test]
fn observers_change_nothing_and_their_changes_add_up_to_the_output() {
    let mut problem = flat(&traps(), 24, 20);
    problem.pin([50, 333], &[1]).unwrap();
    let (pool, mut reopened) = (Pool::new(2).unwrap(), 0);
    for (seed, strategy) in strategies().into_iter().enumerate() {
        let solver = Solver::new(problem.rules(), &strategy, &pool).unwrap();
        let ways =
            Recovery::ALL.iter().flat_map(|&it| [(it, Regions::Off), (it, Regions::Side(10))]);
        for (recovery, regions) in ways {
            let (options, what) =
                (recovering(recovery, seed as u64), (&strategy, recovery, regions));
            let replay = Mutex::new(vec![Vec::new(); problem.grid().cells()]);
            let (choices, failures) = (AtomicU32::new(0), AtomicU32::new(0));
            let on_step = |step: &Step<'_>| {
                let mut replay = replay.lock().unwrap();
                step.changes().for_each(|it| replay[it.cell] = bits::ones(it.domain).collect());
                match step.event() {
                    Event::Choice { cell, pattern } => {
                        assert_eq!(replay[cell], [pattern]);
                        choices.fetch_add(1, Relaxed);
                    }
                    Event::Contradiction { .. } => _ = failures.fetch_add(1, Relaxed),
                    _ => {}
                }
            };
            let mut hooks = Hooks::default();
            hooks.on_step = Some(&on_step);
            hooks.on_progress = Some(&|decided| assert!(decided <= 24 * 20));
            let watched = solver.solve(&problem, &options, regions, hooks).unwrap();

            assert_same(&watched, &solve(&solver, &problem, &options, regions), what);
            let drawn = patterns(&watched);
            assert!(replay.into_inner().unwrap().into_iter().eq(drawn.chunks(1)), "{what:?}");
            let [choices, failures] = [choices, failures].map(|it| u64::from(it.into_inner()));
            let tally = watched.tally;
            assert_eq!((choices + failures, failures), (tally.choices, tally.contradictions));
            reopened += tally.reopened;
        }
    }
    assert!(reopened > 0);
}

#[test]
fn every_restart_is_announced() {
    let (problem, restarts) = (torus(&dominoes(2), 9), AtomicU32::new(0));
    let on_restart = || _ = restarts.fetch_add(1, Relaxed);
    let (mut options, mut hooks) = (recovering(Recovery::Restart, 0), Hooks::default());
    options.attempts = Some(5);
    hooks.on_restart = Some(&on_restart);
    let outcome = tuned(problem.rules(), 1).solve(&problem, &options, Regions::Off, hooks).unwrap();
    assert_eq!((outcome.tally.attempts, restarts.into_inner()), (5, 4));
}

#[test]
fn cancelling_stops_before_the_next_choice_and_spoils_nothing() {
    let (problem, pool) = (flat(&slopes(&[1.0; 3], 2), 24, 24), Pool::new(2).unwrap());
    let options = Options::default();
    for strategy in strategies() {
        let solver = Solver::new(problem.rules(), &strategy, &pool).unwrap();
        for regions in [Regions::Off, Regions::Side(8)] {
            let cancel = AtomicBool::new(false);
            let on_step =
                |step: &Step<'_>| _ = cancel.fetch_or(step.tally().choices == 10, Relaxed);
            let mut hooks = Hooks::default();
            hooks.cancel = Some(&cancel);
            hooks.on_step = Some(&on_step);
            let outcome = solver.solve(&problem, &options, regions, hooks).unwrap();
            assert_eq!((outcome.status, outcome.tally.choices), (Status::Cancelled, 10));
            assert_eq!(outcome.output, None);

            let batch = solver.solve_many(&problem, &options, regions, hooks, 4, |_, it| it.status);
            assert_eq!(batch.unwrap(), [Status::Cancelled; 4]);
            assert_eq!(solve(&solver, &problem, &options, regions).status, Status::Solved);
        }
    }
}

#[test]
fn progress_is_reported_and_rises_when_nothing_fails() {
    let (problem, solver) = (flat(&free(&[1.0; 3]), 70, 60), tuned(&free(&[1.0; 3]), 1));
    for (regions, expected) in
        [(Regions::Off, [1023, 2047, 3071, 4095]), (Regions::Side(30), [1050, 2100, 3150, 4200])]
    {
        let reports = Mutex::new(Vec::new());
        let on_progress = |decided| reports.lock().unwrap().push(decided);
        let hooks = Hooks::default().on_progress(&on_progress);
        solver.solve(&problem, &Options::default(), regions, hooks).unwrap();
        assert_eq!(reports.into_inner().unwrap(), expected, "{regions}");
    }
}
