//! `generate`, and `verify` and `inspect` on what it makes.

use image::AnimationDecoder;
use image::codecs::gif::GifDecoder;
use serde_json::json;

use crate::scratch::{BINARY, Ran, Scratch};

#[test]
fn every_sample_that_is_listed_solves_and_verifies() {
    let scratch = Scratch::new();
    let listed = scratch.run("list").exits(0).out;
    let of_kind = |kind| {
        listed.lines().filter_map(move |it| it.strip_prefix(kind)?.split_whitespace().next())
    };
    assert!(of_kind("suite").any(|name| name == "quick"));
    assert_eq!(of_kind("strategy").count(), wfclab_par::strategies().len());
    assert_eq!(of_kind("sample").count(), wfclab_model::input::samples().count());
    for name in of_kind("sample") {
        let is_flat =
            scratch.run(&format!("inspect {name} --json")).json()[0]["pairs"][2].is_null();
        for file in ["a.txt", "a.csv"].into_iter().chain(is_flat.then_some("a.png")) {
            scratch.run(&format!("generate {name} --size 16 --seed 1 --out {file}")).exits(0);
            scratch.run(&format!("verify {name} {file} --size 16")).exits(0);
        }
    }
}

#[test]
fn the_printed_seed_makes_the_same_picture_again() {
    let scratch = Scratch::new();
    let said = scratch.run("generate rooms --out a.png").exits(0).out;
    let seed = said.split(", ").find_map(|part| part.strip_prefix("seed ")).unwrap();
    scratch.run(&format!("generate rooms --seed {seed} --out b.png")).exits(0);
    assert_eq!(scratch.bytes("a.png"), scratch.bytes("b.png"));
}

#[test]
fn a_batch_is_reported_in_order_and_does_not_depend_on_threads() {
    let scratch = Scratch::new();
    for threads in [1, 3] {
        let flags = format!("--size 16 --count 12 --seed 5 --threads {threads} --json");
        let lines =
            scratch.run(&format!("generate canals --recovery restart {flags}")).exits(0).json();
        assert_eq!(lines.len(), 12);
        assert!(lines.iter().any(|line| line["attempts"] != 1), "no restart was timed");
        for (seed, line) in (5..).zip(&lines) {
            let (attempts, solve, last) =
                (&line["attempts"], &line["solve_ns"], &line["last_attempt_ns"]);
            let path = std::path::Path::new("output").join(format!("canals-{seed}.png"));
            let expected = json!({
                "name": "canals", "status": "solved", "seed": seed, "attempts": attempts,
                "solve_ns": solve, "last_attempt_ns": last, "path": path, "paths": [path],
                "distance": null, "changed": 0, "adjacent": false,
            });
            assert_eq!(*line, expected);
            assert_eq!(last.as_u64().unwrap() < solve.as_u64().unwrap(), attempts != 1);
        }
    }
    assert_eq!(scratch.list("output").len(), 12);
}

#[test]
fn bad_entries_do_not_stop_the_others() {
    let scratch = Scratch::new();
    scratch.draw("samples/Board.png", [4, 4], |x, y| [((x + y) % 2 * 255) as u8, 0, 0, 255]);
    scratch.draw("samples/Dot.png", [5, 5], |x, y| [u8::from(x + y == 0) * 255, 0, 0, 255]);
    scratch.write(
        "samples.xml",
        r#"<samples>
            <overlapping name="Board" N="2" size="7" periodic="true" screenshots="1"/>
            <overlapping name="Gone"/>
            <overlapping name="Dot" limit="2" screenshots="1"/>
            <overlapping name="Board" N="2" size="8" periodic="true"/>
        </samples>"#,
    );
    let ran = scratch.run("generate samples.xml --json").exits(2);
    let ran =
        ran.tells(&["line 3", "outputs written: 3; bad input: entry 1; unsatisfiable: entry 0"]);
    let statuses: Vec<_> = ran.json().iter().map(|line| line["status"].clone()).collect();
    assert_eq!(statuses, ["unsatisfiable", "partial", "solved", "solved"]);
    scratch.run("generate samples.xml --entry 0").exits(1);
    scratch.run("generate samples.xml --entry 2").exits(0);
    assert_eq!(
        scratch.run("generate samples.xml --entry 3 --count 3").exits(0).out.lines().count(),
        3
    );
    scratch.run("generate samples.xml --out a.png").refuses(&["--entry"]);
    scratch.run("verify samples.xml samples/Board.png").refuses(&["--entry"]);
    let inspected =
        scratch.run("inspect samples.xml --json").exits(2).tells(&["bad input: entry 1"]);
    let board = json!({ "name": "Board", "patterns": 2, "weight_sum": 128.0, "pairs": [2, 2] });
    assert_eq!(inspected.json().len(), 3);
    for (fact, value) in board.as_object().unwrap() {
        assert_eq!(&inspected.json()[0][fact], value);
    }
}

#[test]
fn giving_up_says_what_to_try() {
    let ran = Scratch::new().run(
        "generate canals --size 48 --periodic --seed 1 --recovery restart --attempts 1 --json",
    );
    assert_eq!(
        ran.exits(1).tells(&["gave up", "--recovery adaptive"]).json()[0]["status"],
        "gave-up"
    );
}

