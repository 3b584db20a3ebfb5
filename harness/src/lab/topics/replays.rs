//! What each replay asks for, and what each contestant did with it.

use super::{outcome, speed};
use crate::lab::page::{Cell, Table};
use crate::lab::record::{Detail, Group, Kind};
use crate::lab::results::{Base, Column, Results, Runs, Set, Workload, matching};
use crate::lab::stats::{geometric_mean, mean};
use crate::lab::text::{self, amount, figure, percent};

/// The figures of a workload's replay, as means over its seeds.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    propagations: f64,
    pub(super) work: f64,
    pub(super) span: f64,
    is_a_solve: bool,
}

impl Shape {
    pub(super) fn of(workload: &Workload) -> Option<Self> {
        let replays = || matching!(workload.details, Detail::Replay(it) => it);
        let shape = Self {
            propagations: mean(replays().map(|it| it.propagations as f64))?,
            work: mean(replays().map(|it| it.work as f64))?,
            span: mean(replays().map(|it| it.span as f64))?,
            is_a_solve: replays().any(|it| it.is_a_solve),
        };
        (shape.propagations * shape.work * shape.span > 0.0).then_some(shape)
    }

    /// The revisions in one propagation.
    pub(super) fn width(self) -> f64 {
        self.work / self.propagations
    }

    pub(super) fn parallelism(self) -> f64 {
        self.work / self.span
    }
}

/// A figure of whole runs, for one propagation.
pub(super) fn each(workload: &Workload, figure: Option<f64>) -> Option<f64> {
    Some(figure? / Shape::of(workload)?.propagations)
}

fn best_time(workload: &Workload) -> Cell {
    Cell::time(each(workload, workload.best_sequential(false).and_then(Runs::time)))
}

/// The columns on several threads.
pub(super) fn threaded<'a>(results: &'a Results) -> Set<'a> {
    let mut set = results.group(Group::Replay);
    set.columns.retain(|it| it.threads > 1);
    set
}

pub(super) fn speedups(set: &Set, title: &str, base: Base) -> Table {
    speed::grid(set, Group::Replay, title, &|workload, it| match workload.of(it) {
        Some(runs) if runs.times.is_empty() => outcome::cell(runs),
        _ => Cell::speedup(workload.speedup(it, base)).beside(workload.worth(it.threads)),
    })
}

pub(crate) fn tables(results: &Results, group: Group) -> Vec<Table> {
    let (set, threaded) = (results.group(group), threaded(results));
    let mut tables = vec![work_and_span(&set), runs(&set)];
    if !threaded.columns.is_empty() {
        tables.push(speedups(&threaded, "speedup over itself on one thread", Base::Itself));
    }
    tables.push(speedups(&set, "speedup over the best sequential", Base::BestSequential));
    tables
}

fn work_and_span(set: &Set) -> Table {
    let shapes = set.workloads.iter().filter_map(|&it| Some((it, Shape::of(it)?)));
    Table::of("Work and span of one propagation", shapes)
        .column("workload", |(workload, _)| workload.name)
        .column("patterns", |(workload, _)| workload.about.patterns.to_string())
        .column("propagations", |(_, shape)| amount(shape.propagations))
        .column("work, in revisions", |(_, shape)| amount(shape.width()))
        .column("span, in rounds", |(_, shape)| amount(shape.span / shape.propagations))
        .column("parallelism", |(_, shape)| amount(shape.parallelism()))
        .column("best sequential time", |(workload, _)| best_time(workload))
        .done()
}

pub(super) fn runs(set: &Set) -> Table {
    let is_parallel = |runs: &&Runs| runs.column.kind == Kind::Parallel;
    let rows = set.all_runs().filter(|(_, runs)| !runs.times.is_empty());
    let mut table = Table::of("One propagation: its time, and the reasons", rows)
        .column("workload", |(workload, _)| workload.name)
        .column("contestant", |(_, runs)| set.label(runs.column))
        .column("time", |(workload, runs)| Cell::time(each(workload, runs.time())))
        .column("revisions", |(workload, runs)| {
            each(workload, runs.mean(|row| row.revisions)).map(amount)
        })
        .column("in parallel", |(_, runs)| {
            Some(runs).filter(is_parallel)?.parallel_share().map(percent)
        })
        .column("busiest thread", |(_, runs)| {
            Some(runs).filter(is_parallel)?.busiest_share().map(percent)
        });
    for name in set.counters() {
        table = table.column(name, |(workload, runs)| {
            each(workload, runs.mean(|row| row.counter(name))).map(amount)
        });
    }
    table.done().without_blanks()
}

/// A row for each workload, with the speedups on the most threads.
pub(crate) fn brief(results: &Results) -> Table {
    let set = threaded(results);
    let title = "Propagation alone: speedup over the best sequential";
    let mut table = Table::of(title, set.workloads.iter().filter(|_| !set.columns.is_empty()))
        .column("workload", |it| it.name)
        .column("revisions", |it| Shape::of(it).map(|shape| amount(shape.width())))
        .column("best time", |it| best_time(it));
    for column in set.widest_columns() {
        table = table.column(&set.label(column), |it| {
            Cell::speedup(it.speedup(column, Base::BestSequential))
        });
    }
    table.done().brief()
}

/// The least and the greatest of some values.
pub(super) fn range(values: impl Iterator<Item = f64>, show: fn(f64) -> String) -> Option<String> {
    let (least, most) = values.map(|it| (it, it)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
    Some(text::distinct([least, most].map(show)).join(" to "))
}

pub(crate) fn of_real_choices(results: &Results) -> Option<String> {
    let set = results.group(Group::Replay);
    let shapes = || set.workloads.iter().filter_map(|it| Shape::of(it)).filter(|it| it.is_a_solve);
    Some(format!(
        "One choice of a real solve takes {} revisions, with a parallelism of {}.",
        range(shapes().map(Shape::width), amount)?,
        range(shapes().map(Shape::parallelism), figure)?,
    ))
}

pub(crate) fn if_it_were_free(results: &Results) -> Option<String> {
    let set = results.group(Group::Replay);
    let gains = |column: Column<'_>| {
        let all =
            set.workloads.iter().flat_map(|it| matching!(it.details, Detail::Phases(it) => it));
        Vec::from_iter(all.filter(|it| it.strategy == column.strategy).map(|it| it.gain_if_free()))
    };
    let timed = |it: &Column| !gains(*it).is_empty();
    let (column, _) = set.fastest(Base::BestSequential, timed)?;
    Some(format!(
        "If propagation were free, a whole solve by {} would gain {}, and {} as a geometric mean.",
        column.strategy,
        range(gains(column).into_iter(), text::times)?,
        text::times(geometric_mean(gains(column))?),
    ))
}
