//! `bench`, from flags to a record.

use std::process::Stdio;
use std::time::Duration;

use crate::scratch::{BINARY, Ran, Scratch, holds};

const SMALL: &str =
    "bench --suite study --sizes 5,7 --seeds 2 --strategies sweep,tuned,frontier --threads 1,2";

/// The workload, strategy, threads, seed, status and output hash of each run, sorted.
fn runs(scratch: &Scratch, folders: &[&str]) -> Vec<String> {
    let mut runs = Vec::new();
    for folder in folders {
        for line in scratch.text(&format!("{folder}/runs.csv")).lines().skip(1) {
            let fields: Vec<_> = line.split(',').collect();
            runs.push([&fields[..5], &fields[12..13]].concat().join(","));
        }
    }
    runs.sort();
    runs
}

#[test]
fn prints_the_table_and_never_overwrites_a_record() {
    let scratch = Scratch::new();
    let ran = scratch.run(SMALL).exits(0).tells(&["built-in samples", "report.html"]);
    holds(&ran.out, &["speedup over sweep", "over the best sequential", "frontier@2", "rooms 7x7"]);
    assert_eq!(ran.err.contains("debug build"), cfg!(debug_assertions));
    scratch.run(SMALL).exits(0);
    let (first, second) = ("wfclab-results/study-001", "wfclab-results/study-002");
    assert_eq!(
        scratch.list(first),
        ["details.jsonl", "record.json", "report.html", "report.md", "runs.csv"]
    );
    assert_eq!(runs(&scratch, &[first]), runs(&scratch, &[second]));
    assert_eq!(runs(&scratch, &[first]).iter().filter(|it| it.contains(",solved,h")).count(), 32);
    let page = scratch.text(&format!("{first}/report.html"));
    holds(
        &page,
        &[
            "size: rooms",
            "Karp–Flatt",
            "rendering",
            "widths",
            "2× on Circles",
            "image/png",
            "Each strategy over itself",
        ],
    );

    let before = scratch.bytes(&format!("{first}/runs.csv"));
    scratch.run(&format!("{SMALL} --out {first}")).refuses(&["already holds a record", "--resume"]);
    assert_eq!(scratch.bytes(&format!("{first}/runs.csv")), before);
}

#[test]
fn a_killed_run_can_be_reported_and_resumed() {
    let scratch = Scratch::new();
    let flags = "bench --suite study --sizes 6,8 --seeds 100 --strategies queue,tuned";
    let mut command = scratch.command(BINARY);
    let mut child =
        command.args(flags.split(' ')).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let folder = "wfclab-results/study-001";
    let saved =
        || std::fs::read_to_string(scratch.path(folder).join("runs.csv")).unwrap_or_default();
    while saved().lines().count() < 6 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(1));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    let before = saved();

    scratch.run(&format!("report {folder}")).exits(0).tells(&["stopped early", "--resume"]);
    scratch.run(&format!("bench --resume --out {folder} --seeds 3")).refuses(&["another --seeds"]);
    let ran = scratch.run("bench --resume").exits(0);
    assert!(!ran.err.contains("stopped early") && saved().starts_with(&before));
    scratch.run(&format!("{flags} --out whole")).exits(0);
    assert_eq!(runs(&scratch, &[folder]), runs(&scratch, &["whole"]));
    scratch.run("bench --resume").refuses(&["no unfinished record"]);

    scratch.write(
        "whole/record.json",
        scratch.text("whole/record.json").replace("\"node\": \"", "\"node\": \"x"),
    );
    scratch.run("bench --resume --out whole").refuses(&["whole cannot be resumed", "node x"]);
}

#[test]
fn shards_split_a_suite_and_merge_again() {
    let scratch = Scratch::new();
    for shard in 1..=3 {
        scratch.run(&format!("{SMALL} --shard {shard}/3 --out all/{shard}")).exits(0);
    }
    scratch.run(&format!("{SMALL} --out whole")).exits(0);
    assert_eq!(runs(&scratch, &["all/1", "all/2", "all/3"]), runs(&scratch, &["whole"]));

    assert!(!scratch.run("report all").exits(0).err.contains("missing"));
    holds(&scratch.text("all/report.md"), &["32 timed runs of 4 workloads"]);
    scratch.run("report all/3 all/1 --out some").exits(0).tells(&["Shards are missing: 2/3."]);
    scratch.run("report all/1 all/1").refuses(&["is shard 1/3, and so is"]);
    scratch.run("report all whole --out one").refuses(&["only the shards of one run"]);
    scratch
        .run("bench --suite study --sizes 5 --strategies tuned --shard 2/3 --out other")
        .exits(0);
    scratch.run("report all/1 other").refuses(&["cannot be merged"]);
    holds(&scratch.run("compare all whole").exits(0).out, &["Of 16 shared rows"]);
}

