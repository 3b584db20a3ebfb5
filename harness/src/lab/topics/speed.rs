//! The tables of times and speedups.

use wfclab_model::internal::sort_by_number;

use super::{look_ahead, outcome, regions};
use crate::lab::page::{Cell, Chart, Lead, Ranked, Scale, Section, Table};
use crate::lab::record::{BASELINE, Detail, Group, Kind, Row};
use crate::lab::results::{Base, Column, Results, Set, Workload, matching};
use crate::lab::stats::mean;
use crate::lab::text::{self, count, distinct};

/// Each contestant's mean speedup in solving, on its most threads.
pub(crate) fn lead(results: &Results) -> Lead {
    let mut set = results.group(Group::Solve);
    set.columns = set.widest_columns();
    let (base, title) = match set.column(BASELINE, 1) {
        Some(_) => (Base::Baseline, "Speedup over sweep"),
        None => (Base::BestSequential, "Speedup over the best sequential"),
    };
    let row = |column| Some(Ranked::speedup(set.label(column), set.mean_speedup(column, base)?));
    let mut rows = Vec::from_iter(set.columns.iter().copied().filter_map(row));
    sort_by_number(&mut rows, |row| -row.value);
    let chart = Chart::ranking(title, Scale::SPEEDUP, Some(1.0), &rows);
    Lead { table: overall(&set, Group::Solve), chart }
}

/// A row per contestant, with geometric means over the workloads.
pub(crate) fn overall<'a>(set: &Set<'a>, group: Group) -> Table {
    let traits = group.traits();
    if !traits.is_ranked {
        return Table::default();
    }
    let speedup = |column, base| {
        let (mut cell, used) =
            (Cell::speedup(set.mean_speedup(column, base)), set.speedups(column, base).len());
        if let Some(across) =
            set.mean_speedup(column, base).and_then(|it| it.across).filter(|(low, high)| low < high)
        {
            cell.aside += &format!(" {{{}}}", text::between(across));
        }
        if (1..set.workloads.len()).contains(&used) {
            cell.aside += &format!(" on {used}");
        }
        cell
    };
    let total = |column, field: fn(&Row) -> Option<u64>| -> f64 {
        set.runs(column).fold(0.0, |sum, it| sum + it.sum(field))
    };
    let is_by_attempt =
        set.workloads.iter().flat_map(|it| it.rows()).any(|it| it.last_attempt_ns.is_some());
    let is_threaded = |it: &Column| it.threads > 1 && set.mean_speedup(*it, Base::Itself).is_some();
    let has_parallel = set.columns.iter().any(|it| it.kind == Kind::Parallel);
    let mut table = Table::of(format!("{}: overall", traits.heading), set.columns.iter().copied())
        .column("contestant", |it| set.label(it))
        .column("valid runs", |it| {
            let valid = total(it, |row| Some(row.status.is_success().into()));
            format!("{valid} of {}", total(it, |_| Some(1)))
        })
        .column_if(is_by_attempt, "attempts", |it| total(it, |row| row.attempts).to_string().into())
        .column_if(set.column(BASELINE, 1).is_some(), "over sweep", |it| {
            speedup(it, Base::Baseline)
        })
        .column_if(has_sequential_rival(set), "over best sequential", |it| {
            speedup(it, Base::BestSequential)
        })
        .column_if(set.columns.iter().any(is_threaded), "over itself on 1", |it| {
            (it.threads > 1).then(|| speedup(it, Base::Itself).beside(set.worth(it))).into()
        })
        .column("CPU ÷ wall", |it| {
            let wall = total(it, |row| row.cpu_ns.and(Some(row.solve_ns)));
            (wall > 0.0).then(|| text::figure(total(it, |row| row.cpu_ns) / wall))
        })
        .column_if(traits.shows_parallel_share && has_parallel, "in parallel", |it| {
            set.parallel_share(it).filter(|_| it.kind == Kind::Parallel).map(text::percent).into()
        });
    for name in set.counters() {
        table = table.column(&format!("{name} in a run"), |it| {
            mean(set.runs(it).filter_map(|runs| runs.mean(|row| row.counter(name))))
                .map(text::amount)
        });
    }
    table.done()
}

fn has_sequential_rival(set: &Set) -> bool {
    set.columns.len() > 1 && set.columns.iter().any(|it| it.kind == Kind::Sequential)
}

/// A row per workload, and a column per strategy and thread count.
pub(crate) fn grid(
    set: &Set,
    group: Group,
    title: &str,
    cell: &dyn Fn(&Workload, Column) -> Cell,
) -> Table {
    let title = format!("{}: {title}", group.traits().heading);
    let mut table = Table::of(title, &set.workloads).column("workload", |it| it.name);
    for &column in &set.columns {
        table = table.column(&set.label(column), |it| cell(it, column));
    }
    table.done()
}

/// The table `first`, and then those of speedups.
pub(crate) fn with_speedups(first: Table, results: &Results, group: Group) -> Vec<Table> {
    let (set, mut tables) = (&results.group(group), vec![first]);
    let over = |title, base| {
        grid(set, group, title, &|workload, it| {
            Cell::speedup(workload.speedup(it, base)).beside(workload.worth(it.threads))
        })
    };
    if set.column(BASELINE, 1).is_some() && set.columns.len() > 1 {
        tables.push(over("speedup over sweep", Base::Baseline));
    }
    if has_sequential_rival(set) {
        tables.push(over("speedup over the best sequential", Base::BestSequential));
    }
    tables
}

pub(crate) fn times(set: &Set, group: Group) -> Table {
    grid(set, group, "time", &|workload, it| workload.of(it).map(outcome::cell).into())
}

/// The tables of the columns that [`Results::group`] leaves out.
pub(crate) fn regions_apart(results: &Results, group: Group) -> impl Iterator<Item = Table> {
    let set = results.by_regions(|it| it == group && it.traits().compares_propagators);
    look_ahead::tables(&results.every_way(group)).into_iter().chain(regions::speedups(&set))
}

pub(crate) fn failures(results: &Results) -> Section {
    let text = "None of these counts towards a time or a speedup. A contestant that times out, \
        faults or cannot express a workload sits out that workload's later rounds.";
    let mut cases = Vec::new();
    for workload in &results.workloads {
        let failures: Vec<_> =
            workload.runs.iter().filter_map(|runs| Some((runs, runs.failure()?))).collect();
        for (status, note) in distinct(failures.iter().map(|it| (it.1.status, &it.1.note))) {
            let alike = || failures.iter().filter(|it| (it.1.status, &it.1.note) == (status, note));
            let names: Vec<_> = alike().map(|it| it.0.column.label()).collect();
            let all = names.len() == workload.runs.len() && names.len() > 1;
            let who = if all { "all".into() } else { names.join(", ") };
            let longest = alike().map(|it| it.1.solve_ns).max().filter(|&it| it > 0);
            cases.push((workload.name, who, status.name(), longest, note));
        }
        let left_out = matching!(workload.details, Detail::LeftOut { why } => why);
        cases.extend(
            left_out.map(|why| (workload.name, "all".into(), "left out".into(), None, why)),
        );
    }
    let title = format!("Runs without a valid output ({})", count(cases.len(), "case"));
    let table = Table::of(title, &cases)
        .column("workload", |(name, ..)| *name)
        .column("contestants", |(_, who, ..)| who.as_str())
        .column("status", |(_, _, status, ..)| status.as_str())
        .column("after", |(.., longest, _)| Cell::time(longest.map(|ns| ns as f64)))
        .column("why", |(.., why)| why.as_str());
    Section::new("Failures and time-outs", text).with_tables([table.done_as_prose()])
}
