//! What is guessed from an example: that it is closed, or is seen from the side.

use std::fmt::Display;

use wfclab_generator::input::{Input, Settings};
use wfclab_generator::{Generator, Learning, Map, Name, Request, Ruleset, Set};

use crate::support::{RUNNER, on_threads};

const CAVE: [&str; 14] = [
    "######################",
    "######################",
    "####....######....####",
    "###......####......###",
    "##...$....##...~~...##",
    "###...........~~~~..##",
    "#####..........~~..###",
    "######...###......####",
    "#####....####.....####",
    "###.......##........##",
    "##...~~...........$.##",
    "###..~~.....###....###",
    "######################",
    "######################",
];

/// Its top and bottom are made of pieces that are four cells long.
const HALL: [&str; 7] = [
    "1abcdabcdabcd2",
    "[............]",
    "[..o.........]",
    "[.........o..]",
    "[.....o......]",
    "[............]",
    "3efghefghefgh4",
];

fn open(rows: &[&str], settings: &Settings) -> Generator<Name> {
    let input = Input::from_bytes("level.txt", rows.join("\n").as_bytes()).unwrap();
    Generator::new(input.entries()[0].load(settings).unwrap().into())
}

/// The distinct values of the outermost cells, in order.
fn rim<T: Display>(map: &Map<T>) -> String {
    let [width, height, _] = map.size();
    let is_outermost = |[x, y, _]: [usize; 3]| x % (width - 1) == 0 || y % (height - 1) == 0;
    let values = map.iter().filter(|(at, _)| is_outermost(*at)).map(|(_, it)| it.to_string());
    std::collections::BTreeSet::from_iter(values).into_iter().collect()
}

fn rows_with(map: &Map<Name>, value: &str) -> Vec<usize> {
    let rows = map.rows().enumerate();
    rows.filter(|(_, row)| row.iter().any(|it| &**it == value)).map(|(y, _)| y).collect()
}

#[test]
fn a_cave_is_closed_full_and_new_unless_that_is_turned_off() {
    let rules = Ruleset::from_rows(CAVE.map(str::chars), Learning::default()).unwrap();
    let (from_file, mut open_rims) = (open(&CAVE, &Settings::default()), 0);
    let unguessed = open(&CAVE, &Settings::default().keep_edges(false));
    for seed in 0..8 {
        let job = from_file.job(&Request::seeded(seed)).unwrap();
        let map = job.solve().unwrap();
        let likeness = job.likeness(map.output()).unwrap();
        assert_eq!((rim(&map), map.size(), likeness.warning), ("#".into(), [32, 32, 1], None));
        assert!(likeness.distance < 0.25, "seed {seed}: {}", likeness.distance);
        let from_rows = on_threads(rules.clone(), 3).generate([32, 32], seed).unwrap();
        assert!(from_rows.output() == map.output());
        assert!(job.steps().finish().unwrap() == map);

        let plain = unguessed.solve(&Request::seeded(seed)).unwrap();
        let from_rows = Generator::new(rules.clone().without_guesses()).generate([32, 32], seed);
        assert!(from_rows.unwrap().output() == plain.output());
        open_rims += usize::from(rim(&plain) != "#");
    }
    assert!(open_rims >= 6);
}

#[test]
fn a_rim_stays_through_mending_and_gives_way_to_what_is_asked() {
    let (generator, request) = (open(&CAVE, &Settings::default()), Request::seeded(1));
    let rim_of = |request| rim(&generator.solve(&request).unwrap());
    let playable = request.clone().connected(Set::named("!#")).amount(Set::named("$"), 3..=3);
    assert_eq!(rim_of(playable), "#");
    assert_eq!(rim_of(request.clone().pin([16, 16], "$".into())), "#");
    for request in [
        request.clone().pin([0, 9], ".".into()),
        request.clone().amount(Set::named("#"), ..=100),
        request.clone().periodic(true),
        request.clone().at([-40, 7]),
    ] {
        assert!(rim_of(request).contains('.'));
    }
    assert_eq!(generator.solve(&request.size([2, 2])).unwrap().size(), [2, 2, 1]);
}

