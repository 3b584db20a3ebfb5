//! A panic in any worker must come back as an error, and leave nobody waiting for that worker.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::mpsc::channel;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use crate::Pool;
use crate::team::{Job, Team};
use crate::worklist::Worklist;

/// Runs `work` as the solver would, and returns its error.
fn failure(work: impl FnOnce() + Send + 'static) -> String {
    let (send, receive) = channel();
    std::thread::spawn(move || send.send(Pool::new(4).unwrap().install(work)));
    let result = receive.recv_timeout(Duration::from_secs(120)).expect("it hangs");
    result.expect_err("the panic was swallowed").to_string()
}

#[test]
fn a_team_reports_any_members_panic_and_works_on() {
    for size in [2, 8] {
        let team = Arc::new(Team::start(size).unwrap());
        for culprit in [0, 1, size - 1] {
            let job: Job = Arc::new(move |member| assert!(member != culprit, "member {member}"));
            let shared = Arc::clone(&team);
            assert!(failure(move || shared.run(&job)).ends_with(&format!("member {culprit}")));

            let present = Arc::new(Mutex::new(vec![0; size]));
            let roll = Arc::clone(&present);
            team.run(&(Arc::new(move |member: usize| roll.lock().unwrap()[member] += 1) as Job));
            assert_eq!(*present.lock().unwrap(), vec![1; size]);
        }
    }
}

#[test]
fn a_worker_that_panics_with_a_cell_in_hand_releases_the_others() {
    let error = failure(|| {
        let (worklist, in_hand) = (Worklist::new(1), AtomicBool::new(false));
        worklist.push(0);
        rayon::scope(|scope| {
            scope.spawn(|_| {
                worklist.drain(|cell| {
                    in_hand.store(true, SeqCst);
                    panic!("cell {cell}")
                });
            });
            while !in_hand.load(SeqCst) {
                std::thread::yield_now();
            }
            worklist.drain(|_| ControlFlow::Continue(()));
        });
    });
    assert!(error.ends_with("cell 0"), "{error}");
}
