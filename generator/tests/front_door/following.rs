//! Maps that follow their examples.

use std::collections::HashSet;

use wfclab_generator::input::Settings;
use wfclab_generator::{
    Engine, Generator, Grid, Learning, Map, Pool, Recovery, Regions, Request, Ruleset, Set,
    Stagger, strategy,
};

use crate::support::{RUNNER, on_threads};

/// Plain WFC gives these halls a fraction of their floor.
const HALLS: [&str; 24] = [
    "########################",
    "########################",
    "########################",
    "########################",
    "########################",
    "########################",
    "##########...###########",
    "##########.$.###########",
    "##########...###########",
    "###########.############",
    "###########.############",
    "#####...###.###...######",
    "#####.............######",
    "#####...###.###...######",
    "###########.############",
    "##########...###########",
    "##########...###########",
    "########################",
    "########################",
    "########################",
    "########################",
    "########################",
    "########################",
    "########################",
];

fn halls() -> Ruleset<char> {
    Ruleset::from_rows(HALLS.map(str::chars), Learning::default()).unwrap()
}

fn share(values: &[char], wanted: char) -> f64 {
    values.iter().filter(|&&value| value == wanted).count() as f64 / values.len() as f64
}

fn example_floor() -> f64 {
    share(&Vec::from_iter(HALLS.concat().chars()), '.')
}

fn floor(generator: &Generator<char>, request: &Request<char>) -> f64 {
    share(generator.solve(request).unwrap().as_slice(), '.')
}

#[test]
fn a_level_keeps_its_mix_unless_it_is_told_or_stored_not_to() {
    let (following, forgetful) =
        (Generator::new(halls()), Generator::new(halls().without_example()));
    for seed in 0..5 {
        let request = Request::seeded(seed).size([64, 64]);
        let plain = following.solve(&request.clone().patch(0)).unwrap();
        assert!((floor(&following, &request) - example_floor()).abs() < 0.03);
        assert!((share(plain.as_slice(), '.') - example_floor()).abs() > 0.03);
        assert_eq!(forgetful.solve(&request).unwrap(), plain);
    }
}

#[test]
fn a_map_is_no_copy_and_no_lattice() {
    let map = Generator::new(halls()).generate([96, 96], 1).unwrap();
    let boxes = |at: &dyn Fn(usize, usize) -> char, side: usize| {
        let corners = (0..=side - 12).flat_map(|y| (0..=side - 12).map(move |x| (x, y)));
        Vec::from_iter(
            corners
                .map(|(x, y)| String::from_iter((0..144).map(|it| at(x + it % 12, y + it / 12)))),
        )
    };
    let known = HashSet::<String>::from_iter(boxes(&|x, y| HALLS[y].as_bytes()[x].into(), 24));
    let mut made = boxes(&|x, y| map[[x, y]], 96);
    made.retain(|it| it.contains('$'));
    assert!(made.iter().filter(|it| known.contains(*it)).count() < made.len() / 5);
    let floors = Vec::from_iter(map.iter().filter(|it| *it.1 == '.').map(|it| it.0));
    for [right, down] in (8..48).flat_map(|step| [[step, 0], [0, step]]) {
        let repeats =
            floors.iter().filter(|[x, y, _]| map.get([x + right, y + down]) == Some(&'.'));
        assert!(repeats.count() < floors.len() / 2, "every {right}, {down}");
    }
}

#[test]
fn a_small_example_that_wraps_is_not_tiled() {
    let grid = Grid::new(4, 4).unwrap().wrapping([true, true, false]);
    let ring = ["....", ".###", ".#o#", ".###"].concat();
    let rules = Ruleset::from_grid(grid, ring.chars(), Learning::default().symmetry(8));
    let generator = Generator::new(rules.unwrap());
    for seed in 0..5 {
        let job = generator.job(&Request::seeded(seed).size([48, 48])).unwrap();
        let map = job.solve().unwrap();
        let gems = Vec::from_iter(map.iter().filter(|it| *it.1 == 'o').map(|it| it.0));
        let in_step =
            gems.iter().filter(|at| [0, 1].iter().all(|&it| at[it] % 4 == gems[0][it] % 4));
        assert!(2 * in_step.count() < gems.len(), "seed {seed}");
        assert_eq!(job.likeness(map.output()).unwrap().warning, None);
    }
}

#[test]
fn a_copy_and_a_tiling_are_warned_of_and_an_edit_is_not() {
    for (wraps, side, patch) in [(false, 6, 3), (true, 40, 3), (true, 200, 0)] {
        let grid = Grid::new(6, 6).unwrap().wrapping([wraps, wraps, false]);
        let rules = Ruleset::from_grid(grid, 0..36, Learning::default());
        let generator = Generator::new(rules.unwrap());
        let request = Request::seeded(1).size([side; 2]).patch(patch);
        let job = generator.job(&request).unwrap();
        let map = job.solve().unwrap();
        let warning = job.likeness(map.output()).unwrap().warning.unwrap();
        assert!(warning.contains("nearly a copy or a tiling"), "{warning}");
        let edit = generator.job(&request.editing(&map)).unwrap();
        assert_eq!(edit.likeness(map.output()).unwrap().warning, None);
    }
}

#[test]
fn weights_and_amounts_move_the_mix() {
    let (generator, request) = (Generator::new(halls()), Request::seeded(2).size([64, 64]));
    let weighed = |factor| floor(&generator, &request.clone().weight(Set::of(['.']), factor));
    assert!(weighed(0.4) < 0.7 * example_floor() && weighed(2.0) > 1.3 * example_floor());
    assert_eq!(weighed(0.0), 0.0);
    let eastern =
        generator.solve(&request.clone().weight_map(Set::of(['.']), 2, &[0, 255])).unwrap();
    let floors = |xs: std::ops::Range<usize>| {
        eastern.iter().filter(|(at, it)| **it == '.' && xs.contains(&at[0])).count()
    };
    assert!(floors(0..28) * 10 < floors(36..64));
    // The patches leave so little to mend that it takes fewer choices than a plain map.
    let job = generator.job(&request.share(Set::of(['.']), 0.05..=0.09)).unwrap();
    assert!(job.run(Default::default()).unwrap().tally.choices < 64 * 64 / 2);
}