#[test]
fn a_frame_gets_a_size_at_which_it_closes() {
    let generator = open(&HALL, &Settings::default());
    for seed in 0..4 {
        let map = generator.solve(&Request::seeded(seed)).unwrap();
        assert_eq!((map.size(), rim(&map)), ([34, 33, 1], "1234[]abcdefgh".into()));
    }
    let wrapped = generator.solve(&Request::seeded(1).periodic(true)).unwrap();
    assert_eq!(wrapped.size(), [32, 32, 1]);

    let job = generator.job(&Request::seeded(1).size([19, 12])).unwrap();
    let warning = job.likeness(job.solve().unwrap().output()).unwrap().warning.unwrap();
    assert!(warning.contains("runs off its edges"), "{warning}");
}

#[test]
fn a_side_view_keeps_its_height_and_its_ground() {
    for settings in [Settings::default(), Settings::default().ground(true)] {
        let generator = open(&RUNNER, &settings);
        assert_eq!(generator.model().unwrap().size(), [40, 7, 1]);
        for seed in 0..5 {
            let map = generator.solve(&Request::seeded(seed)).unwrap();
            assert_eq!((map.size(), rows_with(&map, "#")), ([40, 7, 1], vec![5, 6]));
            assert_eq!(rows_with(&generator.generate([90, 12], seed).unwrap(), "#"), [10, 11]);
        }
    }
    let rules = Ruleset::from_rows(RUNNER.map(str::chars), Learning::default()).unwrap();
    let from_rows = Generator::new(rules).generate([90, 12], 1).unwrap();
    let from_file = open(&RUNNER, &Settings::default()).generate([90, 12], 1).unwrap();
    assert!(from_rows.output() == from_file.output());
}

#[test]
fn a_guessed_side_view_is_dropped_where_it_does_not_fit() {
    let guessed = open(&RUNNER, &Settings::default());
    let unguessed = open(&RUNNER, &Settings::default().ground(false));
    assert_eq!(unguessed.model().unwrap().size(), [40, 32, 1]);
    let request = Request::seeded(1);
    for request in [
        request.clone().size([40, 80]),
        request.clone().size([40, 20]).at([3, -50]),
        request.clone().periodic(true),
    ] {
        assert!(guessed.solve(&request).unwrap() == unguessed.solve(&request).unwrap());
    }
    assert_eq!(guessed.solve(&request.pin([5, 30], "#".into())).unwrap().size(), [40, 32, 1]);
}

#[test]
fn stored_rules_keep_what_was_guessed_and_what_was_turned_off() {
    let plain = Settings::default;
    for (rows, settings, format) in [
        (&CAVE[..], plain(), "Format2"),
        (&CAVE[..], plain().keep_edges(false), "Format3"),
        (&HALL[..], plain(), "Format2"),
        (&RUNNER[..], plain(), "Format2"),
        (&RUNNER[..], plain().ground(true), "Format2"),
        (&RUNNER[..], plain().ground(false), "Format3"),
        (&RUNNER[..], plain().size([40, 32, 1]), "Format3"),
    ] {
        let (original, request) = (open(rows, &settings), Request::seeded(3));
        let json = serde_json::to_string(original.ruleset()).unwrap();
        let bytes = postcard::to_vec(original.ruleset()).unwrap();
        assert!(json.contains(format), "{settings:?}");
        for stored in [serde_json::from_str(&json).unwrap(), postcard::from_bytes(&bytes).unwrap()]
        {
            let map = Generator::<Name>::new(stored).solve(&request).unwrap();
            assert!(map == original.solve(&request).unwrap(), "{settings:?}");
        }
    }
}

/// Version 0.3.0 wrote these, of `HALL` with its guesses turned off.
#[test]
fn format_3_opens() {
    let named: Ruleset<char> =
        serde_json::from_str(include_str!("../fixtures/format-3.json")).unwrap();
    let positional = postcard::from_bytes(include_bytes!("../fixtures/format-3.postcard")).unwrap();
    let closed = Ruleset::from_rows(HALL.map(str::chars), Learning::default()).unwrap();
    let map = |rules| Generator::new(rules).generate([18, 11], 1).unwrap();
    let open = map(closed.clone().without_guesses());
    assert!(open != map(closed) && open == map(named) && open == map(positional));
}
