//! What explains the speedups: where the time goes, and how wide the rounds are.

use crate::lab::page::{Cell, Chart, Section, Table};
use crate::lab::record::{Detail, FRONTIER, Group, Kind};
use crate::lab::results::{Results, Workload};
use crate::lab::stats::mean;
use crate::lab::text::{duration, percent};

/// The histogram's bucket from which a round counts as wide: 2^5 cells.
const WIDE: usize = 5;

pub(crate) fn phases(results: &Results) -> Section {
    let text = "From one extra run of each contestant with a clock around every propagation; it is \
        in no other table. Choosing is the rest of the solve, allocation and recovery included. \
        Reading the clock adds some tens of nanoseconds to each choice, which shows in the fastest \
        strategies. Only the propagating share can gain from a parallel propagator.";
    let mut section = Section::new("Where the time goes", text);
    let parts = ["propagating", "choosing", "rendering"];
    let mut table = Table::new("Phases", ["workload", "contestant"].into_iter().chain(parts));
    for workload in &results.workloads {
        let mut bars = Vec::new();
        for detail in &workload.details {
            let Detail::Phases(it) = detail else { continue };
            let Some(runs) = workload.get(&it.strategy, it.threads) else { continue };
            let times = [it.propagate_ns, it.choose_ns, it.render_ns].map(|ns| ns as f64);
            let total = times.iter().sum::<f64>().max(1.0);
            let cell =
                |ns| Cell { aside: format!("({})", percent(ns / total)), ..duration(ns).into() };
            let names = [workload.name.into(), runs.column.label().into()];
            table.rows.push(names.into_iter().chain(times.map(cell)).collect());
            bars.push((runs.column.label(), times.to_vec()));
        }
        section
            .charts
            .extend((!bars.is_empty()).then(|| Chart::shares(workload.name, &parts, &bars)));
    }
    section.with_table(table)
}

/// The share of revisions in each bucket of round widths.
fn shares(workload: &Workload) -> Option<Vec<f64>> {
    workload.details.iter().find_map(|it| match it {
        Detail::Widths { strategy, revisions } if strategy == FRONTIER => {
            let total: f64 = revisions.iter().map(|&it| it as f64).sum();
            (total > 0.0).then(|| revisions.iter().take(32).map(|&it| it as f64 / total).collect())
        }
        _ => None,
    })
}

/// The share of a workload's revisions that were made in rounds of 32 cells or more.
pub(crate) fn wide_share(workload: &Workload) -> Option<f64> {
    Some(shares(workload)?.iter().skip(WIDE).fold(0.0, |sum, it| sum + it))
}

fn histogram(title: &str, shares: &[Vec<f64>]) -> Option<Chart> {
    let buckets = shares.iter().map(Vec::len).max()?.max(WIDE + 3);
    let bin = |bucket: usize| {
        let name = match bucket {
            _ if buckets > 10 && bucket % 2 == 1 => String::new(),
            ..10 => (1 << bucket).to_string(),
            _ => format!("{}k", 1 << (bucket - 10)),
        };
        let shares = shares.iter().map(|it| it.get(bucket).copied().unwrap_or(0.0));
        (name, mean(shares).unwrap_or(0.0))
    };
    let bins: Vec<_> = (0..buckets).map(bin).collect();
    Some(Chart::histogram(title, ["cells in the round, at least", "share of revisions"], &bins))
}

pub(crate) fn widths(results: &Results) -> Section {
    let text = "A round's width is the number of changed cells that wait to be revised from. Threads \
        can share only a wide round, so frontier runs narrow ones inline. Widths are from one seed.";
    let mut section = Section::new("Frontier widths", text);
    let solves = results.group(Group::Solve).workloads;
    let all: Vec<_> = solves.iter().filter_map(|it| shares(it)).collect();
    section.charts.extend(histogram("Solving: the mean over the workloads", &all));
    let widest = solves.iter().filter_map(|it| Some((*it, wide_share(it)?)));
    let widest = widest.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|it| it.1 > 0.0 && all.len() > 1);
    let first = results.group(Group::FirstPropagation).workloads;
    let titled = widest.map(|it| (it.0, ", the widest solve")).into_iter();
    for (workload, why) in titled.chain(first.into_iter().take(2).map(|it| (it, ""))) {
        let title = format!("{}{why}", workload.name);
        section.charts.extend(histogram(&title, shares(workload).as_slice()));
    }

    let header = ["workload", "revisions per cell", "in rounds of 32 or more", "run in parallel"];
    let mut table = Table::new("The work of frontier, at its greatest thread count", header);
    for workload in &results.workloads {
        let frontier = workload.runs.iter().filter(|it| it.column.strategy == FRONTIER);
        let runs = frontier
            .filter(|it| it.column.kind == Kind::Parallel)
            .max_by_key(|it| it.column.threads);
        let (Some(runs), Some(wide)) = (runs, wide_share(workload)) else { continue };
        let cells = (runs.rows.len() * workload.about.cells.max(1)) as f64;
        table.rows.push(vec![
            workload.name.into(),
            crate::lab::text::figure(runs.sum(|it| it.revisions) / cells).into(),
            percent(wide).into(),
            Cell::or_dash(runs.parallel_share().map(percent)),
        ]);
    }
    section.with_table(table)
}
