//! Constraints that are met without losing what the example looks like.

use std::sync::Mutex;

use wfclab_generator::input::Settings;
use wfclab_generator::{Generator, Hooks, Learning, Request, Ruleset, Set, Status};

/// Islands are boxes, which never touch, and one has a pier.
fn harbour() -> Generator<char> {
    let level = [
        "~~~~~~~~~~~~~~~~~~~~",
        "~~~~~~~~~~~~~~~~~~~~",
        "~~~~T~~~~~~~~~~~~~~~",
        "~~~~i~~~~~~~~1--2~~~",
        "~~~~j~~~~~~~~[..]~~~",
        "~~1-^--2~~~~~[..]~~~",
        "~~[....]~~~~~3__4~~~",
        "~~[....]~~~~~~~~~~~~",
        "~~3____4~~~~~~~~~~~~",
        "~~~~~~~~~~~~~~~~~~~~",
        "~~~~~~~~~~~~~~~~~~~~",
    ];
    Generator::new(Ruleset::from_rows(level.map(str::chars), Learning::default()).unwrap())
}

#[test]
fn a_counted_thing_is_whole_and_not_always_in_one_place() {
    let (generator, mut rows) = (harbour(), Vec::new());
    for (seed, patch) in (0..24).zip([0, 6].into_iter().cycle()) {
        let request =
            Request::seeded(seed).size([24, 24]).patch(patch).amount(Set::of(['T']), 1..=1);
        let map = generator.solve(&request).unwrap();
        let ([x, y, _], _) = map.iter().find(|(_, value)| **value == 'T').unwrap();
        assert_eq!(
            [3, 4].map(|down| map.get([x, y + down])),
            [Some(&'^'), Some(&'.')],
            "seed {seed}"
        );
        rows.push(y);
    }
    assert!(rows.iter().any(|&y| y < 8) && rows.iter().any(|&y| y > 12), "{rows:?}");
}

#[test]
fn a_thing_is_cut_by_the_edge_if_only_that_fits() {
    let request = Request::seeded(1).size([12, 8]).amount(Set::of(['T']), 1..=1);
    let map = harbour().solve(&request.amount(Set::of(['.']), 0..=0)).unwrap();
    assert_eq!(map.as_slice().iter().filter(|it| **it == 'T').count(), 1);
}

#[test]
fn pieces_that_cannot_be_led_together_become_one_of_about_their_area() {
    let generator = harbour();
    for seed in 0..3 {
        let plain = Request::seeded(seed).size([64, 64]).border(&[], Set::of(['~']));
        let land = |request| {
            let map = generator.solve(&request).unwrap();
            map.as_slice().iter().filter(|it| **it != '~').count()
        };
        let (joined, usual) =
            (land(plain.clone().connected(Set::matching(|it| *it != '~'))), land(plain));
        assert!(5 * joined >= 4 * usual && joined < 2 * usual, "seed {seed}: {joined} of {usual}");
    }
}

/// The first grid of this seed will not join, and the next has much less water.
#[test]
fn pools_that_are_joined_in_a_later_grid_keep_most_of_their_water() {
    let generator = Generator::open_with("crypt", &Settings::default().keep_edges(false)).unwrap();
    let water = |request| {
        generator.solve(&request).unwrap().iter().filter(|(_, value)| &***value == "~").count()
    };
    let plain = Request::seeded(3).size([64, 64]);
    let (joined, usual) = (water(plain.clone().connected(Set::named("~"))), water(plain));
    assert!(5 * joined >= 4 * usual, "{joined} of {usual}");
}

#[test]
fn connecting_and_spacing_keep_the_mix_of_the_example() {
    let generator = Generator::open("crypt").unwrap();
    let distance = |request| {
        let job = generator.job(&request).unwrap();
        job.likeness(job.solve().unwrap().output()).unwrap().distance
    };
    for seed in 0..3 {
        let plain = Request::seeded(seed).size([64, 64]);
        let most = distance(plain.clone()) + 0.1;
        assert!(distance(plain.clone().connected(Set::named("!#"))) <= most, "seed {seed}");
        assert!(distance(plain.apart(Set::named("$"), 16)) <= most, "seed {seed}");
    }
}

#[test]
fn amounts_that_clash_are_refused_before_any_search() {
    let (generator, request) =
        (Generator::open("crypt").unwrap(), Request::seeded(1).size([128, 128]));
    let two = |first, its, second, others| {
        request.clone().amount(Set::named(first), its).amount(Set::named(second), others)
    };
    for (request, cause) in [
        (request.clone().amount(Set::named("."), 999_999_999..), "at most 16384 cells"),
        (two("$", 3..=3, "$", 9..=9), "at least 9 and at most 3"),
        (two("$", 5..=9, "$,O", 0..=4), "at least 5 and at most 4"),
        (two("#", 9000..=9999, ".", 9000..=9999), "ask for 18000 cells"),
        (two("#", 1..=100, "!#", 1..=100), "leave nothing"),
    ] {
        let job = generator.job(&request).unwrap();
        let outcome = job.run(Hooks::default()).unwrap();
        assert_eq!((outcome.status, outcome.tally.choices), (Status::Unsatisfiable, 0), "{cause}");
        let message = job.explain(&outcome).unwrap();
        assert!(message.contains(cause) && message.contains("`Request::amount`"), "{message}");
    }
}

#[test]
fn mending_tells_how_much_is_left() {
    let request = Request::seeded(1).size([96, 96]).connected(Set::named("!#"));
    let told = Mutex::new(Vec::new());
    let on_mending = |label: &str, left| told.lock().unwrap().push((label.to_owned(), left));
    let job = Generator::open("crypt").unwrap().job(&request).unwrap();
    assert_eq!(job.run(Hooks::default().on_mending(&on_mending)).unwrap().status, Status::Solved);
    let told = told.into_inner().unwrap();
    assert_eq!(told[0].0, "`Request::connected` !#");
    assert!(told[0].1 > told[told.len() - 1].1, "{told:?}");
}

#[test]
fn the_estimate_counts_the_pixels_that_the_checker_floods() {
    let (generator, plain) =
        (Generator::open("pipework").unwrap(), Request::seeded(1).size([300, 300]));
    let [width, height] = generator.model().unwrap().step().map(u64::from);
    let bytes = |request| generator.memory_estimate(&request, 1).unwrap();
    assert!(
        bytes(plain.clone().connected(Set::named("#ffc896")))
            >= bytes(plain) + 300 * 300 * width * height
    );
}
