//! The flags of constraints and of worlds.

use crate::scratch::{Scratch, holds};

#[test]
fn verify_takes_the_flags_that_made_a_playable_level() {
    let scratch = Scratch::new();
    let flags =
        ["--border all=#", "--connected !#", "--amount <=1", "--amount >=1", "--apart <,>=40"];
    let all = flags.join(" ");
    scratch.run(&format!("generate crypt --size 64 --seed 1 {all} --out a.txt")).exits(0);
    scratch.run(&format!("verify crypt a.txt {all}")).exits(0);
    assert_eq!(["<", ">"].map(|it| scratch.text("a.txt").matches(it).count()), [1, 1]);
    scratch.run("generate crypt --size 150 --seed 1 --keep-edges=false --out plain.txt").exits(0);
    for flag in flags {
        let name = flag.split(' ').next().unwrap();
        holds(&scratch.run(&format!("verify crypt plain.txt {flag}")).exits(1).out, &[name]);
    }
}

#[test]
fn a_colour_of_tiles_is_connected_as_it_is_drawn() {
    let scratch = Scratch::new();
    for (name, is_road) in
        [("across", [false, true]), ("down", [true, false]), ("cross", [true, true])]
    {
        let is_road = |x, y| is_road[0] && x == 1 || is_road[1] && y == 1;
        scratch.draw(&format!("t/{name}.png"), [3, 3], |x, y| {
            [255 * u8::from(is_road(x, y)), 0, 0, 255]
        });
    }
    scratch.write("beside.csv", "down,down\ndown,down\n");
    scratch.write("joined.csv", "down,down\ncross,cross\n");
    scratch.run("verify t beside.csv --connected down").exits(0);
    scratch.run("verify t beside.csv --connected #ff0000").exits(1);
    scratch.run("verify t joined.csv --connected #ff0000").exits(0);
}

#[test]
fn a_picture_is_valid_if_some_reading_of_its_look_alikes_is() {
    let scratch = Scratch::new();
    scratch.tile_set(r#"<tile name="A"/><tile name="B"/>"#, &["AA", "AB", "BB"]);
    scratch.write("set/B.png", scratch.bytes("set/A.png"));
    scratch.draw("flat.png", [12, 12], |_, _| [0, 0, 0, 255]);
    scratch.run("verify set.xml flat.png --amount A=1").exits(0);
    scratch.run("verify set.xml flat.png --amount A=20 --amount B=20").exits(1);
}

#[test]
fn pins_allow_and_ban_sets() {
    let scratch = Scratch::new();
    scratch.tile_set(
        r#"<tile name="A"/><tile name="B"/><tile name="C"/>"#,
        &["AA", "AB", "AC", "BB", "BC", "CC"],
    );
    scratch.write("pins.csv", format!("{}\n{}\n", ["A|B"; 30].join(","), ["!A|B"; 30].join(",")));
    scratch.run("generate set.xml --pins pins.csv --seed 1 --out a.csv").exits(0);
    let found = scratch
        .text("a.csv")
        .lines()
        .map(|row| ['A', 'B', 'C'].map(|it| row.contains(it)))
        .collect::<Vec<_>>();
    assert_eq!(found, [[true, true, false], [false, false, true]]);
}

#[test]
fn a_flag_that_cannot_hold_or_names_nothing_is_named() {
    let scratch = Scratch::new();
    for (flags, flag) in [
        ("--amount $=500", "--amount"),
        ("--amount $=3 --apart $=100", "--a"),
        ("--border all=$", "--border"),
    ] {
        scratch.run(&format!("generate crypt --size 8 --seed 1 {flags}")).exits(1).tells(&[flag]);
    }
    for (flags, part) in [
        ("rooms --connected flor", "did you mean"),
        ("maze --connected #123456", "did you mean"),
        ("crypt --amount $=5..2", "--amount"),
        ("crypt --amount $", "--amount"),
        ("crypt --border up=#", "top"),
        ("crypt --weight ~=gone.png", "gone.png"),
        ("crypt --at=0,0 --connected !#", "endless world"),
    ] {
        scratch.run(&format!("generate {flags}")).refuses(&[part]);
    }
}

#[test]
fn windows_of_a_world_agree_between_processes() {
    let scratch = Scratch::new();
    scratch
        .run("generate town --seed 1 --at=-90,-20 --size 140x90 --threads 3 --out a.png")
        .exits(0);
    scratch.run("generate town --seed 1 --at=-7,-3 --size 30 --threads 1 --out b.png").exits(0);
    let whole = scratch.picture("a.png");
    assert!(
        scratch
            .picture("b.png")
            .enumerate_pixels()
            .all(|(x, y, it)| *it == whole[(x + 83, y + 17)])
    );
    scratch.run("verify town a.png --at=-90,-20").exits(0);
    scratch.run("generate town --at=0,0 --pins b.png").refuses(&["--pins cannot hold"]);
}

#[test]
fn a_set_may_be_a_sign_or_a_quote() {
    let scratch = Scratch::new();
    scratch.write("a.txt", "..=.\"\n.....\n.=.\".\n");
    for (amount, value) in [("==3", '='), ("\"=\"=3", '='), ("\"=3", '"'), ("\"\"\"\"=3", '"')] {
        let line =
            format!("generate a.txt --adjacent --size 8 --seed 1 --amount {amount} --out o.txt");
        scratch.run(&line).exits(0);
        assert_eq!(scratch.text("o.txt").matches(value).count(), 3, "{amount}");
    }
}
