//! `--redo`, `--fill` and `--widen`, and constraints on real maps.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::scratch::{BINARY, Ran, Scratch};

/// The positions at which two text levels differ.
fn changed(scratch: &Scratch, first: &str, second: &str) -> Vec<[usize; 2]> {
    let (first, second, mut found) = (scratch.text(first), scratch.text(second), Vec::new());
    for (y, (ours, theirs)) in first.lines().zip(second.lines()).enumerate() {
        let pairs = ours.chars().zip(theirs.chars()).enumerate();
        found.extend(pairs.filter(|(_, (ours, theirs))| ours != theirs).map(|(x, _)| [x, y]));
    }
    found
}

#[test]
fn a_box_is_rolled_again_under_the_same_recipe() {
    let scratch = Scratch::new();
    scratch.write("r.txt", "--size=48\n--seed=1\n--border=all=#\n--connected=!#\n--amount=>=1\n");
    scratch.run("generate crypt --recipe r.txt --out a.txt --out a.png").exits(0);
    for pins in ["a.txt", "a.png"] {
        scratch
            .run(&format!(
                "generate crypt --recipe r.txt --pins {pins} --redo 10,12,20x16 --out b.txt"
            ))
            .exits(0);
        scratch.run("verify crypt b.txt --recipe r.txt").exits(0);
        let changed = changed(&scratch, "a.txt", "b.txt");
        assert!(changed.len() >= 20, "{pins}: {changed:?}");
        assert!(changed.iter().all(|[x, y]| (10..30).contains(x) && (12..28).contains(y)));
    }
}

#[test]
fn in_a_map_to_redo_an_empty_cell_is_a_value_and_objects_stay() {
    let scratch = Scratch::new();
    scratch.draw("t.png", [8, 4], |x, _| [x as u8 / 4 * 60, 0, 0, 255]);
    scratch.write(
        "m.tmx",
        r#"<map orientation="orthogonal" width="6" height="4" tilewidth="4" tileheight="4">
<tileset firstgid="1" name="t" tilewidth="4" tileheight="4" tilecount="2" columns="2"><image source="t.png" width="8" height="4"/></tileset>
<layer name="a" width="6" height="4"><data encoding="csv">0,0,1,1,0,2,0,1,0,2,2,0,1,2,0,0,1,0,1,2,1,0,0,0</data></layer>
<objectgroup name="things"><object id="1" name="chest" x="4" y="4"/></objectgroup></map>"#,
    );
    let flags = "m.tmx --adjacent --seed 1 --pins m.tmx";
    scratch.run(&format!("generate {flags} --redo 2,1,2x2 --out o.tmx --out o.csv")).exits(0);
    let rows = Vec::from_iter(scratch.text("o.csv").lines().map(str::to_owned));
    assert_eq!([&rows[0][..], &rows[3]], ["0,0,1,1,0,2", "1,2,1,0,0,0"]);
    assert_ne!([&rows[1][..], &rows[2]], ["0,1,0,2,2,0", "1,2,0,0,1,0"]);
    assert!(
        scratch.text("o.tmx").contains("chest") && scratch.text("o.tmx").contains("--redo=2,1,2x2")
    );
}

#[test]
fn a_box_with_nothing_different_says_so() {
    let scratch = Scratch::new();
    scratch.write("stripes.txt", "abab\nabab\nabab\nabab\n");
    let flags = "generate stripes.txt --pins stripes.txt --seed 1 --out o.txt";
    scratch
        .run(&format!("{flags} --redo 1,1,2x2"))
        .exits(1)
        .tells(&["nothing different", "--widen"]);
    assert!(!scratch.path("o.txt").exists());
    scratch.run(&format!("{flags} --redo 1,1,2x2 --widen 5")).exits(0).tells(&["1 ring"]);
    assert_eq!(scratch.text("o.txt"), "baba\n".repeat(4));

    scratch.run(&format!("{flags} --redo 3,3,2x2")).refuses(&["--redo 3,3,2x2", "4x4"]);
    scratch.run(&format!("{flags} --redo 1,1")).refuses(&["10,4,12x8"]);
    scratch.run("generate stripes.txt --redo 1,1,2x2").exits(2).tells(&["--pins"]);
    scratch.run("generate stripes.txt --widen 1").refuses(&["--fill"]);
    scratch.write("r.txt", "--seed=1\n--widen=1\n");
    scratch.run("generate stripes.txt --recipe r.txt").refuses(&["--widen is from r.txt: line 2"]);
}

