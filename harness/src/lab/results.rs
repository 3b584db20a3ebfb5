//! Rows gathered by workload and contestant. A workload's rows all come from one record, and
//! ratios are formed inside a workload, so no ratio spans two machines.

use wfclab_model::Error;
use wfclab_model::internal::{sort_by_key, sort_by_number};

use crate::lab::record::{
    About, BASELINE, Caveat, DEFAULT, Detail, Group, Kind, Machine, Manifest, REPEAT_MARK, Record,
    Row, Schedule, Way,
};
use crate::lab::stats::{self, Ratio, Times};
use crate::lab::text::distinct;

/// Iterates over the details that match a pattern, as in
/// `matching!(workload.details, Detail::LeftOut { why } => why)`.
macro_rules! matching {
    ($details:expr, $pattern:pat $(if $guard:expr)? => $value:expr) => {
        $details.iter().filter_map(move |&detail| match detail {
            $pattern $(if $guard)? => Some($value),
            _ => None,
        })
    };
}
pub(crate) use matching;

/// A strategy at a thread count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Column<'a> {
    /// Its name in the record, which is that of its `solver` and its `way`.
    pub(crate) strategy: &'a str,
    pub(crate) solver: &'a str,
    pub(crate) way: Way,
    pub(crate) threads: usize,
    pub(crate) kind: Kind,
}

impl<'a> Column<'a> {
    fn of(row: &'a Row) -> Self {
        let (solver, way) = Way::of(&row.strategy);
        Self { strategy: &row.strategy, solver, way, threads: row.threads, kind: row.kind }
    }

    /// `queue`, or `frontier@2` for a strategy that uses threads.
    pub(crate) fn label(&self) -> String {
        match self.kind == Kind::Parallel || self.threads > 1 {
            true => format!("{}@{}", self.strategy, self.threads),
            false => self.strategy.into(),
        }
    }
}

/// One contestant's runs of one workload.
pub(crate) struct Runs<'a> {
    pub(crate) column: Column<'a>,
    pub(crate) rows: Vec<&'a Row>,
    /// Of the successful runs.
    pub(crate) times: Times,
}

impl<'a> Runs<'a> {
    /// A program that `is_distrusted` has only the times that our clock took.
    fn new(column: Column<'a>, rows: Vec<&'a Row>, is_distrusted: bool) -> Self {
        let counts = |it: &&&Row| it.status.is_success() && !(is_distrusted && it.caveat.is_none());
        let times = rows.iter().filter(counts).map(|row| (row.seed, row.time())).collect();
        Self { column, rows, times }
    }

    /// The geometric mean over seeds.
    pub(crate) fn time(&self) -> Option<f64> {
        stats::geometric_mean(self.times.values().copied())
    }

    /// The same over the seeds that `other` has too, so that the two times give their ratio.
    pub(crate) fn time_beside(&self, other: &Self) -> Option<f64> {
        let shared = self.times.iter().filter(|it| other.times.contains_key(it.0));
        stats::geometric_mean(shared.map(|it| *it.1))
    }

    pub(crate) fn over(&self, base: &Self) -> Option<Ratio> {
        Ratio::paired(&base.times, &self.times)
    }

    pub(crate) fn sum(&self, field: impl Fn(&Row) -> Option<u64>) -> f64 {
        self.rows.iter().filter_map(|it| field(it)).fold(0.0, |sum, it| sum + it as f64)
    }

    /// The mean over the runs that have the figure.
    pub(crate) fn mean(&self, field: impl Fn(&Row) -> Option<u64>) -> Option<f64> {
        stats::mean(self.rows.iter().filter_map(|it| field(it)).map(|it| it as f64))
    }

    pub(crate) fn successes(&self) -> usize {
        self.rows.iter().filter(|it| it.status.is_success()).count()
    }

    pub(crate) fn parallel_share(&self) -> Option<f64> {
        let revisions = self.sum(|it| it.revisions);
        (revisions > 0.0).then(|| self.sum(|it| it.parallel_revisions) / revisions)
    }

    /// The share of the revisions that no other thread took off the busiest, if the strategy says.
    pub(crate) fn busiest_share(&self) -> Option<f64> {
        let (serial, busiest) = (1.0 - self.parallel_share()?, self.sum(|it| it.busiest_revisions));
        (serial == 1.0 || busiest > 0.0).then(|| serial + busiest / self.sum(|it| it.revisions))
    }

    pub(crate) fn peak_bytes(&self) -> Option<u64> {
        self.rows.iter().filter_map(|it| it.peak_bytes).max()
    }

    /// The worst way in which a run failed.
    pub(crate) fn failure(&self) -> Option<&'a Row> {
        self.rows.iter().copied().filter(|it| !it.status.is_success()).max_by_key(|it| it.status)
    }
}

