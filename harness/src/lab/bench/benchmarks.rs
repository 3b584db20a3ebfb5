//! The quick suite for a tool such as criterion, which decides for itself how often to run each case.

use std::collections::BTreeMap;
use std::fmt;
use std::time::Duration;

use wfclab_model::Error;

use crate::lab::clock::SystemClock;
use crate::lab::measure::{CheckedOutputs, Lineup, Method, Player, Referee};
use crate::lab::record::{
    About, Choices, DEFAULT, Detail, FORMAT, FRONTIER, Machine, Manifest, Record, Row,
    SampleOrigin, Suite,
};
use crate::lab::registry::{Registry, Regulars};
use crate::lab::results::Results;
use crate::lab::workload::{BenchCase, Scope};
use crate::lab::{report, suite};
use crate::system::console;

/// One pass solves these seeds, so that every pass does the same work.
const SEEDS: [u64; 3] = [1, 2, 3];

/// These run on every workload, as added strategies do. The others take up to forty times as long,
/// and get only so many.
const FAST: [&str; 2] = [DEFAULT, FRONTIER];
const LIGHTEST: usize = 4;

/// One contestant on one workload, from [`Registry::for_each_benchmark`].
pub struct Benchmark<'a> {
    player: Player<'a>,
    case: &'a BenchCase,
    checked: &'a mut CheckedOutputs,
    /// By seed.
    rows: BTreeMap<u64, Vec<Row>>,
}

impl Benchmark<'_> {
    /// The strategy and its threads, as in `tuned@1`.
    pub fn contestant(&self) -> String {
        format!("{}@{}", self.player.name, self.player.threads())
    }

    /// The sample and the size.
    pub fn workload(&self) -> &str {
        &self.case.workload.name
    }

    /// The time that it takes to solve the same three seeds, `passes` times over. Every output is
    /// checked outside that time, and a wrong one is an error.
    pub fn time(&mut self, passes: u64) -> Result<Duration, Error> {
        let clock = SystemClock::new();
        let referee =
            Referee::new(self.player.clone(), self.case, &clock, Duration::from_secs(600));
        let mut total = Duration::ZERO;
        for seed in (0..passes).flat_map(|_| SEEDS) {
            let (row, _) = referee.run(seed, self.checked)?;
            if row.status.is_fault() {
                let Row { strategy, workload, note, .. } = row;
                return Err(Error::new(format!("{strategy} on {workload}: {note}")));
            }
            total += Duration::from_nanos(row.solve_ns);
            self.rows.entry(seed).or_default().push(row);
        }
        Ok(total)
    }
}

impl fmt::Debug for Benchmark<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Benchmark").field(&self.contestant()).field(&self.workload()).finish()
    }
}

fn median(mut rows: Vec<Row>) -> Row {
    let middle = rows.len() / 2;
    rows.select_nth_unstable_by_key(middle, |row| row.solve_ns).1.clone()
}

impl Registry {
    /// Hands `run` each strategy on the quick suite's solves, on one thread and on all, for a tool such
    /// as criterion to time. Returns the speedup tables of what was timed, which are empty if nothing was.
    ///
    /// ```no_run
    /// let tables = wfclab::Registry::new().for_each_benchmark(|benchmark| {
    ///     let time = benchmark.time(10).unwrap();
    ///     println!("{} on {}: {time:?}", benchmark.contestant(), benchmark.workload());
    /// })?;
    /// println!("{tables}");
    /// # Ok::<(), wfclab::Error>(())
    /// ```
    pub fn for_each_benchmark(
        &self,
        mut run: impl FnMut(&mut Benchmark<'_>),
    ) -> Result<String, Error> {
        let (suite, choices, machine) = (Suite::Quick, Choices::default(), Machine::this());
        let quick = suite::of(suite);
        let (samples, _) = quick.library.open(None)?;
        if samples.source == SampleOrigin::BuiltIn {
            console::note("The standard samples are not there, so this runs on the built-in ones.");
        }
        let regulars = Regulars { only: None, ..quick.method.regulars };
        let method = Method { regulars, threads: |cores| vec![cores], ..quick.method };
        let lineup = Lineup::new(self, method, &choices, machine.cores)?;
        let mut workloads = quick.plan(&Scope { samples: &samples, sizes: &[], threads: &[] });
        workloads.retain(|it| it.replay.is_none());
        let cases: Vec<_> =
            workloads.iter().map(|it| it.load(method.search)).collect::<Result<_, _>>()?;

        let weight = |it: &BenchCase| it.problem.grid().cells() * it.problem.rules().patterns();
        let (mut rows, mut details) = (Vec::new(), Vec::new());
        for case in &cases {
            let is_light = cases.iter().filter(|it| weight(it) < weight(case)).count() < LIGHTEST;
            let takes_part = |it: &Player| {
                is_light || !it.chosen.is_built_in || FAST.contains(&&*it.chosen.name)
            };
            let (group, checked) = (case.workload.group, &mut CheckedOutputs::default());
            for player in lineup.players(group).into_iter().filter(takes_part) {
                let mut benchmark = Benchmark { player, case, checked, rows: BTreeMap::new() };
                run(&mut benchmark);
                rows.extend(benchmark.rows.into_values().map(median));
            }
            let about = About { group, regions: case.regions(), ..About::default() };
            details.push((case.workload.name.clone(), Detail::About(about)));
        }
        if rows.is_empty() {
            return Ok(String::new());
        }
        let (strategies, samples) = (lineup.columns(&workloads), samples.source);
        let (format, shard, workloads) = (FORMAT, None, Vec::new());
        let manifest =
            Manifest { format, suite, samples, choices, shard, machine, strategies, workloads };
        let (folder, warnings) = Default::default();
        let record = [Record { folder, manifest, rows, details, warnings }];
        Ok(report::for_terminal(&Results::new(&record)?))
    }
}
