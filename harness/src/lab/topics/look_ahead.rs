//! The search of `generate`, against the same with full look-ahead.

use crate::lab::page::{Cell, Table};
use crate::lab::record::{DEFAULT, Way};
use crate::lab::results::{Results, Runs, Set, Workload};
use crate::lab::stats::Ratio;
use crate::lab::text::{count, times, with_interval};

/// The one-thread runs that differ only in how far they look ahead: the default's, and the full.
fn pair<'a>(workload: &'a Workload<'a>) -> Option<[&'a Runs<'a>; 2]> {
    let full = workload.alone(DEFAULT, Way::Regions);
    Some([
        workload.as_generated()?,
        full.filter(|_| workload.about.group.traits().compares_propagators)?,
    ])
}

pub(crate) fn table(set: &Set) -> Option<Table> {
    let header = ["workload", "tuned+auto", "full look-ahead", "speedup"];
    let mut table = Table::new("As generate solves, on one thread", header);
    for workload in &set.workloads {
        let Some([auto, full]) = pair(workload) else { continue };
        let [ours, theirs] = [auto.time_beside(full), full.time_beside(auto)].map(Cell::time);
        table.rows.push(vec![workload.name.into(), ours, theirs, Cell::speedup(auto.over(full))]);
    }
    (!table.rows.is_empty()).then_some(table)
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