pub(crate) struct Workload<'a> {
    pub(crate) name: &'a str,
    pub(crate) machine: &'a Machine,
    pub(crate) about: About,
    pub(crate) details: Vec<&'a Detail>,
    pub(crate) runs: Vec<Runs<'a>>,
}

impl<'a> Workload<'a> {
    fn new(name: &'a str, record: &'a Record, distrusted: &[&str]) -> Self {
        let details: Vec<_> = record.details_of(name).collect();
        let about = matching!(details, Detail::About(it) => it.clone()).next().unwrap_or_default();
        let rows = Vec::from_iter(record.rows_of(name));
        let runs = |column: Column<'a>| {
            let own = rows.iter().copied().filter(|it| Column::of(it) == column);
            Runs::new(column, own.collect(), distrusted.contains(&column.strategy))
        };
        let runs = distinct(rows.iter().map(|it| Column::of(it))).into_iter().map(runs).collect();
        Self { name, machine: &record.manifest.machine, about, details, runs }
    }

    pub(crate) fn rows(&self) -> impl Iterator<Item = &'a Row> {
        self.runs.iter().flat_map(|it| it.rows.iter().copied())
    }

    pub(crate) fn get(&self, strategy: &str, threads: usize) -> Option<&Runs<'a>> {
        self.runs.iter().find(|it| (it.column.strategy, it.column.threads) == (strategy, threads))
    }

    pub(crate) fn of(&self, column: Column) -> Option<&Runs<'a>> {
        self.get(column.strategy, column.threads)
    }

    /// The one-thread runs of `solver` in this `way`.
    pub(crate) fn alone(&self, solver: &str, way: Way) -> Option<&Runs<'a>> {
        self.get(&way.column(solver), 1)
    }

    /// The one-thread runs of the first solver that goes this `way`.
    pub(crate) fn first_in(&self, way: Way) -> Option<&Runs<'a>> {
        self.runs.iter().find(|it| (it.column.way, it.column.threads) == (way, 1))
    }

    /// The runs of the default strategy as `generate` solves.
    pub(crate) fn as_generated(&self) -> Option<&Runs<'a>> {
        self.alone(DEFAULT, Way::Auto)
    }

    /// The most threads that the contestant of `alone` ran on, if more than one, and what they gained.
    pub(crate) fn gain_from_threads(&self, alone: &Runs) -> Option<(usize, Option<f64>)> {
        let own = self.runs.iter().filter(|it| it.column.strategy == alone.column.strategy);
        let most = own.max_by_key(|it| it.column.threads).filter(|it| it.column.threads > 1)?;
        Some((most.column.threads, most.over(alone).map(Ratio::value)))
    }

    /// What so many `threads` were worth to the control, in each round.
    pub(crate) fn controls(&self, threads: usize) -> impl Iterator<Item = f64> {
        matching!(self.details, &Detail::Control { threads: count, worth, .. }
            if count == threads => worth)
    }

    pub(crate) fn worth(&self, threads: usize) -> Option<f64> {
        stats::geometric_mean(self.controls(threads))
    }

    /// One for each of its first few seeds, from the one that would gain least from many cores.
    pub(crate) fn schedules(&self) -> Vec<&'a Schedule> {
        let all = matching!(self.details, Detail::Schedule(it) => (it.speedup(usize::MAX), it));
        let mut all = Vec::from_iter(all);
        sort_by_number(&mut all, |&(speedup, _)| speedup);
        all.into_iter().map(|(_, schedule)| schedule).collect()
    }

    /// The median one, or the lower of the middle two.
    pub(crate) fn schedule(&self) -> Option<&'a Schedule> {
        let all = self.schedules();
        all.get(all.len().saturating_sub(1) / 2).copied()
    }

    /// The fastest of our sequential strategies here, compared on the seeds that they share.
    ///
    /// A repeat, such as `tuned/2`, is no candidate: picking the luckier of two equals on each
    /// workload would show both as slower than the best.
    pub(crate) fn best_sequential(&self, with_regions: bool) -> Option<&Runs<'a>> {
        let is_repeat = |it: &Runs| it.column.strategy.contains(REPEAT_MARK);
        let is_rival = |way| match way {
            Way::Regions => with_regions,
            // It looks less far ahead than they do.
            Way::Auto => !self.about.group.traits().compares_propagators,
            _ => true,
        };
        let is_sequential = |it: &&Runs| it.column.kind == Kind::Sequential;
        let rivals = self.runs.iter().filter(is_sequential).filter(|it| is_rival(it.column.way));
        rivals.filter(|it| !it.times.is_empty() && !is_repeat(it)).reduce(|best, next| {
            if next.over(best).is_some_and(|it| it.log > 0.0) { next } else { best }
        })
    }

    /// The speedup of `column` over `base`.
    pub(crate) fn speedup(&self, column: Column, base: Base) -> Option<Ratio> {
        self.of(column)?.over(self.base(column, base)?)
    }

    pub(crate) fn base(&self, column: Column, base: Base) -> Option<&Runs<'a>> {
        match base {
            Base::Baseline => self.get(BASELINE, 1),
            Base::BestSequential => self.best_sequential(
                column.way != Way::Whole || !self.about.group.traits().compares_propagators,
            ),
            Base::Itself => self.get(column.strategy, 1),
            Base::Named(strategy, threads) => self.get(strategy, threads),
        }
    }
}

