//! The method, tested on a clock that moves only when a contestant moves it.

use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use wfclab_model::input::Kind;
use wfclab_model::{Contradiction, Error, Output, Prepared, Problem, Propagator, Strategy, Wave};
use wfclab_seq::{Options, Solver};

use crate::lab::clock::Clock;
use crate::lab::contestant::{Attempt, Contestant};
use crate::lab::measure::{Lineup, SuiteRun};
use crate::lab::record::{
    Choices, Detail, Group, Machine, Manifest, Record, Row, Status, Suite, Writer,
};
use crate::lab::registry::Registry;
use crate::lab::results::Results;
use crate::lab::stats::Ratio;
use crate::lab::workload::{Samples, Scope, Source, Workload};
use crate::lab::{report, suite};

const MS: u64 = 1_000_000;

#[derive(Clone, Default)]
struct FakeClock {
    ns: Arc<AtomicU64>,
    /// The name and seed of each attempt, warm-ups included.
    calls: Arc<Mutex<Vec<(&'static str, u64)>>>,
}

impl Clock for FakeClock {
    /// Each reading takes a nanosecond, so that a real solve's time is not zero.
    fn wall(&self) -> Duration {
        Duration::from_nanos(self.ns.fetch_add(1, Ordering::Relaxed))
    }