#[test]
fn the_large_suite_reports_seams_and_a_model() {
    let scratch = Scratch::new();
    scratch.run(
        "bench --suite large --sizes 32 --seeds 2 --threads 1,2 --filter circles.*[dg]$ --out r",
    )
    .exits(0);
    let report = scratch.text("r/report.md");
    holds(&report, &["1 of 1 solved and valid", "| 4 of 4 runs |"]);
    holds(&report, &["modelled on 64", "| circles 32x32 scaling | 16 |"]);
}

#[test]
fn a_chart_of_sizes_joins_only_what_asks_for_the_same() {
    let scratch = Scratch::new();
    scratch
        .run("bench --suite playable --sizes 24,32 --seeds 1 --filter ^dungeon --out r")
        .exits(0);
    let page = scratch.text("r/report.html");
    let titles = page.split("Time against size: dungeon ").skip(1);
    let colours = std::collections::BTreeSet::from_iter(titles.map(|it| &it[..7]));
    assert_eq!(colours.len(), 2, "{colours:?}");
}

#[test]
fn a_users_own_samples_go_on_past_a_bad_entry_and_leave_no_path() {
    let scratch = Scratch::new();
    scratch.draw("mine/samples/=1+1.png", [2, 2], |x, y| [((x + y) % 2 * 255) as u8, 0, 0, 255]);
    let entry =
        |name, size| format!(r#"<overlapping name="{name}" N="2" size="{size}" periodic="true"/>"#);
    let entries = [entry("Gone", 4), entry("=1+1", 5), entry("=1+1", 4)].concat();
    scratch.write("mine/samples.xml", format!("<samples>{entries}</samples>"));
    let flags = "bench --suite standard --filter ^0.*[^d]$ --seeds 1 --strategies tuned --thumbnails built-in --out r";
    let mut command = scratch.command(BINARY);
    command.args(flags.split(' ')).env("WFCLAB_SAMPLES", scratch.path("mine"));
    Ran::of(&mut command).exits(2).tells(&["Gone"]);
    let statuses: Vec<_> =
        runs(&scratch, &["r"]).iter().map(|it| it.split(',').nth(4).unwrap().to_owned()).collect();
    assert_eq!(statuses, ["unsatisfiable", "solved"]);
    holds(&scratch.text("r/report.md"), &["| 00 Gone 4x4 | all | left out |"]);
    for text in scratch.list("r").iter().map(|it| scratch.text(&format!("r/{it}"))) {
        assert!(!text.contains(scratch.path("mine").to_str().unwrap()) && !text.contains("base64"));
    }
}

#[test]
fn time_outs_and_oversubscription_are_marked() {
    let scratch = Scratch::new();
    let ran = scratch
        .run("bench --suite study --filter rooms --sizes 300 --strategies sweep --time-limit 0.01")
        .exits(0);
    holds(&ran.out, &["rooms 300x300  timed-out"]);
    let threads = std::thread::available_parallelism().unwrap().get() + 1;
    let flags = format!(
        "bench --suite study --sizes 4 --seeds 1 --strategies frontier --threads {threads}"
    );
    scratch.run(&flags).exits(0).tells(&["oversubscribed", &format!("frontier@{threads}*")]);
}

#[test]
fn bad_flags_are_refused_before_anything_is_written() {
    let scratch = Scratch::new();
    for (flags, part) in [
        ("--threads 0", "0 threads"),
        ("--seeds 0", "--seeds"),
        ("--sizes 0", "no cells"),
        ("--sizes 100000", "would fit"),
        ("--sizes 4y4", "40x80"),
        ("--shard 3/2", "K from 1 to N"),
        ("--time-limit nan", "seconds"),
        ("--filter (", "--filter"),
        ("--suite study --filter nothing", "matches none of circles 20x20"),
        ("--suite study --strategies tunde", "did you mean \"tuned\""),
        ("--samples nowhere", "--samples must name"),
    ] {
        scratch.run(&format!("bench {flags}")).refuses(&[part]);
    }
    assert!(scratch.list("").is_empty());
}

#[test]
#[ignore = "needs the standard samples"]
fn the_study_runs_on_the_standard_tile_sets() {
    let (scratch, samples) =
        (Scratch::new(), std::env::var("WFCLAB_SAMPLES").expect("WFCLAB_SAMPLES is set"));
    let flags = "bench --suite study --sizes 6 --seeds 1 --strategies tuned --out r --samples";
    Ran::of(scratch.command(BINARY).args(flags.split(' ')).arg(samples)).exits(0);
    let rows = ["on the standard samples", "| 39 Circles 6x6 | 22 |", "| 38 Rooms 6x6 | 28 |"];
    holds(&scratch.text("r/report.md"), &rows);
}

#[test]
#[ignore = "slow: CI runs it"]
fn the_quick_table_fits_a_small_terminal() {
    let out = Scratch::new().run("bench --seeds 2 --sizes 6 --filter 6x6").exits(0).out;
    assert!(out.lines().count() <= 48 && out.lines().all(|it| it.chars().count() <= 80), "{out}");
}

#[test]
fn the_quick_table_shows_whom_the_user_named() {
    let named = "bench --seeds 2 --sizes 72 --filter ^circles.72x72$ --threads 1,2 --strategies rows-static,tuned,tuned+regions";
    let out = Scratch::new().run(named).exits(0).out;
    holds(
        &out,
        &["rows-static@1", "rows-static@2", "tuned+regions: speedup over", "large enough to cut"],
    );
}

#[test]
fn regions_have_columns_and_a_table_of_their_own() {
    let scratch = Scratch::new();
    scratch
        .run("bench --suite standard --filter ^maze --sizes 8 --seeds 1 --threads 1,2 --out r")
        .exits(0);
    let runs = runs(&scratch, &["r"]);
    assert_eq!(runs.iter().filter(|it| it.contains("tuned+regions")).count(), 2, "{runs:?}");
    let report = scratch.text("r/report.md");
    let propagators =
        report.lines().find(|it| it.starts_with("| workload") && it.contains("sweep"));
    assert!(!propagators.unwrap().contains("regions"));
    holds(&report, &["tuned+regions: speedup over the fastest one-thread way"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_run_that_was_stopped_is_made_again() {
    let scratch = Scratch::new();
    let script = r#"
        "$0" bench --suite study --filter rooms --sizes 48 --strategies sweep --seeds 12 --time-limit 2 --out r &
        until [ "$(cat r/runs.csv 2>/dev/null | wc -l)" -gt 1 ]; do sleep 0.01; done
        kill -STOP $!; sleep 2.1; kill -CONT $!; wait $!"#;
    holds(&scratch.shell(script).exits(0).out, &["12 of 12 runs"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_program_that_was_built_again_does_not_resume_a_record() {
    let scratch = Scratch::new();
    let flags = "bench --suite study --sizes 4 --seeds 1 --strategies tuned --out r --resume";
    scratch.shell(&format!("cp \"$0\" mine && ./mine {flags}")).exits(0);
    scratch.run(flags).exits(0);
    scratch.shell(&format!("echo changed >> mine && ./mine {flags}")).refuses(&["built again"]);
}

#[test]
#[cfg(target_os = "linux")]
fn threads_that_the_system_refuses_are_one_line() {
    // No thread fits under this limit with such a stack, even for root.
    let script =
        "ulimit -v 4000000; RUST_MIN_STACK=5000000000 \"$0\" bench --suite study --sizes 4";
    Scratch::new().shell(script).refuses(&["cannot start", "--threads"]);
    // Here the pool's one thread fits, and the next does not.
    let script = script.replace("5000000000", "2500000000") + " --threads 1";
    let ran = Scratch::new().shell(&script).exits(2).tells(&["time limit", "--threads"]);
    assert!(!ran.err.contains("panicked"), "{}", ran.err);
}

#[test]
fn a_pasted_name_is_a_filter_and_a_namesake_of_a_built_in_runs_too() {
    let scratch = Scratch::new();
    let rules = r#"{"name": ["a", "b"], "weight": [1, 1], "rule": [[1, 1, 0, 1], [1, 1, 1, 1], [1, 1, 2, 1], [1, 1, 3, 1]]}"#;
    scratch.write("mine/citadel.json", rules);
    scratch.write("mine/C++ (v2).json", rules);
    let run = |filter: &str| {
        let flags =
            "bench --suite hard --samples mine --sizes 6 --seeds 1 --strategies tuned --filter";
        Ran::of(scratch.command(BINARY).args(flags.split(' ')).arg(filter)).exits(0).out
    };
    holds(&run("^citadel.*6$"), &["citadel 6x6", "citadel (built in) 6x6", "2 of 2 runs"]);
    holds(&run("c++ (v2) 6x6"), &["3 of 3 runs"]);
}
