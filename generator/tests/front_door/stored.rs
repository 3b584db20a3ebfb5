//! Rules and maps through serde.

use serde_json::{Value, json};
use wfclab_generator::{Generator, Map, Output, Request, Ruleset};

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
fn format_1_opens() {
    let rules = r#"{"values":["a","b"],"stagger":null,
        "rules":{"format":1,"weights":[134217728,67108864],"axes":[[[[0],[1]],[[1],[0]]],[[[0],[0]],[[1],[1]]]]},
        "legend":{"window":[1,1,1],"overhang":[0,0,0],"shown":null}}"#;
    let map = r#"{"grid":{"size":[2,1,1],"wrap":[false,false,false],"stagger":null},"values":["a","b"],
        "output":{"format":1,"grid":{"size":[2,1,1],"wrap":[false,false,false],"stagger":null},"patterns":[0,1],"open":[]}}"#;
    let generator = Generator::<char>::new(serde_json::from_str(rules).unwrap());
    let made = generator.solve(&Request::seeded(0).size([2, 1]).pin([0, 0], 'a')).unwrap();
    assert_eq!(made, serde_json::from_str(map).unwrap());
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
    ] {
        let stored = damaged(json!(pond()), path, wrong);
        assert!(serde_json::from_value::<Ruleset<char>>(stored).is_err(), "{path}");
    }
    let map = json!(Generator::new(pond()).generate([5, 5], 1).unwrap());
    for (path, wrong) in [("/grid/size/0", json!(6)), ("/output/patterns", json!([1]))] {
        assert!(serde_json::from_value::<Map<char>>(damaged(map.clone(), path, wrong)).is_err());
    }
}
