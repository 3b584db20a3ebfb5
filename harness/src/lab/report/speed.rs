//! The tables of times and speedups.

use super::page::Section;
use super::results::{BASELINE, Base, Column, Results, Runs, Set, Workload};
use super::table::{Cell, Table, Tone};
pub(super) use crate::lab::record::DEFAULT as OURS;
use crate::lab::record::{Detail, Group, Kind, Row, Status};
use crate::lab::text::{self, count};

pub(super) fn describe(group: Group) -> (&'static str, &'static str) {
    match group {
        Group::Solve => (
            "Solving",
            "Above 1× is faster and below 1× is slower; brackets hold the 95% interval. \
             A name@P ran on P threads. The best sequential strategy is picked for each workload. \
             In parallel is the mean share of revisions that were handed to the threads.",
        ),
        Group::FirstPropagation => (
            "First propagation",
            "A large grid with pins, propagated once with no choice made. Rounds are at their \
             widest here, so it is a parallel propagator's best case.",
        ),
        Group::Unwrapped => (
            "Large outputs",
            "Default settings on every thread, with regions where the size calls for them.",
        ),
        Group::Wrapped => (
            "Large wrapped outputs",
            "The same settings. The last seam must close, and a few may have no solution.",
        ),
        Group::Ordinary => (
            "Regions at an ordinary size",
            "The grid solved as a whole, and as two halves and the band between them. The best \
             sequential time is that of the faster one-thread way.",
        ),
        Group::Scaling => (
            "Regions on large grids",
            "The grid solved as a whole, and by regions at each thread count. The best sequential \
             time is that of the faster one-thread way.",
        ),
        Group::Batch => (
            "Batches",
            "A run is many small outputs, solved side by side: 64, unless its name says.",
        ),
        Group::Growth => ("Growth", "One sample by regions, at a large size and at a huge one."),
        Group::Hard => (
            "Hard sets",
            "The default search. tuned+auto, which is how generate solves, runs every seed; another contestant stops once \
             it has spent some seconds on a set. A mean is geometric, over the solved runs.",
        ),
        Group::Hopeless => (
            "No solution",
            "Rules that tile no torus, wrapped. The right end is gave-up or unsatisfiable.",
        ),
        Group::Wildcard => (
            "With a wildcard",
            "Each hard set with one more tile, which fits every edge. Where cells may hold it, a \
             choice takes few revisions, so choosing weighs on each. Where it is banned, the search \
             is that of the set alone.",
        ),
        Group::Kernels => (
            "Shapes of rules",
            "Made-up rules from 250 to 5,000 patterns: coloured edges, the same with a tile that \
             fits many, and pairs drawn at random. A cliff shows as a jump between near counts.",
        ),
        Group::Constrained => (
            "Constraints",
            "Each workload with its constraints and without, from the same seeds. The speed is that \
             with them over that without. The share is that of the connected set in the output.",
        ),
        Group::World => (
            "Worlds",
            "A window far out, at a place that differs by seed and is not aligned to the chunks. Its \
             time includes finding the background, and its speed is given over a plain solve's by \
             regions. Blocks include the strips and crossings between them. The background that is \
             left is the share of cells that agree with it beyond chance.",
        ),
        Group::WideWorld => {
            ("Wide windows of worlds", "A window far out, of a size that many cores could share.")
        }
        Group::Level => ("Each map", "The figures of the summary, map by map."),
        Group::AdjacentLevel => {
            ("With --adjacent", "The same, with the looser rules that come from pairs of values.")
        }
        Group::LevelWorld => {
            ("Their worlds", "A window far out. Its time includes finding the background.")
        }
        Group::Weak => {
            ("Weak scaling", "One sample by regions, on a grid that grows with the threads.")
        }
        Group::Walk => {
            ("Walks", "Chunks asked for one by one, in a line. The peak is the whole process's.")
        }
    }
}

pub(super) fn sections(results: &Results) -> Vec<Section> {
    let section = |group| {
        let (set, (heading, text)) = (results.group(group), describe(group));
        let section = Section::new(heading, text).with_table(overall(&set, group));
        let tables =
            by_workload(results, &set, group).into_iter().chain(regions_apart(results, group));
        tables.fold(section, Section::with_table)
    };
    results.groups().into_iter().map(section).collect()
}

