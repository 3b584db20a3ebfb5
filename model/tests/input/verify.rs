use wfclab_model::input::{Reading, encode_png};

use crate::support::{
    COAST, Folder, POND, assert_refused, coast, is_valid, overlapping, png, solve,
};

#[test]
fn a_picture_reads_back_as_the_output_that_it_shows() {
    for periodic in [false, true] {
        // Its background is transparent, which is a colour here and not a hole.
        let model = overlapping(&POND.replace('.', "?"), |it| it.periodic = Some(periodic));
        let output = solve(&model.problem([12, 9, 1], periodic).unwrap(), 2).unwrap();
        let png = encode_png(&model.render(&output).unwrap()).unwrap();
        let Ok(Reading::Exact(_, read)) = model.output_from_bytes("a.png", &png) else { panic!() };
        assert_eq!(read, output);
    }
}

#[test]
fn any_one_changed_pixel_is_caught() {
    let stripes =
        |periodic| overlapping("abc", |it| (it.symmetry, it.periodic) = (Some(1), Some(periodic)));
    let grounded =
        overlapping("... ... ... ... ###", |it| (it.ground, it.symmetry) = (Some(true), Some(1)));
    for (model, rows) in [
        (stripes(true), "bcabca bcabca bcabca bcabca"),
        (stripes(false), "bcab bcab bcab bcab"),
        (grounded, ".... .... .... ####"),
    ] {
        assert!(is_valid(&model, png(rows)));
        for (index, old) in rows.char_indices().filter(|(_, letter)| *letter != ' ') {
            for new in "abc.#?".chars().filter(|&new| new != old) {
                let changed = format!("{}{new}{}", &rows[..index], &rows[index + 1..]);
                assert!(!is_valid(&model, png(&changed)), "{changed}");
            }
        }
    }
    assert!(!is_valid(&stripes(true), png("bcab bcab bcab")), "the seam does not close");
}

#[test]
fn ground_must_be_there() {
    let model =
        overlapping("... ... ... ... ###", |it| (it.ground, it.symmetry) = (Some(true), Some(1)));
    assert!(!is_valid(&model, png(".... .... .... ....")));
}

#[test]
fn tiles_that_look_alike_are_valid_only_if_some_reading_of_them_is() {
    let folder = Folder::new();
    folder.write("tilesets/Coast/côte.png", png("~~ ~~"));
    let model = folder.tile_set(COAST).unwrap();
    assert!(is_valid(&model, png("~~~~## ~~~~##")));
    assert!(!is_valid(&model, png("##~~## ##~~##")));
}

#[test]
fn text_grids_are_judged_by_the_rules_and_must_be_finished() {
    let model = coast();
    assert!(is_valid(&model, "sea 0, côte 1, \n"));
    assert!(!is_valid(&model, "sea 0, côte 3, \n"));
    for (bytes, reason) in [
        (b"sea 0, ?".to_vec(), "cell (1, 0) is still open"),
        (b"sea 0, lava 0".to_vec(), "no pattern \"lava 0\""),
        (png("~~~# ~~~~"), "cell (1, 0) shows no pattern"),
        (png("~~~ ~~~"), "no whole number of cells"),
    ] {
        let Ok(Reading::Invalid(why)) = model.output_from_bytes("a", &bytes) else {
            panic!("{reason}")
        };
        assert!(why.contains(reason), "{why}");
    }
    assert_refused(model.output_from_bytes("a.png", &png("~~ ~~")[..40]), &["a.png", "cut short"]);
    assert_refused(model.output_from_bytes("a.txt", b""), &["a.txt", "empty"]);
}
