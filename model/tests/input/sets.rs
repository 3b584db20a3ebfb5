//! Sets, and the designer's names in them.

use wfclab_model::input::{Input, Model, Settings};

use crate::support::{Folder, assert_refused, coast, settings};
use crate::tiled::{self, csv, layer, load, wang_set};

/// Tile 0 is sea, 1 is land, and 2 is sea but for a corner.
const NAMED: &str = r#"name="set" tilewidth="2" tileheight="2"><image source="sheet.png"/>
    <tile id="0" type="deep"><properties><property name="wet" type="bool" value="true"/>
        <property name="cost" type="int" value="3"/></properties><objectgroup/></tile>
    <tile id="1"><properties><property name="wet" type="bool" value="false"/>
        <property name="cost" type="float" value="0"/><property name="note" value=""/>
        <property name="exits" value="up,down"/></properties></tile>
    <tile id="3" class="rock"><objectgroup><object id="1" width="2" height="2"/></objectgroup></tile>
    <wangsets><wangset name="shore" type="corner">
        <wangcolor name="Sea"/><wangcolor name="Dry land"/>
        <wangtile tileid="0" wangid="0,1,0,1,0,1,0,1"/><wangtile tileid="1" wangid="1,2,0,2,0,2,0,2"/>
        <wangtile tileid="2" wangid="0,1,0,1,0,1,0,2"/><wangtile tileid="3" wangid="0,2,0,2,0,2,0,0"/>
    </wangset></wangsets></tileset>"#;

pub(crate) const NAMED_JSON: &str = r#"{"name": "set", "tilewidth": 2, "tileheight": 2,
    "image": "sheet.png", "tiles": [
    {"id": 0, "type": "deep", "objectgroup": {"objects": []}, "properties": [
        {"name": "wet", "type": "bool", "value": true}, {"name": "cost", "type": "int", "value": 3}]},
    {"id": 1, "properties": [{"name": "wet", "type": "bool", "value": false},
        {"name": "cost", "type": "float", "value": 0}, {"name": "note", "value": ""},
        {"name": "exits", "value": "up,down"}]},
    {"id": 3, "class": "rock", "objectgroup": {"objects": [{"id": 1, "width": 2, "height": 2}]}}],
    "wangsets": [{"name": "shore", "type": "corner",
        "colors": [{"name": "Sea"}, {"name": "Dry land"}], "wangtiles": [
        {"tileid": 0, "wangid": [0,1,0,1,0,1,0,1]}, {"tileid": 1, "wangid": [1,2,0,2,0,2,0,2]},
        {"tileid": 2, "wangid": [0,1,0,1,0,1,0,2]}, {"tileid": 3, "wangid": [0,2,0,2,0,2,0,0]}]}]}"#;

fn map_of(tile_set: &str, first: u32, layers: &str) -> String {
    format!(
        r#"<map width="4" height="3" tilewidth="2" tileheight="2">
        <tileset firstgid="{first}" {tile_set}{layers}</map>"#
    )
}

