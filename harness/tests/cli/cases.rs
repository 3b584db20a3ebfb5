//! Cases that users of other WFC libraries have hit, through files and exit statuses.

use crate::scratch::Scratch;

const A_AND_B: &str = r#"<tile name="A"/><tile name="B"/>"#;

/// The start of a `generate` command for each strategy.
fn generators() -> impl Iterator<Item = String> {
    let strategies = wfclab_par::strategies().into_iter();
    strategies.map(|it| format!("generate --threads 2 --seed 1 --strategy {}", it.name()))
}

#[test]
fn a_picture_of_unique_colours_can_only_be_itself() {
    let scratch = Scratch::new();
    scratch.draw("in.png", [4, 4], |x, y| [x as u8 * 60, y as u8 * 60, 0, 255]);
    for generate in generators() {
        let line = format!("{generate} in.png --n 3 --symmetry 1 --periodic-input=false");
        scratch.run(&format!("{line} --size 4 --out 4.png")).exits(0);
        assert_eq!(scratch.picture("4.png"), scratch.picture("in.png"));
        scratch.run(&format!("{line} --size 5 --out 5.png")).exits(1).tells(&["unsatisfiable"]);
        assert!(!scratch.path("5.png").exists());
    }
}

#[test]
fn a_tile_that_may_not_touch_itself_fills_one_cell() {
    let scratch = Scratch::new();
    scratch.tile_set(r#"<tile name="A"/>"#, &[]);
    for generate in generators() {
        scratch.run(&format!("{generate} set.xml --size 1")).exits(0);
        scratch.run(&format!("{generate} set.xml --size 1x2")).exits(1).tells(&["unsatisfiable"]);
    }
}

#[test]
fn a_tile_with_no_neighbours_is_never_placed() {
    let scratch = Scratch::new();
    scratch.tile_set(A_AND_B, &["AA"]);
    for generate in generators() {
        scratch.run(&format!("{generate} set.xml --size 3 --count 20 --format csv")).exits(0);
    }
    // Every strategy wrote the same 20 files.
    assert_eq!(scratch.list("output").len(), 20);
    for name in scratch.list("output") {
        assert_eq!(scratch.text(&format!("output/{name}")), "A 0,A 0,A 0\n".repeat(3));
    }
}

#[test]
fn clashing_pins_are_named_with_no_retry() {
    let scratch = Scratch::new();
    scratch.tile_set(
        r#"<tile name="A"/><tile name="B"/><tile name="C"/>"#,
        &["AA", "BB", "CC", "AC", "BC"],
    );
    let open_rows = format!("{}\n", "?,".repeat(64)).repeat(63);
    scratch.write("pins.txt", format!("{open_rows}{}A,B\n", "?,".repeat(62)));
    for generate in generators() {
        let ran = scratch.run(&format!("{generate} set.xml --pins pins.txt --json"));
        let line = &ran.exits(1).tells(&["(62, 63) and (63, 63)"]).json()[0];
        assert_eq!((&line["status"], &line["attempts"]), (&"unsatisfiable".into(), &1.into()));
        assert!(line["path"].is_null());
    }
}

fn weigh(scratch: &Scratch, [a, b, c]: [&str; 3]) {
    let tiles = format!(
        r#"<tile name="A" weight="{a}"/><tile name="B" weight="{b}"/><tile name="C" weight="{c}"/>"#
    );
    scratch.tile_set(&tiles, &["AA", "AB", "AC", "BB", "BC", "CC"]);
}

#[test]
fn scaling_every_weight_changes_nothing() {
    let scratch = Scratch::new();
    for weights in [["1", "2", "3"], ["1000", "2000", "3000"]] {
        weigh(&scratch, weights);
        generators().for_each(|it| drop(scratch.run(&format!("{it} set.xml")).exits(0)));
    }
    assert_eq!(scratch.list("output"), ["set-1.png"]);
}

#[test]
fn a_weight_of_zero_or_nearly_is_placed_only_when_pinned() {
    let scratch = Scratch::new();
    weigh(&scratch, ["1000", "0.0001", "0"]);
    scratch.write("pins.txt", "?,?,?\n?,B,C\n");
    for generate in generators() {
        scratch.run(&format!("{generate} set.xml --pins pins.txt --out out.csv")).exits(0);
        assert_eq!(scratch.text("out.csv"), "A 0,A 0,A 0\nA 0,B 0,C 0\n");
    }
}

#[test]
fn a_bad_tile_set_is_refused_by_file_line_and_name() {
    let scratch = Scratch::new();
    scratch.draw("set/Big.png", [3, 3], |_, _| [9; 4]);
    for (tile, name) in [
        (r#"<tile name="B" weight="-1"/>"#, "B"),
        (r#"<tile name="B" weight="NaN"/>"#, "B"),
        (r#"<tile name="B" weight="0,5"/>"#, "B"),
        (r#"<tile name="B" symmetry="Q"/>"#, "B"),
        (r#"<tile name="A"/>"#, "A"),
        (r#"<tile name="Gone"/>"#, "Gone"),
        (r#"<tile name="Big"/>"#, "Big"),
    ] {
        scratch.tile_set(&format!(r#"<tile name="A"/>{tile}"#), &["AA"]);
        scratch.run("generate set.xml").refuses(&["set.xml", "line 2", name]);
    }
    scratch.tile_set(A_AND_B, &["AZ"]);
    scratch.run("generate set.xml").refuses(&["set.xml", "line 3", "Z"]);
    scratch.tile_set(A_AND_B, &["AB"]);
    scratch.run("generate set.xml --subset Nowhere").refuses(&["set.xml", "Nowhere"]);
    assert!(!scratch.path("output").exists());
}

#[test]
fn a_misspelt_attribute_gets_a_suggestion() {
    let scratch = Scratch::new();
    scratch.tile_set(r#"<tile name="A" wieght="2"/>"#, &["AA"]);
    scratch.run("generate set.xml").exits(0).tells(&["warning: ", "wieght", "weight"]);
}

#[test]
fn ground_lies_along_the_bottom_only() {
    const SOIL: [u8; 4] = [120, 70, 20, 255];
    let scratch = Scratch::new();
    scratch.draw("in.png", [6, 6], |_, y| if y == 5 { SOIL } else { [150, 200, 255, 255] });
    for generate in generators() {
        for periodic in [true, false] {
            let flags = format!("--ground --symmetry 1 --size 20x12 --periodic={periodic}");
            scratch.run(&format!("{generate} in.png {flags} --out out.png")).exits(0);
            let picture = scratch.picture("out.png");
            assert_eq!(picture.dimensions(), (20, 12));
            assert!(picture.enumerate_pixels().all(|(_, y, it)| (it.0 == SOIL) == (y == 11)));
            scratch.run(&format!("verify in.png out.png {flags}")).exits(0);
        }
    }
}

#[test]
fn mistakes_get_one_line_and_status_2() {
    let scratch = Scratch::new();
    scratch.draw("in.png", [8, 8], |x, y| [(x * y) as u8, 0, 0, 255]);
    scratch.write("cut.png", &scratch.bytes("in.png")[..50]);
    for (flags, part) in [
        ("cut.png", "cut.png"),
        ("in.png --n 0", "N"),
        ("in.png --size 2", "smaller than a pattern"),
        ("in.png --size 0", "--size"),
        ("in.png --size 4x4x4", "2D"),
        ("in.png --threads 0", "0 threads"),
        ("in.png --count 0", "--count"),
        ("in.png --seed -1", "--seed"),
        ("in.png --strategy quick", "queue"),
        ("in.png --regions 1", "4 or more"),
        ("in.png --entry 1", "no entry 1"),
        ("in.png --out a.jpg", ".png"),
        ("in.png --out a.vox", "3D"),
        ("in.png --out a.png --count 2", "one file"),
        ("in.png --out in.png", "would be lost"),
        ("in.png --pins in.png --size 9", "8x8"),
        ("roms", "rooms"),
    ] {
        scratch.run(&format!("generate {flags}")).refuses(&[part]);
    }
    assert_eq!(scratch.list(""), ["cut.png", "in.png"]);
}
