//! Cancelling is prompt, by the count of propagations that follow it.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Barrier};

use wfclab_generator::{
    ErrorKind, Generator, Grid, Hooks, Name, Regions, Request, Ruleset, Set, Status, Wave,
};

use crate::spy::spied;
use crate::support::*;

/// A thread may still finish a choice with its recovery, and start a search.
const LATE_PER_THREAD: usize = 6;

/// Raises a cancel flag at a certain propagation, and counts those after it.
#[derive(Default)]
struct Fuse {
    cancel: AtomicBool,
    counted: AtomicUsize,
    late: AtomicUsize,
}

impl Fuse {
    /// It blows after `length` propagations of the waves that `counts` picks.
    fn generator<T: Clone + PartialEq>(
        rules: Ruleset<T>,
        threads: usize,
        length: usize,
        counts: fn(&Wave) -> bool,
    ) -> (Generator<T>, Arc<Self>) {
        let ours = Arc::<Self>::default();
        let fuse = Arc::clone(&ours);
        let spy = move |wave: &Wave| {
            fuse.late.fetch_add(fuse.cancel.load(SeqCst).into(), SeqCst);
            if counts(wave) && fuse.counted.fetch_add(1, SeqCst) == length {
                fuse.cancel.store(true, SeqCst);
            }
            true
        };
        (spied(rules, threads, spy), ours)
    }
}

#[track_caller]
fn assert_prompt<T: Clone + PartialEq>(
    rules: &Ruleset<T>,
    request: &Request<T>,
    counts: fn(&Wave) -> bool,
) {
    for (threads, length) in [(1, 0), (1, 300), (3, 40), (3, 300)] {
        let (generator, fuse) = Fuse::generator(rules.clone(), threads, length, counts);
        let outcome = generator.job(request).unwrap().run(Hooks::default().cancel(&fuse.cancel));
        assert_eq!(outcome.unwrap().status, Status::Cancelled);
        let late = fuse.late.load(SeqCst);
        assert!(late <= LATE_PER_THREAD * threads, "{late} after {length} on {threads} threads");
    }
}

fn aperiodic() -> Ruleset<Name> {
    Generator::open("jeandel-rao").unwrap().ruleset().clone()
}

#[test]
fn mending_stops() {
    let request = Request::seeded(1).size([100, 100]).regions(Regions::Off).connected(Set::of([0]));
    assert_prompt(&coast(None, true), &request, |wave| wave.cells() < 100 * 100);
}

#[test]
fn a_world_stops_in_a_plot_and_in_the_search_for_its_background() {
    assert_prompt(&slopes(), &Request::seeded(1).size([99, 99]).at([0, 0]), |wave| {
        wave.cells() > 60 * 60
    });
    assert_prompt(&aperiodic(), &Request::seeded(1).at([0, 0]), |_| true);
}

#[test]
fn a_search_of_many_attempts_stops() {
    assert_prompt(&aperiodic(), &Request::seeded(1).size([20, 20]).periodic(true), |_| true);
}

#[test]
fn an_edit_stops() {
    let map = Generator::new(slopes()).generate([90, 90], 1).unwrap();
    assert_prompt(&slopes(), &Request::seeded(2).editing(&map).redo([9..49, 9..49]), |_| true);
}

#[test]
fn a_cancelled_plot_is_not_remembered() {
    let (request, grid) = (Request::seeded(1), Grid::new(64, 64).unwrap());
    let (generator, fuse) = Fuse::generator(slopes(), 1, 300, |wave| wave.cells() > 60 * 60);
    let world = generator.world(&request).unwrap();
    let outcome = world.run([0, 0], grid, Hooks::default().cancel(&fuse.cancel));
    assert_eq!(outcome.unwrap().status, Status::Cancelled);
    assert!(world.chunk([0, 0]) == Generator::new(slopes()).world(&request).unwrap().chunk([0, 0]));
}

#[test]
fn a_solve_in_the_background_shows_progress_and_ends_as_its_handle_says() {
    let request = Request::seeded(1).size([60, 60]);
    for ending in ["wait", "cancel", "drop"] {
        // The solve meets this thread twice at one propagation, and is held in between.
        let (meeting, count) = (Arc::new(Barrier::new(2)), Arc::new(AtomicUsize::new(0)));
        let (theirs, counter) = (Arc::clone(&meeting), Arc::clone(&count));
        let generator = spied(slopes(), 1, move |_| {
            if counter.fetch_add(1, SeqCst) == 2000 {
                theirs.wait();
                theirs.wait();
            }
            true
        });
        let solving = generator.job(&request).unwrap().start();
        meeting.wait();
        assert!(!solving.is_finished() && (0.2..0.9).contains(&solving.progress()), "{solving:?}");
        if ending == "cancel" {
            solving.cancel();
        }
        let solving = (ending != "drop").then_some(solving);
        meeting.wait();
        let result = std::thread::spawn(|| solving.map(|it| it.wait())).join().unwrap();
        // The pool has one thread, so this starts once the first solve has ended.
        let next = generator.job(&Request::seeded(1).size([1, 1])).unwrap().start();
        while !next.is_finished() {
            std::thread::yield_now();
        }
        assert_eq!(next.progress(), 1.0);
        assert_eq!(count.load(SeqCst) <= 2001 + LATE_PER_THREAD, ending != "wait");
        match ending {
            "wait" => assert!(result == Some(Generator::new(slopes()).solve(&request))),
            "cancel" => assert_eq!(result.unwrap().unwrap_err().kind(), ErrorKind::Cancelled),
            _ => {}
        }
    }
}
