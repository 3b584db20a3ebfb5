use wfclab_model::input::TextFormat;
use wfclab_model::{Output, bits};

use crate::support::{
    COAST, Folder, POND, assert_refused, coast, letters, overlapping, png, solve,
};

#[test]
fn a_picture_with_holes_sets_the_size_and_keeps_its_pixels() {
    let pins = "????????? ?#??????? ????????? ???????.? ?????#??? ????????? ?????????";
    for periodic in [false, true] {
        let model = overlapping(POND, |it| it.periodic = Some(periodic));
        let problem = model.pins_from_bytes("pins.png", &png(pins)).unwrap();
        assert_eq!(model.size_of(problem.grid()), [9, 7, 1]);
        for seed in 0..8 {
            let picture = letters(&model.render(&solve(&problem, seed).unwrap()).unwrap());
            let kept = |(pin, pixel)| pixel != '?' && (pin == '?' || pin == pixel);
            assert!(pins.chars().zip(picture.chars()).all(kept), "{picture}");
        }
    }
}

#[test]
fn pins_and_ground_both_hold() {
    let model =
        overlapping("... ... ... ... ###", |it| (it.ground, it.symmetry) = (Some(true), Some(1)));
    let solved = |pins| solve(&model.pins_from_bytes("pins.png", &png(pins)).unwrap(), 0);
    let output = solved("???? ?.?? ???? ???? ??#?").unwrap();
    assert_eq!(letters(&model.render(&output).unwrap()), ".... .... .... .... ####");
    assert_eq!(solved("???? ?#?? ???? ???? ????"), None);
}

#[test]
fn pixels_that_no_pattern_holds_are_unsatisfiable_and_a_foreign_colour_is_an_error() {
    let model = overlapping(POND, |_| {});
    assert_eq!(solve(&model.pins_from_bytes("a.png", &png("???? ###? ????")).unwrap(), 0), None);
    let foreign = model.pins_from_bytes("a.png", &png("???? ??x? ????"));
    assert_refused(foreign, &["a.png: pixel (2, 1): sample has no colour #787878;"]);
    assert_refused(model.pins_from_bytes("a.png", &png("?? ??")), &["2x2", "3x3 would be"]);
}

#[test]
fn tiles_are_pinned_by_a_text_grid_or_by_a_picture() {
    let (model, folder) = (coast(), Folder::new());
    folder.write("pins.txt", "sea, ?, dry land");
    folder.write("pins.png", png("~~??## ~~??##"));
    for file in ["pins.txt", "pins.png"] {
        let output = solve(&model.read_pins(folder.path(file)).unwrap(), 0).unwrap();
        assert_eq!(
            model.to_text(&output, TextFormat::Grid).unwrap(),
            "sea 0, côte 1, dry land 0, \n"
        );
    }
}

#[test]
fn written_pins_read_back_exactly() {
    for model in [coast(), overlapping(POND, |_| {})] {
        let (grid, pins) = (model.grid([7, 5, 1], false).unwrap(), [(1, 4), (13, 0)]);
        let text = model.pins_to_text(grid, &pins).unwrap();
        let problem = model.pins_from_bytes("pins.txt", text.as_bytes()).unwrap();
        let pinned = |cell| bits::ones(problem.domain(cell)).map(move |pattern| (cell, pattern));
        assert_eq!(problem.grid(), grid);
        assert_eq!(problem.pinned_cells().flat_map(pinned).collect::<Vec<_>>(), pins);
    }
}

#[test]
fn awkward_names_stay_text_and_read_back() {
    let folder = Folder::new();
    folder.write("tilesets/Coast/=1+1.png", png("~~ ~~"));
    folder.write("tilesets/Coast/a, b;c.png", png("## ##"));
    let model =
        folder.tile_set(COAST.replace("sea", "=1+1").replace("dry land", "a, b;c")).unwrap();
    let output = Output::new(model.grid([2, 1, 1], false).unwrap(), [5, 0]).unwrap();
    for (format, expected) in [
        (TextFormat::Csv, "\"a, b;c 0\",'=1+1 0\n"),
        (TextFormat::Grid, "\"a, b;c 0\", =1+1 0, \n"),
    ] {
        assert_eq!(model.to_text(&output, format).unwrap(), expected);
        let problem = model.pins_from_bytes("pins", expected.as_bytes()).unwrap();
        assert_eq!((problem.domain(0), problem.domain(1)), (&[1 << 5][..], &[1][..]));
    }
}

#[test]
fn a_bad_grid_is_an_error_with_its_place() {
    let model = coast();
    for (text, message) in [
        (
            "?, ?\n?, see 0",
            "line 2, cell 2: Coast has no pattern \"see 0\"; did you mean \"sea 0\"?",
        ),
        ("?, ?\n\n?", "line 3: a row of 1, but the rows above have 2 cells"),
        ("?,,?", "line 1, cell 2: the cell is blank; write ?"),
        ("\n", "the file is empty"),
    ] {
        assert_refused(
            model.pins_from_bytes("pins.txt", text.as_bytes()),
            &["pins.txt: ", message],
        );
    }
}