    fn cpu(&self) -> Duration {
        Duration::from_nanos(self.ns.load(Ordering::Relaxed) / 2)
    }
}

/// What an attempt costs and how it ends, from its seed and the number of attempts before it.
type Script = fn(u64, u64) -> (u64, fn(Output) -> Option<Output>);

struct Scripted(&'static str, FakeClock, Script);

impl Contestant for Scripted {
    fn name(&self) -> &str {
        self.0
    }

    fn prepare<'a>(&'a self, problem: &'a Problem, _: &Options) -> Result<Attempt<'a>, Error> {
        let Self(name, clock, script) = self;
        if *name == "unable" {
            return Err(Error::new("no such model"));
        }
        let spend = |ns| clock.ns.fetch_add(ns, Ordering::Relaxed);
        spend(900 * MS);
        let output = Solver::new(problem.rules()).solve(problem, &Options::default())?.output;
        Ok(Box::new(move |seed, stopwatch| {
            let before = clock.calls.lock().unwrap().len() as u64;
            clock.calls.lock().unwrap().push((name, seed));
            let (ns, end) = script(seed, before);
            stopwatch.time(|_| spend(ns - 1));
            spend(70 * MS);
            end(output.clone()?)
        }))
    }
}

struct Lab {
    clock: FakeClock,
    registry: Registry,
    suite: Suite,
    choices: Choices,
}

impl Lab {
    fn new(seeds: Option<u64>, scripts: &[(&'static str, Script)]) -> Self {
        let clock = FakeClock::default();
        let add = |registry: Registry, &(name, script)| {
            registry.with_contestant(Scripted(name, clock.clone(), script))
        };
        let registry = scripts.iter().fold(Registry::new(), add);
        let strategies = scripts.iter().map(|it| it.0.into()).collect();
        Self {
            clock,
            registry,
            suite: Suite::Standard,
            choices: Choices { seeds, strategies, ..Choices::default() },
        }
    }

    fn run_in(&self, folder: &Path) -> Record {
        let (samples, method) = (Samples::open(None).unwrap(), suite::of(self.suite).method);
        let circles = samples.named("circles", Kind::Tiled).unwrap();
        let workload = &match self.suite {
            Suite::Propagation => {
                let plain = Workload::new(
                    samples.named("maze", Kind::Overlapping).unwrap(),
                    Group::Replay,
                    Some([20, 20]),
                );
                Workload { replay: Some(Source::Choices), ..plain }
            }
            _ => Workload::new(circles, Group::Solve, Some([6, 6])),
        };
        let manifest = Manifest {
            suite: self.suite,
            choices: self.choices.clone(),
            machine: Machine::this(),
            workloads: vec![workload.name.clone()],
            ..serde_json::from_str(include_str!("../../../tests/records/v1/record.json")).unwrap()
        };
        let writer =
            &mut Writer::create(folder, manifest).or_else(|_| Writer::resume(folder)).unwrap();
        let lineup = Lineup::new(&self.registry, method, &self.choices, 1).unwrap();
        let mut run =
            SuiteRun { lineup, clock: &self.clock, writer, opponent: None, announce: &drop };
        run.measure(&workload.load(method.search).unwrap(), false).unwrap();
        Record::read(folder).unwrap()
    }

    fn run(&self) -> Record {
        self.run_in(tempfile::tempdir().unwrap().path())
    }
}

fn rows<'a>(record: &'a Record, strategy: &str) -> Vec<&'a Row> {
    record.rows.iter().filter(|it| it.strategy == strategy).collect()
}

fn speedup(record: Record, subject: &str, base: &str) -> Ratio {
    let records = [record];
    let workload = &Results::new(&records).unwrap().workloads[0];
    workload.get(subject, 1).unwrap().over(workload.get(base, 1).unwrap()).unwrap()
}

#[test]
fn each_workload_of_each_suite_has_players() {
    let (registry, samples) = (Registry::new(), Samples::open(None).unwrap());
    for &name in <Suite as clap::ValueEnum>::value_variants() {
        let suite = suite::of(name);
        let lineup = Lineup::new(&registry, suite.method, &Choices::default(), 1).unwrap();
        let workloads = suite.plan(&Scope { samples: &samples, sizes: &[[8, 8]], threads: &[1] });
        let has_players = |it: &Workload| !lineup.players(it.group).is_empty();
        assert!(!workloads.is_empty() && workloads.iter().all(has_players), "{name:?}");
    }
}

#[test]
fn only_the_timed_span_counts_and_pairing_cancels_the_seeds() {
    let slow: Script = |seed, _| (6 * MS * (1 + seed / 1000), Some);
    let fast: Script = |seed, _| (2 * MS * (1 + seed / 1000), Some);
    let record = Lab::new(Some(3), &[("slow", slow), ("fast", fast)]).run();
    let times: Vec<_> = rows(&record, "fast").iter().map(|it| (it.seed, it.solve_ns)).collect();
    assert_eq!(times, [(1, 4 * MS), (2, 6 * MS), (3, 8 * MS)]);
    assert!(rows(&record, "fast")[0].cpu_ns.unwrap().abs_diff(2 * MS) < 3);

    let (low, high) = speedup(record, "fast", "slow").interval().unwrap();
    assert!((low - 3.0).abs() < 1e-9 && (high - 3.0).abs() < 1e-9);
}

#[test]
fn a_machine_that_slows_down_does_not_make_equals_differ() {
    // Times grow sixfold over the run. All of one and then all of the other would show 2×.
    let drifting: Script = |_, before| (MS + before * MS / 16, Some);
    let lab = Lab::new(Some(20), &[("a", drifting), ("b", drifting)]);
    let ratio = speedup(lab.run(), "a", "b");
    assert!(
        !ratio.is_gain() && !ratio.is_loss() && (ratio.value() - 1.0).abs() < 0.03,
        "{ratio:?}"
    );

    let calls = lab.clock.calls.lock().unwrap();
    assert!(calls.chunks(2).all(|it| it[0] == (it[1].0, 0)), "each run follows its warm-up");
    let firsts = calls.chunks(4).filter(|round| round[0].0 == "a").count();
    assert!((5..=15).contains(&firsts), "a went first in {firsts} of 20 rounds");
}

#[test]
fn each_kind_of_failure_is_a_row_and_the_rest_go_on() {
    let record = Lab::new(
        Some(2),
        &[
            ("fine", |_, _| (MS, Some)),
            ("late", |_, _| (6000 * MS, Some)),
            ("wrong", |_, _| (MS, |it| Output::new(it.grid(), (0..36).map(|cell| cell % 7)).ok())),
            ("broken", |_, _| (MS, |_| panic!("on purpose"))),
            ("hopeless", |_, _| (MS, |_| None)),
            ("unable", |_, _| (MS, Some)),
        ],
    )
    .run();
    let statuses = |name| rows(&record, name).iter().map(|it| it.status).collect::<Vec<_>>();
    assert_eq!(statuses("fine"), [Status::Solved; 2]);
    assert_eq!(statuses("hopeless"), [Status::GaveUp; 2]);
    let once = ["late", "wrong", "broken", "unable"].map(statuses);
    assert_eq!(
        once,
        [[Status::TimedOut], [Status::Invalid], [Status::Error], [Status::Unsupported]]
    );
    let text = report::for_terminal(&Results::new(&[record]).unwrap());
    let line = text.lines().find(|it| it.contains("1.00 ms")).unwrap();
    assert!(
        ["timed-out", "invalid", "error", "gave-up", "unsupported"]
            .iter()
            .all(|it| line.contains(it)),
        "{text}"
    );
}

#[test]
fn peers_are_timed_by_the_attempt_that_succeeds() {
    let third: Script = |seed, _| if seed % 1000 < 2 { (MS, |_| None) } else { (5 * MS, Some) };
    let record = Lab { suite: Suite::Peers, ..Lab::new(Some(1), &[("third", third)]) }.run();
    let row = &record.rows[0];
    assert_eq!((row.attempts, row.solve_ns, row.time()), (Some(3), 7 * MS, 5e6));
}

#[test]
fn the_budget_ends_a_workload_after_a_whole_round() {
    // The standard suite allows 3 s, and from 3 seeds to 10.
    let seeds = |script| Lab::new(None, &[("a", script), ("b", script)]).run().rows.len() / 2;
    assert_eq!(seeds(|_, _| (MS, Some)), 10);
    assert_eq!(seeds(|_, _| (400 * MS, Some)), 4);
    assert_eq!(seeds(|_, _| (4000 * MS, Some)), 3);
}

#[test]
fn resuming_from_any_byte_gives_the_same_rows() {
    let script: Script = |seed, _| (MS + seed, Some);
    let (lab, folder) =
        (Lab::new(Some(2), &[("a", script), ("b", script)]), tempfile::tempdir().unwrap());
    let key = |record: Record| {
        record.rows.into_iter().map(|it| (it.strategy, it.seed, it.solve_ns)).collect::<Vec<_>>()
    };
    let (whole, runs) = (key(lab.run_in(folder.path())), folder.path().join("runs.csv"));
    let text = std::fs::read_to_string(&runs).unwrap();
    for cut in (text.find('\n').unwrap()..text.len()).step_by(37) {
        std::fs::write(&runs, &text[..cut]).unwrap();
        std::fs::write(folder.path().join("details.jsonl"), "{\"workload\":\"circ").unwrap();
        let record = lab.run_in(folder.path());
        assert_eq!(record.details.last().unwrap().1, Detail::Done);
        assert_eq!(key(record), whole, "{cut}");
    }
}

#[test]
fn a_strategy_that_draws_another_valid_output_is_an_error() {
    // Correct, but for banning one pattern that would have been allowed.
    let picky = meddling("picky", |wave| {
        let is_full = |&cell: &usize| wave.domain(cell) == wave.rules().full_domain();
        let mut cells = Vec::from_iter((0..wave.cells()).filter(is_full));
        cells.retain(|&cell| wave.ban(cell, 0).is_ok());
        let queue = wfclab_seq::strategy::queue().prepare(wave.rules(), 1).unwrap();
        queue.propagator(wave).propagate(wave, &cells).unwrap();
        false
    });
    let mismatches = |names: [&str; 2]| {
        let mut lab = Lab::new(Some(2), &[]);
        lab.registry = lab.registry.with_strategy(picky.clone());
        lab.choices.strategies = names.map(String::from).into();
        lab.run().rows.iter().filter(|it| it.status == Status::Mismatch).count()
    };
    assert_eq!([mismatches(["tuned", "queue"]), mismatches(["tuned", "picky"])], [0, 1]);
}

/// `queue`, with something done before each propagation that may take its place.
fn meddling(name: &'static str, skips: fn(&mut Wave) -> bool) -> Strategy {
    struct Meddling<T>(T, fn(&mut Wave) -> bool);
    impl Propagator for Meddling<Box<dyn Propagator + '_>> {
        fn propagate(&mut self, wave: &mut Wave, changed: &[usize]) -> Result<(), Contradiction> {
            if self.1(wave) { Ok(()) } else { self.0.propagate(wave, changed) }
        }
    }
    impl Prepared for Meddling<Box<dyn Prepared>> {
        fn propagator<'a>(&'a self, wave: &Wave) -> Box<dyn Propagator + 'a> {
            Box::new(Meddling(self.0.propagator(wave), self.1))
        }
    }
    Strategy::with_tables(name, "", move |rules, threads| {
        Ok(Box::new(Meddling(wfclab_seq::strategy::queue().prepare(rules, threads)?, skips)))
    })
}

