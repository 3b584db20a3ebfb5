//! `bench --solver`, with shell scripts that keep to the protocol or break it.
#![cfg(target_os = "linux")]

use std::time::{Duration, Instant};

use crate::scratch::{Ran, Scratch, holds};

/// Greets, is ready for every problem, and runs `$1` for each seed. It leaves a child running.
const SCRIPT: &str = r#"
sleep 300 </dev/null >/dev/null 2>&1 &
echo $! >>children
echo "wfclab-solver 1 wrap"
while read -r word seed _; do
  case $word in
    cells) echo ready ;;
    solve) eval "$1" ;;
  esac
done
"#;

/// Two tiles that must alternate across, on a grid of 2×2.
const STRIPES: &str =
    r#"{"name": ["a", "b"], "rule": [[0, 1, 0, 1], [1, 0, 0, 1], [0, 0, 2, 1], [1, 1, 2, 1]]}"#;

struct Bench {
    scratch: Scratch,
    ran: Ran,
}

fn bench(command: &str, filter: &str) -> Bench {
    let scratch = Scratch::new();
    scratch.write("solver.sh", SCRIPT);
    scratch.write("sets/stripes.json", STRIPES);
    let flags = "bench --suite hard --samples sets --sizes 2 --seeds 2 --time-limit 2 --strategies tuned,x --out r";
    let mut run = scratch.command(crate::scratch::BINARY);
    let ran = Ran::of(run.args(flags.split(' ')).args([
        "--filter",
        filter,
        "--solver",
        &format!("x={command}"),
    ]));
    Bench { scratch, ran }
}

fn answering(action: &str) -> Bench {
    bench(&format!("sh solver.sh '{action}'"), "^stripes 2x2$")
}

impl Bench {
    fn rows(&self) -> Vec<String> {
        self.scratch
            .text("r/runs.csv")
            .lines()
            .filter(|it| it.contains(",x,1,"))
            .map(String::from)
            .collect()
    }

    /// Asserts that this many programs were started, and that none has left its child behind.
    fn assert_started(&self, count: usize) {
        let (children, since) = (self.scratch.text("children"), Instant::now());
        let is_alive = |pid| {
            std::fs::read_to_string(format!("/proc/{pid}/stat")).is_ok_and(|it| !it.contains(") Z"))
        };
        while children.lines().any(is_alive) {
            assert!(since.elapsed() < Duration::from_secs(10), "a child is left of {children}");
            std::thread::sleep(Duration::from_millis(10));
        }
        assert_eq!(children.lines().count(), count);
    }
}

#[test]
fn a_sound_program_is_started_once_and_gets_a_column() {
    let bench =
        bench("sh solver.sh 'echo solved $seed 4000000 0 1 0 1'", "^stripes 2x2( wildcard)?$");
    assert_eq!(
        bench.rows().iter().filter(|it| it.contains(",solved,")).count(),
        4,
        "{:?}",
        bench.ran
    );
    assert!(bench.rows().iter().any(|it| it.contains(",solved,4000000,")), "{:?}", bench.rows());
    assert!(!bench.scratch.text("r/record.json").contains("solver.sh"));
    bench.assert_started(1);
    bench.ran.exits(0);
}

#[test]
fn each_fault_is_a_row_and_ends_the_program_with_its_children() {
    for (action, status, parts) in [
        ("echo out of luck >&2; exit 3", 1, [",error,", "out of luck"]),
        ("sleep 300", 0, [",timed-out,", "no answer"]),
        ("yes", 1, [",error,", "was due"]),
        ("cat /dev/zero", 1, [",error,", "flooded"]),
        ("yes >&2", 0, [",timed-out,", "no answer"]),
        ("echo solved $seed 9000 0 0 0 0", 1, [",invalid,", "may not touch"]),
        ("echo solved $seed 9000 0 1", 1, [",invalid,", "do not fill"]),
        ("echo solved $seed 9000 0 1 0 7", 1, [",invalid,", "no pattern 7"]),
        ("echo solved $seed 900000000000 0 1 0 1", 1, [",error,", "by our clock"]),
    ] {
        let bench = answering(action);
        assert_eq!(bench.rows().len(), 1, "{action}");
        holds(&bench.rows()[0], &parts);
        bench.assert_started(1);
        bench.ran.exits(status);
    }
}

