//! Small generators.

use wfclab_generator::{Engine, Generator, Learning, Pool, Ruleset};

pub(crate) const POND: [&str; 7] =
    ["~~~~~~", "~....~", "~.TT.~", "~.TT.~", "~....~", "~~~~~~", "~~~~~~"];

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
