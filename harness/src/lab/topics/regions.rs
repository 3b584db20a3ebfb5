//! Solving by regions: what more cores would give, and whether the seams show.

use std::cmp::Reverse;

use crate::lab::page::{Cell, Chart, Look, Scale, Section, Series, Table};
use crate::lab::record::{Caveat, Detail, Frequencies, Schedule, Way};
use crate::lab::results::{Base, Results, Set, Workload};
use crate::lab::stats::{distance, mean};
use crate::lab::text::{self, distinct, duration, percent, times};

/// The workloads whose regions were timed, the largest first.
fn schedules<'a>(results: &'a Results) -> Vec<(&'a Workload<'a>, &'a Schedule)> {
    let mut schedules =
        Vec::from_iter(results.workloads.iter().filter_map(|it| Some((it, it.schedule()?))));
    schedules.sort_by_key(|it| Reverse((it.0.about.cells, it.0.about.group)));
    schedules
}

/// The measured speedup of regions on `threads` threads over regions on one.
fn measured(workload: &Workload, threads: usize) -> Option<f64> {
    let column = workload.runs.iter().map(|it| it.column).find(|it| it.threads == threads)?;
    let speedup = workload.speedup(column, Base::Itself)?;
    (threads <= workload.machine.cores).then(|| speedup.value())
}

/// A row per workload: the fastest one-thread time, and each column's speedup over it.
pub(crate) fn speedups(set: &Set) -> Option<Table> {
    let first = set.columns.first()?;
    let is_one_strategy = set.columns.iter().all(|it| it.strategy == first.strategy);
    let title = if is_one_strategy { first.strategy } else { "Regions" };
    let mut table = Table::new(
        format!("{title}: speedup over the fastest one-thread way"),
        ["workload", "regions", "that way"],
    );
    table.header.extend(set.columns.iter().map(|&it| match is_one_strategy {
        true => format!("@{}{}", it.threads, set.star(it)),
        false => set.label(it),
    }));
    for workload in &set.workloads {
        let time = workload.best_sequential(true).and_then(|it| it.time());
        let regions = Some(workload.about.regions).filter(|&it| it > 0).map(|it| it.to_string());
        let mut row = vec![workload.name.into(), Cell::or_dash(regions), Cell::time(time)];
        row.extend(set.columns.iter().map(|&it| {
            Cell::speedup(workload.speedup(it, Base::BestSequential))
                .beside(workload.worth(it.threads))
        }));
        table.rows.push(row);
    }
    Some(table)
}

pub(crate) fn model(results: &Results) -> Section {
    let text = "These figures are modelled, not measured. Each region was timed on one thread, and \
        the dependency graph was then played on more cores. Work is the sum of the regions' times \
        and span is their longest chain. Speedups are over regions on one thread. The model knows \
        nothing of memory bandwidth or shared caches; its error is given at the thread counts \
        that were measured.";
    let schedules = schedules(results);
    let runs = schedules.iter().flat_map(|it| &it.0.runs);
    let mut threads = distinct(runs.map(|it| it.column.threads).filter(|&it| it > 1));
    threads.sort_unstable();
    let mut table = Table::new(
        "Work, span and speedup by number of cores",
        ["workload", "regions", "work", "span"],
    );
    table.header.extend(
        threads.iter().flat_map(|p| [format!("measured on {p}"), format!("model's error on {p}")]),
    );
    table.header.extend(Schedule::CORES[1..].iter().map(|cores| format!("modelled on {cores}")));
    for (workload, schedule) in &schedules {
        let mut row: Vec<Cell> = vec![
            workload.name.into(),
            schedule.region_ns.len().to_string().into(),
            duration(schedule.work()).into(),
            duration(schedule.makespan(usize::MAX)).into(),
        ];
        for &threads in &threads {
            let measured = measured(workload, threads);
            let error =
                |it: f64| format!("{:+.1}%", (schedule.speedup(threads) / it - 1.0) * 100.0);
            let [measured, error] = [measured.map(times), measured.map(error)].map(Cell::or_dash);
            row.extend([measured.beside(workload.worth(threads)), error]);
        }
        row.extend(Schedule::CORES[1..].iter().map(|&cores| times(schedule.speedup(cores)).into()));
        table.rows.push(row);
    }

    let cores = || [1].into_iter().chain(Schedule::CORES);
    let line = |name, look, height: &dyn Fn(usize) -> f64| {
        Series::new(name, look, cores().map(|it| (it as f64, height(it))))
    };
    let mut series = vec![line("ideal", Look::Guide, &|it| it as f64)];
    // One of each size, since those would lie on top of each other.
    let sizes = schedules.chunk_by(|a, b| a.0.about.cells == b.0.about.cells).take(3);
    series
        .extend(sizes.map(|it| line(it[0].0.name, Look::Dashed, &|cores| it[0].1.speedup(cores))));
    let chart = Chart::xy("Modelled speedup", Scale::Counts("cores"), Scale::SPEEDUP, series);
    Section::new("More cores, modelled", text).with_charts(chart).with_table(table)
}

