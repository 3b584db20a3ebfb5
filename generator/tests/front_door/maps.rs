//! From values to rules, and back.

use std::collections::HashSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use wfclab_generator::*;
use wfclab_model::{Contradiction, Propagator, Wave};

use crate::support::*;

#[test]
fn every_window_of_a_map_is_one_of_the_example() {
    let example = POND.map(|row| Vec::from_iter(row.chars()));
    let window = |at: &dyn Fn(usize, usize) -> char| [at(0, 0), at(1, 0), at(0, 1), at(1, 1)];
    let places = |w: usize, h: usize| (0..h - 1).flat_map(move |y| (0..w - 1).map(move |x| (x, y)));
    let seen: HashSet<_> =
        places(6, 7).map(|(x, y)| window(&|i, j| example[y + j][x + i])).collect();
    let map = Generator::new(pond()).generate([31, 17], 3).unwrap();
    assert_eq!((map.size(), map.as_slice().len(), map.rows().len()), ([31, 17, 1], 31 * 17, 17));
    assert!(places(31, 17).all(|(x, y)| seen.contains(&window(&|i, j| map[[x + i, y + j]]))));
    assert!(map.iter().all(|([x, y, _], value)| *value == map.as_slice()[y * 31 + x]));
    assert_eq!((map.get([31, 0]), map.get([0, 0, 1])), (None, None));
}

#[test]
fn pairs_and_a_predicate_give_the_same_rules() {
    let near = |a: u8| [a.saturating_sub(1), a, 4.min(a + 1)].map(|b| (a, b));
    let pairs = (0..5).flat_map(near).flat_map(|(a, b)| [(a, Axis::X, b), (a, Axis::Y, b)]);
    let listed = Ruleset::from_pairs((0..5).map(|it| (it, 1.0)), pairs).unwrap();
    assert_eq!(listed.rules(), slopes().rules());
}

#[test]
fn each_error_has_its_kind() {
    let (generator, request) = (Generator::new(slopes()), Request::seeded(1).size([8, 4]));
    let error = |request: Request<u8>| generator.solve(&request).unwrap_err();
    // By its number, the first is a cell of the next row.
    let outside = error(request.clone().pin([8, 0], 1));
    assert_eq!(outside.to_string(), "a pin: (8, 0) is outside a grid of 8x4");
    let clash = error(request.clone().pin([2, 2], 0).pin([3, 2], 4));
    assert!(clash.to_string().contains("(2, 2) and (3, 2)"), "{clash}");
    let job = generator.job(&request).unwrap();
    let cancelled = job.run(Hooks::default().cancel(&true.into())).unwrap();
    let hopeless = Request::seeded(1).size([9, 9]).periodic(true).attempts(1);
    let found = [
        outside,
        error(request.pin([0, 0], 9)),
        error(Request::seeded(1)),
        Ruleset::from_rows([&[1, 2][..], &[1]], Learning::default()).unwrap_err(),
        clash,
        error(Request::seeded(1).size([1 << 20, 1 << 20])),
        job.map(cancelled).unwrap_err(),
        Generator::open("jeandel-rao").unwrap().solve(&hopeless).unwrap_err(),
        Generator::open("no-such-file.png").unwrap_err(),
    ];
    use ErrorKind::*;
    let wanted =
        [Invalid, Invalid, Invalid, Invalid, Unsatisfiable, TooLarge, Cancelled, GaveUp, Io];
    assert_eq!(found.map(|it| it.kind()), wanted);
}

#[test]
fn a_pin_in_the_last_row_and_column_holds() {
    let request = Request::seeded(2).size([12, 9]).pin([11, 8], 'T').pin([11, 2], '.');
    let map = Generator::new(pond()).solve(&request).unwrap();
    assert_eq!([map[[11, 8]], map[[11, 2]]], ['T', '.']);
}

#[test]
fn an_area_is_redone_and_nothing_else() {
    let request = Request::seeded(1).size([30, 20]).pin([25, 15], 'T');
    for periodic in [false, true] {
        let job = Generator::new(pond()).job(&request.clone().periodic(periodic)).unwrap();
        let (before, mut changed) = (job.solve().unwrap(), HashSet::new());
        for area in [[0..9, 0..9], [18..30, 10..20], [29..30, 0..20], [4..4, 0..20]] {
            for seed in 0..12 {
                let mut map = before.clone();
                job.redo(&mut map, area.clone(), seed).unwrap();
                wfclab_model::check(job.problem(), map.output()).unwrap();
                for ([x, y, _], _) in map.iter().filter(|&(at, value)| before[at] != *value) {
                    assert!(area[0].contains(&x) && area[1].contains(&y), "({x}, {y})");
                    changed.insert(area.clone());
                }
                let mut outcome = Outcome::from(Status::Solved);
                outcome.output = Some(map.output().clone());
                assert_eq!(job.map(outcome).unwrap(), map, "the values follow the patterns");
            }
        }
        assert!(changed.len() >= 2, "{changed:?}");
        assert!(job.redo(&mut before.clone(), [0..31, 0..5], 0).is_err());
    }
}

/// `queue`, noting the most cells that it was given at once.
struct Measuring(Arc<AtomicUsize>);

impl Propagator for Measuring {
    fn propagate(&mut self, wave: &mut Wave, changed: &[usize]) -> Result<(), Contradiction> {
        self.0.fetch_max(wave.cells(), Relaxed);
        let queue = strategy::queue().prepare(wave.rules(), 1).unwrap();
        queue.propagator(wave).propagate(wave, changed)
    }
}

#[test]
fn a_closure_is_a_strategy_and_shows_that_redoing_sees_only_its_area() {
    let most = Arc::new(AtomicUsize::new(0));
    let theirs = Arc::clone(&most);
    let strategy = Strategy::from_fn("measuring", "", move |_| Measuring(Arc::clone(&theirs)));
    let request = Request::seeded(1).size([200, 200]);
    let mut map = Generator::new(slopes()).solve(&request).unwrap();
    let measuring = Generator::with(slopes(), &Engine::default().strategy(strategy)).unwrap();
    // It does not say that it keeps to the limit, so it runs only under full look-ahead.
    assert!(measuring.solve(&request).unwrap() == map && most.load(Relaxed) == 0);
    let job = measuring.job(&request.look_ahead(LookAhead::Full)).unwrap();
    job.redo(&mut map, [50..60, 70..75], 2).unwrap();
    assert_eq!(most.load(Relaxed), 12 * 7);
}

#[test]
fn threads_change_no_map() {
    let maps = [1, 3].map(|it| on_threads(pond(), it).generate([190, 170], 5).unwrap());
    assert!(maps[0] == maps[1]);
}