#[test]
fn a_time_that_is_too_good_is_replaced_by_ours() {
    for row in answering("sleep 0.1; echo solved $seed 5000 0 1 0 1").rows() {
        holds(&row, &[",solved,", "by our clock, which counts"]);
        assert!(row.split(',').nth(5).unwrap().parse::<u64>().unwrap() >= 100_000_000, "{row}");
    }
}

#[test]
fn a_program_that_is_caught_again_and_again_is_named_and_believed_no_more() {
    let bench = answering("sleep 0.06; echo solved $seed 5000 0 1 0 1");
    holds(&bench.rows()[1], &["distrusted"]);
    let runs = bench.scratch.text("r/runs.csv");
    bench.scratch.write("r/runs.csv", runs + "stripes 2x2,x,1,3,solved,7,,,,,,,,outside,\n");
    let ran = bench.scratch.run("report r").exits(0).tells(&["x reported", "none is believed"]);
    let row = ran.out.lines().find(|it| it.contains("3 of 3")).unwrap();
    assert!(!row.contains("µs"), "the believed run counts for nothing: {row}");
    bench.ran.exits(0).tells(&["none is believed"]);
}

#[test]
fn a_program_runs_on_the_large_suites_scaling_and_is_told_what_it_sits_out() {
    let scratch = Scratch::new();
    scratch.write("solver.sh", SCRIPT);
    let flags =
        "bench --suite large --sizes 8 --seeds 1 --filter ^circles.*(scaling|world)$ --out r";
    let mut run = scratch.command(crate::scratch::BINARY);
    let solver = "x=sh solver.sh 'echo unsupported'";
    let ran = Ran::of(run.args(flags.split(' ')).args(["--solver", solver]));
    holds(&scratch.text("r/runs.csv"), &["8x8 scaling,x,1,"]);
    holds(&ran.out, &["x sat out", "Worlds"]);
}

#[test]
fn a_false_unsatisfiable_is_refuted() {
    answering("echo unsatisfiable $seed 9000")
        .ran
        .exits(1)
        .tells(&["unsatisfiable is wrong", "x on stripes"]);
}

#[test]
fn a_program_that_never_greets_is_waited_for_once() {
    let bench = bench("echo $$ >>children; exec sleep 300", "^stripes");
    assert_eq!(
        bench
            .rows()
            .iter()
            .filter(|it| it.contains("timed-out") && it.contains("at its start"))
            .count(),
        3
    );
    bench.assert_started(1);
    for (command, part) in [("./absent", "127"), ("echo wfclab-solver 2", "version 2")] {
        holds(&self::bench(command, "^stripes 2x2$").rows()[0], &[",error,", part]);
    }
}

#[test]
fn what_a_program_does_not_declare_is_unsupported() {
    let bench = bench("sh solver.sh 'exit 1'", "banned$");
    assert!(bench.rows().iter().all(|it| it.contains(",unsupported,") && it.contains("`pins`")));
    bench.assert_started(1);
    let scratch = Scratch::new();
    scratch.run("bench --solver nameless").refuses(&["mine=./solver"]);
    scratch.run("bench --solver tuned=true").refuses(&["a name of its own"]);
}

#[test]
fn killing_the_harness_kills_the_program() {
    let scratch = Scratch::new();
    scratch.write("solver.sh", SCRIPT);
    let solver = "x=sh solver.sh 'kill -9 $(cat harness); sleep 300'";
    let ran = scratch.shell(&format!(
        "echo $$ >harness; exec \"$0\" bench --filter ^rooms --strategies x --solver \"{}\"",
        solver.replace('$', "\\$")
    ));
    assert_eq!(ran.status, None, "{ran:?}");
    Bench { scratch, ran }.assert_started(1);
}

#[test]
fn a_wrapper_with_a_process_group_of_its_own_is_ended_too() {
    // One takes the shell's place, and the other is its child.
    for (before, after) in [("exec", ""), ("", "; true")] {
        let wrapped = format!("{before} timeout 300 sh solver.sh 'sleep 300' {after}");
        bench(&wrapped, "^stripes 2x2$").assert_started(1);
    }
}
