//! `bench --against`.
#![cfg(unix)]

use std::os::unix::fs::PermissionsExt;

use crate::scratch::{BINARY, Scratch, holds};

const SMALL: &str =
    "bench --suite study --sizes 6 --seeds 4 --threads 1,2 --strategies tuned,frontier";

fn script(scratch: &Scratch, name: &str, body: &str) {
    scratch.write(name, format!("#!/bin/sh\n{body}\n"));
    std::fs::set_permissions(scratch.path(name), PermissionsExt::from_mode(0o755)).unwrap();
}

/// This build, but for claiming that each run took so many nanoseconds.
fn claiming(scratch: &Scratch, name: &str, ns: u64) {
    let edit = format!("printf '%s\\n' \"$line\" | sed 's/,solved,[0-9]*,/,solved,{ns},/'");
    script(scratch, name, &format!("'{BINARY}' \"$@\" | while IFS= read -r line; do {edit}; done"));
}

#[test]
fn the_other_build_makes_every_run_and_the_gate_holds_this_one_to_it() {
    let scratch = Scratch::new();
    claiming(&scratch, "slow", 60_000_000_000);
    claiming(&scratch, "fast", 1);
    let ran = scratch.run(&format!("{SMALL} --against ./slow --threshold 10 --out r")).exits(0);
    holds(&ran.out, &["Of 6 shared rows, 0 got worse, 6 got better"]);
    let runs = |folder: &str| {
        let text = scratch.text(&format!("{folder}/runs.csv"));
        let line = |it: &str| Vec::from_iter(it.split(',').map(String::from));
        Vec::from_iter(text.lines().map(line).map(|it| [&it[..5], &it[12..13]].concat()))
    };
    assert_eq!((runs("r"), runs("r").len()), (runs("r/against"), 25));
    assert!(!scratch.run("compare r/against r").exits(0).err.contains("stopped early"));

    scratch
        .run(&format!("{SMALL} --against ./fast --threshold 10"))
        .exits(1)
        .tells(&["threshold of 10%: 6"]);
    scratch.run(&format!("{SMALL} --against ./fast")).exits(0);
}

#[test]
fn what_cannot_play_along_is_refused_before_anything_is_written() {
    let scratch = Scratch::new();
    script(&scratch, "old", "echo \"error: unexpected argument '$2' found\" >&2; exit 2");
    scratch.run(&format!("{SMALL} --against ./old")).refuses(&[
        "--against ./old",
        "an older one",
        "wfclab compare",
    ]);
    scratch
        .run(&format!("{SMALL} --against ./gone"))
        .refuses(&["--against ./gone", "could not be run"]);
    let only_ours =
        format!("bench --suite study --solver mine=true --strategies mine --against {BINARY}");
    scratch.run(&only_ours).refuses(&["none of these contestants"]);
    assert_eq!(scratch.list(""), ["old"]);
}

#[test]
fn a_build_that_ends_midway_is_an_error() {
    let scratch = Scratch::new();
    script(
        &scratch,
        "brief",
        &format!(
            "for n in 1 2 3; do IFS= read -r line; printf '%s\\n' \"$line\"; done | '{BINARY}' \"$@\""
        ),
    );
    scratch
        .run(&format!("{SMALL} --against ./brief"))
        .exits(2)
        .tells(&["--against ./brief: it ended"]);
}