fn layers() -> String {
    let floor = layer("floor", &csv(&[1, 1, 1, 1, 1, 1, 3, 3 | 1 << 30, 2, 2, 2, 0]));
    let rocks = layer("Rocks &amp; such", &csv(&[4, 0, 0, 0, 0, 0, 0, 0, 4, 0, 0, 0]));
    format!(r#"{floor}<group name="things">{rocks}</group>"#)
}

pub(crate) fn named_map() -> String {
    map_of(NAMED, 1, &layers())
}

fn adjacent(folder: &Folder, name: &str, text: &str) -> Model {
    load(folder, name, text, &Settings::default().adjacent(true)).unwrap()
}

/// The names of a set's values, with spaces between.
#[track_caller]
fn picked(model: &Model, set: &str) -> String {
    let members = model.select(set).unwrap().members;
    let names = model.value_names().into_iter().zip(members).filter(|it| it.1);
    Vec::from_iter(names.map(|it| it.0)).join(" ")
}

#[test]
fn a_map_is_named_alike_in_every_form() {
    let folder = tiled::folder();
    folder.write("set.tsx", format!("<tileset {NAMED}"));
    folder.write("set.tsj", NAMED_JSON);
    let outer = |file| map_of(&format!(r#"source="{file}"/>"#), 1, &layers());
    let mut models = Vec::from(
        [named_map(), outer("set.tsx"), outer("set.tsj")].map(|it| adjacent(&folder, "a.tmx", &it)),
    );
    let json = format!(
        r#"{{"width": 4, "height": 3, "tilewidth": 2, "tileheight": 2, "tilesets": [{}], "layers": [
        {{"type": "tilelayer", "name": "floor", "data": [1,1,1,1,1,1,3,1073741827,2,2,2,0]}},
        {{"type": "group", "name": "things", "layers": [
        {{"type": "tilelayer", "name": "Rocks & such", "data": [4,0,0,0,0,0,0,0,4,0,0,0]}}]}}]}}"#,
        NAMED_JSON.replacen('{', r#"{"firstgid": 1,"#, 1)
    );
    models.push(adjacent(&folder, "a.tmj", &json));
    let (sea, land, rocks) = ("1+4 1+0", "2+4 2+0", "1+4 2+4");
    for model in &models {
        for (set, values) in [
            ("deep", sea),
            ("property:wet", sea),
            ("property:cost", sea),
            ("property:cost:3", sea),
            ("property:wet:false", land),
            ("property:note:", land),
            ("property:exits:up,down", land),
            (r#"property:exits:"up,down"&!rock"#, "2+0"),
            ("terrain:Sea", sea),
            ("terrain:Dry land", land),
            ("collides", rocks),
            ("layer:Rocks & such", rocks),
            ("layer:things", rocks),
            ("!layer:floor", "0+0"),
            ("3..99", "1+4 3+0 1073741827+0 2+4"),
            ("deep&collides", "1+4"),
            ("deep & !collides, 3", "1+0 3+0 1073741827+0"),
            (r#"!layer:floor&!"layer:Rocks & such",2"#, "1+4 0+0"),
        ] {
            assert_eq!(picked(model, set), values, "{set}");
        }
    }
}

#[test]
fn a_further_map_brings_its_names() {
    let folder = tiled::folder();
    folder.write("other.png", crate::support::png("aabc aade fgjj hijj"));
    let others = layer("floor", &csv(&[7; 12])) + &layer("top", &csv(&[10; 12]));
    let also = folder.write("b.tmx", map_of(&NAMED.replace("sheet.png", "other.png"), 7, &others));
    let settings = settings(|it| it.also = Some(vec![also]));
    let model = load(&folder, "a.tmx", &tiled::forms()[0], &settings).unwrap();
    for set in ["layer:top", "terrain:Sea", "collides", "rock", "property:wet"] {
        assert_eq!(picked(&model, set), "5+8", "{set}");
    }
}

#[test]
fn older_terrains_have_names() {
    let folder = tiled::folder();
    let head = r#"name="set" tilewidth="2" tileheight="2"><image source="sheet.png"/>"#;
    let terrains = r#"<terraintypes><terrain name="Land"/><terrain name="Sea"/></terraintypes>
        <tile id="0" terrain="1,1,1,1"/><tile id="1" terrain="0,0,0,0"/><tile id="2" terrain="1,1,,1"/>"#;
    let digits = r#"<wangsets><wangset><wangcornercolor name="Land"/><wangcornercolor name="Sea"/>
        <wangtile tileid="0" wangid="0x20202020"/><wangtile tileid="2" wangid="0x20201020"/>
        </wangset></wangsets>"#;
    for inside in [terrains, digits] {
        let map = map_of(&format!("{head}{inside}</tileset>"), 1, &layers());
        assert_eq!(picked(&adjacent(&folder, "a.tmx", &map), "terrain:Sea"), "1+4 1+0");
    }
}

#[test]
fn a_wang_set_is_named_as_its_maps_are() {
    let folder = tiled::folder();
    let mirrored = NAMED.replace("<wangsets>", r#"<transformations hflip="1"/><wangsets>"#);
    let model = adjacent(&folder, "a.tsx", &format!("<tileset {mirrored}"));
    for (set, values) in [
        ("deep", "0 0 4"),
        ("terrain:Dry land", "1 1 4"),
        ("collides,property:wet&!0", "0 4 3 3 4"),
        ("2..3", "2 3"),
    ] {
        assert_eq!(picked(&model, set), values, "{set}");
    }
    assert_eq!(picked(&adjacent(&folder, "b.tsx", &wang_set()), "terrain:sea"), "0");
}

#[test]
fn a_value_wins_over_the_form_that_it_looks_like() {
    let level = "a,b,a&b,1..3,2\n&,!,collides,layer:x,-1\n007,!a,3,a,b\n";
    let model = adjacent(&Folder::new(), "a.csv", level);
    for name in model.value_names() {
        assert_eq!(picked(&model, &name), name);
    }
    for (set, values) in
        [("a&b,1..3", "a&b 1..3"), ("b,!a", "b !a"), ("-1..9", "2 -1 3"), ("0..3&!3", "2")]
    {
        assert_eq!(picked(&model, set), values, "{set}");
    }
}

#[test]
fn colours_combine_pixel_by_pixel() {
    let (model, land) = (coast(), "#232323");
    let mask = |set: &str| {
        let masks = model.select(set).unwrap().drawing.unwrap().unwrap().masks;
        let letter = |&is_in: &bool| if is_in { '#' } else { '.' };
        [0, 1, 5].map(|it| String::from_iter(masks[it].iter().map(letter))).join(" ")
    };
    assert_eq!(mask(land), ".... ..## ####");
    assert_eq!(mask(&format!("{land}&côte")), ".... ..## ....");
    assert_eq!(mask(&format!("côte&!{land},dry land")), ".... ##.. ####");
    assert_eq!(mask(&format!("!{land}&côte")), "#### ##.. ####");
}

#[test]
fn a_name_that_picks_nothing_gets_a_hint() {
    let model = adjacent(&tiled::folder(), "a.tmx", &named_map());
    for (set, hint) in [
        ("layer:Floor", r#"did you mean "layer:floor"?"#),
        ("sea", r#"did you mean "terrain:Sea"?"#),
        ("terain:Sea", r#"did you mean "terrain:Sea"?"#),
        ("deep&!colides", r#"no "colides"; did you mean "collides"?"#),
        ("property:rock", r#"did you mean "rock"?"#),
        ("terrain:Lava", r#"it has "terrain:Dry land", "terrain:Sea""#),
        ("property:cost:4", r#"it has "property:cost:0", "property:cost:3""#),
        ("property:note", r#"it has "property:note:""#),
        ("5..9", "between 1 and 4"),
        ("3..1", "lower number first"),
        ("deep,!rock", "A&!B"),
        ("deep&", "a name on each side"),
    ] {
        assert_refused(model.select(set), &[hint]);
    }
    assert_refused(coast().select("layer:top"), &["only a Tiled map has layers"]);
}

#[test]
fn every_name_is_counted_as_it_picks() {
    let crypt = Input::open("crypt").unwrap().entries()[0].load(&Settings::default()).unwrap();
    let map = adjacent(&tiled::folder(), "a.tmx", &named_map());
    for model in [&map, &coast(), &crypt] {
        let census = model.census();
        assert!((census.values.iter().map(|it| it.share).sum::<f64>() - 1.0).abs() < 1e-9);
        for name in &census.names {
            let members = model.select(&name.name).unwrap().members;
            let shares = Vec::from_iter(census.values.iter().zip(members).filter(|it| it.1));
            assert_eq!(shares.len(), name.values, "{name:?}");
            assert!((shares.iter().map(|it| it.0.share).sum::<f64>() - name.share).abs() < 1e-9);
        }
    }
    let sea = map.census().names.into_iter().find(|it| it.name == "terrain:Sea").unwrap();
    assert_eq!((sea.kind, sea.values, sea.share), ("terrain", 2, 0.5));
}
