use wfclab_model::input::{Input, Picture};
use wfclab_model::{Axis, Direction};

use crate::support::{COAST, Folder, assert_refused, coast, letters, png, settings, solve};

#[test]
fn variants_are_named_weighed_and_turned_anticlockwise() {
    let model = coast();
    assert_eq!(
        model.pattern_names(),
        ["sea 0", "côte 0", "côte 1", "côte 2", "côte 3", "dry land 0"]
    );
    assert_eq!(model.weights(), [2.0, 0.5, 0.5, 0.5, 0.5, 1.0]);
    let pictures: Vec<String> = model.pattern_pictures()[1..5].iter().map(letters).collect();
    assert_eq!(pictures, ["~~ ##", "~# ~#", "## ~~", "#~ #~"]);
    assert_eq!(model.mean_colour(1), [81, 81, 81, 255]);
}

/// One listed pair must give just the pairs that turning and mirroring its picture gives.
#[test]
fn a_rule_holds_in_all_eight_symmetries_for_every_letter() {
    let folder = Folder::new();
    folder.write("tilesets/Coast/other.png", png("rst uvw xyz"));
    for (letter, rows) in [
        ("X", "aba bcb aba"),
        ("I", "aba cdc aba"),
        ("\\", "abc bdb cba"),
        ("L", "abc deb fda"),
        ("T", "aba cdc efe"),
        ("F", "abc def ghi"),
    ] {
        folder.write("tilesets/Coast/it.png", png(rows));
        for k in 0..8 {
            let model = folder.tile_set(format!(
                "<set><tiles><tile name='other' symmetry='F'/><tile name='it' symmetry='{letter}'/></tiles>
                 <neighbors><neighbor left='other' right='it {k}'/></neighbors></set>"
            ));
            let model = model.unwrap();
            let pictures = model.pattern_pictures();
            let mut joined = Vec::new();
            for (direction, dx, dy) in [(Direction::Right, 3, 0), (Direction::Down, 0, 3)] {
                for (pattern, first) in pictures.iter().enumerate() {
                    let seconds = model.rules().neighbours(pattern, direction).iter();
                    joined.extend(seconds.map(|&it| join(first, &pictures[it as usize], dx, dy)));
                }
            }
            let pair = join(&pictures[0], &image_of(&pictures[8], k), 3, 0);
            assert_eq!(joined.len(), 8);
            assert!((0..8).all(|k| joined.contains(&image_of(&pair, k))), "{letter} {k}");
        }
    }
}

fn join(first: &Picture, second: &Picture, dx: u32, dy: u32) -> Picture {
    let pixel =
        |x, y| first.get_pixel_checked(x, y).copied().unwrap_or_else(|| second[(x - dx, y - dy)]);
    Picture::from_fn(3 + dx, 3 + dy, pixel)
}

fn image_of(picture: &Picture, k: usize) -> Picture {
    let turned = (0..k % 4).fold(picture.clone(), |it, _| image::imageops::rotate270(&it));
    if k < 4 { turned } else { image::imageops::flip_horizontal(&turned) }
}

#[test]
fn a_unique_set_has_a_picture_per_variant() {
    let folder = Folder::new();
    folder.write("tilesets/Coast/bar 0.png", png("abc"));
    let xml = "<set unique='True'><tiles><tile name='bar' symmetry='I'/></tiles></set>";
    assert_refused(folder.tile_set(xml), &["no picture Coast/bar 1.png"]);
    folder.write("tilesets/Coast/bar 1.png", png("xyz"));
    let model = folder.tile_set(xml).unwrap();
    assert_eq!(model.pattern_pictures().iter().map(letters).collect::<Vec<_>>(), ["abc", "xyz"]);
}

#[test]
fn a_subset_drops_the_other_tiles_and_their_rules() {
    let folder = Folder::new();
    let input = Input::open(folder.path("tilesets/Coast.xml")).unwrap();
    let model =
        input.entries()[0].load(&settings(|it| it.subset = Some("Open sea".into()))).unwrap();
    assert_eq!(
        (model.pattern_names(), model.rules().pairs(Axis::Y)),
        (&["sea 0".to_owned()][..], 1)
    );
}

#[test]
fn an_unknown_tile_in_a_subset_is_an_error_if_that_subset_is_used() {
    let folder = Folder::new();
    let unused =
        folder.tile_set(COAST.replace("<tile name=\"sea\"/>", "<tile name='see'/>")).unwrap();
    assert!(unused.warnings()[0].contains("line 15"));
    let used = folder.entry("<simpletiled name='Coast' subset='Open sea'/>");
    assert_refused(used, &["Coast.xml: line 15", "no tile \"see\""]);
}

