use std::fs;
use std::path::Path;

use super::{art, counts, load, turning};
use wfclab_model::input::{Input, Model, Picture, Settings, encode_png};
use wfclab_model::{Direction, Error};

fn open(folder: &Path, settings: &Settings) -> Result<Model, Error> {
    Input::open(folder)?.entry(0)?.load(settings)
}

/// A blank tile and the four turns of a T.
fn write_tees(folder: &Path) {
    fs::write(folder.join("blank.png"), encode_png(&art("000 000 000")).unwrap()).unwrap();
    for (k, rows) in ["090 999 000", "090 990 090", "000 999 090", "090 099 090"].iter().enumerate()
    {
        let tee = art(rows);
        fs::write(folder.join(format!("tee  {k}.PNG")), encode_png(&tee).unwrap()).unwrap();
    }
}

#[test]
fn stray_files_change_nothing() {
    let folder = tempfile::tempdir().unwrap();
    write_tees(folder.path());
    for stray in ["Thumbs.db", ".DS_Store", "._blank.png", "README", "notes.txt", "photo.jpg"] {
        fs::write(folder.path().join(stray), "no tile").unwrap();
    }
    fs::create_dir(folder.path().join("old.png")).unwrap();
    fs::write(folder.path().join("preview.png"), encode_png(&Picture::new(15, 3)).unwrap())
        .unwrap();
    let model = open(folder.path(), &Settings::default()).unwrap();
    assert_eq!(counts(&model), [5, 13, 13]);
    assert_eq!(model.pattern_names()[..2], ["blank 0", "tee 0 0"]);
    let [photo, preview] = model.warnings() else { panic!("{:?}", model.warnings()) };
    assert!(photo.contains("photo.jpg: left out") && preview.contains("preview.png: left out"));
}

#[test]
fn a_bad_tile_is_named() {
    let png = |rows| encode_png(&art(rows)).unwrap();
    for (file, bytes, cause) in [
        (
            "big.png",
            png("0000 0000 0000"),
            r#"big.png: tile "big" is 4x3, and the other tiles 3x3"#,
        ),
        ("cut.png", png("000 000 000")[..40].to_vec(), "cut.png: the picture is damaged"),
        ("blank.gif", png("000 000 000"), r#"blank.png: there is already a tile "blank""#),
    ] {
        let folder = tempfile::tempdir().unwrap();
        write_tees(folder.path());
        fs::write(folder.path().join(file), bytes).unwrap();
        let error = open(folder.path(), &Settings::default()).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    let error = Input::from_tiles("upload", [("notes.txt", "hello")]).unwrap_err().to_string();
    assert!(error.starts_with("upload: this folder holds no PNG"), "{error}");
}

#[test]
fn bad_settings_are_refused() {
    let input =
        Input::from_tiles("set", [("a.png", encode_png(&art("01 23 45")).unwrap())]).unwrap();
    let none = Settings::default;
    for (settings, cause) in [
        (turning(true, false), "2x3 cannot be turned"),
        (none().tolerance(f64::NAN), "must be from 0 to 255"),
        (none().tolerance(-1.0), "must be from 0 to 255"),
        (none().tile_size(0), "has no pixels"),
        (none().tile_size(u32::MAX), "would fit"),
    ] {
        let error = input.entry(0).unwrap().load(&settings).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn variants_are_added_once() {
    let tiles = ["000 000 000", "090 090 090", "090 999 000", "990 090 000"].map(art);
    let patterns = |rotations, flips| counts(&load(&tiles, &turning(rotations, flips)))[0];
    assert_eq!(patterns(false, false), 4);
    assert_eq!(patterns(true, false), 1 + 2 + 4 + 4);
    assert_eq!(patterns(false, true), 1 + 1 + 2 + 4);
    assert_eq!(patterns(true, true), 1 + 2 + 4 + 8);
}

#[test]
fn a_turn_that_is_off_by_a_pixel_is_a_duplicate_but_a_small_detail_counts() {
    let road = |x: u32| [if (15..26).contains(&x) { 0 } else { 200 }, 0, 0, 255].into();
    let mut tile = Picture::from_fn(40, 40, |x, _| road(x));
    assert_eq!(counts(&load(&[tile.clone()], &turning(true, true)))[0], 2);
    tile[(5, 9)] = road(20);
    assert_eq!(counts(&load(&[tile], &turning(true, true)))[0], 8);
}

#[test]
fn a_given_tolerance_is_the_largest_difference_that_matches() {
    let tiles = ["0", "1", "3"].map(art);
    let pairs = |tolerance: Option<f64>| {
        counts(&load(&tiles, &tolerance.into_iter().fold(Settings::default(), Settings::tolerance)))
            [1]
    };
    assert_eq!([None, Some(27.0), Some(28.0), Some(56.0), Some(255.0)].map(pairs), [3, 3, 5, 7, 9]);
}

#[test]
fn the_tile_size_changes_the_pictures_and_not_the_rules() {
    let tiles = ["0900 0900", "0000 9999"].map(art);
    let small = load(&tiles, &Settings::default().tile_size(2));
    assert_eq!(small.step(), [2, 1]);
    assert_eq!(small.rules(), load(&tiles, &Settings::default()).rules());
}

#[test]
fn a_dead_side_is_named_and_marked() {
    let model = load(&["000 000 000", "000 099 000"].map(art), &Settings::default());
    assert_eq!(model.rules().neighbours(1, Direction::Right), []);
    let [finding] = &model.findings()[..] else { panic!("{:?}", model.findings()) };
    assert!(finding.contains(r#"tile "01 0" on its right side"#), "{finding}");
    let is_marked =
        |model: &Model| model.contact_sheet().unwrap().pixels().any(|it| it[0] > 150 && it[1] < 50);
    assert!(is_marked(&model));
    assert!(!is_marked(&load(&[art("0")], &Settings::default())));
}

#[test]
fn the_built_in_folder_has_three_kinds_of_edge() {
    let model = open("canals".as_ref(), &Settings::default()).unwrap();
    // Grass, canal and path.
    let pairs = 19 * 19 + 10 * 10 + 9 * 9;
    assert_eq!(counts(&model), [38, pairs, pairs]);
}

#[test]
#[ignore = "needs the standard samples"]
fn the_standard_folders() {
    let root = std::env::var_os("WFCLAB_TILE_FOLDERS").expect("WFCLAB_TILE_FOLDERS is not set");
    let found = |name, settings| counts(&open(&Path::new(&root).join(name), &settings).unwrap());
    for name in ["demo", "demo-tracks", "pipes"] {
        assert_eq!(found(name, Settings::default()), [5, 13, 13], "{name}");
    }
    assert_eq!(found("demo", turning(true, true)), [5, 13, 13]);
    // Each turn of the textured ground is a picture of its own.
    assert_eq!(found("pipes", turning(true, false)), [20, 16 * 13, 16 * 13]);
    assert_eq!(found("rail", turning(true, false)), [20, 96, 96]);
    assert_eq!(found("circuit", turning(true, false)), [36, 386, 386]);
}
