//! Several examples, and maps that number their tiles their own way.

use wfclab_model::input::{Input, Model, Reading, Settings};
use wfclab_model::{Error, check};

use crate::support::{Folder, assert_refused, letters, png, solve};

const RED: &str = r#"name="red" tilewidth="1" tileheight="1"><image source="red.png"/></tileset>"#;
const MIRRORED: u32 = 1 << 31;

fn map(sets: &str, layers: &str) -> String {
    format!(r#"<map width="2" height="2" tilewidth="1" tileheight="1">{sets}{layers}</map>"#)
}

fn outer(first: u32, name: &str) -> String {
    format!(r#"<tileset firstgid="{first}" source="{name}.tsx"/>"#)
}

fn layer(name: &str, [a, b, c, d]: [u32; 4]) -> String {
    format!(r#"<layer name="{name}"><data encoding="csv">{a},{b},{c},{d}</data></layer>"#)
}

/// It has a set and a lower layer that the first lacks, and the first's set embedded at 11.
pub(crate) fn second_map() -> String {
    let sets = outer(1, "blue") + &format!(r#"<tileset firstgid="11" {RED}"#);
    let under = format!("<group>{}</group>", layer("under", [0, 0, 2, 2]));
    map(&sets, &(under + &layer("floor", [11, 12 | MIRRORED, 0, 0])))
}

/// The red set's tiles are `a`, `b` and `c`, and the blue one's `x` and `y`.
pub(crate) fn maps() -> Folder {
    let folder = Folder::new();
    folder.write("red.png", png("abc"));
    folder.write("blue.png", png("xy"));
    folder.write("red.tsx", format!("<tileset {RED}"));
    folder.write("blue.tsx", format!("<tileset {}", RED.replace("red", "blue")));
    folder.write("first.tmx", map(&outer(1, "red"), &layer("floor", [1, 1, 1, 2])));
    folder.write("second.tmx", second_map());
    folder
}

pub(crate) fn load(folder: &Folder, files: &[&str], settings: Settings) -> Result<Model, Error> {
    let others = files[1..].iter().map(|name| folder.path(name)).collect();
    Input::open(folder.path(files[0]))?.entry(0)?.load(&settings.also(others))
}

fn pairs() -> Settings {
    Settings::default().adjacent(true)
}

/// The picture of a file that pins every cell.
fn pinned(model: &Model, folder: &Folder, name: &str) -> String {
    let output = solve(&model.read_pins(folder.path(name)).unwrap(), 1).unwrap();
    letters(&model.render(&output).unwrap())
}

/// Saves an output, and asserts that it verifies and, opened anew, looks as it should.
fn assert_saved(model: &Model, folder: &Folder, pins: &str, name: &str) {
    let output = solve(&model.read_pins(folder.path(pins)).unwrap(), 1).unwrap();
    model.save(&output, &folder.path(name), 1).unwrap();
    assert_eq!(folder.load(name, 0).unwrap().example(), model.render(&output));
    let Ok(Reading::Exact(problem, read)) = model.read_output(folder.path(name)) else { panic!() };
    assert!(read == output && check(&problem, &read).is_ok());
}

#[test]
fn maps_are_matched_by_tile_set_and_layer() {
    let folder = maps();
    let model = load(&folder, &["first.tmx", "second.tmx"], pairs()).unwrap();
    assert_eq!(model.value_names(), ["0+1", "0+2", &format!("0+{}", 2 | MIRRORED), "5+0"]);
    assert_eq!(model.weights(), [4.0, 1.0, 1.0, 2.0]);
    assert_eq!(pinned(&model, &folder, "first.tmx"), "aa ab");
    assert_eq!(pinned(&model, &folder, "second.tmx"), "ab yy");
    for name in ["far/out.tmx", "far/out.tmj"] {
        assert_saved(&model, &folder, "second.tmx", name);
    }

    let picked = load(&folder, &["second.tmx", "first.tmx"], pairs().layers("floor,under".into()));
    assert_eq!(picked.unwrap().weights(), [4.0, 1.0, 2.0, 1.0]);
}

#[test]
fn layers_of_other_names_are_paired_in_order() {
    let folder = maps();
    folder.write("other.tmx", map(&outer(7, "red"), &layer("Ground", [9, 9, 8, 7])));
    let model = load(&folder, &["first.tmx", "other.tmx"], pairs()).unwrap();
    assert_eq!(model.value_names(), ["1", "2", "3"]);
    assert_eq!(model.weights(), [4.0, 2.0, 2.0]);
}

#[test]
fn pins_mean_their_own_tiles_whatever_their_numbers() {
    let folder = maps();
    let both = outer(1, "red") + &outer(4, "blue");
    folder.write("level.tmx", map(&both, &layer("floor", [1, 1, 4, 4])));
    let pins = map(&outer(1, "blue"), &layer("floor", [0, 0, 1, 1]));
    let model = load(&folder, &["level.tmx"], pairs()).unwrap();
    for name in ["pins.tmx", "moved/pins.tmx"] {
        folder.write(name, &pins);
        assert_eq!(pinned(&model, &folder, name), "aa xx");
    }
    let red_only = load(&folder, &["first.tmx"], pairs()).unwrap();
    assert_refused(red_only.read_pins(folder.path("pins.tmx")), &["tile 0 of blue.tsx"]);
}

#[test]
fn texts_are_matched_by_value() {
    let folder = Folder::new();
    folder.write("a.txt", "ab\nab\n");
    folder.write("b.csv", "c,b\nc,b\n");
    let model = load(&folder, &["a.txt", "b.csv"], pairs()).unwrap();
    assert_eq!(model.value_names(), ["a", "b", "c"]);
    assert_eq!(model.weights(), [2.0, 4.0, 2.0]);
    let [a, b, c] = [0, 1, 2].map(|value| model.mean_colour(value));
    assert!(a != b && b != c && a != c);

    let crypt =
        Input::open("crypt").unwrap().entries()[0].load(&pairs().also(vec!["ridge".into()]));
    assert!(crypt.unwrap().value_names().contains(&"G".into()));
}

#[test]
fn pictures_are_matched_by_colour_and_cut_tiles_by_their_pixels() {
    let folder = Folder::new();
    folder.write("a.png", png("abcd abcd"));
    folder.write("b.png", png("efab efab"));
    let files = ["a.png", "b.png"];
    let pixels = load(&folder, &files, Settings::default().n(1).symmetry(1)).unwrap();
    assert_eq!(pixels.weights(), [4.0, 4.0, 2.0, 2.0, 2.0, 2.0]);
    let tiles = load(&folder, &files, pairs().grid([2, 1])).unwrap();
    assert_eq!(tiles.weights(), [4.0, 2.0, 2.0]);
    assert_saved(&tiles, &folder, "b.png", "out.tmx");

    let built_in = pairs().grid([2, 1]).also(vec!["maze".into()]);
    let model = Input::open(folder.path("a.png")).unwrap().entries()[0].load(&built_in).unwrap();
    let format = wfclab_model::draw::Format::Tmx;
    let refusal = model.check_format(format, model.grid([2, 2, 1], false).unwrap());
    assert_refused(refusal, &["`Settings::also`", "file"]);
}

#[test]
fn voxels_are_matched_by_colour() {
    let folder = Folder::new();
    // Colours take their places in the palette as they are met, so green has another in each.
    for (name, lowest) in [("a", "#ff0000,#00ff00"), ("b", "#00ff00,#0000ff")] {
        folder.write("level.csv", format!("{lowest}\n{lowest}\n\n.,.\n.,.\n"));
        let model = folder.load("level.csv", 0).unwrap();
        let output = solve(&model.problem([2; 3], false).unwrap(), 1).unwrap();
        model.save(&output, &folder.path(name).with_extension("vox"), 1).unwrap();
    }
    let model = load(&folder, &["a.vox", "b.vox"], pairs()).unwrap();
    assert_eq!(model.value_names(), ["1", "2", "0", "3"]);
    assert_eq!(model.weights(), [2.0, 4.0, 8.0, 2.0]);
    assert_eq!(model.pattern_pictures()[3][(0, 0)].0, [0, 0, 255, 255]);
    let Ok(Reading::Exact(_, read)) = model.read_output(folder.path("b.vox")) else { panic!() };
    assert_eq!([read.pattern(0), read.pattern(1)], [Some(1), Some(3)]);
}

#[test]
fn a_stale_tile_of_a_further_map_is_told_with_its_place() {
    let folder = maps();
    folder.write("b.tmx", second_map().replacen("11,", "19,", 1));
    let warnings = load(&folder, &["first.tmx", "b.tmx"], pairs()).unwrap().warnings().concat();
    assert!(
        warnings.contains(r#"example 2, cell (0, 0): tileset "red" has no tile 8"#),
        "{warnings}"
    );
}

#[test]
fn what_does_not_go_with_the_first_is_refused_by_name() {
    let folder = maps();
    folder.write("a.txt", "ab\nab\n");
    let changed = |from, to| second_map().replacen(from, to, 1);
    let cases = [
        ("first.tmx", "b.txt", "ab\nab\n".into(), "a text level, and the first example is a Tiled"),
        ("first.tmx", "b.tmx", changed("<map", r#"<map orientation="isometric""#), "isometric"),
        ("first.tmx", "b.tmx", changed(r#"tilewidth="1""#, r#"tilewidth="2""#), "tiles of 2x1"),
        ("first.tmx", "b.tmx", changed(r#"firstgid="1""#, r#"firstgid="3""#), "cell (0, 1)"),
        ("a.txt", "b.txt", "ab\nab\n\nab\nab\n".into(), "it is 3D"),
        ("a.txt", "b.txt", "ab\n".into(), "no pattern of 2x2"),
        ("a.txt", "b.csv", "sea,a\nsea,a\n".into(), "\"sea\""),
    ];
    for (first, other, text, cause) in cases {
        folder.write(other, text);
        assert_refused(load(&folder, &[first, other], Settings::default()), &[other, cause]);
    }
    for (other, cause) in [("gone.txt", "no such file"), ("tilesets/Coast.xml", "tiled model")] {
        assert_refused(load(&folder, &["a.txt", other], pairs()), &[other, cause]);
    }
}

#[test]
fn the_limits_count_all_examples_together() {
    let folder = Folder::new();
    for name in ["a.txt", "b.txt"] {
        folder.write(name, format!("{}\n", ".".repeat(400)).repeat(400));
    }
    let both = load(&folder, &["a.txt", "b.txt"], Settings::default().n(32));
    assert_refused(both, &["b.txt", "262144 cells in all"]);
}
