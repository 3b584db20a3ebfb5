//! Inputs that would give a bad output, or a wrong reason, with no word of warning.

use crate::scratch::{BINARY, Ran, Scratch, holds};

#[test]
fn an_input_that_will_disappoint_gets_a_short_warning() {
    let scratch = Scratch::with("faults");
    for (flags, parts) in [
        ("wrong-symmetry/l.xml --size 8", &["tile \"bend\"", "lack its symmetry"][..]),
        ("dead-ends/s.png --size 24", &["110 colours"]),
        ("dead-ends/s.toml --size 3", &["tile \"mast 0\"", "top side"]),
        (
            "noisy/noisy.png --symmetry 2 --size 30 --periodic",
            &["smoothed or compressed", "reduce it"],
        ),
        ("clear-pins/s.png --pins clear-pins/p.png", &["--holes"]),
        ("octants --size 300x4x2 --out o.vox", &["±1000"]),
    ] {
        let ran = scratch
            .run(&format!("generate {flags} --seed 1"))
            .exits(0)
            .tells(&["warning: "])
            .tells(parts);
        let of_the_input = ran.err.lines().filter(|line| !line.contains("seed 1: "));
        assert!(of_the_input.count() <= 2, "{ran:#?}");
    }
    assert_eq!(scratch.run("generate octants --size 280x4x2 --out o.vox").exits(0).err, "");
}

#[test]
#[ignore = "needs the standard samples"]
fn no_standard_entry_gets_a_warning() {
    let (scratch, folder) = (Scratch::new(), std::env::var_os("WFCLAB_SAMPLES").unwrap());
    let mut command = scratch.command(BINARY);
    let ran =
        Ran::of(command.arg("generate").arg(&folder).args(["--count=1", "--seed=1", "--limit=0"]));
    assert!(ran.out.lines().count() == 88 && !ran.err.contains("warning"), "{ran:#?}");

    let (scratch, knot) =
        (Scratch::with("faults"), std::path::Path::new(&folder).join("samples/Knot.png"));
    let ran = Ran::of(
        scratch.command(BINARY).arg("generate").arg(knot).arg("--pins=pin-position/bad.png"),
    );
    ran.exits(1).tells(&["the pins at (20, 20), (21, 20), (20, 21) and (21, 21)"]);
}

#[test]
fn a_clash_is_blamed_on_what_the_user_gave() {
    let scratch = Scratch::with("faults");
    let ran = scratch.run("generate ground/s.png --ground --symmetry 2 --size 20x12 --periodic --periodic-input=false");
    assert!(!ran.exits(1).tells(&["given --ground"]).err.contains("pin"));

    scratch.draw("board.png", [4, 4], |x, y| [((x + y) % 2 * 255) as u8, 0, 0, 255]);
    scratch.draw("pins.png", [12, 12], |x, y| [0, 0, 0, 255 * u8::from(y == 6 && x / 2 == 3)]);
    scratch.run("generate board.png --pins pins.png").exits(1).tells(&["(6, 6) and (7, 6)"]);
}

#[test]
fn holes_can_be_told_from_clear_pixels() {
    let scratch = Scratch::with("faults");
    let (before, in_box) =
        (scratch.picture("clear-pins/before.png"), |x, y| x / 8 == 1 && y / 8 == 1);
    scratch.draw("p.png", [24, 24], |x, y| {
        if in_box(x, y) { [255, 0, 255, 255] } else { before[(x, y)].0 }
    });
    let ran =
        scratch.run("generate clear-pins/s.png --pins p.png --holes #ff00ff --seed 1 --out o.png");
    assert_eq!(ran.exits(0).err, "");
    let after = scratch.picture("o.png");
    assert!(after.enumerate_pixels().all(|(x, y, it)| in_box(x, y) || *it == before[(x, y)]));
}

#[test]
fn voxels_with_no_palette_get_the_formats() {
    let scratch = Scratch::with("faults");
    scratch.run("generate no-palette/s.toml --size 1 --out o.png").exits(0);
    assert!(scratch.picture("o.png").pixels().any(|it| it[0] != it[1] || it[1] != it[2]));
}