#[test]
fn a_whole_level_grows_and_keeps_its_own_marks() {
    let scratch = Scratch::with("editing");
    for (level, flags, size) in
        [("whole", "--size 8x4", [8, 4]), ("question", "--holes * --size 12x5", [12, 5])]
    {
        scratch.run(&format!("generate {level}.txt --fill {flags} --seed 1 --out o.txt")).exits(0);
        let grown = scratch.text("o.txt");
        assert_eq!([grown.lines().next().unwrap().len(), grown.lines().count()], size);
        assert_eq!(changed(&scratch, &format!("{level}.txt"), "o.txt"), [[0; 2]; 0]);
    }
    scratch.run("generate whole.txt --fill").refuses(&["no cell is empty", "--size"]);
}

#[test]
fn a_rim_that_is_seen_nowhere_else_is_named_and_may_give_way() {
    let scratch = Scratch::with("editing");
    let ran = scratch.run("generate rim.txt --fill --seed 1 --out o.txt").exits(1);
    let ran =
        ran.tells(&["\"T\" at (3, 3) is never seen with a neighbour on its right", "--widen auto"]);
    assert!(!ran.err.contains("pin"), "{ran:#?}");
    scratch.run("generate rim.txt --fill --widen 1 --seed 1 --out o.txt").exits(0);
    assert!(
        changed(&scratch, "rim.txt", "o.txt")
            .iter()
            .all(|&[x, y]| x.abs_diff(4) <= 1 && y.abs_diff(3) <= 1)
    );
    scratch.run("verify rim.txt o.txt --fill --widen 1").exits(0);
    scratch.run("verify rim.txt o.txt --fill").exits(1);
}

#[test]
fn widening_by_itself_takes_what_changes_least_and_says_how_to_verify_it() {
    let scratch = Scratch::new();
    // Only pairs tell what may stand between these neighbours.
    scratch.write("a.txt", ".......\n.o.....\n...o?..\n....o..\n.......\n");
    let fill = "generate a.txt --fill --seed 1 --out o.txt";
    scratch.run(fill).exits(1).tells(&["--widen auto"]);
    let ran = scratch.run(&format!("{fill} --widen auto --out o.png --json")).exits(0);
    let changes = changed(&scratch, "a.txt", "o.txt").len() - 1;
    assert_eq!(
        [&ran.json()[0]["changed"], &ran.json()[0]["adjacent"]],
        [&json!(changes), &json!(true)]
    );
    let flags = ran.err.split_once("verify needs ").unwrap().1;
    for flags in [flags, "--widen auto"] {
        scratch.run(&format!("verify a.txt o.txt --fill {flags}")).exits(0);
        scratch.run(&format!("verify a.txt o.png --fill {flags}")).exits(0);
    }
    scratch.run("verify a.txt o.txt --fill --widen 9").exits(1);
}

#[test]
fn widening_is_not_advised_where_all_may_change_already() {
    let scratch = Scratch::with("faults/widen-advice");
    for widen in ["300", "auto"] {
        let ran =
            scratch.run(&format!("generate ex.txt --pins map.txt --redo 1,1,2x2 --widen {widen}"));
        let told = ran.exits(1).tells(&["nothing different"]).err;
        assert!(!told.contains("--widen") && !told.contains("make it larger"), "{told}");
    }
}

