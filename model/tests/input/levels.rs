//! Levels as text and as voxels.

use wfclab_model::Output;
use wfclab_model::input::{Input, Model, Reading, Settings, TextFormat};

use crate::support::{Folder, assert_refused, assert_same, is_valid, solve};

pub(crate) const YARD: &str = "######\n#....#\n#.é..#\n#....#\n#....#\n######\n";
pub(crate) const FIELDS: &str =
    "sea,sea,sea,sea\nsea,\"a,b\",-1,sea\nsea,-1,-1,sea\nsea,sea,sea,sea\n";
pub(crate) const AWKWARD: &str = ",,\n\"a\nb\",'=1,\" \"\n,,\n\"0,5\",⛰\u{FE0F},\n";
pub(crate) const SKY: &str = "\n\n   ==\n\n ⛰\u{FE0F}=   ==\n########\n";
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
    // A pattern as large as the level leaves one output: the level.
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

/// A level's default size, which with `fill` is its own, its values, and its warnings.
fn read(name: &str, text: &str, keep_blank: Option<bool>) -> ([usize; 3], Vec<String>, String) {
    let mut settings = Settings::default().adjacent(true).fill(true).holes("unused".into());
    settings.keep_blank = keep_blank;
    let input = Input::open(Folder::new().write(name, text)).unwrap();
    let model = input.entries()[0].load(&settings).unwrap();
    assert_eq!(input.entries()[0].is_layered_with(&settings), model.is_layered());
    (model.size(), model.value_names(), model.warnings().concat())
}

#[test]
fn blank_rows_and_columns_are_padding_with_a_warning_unless_they_are_kept() {
    for (name, text, usual, kept) in [
        ("sky.csv", ",,,\n,,,\ng,g,g,g\nd,d,d,d\n", [4, 2, 1], [4, 4, 1]),
        ("mid.csv", "a,b,a\nb,a,b\n,,\na,a,a\nb,b,b\n", [3, 2, 2], [3, 5, 1]),
        ("last.csv", "a,b,\nb,a,\na,a,\n", [2, 3, 1], [3, 3, 1]),
        ("tabs.tsv", "\t\na\tb\n", [2, 1, 1], [2, 2, 1]),
        ("layers.csv", "a,\nb,\n\nb,\na,\n", [1, 2, 2], [2, 2, 2]),
        ("spaces.txt", "    \n    \n####\n####\n", [4, 2, 1], [4, 4, 1]),
        ("cut.txt", "\n\n =\n####\n", [4, 2, 1], [4, 4, 1]),
        ("layers.txt", "##\n##\n\n  \n  \n", [2, 2, 1], [2, 2, 2]),
    ] {
        let [silent, told, keeping] =
            [Some(false), None, Some(true)].map(|it| read(name, text, it));
        assert_eq!([silent.0, told.0, keeping.0], [usual, usual, kept], "{name}");
        assert!(told.2.contains("`Settings::keep_blank`"), "{name}");
        assert_eq!([silent.2, keeping.2], ["", ""]);
    }
    for (name, text) in [("a.txt", TOWER), ("a.txt", "\n##\n#.\n\n"), ("a.csv", "a,\n,b\n,\n")] {
        assert_eq!(read(name, text, None).2, "", "{text}");
    }
    assert_eq!(read("a.txt", TOWER, Some(true)).0, [4, 3, 3]);
}

#[test]
fn a_sky_whose_spaces_were_cut_off_is_read_when_it_is_kept() {
    assert_eq!(read("a.txt", SKY, Some(true)).0, [8, 6, 1]);
    let folder = Folder::new();
    folder.write("a.txt", SKY);
    assert_refused(folder.load("a.txt", 0), &["a.txt: line 5: a layer of 2", "keep_blank", "8x6"]);
    let model = load("a.txt", SKY, &Settings::default().keep_blank(true));
    let pins = model.pins_from_bytes("pins.txt", b"\n ?\n\n###\n\n").unwrap();
    assert_eq!(model.size_of(pins.grid()), [3, 4, 1]);
}

#[test]
fn a_cell_is_what_its_author_sees_as_one() {
    for (name, text, size, values) in [
        ("a.csv", "0,5;1,5\n1,5;-0,5\n", [2, 2], &["0,5", "1,5", "-0,5"][..]),
        ("a.tsv", "0,5\t1,5\n1,5\t0,5\n", [2, 2], &["0,5", "1,5"]),
        ("a.csv", "a, b;c\na, b;a, b\n", [2, 2], &["a, b", "c"]),
        ("a.csv", "1,2,a;b\n2,1,a;b\n", [3, 2], &["1", "2", "a;b"]),
        ("a.csv", "\"a\r\n\r\nb\",c\nc,\"a\n\nb\"\n", [2, 2], &["a\n\nb", "c"]),
        ("a.csv", "a,5\"\na,5\"\n", [2, 2], &["a", "5\""]),
        ("a.csv", "'=1+1,'tis\n''=1+1,-1\n", [2, 2], &["=1+1", "'tis", "'=1+1", "-1"]),
        (
            "a.txt",
            "🌊⛰\u{FE0F}\n👩\u{200D}🌾🇩🇪\n",
            [2, 2],
            &["🌊", "⛰\u{FE0F}", "👩\u{200D}🌾", "🇩🇪"],
        ),
        ("a.txt", "#🏻\n##\n", [2, 2], &["#", "🏻"]),
        ("a.txt", "sep=\nsep=\n", [4, 2], &["s", "e", "p", "="]),
    ] {
        let ([width, height, _], names, _) = read(name, text, None);
        assert_eq!(
            ([width, height], names),
            (size, Vec::from_iter(values.iter().map(|&it| it.into())))
        );
    }
    assert_refused(Input::from_bytes("a.csv", b"\"a\nb\",c\nc,c\nc\n"), &["line 4"]);
}

