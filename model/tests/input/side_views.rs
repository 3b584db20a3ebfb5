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

/// What is said of a level, given as a row a word.
fn told(rows: &str, settings: Settings) -> String {
    let input = Input::from_bytes("a.txt", rows.replace(' ', "\n").as_bytes()).unwrap();
    let mut findings = input.entries()[0].load(&settings).unwrap().main_findings();
    findings.retain(|it| it.contains("from the side"));
    findings.concat()
}

const RUNNER: &str = "-------- -------- ---==--- -@----F- ###-#### ###-####";

#[test]
fn a_sky_over_a_ground_or_a_strip_on_one_is_a_side_view() {
    let (sky, rock) = ("-".repeat(24), "#".repeat(24));
    let pits = format!("{sky} {sky} {sky} ------===------==------- {sky} ###------##--------#####");
    let tunnel = format!("{rock} {sky} {sky} ------===------==------- {sky} {rock}");
    for side_view in [RUNNER, &pits, &tunnel] {
        assert!(told(side_view, Settings::default()).contains("=false"), "{side_view}");
    }
    let island = "~~~~~~~~ ~~~..~~~ ~~....~~ ~~....~~ ~~~~~~~~";
    let framed = format!("^^^^^^^^^^^^ {}vvvvvvvvvvvv", "|..........| ".repeat(8));
    let field = "..T.....T......T........ .....T.......T.....T.... ".repeat(3);
    for top_down in [island, &framed, field.trim_end()] {
        assert_eq!(told(top_down, Settings::default()), "", "{top_down}");
    }
}

#[test]
fn a_guess_is_told_unless_it_was_said_and_is_offered_where_it_is_not_in_force() {
    let plain = Settings::default;
    for settings in [plain().ground(true), plain().ground(false), plain().symmetry(8)] {
        assert_eq!(told(RUNNER, settings), "");
    }
    for settings in [plain().at([0, 5]), plain().size([40, 90, 1])] {
        assert!(told(RUNNER, settings).contains("if it is, `Settings::ground` keeps"));
    }
}