#[test]
fn a_speck_within_a_tile_is_no_piece() {
    let scratch = Scratch::new();
    let red = |is_red| [255 * u8::from(is_red), 0, 0, 255];
    scratch.draw("t/road.png", [5, 5], |x, y| red(y == 1 || [x, y] == [2, 3]));
    scratch.draw("t/field.png", [5, 5], |x, y| red([x, y] == [2, 2]));
    scratch.write("one.csv", "road,road\nfield,field\n");
    scratch.write("two.csv", "road,road\nroad,road\n");
    scratch.run("verify t one.csv --connected #ff0000").exits(0);
    scratch.run("verify t two.csv --connected #ff0000").exits(1);
    scratch.run("generate t --size 6 --seed 1 --connected #ff0000 --out o.csv").exits(0);
    assert_eq!(scratch.text("o.csv").lines().filter(|row| row.contains("road")).count(), 1);
}

fn generate(scratch: &Scratch, input: &Path, flags: &str) -> Ran {
    Ran::of(scratch.command(BINARY).arg("generate").arg(input).args(flags.split(' ')))
}

#[test]
#[ignore = "needs the real maps"]
fn the_island_gets_a_whole_pier_and_joins_its_land() {
    let island =
        PathBuf::from(std::env::var_os("WFCLAB_MAPS").unwrap()).join("tiled/rpg/island.tmx");
    let scratch = Scratch::new();
    for seed in 1..=5 {
        let flags = format!("--size 48 --amount 341=1 --border all=149 --seed {seed} --out o.csv");
        generate(&scratch, &island, &flags).exits(0);
        let row = scratch.text("o.csv").lines().position(|row| row.contains("+341+")).unwrap();
        assert!(row < 40, "seed {seed}: row {row}");
    }
    generate(
        &scratch,
        &island,
        "--size 128 --border all=149 --connected !149 --seed 1 --out o.csv",
    )
    .exits(0);
}

#[test]
#[ignore = "needs the real maps"]
fn holes_in_real_maps_fill_by_widening() {
    let maps = PathBuf::from(std::env::var_os("WFCLAB_MAPS").unwrap());
    let scratch = Scratch::new();
    for name in ["tiled/desert.tmx", "tiled/rpg/island.tmx", "tiled/sewers.tmx"] {
        let mut copy = scratch.command(BINARY);
        copy.arg("generate").arg(maps.join(name)).arg("--pins").arg(maps.join(name));
        Ran::of(copy.args(["--holes", "none", "--out", "whole.tmj"])).exits(0);
        let whole: Value = serde_json::from_str(&scratch.text("whole.tmj")).unwrap();
        let [width, height] =
            ["width", "height"].map(|side| whole[side].as_u64().unwrap() as usize);
        let around =
            |side: usize| [width, height].map(|all| all / 2 - side / 2..all / 2 - side / 2 + side);
        for [xs, ys] in [around(3), around(8), [width / 2..width, 0..height]] {
            let mut map = whole.clone();
            for layer in map["layers"].as_array_mut().unwrap() {
                let cells =
                    layer.get_mut("data").and_then(Value::as_array_mut).into_iter().flatten();
                let is_hole = |at: usize| xs.contains(&(at % width)) && ys.contains(&(at / width));
                cells
                    .enumerate()
                    .filter(|(at, _)| is_hole(*at))
                    .for_each(|(_, gid)| *gid = json!(0));
            }
            scratch.write("half.tmj", map.to_string());
            let ran =
                scratch.run("generate half.tmj --fill --widen auto --seed 1 --out o.tmj --json");
            assert!(ran.exits(0).json()[0]["changed"].as_u64().unwrap() < 200, "{name}");
            scratch.run("verify half.tmj o.tmj --fill --widen auto").exits(0);
        }
    }
}

#[test]
#[ignore = "needs the levels"]
fn real_levels_with_specks_are_connected() {
    let grass = PathBuf::from(std::env::var_os("WFCLAB_LEVELS").unwrap()).join("grass/map.tmx");
    let flags =
        "--adjacent --size 20 --border all=1 --connected #e5b181,#d7a36d --seed 1 --out o.csv";
    generate(&Scratch::new(), &grass, flags).exits(0);
}
