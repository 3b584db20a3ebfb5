//! Charts of time against size, and of speedup against threads.

use super::chart::{Chart, Look, Scale, Series};
use super::distinct;
use super::page::Section;
use super::results::{Base, Results, Set, Workload};
use crate::lab::record::{Group, Kind};
use crate::lab::stats::Ratio;
use crate::lab::text::{duration, percent};

/// Sizes that differ by less than this factor show only noise.
const LEAST_SPREAD: f64 = 1.1;

/// A strategy keeps its colour and marker throughout a report.
fn style(results: &Results, strategy: &str) -> usize {
    results.manifest().strategies.iter().position(|it| it == strategy).unwrap_or(0)
}

fn plain(value: f64) -> String {
    let (scale, unit) =
        [(1e6, "M"), (1e3, "k")].into_iter().find(|it| value >= it.0).unwrap_or((1.0, ""));
    format!("{}{unit}", (value / scale) as f32)
}

fn factor(value: f64) -> String {
    plain(value) + "×"
}

fn round_duration(ns: f64) -> String {
    duration(ns).replace(".00 ", " ").replace(".0 ", " ")
}

/// What is asked of a workload's sample. Its name says so after the sample and the size.
fn asked<'a>(workload: &'a Workload) -> &'a str {
    let after_sample = workload.name.strip_prefix(&workload.about.sample).unwrap_or_default();
    after_sample.trim_start().trim_start_matches(|it| it != ' ')
}

pub(super) fn by_size(results: &Results) -> Section {
    let text =
        "Both axes are logarithmic, and each strategy is drawn at its greatest thread count.";
    let series =
        |set: &Set, look: fn(usize) -> Look, point: &dyn Fn(&Workload, f64) -> (f64, f64)| {
            let series = set.widest_columns().into_iter().map(|column| {
                let points =
                    set.workloads.iter().filter_map(|it| Some(point(it, it.of(column)?.time()?)));
                Series::new(&set.label(column), look(style(results, column.strategy)), points)
            });
            series.collect::<Vec<_>>()
        };
    let mut charts = Vec::new();
    let sized = results.set(|it| it.about.cells > 0 && it.about.group != Group::FirstPropagation);
    // A line joins the sizes of one workload on one node.
    fn line<'a>(it: &'a Workload) -> (&'a str, &'a str, &'a str) {
        (&it.about.sample, asked(it), &it.machine.node)
    }
    let nodes = distinct(sized.workloads.iter().map(|it| &it.machine.node)).len();
    for key @ (sample, asked, node) in distinct(sized.workloads.iter().map(|it| line(it))) {
        let set = results.set(|it| line(it) == key);
        let cells = || set.workloads.iter().map(|it| it.about.cells as f64);
        let spread = cells().fold(0.0, f64::max) / cells().fold(f64::MAX, f64::min);
        if spread >= LEAST_SPREAD && charts.len() < 12 {
            let place = if nodes > 1 { format!(", on node {node}") } else { String::new() };
            charts.extend(Chart::xy(
                &format!("Time against size: {sample}{asked}{place}"),
                Scale::Log("cells", plain),
                Scale::Log("time", round_duration),
                series(&set, Look::Line, &|it, time| (it.about.cells as f64, time)),
            ));
        }
    }
    for hardware in distinct(sized.workloads.iter().map(|it| it.machine.hardware())) {
        let set = results.set(|it| {
            let group = matches!(it.about.group, Group::Solve | Group::Unwrapped);
            group && it.about.cells > 0 && it.machine.hardware() == hardware
        });
        if distinct(set.workloads.iter().map(|it| it.about.patterns)).len() > 2 {
            let place = if nodes > 1 { format!(", on {hardware}") } else { String::new() };
            charts.extend(Chart::xy(
                &format!("Time per cell against patterns{place}"),
                Scale::Log("patterns", plain),
                Scale::Log("time per cell", round_duration),
                series(&set, Look::Dots, &|it, time| {
                    (it.about.patterns as f64, time / it.about.cells as f64)
                }),
            ));
        }
    }
    Section::new("Time against size", text).with_charts(charts)
}

pub(super) fn by_threads(results: &Results) -> Section {
    let text = "Geometric means over the workloads, with 95% intervals. A strategy can scale well \
        against itself and still lose to the best sequential one, so both are drawn. Efficiency \
        is the speedup over its own one-thread time, divided by the threads.";
    let mut section = Section::new("Speedup against threads", text);
    for (group, subject) in [
        (Group::Solve, "Solving"),
        (Group::FirstPropagation, "First propagation"),
        (Group::Ordinary, "Regions at an ordinary size"),
        (Group::Scaling, "Regions"),
        (Group::Batch, "Batches"),
    ] {
        let set = results.group(group);
        let parallel = set.columns.iter().filter(|it| it.kind == Kind::Parallel);
        let strategies = distinct(parallel.clone().map(|it| it.strategy));
        let threads = distinct([1].into_iter().chain(parallel.map(|it| it.threads)));
        if threads.len() < 2 {
            continue;
        }
        let lines = |own: bool, per: fn(f64) -> f64| -> Vec<Series> {
            let line = |&strategy: &&str| {
                let base = if own { Base::Named(strategy, 1) } else { Base::BestSequential };
                let at = |&p: &usize| {
                    Some((p as f64, set.mean_speedup(set.column(strategy, p)?, base)?))
                };
                let speedups: Vec<(f64, Ratio)> = threads.iter().filter_map(at).collect();
                let points = speedups.iter().map(|&(p, it)| (p, it.value() / per(p)));
                let mut series =
                    Series::new(strategy, Look::Line(style(results, strategy)), points);
                series.bars.extend(speedups.iter().filter_map(|&(p, it)| {
                    it.interval().map(|(low, high)| (p, low / per(p), high / per(p)))
                }));
                series
            };
            let ideal = threads.iter().map(|&p| (p as f64, p as f64 / per(p as f64)));
            strategies.iter().map(line).chain([Series::new("ideal", Look::Guide, ideal)]).collect()
        };
        let chart = |title, y, series| {
            Chart::xy(&format!("{subject}: {title}"), Scale::Counts("threads"), y, series)
        };
        let speedup = Scale::Log("speedup", factor);
        let own = if threads.iter().all(|&it| it <= 4) {
            Scale::Linear("speedup", factor)
        } else {
            speedup
        };
        let charts = [
            chart("over the best sequential", speedup, lines(false, |_| 1.0)),
            chart("over its own one-thread time", own, lines(true, |_| 1.0)),
            chart("efficiency", Scale::Linear("efficiency", percent), lines(true, |p| p)),
        ];
        section.charts.extend(charts.into_iter().flatten());
    }
    section
}