/// What a speedup is over.
#[derive(Clone, Copy)]
pub(crate) enum Base<'a> {
    Baseline,
    BestSequential,
    /// The same contestant on one thread.
    Itself,
    Named(&'a str, usize),
}

/// Some workloads that share a table, and their contestants.
pub(crate) struct Set<'a> {
    pub(crate) workloads: Vec<&'a Workload<'a>>,
    pub(crate) columns: Vec<Column<'a>>,
}

impl<'a> Set<'a> {
    /// Each workload's speedup, where it has one, from the least.
    pub(crate) fn speedups(&self, column: Column, base: Base) -> Vec<(&'a Workload<'a>, Ratio)> {
        let speedup = |it: &&'a Workload<'a>| Some((*it, it.speedup(column, base)?));
        let mut speedups: Vec<_> = self.workloads.iter().filter_map(speedup).collect();
        sort_by_number(&mut speedups, |(_, ratio)| ratio.log);
        speedups
    }

    pub(crate) fn mean_speedup(&self, column: Column, base: Base) -> Option<Ratio> {
        Ratio::mean(&self.speedups(column, base).iter().map(|it| it.1).collect::<Vec<_>>())
    }

    /// The wanted column with the greatest mean speedup.
    pub(crate) fn fastest(
        &self,
        base: Base,
        wanted: impl Fn(&Column) -> bool,
    ) -> Option<(Column<'a>, Ratio)> {
        let columns = self.columns.iter().copied().filter(wanted);
        let speedups = columns.filter_map(|it| Some((it, self.mean_speedup(it, base)?)));
        speedups.max_by(|a, b| a.1.log.total_cmp(&b.1.log))
    }

    /// What the column's threads were worth to the control, on the workloads where it ran.
    pub(crate) fn worth(&self, column: Column) -> Option<f64> {
        let own = self.workloads.iter().filter(|it| it.of(column).is_some());
        stats::geometric_mean(own.filter_map(|it| it.worth(column.threads)))
    }

    pub(crate) fn column(&self, strategy: &str, threads: usize) -> Option<Column<'a>> {
        self.columns.iter().copied().find(|it| (it.strategy, it.threads) == (strategy, threads))
    }

    /// Each strategy once, at its greatest thread count.
    pub(crate) fn widest_columns(&self) -> Vec<Column<'a>> {
        let strategies = self.columns.chunk_by(|a, b| a.strategy == b.strategy);
        strategies.filter_map(|it| it.last().copied()).collect()
    }

    pub(crate) fn runs(&self, column: Column) -> impl Iterator<Item = &'a Runs<'a>> {
        self.workloads.iter().filter_map(move |it| it.of(column))
    }

    /// The geometric mean over the workloads.
    pub(crate) fn time(&self, column: Column) -> Option<f64> {
        stats::geometric_mean(self.runs(column).filter_map(Runs::time))
    }

    /// The mean share of the column's revisions that ran in parallel.
    pub(crate) fn parallel_share(&self, column: Column) -> Option<f64> {
        stats::mean(self.runs(column).filter_map(Runs::parallel_share))
    }

    /// The names of what strategies counted for themselves.
    pub(crate) fn counters(&self) -> Vec<&'a str> {
        let counters = self.all_runs().flat_map(|(_, runs)| &runs.rows).flat_map(|it| &it.counters);
        distinct(counters.map(|(name, _)| name.as_str()))
    }

    /// The runs of every column, workload by workload.
    pub(crate) fn all_runs(&self) -> impl Iterator<Item = (&'a Workload<'a>, &'a Runs<'a>)> {
        self.workloads.iter().flat_map(|&workload| {
            self.columns.iter().filter_map(move |&it| Some((workload, workload.of(it)?)))
        })
    }

    /// Whether the column had more threads than cores.
    pub(crate) fn is_oversubscribed(&self, column: Column) -> bool {
        self.workloads.iter().any(|it| it.of(column).is_some() && column.threads > it.machine.cores)
    }

    /// The mark of such a column.
    pub(crate) fn star(&self, column: Column) -> &'static str {
        if self.is_oversubscribed(column) { "*" } else { "" }
    }

    pub(crate) fn label(&self, column: Column) -> String {
        column.label() + self.star(column)
    }
}