#[test]
fn regions_that_do_not_join_are_reported() {
    let scratch = Scratch::new();
    // An odd chessboard cannot wrap, which no region can see by itself.
    scratch.draw("board.png", [4, 4], |x, y| [((x + y) % 2 * 255) as u8, 0, 0, 255]);
    let ran = scratch.run("generate board.png --n 2 --size 47 --periodic --regions 8");
    ran.exits(1).tells(&["unsatisfiable", "regions did not join"]);
}

#[test]
fn a_picture_with_holes_is_completed() {
    let scratch = Scratch::new();
    scratch.run("generate maze --size 20x14 --seed 1 --out whole.png").exits(0);
    let whole = scratch.picture("whole.png");
    scratch.draw("holes.png", [20, 14], |x, y| if x < 6 { whole[(x, y)].0 } else { [0; 4] });
    scratch.run("generate maze --pins holes.png --seed 2 --out filled.png").exits(0);
    let filled = scratch.picture("filled.png");
    assert!(filled.enumerate_pixels().all(|(x, y, it)| x >= 6 || *it == whole[(x, y)]));
    assert_ne!(filled, whole);
    scratch.run("verify maze filled.png").exits(0);
}

#[test]
fn verify_tells_invalid_from_unreadable() {
    let scratch = Scratch::new();
    scratch.tile_set(r#"<tile name="A"/><tile name="B"/>"#, &["AB"]);
    scratch.write("good.txt", "A,B,A\nB,A,B\n");
    scratch.write("bad.txt", "A,B,A\nB,A,A\n");
    scratch.run("verify set.xml good.txt").exits(0);
    scratch.run("verify set.xml good.txt --periodic").exits(1);
    scratch.run("verify set.xml good.txt --size 4").exits(1);
    assert!(scratch.run("verify set.xml bad.txt").exits(1).out.contains("not valid"));
    scratch.run("verify set.xml gone.txt").refuses(&["gone.txt"]);

    // Tiles that look alike leave a picture with several readings.
    scratch.write("set/B.png", scratch.bytes("set/A.png"));
    scratch.draw("flat.png", [6, 4], |_, _| [0, 0, 0, 255]);
    scratch.run("verify set.xml flat.png").exits(0);
    scratch.run("verify set.xml flat.png --periodic").exits(1);
}

#[test]
fn a_gif_moves_and_ends_on_the_picture() {
    let scratch = Scratch::new();
    for (file, threads) in [("a.png", 1), ("a.gif", 1), ("b.gif", 3)] {
        let flags = format!("--size 8 --tile-size 9 --seed 3 --regions 4 --threads {threads}");
        scratch.run(&format!("generate canals {flags} --out {file}")).exits(0);
    }
    assert_eq!(scratch.bytes("a.gif"), scratch.bytes("b.gif"));
    let decoder = GifDecoder::new(std::io::Cursor::new(scratch.bytes("a.gif"))).unwrap();
    let frames: Vec<_> = decoder.into_frames().map(|it| it.unwrap().into_buffer()).collect();
    assert!(frames.windows(2).filter(|pair| pair[0] != pair[1]).count() > 20);
    let (picture, last) = (scratch.picture("a.png"), frames.last().unwrap());
    let scale = last.width() / picture.width();
    assert!(last.enumerate_pixels().all(|(x, y, it)| *it == picture[(x / scale, y / scale)]));
}

#[test]
fn a_3d_set_makes_voxels() {
    let scratch = Scratch::new();
    scratch.run("generate octants --size 4x4x3 --out a.vox").exits(0);
    assert!(scratch.bytes("a.vox").starts_with(b"VOX "));
}

#[test]
fn inspect_draws_a_model_and_warns_of_dead_tiles() {
    let scratch = Scratch::new();
    scratch.run("inspect maze --sheet sheet.png --heat-map heat.png").exits(0);
    assert_ne!(scratch.picture("sheet.png"), scratch.picture("heat.png"));
    scratch.run("inspect rooms --heat-map no.png").refuses(&["needs a picture"]);
    scratch.tile_set(r#"<tile name="A"/><tile name="B"/>"#, &["AA"]);
    scratch.run("inspect set.xml").exits(0).tells(&["warning: set: nothing can stand", "B"]);
}

#[test]
fn every_command_has_examples_and_completions() {
    let scratch = Scratch::new();
    let completions = scratch.run("completions bash").exits(0).out;
    for command in ["bench", "report", "compare", "generate", "inspect", "verify", "view", "list"] {
        assert!(scratch.run(&format!("{command} --help")).exits(0).out.contains("Example"));
        assert!(completions.contains(command));
    }
}

#[test]
#[ignore = "needs the standard samples"]
fn every_standard_entry_but_the_chessboard_gets_an_output() {
    let (scratch, folder) =
        (Scratch::new(), std::env::var_os("WFCLAB_SAMPLES").expect("$WFCLAB_SAMPLES"));
    let mut command = scratch.command(BINARY);
    command.arg("generate").arg(folder).args(["--count=1", "--seed=1", "--json"]);
    let lines = Ran::of(&mut command).exits(1).json();
    assert_eq!(lines.len(), 88);
    for (index, line) in lines.iter().enumerate() {
        match line["path"].as_str() {
            Some(path) => assert!(index != 1 && scratch.path(path).is_file()),
            None => assert!(index == 1 && line["status"] == "unsatisfiable", "{line}"),
        }
    }
}