#[test]
fn rows_that_are_seen_from_the_side_keep_their_ground_at_the_bottom() {
    let rows = Ruleset::from_rows(RUNNER.map(str::chars), Learning::default()).unwrap();
    let generator = Generator::new(rows.with_ground());
    for seed in 0..5 {
        let map = generator.generate([120, 12], seed).unwrap();
        let ground = Vec::from_iter(map.rows().map(|row| share(row, '#')));
        assert!(ground[..10].iter().all(|&it| it == 0.0) && ground[11] > 0.5, "{ground:?}");
    }
}

#[test]
fn a_side_view_keeps_its_heights_and_its_ends() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("runner.txt");
    std::fs::write(&path, RUNNER.join("\n")).unwrap();
    let settings = Settings::default().ground(true);
    let with_ends = Generator::open_with(&path, &settings.clone().keep_edges(true)).unwrap();
    for seed in 0..5 {
        let map = with_ends.generate([200, 12], seed).unwrap();
        let places =
            |value| Vec::from_iter(map.iter().filter(|it| &**it.1 == value).map(|it| it.0));
        assert_eq!((places("@"), places("F")), (vec![[1, 9, 0]], vec![[198, 7, 0]]));
        assert!(places("#").len() > 300 && places("#").iter().all(|at| at[1] >= 10));
        assert!(places("=").len() > 8 && places("=").iter().all(|at| at[1] == 7));
        assert!(places("[").len() > 8 && places("[").iter().all(|at| (8..10).contains(&at[1])));
        assert!(places("-").iter().any(|at| at[1] == 11), "there is no pit");
    }
    let request = Request::seeded(1).size([8, 12]);
    let world = Generator::open_with(&path, &settings).unwrap().world(&request).unwrap();
    let far = world.window([-5000, 0], [300, 12]).unwrap();
    assert!(far.rows().last().unwrap().iter().filter(|it| &***it == "#").count() > 200);
    assert!(world.window([0, 1], [8, 12]).is_err());
}

#[test]
fn a_world_has_the_mix_and_no_bare_lines() {
    let world = Generator::new(halls()).world(&Request::seeded(3)).unwrap();
    let map = world.window([0, 0], [256, 256]).unwrap();
    let on_lines = map.iter().filter(|([x, y, _], _)| x % 64 == 0 || y % 64 == 0).map(|it| *it.1);
    assert!((share(map.as_slice(), '.') - example_floor()).abs() < 0.03);
    assert!((0.5..2.5).contains(&(share(&Vec::from_iter(on_lines), '.') / example_floor())));
}

#[test]
fn several_examples_pool_their_shares() {
    let grid = Grid::new(24, 24).unwrap();
    let examples = [HALLS.concat(), HALLS.concat().replace('.', "~")];
    let rules =
        Ruleset::from_grids(examples.iter().map(|it| (grid, it.chars())), Learning::default());
    let map = Generator::new(rules.unwrap()).generate([96, 96], 1).unwrap();
    assert!(
        ['.', '~']
            .iter()
            .all(|&it| (share(map.as_slice(), it) - example_floor() / 2.0).abs() < 0.03)
    );
}

#[test]
fn every_shape_follows_alike_on_any_threads_and_strategy() {
    let cells = || HALLS.concat().chars().collect::<Vec<_>>();
    let (flat, plain) = (Grid::new(24, 24).unwrap(), Learning::default());
    let layers = [vec!['#'; 1152], cells(), cells(), vec!['#'; 1152]].concat();
    let request = || Request::seeded(5).size([40, 40]);
    let cases = [
        (flat, cells(), plain, request().regions(Regions::Side(20))),
        (flat, cells(), plain.symmetry(8).n(3), request().periodic(true)),
        (
            flat,
            cells(),
            plain.adjacent(true),
            request().pin([3, 3], '$').recovery(Recovery::Rewind),
        ),
        (flat, cells(), plain, request().connected(Set::of(['.'])).recovery(Recovery::Restart)),
        (flat.wrapping([true; 3]), cells(), plain, request().patch(usize::MAX)),
        (
            flat.staggered(Some(Stagger::OddRows)),
            cells(),
            plain,
            request().regions(Regions::Side(13)),
        ),
        (flat.staggered(Some(Stagger::EvenColumns)), cells(), plain, request().periodic(true)),
        (Grid::new_3d(24, 24, 6).unwrap(), layers, plain, request().size([20, 20, 8])),
    ];
    for (case, (grid, cells, learning, request)) in cases.into_iter().enumerate() {
        let rules = Ruleset::from_grid(grid, cells.clone(), learning).unwrap();
        let map: Map<char> = on_threads(rules.clone(), 1).solve(&request).unwrap();
        let off = (share(map.as_slice(), '.') - share(&cells, '.')).abs();
        assert!(off < 0.06, "case {case} is off by {off}");
        for strategy in [strategy::tuned(), strategy::counters(), strategy::par_queue()] {
            let engine = Engine::default().strategy(strategy).pool(Pool::new(3).unwrap());
            let generator = Generator::with(rules.clone(), &engine).unwrap();
            assert!(generator.solve(&request).unwrap() == map, "case {case}");
        }
        assert!(Generator::new(rules).job(&request).unwrap().steps().finish().unwrap() == map);
    }
}
