//! Rules and maps through serde.

use serde_json::{Value, json};
use wfclab_generator::input::Settings;
use wfclab_generator::{Generator, Heuristic, Map, Output, Request, Ruleset, Stagger};

use crate::support::*;

fn again<T: serde::Serialize + serde::de::DeserializeOwned>(value: &T) -> T {
    serde_json::from_str(&serde_json::to_string(value).unwrap()).unwrap()
}

#[test]
fn stored_rules_draw_the_same_and_a_stored_map_can_be_redone() {
    let town = Generator::open("town").unwrap();
    assert_eq!(again(town.ruleset()).rules(), town.ruleset().rules());
    let request = Request::seeded(4).size([20, 20]);
    let job = Generator::new(again(&pond())).job(&request).unwrap();
    let mut map = Generator::new(pond()).solve(&request).unwrap();
    let mut stored = again(&job.solve().unwrap());
    for map in [&mut map, &mut stored] {
        job.redo(map, [2..12, 2..12], 9).unwrap();
    }
    assert_eq!(map, stored);

    let mut stepper = job.steps();
    stepper.advance(5);
    let (partial, stored): (Output, _) = (stepper.snapshot(), again(&stepper.snapshot()));
    assert!((0..19 * 19).all(|cell| partial.patterns(cell).eq(stored.patterns(cell))));
}

#[test]
fn stored_inputs_draw_what_their_files_draw() {
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str, text: &str| {
        std::fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name)
    };
    let half_drawn = file("half.txt", &(POND.join("\n") + "\n~????~\n~????~\n"));
    let cube = r#"{"name":["air","rock"],"size":[4,5,6],"boundaryCondition":{"y+":{"value":0}},
        "constraint":[{"type":"force","range":{"y":[0,1],"tile":[1]}}],
        "rule":[[0,0,0,1],[0,1,0,1],[1,0,0,1],[1,1,0,1],[0,0,2,1],[1,0,2,1],[1,1,2,1],
                [0,0,4,1],[0,1,4,1],[1,0,4,1],[1,1,4,1]]}"#;
    let plain = Settings::default;
    let inputs = [
        ("meadow".into(), plain()),
        ("meadow".into(), plain().periodic(false).heuristic(Heuristic::Scanline)),
        ("meadow".into(), plain().at([-9, 0])),
        ("octants".into(), plain().size([6, 6, 4])),
        ("citadel".into(), plain()),
        ("crypt".into(), plain().keep_edges(true)),
        (half_drawn, plain().fill(true)),
        (file("cube.json", cube), plain().periodic(true)),
    ];
    for (input, settings) in inputs {
        let original = Generator::open_with(&input, &settings).unwrap();
        let bytes = postcard::to_vec(original.ruleset()).unwrap();
        for stored in [again(original.ruleset()), postcard::from_bytes(&bytes).unwrap()] {
            let request = Request::seeded(3);
            assert!(
                Generator::new(stored).solve(&request).unwrap()
                    == original.solve(&request).unwrap(),
                "{input:?}"
            );
        }
    }
}

/// The release of format 1 wrote these: two rule sets, and the map of each for seed 1.
#[test]
fn format_1_opens() {
    type Stored = (Ruleset<char>, Ruleset<u8>, Map<char>, Map<u8>);
    let named: Stored = serde_json::from_str(include_str!("../fixtures/format-1.json")).unwrap();
    let positional = postcard::from_bytes(include_bytes!("../fixtures/format-1.postcard")).unwrap();
    for (squares, hexagons, of_squares, of_hexagons) in [named, positional] {
        assert_eq!(of_hexagons.grid().stagger(), Some(Stagger::EvenColumns));
        assert_eq!(Generator::new(squares).generate([9, 7], 1).unwrap(), of_squares);
        assert_eq!(Generator::new(hexagons).generate([9, 7], 1).unwrap(), of_hexagons);
    }
}

#[test]
fn damaged_rules_and_maps_are_refused() {
    let damaged = |mut value: Value, path: &str, wrong: Value| {
        *value.pointer_mut(path).unwrap() = wrong;
        value
    };
    for (path, wrong) in [
        ("/rules/format", json!(2)),
        ("/rules/axes/0/0/1/0", json!(999)),
        ("/rules/axes", json!([])),
        ("/values", json!(["~"])),
        ("/legend/window/0", json!(0)),
        ("/legend/overhang/1", json!(2)),
        ("/legend/shown", json!(null)),
        ("/rest/Format2/pins/border/0", json!(999)),
        ("/rest/Format2/up", json!("X")),
        ("/rest/Format2/examples/all/0/1/0", json!(3)),
        ("/rest/Format2/examples/all/0/0/size/0", json!(7)),
    ] {
        let stored = damaged(json!(pond()), path, wrong);
        assert!(serde_json::from_value::<Ruleset<char>>(stored).is_err(), "{path}");
    }
    let map = json!(Generator::new(pond()).generate([5, 5], 1).unwrap());
    for (path, wrong) in [("/grid/size/0", json!(6)), ("/output/patterns", json!([1]))] {
        assert!(serde_json::from_value::<Map<char>>(damaged(map.clone(), path, wrong)).is_err());
    }
}
