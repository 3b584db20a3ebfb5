//! Files of other programs that are easy to misread, or to write back with a loss.

use serde_json::json;

use crate::scratch::{Scratch, holds};
use crate::tiled::{each, parsed};

fn with(fixture: &str) -> Scratch {
    Scratch::with(&format!("formats/{fixture}"))
}

/// Replaces the first `from` in a file.
#[track_caller]
fn edit(scratch: &Scratch, name: &str, from: &str, to: &str) {
    holds(&scratch.text(name), &[from]);
    scratch.write(name, scratch.text(name).replacen(from, to, 1));
}

#[test]
fn a_picture_inside_a_map_is_drawn_and_kept() {
    let scratch = with("embedded-sheet");
    let picture = |map: &str| {
        let ran = scratch.run(&format!("inspect {map} --adjacent --example a.png")).exits(0);
        assert!(!ran.err.contains("flat colours"), "{}", ran.err);
        scratch.picture("a.png")
    };
    let first = picture("emb.tmx");
    assert_eq!((first[(0, 0)].0, &first), ([200, 40, 40, 255], &picture("uri.tmx")));
    scratch.run("generate emb.tmx --adjacent --pins uri.tmx --out sub/b.tmj").exits(0);
    scratch.run("generate uri.tmx --adjacent --pins emb.tmx --out sub/c.tmj").exits(0);
    assert_eq!([picture("sub/b.tmj"), picture("sub/c.tmj")], [first.clone(), first]);

    edit(&scratch, "uri.tmx", "iVBOR", "!");
    let ran = scratch.run("generate uri.tmx --adjacent").exits(0);
    assert!(!ran.tells(&["line 3: image", "damaged", "flat colours"]).err.contains("AAAA"));
}

#[test]
fn tile_sets_of_one_file_name_stay_apart() {
    let scratch = with("same-name-tileset");
    // A map that was moved without its sets, and a copy of a whole folder.
    scratch.write("moved/map.tmx", scratch.bytes("map.tmx"));
    scratch.write("copy/map.tmx", scratch.bytes("map.tmx"));
    scratch.copy(&scratch.path("forest"), "copy/forest/");
    for (line, forest) in [
        ("forest/half.tmx --fill --also desert/ex.tmx", "forest/tiles.tsx"),
        ("level.tmx --pins map.tmx --redo 0,0,6x4", "forest/tiles.tsx"),
        ("level.tmx --pins moved/map.tmx --redo 0,0,6x4", "forest/tiles.tsx"),
        ("level.tmx --pins copy/map.tmx --redo 0,0,6x4", "copy/forest/tiles.tsx"),
    ] {
        scratch
            .run(&format!("generate {line} --adjacent --seed 1 --out a.tmj --out a.csv"))
            .exits(0);
        let (written, text) = (parsed(&scratch, "a.tmj"), scratch.text("a.csv"));
        assert_eq!(each(&written["tilesets"], "source"), json!([forest, "desert/tiles.tsx"]));
        let values = Vec::from_iter(text.split([',', '\n']).filter_map(|it| it.parse::<u8>().ok()));
        assert!(values.contains(&2) && written["layers"][0]["data"] == json!(values), "{line}");
    }
    scratch.write("desert/map.tmx", scratch.text("map.tmx").replace("forest/", ""));
    scratch.run("verify map.tmx copy/map.tmx --adjacent --size 6x4").exits(0);
    scratch.run("verify map.tmx desert/map.tmx --adjacent --size 6x4").exits(1);
}

#[test]
fn a_value_that_the_level_lacks_is_repaired_inside_the_box_alone() {
    let scratch = with("redo-stray-in-box");
    for (form, stray) in [("txt", "\"x\""), ("tmx", "2+3")] {
        let line = format!("generate level.{form} --adjacent --pins map.{form} --out a.{form}");
        scratch.run(&format!("{line} --redo 1,1,1x1")).exits(0);
        scratch.run(&format!("verify level.{form} a.{form} --adjacent --size 3")).exits(0);
        scratch.run(&format!("{line} --redo 0,0,1x1")).refuses(&["cell (1, 1)", stray]);
    }
    assert!(["aaa\naaa\naaa\n", "aaa\naba\naaa\n"].contains(&&scratch.text("a.txt")[..]));
    scratch.write("map.txt", "aaa\naxa\naax\n");
    let line = "generate level.txt --adjacent --pins map.txt --redo 1,1,1x1";
    scratch.run(line).refuses(&["cell (2, 2)"]);
}

