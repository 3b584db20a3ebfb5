//! The tables of times and speedups.

use super::{look_ahead, regions};
use crate::lab::page::{Cell, Chart, Lead, Ranked, Scale, Section, Table, Tone};
use crate::lab::record::{BASELINE, Detail, Group, Kind, Row, Status};
use crate::lab::results::{Base, Column, Results, Runs, Set, Workload};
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
    rows.sort_by(|a, b| b.value.total_cmp(&a.value));
    let chart = Chart::ranking(title, Scale::SPEEDUP, Some(1.0), &rows);
    Lead { table: overall(&set, Group::Solve), chart }
}

/// A row per contestant, with geometric means over the workloads.
pub(crate) fn overall<'a>(set: &Set<'a>, group: Group) -> Table {
    let mut table = Table::new(format!("{}: overall", group.traits().heading), ["contestant"]);
    if !group.traits().is_ranked {
        return table;
    }
    table.rows = set.columns.iter().map(|&it| vec![set.label(it).into()]).collect();
    let mut add = |name: &str, cell: &dyn Fn(Column<'a>) -> Cell| {
        table.header.push(name.into());
        table.rows.iter_mut().zip(&set.columns).for_each(|(row, &it)| row.push(cell(it)));
    };
    let speedup = |column, base| {
        let (mut cell, used) =
            (Cell::speedup(set.mean_speedup(column, base)), set.speedups(column, base).len());
        if (1..set.workloads.len()).contains(&used) {
            cell.aside += &format!(" on {used}");
        }
        cell
    };
    let total = |column, field: fn(&Row) -> Option<u64>| -> f64 {
        set.runs(column).fold(0.0, |sum, it| sum + it.sum(field))
    };
    add("valid runs", &|it| {
        let valid = total(it, |row| Some(row.status.is_success().into()));
        format!("{valid} of {}", total(it, |_| Some(1))).into()
    });
    if set.workloads.iter().any(|it| it.runs.iter().any(is_by_attempt)) {
        add("attempts", &|it| total(it, |row| row.attempts).to_string().into());
    }
    if set.column(BASELINE, 1).is_some() {
        add("over sweep", &|it| speedup(it, Base::Baseline));
    }
    if has_sequential_rival(set) {
        add("over best sequential", &|it| speedup(it, Base::BestSequential));
    }
    if set.columns.iter().any(|&it| it.threads > 1 && set.mean_speedup(it, Base::Itself).is_some())
    {
        add("over itself on 1", &|it| match it.threads {
            1 => Cell::or_dash(None),
            _ => speedup(it, Base::Itself).beside(set.worth(it)),
        });
    }
    add("CPU ÷ wall", &|it| {
        let wall = total(it, |row| row.cpu_ns.and(Some(row.solve_ns)));
        Cell::or_dash((wall > 0.0).then(|| text::figure(total(it, |row| row.cpu_ns) / wall)))
    });
    if group.traits().shows_parallel_share && set.columns.iter().any(|it| it.kind == Kind::Parallel)
    {
        add("in parallel", &|it| {
            let share = crate::lab::stats::mean(set.runs(it).filter_map(Runs::parallel_share));
            Cell::or_dash(share.filter(|_| it.kind == Kind::Parallel).map(text::percent))
        });
    }
    table
}

fn is_by_attempt(runs: &Runs) -> bool {
    runs.rows.iter().any(|it| it.last_attempt_ns.is_some())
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
    let header = ["workload".into()].into_iter().chain(set.columns.iter().map(|&it| set.label(it)));
    let mut table = Table::new(format!("{}: {title}", group.traits().heading), header);
    for workload in &set.workloads {
        let cells = set.columns.iter().map(|&it| cell(workload, it));
        table.rows.push([workload.name.into()].into_iter().chain(cells).collect());
    }
    table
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
    grid(set, group, "time", &|workload, it| time(workload.of(it)))
}

/// The tables of the columns that [`Results::group`] leaves out.
pub(crate) fn regions_apart(results: &Results, group: Group) -> impl Iterator<Item = Table> {
    let set = results.by_regions(|it| it == group && it.traits().compares_propagators);
    let generated = look_ahead::table(&results.every_way(group));
    generated.into_iter().chain(regions::speedups(&set))
}

fn time(runs: Option<&Runs>) -> Cell {
    let Some(runs) = runs else { return Cell::or_dash(None) };
    let Some(failure) = runs.failure() else {
        return Cell::time(runs.time());
    };
    let failed = runs.rows.len() - runs.successes();
    let status = failure.status.name();
    match (runs.time(), failure.status) {
        (Some(time), _) => {
            let (time, all) = (text::duration(time), runs.rows.len());
            Cell::toned(format!("{time}, {failed}/{all} {status}"), Tone::Bad)
        }
        (None, Status::Unsupported | Status::Unsatisfiable) => status.into(),
        (None, _) => Cell::toned(status, Tone::Bad),
    }
}

pub(crate) fn failures(results: &Results) -> Section {
    let text = "None of these counts towards a time or a speedup. A contestant that times out, \
        faults or cannot express a workload sits out that workload's later rounds.";
    let header = ["workload", "contestants", "status", "after", "why"];
    let mut table = Table::new("Runs without a valid output", header).of_prose();
    for workload in &results.workloads {
        let failures: Vec<_> =
            workload.runs.iter().filter_map(|runs| Some((runs, runs.failure()?))).collect();
        for (status, note) in distinct(failures.iter().map(|it| (it.1.status, &it.1.note))) {
            let alike = || failures.iter().filter(|it| (it.1.status, &it.1.note) == (status, note));
            let names: Vec<_> = alike().map(|it| it.0.column.label()).collect();
            let all = names.len() == workload.runs.len() && names.len() > 1;
            let longest = alike().map(|it| it.1.solve_ns).max().filter(|&it| it > 0);
            table.rows.push(vec![
                workload.name.into(),
                if all { "all".into() } else { names.join(", ").into() },
                status.name().into(),
                Cell::or_dash(longest.map(|it| text::duration(it as f64))),
                note.into(),
            ]);
        }
        for detail in &workload.details {
            if let Detail::LeftOut { why } = detail {
                table
                    .rows
                    .push([workload.name, "all", "left out", "–", why].map(Cell::from).into());
            }
        }
    }
    table.title += &format!(" ({})", count(table.rows.len(), "case"));
    Section::new("Failures and time-outs", text).with_table(table)
}
