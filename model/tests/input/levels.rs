//! Levels as text and as voxels.

use wfclab_model::input::{Input, Model, Settings};

use crate::support::{Folder, assert_refused, assert_same, is_valid, solve};

pub(crate) const YARD: &str = "######\n#....#\n#.é..#\n#....#\n#....#\n######\n";
pub(crate) const FIELDS: &str =
    "sea,sea,sea,sea\nsea,\"a,b\",-1,sea\nsea,-1,-1,sea\nsea,sea,sea,sea\n";
pub(crate) const TOWER: &str = "####\n####\n####\n\n....\n.##.\n....\n\n....\n....\n....\n";

fn load(name: &str, text: impl AsRef<[u8]>, settings: &Settings) -> Model {
    Input::open(Folder::new().write(name, text)).unwrap().entries()[0].load(settings).unwrap()
}

/// The file that an output of `size` is saved as.
fn saved(model: &Model, size: [usize; 3], name: &str) -> Vec<u8> {
    let (folder, output) = (Folder::new(), solve(&model.problem(size, false).unwrap(), 1).unwrap());
    model.save(&output, &folder.path(name), 1).unwrap();
    std::fs::read(folder.path(name)).unwrap()
}

fn text(model: &Model, size: [usize; 3], name: &str) -> String {
    String::from_utf8(saved(model, size, name)).unwrap()
}

#[test]
fn a_level_comes_back_in_its_own_values_and_style() {
    // A window as large as the level leaves one output: the level.
    let whole = |n| Settings::default().n(n);
    assert_eq!(text(&load("a.txt", YARD, &whole(6)), [6, 6, 1], "b.txt"), YARD);
    assert_eq!(text(&load("a.csv", FIELDS, &whole(4)), [4, 4, 1], "b.csv"), FIELDS);
    let semicolons = FIELDS.replace("\"a,b\"", "a").replace(',', ";");
    assert_eq!(text(&load("a.csv", &semicolons, &whole(4)), [4, 4, 1], "b.csv"), semicolons);
}

#[test]
fn a_level_is_the_same_however_it_was_saved() {
    for (name, clean) in [("a.txt", YARD), ("a.csv", FIELDS), ("a.txt", TOWER)] {
        let windows = format!("\u{FEFF}{}\r\n", clean.replace('\n', "\r\n"));
        let forms = [
            windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            windows.into_bytes(),
            clean.trim_end().into(),
            clean.replace('\n', "  \n").into(),
        ];
        let expected = load(name, clean, &Settings::default());
        for form in forms {
            let model = load(name, &form, &Settings::default());
            assert_same(&model, &expected, &String::from_utf8_lossy(&form));
            assert_eq!(model.value_names(), expected.value_names());
        }
    }
}

#[test]
fn a_comma_in_a_value_does_not_hide_the_delimiter() {
    let clean = load("a.csv", FIELDS, &Settings::default());
    for mark in ["\t", ";"] {
        let text = FIELDS.replace(',', mark).replace(&format!("\"a{mark}b\""), "a,b");
        assert_eq!(load("a.csv", text, &Settings::default()).value_names(), clean.value_names());
    }
}

#[test]
fn a_walled_level_stays_walled_with_its_edges_kept() {
    let walled =
        text(&load("a.txt", YARD, &Settings::default().keep_edges(true)), [30, 9, 1], "b.txt");
    let rows = Vec::from_iter(walled.lines());
    assert!(rows.iter().all(|it| it.starts_with('#') && it.ends_with('#')), "{walled}");
    assert_eq!([rows[0], rows[8]], [&"#".repeat(30); 2]);
}

#[test]
fn only_the_empty_part_of_a_level_is_filled() {
    let half = YARD.replace('\n', "????\n");
    let filled = text(&load("a.txt", &half, &Settings::default().fill(true)), [10, 6, 1], "b.txt");
    assert!(filled.lines().zip(YARD.lines()).all(|(now, was)| now.starts_with(was)), "{filled}");
    assert!(!filled.contains('?') && is_valid(&load("a.txt", YARD, &Settings::default()), filled));
}

#[test]
fn blank_lines_part_layers_and_voxels_are_an_example() {
    let model = load("a.txt", TOWER, &Settings::default());
    assert_eq!(text(&model, [9, 9, 3], "b.txt").split("\n\n").count(), 3);
    let voxels = saved(&model, [9, 9, 3], "b.vox");
    let learned = load("b.vox", &voxels, &Settings::default());
    assert!(learned.is_layered() && is_valid(&model, &voxels));
    assert!(is_valid(&learned, saved(&learned, [12, 12, 3], "c.vox")));
}

#[test]
fn a_ragged_or_empty_level_is_refused_by_line() {
    let folder = Folder::new();
    for (name, text, part) in [
        ("a.txt", "###\n#.\n###\n", "line 2"),
        ("a.csv", "1,2\n1,2\n1,2,3\n", "line 3"),
        ("a.csv", "\n", "empty"),
    ] {
        assert_refused(Input::open(folder.write(name, text)), &[name, part]);
    }
}
