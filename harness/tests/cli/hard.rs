//! Hard problems: the search's reports, and the hard suite.

use crate::scratch::{Scratch, holds};

const STRIPES: &str =
    r#"{"name": ["a", "b"], "rule": [[0, 1, 0, 1], [1, 0, 0, 1], [0, 0, 2, 1], [1, 1, 2, 1]]}"#;

#[test]
fn the_wang_tiles_fill_a_square_with_no_flags() {
    let lines = Scratch::new()
        .run("generate jeandel-rao --seed 1 --count 20 --format txt --json")
        .exits(0)
        .json();
    assert_eq!(lines.iter().filter(|it| it["status"] == "solved").count(), 20);
}

#[test]
fn giving_up_says_where_the_trouble_was() {
    let ran =
        Scratch::new().run("generate jeandel-rao --periodic --seed 1 --attempts 2 --json").exits(1);
    assert_eq!(ran.json()[0]["status"], "gave-up");
    ran.tells(&["attempts: 2", "of 1024 cells", "failed near cell ("]);
}

#[test]
fn the_suite_stands_on_the_built_in_samples() {
    let ran = Scratch::new()
        .run("bench --suite hard --sizes 12 --seeds 2 --filter (rao|citadel|-260).12x12$");
    let ran = ran.exits(0).tells(&["built-in samples"]);
    holds(
        &ran.out,
        &["slowest seed", "citadel 12x12", "2 of 2", "irregular-260", "solved 4 of 4 runs"],
    );
}

#[test]
fn the_suite_takes_a_folder_of_rule_files_and_names_a_damaged_one() {
    let scratch = Scratch::new();
    scratch.write("sets/one/data/stripes_poms.json", STRIPES);
    scratch.write("sets/one/data/solution.json", r#"{"layers": []}"#);
    scratch.run("inspect crypt --example crypt.png").exits(0);
    scratch.run("generate crypt.png --grid 8 --out map.tmj").exits(0);
    scratch.write("sets/one/data/stripes_map.json", scratch.bytes("map.tmj"));
    let line = "bench --suite hard --samples sets --sizes 8 --seeds 1 --filter stripes";
    let table = scratch.run(line).exits(0).out;
    holds(&table, &["stripes 8x8", "stripes 8x8 wildcard banned"]);
    assert!(!table.contains("stripes_map"), "a Tiled map is no rule file: {table}");
    scratch.write("sets/two.json", &STRIPES[..40]);
    scratch.run(line).refuses(&["two.json", "line 1, column"]);
}
