//! The built-in side-scroller, and telling a level that is seen from the side.

use wfclab_model::input::{Input, Settings, TextFormat};

use crate::support::solve;

#[test]
fn ridge_is_seen_from_the_side_and_stretches_between_its_edges() {
    let walled = Settings::default().keep_edges(true);
    let model = Input::open("ridge").unwrap().entries()[0].load(&walled).unwrap();
    assert_eq!((model.settings().ground, model.findings()), (Some(true), vec![]));
    let output = solve(&model.problem([200, 16, 1], false).unwrap(), 1).unwrap();
    assert_eq!(model.to_text(&output, TextFormat::Grid).unwrap().lines().count(), 16);
}

#[test]
fn ground_is_suggested_for_a_level_with_an_up_and_a_down_unless_it_was_said() {
    let suggests = |rows: &str, settings: Settings| {
        let input = Input::from_bytes("a.txt", rows.replace(' ', "\n").as_bytes()).unwrap();
        let findings = input.entries()[0].load(&settings).unwrap().main_findings();
        findings.concat().contains("`Settings::ground`")
    };
    let runner = "-------- ---==--- -------- -@----F- ###-#### ###-####";
    assert!(suggests(runner, Settings::default()));
    for said in [true, false] {
        assert!(!suggests(runner, Settings::default().ground(said)));
    }
    let framed = format!("^^^^^^ {}vvvvvv", "|....| ".repeat(10));
    for top_down in ["~~~~~~ ~~..~~ ~....~ ~....~ ~~~~~~", &framed] {
        assert!(!suggests(top_down, Settings::default()), "{top_down}");
    }
}