#[test]
fn a_layer_of_another_name_is_never_overwritten_unsaid() {
    let scratch = with("other-layer-overwritten");
    let line = "generate level.tmx --adjacent --pins map.tmx --redo 0,0,3x3 --seed 1 --out a.tmj";
    for flags in ["", "--layers Ground,Deco"] {
        assert_eq!(scratch.run(&format!("{line} {flags}")).exits(0).err, "");
        let layers = &parsed(&scratch, "a.tmj")["layers"];
        assert_eq!(each(layers, "name"), json!(["Ground", "Deco", "Collision"]));
        assert!(layers[2]["data"] == json!(vec![0; 12]) && layers[1]["data"] != layers[2]["data"]);
    }
    edit(&scratch, "map.tmx", "Collision", "Props");
    scratch.run(line).exits(0).tells(&["map.tmx: ", "\"Props\" for \"Deco\""]);
    let pooled = scratch.run("generate level.tmx --adjacent --also map.tmx").exits(0);
    pooled.tells(&["example 2", "\"Props\" for \"Deco\""]);
}

#[test]
fn a_tile_set_is_laid_in_the_layer_that_is_named() {
    let scratch = with("wang-pins-layers");
    let line = "generate w.tsx --pins two.tmx --redo 0,0,2x2 --seed 1 --out a.tmj";
    scratch.run(line).refuses(&["\"Ground\", \"Deco\"", "--layers names the one"]);
    // It wins over the name that a new map's layer gets.
    for other in ["Deco", "Tiles"] {
        edit(&scratch, "two.tmx", "Deco", other);
        assert_eq!(scratch.run(&format!("{line} --layers Ground")).exits(0).err, "");
        scratch.run("verify w.tsx a.tmj --layers Ground --size 4").exits(0);
        let layers = &parsed(&scratch, "a.tmj")["layers"];
        assert_eq!(each(layers, "name"), json!(["Ground", other, "o"]));
        assert!(layers[0]["data"].as_array().unwrap().contains(&json!(2)));
        assert_eq!(layers[1]["data"], json!([0, 0, 0, 4].repeat(4)));
    }
}

#[test]
fn a_turned_model_with_an_odd_side_touches_its_neighbour() {
    let scratch = with("vox-turned-odd");
    scratch.run("generate two.vox --adjacent --pins two.vox --out a.csv").exits(0);
    let layer = "1,1,1,2,2,2\n".repeat(2);
    assert_eq!(scratch.text("a.csv"), format!("{layer}\n{layer}"));
}

#[test]
fn a_colour_keeps_its_material() {
    let scratch = with("vox-materials");
    let glass = scratch.bytes("glass.vox");
    let start = |bytes: &[u8]| bytes.windows(4).position(|it| it == b"MATL").unwrap();
    let material = &glass[start(&glass)..];
    scratch
        .run("generate glass.vox --adjacent --pins glass.vox --redo 0,0,2x2 --out a.vox")
        .exits(0);
    assert!(scratch.bytes("a.vox").ends_with(material));

    // As a further example, its colour takes another place in the palette.
    scratch.write("b.csv", "#010203,#010204\n#010205,#010206\n\n.,.\n.,.\n");
    scratch.run("generate b.csv --size 2x2x2 --out b.vox").exits(0);
    scratch.run("generate b.vox --adjacent --also glass.vox --size 2x2x2 --out c.vox").exits(0);
    let pooled = scratch.bytes("c.vox");
    let moved = &pooled[start(&pooled)..];
    assert!(moved[12] > 4 && moved[13..] == material[13..]);
    let colour = |bytes: &[u8], place: u8| {
        let palette = bytes.windows(4).position(|it| it == b"RGBA").unwrap() + 12;
        bytes[palette + 4 * usize::from(place - 1)..][..3].to_vec()
    };
    assert_eq!(colour(&pooled, moved[12]), colour(&glass, material[12]));
}

