//! Keeping most of a map, and solving the rest anew.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use wfclab_generator::input::Settings;
use wfclab_generator::{
    Engine, ErrorKind, Generator, Learning, Map, Pool, Request, Ruleset, Set, Stagger,
};

use crate::spy::spied;
use crate::support::*;

/// Five heights, of which neighbours differ by at most 1.
fn hills() -> Generator<u8> {
    let heights = (0..5).map(|height: u8| (height, 1.0));
    Generator::new(Ruleset::from_fn(heights, |a, _, b| a.abs_diff(*b) <= 1).unwrap())
}

/// How many values differ inside a box, and how many outside.
fn changes<T: PartialEq>(old: &Map<T>, new: &Map<T>, [xs, ys]: &[Range<usize>; 2]) -> [usize; 2] {
    let mut counts = [0; 2];
    for (([x, y, _], old), new) in old.iter().zip(new.as_slice()) {
        counts[usize::from(!xs.contains(&x) || !ys.contains(&y))] += usize::from(old != new);
    }
    counts
}

#[test]
fn a_box_always_comes_out_different_and_nothing_else_does() {
    for (sample, periodic) in
        [("crypt", false), ("rooms", true), ("islands", false), ("canals", false)]
    {
        let generator = Generator::open(sample).unwrap();
        for seed in 0..6 {
            let request = Request::seeded(seed).size([30, 26]).periodic(periodic);
            let map = generator.solve(&request).unwrap();
            // The last boxes lie in a corner, where cells show more than one value.
            let area = if seed < 4 { [8..20, 6..18] } else { [18..30, 14..26] };
            let rolled = generator.solve(&request.editing(&map).redo(area.clone())).unwrap();
            let [inside, outside] = changes(&map, &rolled, &area);
            assert!(inside > 0 && outside == 0, "{sample}, seed {seed}: {inside}, {outside}");
            assert_eq!(rolled.grid(), map.grid());
        }
    }
}

/// Rolls boxes of a map of 90×90 in its middle and at its edges, and returns the most cells that a
/// propagation had.
#[track_caller]
fn largest_wave<T: Clone + PartialEq>(rules: Ruleset<T>, request: Request<T>) -> usize {
    let request = request.size([90, 90]);
    let map = Generator::new(rules.clone()).solve(&request).unwrap();
    let most = Arc::new(AtomicUsize::new(0));
    let theirs = Arc::clone(&most);
    let generator = spied(rules, 1, move |wave| {
        theirs.fetch_max(wave.cells(), Relaxed);
        true
    });
    for area in [[41..53, 30..42], [0..12, 0..12], [78..90, 78..90], [78..90, 1..13]] {
        let job = generator.job(&request.clone().editing(&map).redo(area.clone())).unwrap();
        let rolled = job.solve().unwrap();
        let [inside, outside] = changes(&map, &rolled, &area);
        assert!(inside > 0 && outside == 0, "{area:?}: {inside}, {outside}");
        assert!(job.steps().finish().unwrap() == rolled);
    }
    most.load(Relaxed)
}

#[test]
fn a_box_is_solved_in_a_window_on_every_shape_of_grid() {
    for periodic in [false, true] {
        let plain = Request::seeded(3).periodic(periodic);
        for stagger in [None].into_iter().chain(Stagger::ALL.map(Some)) {
            assert_eq!(largest_wave(coast(stagger, true), plain.clone()), 14 * 14);
        }
        // Patterns of 3×3 reach two cells further.
        let islands = Generator::open("islands").unwrap().ruleset().clone();
        assert_eq!(largest_wave(islands, Request::seeded(3).periodic(periodic)), 16 * 16);
        let counted = plain.connected(Set::of([0, 1])).share(Set::of([2]), 0.2..=0.25);
        assert!(largest_wave(coast(None, true), counted) < 60 * 60);
    }
}

