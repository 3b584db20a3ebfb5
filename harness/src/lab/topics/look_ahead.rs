//! The search of `generate`, against the same with full look-ahead.

use super::outcome;
use crate::lab::page::{Cell, Table};
use crate::lab::record::{DEFAULT, Way};
use crate::lab::results::{Column, Results, Runs, Set, Workload};
use crate::lab::stats::Ratio;
use crate::lab::text::{count, times, with_interval};

/// The one-thread runs by regions: as `generate` solves, and with a propagator that looks ahead fully.
fn pair<'a>(workload: &'a Workload<'a>) -> Option<[&'a Runs<'a>; 2]> {
    let pair = [workload.as_generated()?, workload.alone(DEFAULT, Way::Regions)?];
    workload.about.group.traits().compares_propagators.then_some(pair)
}

/// A table for each strategy that solved as `generate` does, where its main columns do not.
pub(crate) fn tables(set: &Set) -> Vec<Table> {
    let table = |&column: &Column| {
        let workloads =
            set.workloads.iter().filter(|it| it.about.group.traits().compares_propagators);
        let pairs = workloads.filter_map(|it| {
            Some((it.name, it.of(column)?, it.alone(column.solver, Way::Regions)))
        });
        let whose = if column.solver == DEFAULT {
            String::new()
        } else {
            format!(", by {}", column.solver)
        };
        let table = Table::of(format!("As generate solves, on one thread{whose}"), pairs)
            .column("workload", |(name, _, _)| name)
            .column(column.strategy, |(_, auto, full)| {
                full.and_then(|it| auto.time_beside(it))
                    .map_or_else(|| outcome::cell(auto), |it| Cell::time(Some(it)))
            })
            .column("full look-ahead", |(_, auto, full)| {
                Cell::time(full.and_then(|it| it.time_beside(auto)))
            })
            .column("speedup", |(_, auto, full)| Cell::speedup(full.and_then(|it| auto.over(it))));
        table.done().without_blanks()
    };
    set.columns.iter().filter(|it| it.way == Way::Auto).map(table).collect()
}

pub(crate) fn sentence(results: &Results) -> Option<String> {
    let set = results.all();
    let gain = |workload| pair(workload).and_then(|[auto, full]| auto.over(full));
    let gains = Ratio::spread(&set.workloads, gain)?;
    Some(format!(
        "The search of generate, which looks less far ahead and has a loop of its own for few patterns, runs at {} the speed on {}, and at {} on {}.",
        with_interval(gains.mean),
        count(gains.count, "workload"),
        times(gains.least.value()),
        gains.worst.name,
    ))
}