#[test]
fn the_properties_of_an_old_json_map_are_kept_with_their_types() {
    let scratch = with("old-json-properties");
    edit(
        &scratch,
        "old.json",
        "\"tileproperties",
        r#""tiles": {"1": {"type": "rock"}}, "tileproperties"#,
    );
    scratch.run("generate old.json --fill --adjacent --out sub/a.tmj").exits(0);
    let written = parsed(&scratch, "sub/a.tmj");
    let found = ["type", "value"].map(|key| each(&written["properties"], key));
    assert_eq!(found[0].as_array().unwrap()[..3], ["file", "color", "float"]);
    assert_eq!((&found[1][0], &found[1][2]), (&json!("../a.ogg"), &json!(2)));
    let solid = json!([{"name": "solid", "type": "bool", "value": true}]);
    let tiles = json!([{"id": 1, "type": "rock", "properties": solid}]);
    assert_eq!(written["tilesets"][0]["tiles"], tiles);
    scratch
        .run("generate old.json --n 1 --size 2 --amount property:solid=100% --out a.csv")
        .exits(0);
    assert_eq!(scratch.text("a.csv"), "2,2\n2,2\n");
}

#[test]
fn flags_and_the_size_of_chunks_pass_between_the_forms() {
    let scratch = with("bool-to-tmj");
    edit(
        &scratch,
        "l.tmx",
        "</properties>",
        r#"<property name="c" type="bool" value="FALSE"/></properties>"#,
    );
    edit(&scratch, "l.tmx", "<chunksize", r#"<export target="game.lua" format="lua"/><chunksize"#);
    scratch.run("generate l.tmx --fill --adjacent --out a.tmj --out a.tmx").exits(0);
    scratch.run("generate a.tmj --adjacent --size 3 --out b.tmx").exits(0);
    let written = parsed(&scratch, "a.tmj");
    assert_eq!(each(&written["properties"], "value").as_array().unwrap()[..3], [true, true, false]);
    assert_eq!(written["editorsettings"], json!({"chunksize": {"width": 32, "height": 8}}));
    for text in ["a.tmx", "b.tmx"].map(|it| scratch.text(it)) {
        assert!(
            text.contains(r#"<chunksize width="32" height="8"/>"#) && !text.contains("<export")
        );
    }
}

#[test]
fn a_tile_has_the_properties_of_its_class() {
    let scratch = with("class-default-property");
    let tiles_with = |set: &str| {
        scratch
            .run(&format!(
                "generate l.tmx --n 1 --size 12 --amount {set}=100% --seed 1 --out a.csv"
            ))
            .exits(0);
        String::from_iter("123".chars().filter(|&it| scratch.text("a.csv").contains(it)))
    };
    assert_eq!(tiles_with("property:solid"), "12");

    // A wall holds a class that holds itself, and the third tile is a wall that differs.
    let more = r#"{"name": "stats", "type": "class", "propertyType": "Stats", "value": {"hp": 5}}]},
        {"name": "Stats", "members": [{"name": "hp", "type": "int", "value": 1},
        {"name": "cost", "type": "int", "value": 2},
        {"name": "next", "type": "class", "propertyType": "Stats", "value": {}}]}"#;
    edit(&scratch, "game.tiled-project", "true}]}", &format!("true}}, {more}"));
    let third = r#"<tile id="2" type="Wall"><properties><property name="solid" type="bool" value="false"/>
        <property name="stats" type="class" propertytype="Stats"><properties>
        <property name="cost" type="int" value="7"/></properties></property></properties></tile></tileset>"#;
    edit(&scratch, "t.tsx", "</tileset>", third);
    let sets = ["solid", "stats.hp:5", "stats.cost:2", "stats.cost:7"];
    assert_eq!(sets.map(|it| tiles_with(&format!("property:{it}"))), ["12", "13", "1", "3"]);

    scratch.write("game.tiled-project", "{");
    let ran = scratch.run("generate l.tmx --adjacent").exits(0);
    ran.tells(&["game.tiled-project", "its classes are not known"]);
}

#[test]
fn a_file_in_a_class_is_found_from_the_output() {
    let scratch = with("class-file-member");
    let members = || {
        scratch.run("generate class.tmj --fill --adjacent --out sub/a.tmj").exits(0);
        let value = &parsed(&scratch, "sub/a.tmj")["properties"][1]["value"];
        json!([value["track"], value["next"], value["ll"][0]["value"]])
    };
    edit(&scratch, "class.tmj", "\"track", r#""next": "b.ogg", "track"#);
    assert_eq!(members(), json!(["../a.ogg", "b.ogg", "../a.ogg"]));
    let project = r#"{"propertyTypes": [{"name": "Music", "members": [
        {"name": "track", "type": "string", "value": ""}, {"name": "next", "type": "file", "value": ""}]}]}"#;
    scratch.write("game.tiled-project", project);
    assert_eq!(members(), json!(["a.ogg", "../b.ogg", "../a.ogg"]));
}

