//! Small generators.

use wfclab_generator::{Engine, Generator, Learning, Pool, Ruleset, Stagger};

pub(crate) const POND: [&str; 7] =
    ["~~~~~~", "~....~", "~.TT.~", "~.TT.~", "~....~", "~~~~~~", "~~~~~~"];

pub(crate) const RUNNER: [&str; 7] = [
    "----------------------------------------",
    "------------------ooo-------------------",
    "--------===-------===-----------------F-",
    "------------------------------[]------|-",
    "-@-----------[]---------------[]------|-",
    "######################---###############",
    "######################---###############",
];

pub(crate) fn pond() -> Ruleset<char> {
    Ruleset::from_rows(POND.map(str::chars), Learning::default()).unwrap()
}

/// Heights that differ by at most 1 between neighbours.
pub(crate) fn slopes() -> Ruleset<u8> {
    Ruleset::from_fn((0..5).map(|it: u8| (it, 1.0)), |a, _, b| a.abs_diff(*b) <= 1).unwrap()
}

pub(crate) fn on_threads<T: Clone + PartialEq>(rules: Ruleset<T>, threads: usize) -> Generator<T> {
    Generator::with(rules, &Engine::default().pool(Pool::new(threads).unwrap())).unwrap()
}

/// Land, shore and sea on any shape of grid: land never touches sea.
pub(crate) fn coast(stagger: Option<Stagger>, is_flat: bool) -> Ruleset<u8> {
    let (values, fits) = ([(0, 2.0), (1, 1.0), (2, 2.0)], |a: &u8, _, b: &u8| a.abs_diff(*b) <= 1);
    match stagger {
        Some(stagger) => Ruleset::from_fn_3d(values, fits).unwrap().hexagonal(stagger),
        None if is_flat => Ruleset::from_fn(values, fits).unwrap(),
        None => Ruleset::from_fn_3d(values, fits).unwrap(),
    }
}