#[test]
fn a_window_names_places_on_the_map_and_reads_weights_there() {
    let generator = hills();
    let flat = Request::seeded(1).size([80, 80]).amount(Set::of([1, 2, 3, 4]), 0..=0);
    let edit = Request::seeded(1).editing(&generator.solve(&flat).unwrap());
    let error = generator.solve(&edit.clone().pin([60, 50], 4)).unwrap_err().to_string();
    assert!(error.contains("near (59, 49)"), "{error}");
    let clash = edit.clone().pin([60, 50], 4).pin([61, 50], 2).widen(5);
    let error = generator.solve(&clash).unwrap_err().to_string();
    assert!(error.contains("(60, 50) and (61, 50)"), "{error}");

    // The right half of the map has no weight for anything but 0 and 1.
    let weighed = edit.weight_map(Set::of([2, 3, 4]), 2, &[255, 0]);
    let highest = |xs: Range<usize>| {
        let map = generator.solve(&weighed.clone().redo([xs, 30..50])).unwrap();
        map.into_vec().into_iter().max()
    };
    assert!(highest(10..30) > Some(1) && highest(50..70) == Some(1));
}

#[test]
fn a_flaw_far_from_the_box_is_not_passed_over() {
    let free =
        Generator::new(Ruleset::from_fn((0..5).map(|it: u8| (it, 1.0)), |_, _, _| true).unwrap());
    let flat = Request::seeded(1).size([80, 80]).amount(Set::of([1, 2, 3]), 0..=0);
    let spike = flat.weight(Set::of([4]), 0.0).pin([20, 22], 4);
    let edit = Request::seeded(1).editing(&free.solve(&spike).unwrap()).redo([4..8, 4..8]);
    assert_eq!(hills().solve(&edit).unwrap_err().kind(), ErrorKind::Unsatisfiable);
}

#[test]
fn a_box_takes_every_layer() {
    let generator = Generator::open("octants").unwrap();
    let map = generator.generate([8, 8, 4], 1).unwrap();
    let rolled = generator.solve(&Request::seeded(2).editing(&map).redo([1..7, 1..7])).unwrap();
    assert_eq!(changes(&map, &rolled, &[1..7, 1..7])[1], 0);
    assert!(map.iter().any(|(at, value)| at[2] > 0 && rolled[at] != *value));
}

#[test]
fn a_box_that_has_one_filling_is_an_error_until_it_may_grow() {
    let generator = hills();
    // On the slope from 0 to 4, each height is forced.
    let slope = Request::seeded(1).size([5, 1]).pin([0, 0], 0).pin([4, 0], 4);
    let request = Request::seeded(1).editing(&generator.solve(&slope).unwrap()).redo([2..3, 0..1]);
    for rings in [0, 1] {
        let error = generator.solve(&request.clone().widen(rings)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsatisfiable);
        assert!(error.to_string().contains("nothing different"), "{error}");
    }
    assert_ne!(generator.solve(&request.widen(2)).unwrap()[[2, 0]], 2);
}

#[test]
fn each_painted_value_moves_as_few_rings_as_it_needs() {
    let generator = hills();
    let plain = Request::seeded(1).size([40, 20]).amount(Set::of([1, 2, 3, 4]), 0..=0);
    let map = generator.solve(&plain).unwrap();
    let request = Request::seeded(2).editing(&map).pin([10, 10], 4).pin([30, 10], 1);
    let painted = generator.solve(&request.clone().widen(usize::MAX)).unwrap();
    assert_eq!([painted[[10, 10]], painted[[30, 10]]], [4, 1]);
    assert_eq!(changes(&map, &painted, &[7..14, 7..14])[1], 1);

    let error = generator.solve(&request.widen(2)).unwrap_err();
    assert!(error.to_string().contains("`Request::widen`"), "{error}");
}

#[test]
fn constraints_hold_after_an_edit_on_any_threads_and_in_steps() {
    let ruleset = Generator::open("crypt").unwrap().ruleset().clone();
    let on = |threads| {
        Generator::with(ruleset.clone(), &Engine::default().pool(Pool::new(threads).unwrap()))
            .unwrap()
    };
    for seed in 0..4 {
        let request = Request::seeded(seed)
            .size([64, 64])
            .border(&[], Set::named("#"))
            .connected(Set::named("!#"))
            .amount(Set::named("$"), 12..=12);
        let map = on(1).solve(&request).unwrap();
        let request = request.editing(&map).redo([20..40, 20..36]);
        // The checker holds each of these to the constraints.
        let rolled = on(1).solve(&request).unwrap();
        let [inside, outside] = changes(&map, &rolled, &[20..40, 20..36]);
        assert!(inside >= 20 && outside == 0, "seed {seed}: {inside}, {outside}");
        assert_eq!(on(3).solve(&request).unwrap(), rolled);
        assert_eq!(on(1).job(&request).unwrap().steps().finish().unwrap(), rolled);
    }
}