#[test]
fn odd_hexagons_and_scaled_tiles_are_drawn_as_tiled_draws_them() {
    let scratch = with("hex-odd-size");
    let size = || {
        scratch.run("generate l.tmx --n 1 --size 4x20 --out a.png").exits(0);
        scratch.picture("a.png").dimensions()
    };
    assert_eq!(size(), (27, 102));
    edit(&scratch, "l.tmx", r#"staggeraxis="y""#, r#"staggeraxis="x""#);
    assert_eq!(size(), (22, 123));

    scratch.draw("t.png", [2, 2], |_, _| [255; 4]);
    // The first and the last pixel that a tile of 2×2 covers in a cell of 8×4.
    for (mode, expected) in
        [("stretch", [(4, 2), (11, 5)]), ("preserve-aspect-fit", [(4, 2), (7, 5)])]
    {
        let map = format!(
            r#"<map width="2" height="2" tilewidth="8" tileheight="4">
            <tileset firstgid="1" tilewidth="2" tileheight="2" tilerendersize="grid" fillmode="{mode}">
            <tileoffset x="1" y="1"/><image source="t.png"/></tileset>
            <layer><data encoding="csv">1,0,0,0</data></layer></map>"#
        );
        scratch.write("a.tmx", map);
        scratch.run("inspect a.tmx --example a.png").exits(0);
        let picture = scratch.picture("a.png");
        let drawn = picture.enumerate_pixels().filter(|it| it.2[3] > 0).map(|(x, y, _)| (x, y));
        let drawn = Vec::from_iter(drawn);
        assert_eq!([drawn[0], drawn[drawn.len() - 1]], expected, "{mode}");
    }
}

#[test]
fn a_socket_that_nothing_meets_is_spelled_out() {
    let ran = with("socket-not-named").run("inspect lone.toml").exits(0);
    let socket = "socket ......./......./......./...#.../......./......./.......";
    ran.tells(&["tile \"mast 0\" on its top side", socket]);
}

#[test]
fn a_file_of_model_synthesis_is_named_as_one() {
    let scratch = with("model-synthesis");
    for flags in ["", "--keep-blank"] {
        scratch
            .run(&format!("inspect tower.txt {flags}"))
            .refuses(&["tower.txt", "model synthesis"]);
    }
    let text = scratch.text("tower.txt");
    scratch.write("a.txt", text.split_once("3 3 3\n\n").unwrap().1.split_once('<').unwrap().0);
    let facts = scratch.run("inspect a.txt --adjacent --json").exits(0).json();
    assert_eq!(facts[0]["patterns"], 3);
}

#[test]
fn a_load_that_fails_still_gives_its_warnings() {
    let scratch = with("blank-rows");
    scratch.run("inspect sky.csv").refuses(&["4x1 holds no pattern", "--keep-blank reads them"]);
    scratch.run("inspect sky.csv --keep-blank").exits(0);
}

#[test]
fn spaces_around_a_field_count_only_in_quotes() {
    let scratch = with("csv-spaces");
    let patterns = || scratch.run("inspect s.csv --adjacent --json").json()[0]["patterns"].clone();
    assert_eq!(patterns(), 2);
    edit(&scratch, "s.csv", " a,", "\" a\",");
    assert_eq!(patterns(), 3);
}
