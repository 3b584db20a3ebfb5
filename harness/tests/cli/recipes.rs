//! `--recipe`, what a map records of its making, and several `--out`.

use serde_json::{Value, json};

use crate::scratch::Scratch;

fn with_levels() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("work/a.txt", "aab\naab\nbbb\n");
    scratch.write("work/more/b.txt", "bbc\nccb\nbcc\n");
    scratch.draw("work/north.png", [1, 2], |_, y| [255 - 200 * y as u8, 255, 255, 255]);
    scratch
}

#[test]
fn one_recipe_serves_each_command_and_its_paths_lead_from_it() {
    let scratch = with_levels();
    let recipe = "\u{FEFF}# A comment\r\n\r\n--size=7x5\r\n  --adjacent  \r\n--also more\\b.txt\r\n\
                  --amount='c=3'\r\n--weight=b=north.png\r\n--seed = 4\r\n--out=\"o ne.txt\"\r\n";
    scratch.write("work/r", recipe);
    scratch.run("generate work/a.txt --recipe work/r").exits(0);
    let typed = "--size 7x5 --adjacent --also work/more/b.txt --amount c=3 --seed 4";
    let typed = format!("generate work/a.txt {typed} --weight b=work/north.png --out two.txt");
    scratch.run(&typed).exits(0);
    assert_eq!(scratch.text("work/o ne.txt"), scratch.text("two.txt"));
    scratch.run("verify work/a.txt two.txt --recipe work/r").exits(0);
    scratch.run("verify work/a.txt two.txt --recipe work/r --amount c=4").exits(1);
    assert_eq!(scratch.run("inspect work/a.txt --recipe work/r --json").json()[0]["patterns"], 3);
}

#[test]
fn the_command_line_overrides_a_recipe() {
    let scratch = with_levels();
    scratch.write("r", "--size=9\n--out=a.txt\n--out=b.txt\n--atlas=4\n--periodic\n--also=maze\n");
    let line = "generate maze --size 6x4 --recipe r --out c.txt --grid 1 --periodic=false";
    let ran = scratch.run(line).exits(0);
    assert!(ran.out.contains("6x4"), "{ran:?}");
    assert_eq!(scratch.list(""), ["c.txt", "r", "work"]);
}

#[test]
fn a_fault_in_a_recipe_is_told_with_its_line() {
    let scratch = with_levels();
    for (line, cause) in [
        ("--sise=4", "did you mean \"size\""),
        ("--size=big", "sides of 1 or more"),
        ("--size", "needs a value"),
        ("--n=3", "multiple times"),
        ("--cut=2", "cannot be used with"),
        ("size=4", "one flag to a line"),
        ("--out=a.png --seed=1", "a line of its own"),
        ("--out=a.png # the picture", "a line of its own"),
        ("--recipe=r", "cannot name another"),
        ("--help", "no flag --help"),
        ("--amount=#ffffff", "write it as in"),
        ("--pins=lost.txt", "cannot be read"),
    ] {
        scratch.write("r", format!("--n=2\n--grid=1\n# Here:\n{line}\n--amount=#000000=1..\n"));
        scratch.run("generate maze --recipe r").refuses(&["r: line 4", cause]);
    }
    scratch.write("r", "--n=2\n--also=lost.png\n");
    for command in ["inspect maze", "verify maze a.png", "view maze"] {
        scratch.run(&format!("{command} --recipe r")).refuses(&["lost.png", "r: line 2"]);
    }
    scratch.run("generate maze --recipe lost").refuses(&["lost: cannot be read"]);
}

#[test]
fn a_line_is_blamed_for_its_own_fault_alone() {
    let scratch = with_levels();
    let blamed = |recipe: &str, line: &str| {
        scratch.write("r", recipe);
        let told = scratch.run(&format!("generate {line} --recipe r")).exits(2).err;
        told.split_once(" (--").map(|(_, origin)| origin.trim_end().to_owned())
    };
    assert_eq!(blamed("--seed=3", "crypt --connected 3"), None);
    assert_eq!(blamed("--size=9\n--seed=3", "work/a.txt --pins lost.txt"), None);
    for (recipe, flag, number) in [
        ("--seed=3\n--connected=3", "connected", 2),
        ("--amount=a=1..\n--amount=a=5%..2%", "amount", 2),
        ("--border=floor,ceiling,left=a\n--border=floor=moat\n--border=top=a", "border", 2),
        ("--also=work/more/b.txt\n--also=maze", "also", 2),
        ("--out=a.txt\n--out=a.jpeg", "out", 2),
        ("--size=99999\n--seed=1", "size", 1),
    ] {
        let origin = format!("{flag} is from r: line {number})");
        assert_eq!(blamed(recipe, "work/a.txt"), Some(origin), "{recipe}");
    }
}

