//! Charts of time against size.

use crate::lab::page::{Chart, Look, Scale, Section, Series};
use crate::lab::record::{Group, Kind, Way};
use crate::lab::results::{Results, Set, Workload};
use crate::lab::text::distinct;

/// Sizes that differ by less than this factor show only noise.
const LEAST_SPREAD: f64 = 1.1;
const MOST_CHARTS: usize = 12;

/// A line joins the sizes of one sample, asked for the same, on one node.
fn line_of<'a>(workload: &'a Workload) -> (&'a str, &'a str, &'a str) {
    // The name says what is asked after the sample and the size.
    let after_sample = workload.name.strip_prefix(&workload.about.sample).unwrap_or_default();
    let asked = after_sample.trim_start().trim_start_matches(|it| it != ' ');
    (&workload.about.sample, asked, &workload.machine.node)
}

/// A series for each one-thread column.
fn series(set: &Set, look: Look, point: impl Fn(&Workload, f64) -> (f64, f64)) -> Vec<Series> {
    let series = |&column| {
        let points = set.workloads.iter().filter_map(|it| Some(point(it, it.of(column)?.time()?)));
        Series::new(&set.label(column), look, points)
    };
    set.columns.iter().filter(|it| it.kind != Kind::Parallel).map(series).collect()
}

pub(crate) fn section(results: &Results) -> Section {
    let text = "Both axes are logarithmic. All of these run on one thread.";
    let mut charts = Vec::new();
    let sized = results.set(|it| {
        it.about.cells > 0
            && !matches!(it.about.group, Group::FirstPropagation | Group::Replay | Group::Weak)
    });
    let nodes = distinct(sized.workloads.iter().map(|it| &it.machine.node)).len();
    for key @ (sample, asked, node) in distinct(sized.workloads.iter().map(|it| line_of(it))) {
        let set = results.set(|it| line_of(it) == key);
        let cells = || set.workloads.iter().map(|it| it.about.cells as f64);
        let spread = cells().fold(0.0, f64::max) / cells().fold(f64::MAX, f64::min);
        if spread >= LEAST_SPREAD && charts.len() < MOST_CHARTS {
            let place = if nodes > 1 { format!(", on node {node}") } else { String::new() };
            charts.extend(Chart::xy(
                &format!("Time against size: {sample}{asked}{place}"),
                Scale::CELLS,
                Scale::time("time"),
                series(&set, Look::Line, |it, time| (it.about.cells as f64, time)),
            ));
        }
    }
    for hardware in distinct(sized.workloads.iter().map(|it| it.machine.hardware())) {
        let mut set = results.set(|it| {
            it.about.group == Group::Solve
                && it.about.cells > 0
                && it.machine.hardware() == hardware
        });
        // The other ways would lie on top of these dots.
        set.columns.retain(|it| it.way == Way::Whole && it.kind == Kind::Sequential);
        if distinct(set.workloads.iter().map(|it| it.about.patterns)).len() > 2 {
            let place = if nodes > 1 { format!(", on {hardware}") } else { String::new() };
            let per_cell =
                |it: &Workload, time| (it.about.patterns as f64, time / it.about.cells as f64);
            charts.extend(Chart::xy(
                &format!("Time per cell against patterns{place}"),
                Scale::PATTERNS,
                Scale::time("time per cell"),
                series(&set, Look::Dots, per_cell),
            ));
        }
    }
    Section::new("Time against size", text).with_charts(charts)
}