#[test]
fn a_benchmark_names_an_entry_with_no_picture() {
    let flags = "--suite standard --filter 12x12 --strategies tuned --threads 1 --seeds 1";
    let ran = Scratch::with("faults").run(&format!("bench --samples missing-picture {flags}"));
    holds(&ran.exits(2).tells(&["Gone.png"]).out, &["Here"]);
}

#[test]
#[cfg(unix)]
fn a_link_stays_and_its_target_is_written() {
    let scratch = Scratch::new();
    scratch.write("far/old.png", "old");
    for (link, target) in [("a.png", "far/old.png"), ("b.png", "far/new.png")] {
        std::os::unix::fs::symlink(target, scratch.path(link)).unwrap();
        scratch.run(&format!("generate maze --size 9 --out {link}")).exits(0);
        assert!(scratch.path(link).is_symlink() && scratch.picture(target).width() == 9);
    }
}

/// Two tiles that may stand anywhere in 3D, with `more` keys.
fn cubes(more: &str) -> String {
    let rules = (0..12).map(|it| format!("[{}, {}, {}, 1]", it % 2, it / 2 % 2, it / 4 * 2));
    format!(r#"{{"name": ["a", "b"], "rule": [{}], {more}}}"#, Vec::from_iter(rules).join(","))
}

#[test]
fn a_world_refuses_a_range_along_an_endless_axis() {
    let scratch = Scratch::new();
    let run = |size: &str, kind: &str, range: &str| {
        let constraint = format!(r#"{{"type": "{kind}", "range": {{"tile": [0, 1], {range}}}}}"#);
        let border = r#""boundaryCondition": {"y-": {"value": 0}}"#;
        scratch.write(
            "r.json",
            cubes(&format!(r#""size": [{size}], {border}, "constraint": [{constraint}]"#)),
        );
        scratch.run("generate r.json --at=0,0 --seed 1 --out o.csv")
    };
    run("32, 4, 1", "force", r#""x": [10, 20]"#).refuses(&["constraint[0]", "part of x"]);
    run("32, 4, 1", "remove", r#""y": [0, 99]"#).refuses(&["part of y"]);
    run("4, 4, 4", "force", r#""z": [-20]"#).refuses(&["part of z"]);
    run("4, 4, 4", "pin", r#""x": [10]"#).refuses(&["part of x"]);
    run("4, 4, 1", "pin", r#""x": [0, 1]"#).exits(0);
    run("4, 4, 4", "force", r#""x": [0], "y": [0, 1]"#).exits(0);
    assert!(scratch.text("o.csv").starts_with("a,a,a,a\n"));
}

#[test]
#[cfg(target_os = "linux")]
fn the_windows_of_a_job_array_join_where_y_is_up() {
    let scratch = Scratch::new();
    scratch.write("r.json", cubes(r#""size": [4, 2, 6]"#));
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../scripts/world.sbatch");
    for task in ["0", "1"] {
        let mut run = scratch.command("bash");
        run.env("WFCLAB", BINARY).env("SLURM_ARRAY_TASK_ID", task).arg(script);
        Ran::of(run.args("1 4x2x6 o.csv r.json --seed 1".split(' '))).exits(0);
    }
    scratch.run("generate r.json --seed 1 --at=0,0 --size 4x2x12 --out o.csv").exits(0);
    assert_eq!(
        ["o-0-0.csv", "o-1-0.csv"].map(|it| scratch.text(it)).join("\n"),
        scratch.text("o.csv")
    );
}

#[test]
fn a_maze_of_odd_sides_keeps_its_edges() {
    let scratch = Scratch::with("faults");
    let ran = scratch.run("generate maze33.txt --n 3 --keep-edges --seed 1 --out o.txt");
    holds(&ran.exits(0).out, &["solved, 33x33"]);
    let maze = scratch.text("maze33.txt");
    let corner = maze.lines().take(20).map(|row| format!("{}#\n", &row[..20]));
    scratch.write("small.txt", String::from_iter(corner) + &"#".repeat(21));
    let ran = scratch.run("generate small.txt --n 3 --keep-edges --seed 1 --out o.txt");
    holds(&ran.exits(0).out, &["solved, 33x33"]);
}

#[test]
fn a_kept_blank_row_leaves_a_level_flat() {
    let scratch = Scratch::new();
    scratch.write("mid.csv", "a,b,a\nb,a,b\n,,\na,a,a\nb,b,b\n");
    let run =
        |flag: &str| scratch.run(&format!("generate mid.csv --adjacent --size 2 --seed 1 {flag}"));
    holds(&run("").tells(&["2 layers of 3x2; --keep-blank", "3x5"]).out, &["2x2x2,"]);
    holds(&run("--keep-blank").exits(0).out, &[" 2x2,"]);
}

#[test]
fn a_pass_by_regions_is_one_attempt_more() {
    let line = "generate jeandel-rao --periodic --size 16 --attempts 1 --seed 1 --json --regions";
    for (regions, attempts) in [("off", 1), ("4", 2)] {
        let ran = Scratch::new().run(&format!("{line} {regions}")).exits(1);
        assert_eq!(ran.json()[0]["attempts"], attempts);
    }
}

#[test]
fn hexagons_get_an_even_number_of_lines_only_to_wrap() {
    let (scratch, data) = (Scratch::new(), ["1"; 33 * 33].join(","));
    scratch.draw("t.png", [4, 4], |_, _| [255; 4]);
    scratch.write(
        "a.tmx",
        format!(
            r#"<map orientation="hexagonal" staggeraxis="y" hexsidelength="2" width="33" height="33" tilewidth="4" tileheight="4">
            <tileset firstgid="1" name="t" tilewidth="4" tileheight="4"><image source="t.png"/></tileset>
            <layer name="a" width="33" height="33"><data encoding="csv">{data}</data></layer></map>"#
        ),
    );
    for (flag, size) in [("", "33x33"), ("--periodic", "33x34")] {
        let ran = scratch.run(&format!("generate a.tmx --out o.csv {flag}")).exits(0);
        assert!(ran.out.contains(size), "{ran:?}");
    }
}

#[test]
fn floor_and_ceiling_follow_the_up_axis_and_a_word_that_misleads_is_told_of() {
    let scratch = Scratch::new();
    scratch.write("y.json", cubes(r#""weight": [1000, 0.0001], "size": [2, 2, 2]"#));
    scratch.write("flat.json", cubes(r#""weight": [1000, 0.0001], "size": [2, 2, 1]"#));
    scratch.write("z.txt", "aab\naab\nbbb\n\naab\naab\nbbb\n\nbbb\nbbb\naaa\n");
    let z = "z.txt --adjacent --periodic-input --size 2 --patch 0 --weight b=0";
    for (input, sides, cells, misleads) in [
        ("y.json", "floor", "bbaabbaa", false),
        ("y.json", "ceiling", "aabbaabb", false),
        ("y.json", "top", "bbaabbaa", true),
        ("y.json", "over", "aaaabbbb", true),
        ("y.json", "top,bottom", "bbbbbbbb", false),
        ("y.json", "Floor,left", "bbbabbba", false),
        ("flat.json", "floor", "aabb", false),
        ("flat.json", "ceiling", "bbaa", false),
        ("flat.json", "top", "bbaa", false),
        (z, "floor", "bbbbaaaa", false),
        (z, "ceiling", "aaaabbbb", false),
        (z, "over", "aaaabbbb", false),
        (z, "top", "bbaabbaa", true),
        (z, "top,bottom,left,right", "bbbbbbbb", false),
    ] {
        let flags = format!("{input} --border {sides}=b");
        let made = scratch.run(&format!("generate {flags} --seed 1 --out o.txt")).exits(0);
        assert_eq!(String::from_iter(scratch.text("o.txt").matches(['a', 'b'])), cells, "{flags}");
        for ran in [made, scratch.run(&format!("verify {flags} o.txt")).exits(0)] {
            assert_eq!(ran.err.contains("floor and ceiling name"), misleads, "{flags}: {ran:?}");
        }
    }
}
