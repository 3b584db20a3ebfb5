//! The table of the workloads that have constraints.

use crate::lab::page::{Cell, Chart, Lead, Ranked, Scale, Table};
use crate::lab::record::{Detail, Group, Way};
use crate::lab::results::{Results, Runs, Set, Workload, matching};
use crate::lab::stats::Ratio;
use crate::lab::text::{count, percent, times};

/// A strategy's one-thread runs with the constraints, and those without.
fn pair<'a>(workload: &'a Workload<'a>) -> Option<(&'a Runs<'a>, &'a Runs<'a>)> {
    let with = workload.first_in(Way::Constrained)?;
    Some((with, workload.alone(with.column.solver, Way::Auto)?))
}

/// Its speed with the constraints, over that without.
fn speed(workload: &Workload) -> Option<Ratio> {
    let (with, without) = pair(workload)?;
    with.over(without)
}

pub(super) fn lead(results: &Results) -> Lead {
    let set = results.group(Group::Constrained);
    let row = |it: &&Workload| Some(Ranked::speedup(it.name, speed(it)?));
    let rows = Vec::from_iter(set.workloads.iter().filter_map(row));
    let title = "Speed with constraints over that without, on one thread";
    Lead { table: table(&set), chart: Chart::ranking(title, Scale::SPEEDUP, Some(1.0), &rows) }
}

/// A figure without the constraints and with them, on the seed where it moved most. Each of
/// `figures` follows its seed, and whether that had the constraints.
fn at_worst(figures: impl Iterator<Item = (u64, bool, f64)>) -> Option<[f64; 2]> {
    let (with, without): (Vec<_>, Vec<_>) =
        figures.partition(|&(_, is_constrained, _)| is_constrained);
    let after = |seed| with.iter().find_map(|&(its, _, after)| (its == seed).then_some(after));
    let pairs = without.iter().filter_map(|&(seed, _, before)| Some([before, after(seed)?]));
    let change = |[before, after]: &[f64; 2]| (after - before).abs();
    pairs.max_by(|a, b| change(a).total_cmp(&change(b)))
}

/// The connected set's share.
fn shares(workload: &Workload) -> Option<[f64; 2]> {
    at_worst(matching!(workload.details, &Detail::Share { seed, is_constrained, share }
        => (seed, is_constrained, share)))
}

fn distances(workload: &Workload) -> Option<[f64; 2]> {
    at_worst(matching!(workload.details, &Detail::Distance { seed, is_constrained, distance }
        => (seed, is_constrained, distance)))
}

pub(super) fn table(set: &Set) -> Table {
    let pairs = set.workloads.iter().filter_map(|&it| Some((it, pair(it)?)));
    Table::of("Constraints: success and speed on one thread", pairs)
        .column("workload", |(it, _)| it.name)
        .column("solved", |(_, (with, _))| Cell::solved(with.successes(), with.rows.len()))
        .column("without", |(_, (with, without))| Cell::time(without.time_beside(with)))
        .column("with", |(_, (with, without))| Cell::time(with.time_beside(without)))
        .column("slowest seed", |(_, (with, _))| {
            Cell::time(with.rows.iter().map(|it| it.solve_ns as f64).reduce(f64::max))
        })
        .column("speed", |(it, _)| Some(times(speed(it)?.value())))
        .column("share at worst", |(it, _)| Some(shares(it)?.map(percent).join(" → ")))
        .column("distance at worst", |(it, _)| {
            distances(it).map(|[before, after]| format!("{before:.2} → {after:.2}"))
        })
        .column("gain from threads", |(it, (with, _))| {
            let (threads, gain) = it.gain_from_threads(with)?;
            let gain = gain.map(|gain| format!("{} on {threads}", times(gain)));
            Some(Cell::from(gain).beside(it.worth(threads)))
        })
        .done()
}

pub(super) fn sentence(results: &Results) -> Option<String> {
    let set = results.group(Group::Constrained);
    let rows =
        Vec::from_iter(set.workloads.iter().filter_map(|it| pair(it)).flat_map(|it| &it.0.rows));
    let speeds = Vec::from_iter(set.workloads.iter().filter_map(|it| speed(it)));
    let (speed, workloads) =
        (times(Ratio::mean(&speeds)?.value()), count(speeds.len(), "workload"));
    let (solved, runs) =
        (rows.iter().filter(|it| it.status.is_success()).count(), count(rows.len(), "run"));
    Some(format!(
        "With constraints, {solved} of {runs} on one thread were solved, at {speed} the speed without, over \
         {workloads}."
    ))
}