#[test]
fn a_map_records_a_recipe_that_makes_it_again() {
    let scratch = with_levels();
    scratch.run("inspect crypt --example work/crypt.png").exits(0);
    scratch.run("generate work/crypt.png --grid 8 --seed 1 --out work/first.tmx").exits(0);
    let flags = "--size 12 --adjacent --seed 6 --count 2 --threads 1 --strategy queue --format tmj";
    let line = format!("generate work/first.tmx {flags} --out maps --weight");
    let mut command = scratch.command(crate::scratch::BINARY);
    let weight = format!("1={}", scratch.path("work/north.png").display());
    crate::scratch::Ran::of(command.args(line.split(' ')).arg(weight)).exits(0);

    let map: Value = serde_json::from_str(&scratch.text("maps/first-7.tmj")).unwrap();
    let recipe =
        "# wfclab generate first.tmx\n--size=12\n--adjacent\n--weight=1=north.png\n--seed=7";
    let property = |name, value| json!({"name": name, "type": "string", "value": value});
    let expected = [
        property("wfclab.recipe", recipe),
        property("wfclab.seed", "7"),
        property("wfclab.version", env!("CARGO_PKG_VERSION")),
    ];
    assert_eq!(map["properties"], json!(expected));
    scratch.write("work/r", recipe);
    scratch.run("generate work/first.tmx --recipe work/r --out maps/again.tmj").exits(0);
    assert_eq!(scratch.text("maps/again.tmj"), scratch.text("maps/first-7.tmj"));
    scratch.run("generate work/first.tmx --recipe maps/first-7.tmj --out maps/third.tmj").exits(0);
    assert_eq!(scratch.text("maps/third.tmj"), scratch.text("maps/first-7.tmj"));
    scratch.run("generate crypt --recipe work/crypt.png").refuses(&["crypt.png"]);
}

#[test]
fn an_edit_keeps_the_constraints_of_its_map_or_says_that_it_does_not() {
    let scratch = Scratch::new();
    scratch.run("inspect crypt --example crypt.png").exits(0);
    scratch.run("generate crypt.png --grid 8 --seed 1 --out a.tmx").exits(0);
    scratch.run("generate a.tmx --adjacent --size 16 --amount 1=9.. --seed 1 --out b.tmx").exits(0);
    let edit = "generate a.tmx --pins b.tmx --redo 0,0,12x12 --out c.tmx";
    scratch
        .run(&format!("{edit} --adjacent"))
        .exits(0)
        .tells(&["--amount=1=9..", "--recipe b.tmx"]);
    assert!(!scratch.run(&format!("{edit} --recipe b.tmx")).exits(0).err.contains("--amount"));
    scratch.run("verify a.tmx c.tmx --recipe b.tmx").exits(0);

    scratch.write("plain.tmx", scratch.text("a.tmx").replace("wfclab.recipe", "other"));
    scratch.run("generate a.tmx --recipe plain.tmx").refuses(&["plain.tmx", "holds no recipe"]);
}

#[test]
fn a_recorded_recipe_names_no_other_file_and_is_safe_to_paste() {
    let scratch = Scratch::with("faults/recipe-names-wrong-file");
    scratch.run("generate A/m.tmx --also B/m.tmx --size 8 --seed 1 --out one.tmx").exits(0);
    scratch
        .run("generate A/m.tmx --recipe one.tmx")
        .refuses(&["(another folder)", "one.tmx: line"]);

    scratch.write("A/it's$(x).tmx", scratch.text("A/m.tmx"));
    scratch.run("generate A/it's$(x).tmx --size 8 --seed 1 --out two.tmj").exits(0);
    let map: Value = serde_json::from_str(&scratch.text("two.tmj")).unwrap();
    let first = map["properties"][0]["value"].as_str().unwrap().lines().next();
    assert_eq!(first, Some(r"# wfclab generate 'it'\''s$(x).tmx'"));
}

#[test]
fn double_quotes_come_off_a_name() {
    let scratch = Scratch::with("faults/recipe-double-quotes");
    scratch.run("generate w.tsx --recipe r.txt --seed 1 --out o.csv").exits(0);
    scratch.write("a.txt", "aaa\na*a\naaa\n");
    scratch.write("r", "--fill\n--adjacent\n--holes=\"*\"\n");
    scratch.run("generate a.txt --recipe r --out o.txt").exits(0);
    assert_eq!(scratch.text("o.txt"), "aaa\n".repeat(3));
}

#[test]
fn a_recipe_may_hold_each_flag_of_each_command_that_takes_one() {
    let scratch = Scratch::new();
    let mut own = Vec::new();
    for command in ["generate", "inspect", "verify", "view"] {
        own.extend(crate::help::flags(&scratch.run(&format!("{command} --help")).out));
    }
    own.retain(|flag| flag != "recipe");
    for flag in &own {
        assert!(format!("--{flag}").parse::<wfclab_generator::Recipe>().is_ok(), "{flag}");
    }
    assert!(
        wfclab_generator::internal::COMMANDS_OWN.iter().all(|it| own.contains(&it.to_string()))
    );
}

#[test]
fn a_game_is_told_of_pin_layers_with_no_pins() {
    let recipe: wfclab_generator::Recipe = "--pin-layers=Ground".parse().unwrap();
    let error = recipe.open("crypt").unwrap_err().to_string();
    assert!(error.contains("pin_layers` needs"), "{error}");
}

#[test]
fn one_solve_is_written_to_each_out() {
    let scratch = Scratch::new();
    let line = "generate crypt --size 9 --seed 1 --out a.txt --out all --format csv --out a.png";
    let line = &scratch.run(&format!("{line} --json")).exits(0).json()[0];
    assert_eq!(line["path"], "a.txt");
    assert_eq!(line["paths"], json!(["a.txt", "all/crypt-1.csv", "a.png"]));
    scratch.run("generate crypt --size 9 --seed 1 --out b.png").exits(0);
    assert_eq!(scratch.bytes("a.png"), scratch.bytes("b.png"));

    scratch.run("generate crypt --out c.txt --out c.tmx").refuses(&["needs a tile set"]);
    scratch.run("generate a.txt --out c.txt --out a.txt").refuses(&["a.txt is an input"]);
    scratch.run("generate crypt --out all --out c.txt --count 2").refuses(&["c.txt is one file"]);
    assert!(!scratch.path("c.txt").exists());
}