/// A row per contestant, with geometric means over the workloads.
pub(super) fn overall<'a>(set: &Set<'a>, group: Group) -> Table {
    let mut table = Table::new(format!("{}: overall", describe(group).0), ["contestant"]);
    // These groups' columns do different work, and have tables of their own.
    if group >= Group::Constrained {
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
    if group <= Group::FirstPropagation && set.columns.iter().any(|it| it.kind == Kind::Parallel) {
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
pub(super) fn grid(
    set: &Set,
    group: Group,
    title: &str,
    columns: &[Column],
    cell: &dyn Fn(&Workload, Column) -> Cell,
) -> Table {
    let header = ["workload".into()].into_iter().chain(columns.iter().map(|&it| set.label(it)));
    let mut table = Table::new(format!("{}: {title}", describe(group).0), header);
    for workload in &set.workloads {
        let cells = columns.iter().map(|&it| cell(workload, it));
        table.rows.push([workload.name.into()].into_iter().chain(cells).collect());
    }
    table
}

/// Times and speedups.
pub(super) fn by_workload(results: &Results, set: &Set, group: Group) -> Vec<Table> {
    match group {
        Group::Constrained => return vec![super::playable::table(set)],
        Group::World | Group::WideWorld => {
            return vec![super::worlds::table(set, describe(group).0)];
        }
        Group::Walk => return vec![super::worlds::walks(set)],
        Group::Weak => return vec![times(set, group)],
        _ if group.is_of_levels() => return vec![super::levels::by_map(set, describe(group).0)],
        _ => {}
    }
    let table = |title: &str, columns: &[Column], cell: &dyn Fn(&Workload, Column) -> Cell| {
        grid(set, group, title, columns, cell)
    };
    let over = |title, base| {
        table(title, &set.columns, &|w, it| {
            Cell::speedup(w.speedup(it, base)).beside(w.worth(it.threads))
        })
    };
    // The hard sets' success rates are those of every way to solve them.
    let every_way = results.set(|it| it.about.group == group);
    let mut tables =
        vec![super::hard::table(&every_way, group).unwrap_or_else(|| times(set, group))];
    if set.column(BASELINE, 1).is_some() && set.columns.len() > 1 {
        tables.push(over("speedup over sweep", Base::Baseline));
    }
    if has_sequential_rival(set) {
        tables.push(over("speedup over the best sequential", Base::BestSequential));
    }
    tables
}

pub(super) fn times(set: &Set, group: Group) -> Table {
    grid(set, group, "time", &set.columns, &|workload, it| time(workload.of(it)))
}

/// The tables of the columns that [`Results::group`] leaves out.
pub(super) fn regions_apart(results: &Results, group: Group) -> impl Iterator<Item = Table> {
    let set = results.by_regions(|it| it == group && it.compares_propagators());
    let generated = super::look_ahead::table(&results.set(|it| it.about.group == group));
    generated.into_iter().chain(super::regions::speedups(&set))
}

fn time(runs: Option<&Runs>) -> Cell {
    let Some(runs) = runs else { return Cell::or_dash(None) };
    let Some(failure) = runs.failure() else {
        return Cell::or_dash(runs.time().map(text::duration));
    };
    let failed = runs.rows.iter().filter(|it| !it.status.is_success()).count();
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

pub(super) fn failures(results: &Results) -> Section {
    let text = "None of these counts towards a time or a speedup. A contestant that times out, \
        faults or cannot express a workload sits out that workload's later rounds.";
    let header = ["workload", "contestants", "status", "after", "why"];
    let mut table = Table::new("Runs without a valid output", header).of_prose();
    for workload in &results.workloads {
        let failures: Vec<_> =
            workload.runs.iter().filter_map(|runs| Some((runs, runs.failure()?))).collect();
        for (status, note) in super::distinct(failures.iter().map(|it| (it.1.status, &it.1.note))) {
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