/// Distances between pattern frequencies, each a mean over seeds and with its noise floor.
pub(crate) struct Bias {
    pub(crate) seam_to_interior: f64,
    pub(crate) floor: f64,
    seam_to_whole_grid: f64,
    floor_between_seeds: Option<f64>,
}

pub(crate) fn bias(workload: &Workload) -> Option<Bias> {
    let counted = |by_regions| -> Vec<&Frequencies> {
        let all = workload.details.iter().filter_map(|it| match it {
            Detail::Frequencies(counts) => Some(counts),
            _ => None,
        });
        all.filter(|it| it.by_regions == by_regions).collect()
    };
    let (regions, whole) = (counted(true), counted(false));
    let within = |solves: &[&Frequencies]| {
        mean(solves.iter().filter_map(|it| distance(&it.seam, &it.interior)))
    };
    // Seams against the interiors of other solves, so that the floor has samples of the same size.
    let against_whole = |solves: &[&Frequencies]| {
        let pairs = solves.iter().flat_map(|a| whole.iter().map(move |b| (a, b)));
        mean(pairs.filter(|(a, b)| a != b).filter_map(|(a, b)| distance(&a.seam, &b.interior)))
    };
    Some(Bias {
        seam_to_interior: within(&regions)?,
        floor: within(&whole)?,
        seam_to_whole_grid: against_whole(&regions)?,
        floor_between_seeds: against_whole(&whole),
    })
}

pub(crate) fn seams(results: &Results) -> Section {
    let text = "Patterns are counted within two cells of where regions meet, and everywhere else. \
        A figure is the share of seam cells that would have to change pattern for the two counts \
        to agree (their total variation distance). Its noise floor is the same figure for \
        whole-grid solves, counted along the same lines, where there are no seams to show. A world's \
        seams are the lines between its chunks, and its floor is that of plain solves.";
    let header = [
        "workload",
        "solved by regions",
        "seams against interiors",
        "noise floor",
        "seams against whole-grid solves",
        "noise floor",
    ];
    let mut table = Table::new("Seam bias", header);
    for workload in &results.workloads {
        let Some(bias) = bias(workload) else { continue };
        let by_regions = workload.runs.iter().filter(|it| it.column.way != Way::Whole);
        let rows: Vec<_> = by_regions.flat_map(|it| &it.rows).collect();
        let solved = rows.iter().filter(|it| it.status.is_success()).count();
        table.rows.push(vec![
            workload.name.into(),
            format!("{solved} of {}", text::count(rows.len(), "run")).into(),
            percent(bias.seam_to_interior).into(),
            percent(bias.floor).into(),
            percent(bias.seam_to_whole_grid).into(),
            Cell::or_dash(bias.floor_between_seeds.map(percent)),
        ]);
    }
    let mut escalations =
        Table::new("Regions that did not join at once", ["workload", "seed", "what it took"])
            .of_prose();
    for workload in &results.workloads {
        let rows = workload.runs.iter().flat_map(|it| &it.rows);
        let noted =
            rows.filter(|it| it.status.is_success() && it.caveat == Some(Caveat::Escalated));
        for (seed, note) in distinct(noted.map(|it| (it.seed, &it.note))) {
            escalations.rows.push(vec![workload.name.into(), seed.to_string().into(), note.into()]);
        }
    }
    Section::new("Do the regions show?", text).with_table(table).with_table(escalations)
}
