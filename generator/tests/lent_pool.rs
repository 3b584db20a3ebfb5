//! A game's own pool. This is a program of one test, so that no other starts threads meanwhile.

use std::sync::{Arc, Barrier, mpsc};
use std::time::Duration;

use wfclab_generator::rayon::ThreadPoolBuilder;
use wfclab_generator::{Engine, Generator, Hooks, Map, Name, Pool, Regions, Request, Set};

/// The threads that the process has started, those that have ended included: their ids count up.
fn threads_started() -> u64 {
    let id = std::thread::spawn(|| std::thread::current().id()).join().unwrap();
    format!("{id:?}").trim_matches(|it: char| !it.is_ascii_digit()).parse().unwrap()
}

/// Every way to use threads.
fn maps(pool: Pool) -> Vec<Map<Name>> {
    let open = |name| {
        let rules = Generator::open(name).unwrap().ruleset().clone();
        Generator::with(rules, &Engine::default().pool(pool.clone())).unwrap()
    };
    let (pipes, seeded) = (open("pipework"), || Request::seeded(3));
    let struggling =
        open("jeandel-rao").job(&seeded().size([24, 24]).regions(Regions::Off)).unwrap();
    let outcome = struggling.run(Hooks::default()).unwrap();
    assert!(outcome.tally.attempts > 1);
    let heavy = open("citadel").job(&seeded().size([48, 48])).unwrap();
    let shared = heavy.run(Hooks::default()).unwrap();
    assert_eq!(shared.work.parallel_revisions > 0, pool.threads() > 1);
    let small = pipes.job(&seeded()).unwrap();
    let mut maps = small.run_many(Hooks::default(), 5, |_, it| small.map(it)).unwrap();
    maps.extend([
        struggling.map(outcome),
        heavy.map(shared),
        // This has regions, and the checker shares it out.
        pipes.generate([200, 200], 3),
        open("crypt").solve(&seeded().size([72, 72]).connected(Set::named("!#"))),
        pipes.world(&seeded()).unwrap().chunk([0, 0]),
        small.start().wait(),
    ]);
    maps.into_iter().map(Result::unwrap).collect()
}

#[test]
fn no_thread_is_started_and_no_busy_one_is_waited_for() {
    let (send, receive) = mpsc::channel();
    std::thread::spawn(move || {
        let before = threads_started();
        let expected = maps(Pool::new(2).unwrap());
        assert!(threads_started() > before + 1, "the count misses threads");
        // The pool's threads, those that the game keeps busy, and whether one of them calls.
        for (threads, busy, is_inside) in
            [(3, 0, false), (3, 0, true), (1, 0, true), (3, 2, true), (3, 3, false)]
        {
            let pool = Arc::new(ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
            let meeting = Arc::new(Barrier::new(busy + 1));
            for meeting in vec![Arc::clone(&meeting); busy] {
                pool.spawn(move || _ = (meeting.wait(), meeting.wait()));
            }
            meeting.wait();
            let (before, solve) = (threads_started(), || maps(Arc::clone(&pool).into()));
            let found = if is_inside { pool.install(solve) } else { solve() };
            assert_eq!(threads_started(), before + 1, "{threads} {busy} {is_inside}");
            assert!(found == expected);
            meeting.wait();
        }
        send.send(()).unwrap();
    });
    receive.recv_timeout(Duration::from_secs(300)).expect("it failed or hangs");
}
