//! The propagation suite, run for real and reported from made-up times.

use serde_json::json;

use crate::scratch::{Scratch, holds};

#[test]
fn every_strategy_replays_the_same_work() {
    let scratch = Scratch::new();
    let flags = "bench --suite propagation --sizes 26 --seeds 2 --threads 1,2 --filter ^maze --time-limit 3000 --out r";
    let ran = scratch.run(flags).exits(0);
    holds(
        &ran.out,
        &["maze 26x26 choices", "maze 26x26 by 8", "maze 26x26 by 16", "160 of 160 runs"],
    );
    holds(&ran.out, &["threads-blocked@2", "If propagation were free"]);
    holds(&scratch.text("r/report.md"), &["span, in rounds", "busiest thread", "modelled on 64"]);
}

#[test]
fn a_slow_strategy_sits_out_and_a_gate_lets_it() {
    let scratch = Scratch::new();
    let flags = "bench --suite propagation --sizes 200 --seeds 2 --filter ^rooms.*by.1000 --strategies sweep";
    scratch.run(&format!("{flags} --time-limit 3000 --out long")).exits(0);
    holds(
        &scratch.run(&format!("{flags} --time-limit 0.001 --out short")).exits(0).out,
        &["1 sat-out"],
    );
    holds(&scratch.text("short/report.md"), &["a longer --time-limit"]);
    scratch.run("compare long short --threshold 0").exits(0);
}

/// `mine` takes 100 ns a revision on one thread. On two it takes half of that, and 2 µs a round.
#[test]
fn the_report_finds_where_threads_pay_and_what_a_round_costs() {
    let scratch = Scratch::new();
    let header = "workload,strategy,threads,seed,status,solve_ns,revisions,parallel_revisions,kind,busiest_revisions,counters\n";
    let (mut runs, mut details) = (header.to_owned(), String::new());
    for work in [40, 400, 4000, 40_000] {
        let name = format!("w{work}");
        let about = json!({"workload": name, "detail": "about", "sample": "s", "group": "replay", "cells": 9, "patterns": 2, "build_ns": 1});
        details += &format!("{about}\n");
        for seed in 1..=3 {
            let (alone, shared, busiest) = (100 * work, 50 * work + 20_000, work * 3 / 5);
            runs += &format!("{name},tuned,1,{seed},partial,{},{work},0,sequential,,\n", 60 * work);
            runs += &format!("{name},mine,1,{seed},partial,{alone},{work},0,parallel,,\n");
            runs += &format!(
                "{name},mine,2,{seed},partial,{shared},{work},{work},parallel,{busiest},steals=7\n"
            );
            let replay = json!({"workload": name, "detail": "replay", "seed": seed, "propagations": 1, "work": work, "span": 10, "is_a_solve": false});
            let control = json!({"workload": name, "detail": "control", "seed": seed, "threads": 2, "worth": 1.9});
            details += &format!("{replay}\n{control}\n");
        }
    }
    let manifest = include_str!("../records/v1/record.json");
    let mut manifest: serde_json::Value = serde_json::from_str(manifest).unwrap();
    manifest["suite"] = "propagation".into();
    scratch.write("r/record.json", manifest.to_string());
    scratch.write("r/runs.csv", runs);
    scratch.write("r/details.jsonl", details);
    scratch.run("report r").exits(0);
    holds(
        &scratch.text("r/report.md"),
        &[
            "| mine@2 | 400 µs (4,000) | 240 µs (4,000) | 4.00 ms | 1.98× \\[1.90\\] | 100% | 60% |",
            "| w4000 | 2 | 1 | 4,000 | 10 | 400 | 240 µs |",
            "| w400 | mine@2 | 40.0 µs | 400 | 100% | 60% | 7 |",
            "| mine | 2.00 µs | 0.0% | 0.0% |",
            // 4 ms ÷ (4 ms ÷ 64 + 10 × 2 µs × 6)
            "| 21.9× |",
        ],
    );
    holds(&scratch.text("r/report.html"), &["mine@2, from 400 µs", "the control"]);
}
