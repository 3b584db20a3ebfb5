//! Tiled's maps and Wang sets. `.ci/steps/tiled.py` holds their pictures against Tiled's own.

use base64::prelude::{BASE64_STANDARD, Engine};
use ruzstd::encoding::{CompressionLevel, compress_to_vec};
use wfclab_model::input::{Input, Model, Reading, Settings, encode_png};
use wfclab_model::{Error, Output, check};
use zlib_rs::{DeflateConfig, compress_bound, compress_slice};

use crate::support::{
    Folder, assert_refused, assert_same, is_valid, letters, png, settings, solve,
};

/// A level of 4×3, with an empty cell and a mirrored tile.
const CELLS: [u32; 12] = [1, 1, 1, 1, 1, 2, 0, 1, 1, 3 | 1 << 31, 4, 1];
const SQUARES: &str = r#"orientation="orthogonal""#;
const TILE_SET: &str = r#"name="set" tilewidth="2" tileheight="2" tilecount="4" columns="2">
    <image source="sheet.png" width="4" height="4"/></tileset>"#;

pub(crate) const JSON_MAP: &str = r#"{"type": "map", "orientation": "orthogonal", "width": 4,
    "height": 3, "tilewidth": 2, "tileheight": 2,
    "tilesets": [{"firstgid": 1, "name": "set", "tilewidth": 2, "tileheight": 2, "tilecount": 4,
        "columns": 2, "image": "sheet.png", "imagewidth": 4, "imageheight": 4}],
    "layers": [{"type": "tilelayer", "name": "floor", "width": 4, "height": 3,
        "data": [1, 1, 1, 1, 1, 2, 0, 1, 1, 2147483651, 4, 1]}]}"#;

/// What else a map may hold, with a set of its own.
pub(crate) const FURNITURE: &str = r#"<tileset firstgid="9" source="other.tsx"/>
    <properties><property name="a" type="list"><item type="file" value="../a"/></property></properties>
    <group name="g"><objectgroup id="3"><object gid="9"><text wrap="1">a</text></object></objectgroup>
    <layer name="far"><data encoding="csv"><chunk x="-9" y="0" width="1" height="1">1</chunk></data>
    </layer></group><imagelayer><image source="sheet.png"/></imagelayer></map>"#;

/// Tiles 0 and 1 are one colour all round. Tiles 2 and 3 lead from one to the other, across.
pub(crate) fn wang_set() -> String {
    let ids = ["1,1,1,1,1,1,1,1", "2,2,2,2,2,2,2,2", "1,2,2,2,1,1,1,1", "1,1,1,1,1,2,2,2"];
    let tile = |(id, colours)| format!(r#"<wangtile tileid="{id}" wangid="{colours}"/>"#);
    let inside = format!(
        r##"<tile id="1" probability="3"/><wangsets><wangset name="shore" type="mixed">
        <wangcolor name="sea" color="#0000ff"/><wangcolor name="land" color="#00ff00"/>
        {}</wangset></wangsets></tileset>"##,
        String::from_iter(ids.into_iter().enumerate().map(tile))
    );
    format!("<tileset {}", TILE_SET.replace("</tileset>", &inside))
}

pub(crate) fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("sheet.png", png("aabc aade fgjj hijj"));
    folder
}

pub(crate) fn map(shape: &str, layers: &str) -> String {
    format!(
        r#"<map {shape} width="4" height="3" tilewidth="2" tileheight="2">
        <tileset firstgid="1" {TILE_SET}{layers}</map>"#
    )
}

