//! `report` and `compare`, on a record of format 1 whose times are made up to be easy to check:
//! `sweep` takes 8 times as long as `tuned`, and `frontier` twice as long.

use crate::scratch::{Scratch, holds};

const RUNS: &str = include_str!("../records/v1/runs.csv");
const MANIFEST: &str = include_str!("../records/v1/record.json");

fn put(scratch: &Scratch, folder: &str, runs: impl AsRef<[u8]>) {
    scratch.write(&format!("{folder}/record.json"), MANIFEST);
    scratch.write(&format!("{folder}/details.jsonl"), include_str!("../records/v1/details.jsonl"));
    scratch.write(&format!("{folder}/runs.csv"), runs);
}

/// The runs with each time multiplied by `factor(line number, strategy)`.
fn scaled(factor: impl Fn(usize, &str) -> f64) -> String {
    let scale = |(index, line): (usize, &str)| {
        let mut fields: Vec<String> = line.split(',').map(String::from).collect();
        if let Ok(ns) = fields[5].parse::<f64>() {
            fields[5] = (ns * factor(index, &fields[1])).round().to_string();
        }
        fields.join(",") + "\n"
    };
    RUNS.lines().enumerate().map(scale).collect()
}

#[test]
fn format_1_gives_the_right_figures_and_names_stay_text() {
    let scratch = Scratch::new();
    put(&scratch, "r", RUNS);
    assert!(!scratch.run("report r").exits(0).err.contains("warning"));
    holds(
        &scratch.text("r/report.md"),
        &[
            "| =1+1 8x8 | 29.1 ms | 3.63 ms | 7.27 ms |",
            "| &lt;b&gt;\\| 8x8 | 1.00× | 8.00× | 4.00× |",
            "| frontier@2 | 6 of 6 | 4.00× | 0.50× | 2.00 | 25% |",
            "the speed of the best sequential one: a slowdown",
            "25% of the revisions fall in rounds of 32 cells or more",
        ],
    );
    let hostile = |text: &str| text.replace("tuned", "<i>");
    put(&scratch, "r", hostile(RUNS));
    scratch.write("r/details.jsonl", hostile(&scratch.text("r/details.jsonl")));
    scratch.run("report r").exits(0);
    let page = scratch.text("r/report.html");
    holds(&page, &["&lt;b&gt;| 8x8", "&lt;i&gt;\n</text>"]);
    assert!(!["<b>|", "<i>", "<script", "src=\"http"].iter().any(|it| page.contains(it)));
}