#[test]
fn a_replay_catches_a_missed_fixed_point_and_keeps_a_strategys_own_counts() {
    let mut lab = Lab { suite: Suite::Propagation, ..Lab::new(Some(2), &[]) };
    lab.registry = lab.registry.with_strategy(meddling("lazy", |_| true)).with_strategy(meddling(
        "counting",
        |wave| {
            wave.log_mut().count("naps taken", 2);
            false
        },
    ));
    lab.choices.strategies = ["lazy", "counting"].map(String::from).into();
    let record = lab.run();
    let lazy = rows(&record, "lazy")[0];
    assert!(
        lazy.status == Status::Invalid && lazy.note.contains("missed the fixed point at ("),
        "{lazy:?}"
    );
    let steps = record.details.iter().filter_map(|(_, detail)| match detail {
        Detail::Replay(replay) => Some(Some(2 * replay.propagations as u64)),
        _ => None,
    });
    let naps = Vec::from_iter(rows(&record, "counting").iter().map(|it| it.counter("naps-taken")));
    assert_eq!((naps.len(), naps), (2, steps.collect()));
    assert!(report::for_terminal(&Results::new(&[record]).unwrap()).contains("naps-taken"));
}

#[test]
#[ignore = "slow: CI runs it"]
fn an_added_strategy_is_a_benchmark_on_more_than_the_lightest_solves() {
    let registry = Registry::new().with_strategy(meddling("mine", |_| false));
    let mut seen = Vec::new();
    let tables = registry.for_each_benchmark(|benchmark| {
        if benchmark.contestant() == "mine@1" {
            seen.is_empty().then(|| benchmark.time(1).unwrap());
            seen.push(benchmark.workload().to_owned());
        }
    });
    assert!(seen.len() > 8 && tables.unwrap().contains("mine"), "{seen:?}");
}
