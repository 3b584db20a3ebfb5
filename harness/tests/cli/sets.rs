//! The designer's names: in `inspect`, and in constraints.

use serde_json::json;

use crate::scratch::{Scratch, holds};

/// Red grass and blue water, under a hidden layer that blocks the water.
fn pond() -> Scratch {
    let scratch = Scratch::new();
    scratch.draw("t.png", [4, 2], |x, _| if x < 2 { [255, 0, 0, 255] } else { [0, 0, 255, 255] });
    let layer = |attributes, cells| {
        format!(r#"<layer {attributes}><data encoding="csv">{cells}</data></layer>"#)
    };
    let map = format!(
        r#"<map width="4" height="4" tilewidth="2" tileheight="2">
        <tileset firstgid="1" tilewidth="2" tileheight="2"><image source="t.png"/>
        <tile id="1" type="water"/></tileset>{}{}</map>"#,
        layer(r#"name="The ground""#, "1,1,1,1,1,2,2,1,1,2,2,1,1,1,1,1"),
        layer(r#"name="Collision" visible="0""#, "0,0,0,0,0,1,1,0,0,1,1,0,0,0,0,0"),
    );
    scratch.write("pond.tmx", map);
    scratch
}

#[test]
fn inspect_lists_every_name_with_its_share() {
    let scratch = pond();
    let ran = scratch.run("inspect pond.tmx --adjacent --legend legend.png").exits(0);
    let ran =
        ran.tells(&["75% 1+0", "25% water", "25% layer:Collision", r#"100% "layer:The ground""#]);
    assert_eq!(ran.out.lines().count(), 1);
    let legend = scratch.picture("legend.png");
    let left = |colour| legend.enumerate_pixels().find(|it| it.2.0 == colour).unwrap().0;
    assert!(left([255, 0, 0, 255]) < left([0, 0, 255, 255]));

    let facts = &scratch.run("inspect pond.tmx --json").exits(0).json()[0];
    assert_eq!(facts["shares_of"], "example");
    assert_eq!(facts["values"][1], json!({ "name": "2+1", "share": 0.25, "classes": ["water"] }));
    let layer = json!({ "name": "layer:Collision", "kind": "layer", "share": 0.25, "values": 1 });
    assert!(facts["names"].as_array().unwrap().contains(&layer), "{facts}");

    scratch.write("many.csv", Vec::from_iter((0..50).map(|it| format!("v{it}"))).join(","));
    scratch.run("inspect many.csv --adjacent").exits(0).tells(&["2.0% v0", "2.0% v49"]);
    scratch.run("inspect octants --legend legend.png").exits(0).tells(&["shares of the weights"]);
}

#[test]
fn a_map_can_be_walked_wherever_a_layer_is_empty() {
    let (scratch, flags) =
        (pond(), "--adjacent --connected !layer:Collision --amount water&2..9=50%..");
    scratch.run(&format!("generate pond.tmx {flags} --size 24 --seed 1 --out a.tmx")).exits(0);
    scratch.run(&format!("verify pond.tmx a.tmx {flags}")).exits(0);
    scratch.write("cut.csv", "1+0,2+1,1+0\n1+0,2+1,2+1\n");
    holds(&scratch.run(&format!("verify pond.tmx cut.csv {flags}")).exits(1).out, &["--connected"]);
    let slip = scratch.run("generate pond.tmx --adjacent --connected !Collision");
    slip.refuses(&[r#"did you mean "layer:Collision"?"#]);
}