pub(crate) fn layer(name: &str, data: &str) -> String {
    format!(r#"<layer name="{name}" width="4" height="3">{data}</layer>"#)
}

fn commas(cells: &[u32]) -> String {
    Vec::from_iter(cells.iter().map(u32::to_string)).join(",")
}

pub(crate) fn csv(cells: &[u32]) -> String {
    format!(r#"<data encoding="csv">{}</data>"#, commas(cells))
}

fn packed(cells: &[u32], compression: &str) -> String {
    let bytes = Vec::from_iter(cells.iter().flat_map(|it| it.to_le_bytes()));
    let deflated = |window_bits| {
        let config = DeflateConfig { window_bits, ..Default::default() };
        compress_slice(&mut vec![0; compress_bound(bytes.len()) + 32], &bytes, config).0.to_vec()
    };
    let text = BASE64_STANDARD.encode(match compression {
        "zlib" => deflated(15),
        "gzip" => deflated(31),
        "zstd" => compress_to_vec(&bytes[..], CompressionLevel::Fastest),
        _ => bytes.clone(),
    });
    format!(r#"<data encoding="base64" compression="{compression}">{text}</data>"#)
}

/// The same level in each of Tiled's XML forms.
pub(crate) fn forms() -> Vec<String> {
    let tiles = String::from_iter(CELLS.map(|it| format!(r#"<tile gid="{it}"/>"#)));
    let chunk = |(y, row): (i32, &[u32])| {
        format!(r#"<chunk x="-4" y="{y}" width="4" height="1">{}</chunk>"#, commas(row))
    };
    let chunks = String::from_iter((-1..).zip(CELLS.chunks(4)).map(chunk));
    let data = [csv(&CELLS), format!("<data>{tiles}</data>")].into_iter();
    let data = data.chain(["", "zlib", "gzip", "zstd"].map(|it| packed(&CELLS, it)));
    let endless = layer("floor", &format!(r#"<data encoding="csv">{chunks}</data>"#));
    Vec::from_iter(data.map(|it| map(SQUARES, &layer("floor", &it))).chain([
        map(r#"infinite="1""#, &endless),
        map(SQUARES, &format!("<group>{}</group>", layer("floor", &csv(&CELLS)))),
    ]))
}

pub(crate) fn load(
    folder: &Folder,
    name: &str,
    text: &str,
    settings: &Settings,
) -> Result<Model, Error> {
    Input::open(folder.write(name, text))?.entry(0)?.load(settings)
}

fn adjacent() -> Settings {
    Settings::default().adjacent(true)
}

fn solved(model: &Model, size: usize) -> Output {
    solve(&model.problem([size, size, 1], false).unwrap(), 1).unwrap()
}

#[test]
fn every_encoding_gives_the_same_level() {
    let folder = folder();
    let clean = load(&folder, "a.tmj", JSON_MAP, &adjacent()).unwrap();
    assert_eq!(
        letters(&clean.example().unwrap()),
        "aaaaaaaa aaaaaaaa aabc??aa aade??aa aagfjjaa aaihjjaa"
    );
    folder.write("set.tsx", format!("<tileset {TILE_SET}"));
    let outer = forms()[0].replace(TILE_SET, r#"source="set.tsx"/>"#);
    for text in forms().into_iter().chain([outer]) {
        assert_same(&load(&folder, "a.tmx", &text, &adjacent()).unwrap(), &clean, &text);
    }
}

#[test]
fn an_output_keeps_its_layers_and_finds_its_tiles_from_another_folder() {
    let (folder, over) = (folder(), layer("over", &csv(&[0, 0, 0, 0, 0, 4, 0, 0, 0, 0, 0, 0])));
    let layers = layer("floor", &csv(&CELLS))
        + &over
        + r#"<objectgroup name="spawns"><object/></objectgroup>"#;
    let model = load(&folder, "a.tmx", &map(SQUARES, &layers), &adjacent()).unwrap();
    assert!(model.warnings().concat().contains("spawns"), "{:?}", model.warnings());
    assert!(model.value_names().contains(&"2+4".into()));
    let output = solved(&model, 12);
    for name in ["far/away/b.tmx", "far/b.tmj"] {
        model.save(&output, &folder.path(name), 1).unwrap();
        let again = folder.load(name, 0).unwrap();
        assert_eq!((again.warnings(), again.example()), (&[][..], model.render(&output)));
        let Reading::Exact(problem, read) = model.read_output(folder.path(name)).unwrap() else {
            panic!("{name} has several readings")
        };
        assert!(read == output && check(&problem, &read).is_ok());
    }

    let pick = |name: &str| {
        let picked = settings(|it| it.layers = Some(name.into()));
        load(&folder, "a.tmx", &map(SQUARES, &layers), &picked)
    };
    assert_eq!(pick("over").unwrap().value_names(), ["0", "4"]);
    assert_refused(pick("flor"), &["a.tmx", "flor", "floor"]);
}

#[test]
fn pictures_leave_out_a_layer_of_collisions_unless_it_is_asked_for() {
    let folder = folder();
    let open = |name: &str, cells: &[u32], settings: Settings| {
        let layers = layer("floor", &csv(&[1; 12])) + &layer(name, &csv(cells));
        load(&folder, "a.tmx", &map(SQUARES, &layers), &settings).unwrap()
    };
    let corner = |model: &Model| letters(&model.example().unwrap())[..4].to_owned();
    let walls = [4, 0, 0, 0, 4, 0, 0, 0, 4, 4, 0, 0];
    let plain = open("Collision", &walls, adjacent());
    let asked = open("Collision", &walls, adjacent().layers("floor,Collision".into()));
    assert_eq!([corner(&plain), corner(&asked)], ["aaaa", "jjaa"]);
    assert_eq!(plain.value_names(), ["1+4", "1+0"]);
    for model in [&plain, &asked] {
        assert!(is_valid(&plain, encode_png(&model.example().unwrap()).unwrap()));
    }
    assert_eq!(corner(&open("No collision", &walls, adjacent())), "jjaa");
    let art = [4, 1, 2, 3, 5, 6, 7, 8, 9, 0, 0, 0];
    assert_eq!(corner(&open("Collision", &art, adjacent())), "jjaa");
}

#[test]
fn hexagons_learn_and_keep_six_neighbours_in_every_layout() {
    let folder = folder();
    for (axis, index) in [("x", "odd"), ("x", "even"), ("y", "odd"), ("y", "even")] {
        // Three colours of which no two alike touch: the one way to tile hexagons so.
        let colour = |x: usize, y: usize| {
            let (along, line) = if axis == "y" { (x, y) } else { (y, x) };
            let half_steps = 2 * along + usize::from(line % 2 == usize::from(index == "odd"));
            (half_steps % 3) as u32 + 1
        };
        let cells = Vec::from_iter((0..12).map(|it| colour(it % 4, it / 4)));
        let shape = format!(
            r#"orientation="hexagonal" hexsidelength="1" staggeraxis="{axis}" staggerindex="{index}""#
        );
        let text = map(&shape, &layer("floor", &csv(&cells)));
        let model = load(&folder, "a.tmx", &text, &adjacent()).unwrap();
        model.save(&solved(&model, 10), &folder.path("b.csv"), 1).unwrap();
        let written = std::fs::read_to_string(folder.path("b.csv")).unwrap();
        let found =
            Vec::from_iter(written.split([',', '\n']).filter_map(|it| it.parse::<u32>().ok()));
        let shifts = (0..100).map(|it| (found[it] + 3 - colour(it % 10, it / 10)) % 3);
        assert_eq!(std::collections::BTreeSet::from_iter(shifts).len(), 1, "{axis} {index}");
    }
}

#[test]
fn a_wang_set_is_rules_with_its_probabilities() {
    let model = load(&folder(), "a.tsx", &wang_set(), &Settings::default()).unwrap();
    let after = |tile| model.rules().neighbours(tile, wfclab_model::Axis::X.forward());
    assert_eq!([0, 1, 2, 3].map(after), [[0, 2], [1, 3], [1, 3], [0, 2]]);
    assert_eq!(model.weights(), [1.0, 3.0, 1.0, 1.0]);
}

#[test]
fn what_cannot_be_used_is_refused_with_its_place() {
    let folder = folder();
    let with = |data: &str| map(SQUARES, &layer("floor", data));
    let mut cases = vec![
        (with(&csv(&[0; 12])), "draw an example"),
        (with(&csv(&[1; 11])), "holds 11 tiles"),
        (with(&packed(&CELLS, "lzma")), "use zlib"),
        (
            with(&csv(&CELLS))
                .replace(r#"width="4" height="3""#, r#"width="60000" height="60000""#),
            "limit",
        ),
        (format!("<tileset {TILE_SET}"), "no Wang set"),
    ];
    let bomb = |it| (with(&packed(&vec![1; 1 << 18], it)), "more than the 12 tiles");
    cases.extend(["zlib", "gzip", "zstd"].map(bomb));
    let lost = with(&csv(&CELLS)).replace(TILE_SET, r#"source="gone.tsx"/>"#);
    assert_refused(load(&folder, "a.tmx", &lost, &adjacent()), &["gone.tsx", "correct the path"]);
    for (text, part) in cases {
        assert_refused(load(&folder, "a.tmx", &text, &adjacent()), &["a.tmx", part]);
    }
}
