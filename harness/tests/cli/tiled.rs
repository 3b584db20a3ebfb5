//! What Tiled outputs keep of the maps that they come from. `.ci/steps/tiled.py` has Tiled read them.

use serde_json::{Value, json};

use crate::scratch::{Scratch, holds};

const SET: &str = r#"name="t" tilewidth="2" tileheight="2" tilecount="2" columns="2">
    <image source="t.png" width="4" height="2"/></tileset>"#;

pub(crate) fn with_sheets() -> Scratch {
    let scratch = Scratch::new();
    for (name, blue) in [("t.png", 0), ("u.png", 255)] {
        scratch.draw(name, [4, 2], |x, _| [100 * (x / 2) as u8, 0, blue, 255]);
    }
    scratch
}

fn map(attributes: &str, inside: &str) -> String {
    format!(r#"<map width="3" height="2" tilewidth="2" tileheight="2" {attributes}>{inside}</map>"#)
}

pub(crate) fn set(first: u32, name: &str) -> String {
    format!(r#"<tileset firstgid="{first}" {}"#, SET.replace("\"t.", &format!("\"{name}.")))
}

fn layer(name: &str, cells: &str) -> String {
    format!(
        r#"<layer name="{name}" width="3" height="2"><data encoding="csv">{cells}</data></layer>"#
    )
}

pub(crate) fn parsed(scratch: &Scratch, name: &str) -> Value {
    serde_json::from_str(&scratch.text(name)).unwrap()
}

pub(crate) fn each(list: &Value, key: &str) -> Value {
    list.as_array().unwrap().iter().map(|it| it[key].clone()).collect()
}

#[test]
fn a_filled_map_keeps_all_else_in_either_form() {
    let scratch = with_sheets();
    let others = r#"<group name="g"><objectgroup name="things">
        <object id="1" name="12" x="1.5" y="2"><text wrap="1">a &lt; b</text></object>
        <object id="2" template="door.tx" x="0" y="0"/></objectgroup>
        <layer name="ground" width="3" height="2"><data><tile gid="2"/><tile/><tile/><tile/><tile/>
        <tile gid="1"/></data></layer></group>
        <imagelayer name="sky" repeatx="1"><image source="u.png"/></imagelayer>
        <layer name="packed" width="3" height="2"><data encoding="base64">
        AQAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA</data></layer>"#;
    let floor = format!(r#"<group name="floor">{}</group>"#, layer("ground", "1,1,1,1,0,1"));
    scratch.write("a.tmx", map("", &format!("{}{floor}{others}", set(1, "t"))));
    let flags = "--layers floor --adjacent";
    let ran = scratch.run(&format!("generate a.tmx {flags} --fill --out sub/b.tmj")).exits(0);
    assert_eq!(ran.err, "");
    scratch.run(&format!("verify a.tmx sub/b.tmj {flags}")).exits(0);
    scratch.run(&format!("generate a.tmx {flags} --pins sub/b.tmj --out c.tmx")).exits(0);
    scratch.run(&format!("generate a.tmx {flags} --pins c.tmx --out sub/d.tmj")).exits(0);

    let layers = &parsed(&scratch, "sub/b.tmj")["layers"];
    assert_eq!(*layers, parsed(&scratch, "sub/d.tmj")["layers"]);
    assert_eq!(each(layers, "name"), json!(["floor", "g", "sky", "packed"]));
    assert_eq!(layers[0]["layers"][0]["data"], json!([1, 1, 1, 1, 1, 1]));
    assert_eq!(layers[1]["layers"][1]["data"], json!([2, 0, 0, 0, 0, 1]));
    let objects = &layers[1]["layers"][0]["objects"];
    assert_eq!((&objects[0]["name"], &objects[0]["x"]), (&json!("12"), &json!(1.5)));
    assert_eq!(objects[0]["text"], json!({"text": "a < b", "wrap": true}));
    assert_eq!(objects[1], json!({"id": 2, "template": "../door.tx", "x": 0, "y": 0}));
    assert_eq!((&layers[2]["image"], &layers[2]["repeatx"]), (&json!("../u.png"), &json!(true)));
    assert_eq!(layers[3]["data"], "AQAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA");

    let grown = format!("generate a.tmx {flags} --fill --size 4x3 --out sub/e.tmj");
    assert_eq!(scratch.run(&grown).exits(0).err, "");
    scratch.run(&format!("verify a.tmx sub/e.tmj {flags} --size 4x3")).exits(0);
    let grown = &parsed(&scratch, "sub/e.tmj")["layers"];
    assert_eq!((&grown[1]["layers"][0], &grown[2]), (&layers[1]["layers"][0], &layers[2]));
    let other = &grown[1]["layers"][1];
    assert_eq!(other["data"], json!([2, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0]));
    assert_eq!((&other["width"], &other["height"]), (&json!(4), &json!(3)));
}

#[test]
fn an_infinite_map_is_filled_where_it_lies() {
    let scratch = with_sheets();
    let chunked = |name, x, cells| {
        let chunk = format!(r#"<chunk x="{x}" y="15" width="3" height="2">{cells}</chunk>"#);
        layer(name, &chunk)
    };
    let layers = chunked("ground", -1, "1,1,1,1,0,1") + &chunked("far", 40, "2,0,0,0,0,0");
    scratch.write("a.tmx", map(r#"infinite="1""#, &(set(1, "t") + &layers)));
    let flags = "--layers ground --adjacent";
    scratch.run(&format!("generate a.tmx {flags} --fill --out b.tmj --out b.tmx")).exits(0);
    for file in ["b.tmj", "b.tmx"] {
        scratch.run(&format!("verify a.tmx {file} {flags} --size 3x2")).exits(0);
    }
    let written = parsed(&scratch, "b.tmj");
    let [ground, far] = [0, 1].map(|layer| &written["layers"][layer]["chunks"]);
    assert_eq!(written["infinite"], true);
    assert_eq!(
        [each(ground, "x"), each(ground, "y")],
        [json!([-16, 0, -16, 0]), json!([0, 0, 16, 16])]
    );
    assert_eq!((&ground[0]["data"][255], &ground[3]["data"][0]), (&json!(1), &json!(1)));
    assert_eq!(
        far[0],
        json!({"x": 40, "y": 15, "width": 3, "height": 2, "data": [2, 0, 0, 0, 0, 0]})
    );
}

#[test]
fn an_output_is_written_over_its_pins_in_their_numbers() {
    let scratch = with_sheets();
    let layers = layer("ground", "1,1,1,1,1,1") + &layer("over", "0,4,4,4,4,4");
    scratch.write("a.tmx", map("", &(set(1, "t") + &set(3, "u") + &layers)));
    // The pins lack a set and a layer, and lie where their own set's picture is not.
    let own = r#"<properties><property name="music" value="calm"/></properties>"#.to_owned();
    let things = r#"<objectgroup id="7" name="things"><object id="1" gid="20"/></objectgroup>"#;
    let pins = map("", &(own + &set(11, "t") + &layer("ground", "11,0,0,0,0,0") + things));
    scratch.write("moved/pins.tmx", &pins);
    let line = "generate a.tmx --adjacent --pins moved/pins.tmx --out b.tmj --out b.png";
    scratch.run(line).exits(0);
    scratch.run("verify a.tmx b.tmj --adjacent").exits(0);
    scratch.run("inspect b.tmj --adjacent --example c.png").exits(0);
    assert_eq!(scratch.picture("b.png"), scratch.picture("c.png"));

    let written = parsed(&scratch, "b.tmj");
    assert_eq!(each(&written["tilesets"], "firstgid"), json!([11, 21]));
    assert_eq!(each(&written["tilesets"], "image"), json!(["t.png", "u.png"]));
    assert_eq!(each(&written["layers"], "name"), json!(["ground", "things", "over"]));
    assert_eq!(written["layers"][0]["data"], json!([11, 11, 11, 11, 11, 11]));
    assert_eq!(written["layers"][2]["data"], json!([0, 22, 22, 22, 22, 22]));
    assert_eq!(written["layers"][2]["id"], 8);
    assert_eq!(written["properties"][0]["name"], "music");

    scratch.write("moved/pins.tmx", pins.replace("<map", r#"<map orientation="isometric""#));
    scratch.run(line).exits(0).tells(&["pins.tmx: it is isometric", "only its cells are kept"]);
}

#[test]
fn lists_and_old_wang_sets_pass_between_the_forms() {
    let scratch = with_sheets();
    let list = r#"<properties><property name="loot" type="list"><item value="007"/>
        <item type="list"><item type="int" value="3"/></item></property></properties>"#;
    let wang = r##"<wangsets><wangset name="w"><wangcornercolor name="a" color="#ff0000"/>
        <wangtile tileid="0" wangid="0x10101010"/></wangset></wangsets></tileset>"##;
    let inside = list.to_owned() + &set(1, "t").replace("</tileset>", wang);
    scratch.write("a.tmx", map("", &(inside + &layer("ground", "1,1,1,1,1,1"))));
    for (from, to) in [("a.tmx", "b.tmj"), ("b.tmj", "c.tmx"), ("c.tmx", "d.tmj")] {
        scratch.run(&format!("generate {from} --size 3 --out {to}")).exits(0);
    }
    holds(&scratch.text("c.tmx"), &[r#"<item type="int" value="3"/>"#, "<wangcornercolor"]);
    let written = parsed(&scratch, "d.tmj");
    let inner = json!({"type": "list", "value": [{"type": "int", "value": 3}]});
    let loot = json!([{"type": "string", "value": "007"}, inner]);
    assert_eq!(written["properties"][0]["value"], loot);
    let wang = &written["tilesets"][0]["wangsets"][0];
    assert_eq!(wang["wangtiles"][0]["wangid"], json!([0, 1, 0, 1, 0, 1, 0, 1]));
    assert_eq!(wang["cornercolors"], json!([{"name": "a", "color": "#ff0000", "probability": 1}]));
}

#[test]
fn a_files_kind_follows_from_its_structure() {
    let scratch = with_sheets();
    let tiles = r#"{"name": "hyrule", "image": "t.png", "tilewidth": 2, "tileheight": 2,
        "properties": {"rule": "layers"}}"#;
    scratch.write("hyrule.tsj", tiles);
    let talk = "say('a', \"b\") ".repeat(300);
    let inside = format!(
        r#"<properties><property name="a">{talk}</property><property name="b" value="{}"/>
        <property name="c"><![CDATA[<b {talk}]]></property></properties>
        <tileset firstgid="1" source="hyrule.tsj"/>{}"#,
        "'".repeat(600),
        layer("ground", "1,2,1,2,1,2")
    );
    scratch.write("a.tmx", map("", &inside));
    let rules = r#"// "tilewidth": {
        /* layers */ { /* } */ "name": ["a", "b"], "rule": [[0, 1, 0, 1]]}"#;
    scratch.write("rules.json", rules);
    for file in ["a.tmx", "rules.json"] {
        let facts = scratch.run(&format!("inspect {file} --adjacent --json")).exits(0).json();
        assert_eq!(facts[0]["patterns"], 2);
    }
    scratch.write("a.ldtk", r#"{"__header__": {}, "jsonVersion": "1.5.3", "levels": []}"#);
    scratch.run("inspect a.ldtk").refuses(&["a.ldtk: LDtk", ".tmx", ".csv"]);
    scratch.write("cut.json", "// a comment alone");
    scratch.run("inspect cut.json").refuses(&["cut.json", "the file ends"]);
}

#[test]
fn properties_keep_their_texts_and_their_paths() {
    let scratch = with_sheets();
    let files = ["https://example.com/a.ogg", "C:/art/a.png", "//host/a", ".", "sub", "sub/a:b"];
    let property = |kind, value| json!({"name": "p", "type": kind, "value": value});
    let texts = ["a\tb\r\nc", "\n", "<b>&\"]]>", "\u{1b}[31m"].map(|it| property("string", it));
    let first = map("", &(set(1, "t") + &layer("ground", "1,1,1,1,1,1")));
    scratch.write("a.tmx", first);
    scratch.run("generate a.tmx --size 3 --out a.tmj").exits(0);
    let mut source = parsed(&scratch, "a.tmj");
    source["properties"] = files.map(|it| property("file", it)).into_iter().chain(texts).collect();
    scratch.write("a.tmj", source.to_string());

    scratch.run("generate a.tmj --size 3 --out sub/b.tmx").exits(0).tells(&["\"p\" has a control"]);
    scratch.run("generate sub/b.tmx --size 3 --out sub/c.tmj").exits(0);
    let values = each(&parsed(&scratch, "sub/c.tmj")["properties"], "value");
    let expected =
        [&files[..3], &["..", ".", "./a:b", "a\tb\r\nc", "\n", "<b>&\"]]>", "\u{FFFD}[31m"]];
    assert_eq!(values.as_array().unwrap()[..10], expected.concat());
}

#[test]
#[cfg(unix)]
fn paths_lead_the_same_way_through_symbolic_links() {
    let scratch = with_sheets();
    scratch.write("far/away/t.png", scratch.bytes("t.png"));
    std::os::unix::fs::symlink("far/away", scratch.path("link")).unwrap();
    let level = |picture| map("", &(set(1, picture) + &layer("ground", "1,2,1,2,1,2")));
    let picture_after = |line: &str, out: &str| {
        let ran = scratch.run(&format!("generate {line} --adjacent --size 3 --out {out}")).exits(0);
        assert_eq!(ran.err, "");
        parsed(&scratch, out)["tilesets"][0]["image"].as_str().unwrap().to_owned()
    };
    scratch.write("a.tmx", level("link/t"));
    assert_eq!(picture_after("a.tmx", "b.tmj"), "link/t.png");
    assert_eq!(picture_after("a.tmx", "far/away/b.tmj"), "t.png");
    scratch.run("verify a.tmx far/away/b.tmj --adjacent").exits(0);

    // Tiled saves `..` as the way back through the link, and no relative path serves both ways.
    scratch.write("link/c.tmx", level("../u"));
    assert_eq!(picture_after("link/c.tmx", "d.tmj"), "u.png");
    let whole = scratch.path("u.png").canonicalize().unwrap();
    assert_eq!(picture_after("d.tmj", "link/e.tmj"), whole.to_str().unwrap());
}

#[test]
fn an_oblique_map_is_a_square_grid_that_is_drawn_askew() {
    let scratch = with_sheets();
    let inside = set(1, "t") + &layer("ground", "2,1,1,1,1,1");
    scratch.write("square.tmx", map("", &inside));
    let facts = |file| scratch.run(&format!("inspect {file} --adjacent --json")).json().remove(0);
    // The picture's size, and where the first cell's tile starts.
    for (skew, size, first) in [([1, 0], (8, 4), (1, 0)), ([-2, -1], (10, 7), (2, 3))] {
        let shape = format!(r#"orientation="oblique" skewx="{}" skewy="{}""#, skew[0], skew[1]);
        scratch.write("a.tmx", map(&shape, &inside));
        assert_eq!(facts("a.tmx")["pairs"], facts("square.tmx")["pairs"]);
        scratch.run("inspect a.tmx --example a.png").exits(0);
        let picture = scratch.picture("a.png");
        let red = picture.enumerate_pixels().find(|(.., pixel)| pixel[0] == 100);
        assert_eq!((picture.dimensions(), red.map(|(x, y, _)| (x, y))), (size, Some(first)));

        scratch.run("generate a.tmx --adjacent --size 4 --out b.tmj").exits(0);
        let written = parsed(&scratch, "b.tmj");
        let kept = ["orientation", "skewx", "skewy"].map(|key| &written[key]);
        assert_eq!(json!(kept), json!(["oblique", skew[0], skew[1]]));
    }
}

#[test]
fn a_layer_in_a_layer_is_refused() {
    let scratch = with_sheets();
    let nested = layer("a", "1,1,1,1,1,1").replace("</layer>", "\n<layer name=\"b\"/></layer>");
    scratch.write("a.tmx", map("", &(set(1, "t") + &nested)));
    scratch
        .run("generate a.tmx --out b.tmx")
        .refuses(&["a.tmx: line 3: layer \"b\"", "only a group"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_map_that_outgrows_the_memory_is_refused() {
    let scratch = with_sheets();
    let json = |items: &str| format!(r#"{{"tilewidth": 2, "layers": [{{"data": [{items}0]}}]}}"#);
    scratch.write("objects.tmj", json(&"{},".repeat(1 << 20)));
    scratch.write("texts.tmj", json(&"'',".repeat(1 << 20)));
    scratch.write("attributes.tmx", map("", &"<a b='' c='' d=''/>".repeat(1 << 18)));
    for file in ["objects.tmj", "texts.tmj", "attributes.tmx"] {
        let script = format!("ulimit -v 250000; exec $0 inspect {file}");
        scratch.shell(&script).refuses(&[file, "memory"]);
    }
}
