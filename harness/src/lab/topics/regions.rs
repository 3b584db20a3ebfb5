//! Solving by regions: what more cores would give, and whether the seams show.

use std::cmp::Reverse;

use wfclab_model::internal::{sort_by_key, sort_by_number};

use crate::lab::page::{Cell, Chart, Look, Scale, Section, Series, Table};
use crate::lab::record::{Caveat, Detail, Frequencies, Schedule, Way};
use crate::lab::results::{Base, Results, Runs, Set, Workload, matching};
use crate::lab::stats::{distance, mean};
use crate::lab::text::{self, distinct, duration, percent, times};

const MOST_LINES: usize = 7;

/// The workloads whose regions were timed, the largest first.
fn schedules<'a>(results: &'a Results) -> Vec<(&'a Workload<'a>, &'a Schedule)> {
    let mut schedules =
        Vec::from_iter(results.workloads.iter().filter_map(|it| Some((it, it.schedule()?))));
    sort_by_key(&mut schedules, |it| Reverse((it.0.about.cells, it.0.about.group)));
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
    let title = format!("{title}: speedup over the fastest one-thread way");
    let mut table = Table::of(title, &set.workloads)
        .column("workload", |it| it.name)
        .column("regions", |it| (it.about.regions > 0).then(|| it.about.regions.to_string()))
        .column("that way", |it| Cell::time(it.best_sequential(true).and_then(Runs::time)));
    for &column in &set.columns {
        let name = match is_one_strategy {
            true => format!("@{}{}", column.threads, set.star(column)),
            false => set.label(column),
        };
        table = table.column(&name, |it| {
            Cell::speedup(it.speedup(column, Base::BestSequential)).beside(it.worth(column.threads))
        });
    }
    Some(table.done())
}

pub(crate) fn model(results: &Results) -> Section {
    let text = "These figures are modelled, not measured. Each region was timed on one thread, and \
        the dependency graph was then played on more cores. Work is the sum of the regions' times \
        and span is their longest chain. Speedups are over regions on one thread, for the median seed. The model knows \
        nothing of memory bandwidth or shared caches; its error is given at the thread counts \
        that were measured.";
    let schedules = schedules(results);
    let runs = schedules.iter().flat_map(|it| &it.0.runs);
    let mut threads = distinct(runs.map(|it| it.column.threads).filter(|&it| it > 1));
    threads.sort_unstable();
    let mut table = Table::of("Work, span and speedup by number of cores", &schedules)
        .column("workload", |(workload, _)| workload.name)
        .column("regions", |(_, schedule)| schedule.region_ns.len().to_string())
        .column("work", |(_, schedule)| duration(schedule.work()))
        .column("span", |(_, schedule)| duration(schedule.makespan(usize::MAX)));
    for count in threads {
        table = table
            .column(&format!("measured on {count}"), |(workload, _)| {
                Cell::from(measured(workload, count).map(times)).beside(workload.worth(count))
            })
            .column(&format!("model's error on {count}"), |(workload, schedule)| {
                let error = schedule.speedup(count) / measured(workload, count)? - 1.0;
                Some(format!("{:+.1}%", error * 100.0))
            });
    }
    for &cores in &Schedule::CORES[1..] {
        let name = format!("modelled on {cores}");
        table = table.column(&name, |(_, schedule)| times(schedule.speedup(cores)));
    }
    let most = Schedule::CORES[Schedule::CORES.len() - 1];
    table = table.column(&format!("the seeds on {most}"), |(workload, _)| {
        match &workload.schedules()[..] {
            all @ [worst, .., best] => format!(
                "{} to {}, over {}",
                times(worst.speedup(most)),
                times(best.speedup(most)),
                all.len()
            ),
            _ => "only one".into(),
        }
    });

    let cores = || [1].into_iter().chain(Schedule::CORES);
    let line = |name, look, height: &dyn Fn(usize) -> f64| {
        Series::new(name, look, cores().map(|it| (it as f64, height(it))))
    };
    let mut series = vec![line("ideal", Look::Guide, &|it| it as f64)];
    let mut shown = schedules.clone();
    sort_by_number(&mut shown, |(_, schedule)| -schedule.speedup(most));
    let count = shown.len().min(MOST_LINES);
    let spread = (0..count).map(|it| shown[it * (shown.len() - 1) / (count - 1).max(1)]);
    series.extend(
        spread.map(|(it, schedule)| line(it.name, Look::Dashed, &|cores| schedule.speedup(cores))),
    );
    let title = match shown.len() {
        all if all > count => {
            format!("Modelled speedup: {count} of {all} workloads, from the best to the worst")
        }
        _ => "Modelled speedup".into(),
    };
    let chart = Chart::xy(&title, Scale::Counts("cores"), Scale::SPEEDUP, series);
    Section::new("More cores, modelled", text).with_charts(chart).with_tables([table.done()])
}

/// Distances between pattern frequencies, each a mean over seeds and with its noise floor.
#[derive(Clone, Copy)]
pub(crate) struct Bias {
    pub(crate) seam_to_interior: f64,
    pub(crate) floor: f64,
    seam_to_whole_grid: f64,
    floor_between_seeds: Option<f64>,
}

pub(crate) fn bias(workload: &Workload) -> Option<Bias> {
    let counted = matching!(workload.details, Detail::Frequencies(it) => it);
    let (regions, whole): (Vec<_>, Vec<_>) = counted.partition(|it| it.by_regions);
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
    let biases = results.workloads.iter().filter_map(|it| Some((it, bias(it)?)));
    let table = Table::of("Seam bias", biases)
        .column("workload", |(workload, _)| workload.name)
        .column("solved by regions", |(workload, _)| {
            let runs = || workload.runs.iter().filter(|it| it.column.way != Way::Whole);
            let solved: usize = runs().map(Runs::successes).sum();
            format!("{solved} of {}", text::count(runs().map(|it| it.rows.len()).sum(), "run"))
        })
        .column("seams against interiors", |(_, bias)| percent(bias.seam_to_interior))
        .column("noise floor", |(_, bias)| percent(bias.floor))
        .column("seams against whole-grid solves", |(_, bias)| percent(bias.seam_to_whole_grid))
        .column("noise floor", |(_, bias)| bias.floor_between_seeds.map(percent));
    let rows = results.workloads.iter().flat_map(Workload::rows);
    let noted = rows.filter(|it| it.status.is_success() && it.caveat == Some(Caveat::Escalated));
    let noted = distinct(noted.map(|it| (it.workload.as_str(), it.seed, it.note.as_str())));
    let escalations = Table::of("Regions that did not join at once", noted)
        .column("workload", |(name, _, _)| name)
        .column("seed", |(_, seed, _)| seed.to_string())
        .column("what it took", |(_, _, note)| note);
    Section::new("Do the regions show?", text)
        .with_tables([table.done(), escalations.done_as_prose()])
}