/// One record, or the shards of one suite.
pub(crate) struct Results<'a> {
    pub(crate) records: &'a [Record],
    pub(crate) workloads: Vec<Workload<'a>>,
    /// The programs whose own times are not believed.
    pub(crate) distrusted: Vec<&'a str>,
}

impl<'a> Results<'a> {
    /// Refuses records that are not distinct shards of one suite.
    pub(crate) fn new(records: &'a [Record]) -> Result<Self, Error> {
        for (index, record) in records.iter().enumerate() {
            records[..index].iter().try_for_each(|earlier| mergeable(earlier, record))?;
        }
        let rows = records.iter().flat_map(|it| &it.rows);
        let caught = rows.filter(|it| it.caveat == Some(Caveat::Distrusted));
        let distrusted = distinct(caught.map(|it| it.strategy.as_str()));
        let mut workloads = Vec::new();
        for record in records {
            let planned = record.manifest.workloads.iter().map(String::as_str);
            let names = distinct(planned.chain(record.rows.iter().map(|it| it.workload.as_str())));
            workloads.extend(
                names.iter().map(|name| Workload::new(name, record, &distrusted)).enumerate(),
            );
        }
        // Shards are dealt like cards, so this restores the suite's order.
        sort_by_key(&mut workloads, |it| it.0);
        Ok(Self { records, workloads: workloads.into_iter().map(|it| it.1).collect(), distrusted })
    }

    pub(crate) fn manifest(&self) -> &'a Manifest {
        &self.records[0].manifest
    }

    pub(crate) fn rows(&self) -> impl Iterator<Item = &'a Row> {
        self.records.iter().flat_map(|it| &it.rows)
    }

    /// The wanted workloads that have rows.
    pub(crate) fn set(&self, wanted: impl Fn(&Workload) -> bool) -> Set<'_> {
        let is_wanted = |it: &&Workload| !it.runs.is_empty() && wanted(it);
        let workloads = Vec::from_iter(self.workloads.iter().filter(is_wanted));
        let mut columns = distinct(workloads.iter().flat_map(|it| &it.runs).map(|it| it.column));
        let order = &self.manifest().strategies;
        let place = |name| order.iter().position(|it| it == name).unwrap_or(order.len());
        sort_by_key(&mut columns, |it| (place(it.strategy), it.strategy, it.threads));
        Set { workloads, columns }
    }

    pub(crate) fn all(&self) -> Set<'_> {
        self.set(|_| true)
    }

    /// The group's workloads, with the columns of every way.
    pub(crate) fn every_way(&self, group: Group) -> Set<'_> {
        self.set(|it| it.about.group == group)
    }

    /// The same with its main columns.
    pub(crate) fn group(&self, group: Group) -> Set<'_> {
        let mut set = self.every_way(group);
        set.columns.retain(|it| it.way == Way::Whole || !group.traits().compares_propagators);
        set
    }

    /// The columns that solve by regions, on the workloads of the wanted groups.
    pub(crate) fn by_regions(&self, wanted: impl Fn(Group) -> bool) -> Set<'_> {
        let has_regions = |it: &Workload| it.runs.iter().any(|it| it.column.way == Way::Regions);
        let mut set = self.set(|it| wanted(it.about.group) && has_regions(it));
        set.columns.retain(|it| it.way == Way::Regions);
        set
    }

    pub(crate) fn groups(&self) -> Vec<Group> {
        let mut groups = distinct(self.all().workloads.iter().map(|it| it.about.group));
        groups.sort();
        groups
    }

    pub(crate) fn missing_shards(&self) -> Vec<String> {
        let of = self.manifest().shard.map_or(0, |it| it.of);
        let here = |number| {
            self.records.iter().any(|it| it.manifest.shard.is_some_and(|it| it.number == number))
        };
        (1..=of).filter(|&it| !here(it)).map(|number| format!("{number}/{of}")).collect()
    }
}

fn mergeable(earlier: &Record, record: &Record) -> Result<(), Error> {
    let plan =
        |it: &Manifest| (it.suite, it.samples, it.choices.clone(), it.shard.map(|shard| shard.of));
    let (a, b, other) = (&earlier.manifest, &record.manifest, earlier.folder.display());
    let cause = match b.shard {
        Some(shard) if a.shard == b.shard => format!("is shard {shard}, and so is {other}"),
        Some(_) if plan(a) == plan(b) => return Ok(()),
        _ => format!("cannot be merged with {other}: they are not shards of one `wfclab bench`"),
    };
    Err(Error::new(cause).in_file(&record.folder))
}
