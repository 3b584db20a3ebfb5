//! The table of the workloads that have constraints.

use crate::lab::page::{Cell, Chart, Lead, Ranked, Scale, Table, Tone};
use crate::lab::record::{Detail, Group, Way};
use crate::lab::results::{Results, Runs, Set, Workload};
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

/// A figure without the constraints and with them, on the seed where it moved most. `read` gives a
/// detail's seed, whether that had the constraints, and the figure.
fn at_worst(
    workload: &Workload,
    read: fn(&Detail) -> Option<(u64, bool, f64)>,
) -> Option<[f64; 2]> {
    let all = || workload.details.iter().filter_map(|it| read(it));
    let with = |seed| {
        all().find_map(|(its, is_constrained, after)| {
            (its == seed && is_constrained).then_some(after)
        })
    };
    let without = all().filter(|&(_, is_constrained, _)| !is_constrained);
    let pairs = without.filter_map(|(seed, _, before)| Some([before, with(seed)?]));
    let change = |[before, after]: &[f64; 2]| (after - before).abs();
    pairs.max_by(|a, b| change(a).total_cmp(&change(b)))
}

/// The connected set's share.
fn shares(workload: &Workload) -> Option<[f64; 2]> {
    at_worst(workload, |detail| match *detail {
        Detail::Share { seed, is_constrained, share } => Some((seed, is_constrained, share)),
        _ => None,
    })
}

fn distances(workload: &Workload) -> Option<[f64; 2]> {
    at_worst(workload, |detail| match *detail {
        Detail::Distance { seed, is_constrained, distance } => {
            Some((seed, is_constrained, distance))
        }
        _ => None,
    })
}

pub(super) fn table(set: &Set) -> Table {
    let header = [
        "workload",
        "solved",
        "without",
        "with",
        "slowest seed",
        "speed",
        "share at worst",
        "distance at worst",
        "gain from threads",
    ];
    let mut table = Table::new("Constraints: success and speed on one thread", header);
    for workload in &set.workloads {
        let Some((with, without)) = pair(workload) else { continue };
        let (solved, all) = (with.successes(), with.rows.len());
        let threaded = workload.gain_from_threads(with);
        let gain =
            threaded.and_then(|(threads, gain)| Some(format!("{} on {threads}", times(gain?))));
        table.rows.push(vec![
            workload.name.into(),
            Cell::toned(
                format!("{solved} of {all}"),
                if solved == all { Tone::Plain } else { Tone::Bad },
            ),
            Cell::time(without.time_beside(with)),
            Cell::time(with.time_beside(without)),
            Cell::time(with.rows.iter().map(|it| it.solve_ns as f64).reduce(f64::max)),
            Cell::or_dash(speed(workload).map(|it| times(it.value()))),
            Cell::or_dash(shares(workload).map(|it| it.map(percent).join(" → "))),
            Cell::or_dash(
                distances(workload).map(|[before, after]| format!("{before:.2} → {after:.2}")),
            ),
            Cell::or_dash(gain).beside(threaded.and_then(|(threads, _)| workload.worth(threads))),
        ]);
    }
    table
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