#[test]
fn a_spreadsheet_gets_no_formula() {
    let row = "=1+1,@SUM(A1),-A1,-1,+2.5,=,-,a=b\n";
    let model = load("a.csv", row.repeat(2), &Settings::default());
    let guarded = "'=1+1,'@SUM(A1),'-A1,-1,+2.5,=,-,a=b\n";
    assert_eq!(text(&model, [8, 2, 1], "b.csv"), guarded.repeat(2));
    assert_eq!(text(&model, [8, 2, 1], "b.txt"), row.repeat(2));
    assert_eq!(read("b.csv", guarded, None).1, model.value_names());
}

#[test]
fn any_row_of_awkward_values_reads_back_the_same() {
    let fields = r#","" ," ",=1,''=1,'a,"a,b",a;b,"a	b","""",?,!a,a|b,"sep=;",{},"a
b""#;
    let letters = " \t\u{3000},;\"'?!|={}⛰\u{FE0F}🇩🇪#";
    for (name, level) in [
        ("a.csv", format!("sep=,\n{fields}\n{fields}\n")),
        ("a.tsv", "a\t\t\" \"\tb\n".repeat(2)),
        ("a.txt", format!("{letters}\n{letters}\n")),
        ("a.txt", "#  #\n    \n  # \n".into()),
        ("a.txt", "# \n  \n\n  \n #\n".into()),
    ] {
        let model = load(name, &level, &Settings::default().adjacent(true));
        let (values, layers) = (model.rules().patterns(), 1 + usize::from(model.is_layered()));
        for (pair, width) in (0..values * values).flat_map(|it| [(it, 1), (it, 2)]) {
            let grid = model.grid([width, 3, layers], false).unwrap();
            let cell = |at: usize| if at == 2 { pair / values } else { pair % values };
            let output = Output::new(grid, (0..grid.cells()).map(cell)).unwrap();
            for (file, format) in [("b.txt", TextFormat::Grid), ("b.csv", TextFormat::Csv)] {
                let text = model.to_text(&output, format).unwrap();
                let reading = model.output_from_bytes(file, text.as_bytes());
                let is_same = matches!(&reading, Ok(Reading::Exact(_, it)) if *it == output);
                assert!(is_same, "{level:?} gave {text:?}: {reading:?}");
            }
        }
    }
}

#[test]
fn an_odd_side_stays_odd() {
    let level = format!("{}\n", "#.".repeat(16) + "#").repeat(35);
    for periodic in [false, true] {
        assert_eq!(
            load("a.txt", &level, &Settings::default().periodic(periodic)).size(),
            [33, 35, 1]
        );
    }
}

fn chunk(name: &str, parts: &[&[u8]]) -> Vec<u8> {
    let content = parts.concat();
    [name.as_bytes(), &numbers(&[content.len() as i32, 0]), &content].concat()
}

fn numbers(numbers: &[i32]) -> Vec<u8> {
    numbers.iter().flat_map(|it| it.to_le_bytes()).collect()
}

fn attribute(key: &str, value: &str) -> Vec<u8> {
    let sized = |text: &str| [numbers(&[text.len() as i32]), text.into()].concat();
    [numbers(&[1]), sized(key), sized(value)].concat()
}

/// Two posts side by side, on layers 0 and 1. The flags hide the second, its layer, and the root.
pub(crate) fn scene([object, layer, root]: [&str; 3], group: &[i32]) -> Vec<u8> {
    let moved = |node, hidden, layer, by| {
        let links = numbers(&[node + 1, -1, layer, 1]);
        chunk(
            "nTRN",
            &[&numbers(&[node]), &attribute("_hidden", hidden), &links, &attribute("_t", by)],
        )
    };
    let post = |model: i32| {
        let voxel = chunk("XYZI", &[&numbers(&[1]), &[0, 0, 0, 1 + model as u8]]);
        let shape = chunk("nSHP", &[&numbers(&[3 + 2 * model, 0, 1, model, 0])]);
        [chunk("SIZE", &[&numbers(&[2, 2, 2])]), voxel, shape].concat()
    };
    let chunks = [
        post(0),
        post(1),
        moved(0, root, -1, "0 0 0"),
        chunk("nGRP", &[&numbers(&[1, 0, group.len() as i32]), &numbers(group)]),
        moved(2, "0", 0, "0 0 0"),
        moved(4, object, 1, "4 0 0"),
        chunk("LAYR", &[&numbers(&[1]), &attribute("_hidden", layer), &numbers(&[-1])]),
    ]
    .concat();
    [b"VOX \x96\0\0\0MAIN", &numbers(&[0, chunks.len() as i32])[..], &chunks].concat()
}

#[test]
fn hidden_objects_and_layers_are_left_out() {
    let shown = |hidden| {
        let model = load("a.vox", scene(hidden, &[2, 4]), &Settings::default());
        (model.value_names().join(" "), model.warnings().concat())
    };
    assert_eq!(shown(["0", "0", "0"]), ("0 1 2".into(), String::new()));
    for hidden in [["1", "0", "0"], ["0", "1", "0"]] {
        assert_eq!(shown(hidden), ("0 1".into(), "a: hidden objects are left out (1)".into()));
    }
    assert_refused(Input::from_bytes("a.vox", &scene(["0", "0", "1"], &[2, 4])), &["hidden"]);
}

#[test]
fn a_scene_that_leads_in_a_ring_is_refused() {
    for children in [1, 4000, 20_000] {
        let ring = Input::from_bytes("a.vox", &scene(["0"; 3], &vec![1; children]));
        assert_refused(ring, &["ring", "4096 nodes"]);
    }
}
