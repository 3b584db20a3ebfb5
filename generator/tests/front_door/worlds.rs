//! A world is a function of the rules, the seed and the position.

use wfclab_generator::{
    Direction, ErrorKind, Generator, Hooks, Map, Request, Ruleset, Set, Stagger,
};

use crate::support::*;

/// Asserts that `part` is what `whole` has from `corner` on.
#[track_caller]
fn assert_within<T: PartialEq + std::fmt::Debug>(
    part: &Map<T>,
    whole: &Map<T>,
    corner: [usize; 2],
) {
    for ([x, y, z], value) in part.iter() {
        assert_eq!(value, &whole[[corner[0] + x, corner[1] + y, z]], "at ({x}, {y}, {z})");
    }
}

#[test]
fn windows_agree_whatever_the_order_the_threads_or_the_cache() {
    let flat = Stagger::ALL.map(Some).into_iter().chain([None]).map(|it| (coast(it, true), 1));
    for (rules, layers) in flat.chain([(coast(None, false), 3)]) {
        let request = Request::seeded(5).size([8, 8, layers]);
        for [x, y] in [[-70, -61], [i64::MAX - 99, i64::MIN]] {
            let job = on_threads(rules.clone(), 3)
                .job(&request.clone().size([100, 80, layers]).at([x, y]));
            // This is checked against the rules.
            let whole = job.unwrap().solve().unwrap();
            let world = on_threads(rules.clone(), 1).world(&request).unwrap().with_cache(0);
            for corner @ [right, down] in [[63, 55], [0, 0], [30, 1]] {
                let part = world.window([x + right as i64, y + down as i64], [37, 9]).unwrap();
                assert_within(&part, &whole, corner);
            }
        }
    }
}

#[test]
fn threads_share_a_world_whose_chunks_differ_and_join() {
    let generator = Generator::new(pond());
    let (world, request) = (generator.world(&Request::seeded(1)).unwrap(), Request::seeded(1));
    let (side, places) = (world.chunk_side(), [[0, 0], [1, 0], [0, 1], [1, 1]]);
    let chunks = std::thread::scope(|scope| {
        let world = &world;
        places
            .map(|[x, y]| scope.spawn(move || world.chunk([x - 1, y - 1]).unwrap()))
            .map(|it| it.join().unwrap())
    });
    let whole = generator.solve(&request.size([2 * side; 2]).at([-(side as i64); 2])).unwrap();
    for (chunk, place) in chunks.iter().zip(places) {
        assert_within(chunk, &whole, place.map(|it| it as usize * side));
        assert_eq!(chunks.iter().filter(|it| *it == chunk).count(), 1);
    }
    assert_ne!(generator.world(&Request::seeded(2)).unwrap().chunk([0, 0]).unwrap(), chunks[3]);
    assert!(world.chunk([i64::MAX, 0]).is_err());
}

#[test]
fn a_picture_with_ground_runs_sideways() {
    let generator = Generator::open("meadow").unwrap();
    let at = |corner, width| generator.solve(&Request::seeded(1).size([width, 30]).at(corner));
    let whole = at([-100, 0], 200).unwrap();
    assert_within(&at([-10, 0], 50).unwrap(), &whole, [90, 0]);
    assert!((0..200).all(|x| whole[[x, 29]] == whole[[0, 29]] && whole[[x, 0]] != whole[[0, 29]]));
    assert!(at([0, 1], 50).unwrap_err().to_string().contains("only sideways"));
}

#[test]
fn the_background_is_reported_only_where_it_shows() {
    let remark = |rules: Ruleset<u8>| {
        let job =
            Generator::new(rules).job(&Request::seeded(1).size([130, 130]).at([0, 0])).unwrap();
        job.explain(&job.run(Hooks::default()).unwrap())
    };
    assert_eq!(remark(coast(None, true)), None);
    // Columns cannot end, so the background decides every one.
    let stripes = Ruleset::from_fn([(0, 1.0), (1, 1.0)], |a, axis, b| axis as usize == 0 || a == b);
    assert!(remark(stripes.unwrap()).unwrap().contains("force 100% of this window"));
}

#[test]
fn what_needs_an_edge_or_a_torus_is_refused() {
    let (generator, plain, set) =
        (Generator::new(slopes()), || Request::seeded(1), || Set::of([0]));
    for request in [
        plain().connected(set()),
        plain().amount(set(), 1..),
        plain().apart(set(), 3),
        plain().border(&Direction::ALL[..1], set()),
        plain().pin([0, 0], 0),
        plain().periodic(true),
        plain().weight_map(set(), 2, &[0, 255]),
    ] {
        assert!(generator.world(&request).unwrap_err().to_string().contains("endless world"));
    }
    let dry = generator.world(&plain().amount(set(), 0..=0)).unwrap().chunk([3, 3]).unwrap();
    assert!(!dry.as_slice().contains(&0));
    let aperiodic = Generator::open("jeandel-rao").unwrap().world(&Request::seeded(1));
    assert_eq!(aperiodic.unwrap_err().kind(), ErrorKind::GaveUp);
}
