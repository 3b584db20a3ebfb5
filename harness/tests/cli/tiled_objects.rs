//! Collisions that are objects, and sketches in which only some layers bind.

use serde_json::{Value, json};

use crate::scratch::Scratch;
use crate::tiled::{each, parsed, set, with_sheets};

/// Tile 2 is a wall. Its rectangles are off the grid, overlap and overhang, as drawn ones do.
const TOWN: &str = "111111 122111 122121 111121 211111";
const WALLS: &str = r#"<object id="1" type="wall" x="2.2" y="1.8" width="3.9" height="4.1"/>
    <object id="2" type="wall" x="8" y="4" width="2" height="4"/>
    <object id="3" type="wall" x="8" y="6" width="2" height="0.5"/>
    <object id="4" type="wall" x="-4" y="8" width="6" height="2"/>"#;
const LEARN: &str = "--adjacent --objects Collisions --seed 1";

fn layer(name: &str, rows: &str) -> String {
    let cells = Vec::from_iter(rows.replace(' ', "").chars().map(String::from)).join(",");
    format!(r#"<layer name="{name}"><data encoding="csv">{cells}</data></layer>"#)
}

fn objects(name: &str, inside: &str) -> String {
    format!(r##"<objectgroup name="{name}" color="#ff0000">{inside}</objectgroup>"##)
}

fn map(inside: &str) -> String {
    format!(
        r#"<map width="6" height="5" tilewidth="2" tileheight="2" nextobjectid="10">{inside}</map>"#
    )
}

fn town(rows: &str) -> String {
    let events = objects("Events", r#"<object id="9" name="door" x="10" y="0"><point/></object>"#);
    map(&(set(1, "t") + &layer("Ground", rows) + &objects("Collisions", WALLS) + &events))
}

fn with_town() -> Scratch {
    let scratch = with_sheets();
    scratch.write("town.tmx", town(TOWN));
    scratch
}

fn named<'a>(map: &'a Value, name: &str) -> &'a Value {
    map["layers"].as_array().unwrap().iter().find(|it| it["name"] == name).unwrap()
}

/// Asserts that rectangles of the class `wall` cover the middles of the walls, and of no other cell.
#[track_caller]
fn assert_walled(map: &Value) {
    let all = named(map, "Collisions")["objects"].as_array().unwrap();
    let width = map["width"].as_u64().unwrap() as usize;
    for (cell, tile) in named(map, "Ground")["data"].as_array().unwrap().iter().enumerate() {
        let covers = |it: &Value| {
            [("x", "width", cell % width), ("y", "height", cell / width)].iter().all(|axis| {
                let [start, length] = [axis.0, axis.1].map(|key| it[key].as_f64().unwrap());
                (start..start + length).contains(&(2.0 * axis.2 as f64 + 1.0))
            })
        };
        assert_eq!(all.iter().any(covers), *tile == 2, "cell {cell} of {map}");
    }
    assert!(!all.is_empty() && all.iter().all(|it| it["type"] == "wall"));
    let ids = std::collections::BTreeSet::from_iter(all.iter().map(|it| it["id"].as_u64()));
    assert!(ids.len() == all.len() && *ids.last().unwrap() < map["nextobjectid"].as_u64());
}

#[test]
fn a_new_map_has_its_walls_as_rectangles() {
    let scratch = with_town();
    scratch.run("generate town.tmx --adjacent --out a.tmx").exits(0).tells(&["; --objects learns"]);
    let flags = format!("{LEARN} --size 12 --connected !layer:Collisions --amount wall=10%..");
    let ran = scratch.run(&format!("generate town.tmx {flags} --out b.tmj --out b.tmx")).exits(0);
    assert!(ran.err.contains("Events") && !ran.err.contains("--objects"), "{}", ran.err);
    let mut written = parsed(&scratch, "b.tmj");
    assert_eq!(each(&written["layers"], "name"), json!(["Ground", "Collisions"]));
    assert_eq!(named(&written, "Collisions")["color"], "#ff0000");
    assert_walled(&written);
    let flags = flags.replace("--seed 1", "");
    for file in ["b.tmj", "b.tmx"] {
        scratch.run(&format!("verify town.tmx {file} {flags}")).exits(0);
        scratch.run(&format!("generate town.tmx {LEARN} --pins {file} --out c.tmj")).exits(0);
        assert_walled(&parsed(&scratch, "c.tmj"));
    }
    written["layers"][1]["objects"].as_array_mut().unwrap().pop();
    scratch.write("b.tmj", written.to_string());
    scratch.run(&format!("verify town.tmx b.tmj {flags}")).exits(1);
}

#[test]
fn rectangles_follow_the_ground_that_is_filled_grown_cropped_or_redone() {
    let scratch = with_town();
    scratch.write("holed.tmx", town("111111 120001 120001 110001 211111"));
    for (line, stay) in [
        ("holed.tmx --fill --also town.tmx --amount wall=3", &[4][..]),
        ("town.tmx --fill --size 12x9", &[1, 2, 3, 4]),
        ("town.tmx --pins town.tmx --redo 4,2,1x2 --amount wall=5", &[1, 4]),
        ("town.tmx --fill --size 2x9", &[4]),
    ] {
        scratch.run(&format!("generate {line} {LEARN} --out a.tmj")).exits(0);
        let written = parsed(&scratch, "a.tmj");
        assert_walled(&written);
        let ids = each(&named(&written, "Collisions")["objects"], "id");
        let ids = ids.as_array().unwrap().iter().map(|it| it.as_u64().unwrap());
        assert_eq!(Vec::from_iter(ids.filter(|&id| id <= 9)), stay, "{line}");
        let doors = if line.contains(" 2x9") { json!([]) } else { json!(["door"]) };
        assert_eq!(each(&named(&written, "Events")["objects"], "name"), doors);
    }
    let unlearned = scratch.run("generate holed.tmx --adjacent --fill --out b.tmj").exits(0);
    unlearned.tells(&["\"Collisions\" (4) stay where they are", "--objects \"Collisions\""]);
}

#[test]
fn rectangles_keep_their_properties_and_their_place_in_any_map() {
    let scratch = with_sheets();
    // Its unit is a tile's height, and its first cell is at (-2, 3).
    let level = format!(
        r#"<map orientation="isometric" infinite="1" width="9" height="9" tilewidth="4" tileheight="2">
        {}<layer name="Ground"><data encoding="csv"><chunk x="-2" y="3" width="2" height="1">1,2</chunk>
        </data></layer><group name="logic"><objectgroup name="Zones">
        <object id="1" name="bog" x="-2" y="6" width="2" height="2"><properties>
        <property name="cost" type="float" value="2.0"/></properties></object>
        <object id="2" x="0" y="0" width="2" height="2"><ellipse/></object></objectgroup></group></map>"#,
        set(1, "t")
    );
    scratch.write("a.tmx", level);
    let flags = "--n 1 --objects Zones --size 3x2 --amount property:cost=100%";
    let ran = scratch.run(&format!("generate a.tmx {flags} --out b.tmj")).exits(0);
    ran.tells(&["\"Zones\" that are no rectangles (1)"]);
    scratch.run(&format!("verify a.tmx b.tmj {flags}")).exits(0);
    let written = parsed(&scratch, "b.tmj");
    assert_eq!(written["layers"][0]["data"], json!([2, 2, 2, 2, 2, 2]));
    let zones = &named(&written, "logic")["layers"][0]["objects"];
    let found = ["name", "x", "y", "width", "height"].map(|key| each(zones, key));
    assert_eq!(json!(found), json!([["bog"], [0], [0], [6], [4]]));
    assert_eq!(zones[0]["properties"], json!([{"name": "cost", "type": "float", "value": 2}]));
}

#[test]
fn a_sketch_of_one_layer_gets_art_around_it() {
    let scratch = with_town();
    let marks = TOWN.replace('1', "0").replace('2', "3");
    let layers = layer("Ground", TOWN) + &layer("Collision", &marks);
    scratch.write("marked.tmx", map(&(set(1, "t") + &set(3, "u") + &layers)));
    let drawn = layer("Collision", "000000 001100 001100 000000 000001");
    scratch.write("tiles.tmx", map(&(set(1, "u") + &drawn)));
    let bare = r#"<object id="1" x="4" y="2" width="4" height="4"/>
        <object id="2" x="10" y="8" width="2" height="2"/>"#;
    scratch.write("boxes.tmx", map(&objects("Collisions", bare)));

    let walls = "111111112211112211111111111112".bytes().map(|it| it - b'0');
    for (level, sketch, bound) in [
        ("marked.tmx --adjacent", "tiles.tmx", "Collision"),
        ("town.tmx --adjacent --objects Collisions", "boxes.tmx", "Collisions"),
    ] {
        let line = format!("generate {level} --pins {sketch} --pin-layers {bound} --out a.tmj");
        scratch.run(&line).exits(0);
        scratch.run(&format!("verify {level} a.tmj --size 6x5")).exits(0);
        let written = parsed(&scratch, "a.tmj");
        assert_eq!(each(&written["layers"], "name"), json!(["Ground", bound]));
        let first = written["tilesets"].as_array().unwrap().last().unwrap()["firstgid"].as_u64();
        let expected = walls.clone().map(|it| u64::from(it) + first.unwrap() - 1);
        assert_eq!(named(&written, "Ground")["data"], Value::from_iter(expected));
    }
    assert_walled(&parsed(&scratch, "a.tmj"));

    scratch.write("odd.tmx", map(&(set(1, "u") + &drawn.replacen('1', "2", 1))));
    scratch.write("a.txt", "?\n");
    for (pins, parts) in [
        ("odd.tmx --pin-layers Collision", ["cell (2, 1)", "no cell with tile 4 in \"Collision\""]),
        ("tiles.tmx --pin-layers Colision", ["tiles.tmx", "did you mean \"Collision\""]),
        ("boxes.tmx --pin-layers Collisions", ["boxes.tmx", "name it in --objects"]),
        ("tiles.tmx", ["cell (2, 1)", "--pin-layers draws the other layers"]),
        ("boxes.tmx", ["no tile layer", "--pin-layers draws tiles"]),
        ("a.txt --pin-layers Collision", ["a.txt", "--pin-layers needs Tiled maps"]),
    ] {
        scratch
            .run(&format!("generate marked.tmx --adjacent --pins {pins}"))
            .exits(2)
            .tells(&parts);
    }
}

#[test]
fn objects_that_cannot_be_learned_are_refused() {
    let scratch = with_town();
    let learn = |flags: &str| scratch.run(&format!("generate town.tmx --adjacent {flags}"));
    learn("--objects Colisions").refuses(&["town.tmx", "did you mean \"Collisions\""]);
    scratch.run("generate crypt --objects A").exits(0).tells(&["--objects applies only to"]);
    learn("--pin-layers Ground").exits(2).tells(&["--pin-layers needs --pins"]);
    learn("--layers Ground,Collisions").refuses(&["no tile layer", "--objects learns"]);
    scratch.write("town.tmx", town(TOWN).replace("<map", r#"<map orientation="hexagonal""#));
    learn("--objects Collisions").refuses(&["\"Collisions\"", "hexagonal"]);
}