#[test]
fn a_name_may_hold_spaces_and_end_in_a_number() {
    let folder = Folder::new();
    folder.write("tilesets/Coast/big rock 1.png", png("~~ ##"));
    let model = folder.tile_set(COAST.replace("côte", "big rock 1")).unwrap();
    assert_eq!((model.rules(), model.warnings().len()), (coast().rules(), 0));
    assert_eq!(model.pattern_names()[2], "big rock 1 1");
}

#[test]
fn a_tile_with_no_rule_is_never_placed_beside_another() {
    let xml = "<set><tiles><tile name='sea'/><tile name='dry land'/></tiles>
        <neighbors><neighbor left='sea' right='sea'/></neighbors></set>";
    let model = Folder::new().tile_set(xml).unwrap();
    for seed in 0..8 {
        let output = solve(&model.problem([3, 3, 1], false).unwrap(), seed).unwrap();
        assert_eq!(letters(&model.render(&output).unwrap()), ["~~~~~~"; 6].join(" "));
    }
}

#[test]
fn a_black_background_covers_only_untouched_cells() {
    let model = Folder::new().entry("<simpletiled name='Coast' blackBackground='True'/>").unwrap();
    let (grid, mut canvas) = (model.grid([2, 1, 1], false).unwrap(), Picture::new(4, 2));
    model.draw_cell(&mut canvas, grid, 0, 0..6);
    model.draw_cell(&mut canvas, grid, 1, [0, 1].into_iter());
    assert_eq!(letters(&canvas), "\0\0~~ \0\0ll");
}

#[test]
fn each_mistake_is_an_error_with_the_file_line_and_name() {
    let folder = Folder::new();
    folder.write("tilesets/Coast/wide.png", png("### ###"));
    folder.write("tilesets/Coast/cut.png", &png("## ##")[..40]);
    let side = "line 4: tile \"côte\"";
    for (from, to, parts) in [
        ("0.5", "-1", [side, "weight=\"-1\""]),
        ("0.5", "NaN", [side, "weight=\"NaN\""]),
        ("0.5", "inf", [side, "weight=\"inf\""]),
        ("0.5", "0,5", [side, "weight=\"0,5\" must be a number like 0.5"]),
        ("\"T\"", "\"Q\"", [side, "symmetry=\"Q\" must be X, I"]),
        (
            "name=\"dry land\"",
            "name=\"sea\"",
            ["line 5: tile \"sea\"", "duplicate of the tile on line 3"],
        ),
        ("dry land", "lost", ["line 5: tile \"lost\"", "no picture Coast/lost.png"]),
        ("dry land", "cut", ["line 5: tile \"cut\"", "cut.png: the picture is damaged"]),
        ("dry land", "wide", ["line 5: tile \"wide\"", "is 3x2, but tile \"sea\" is 2x2"]),
        ("<set>", "<set size='3'>", ["line 3: tile \"sea\"", "is 2x2, but the set's size is 3x3"]),
        (
            "right=\"côte 1\"",
            "right=\"cote 1\"",
            ["line 9", "no tile \"cote\"; did you mean \"côte\"?"],
        ),
        ("right=\"côte 1\"", "", ["line 9", "needs a \"right\""]),
        ("</tiles>", "</tile>", ["line 6", "bad XML"]),
        ("</set>", "", ["line 16", "ends before"]),
    ] {
        assert_refused(
            folder.tile_set(COAST.replace(from, to)),
            &["Coast.xml: line", parts[0], parts[1]],
        );
    }
}

#[test]
fn misspelt_attributes_and_elements_are_warnings() {
    let xml = COAST.replace("weight=\"2\"", "wieght=\"2\"").replace("neighbors", "neighbours");
    let model = Folder::new().tile_set(xml).unwrap();
    let [element, attribute] = model.warnings() else { panic!("{:?}", model.warnings()) };
    assert!(element.contains("line 7") && element.ends_with("did you mean \"neighbors\"?"));
    assert!(attribute.contains("line 3") && attribute.ends_with("did you mean \"weight\"?"));
}

#[test]
fn a_rule_with_top_and_bottom_is_not_turned() {
    let xml = "<set><tiles><tile name='sea'/><tile name='dry land'/></tiles>
        <neighbors><neighbor top='sea' bottom='dry land'/></neighbors></set>";
    let model = Folder::new().tile_set(xml).unwrap();
    let rules = model.rules();
    assert_eq!(rules.neighbours(0, wfclab_model::Axis::Y.forward()), [1]);
    assert_eq!(Vec::from_iter(rules.axes().iter().map(|&it| rules.pairs(it))), [0, 1]);
}
