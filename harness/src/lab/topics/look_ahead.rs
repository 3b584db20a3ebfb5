//! The search of `generate`, against the same with full look-ahead.

use crate::lab::page::{Cell, Table};
use crate::lab::record::{DEFAULT, Way};
use crate::lab::results::{Results, Runs, Set, Workload};
use crate::lab::stats::Ratio;
use crate::lab::text::{count, times, with_interval};

/// The one-thread runs that differ only in how far they look ahead: the default's, and the full.
fn pair<'a>(workload: &'a Workload<'a>) -> Option<[&'a Runs<'a>; 2]> {
    let pair = [workload.as_generated()?, workload.alone(DEFAULT, Way::Regions)?];
    workload.about.group.traits().compares_propagators.then_some(pair)
}

pub(crate) fn table(set: &Set) -> Table {
    let pairs = set.workloads.iter().filter_map(|it| Some((it.name, pair(it)?)));
    Table::of("As generate solves, on one thread", pairs)
        .column("workload", |(name, _)| name)
        .column("tuned+auto", |(_, [auto, full])| Cell::time(auto.time_beside(full)))
        .column("full look-ahead", |(_, [auto, full])| Cell::time(full.time_beside(auto)))
        .column("speedup", |(_, [auto, full])| Cell::speedup(auto.over(full)))
        .done()
}

pub(crate) fn sentence(results: &Results) -> Option<String> {
    let set = results.all();
    let gain = |workload| pair(workload).and_then(|[auto, full]| auto.over(full));
    let gains = Ratio::spread(&set.workloads, gain)?;
    Some(format!(
        "Looking less far ahead, as generate does, runs at {} the speed on {}, and at {} on {}.",
        with_interval(gains.mean),
        count(gains.count, "workload"),
        times(gains.least.value()),
        gains.worst.name,
    ))
}
