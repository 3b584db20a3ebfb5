//! The scaling suite, and what reports say of threads. The large machine's times are made up.

use std::fmt::Write;

use serde_json::json;

use crate::scratch::{Scratch, holds};

const THREADS: [usize; 7] = [1, 2, 4, 8, 16, 32, 64];

/// A record of 64 cores. Regions are 2% serial, weak scaling loses nothing, and `frontier` gains
/// nothing. Each count of threads is worth `share` of itself to the control.
fn large_machine(share: f64) -> Scratch {
    let mut runs = String::from("workload,strategy,threads,seed,status,solve_ns,kind\n");
    let (mut details, mut names) = (Vec::new(), Vec::new());
    let mut add = |name: &str, group: &str, cells: usize, column: &str, times: &[(usize, f64)]| {
        names.push(name.to_owned());
        details.push(json!({"workload": name, "detail": "about", "sample": "s", "group": group,
            "stands_for": null, "cells": cells, "patterns": 9, "regions": 900, "build_ns": 1}));
        for (seed, &(threads, ns)) in (1..=3).flat_map(|it| times.iter().map(move |run| (it, run)))
        {
            let kind = if threads > 1 { "parallel" } else { "sequential" };
            writeln!(runs, "{name},{column},{threads},{seed},solved,{},{kind}", ns.round())
                .unwrap();
            details.push(json!({"workload": name, "detail": "control", "seed": seed,
                "threads": threads, "worth": threads as f64 * share}));
        }
        details.push(json!({"workload": name, "detail": "done"}));
    };
    let amdahl = THREADS.map(|it| (it, 1e10 * (0.02 + 0.98 / it as f64)));
    add("s large", "scaling", 1 << 24, "tuned+regions", &amdahl);
    add("s pinned", "first-propagation", 1 << 20, "frontier", &THREADS.map(|it| (it, 1e9)));
    for threads in THREADS {
        let times = [(1, 1e8 * threads as f64), (threads, 1e8)];
        let times = &times[..threads.min(2)];
        add(&format!("s {threads} weak"), "weak", threads << 18, "tuned+regions", times);
    }
    let waits_for = Vec::from_iter((0..100).map(|it| Vec::from_iter((it > 0).then_some(0))));
    details.push(json!({"workload": "s large", "detail": "schedule", "seed": 1, "solve_ns": 100,
        "region_ns": vec![1; 100], "waits_for": waits_for}));
    let manifest = json!({"format": 1, "suite": "scaling", "samples": "built-in", "choices": {},
        "shard": null, "strategies": ["frontier", "tuned+regions"], "workloads": names,
        "machine": {"cpu": "Made-up CPU", "cores": 64, "physical_cores": 32}});
    let scratch = Scratch::new();
    scratch.write("r/record.json", manifest.to_string());
    scratch.write("r/runs.csv", runs);
    scratch.write("r/details.jsonl", String::from_iter(details.iter().map(|it| format!("{it}\n"))));
    scratch
}

#[test]
fn a_record_of_64_cores_gives_the_figures_worked_out_on_paper() {
    let scratch = large_machine(0.5);
    let ran = scratch.run("report r").exits(0);
    holds(&ran.out, &["On 64 threads, the speedup over one is 28.3× for regions on large grids"]);
    holds(
        &scratch.text("r/report.md"),
        &[
            "64 logical cores on 32 physical",
            "large grids | 64 | 1 | 353 ms | 28.3× | 32.0 | 44% | 2.0% | 33.3× |",
            "large grids | 4 | 1 | 2.65 s | 3.77× | 2.00 | 94% | 2.0% | 3.85× |",
            "Weak scaling | 64 | 1 | 100 ms | 64.0× | 32.0 | 100% | – |",
            "frontier | 64 | 1 | 1.00 s | 1.00× | 32.0 | 1.6% | 100% | – |",
        ],
    );
    holds(&scratch.text("r/report.html"), &["measured", "modelled", "the control", "ideal"]);
    // Two threads of one core are not expected to be worth two.
    assert!(ran.err.contains("32 threads were worth 16.0") && !ran.err.contains("64 threads were"));
    assert!(!large_machine(0.9).run("report r").exits(0).err.contains("control"));
}

#[test]
fn the_suite_runs_every_kind_of_scaling_with_a_control_and_stores_the_model() {
    let scratch = Scratch::new();
    let line = "bench --suite scaling --sizes 32 --seeds 1 --threads 2,3 --out r --filter";
    let out = scratch.run(&format!("{line} ^(circles|rooms)|weak|pinned")).exits(0).out;
    holds(&out, &["Regions on large grids", "worlds", "Batches", "Weak scaling", "Karp–Flatt"]);
    holds(&out, &["First propagation: frontier", "Solving: threads-blocked", "Independent solves"]);
    let runs = scratch.text("r/runs.csv");
    assert!(
        runs.contains("55x55 weak,tuned+regions,3,")
            && !runs.contains("55x55 weak,tuned+regions,2,")
    );
    holds(&scratch.text("r/details.jsonl"), &["\"control\"", "\"modelled\",\"speedups\":[[2,"]);
    holds(&scratch.text("r/record.json"), &["physical_cores", "opt-level="]);
}

#[test]
fn a_report_says_from_what_size_threads_gain_and_how_much_is_theirs() {
    let scratch = large_machine(1.0);
    let (mut runs, mut details) =
        (String::from("workload,strategy,threads,seed,status,solve_ns,kind\n"), String::new());
    for (cells, on_two) in [(100, 700), (400, 900), (900, 600), (1600, 400)] {
        for seed in 1..=3 {
            let columns = [
                ("sweep,1", 1000, "sequential"),
                ("team,1", 800, "parallel"),
                ("team,2", on_two, "parallel"),
            ];
            for (column, ns, kind) in columns {
                writeln!(runs, "s {cells},{column},{seed},solved,{ns},{kind}").unwrap();
            }
        }
        let about = json!({"workload": format!("s {cells}"), "detail": "about", "sample": "s",
            "group": "solve", "stands_for": null, "cells": cells, "patterns": 9, "build_ns": 1});
        writeln!(details, "{about}").unwrap();
    }
    scratch.write("r/runs.csv", runs);
    scratch.write("r/details.jsonl", details);
    scratch
        .write("r/record.json", scratch.text("r/record.json").replace("\"scaling\"", "\"quick\""));
    let out = scratch.run("report r").exits(0).out.replace('\n', " ");
    holds(&out, &["team@2, at 1.60×", "Over itself on one thread it is 1.28×"]);
    holds(&scratch.text("r/report.md"), &["| 900 cells |"]);
}
