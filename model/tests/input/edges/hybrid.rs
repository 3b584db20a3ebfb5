use super::{art, counts, turning};
use wfclab_model::Direction::{Down, Right};
use wfclab_model::Error;
use wfclab_model::input::{Input, Kind, Model, Settings};

fn cut(rows: &str, side: u32, overlap: u32, rest: Settings) -> Result<Model, Error> {
    let settings = rest.cut(side).overlap(overlap);
    Input::from_picture("picture", art(rows)).entry(0)?.load(&settings)
}

#[test]
fn seen_neighbours_are_allowed_and_matching_edges_add_more() {
    // A, B, A, C: A's right edge is 1, and of the left edges only C's is.
    let model = cut("01560119 01560119", 2, 0, Settings::default()).unwrap();
    assert_eq!((model.kind(), model.weights()), (Kind::Hybrid, &[2.0, 1.0, 1.0][..]));
    let after = |tile, side| model.rules().neighbours(tile, side).to_vec();
    assert_eq!([0, 1, 2].map(|it| after(it, Right)), [vec![1, 2], vec![0], vec![]]);
    assert_eq!([0, 1, 2].map(|it| after(it, Down)), [[0], [1], [2]]);
}

#[test]
fn the_largest_overlap_gives_the_overlapping_model() {
    let rows = "00000 09900 09500 00009";
    let wrapped = Settings::default().periodic_input(true);
    let hybrid = cut(rows, 3, 2, wrapped).unwrap();
    let unturned = Settings::default().symmetry(1);
    let overlapping = Input::from_picture("", art(rows)).entry(0).unwrap().load(&unturned).unwrap();
    assert_eq!(hybrid.rules(), overlapping.rules());
    assert_eq!(hybrid.step(), [1, 1]);
}

#[test]
fn seen_pairs_turn_with_their_tiles() {
    assert_eq!(counts(&cut("09", 1, 0, Settings::default()).unwrap()), [2, 3, 2]);
    assert_eq!(counts(&cut("09", 1, 0, turning(true, false)).unwrap()), [2, 4, 4]);
}

#[test]
fn a_picture_of_unique_patterns_is_warned_of() {
    let is_warned = |rows| {
        let findings = cut(rows, 1, 0, Settings::default()).unwrap().findings();
        findings.iter().any(|it| it.contains("nearly all patterns are unique (9 of 9"))
    };
    assert!(is_warned("012 345 678"));
    assert!(!is_warned("012012 345345 678678"));
}

#[test]
fn cuts_that_do_not_fit_are_explained() {
    let rows = "01234 56789 01234";
    let model = cut(rows, 2, 0, Settings::default()).unwrap();
    assert!(model.warnings()[0].contains("cover 4x2"), "{:?}", model.warnings());
    for (side, overlap, wraps, cause) in [
        (0, 0, false, "larger than the overlap"),
        (2, 2, false, "larger than the overlap"),
        (4, 0, false, "holds no tile of 4"),
        (2, 0, true, "do not wrap around a side of 5"),
    ] {
        let rest = Settings::default().periodic_input(wraps);
        let error = cut(rows, side, overlap, rest).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