#[test]
fn a_spreadsheets_file_gives_the_same_report() {
    let scratch = Scratch::new();
    put(&scratch, "clean", RUNS);
    let saved = format!("\u{feff}sep=;\r\n{}", RUNS.replace(',', ";").replace('\n', "\r\n"));
    put(&scratch, "saved", saved.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    scratch.run("report clean saved/runs.csv").exits(0);
    assert_eq!(scratch.text("clean/report.html"), scratch.text("saved/report.html"));

    let renamed = RUNS.replace("<b>", "\u{e9}");
    put(&scratch, "old", renamed.chars().map(|it| it as u8).collect::<Vec<_>>());
    scratch
        .run("report old")
        .exits(0)
        .tells(&["Windows-1252", "on é| 8x8, which record.json does not list"]);
}

#[test]
fn a_report_warns_of_noise_and_of_outputs_that_differ() {
    let scratch = Scratch::new();
    put(&scratch, "noisy", scaled(|_, _| 2.0));
    scratch.run("report noisy").exits(0).tells(&["noisy: 100%"]);
    put(&scratch, "odd", RUNS.replacen("h0000000000000011", "h0000000000000099", 1));
    let ran =
        scratch.run("report odd").exits(0).tells(&["different outputs from one seed on =1+1 8x8"]);
    assert!(!ran.out.contains("the same output"));
}

#[test]
fn what_is_not_a_record_is_refused() {
    let scratch = Scratch::new();
    scratch.run("report .").refuses(&["holds no record.json"]);
    scratch.run("report nowhere").refuses(&["nowhere"]);
    put(&scratch, "r", RUNS.replacen("solved", "won", 1));
    scratch.run("report r").refuses(&["runs.csv: line 2: status is \"won\""]);
    scratch.write("r/record.json", MANIFEST.replace("\"format\": 1", "\"format\": 99"));
    scratch.run("report r").refuses(&["format 99", "newer wfclab"]);
}

#[test]
fn a_strategy_against_itself_is_level_whichever_was_luckier() {
    let scratch = Scratch::new();
    let mut runs = String::from("workload,strategy,threads,seed,status,solve_ns\n");
    for (workload, repeat) in [("a", 800), ("b", 1250)] {
        for seed in 1..=3 {
            runs += &format!("{workload},tuned,1,{seed},solved,1000\n");
            runs += &format!("{workload},tuned/2,1,{seed},solved,{repeat}\n");
        }
    }
    put(&scratch, "r", runs);
    scratch.run("report r").exits(0);
    holds(
        &scratch.text("r/report.md"),
        &["| tuned | 6 of 6 | 1.00×", "| tuned/2 | 6 of 6 | 1.00×"],
    );
}

#[test]
fn compare_tells_change_from_noise() {
    let scratch = Scratch::new();
    let noise = |line: usize| 0.95 + (line * 7 % 11) as f64 / 100.0;
    put(&scratch, "old", RUNS);
    put(&scratch, "same", scaled(|line, _| noise(line)));
    let ran = scratch.run("compare old same --threshold 0").exits(0);
    holds(&ran.out, &["0 got worse, 0 got better and 6 did not change"]);

    put(&scratch, "new", scaled(|line, it| noise(line) * if it == "tuned" { 1.5 } else { 1.0 }));
    holds(
        &scratch.run("compare old new").exits(0).out,
        &["=1+1 8x8, tuned", "2 got worse, 0 got better"],
    );
    scratch.run("compare old new --threshold 20").exits(1).tells(&["threshold of 20%: 2"]);
    scratch.run("compare old new --threshold 80").exits(0);
    assert!(!scratch.run("compare new old --threshold 0").exits(0).err.contains("same way"));

    put(&scratch, "drifted", scaled(|line, _| noise(line) * 1.5));
    scratch.run("compare old drifted").exits(0).tells(&["Every contestant moved the same way"]);

    put(&scratch, "broken", RUNS.replacen("solved", "timed-out", 1));
    holds(&scratch.run("compare old broken --threshold 500").exits(1).out, &["now timed-out"]);
    scratch.write("same/record.json", MANIFEST.replace("Fixture CPU", "Other CPU"));
    scratch.run("compare old same").refuses(&["different machines"]);
    scratch.run("compare old same --across-machines").exits(0).tells(&["machines differ"]);
}

#[test]
fn the_gate_does_not_pass_what_it_cannot_judge() {
    let scratch = Scratch::new();
    let only = |runs: &str, wanted: fn(&[&str]) -> bool| -> String {
        let kept = runs
            .lines()
            .enumerate()
            .filter(|(index, it)| *index == 0 || wanted(&Vec::from_iter(it.split(','))));
        kept.map(|it| format!("{}\n", it.1)).collect()
    };
    put(&scratch, "old", RUNS);
    put(&scratch, "one", only(&scaled(|_, _| 100.0), |it| it[3] == "1"));
    scratch.run("compare old one").exits(0);
    scratch
        .run("compare old one --threshold 10")
        .exits(1)
        .tells(&["6 rows timed on fewer than two", "--seeds 10"]);

    put(&scratch, "part", only(RUNS, |it| it[1] == "tuned"));
    scratch.run("compare old part --threshold 10").exits(1).tells(&["4 rows missing", "--resume"]);
    scratch.run("compare part old --threshold 10").exits(0);

    put(
        &scratch,
        "wild",
        only(&scaled(|line, _| if line % 2 == 0 { 3.0 } else { 3000.0 }), |it| it[3] != "3"),
    );
    scratch.run("compare old wild --threshold 10").exits(1);
    put(&scratch, "noisy", scaled(|line, _| [0.6, 1.5, 3.75][(line / 3 + line) % 3]));
    let ran = scratch.run("compare old noisy --threshold 10").exits(1).tells(&["cannot judge"]);
    holds(&ran.out, &["0 got worse", "1.50× the old"]);

    let failing = RUNS.lines().map(|it| if it.contains(",sweep,") { it.replace("solved", "timed-out") } else { it.into() } + "\n");
    put(&scratch, "failing", failing.collect::<String>());
    scratch.run("compare failing failing --threshold 0").exits(0);
}

#[test]
fn the_coarse_cpu_clock_of_windows_is_no_noise() {
    let scratch = Scratch::new();
    let report = |system: &str, [wall, cpu]: [u64; 2]| {
        let run = |seed| format!("a,tuned,1,{seed},solved,{wall},{cpu}\n");
        put(
            &scratch,
            "r",
            "workload,strategy,threads,seed,status,solve_ns,cpu_ns\n".to_owned()
                + &run(1)
                + &run(2),
        );
        let mut manifest: serde_json::Value = serde_json::from_str(MANIFEST).unwrap();
        manifest["machine"]["system"] = system.into();
        scratch.write("r/record.json", manifest.to_string());
        scratch.run("report r").exits(0).err.contains("noisy")
    };
    assert!(report("linux x86_64", [9_000_000, 0]));
    assert!(
        !report("windows x86_64", [9_000_000, 0])
            && !report("windows x86_64", [45_000_000, 31_250_000])
    );
    assert!(report("windows x86_64", [400_000_000, 203_125_000]));
}

#[test]
fn the_headline_is_over_the_fastest_peer_of_each_workload() {
    let scratch = Scratch::new();
    let mut runs = String::from("workload,strategy,threads,seed,status,solve_ns,kind\n");
    let mut details = String::new();
    for (workload, times) in [("a", [1000, 2000, 9000]), ("b", [1000, 90000, 8000])] {
        for ((name, kind), ns) in
            [("tuned", "sequential"), ("p", "outside"), ("q", "outside")].into_iter().zip(times)
        {
            runs += &format!("{workload},{name},1,1,solved,{ns},{kind}\n");
            let tables = if name == "tuned" { 3000 } else { 0 };
            details += &format!(
                "{}\n",
                serde_json::json!({"workload": workload, "detail": "prepared", "strategy": name, "ns": tables})
            );
        }
    }
    put(&scratch, "r", runs);
    scratch.write("r/details.jsonl", details);
    let out = scratch.run("report r").exits(0).out.replace('\n', " ");
    holds(
        &scratch.text("r/report.md"),
        &["tuned is 4.00×, and 2.00× at worst, on a.", "tuned is 1.00×, and 0.50× at worst, on a."],
    );
    assert!(!out.contains("target"), "{out}");

    let noted = scratch.text("r/runs.csv").replace('\n', ",late\n").replacen("late", "note", 1);
    scratch.write("r/runs.csv", noted.replace("sequential,late", "sequential,"));
    scratch.run("report r").exits(0);
    holds(&scratch.text("r/report.md"), &["our clock replaced", "| b | q | 1 | late |"]);
    assert!(!scratch.text("r/report.md").contains("did not join"));
}

#[test]
fn work_is_compared_exactly_whatever_the_times() {
    let scratch = Scratch::new();
    let gate = |new: &str, percent| {
        scratch.run(&format!("compare old {new} --work --threshold {percent}"))
    };
    put(&scratch, "old", RUNS);
    // Only `frontier` has 25 parallel revisions, and on threads its count may vary.
    put(&scratch, "noisy", scaled(|line, _| [0.6, 9.0][line % 2]).replace(",100,25,", ",170,25,"));
    let ran = gate("noisy", 0).exits(0);
    holds(&ran.out, &["Of 4 shared rows, 0 got worse, 0 got better and 4 did not change."]);
    assert_eq!(ran.err, "");

    put(&scratch, "more", RUNS.replacen(",100,0,", ",106,0,", 1));
    holds(&gate("more", 1).exits(1).out, &["=1+1 8x8, sweep  300  306", "1.02×  more work"]);
    gate("more", 3).exits(0);
    holds(&scratch.run("compare more old --work --threshold 0").exits(0).out, &["less work"]);

    put(&scratch, "uncounted", RUNS.replace(",100,0,", ",,,"));
    gate("uncounted", 5).exits(1).tells(&["4 rows with no revisions counted"]);
    put(&scratch, "broken", RUNS.replacen("solved", "gave-up", 1));
    holds(&gate("broken", 500).exits(1).out, &["now gave-up"]);
}

#[test]
fn figures_stand_alone_and_names_stay_text_in_them() {
    let scratch = Scratch::new();
    put(&scratch, "r", RUNS.replace("tuned", "<i>_%"));
    scratch.write("r/details.jsonl", scratch.text("r/details.jsonl").replace("tuned", "<i>_%"));
    let ran = scratch.run("report r --figures f").exits(0);
    let all = |extension: &str| {
        let paths = scratch.path("f").read_dir().unwrap().map(|it| it.unwrap().path());
        let paths = paths.filter(|it| it.extension().unwrap() == extension);
        Vec::from_iter(paths.map(|it| std::fs::read_to_string(it).unwrap()))
    };
    let (page, [svg, csv, tex]) = (scratch.text("r/report.html"), ["svg", "csv", "tex"].map(all));
    let (charts, tables) =
        (page.matches("div role=\"img\"").count(), page.matches("<table").count());
    assert_eq!([svg.len(), csv.len(), tex.len()], [charts, tables, tables]);
    ran.tells(&[&format!("{charts} charts and {tables} tables into f")]);
    holds(&csv.concat(), &["'=1+1 8x8,29.1 ms,"]);
    holds(&tex.concat(), &["$<$b$>$$|$ 8x8 & 1.00$\\times$ & ", "$<$i$>$\\_\\%"]);
    assert!(svg.iter().all(|it| it.contains("font-weight=\"bold\"") && !it.contains("<i>")));

    put(&scratch, "other", RUNS);
    scratch.run("report r other --figures g").refuses(&["--figures takes one report"]);
}

#[test]
fn the_shares_of_a_solve_leave_out_rendering() {
    let scratch = Scratch::new();
    put(&scratch, "r", RUNS);
    let phases = serde_json::json!({"workload": "=1+1 8x8", "detail": "phases", "strategy": "tuned",
        "threads": 1, "propagate_ns": 3000, "choose_ns": 1000, "render_ns": 96000});
    scratch.write("r/details.jsonl", format!("{phases}\n"));
    scratch.run("report r").exits(0);
    holds(&scratch.text("r/report.md"), &["| 3.00 µs (75%) | 1.00 µs (25%) | 96.0 µs |"]);
}

#[test]
fn a_speedup_says_so_when_the_baseline_ran_on_fewer_workloads() {
    let scratch = Scratch::new();
    let kept = RUNS.lines().filter(|it| !it.starts_with("'=1+1 8x8,sweep"));
    put(&scratch, "r", kept.map(|it| format!("{it}\n")).collect::<String>());
    scratch.run("report r").exits(0);
    holds(&scratch.text("r/report.md"), &["sweep (which ran on 1), over 2 workloads."]);
}

#[test]
fn a_run_that_is_there_twice_is_refused() {
    let scratch = Scratch::new();
    put(&scratch, "old", RUNS);
    put(&scratch, "twice", RUNS.to_owned() + &scaled(|_, _| 2.0));
    for command in ["report twice", "compare old twice"] {
        scratch
            .run(command)
            .refuses(&["runs.csv: line 21: it repeats the run of line 2", "seed 1"]);
    }
}

#[test]
fn a_contestant_that_shared_nothing_is_not_called_parallel() {
    let scratch = Scratch::new();
    put(&scratch, "r", RUNS.replace(",100,25,", ",100,0,"));
    scratch.run("report r").exits(0);
    let report = scratch.text("r/report.md");
    holds(&report, &["frontier@2 logged 0% of its revisions as parallel", "0.50×"]);
    assert!(!report.contains("fastest parallel"));
}

#[test]
fn the_search_of_generate_is_reported_without_the_plain_one() {
    let scratch = Scratch::new();
    let runs = "workload,strategy,threads,seed,status,solve_ns,kind\n\
        a,tuned+auto,1,1,solved,1000,sequential\na,p,1,1,solved,3000,outside\n";
    put(&scratch, "r", runs);
    scratch.run("report r").exits(0);
    holds(&scratch.text("r/report.md"), &["| a | 1.00 µs |", "speedup of tuned is 3.00×"]);
}

#[test]
fn the_model_takes_the_median_seed_and_its_chart_has_the_worst_workload() {
    let scratch = Scratch::new();
    let mut details = String::new();
    let mut runs = String::from("workload,strategy,threads,seed,status,solve_ns\n");
    for regions in (1..=9usize).map(|it| it * it) {
        runs += &format!("w{regions},tuned+regions,1,1,solved,1000\n");
        for (seed, regions_at_once) in [(1, 64), (2, regions), (3, 1)] {
            let detail = serde_json::json!({"workload": format!("w{regions}"), "detail": "schedule", "seed": seed,
                "solve_ns": regions_at_once, "region_ns": vec![1; regions_at_once], "waits_for": vec![[0; 0]; regions_at_once]});
            details += &format!("{detail}\n");
        }
    }
    put(&scratch, "r", runs);
    scratch.write("r/details.jsonl", details);
    scratch.run("report r").exits(0);
    holds(&scratch.text("r/report.md"), &["| 9.00× | 1.00× to 64.0×, over 3 |"]);
    holds(&scratch.text("r/report.html"), &["7 of 9 workloads", "w1</li>"]);
}
