//! How alike outputs and their examples are: `generate`'s figure and warning, and the levels suite.

use crate::scratch::{Scratch, holds};

/// Each value but the dot is found once, so they can stand only in a corner of an output.
const RIGID: &str = "abcd..\nefgh..\nijkl..\nmnop..\n......\n......\n";
const UNLIKE: &str = "unlike its example";

fn rigid() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("maps/one/rigid.txt", RIGID);
    scratch
}

const GENERATE: &str = "generate maps/one/rigid.txt --seed 1 --format txt --json";

#[test]
fn a_far_batch_is_warned_of_once_with_what_is_not_in_use() {
    let scratch = rigid();
    let ran = scratch.run(&format!("{GENERATE} --count 3 --patch 0")).exits(0);
    assert!(ran.json().iter().all(|it| it["distance"].as_f64().unwrap() > 0.4), "{ran:?}");
    assert_eq!(ran.err.matches(UNLIKE).count(), 1, "{ran:?}");
    assert!(!ran.err.contains("all over") && !ran.err.contains("--n"), "{ran:?}");
    ran.tells(&[
        "seed 1 and 2 more",
        "\".\" is",
        "56% of the example",
        "--patch",
        "--adjacent",
        "--also",
    ]);
    let ran = scratch.run(&format!("{GENERATE} --adjacent")).exits(0).tells(&[UNLIKE]);
    assert!(!ran.err.contains("--adjacent") && !ran.err.contains("--patch"), "{ran:?}");
}

#[test]
fn an_output_that_is_small_or_as_asked_for_gets_no_warning() {
    for flags in ["--size 12", "--weight .=1000"] {
        let ran = rigid().run(&format!("{GENERATE} {flags}")).exits(0);
        assert!(ran.json()[0]["distance"].as_f64().unwrap() > 0.3, "{ran:?}");
        assert!(!ran.err.contains(UNLIKE), "{ran:?}");
    }
}

#[test]
fn a_ring_is_varied_and_is_warned_of_where_it_can_only_be_tiled() {
    let scratch = Scratch::with("faults/example-repeated");
    let line = "generate ring8.png --grid 8 --size 48 --periodic-input --symmetry 8 --seed 1";
    let ran = scratch.run(line).exits(0);
    assert!(!ran.err.contains("the output"), "{ran:?}");
    scratch.run(&format!("{line} --n 4")).exits(0).tells(&["copy or a tiling", "a smaller --n"]);
}

#[test]
fn a_partial_output_has_no_distance() {
    let lines = Scratch::new().run("generate crypt --limit 1 --json").exits(0).json();
    assert!(lines[0]["status"] == "partial" && lines[0]["distance"].is_null(), "{lines:?}");
}

#[test]
fn no_built_in_sample_is_warned_of() {
    let has_example = |it: &&wfclab_model::samples::Sample| {
        it.entry().load(&Default::default()).unwrap().rule_set().examples.is_some()
    };
    for sample in wfclab_model::input::samples().filter(has_example) {
        let line = format!("generate {} --seed 1 --count 4", sample.name());
        let ran = Scratch::new().run(&line).exits(0);
        assert!(!ran.err.contains("the output"), "{ran:?}");
    }
}

#[test]
fn the_suite_stands_on_the_built_in_levels() {
    let scratch = Scratch::new();
    let ran = scratch.run("bench --suite levels --sizes 16 --seeds 2 --filter crypt --out run");
    let table = ran.exits(0).tells(&["built-in samples"]).out;
    holds(&table, &["16x16, plain", "16x16 adjacent, default", "16x16 world", "2 of 2"]);
    let report = scratch.text("run/report.html");
    holds(&report, &["alt=\"the example\"", "16x16, default, seed 1: distance"]);
    scratch.run("report run --out again").exits(0);
    assert_eq!(scratch.text("again/report.html"), report);
}

#[test]
fn the_suite_takes_a_folder_of_maps_and_can_keep_their_pictures_out() {
    let scratch = rigid();
    scratch.write("maps/two/rigid.txt", RIGID);
    scratch.write("maps/package.json", "{}");
    // Pseudo-random letters, so that nearly every square is a pattern of its own.
    let letters = std::iter::successors(Some(1_u32), |it| {
        Some(it.wrapping_mul(1_664_525).wrapping_add(1_013_904_223))
    });
    let letters = Vec::from_iter(letters.take(110 * 110).map(|it| b'a' + (it >> 24) as u8 % 26));
    scratch.write("maps/noise.txt", Vec::from_iter(letters.chunks(110)).join(&b'\n'));
    let line = "bench --suite levels --samples maps --sizes 8 --seeds 1 --thumbnails built-in";
    let ran = scratch.run(&format!("{line} --out run")).exits(0).tells(&["package.json"]);
    holds(&ran.out, &["2 of 2", "noise 8x8 is left out: it has"]);
    assert!(!scratch.text("run/details.jsonl").contains("png_base64"));
    scratch.write("maps/torn.tmx", "<map");
    scratch.run(line).refuses(&["torn.tmx"]);
}
