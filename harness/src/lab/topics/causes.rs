//! What explains the speedups: where the time goes, and how wide the rounds are.

use crate::lab::page::{Cell, Chart, Section, Table};
use crate::lab::record::{Detail, FRONTIER, Group, Kind};
use crate::lab::results::{Results, Workload, matching};
use crate::lab::stats::mean;
use crate::lab::text::{duration, figure, percent, times};

/// The histogram's bucket from which a round counts as wide: 2^5 cells.
const WIDE: usize = 5;

pub(crate) fn phases(results: &Results) -> Section {
    let text = "From the fastest of a few extra runs with a clock around every propagation; they \
        are in no other table. Choosing is the rest of the solve, allocation and recovery included. \
        Reading the clock adds some tens of nanoseconds to each choice, which shows in the fastest \
        strategies. Only the propagating share can gain from a parallel propagator. Rendering \
        comes after the solve, and no timing includes it.";
    let parts = ["propagating", "choosing"];
    let (mut charts, mut lone, mut rows) = (Vec::new(), Vec::new(), Vec::new());
    for workload in &results.workloads {
        let mut bars: Vec<(String, Vec<f64>)> = Vec::new();
        for phases in matching!(workload.details, Detail::Phases(it) => it) {
            let Some(runs) = workload.get(&phases.strategy, phases.threads) else { continue };
            let times = [phases.propagate_ns, phases.choose_ns].map(|ns| ns as f64);
            bars.push((runs.column.label(), times.into()));
            rows.push((workload.name, runs.column.label(), times, phases));
        }
        match &bars[..] {
            [] => {}
            [(_, times)] if workload.about.group == Group::Replay => {
                lone.push((workload.about.sample.clone(), times.clone()))
            }
            _ => charts.push(Chart::shares(workload.name, &parts, &bars)),
        }
    }
    charts.extend(
        (!lone.is_empty())
            .then(|| Chart::shares("The solves whose choices are replayed", &parts, &lone)),
    );
    let mut table = Table::of("Phases", &rows)
        .column("workload", |(name, ..)| *name)
        .column("contestant", |(_, label, ..)| label.as_str());
    for (part, name) in parts.into_iter().enumerate() {
        table = table.column(name, |(_, _, times, _)| {
            let share = percent(times[part] / times.iter().sum::<f64>().max(1.0));
            Cell { aside: format!("({share})"), ..duration(times[part]).into() }
        });
    }
    let table = table
        .column("rendering", |(.., phases)| duration(phases.render_ns as f64))
        .column("gain if propagation were free", |(.., phases)| times(phases.gain_if_free()))
        .done();
    Section::new("Where the time goes", text).with_charts(charts).with_tables([table])
}

/// The share of revisions in each bucket of round widths.
fn shares(workload: &Workload) -> Option<Vec<f64>> {
    let mut all = matching!(workload.details, Detail::Widths { strategy, revisions }
        if strategy == FRONTIER => revisions);
    all.find_map(|revisions| {
        let total: f64 = revisions.iter().map(|&it| it as f64).sum();
        (total > 0.0).then(|| revisions.iter().take(32).map(|&it| it as f64 / total).collect())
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

    let rows = results.workloads.iter().filter_map(|workload| {
        let frontier = workload.runs.iter().filter(|it| it.column.strategy == FRONTIER);
        let parallel = frontier.filter(|it| it.column.kind == Kind::Parallel);
        Some((workload, parallel.max_by_key(|it| it.column.threads)?, wide_share(workload)?))
    });
    let table = Table::of("The work of frontier, at its greatest thread count", rows)
        .column("workload", |(workload, _, _)| workload.name)
        .column("revisions per cell", |(workload, runs, _)| {
            let cells = runs.rows.len() * workload.about.cells.max(1);
            figure(runs.sum(|it| it.revisions) / cells as f64)
        })
        .column("in rounds of 32 or more", |(_, _, wide)| percent(wide))
        .column("run in parallel", |(_, runs, _)| runs.parallel_share().map(percent));
    section.with_tables([table.done()])
}
