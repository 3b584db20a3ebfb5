//! Tiled's tile sets: what their Wang sets state, and pictures that are missing, shared or large.

use std::time::Instant;

use image::ImageFormat;
use wfclab_model::input::{Model, Picture, Settings, encode_png};
use wfclab_model::{Axis, Output};

use crate::pictures::encode;
use crate::support::{Folder, assert_refused, letters, solve};
use crate::tiled::{csv, folder, load, wang_set};

fn open(folder: &Folder, name: &str, text: &str) -> Model {
    load(folder, name, text, &Settings::default().adjacent(true)).unwrap()
}

/// A corner set with these tiles.
fn corners(before: &str, ids: &[&str]) -> String {
    let tile = |(id, colours)| format!(r#"<wangtile tileid="{id}" wangid="{colours}"/>"#);
    format!(
        r#"<tileset tilewidth="2" tileheight="2"><image source="sheet.png"/>{before}
        <wangsets><wangset type="corner">{}</wangset></wangsets></tileset>"#,
        String::from_iter(ids.iter().enumerate().map(tile))
    )
}

/// A map of one row.
pub(crate) fn row(side: u32, sets: &str, layers: &[&[u32]]) -> String {
    let width = layers[0].len();
    let layers = String::from_iter(layers.iter().map(|it| format!("<layer>{}</layer>", csv(it))));
    format!(
        r#"<map width="{width}" height="1" tilewidth="{side}" tileheight="{side}">{sets}{layers}</map>"#
    )
}

pub(crate) fn sheet(file: &str, side: u32) -> String {
    format!(
        r#"<tileset firstgid="1" name="set" tilewidth="{side}" tileheight="{side}">
        <image source="{file}"/></tileset>"#
    )
}

pub(crate) const COLLECTION: &str = r#"<tileset firstgid="1" tilewidth="2" tileheight="2">
    <tile id="0" x="2" y="0" width="2" height="2"><image source="sheet.png"/></tile>
    <tile id="1"><image source="gone.png" width="2" height="2"/></tile>
    <tile id="2" x="0" y="2" width="2" height="2"><image source="sheet.png"/></tile></tileset>"#;

pub(crate) fn jpeg() -> Vec<u8> {
    let halves = image::RgbImage::from_fn(16, 8, |x, _| [if x < 8 { 40 } else { 200 }; 3].into());
    encode(&halves.into(), ImageFormat::Jpeg)
}

#[test]
fn no_tile_is_turned_where_a_plain_one_is_preferred() {
    let ids = ["0,1,0,1,0,1,0,1", "0,2,0,1,0,1,0,1", "0,1,0,1,0,2,0,1"];
    let names = |prefers: u8| {
        let turns = format!(r#"<transformations rotate="1" preferuntransformed="{prefers}"/>"#);
        open(&folder(), "a.tsx", &corners(&turns, &ids)).pattern_names().to_vec()
    };
    assert_eq!(names(0).len(), 12);
    assert_eq!(names(1), ["0", "1", "1 1", "1 3", "2", "2 1", "2 3"]);
}

#[test]
fn a_sets_type_says_which_colours_count() {
    let text = corners("", &["0,1,0,1,0,1,0,1", "1,1,1,1,1,1,1,1", "1,2,1,2,1,2,1,2"]);
    for (kind, after_the_second) in [("corner", &[0, 1][..]), ("edge", &[1, 2]), ("mixed", &[1])] {
        let model = open(&folder(), "a.tsx", &text.replace("corner", kind));
        assert_eq!(model.rules().neighbours(1, Axis::X.forward()), after_the_second, "{kind}");
    }
}

#[test]
fn an_isometric_set_gives_an_isometric_map() {
    let (folder, grid) = (folder(), r#"<grid orientation="isometric" width="4" height="2"/>"#);
    let inside = format!(r#"<tileoffset x="1" y="0"/>{grid}<wangsets>"#);
    let model = open(&folder, "a.tsx", &wang_set().replace("<wangsets>", &inside));
    let output = solve(&model.problem([5, 3, 1], false).unwrap(), 1).unwrap();
    model.save(&output, &folder.path("b.tmx"), 1).unwrap();
    let picture = model.render(&output).unwrap();
    assert_eq!(picture.dimensions(), (16, 8));
    assert_eq!(folder.load("b.tmx", 0).unwrap().example().unwrap(), picture);

    // A mirror keeps the top of a diamond, which is its cell's top left corner.
    let mirrors = format!(r#"{grid}<transformations hflip="1" preferuntransformed="1"/>"#);
    let model = open(&folder, "a.tsx", &corners(&mirrors, &["0,1,0,1,0,1,0,2", "0,2,0,1,0,1,0,1"]));
    assert_eq!(model.pattern_names(), ["0", "1", "1 4"]);
}

#[test]
fn what_is_missing_is_drawn_flat_with_a_warning() {
    let (folder, own) = (folder(), sheet("sheet.png", 2));
    let gone = format!(r#"{own}<tileset firstgid="5" source="gone.tsx"/>"#);
    for (sets, cells, parts) in [
        (&gone[..], [2, 1, 3], &["gone.tsx", "none of its tiles is in use"][..]),
        (&own, [2, 99, 3], &["cell (1, 0)", "\"set\" has no tile 98"]),
        (COLLECTION, [1, 2, 3], &["gone.png", "the tile is drawn as a flat colour"]),
    ] {
        let model = open(&folder, "a.tmx", &row(2, sets, &[&cells]));
        let [warning] = model.warnings() else { panic!("{:?}", model.warnings()) };
        assert!(parts.iter().all(|it| warning.contains(it)), "{warning}");
        assert_eq!(model.value_names(), cells.map(|it| it.to_string()));
        let pictures = model.pattern_pictures();
        assert_eq!([0, 2].map(|it| letters(&pictures[it])), ["bc de", "fg hi"]);
        assert!(pictures[1].pixels().all(|it| *it == pictures[1][(0, 0)] && it[3] == 255));
    }
    let below = row(2, &own.replace(r#"firstgid="1""#, r#"firstgid="5""#), &[&[5, 2]]);
    let loaded = load(&folder, "a.tmx", &below, &Settings::default());
    assert_refused(loaded, &["cell (1, 0)", "no tile set of the map has tile 2"]);
}

#[test]
fn a_tile_counts_once_however_many_stacks_hold_it() {
    // Tile K is clear but for pixel K of its top row.
    let (folder, side, tiles) = (folder(), 256, 11);
    let dot =
        |x: u32, y| [200, (x / side) as u8, 0, 255 * u8::from(y == 0 && x % side == x / side)];
    let dots = Picture::from_fn(side * tiles, side, |x, y| dot(x, y).into());
    folder.write("dots.png", encode_png(&dots).unwrap());
    let layers = [1, tiles, tiles * tiles]
        .map(|step| Vec::from_iter((0..tiles.pow(3)).map(|cell| cell / step % tiles + 1)));
    let map = row(side, &sheet("dots.png", side), &layers.each_ref().map(|it| &it[..]));
    let model = open(&folder, "a.tmx", &map);
    let value = model.value_names().iter().position(|it| it == "2+4+9").unwrap();
    let output = Output::new(model.grid([1; 3], false).unwrap(), [value]).unwrap();
    let picture = model.render(&output).unwrap();
    let drawn = picture.enumerate_pixels().filter(|it| it.2[3] > 0).map(|(x, y, it)| (x, y, it[1]));
    assert_eq!(Vec::from_iter(drawn), [(1, 0, 1), (3, 0, 3), (8, 0, 8)]);
}

#[test]
fn a_picture_that_tiles_share_is_decoded_once() {
    let folder = folder();
    let large = Picture::from_fn(1024, 1024, |x, y| [x as u8, y as u8, 0, 255].into());
    folder.write("large.png", encode_png(&large).unwrap());
    let time = |tiles: u32| {
        let tile = |id| {
            format!(
                r#"<tile id="{id}" x="{id}" width="2" height="2"><image source="large.png"/></tile>"#
            )
        };
        let set = format!(
            r#"<tileset firstgid="1">{}</tileset>"#,
            String::from_iter((0..tiles).map(tile))
        );
        let start = Instant::now();
        let model = open(&folder, "a.tmx", &row(2, &set, &[&Vec::from_iter(1..=tiles)]));
        assert_eq!(model.pattern_pictures()[1][(1, 1)].0, [2, 1, 0, 255]);
        start.elapsed()
    };
    // Decoding it for each tile would take 300 times as long.
    let few = time(2);
    assert!((0..3).any(|_| time(600) < 60 * few));
}

#[test]
fn a_sheet_may_be_a_jpeg_within_the_limits() {
    let (folder, mut bytes) = (folder(), jpeg());
    let map = row(8, &sheet("sheet.jpg", 8), &[&[1, 2]]);
    folder.write("sheet.jpg", &bytes);
    let model = open(&folder, "a.tmx", &map);
    assert!(model.warnings().is_empty(), "{:?}", model.warnings());
    for (picture, level) in model.pattern_pictures().iter().zip([40, 200]) {
        assert!(picture.pixels().all(|it| it[0].abs_diff(level) < 4 && it[3] == 255));
    }

    let frame = bytes.windows(2).position(|it| it == [0xFF, 0xC0]).unwrap();
    bytes[frame + 5..frame + 9].fill(0xFE);
    folder.write("sheet.jpg", bytes);
    let warnings = open(&folder, "a.tmx", &map).warnings().concat();
    assert!(warnings.contains("65278x65278 is over the limit"), "{warnings}");
}