#[test]
fn a_saved_map_loads_as_it_was() {
    let folder = tempfile::tempdir().unwrap();
    for (sample, name) in [("crypt", "map.txt"), ("crypt", "map.csv"), ("rooms", "map.png")] {
        let (generator, path) = (Generator::open(sample).unwrap(), folder.path().join(name));
        let map = generator.generate([20, 14], 3).unwrap();
        generator.save(&map, &path).unwrap();
        assert_eq!(generator.load(&path).unwrap(), map, "{name}");
    }
}

#[test]
fn an_edit_that_makes_no_sense_is_refused() {
    let generator = hills();
    let map = generator.generate([8, 8], 1).unwrap();
    let edit = || Request::seeded(1).editing(&map);
    for (request, cause) in [
        (edit().redo([6..9, 0..2]), "6,0,3x2 is empty, or goes past the edge"),
        (edit().redo([2..2, 0..2]), "is empty"),
        (Request::seeded(1).size([8, 8]).redo([0..2, 0..2]), "needs a map"),
        (edit().at([0, 0]), "endless world"),
    ] {
        let error = generator.solve(&request).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    let two = Generator::new(Ruleset::from_fn([(0_u8, 1.0)], |_, _, _| true).unwrap());
    assert!(two.solve(&edit()).unwrap_err().to_string().contains("other rules"));

    let whole = Generator::open_with("crypt", &Settings::default().fill(true)).unwrap();
    assert!(whole.generate([8, 8], 1).unwrap_err().to_string().contains("no cell is empty"));
}

#[test]
fn only_what_must_give_way_does() {
    // The pole can only stand whole, so painting over its foot takes all of it, and nothing else.
    let level = ["......", ".a..x.", ".b....", ".c..y.", ".d....", "......", "......"];
    let learning = Learning::default().adjacent(true);
    let generator = Generator::new(Ruleset::from_rows(level.map(str::chars), learning).unwrap());
    for seed in 0..8 {
        let map =
            generator.solve(&Request::seeded(seed).size([20, 20]).pin([10, 12], 'd')).unwrap();
        let painted = generator
            .solve(&Request::seeded(seed).editing(&map).pin([10, 12], '.').widen(8))
            .unwrap();
        assert_eq!(changes(&map, &painted, &[10..11, 9..13]), [4, 0], "seed {seed}");
    }
}

#[test]
fn a_map_by_pairs_is_stored_stepped_and_edited_again() {
    use wfclab_generator::{Generator, Hooks, Learning, Map, Ruleset};

    // Its squares keep the stones apart even at their corners, and its pairs do not.
    let level = [".....", ".o...", "...o.", ".....", "....."].map(str::chars);
    let generator = Generator::new(Ruleset::from_rows(level, Learning::default()).unwrap());
    let first = generator.solve(&Request::seeded(1).size([9, 9]).pin([3, 3], 'o')).unwrap();
    let paint = |map: &Map<char>, at| Request::seeded(2).editing(map).pin(at, 'o').widen_auto();
    let job = generator.job(&paint(&first, [4, 4])).unwrap();
    let outcome = job.run(Hooks::default()).unwrap();
    assert!(outcome.by_pairs);
    let second = job.map(outcome).unwrap();
    assert_eq!([second[[3, 3]], second[[4, 4]]], ['o'; 2]);
    assert_eq!(job.steps().finish().unwrap(), second);

    let stored: Map<char> = serde_json::from_str(&serde_json::to_string(&second).unwrap()).unwrap();
    let job = generator.job(&paint(&stored, [4, 3])).unwrap();
    let outcome = job.run(Hooks::default()).unwrap();
    let (changed, third) = (outcome.changed, job.map(outcome).unwrap());
    assert_eq!([third[[3, 3]], third[[4, 3]], third[[4, 4]]], ['.', 'o', '.']);
    assert_eq!(changed + 1, third.iter().filter(|&(at, value)| second[at] != *value).count());
    assert!(job.redo(&mut second.clone(), [0..2, 0..2], 1).is_err());
}
