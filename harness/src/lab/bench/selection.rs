//! The quick suite for criterion, which decides for itself how often to run each case.

use std::collections::BTreeMap;
use std::time::Duration;

use wfclab_model::Error;

use crate::lab::clock::SystemClock;
use crate::lab::measure::{CheckedOutputs, Lineup, Method, Referee};
use crate::lab::record::{
    About, Choices, DEFAULT, Detail, FORMAT, FRONTIER, Group, Machine, Manifest, Record, Row,
    Suite, Way,
};
use crate::lab::registry::{Registry, Regulars};
use crate::lab::results::Results;
use crate::lab::text::distinct;
use crate::lab::workload::{BenchCase, Samples, Scope};
use crate::lab::{report, stats, suite};

/// One pass solves these seeds, so that every pass does the same work.
const SEEDS: [u64; 3] = [1, 2, 3];

/// These run on every workload. The others take up to forty times as long, and get only so many.
const FAST: [&str; 2] = [DEFAULT, FRONTIER];
const LIGHTEST: usize = 4;

/// The quick suite's workloads, every strategy on one thread and on all, and the times taken so far.
pub struct Selection<'a> {
    lineup: Lineup<'a>,
    cases: Vec<BenchCase>,
    checked: Vec<CheckedOutputs>,
    manifest: Manifest,
    /// By workload, contestant and seed.
    rows: BTreeMap<(usize, usize, u64), Vec<Row>>,
}

impl<'a> Selection<'a> {
    /// On this `samples.xml`, or else on the built-in samples.
    pub fn new(registry: &'a Registry, samples: Option<&std::path::Path>) -> Result<Self, Error> {
        let (suite, choices, machine) = (Suite::Quick, Choices::default(), Machine::this());
        let samples = Samples::open(samples)?;
        let quick = suite::of(suite);
        let regulars = Regulars { only: None, ..quick.method.regulars };
        let method = Method { regulars, threads: |cores| vec![cores], ..quick.method };
        let lineup = Lineup::new(registry, method, &choices, machine.cores)?;
        let workloads = quick.plan(&Scope { samples: &samples, sizes: &[], threads: &[] });
        let cases: Vec<_> =
            workloads.iter().map(|it| it.load(method.search)).collect::<Result<_, _>>()?;
        let strategies = distinct(lineup.players(Group::Solve).into_iter().map(|it| it.name));
        let (format, samples, shard, workloads) = (FORMAT, samples.source, None, Vec::new());
        let manifest =
            Manifest { format, suite, samples, choices, shard, machine, strategies, workloads };
        let checked = cases.iter().map(|_| CheckedOutputs::default()).collect();
        Ok(Self { lineup, cases, checked, manifest, rows: BTreeMap::new() })
    }

    /// The workloads' names.
    pub fn workloads(&self) -> Vec<String> {
        self.cases.iter().map(|it| it.workload.name.clone()).collect()
    }

    /// Each contestant's strategy and thread count.
    pub fn contestants(&self) -> Vec<(String, usize)> {
        let players = self.lineup.players(Group::Solve);
        players.iter().map(|player| (player.name.clone(), player.threads())).collect()
    }

    /// Whether the two are to be timed. The largest workloads are for regions alone, and the slow
    /// strategies have only the lightest.
    pub fn pairs(&self, workload: usize, contestant: usize) -> bool {
        let ((name, _), case) = (&self.contestants()[contestant], &self.cases[workload]);
        let weight = |it: &BenchCase| it.problem.grid().cells() * it.problem.rules().patterns();
        let lighter = self.cases.iter().filter(|it| weight(it) < weight(case)).count();
        (FAST.contains(&Way::of(name).0) || lighter < LIGHTEST)
            && self.lineup.players(case.workload.group).iter().any(|it| it.name == *name)
    }

    /// The time of `passes` passes. Every output is checked, outside that time.
    pub fn time(
        &mut self,
        workload: usize,
        contestant: usize,
        passes: u64,
    ) -> Result<Duration, Error> {
        let (case, clock) = (&self.cases[workload], SystemClock::new());
        let player = self.lineup.players(Group::Solve).swap_remove(contestant);
        let referee = Referee::new(player, case, &clock, Duration::from_secs(600));
        let mut total = Duration::ZERO;
        for seed in (0..passes).flat_map(|_| SEEDS) {
            let (row, _) = referee.run(seed, &mut self.checked[workload]);
            if row.status.is_fault() {
                let Row { strategy, workload, note, .. } = row;
                return Err(Error::new(format!("{strategy} on {workload}: {note}")));
            }
            total += Duration::from_nanos(row.solve_ns);
            self.rows.entry((workload, contestant, seed)).or_default().push(row);
        }
        Ok(total)
    }

    /// The speedup tables of what was timed, from each seed's median run; `None` if nothing was.
    pub fn tables(&self) -> Option<String> {
        let median = |rows: &Vec<Row>| {
            let time = stats::median(rows.iter().map(Row::time).collect())?;
            rows.iter().min_by_key(|it| it.solve_ns.abs_diff(time as u64)).cloned()
        };
        let about = |case: &BenchCase| {
            let (group, regions) = (case.workload.group, case.regions());
            (
                case.workload.name.clone(),
                Detail::About(About { group, regions, ..About::default() }),
            )
        };
        let record = [Record {
            folder: Default::default(),
            manifest: self.manifest.clone(),
            rows: self.rows.values().filter_map(median).collect(),
            details: self.cases.iter().map(about).collect(),
            warnings: Vec::new(),
        }];
        Some(report::for_terminal(&Results::new(&record).ok()?)).filter(|_| !self.rows.is_empty())
    }
}
