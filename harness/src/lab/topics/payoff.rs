//! Speedup against the work in one propagation, and the work from which threads pay.

use wfclab_model::internal::sort_by_number;

use super::replays::{self, Shape, each, threaded};
use super::threads;
use crate::lab::page::{Cell, Chart, Lead, Look, Scale, Section, Series, Table};
use crate::lab::record::Group;
use crate::lab::results::{Base, Column, Results, Runs, Set, Workload};
use crate::lab::stats::{self, Ratio, geometric_mean, mean};
use crate::lab::text::{amount, distinct, duration, figure, percent, times};

/// Workloads share a point if their work lies within one such step.
const POINTS_PER_DECADE: f64 = 2.0;
/// Threads pay once they gain this much.
const LEAST_GAIN: f64 = 1.05;

const ITSELF: (Base, &str) = (Base::Itself, "itself on one thread");
const BEST: (Base, &str) = (Base::BestSequential, "the best sequential");

/// Some workloads of about the same work, and that as the time of one propagation.
struct Point<'a> {
    set: Set<'a>,
    work: f64,
    speedup: Ratio,
}

impl Point<'_> {
    fn place(&self) -> (f64, f64) {
        (self.work, self.speedup.value())
    }

    /// Its work, and the revisions that this is.
    fn cell(&self) -> Cell {
        let widths = self.set.workloads.iter().filter_map(|it| Some(Shape::of(it)?.width()));
        let revisions = geometric_mean(widths).map(|it| format!("({})", amount(it)));
        Cell { aside: revisions.unwrap_or_default(), ..duration(self.work).into() }
    }
}

/// The workloads that have some `work`, in groups of about the same, from the least.
fn by_work<'a>(set: &Set<'a>, work: impl Fn(&Workload) -> Option<f64>) -> Vec<(Set<'a>, f64)> {
    let mut all = Vec::from_iter(set.workloads.iter().filter_map(|&it| Some((it, work(it)?))));
    sort_by_number(&mut all, |&(_, work)| work);
    let step = |work: f64| (work.log10() * POINTS_PER_DECADE).floor();
    let group = |alike: &[(&'a Workload<'a>, f64)]| {
        let workloads = alike.iter().map(|&(workload, _)| workload).collect();
        let work = geometric_mean(alike.iter().map(|&(_, work)| work))?;
        Some((Set { workloads, columns: set.columns.clone() }, work))
    };
    all.chunk_by(|(_, a), (_, b)| step(*a) == step(*b)).filter_map(group).collect()
}

/// What one propagation takes the `base` of `column`.
fn work_of(workload: &Workload, column: Column, base: Base) -> Option<f64> {
    workload.speedup(column, base)?;
    each(workload, workload.base(column, base)?.time())
}

/// One column's speedups over one base.
struct Curve<'a> {
    column: Column<'a>,
    points: Vec<Point<'a>>,
}

impl<'a> Curve<'a> {
    fn new(set: &Set<'a>, column: Column<'a>, base: Base) -> Self {
        let groups = by_work(set, |it| work_of(it, column, base)).into_iter();
        let point = |(set, work): (Set<'a>, f64)| {
            Some(Point { speedup: set.mean_speedup(column, base)?, set, work })
        };
        Self { column, points: groups.filter_map(point).collect() }
    }

    fn pays_from(&self) -> Option<&Point<'a>> {
        stats::gaining_from(self.points.iter().rev().map(|it| (it, it.speedup)), LEAST_GAIN)
    }

    fn cell(&self) -> Cell {
        self.pays_from().map_or_else(|| self.points.first().map(|_| "never").into(), Point::cell)
    }

    fn series(&self, set: &Set) -> Series {
        let from = self.pays_from().map(|it| format!(", from {}", duration(it.work)));
        let name = set.label(self.column) + &from.unwrap_or_default();
        let mark = self.pays_from().map(Point::place);
        Series { mark, ..Series::new(&name, Look::Line, self.points.iter().map(Point::place)) }
    }
}

fn chart(set: &Set, threads: usize, (base, name): (Base, &str)) -> Option<Chart> {
    let columns = set.columns.iter().filter(|it| it.threads == threads);
    let mut series = Vec::from_iter(columns.map(|&it| Curve::new(set, it, base).series(set)));
    let works = series.iter().flat_map(|it| &it.points).map(|&(work, _)| work);
    let ends = [works.clone().reduce(f64::min)?, works.reduce(f64::max)?];
    let level =
        |name, look, height| Series::new(name, look, ends.into_iter().map(move |it| (it, height)));
    let worth = geometric_mean(set.workloads.iter().filter_map(|it| it.worth(threads)));
    series.extend(worth.map(|it| level("the control", Look::Control, it)));
    series.push(level("no gain", Look::Guide, 1.0));
    let (title, x) = (
        format!("Speedup on {threads} threads, over {name}"),
        Scale::time("one propagation, on one thread"),
    );
    Chart::xy(&title, x, Scale::speedup_on(threads), series)
}

fn most_threads(set: &Set) -> Option<usize> {
    set.columns.iter().map(|it| it.threads).max()
}

fn table(set: &Set) -> Table {
    let curves = Vec::from_iter(
        set.columns.iter().map(|&it| [ITSELF, BEST].map(|(base, _)| Curve::new(set, it, base))),
    );
    let shares = |own: &Curve, share: fn(&Runs) -> Option<f64>| {
        mean(own.points.last()?.set.runs(own.column).filter_map(share)).map(percent)
    };
    Table::of(
        "The work in one propagation from which threads pay, as time and (revisions)",
        &curves,
    )
    .column("contestant", |[own, _]| set.label(own.column))
    .column("over itself", |[own, _]| own.cell())
    .column("over the best", |[_, best]| best.cell())
    .column("its widest", |[own, _]| own.points.last().map(|point| duration(point.work)))
    .column("speedup there", |[own, _]| {
        let Point { set, speedup, .. } = own.points.last()?;
        Some(Cell::from(times(speedup.value())).beside(set.worth(own.column)))
    })
    .column("in parallel", |[own, _]| shares(own, |runs| runs.parallel_share()))
    .column("busiest thread", |[own, _]| shares(own, |runs| runs.busiest_share()))
    .done()
}

pub(crate) fn lead(results: &Results) -> Lead {
    let mut set = threaded(results);
    set.columns = set.widest_columns();
    Lead { table: table(&set), chart: most_threads(&set).and_then(|it| chart(&set, it, ITSELF)) }
}

/// A strategy that counts something for itself gets all of its rows.
pub(crate) fn terminal_tables(results: &Results) -> Vec<Table> {
    let (all, mut set) = (results.group(Group::Replay), threaded(results));
    set.columns = set.widest_columns();
    let mut counting = Set { workloads: all.workloads.clone(), columns: all.widest_columns() };
    counting
        .columns
        .retain(|&it| all.runs(it).flat_map(|runs| &runs.rows).any(|row| !row.counters.is_empty()));
    let speedups = match set.columns.is_empty() {
        true => replays::speedups(&all, "speedup over the best sequential", Base::BestSequential),
        false => replays::speedups(&set, "speedup over itself on one thread", Base::Itself),
    };
    vec![speedups.brief(), replays::runs(&counting), table(&set)]
}

pub(crate) fn section(results: &Results) -> Section {
    let text = "Work is the time that one propagation takes on one thread: by the strategy itself, or \
        by the best sequential one. A point is the geometric mean of the workloads whose work is within \
        a factor of about three. Threads pay from the first point with a clear gain, if that and every \
        wider point gain 5% or more; a large marker shows it. The control is how many threads' work \
        independent solves did at once. A slow strategy has no point where it sat out.";
    let set = threaded(results);
    let counts = distinct(set.columns.iter().map(|it| it.threads));
    let charts = counts.iter().flat_map(|&it| [ITSELF, BEST].map(|base| chart(&set, it, base)));
    let widest =
        by_work(&set, |it| Some(Shape::of(it)?.width())).pop().filter(|_| counts.len() > 1);
    let title = "The widest propagations, over one thread";
    let by_threads = widest.and_then(|(set, _)| threads::overlaid(title, &set, Base::Itself));
    Section::new("When threads pay", text)
        .with_charts(charts.flatten().chain(by_threads))
        .with_tables(
            (counts.len() > 1).then(|| Table {
                title: "The same at each count of threads".into(),
                ..table(&set)
            }),
        )
}

/// The columns on the most threads: those that pay, from the earliest, and those that never do.
fn paying<'a>(set: &Set<'a>, base: Base) -> (Vec<Curve<'a>>, Vec<Curve<'a>>) {
    let curves = set.widest_columns().into_iter().map(|it| Curve::new(set, it, base));
    let (mut paying, others): (Vec<_>, _) =
        curves.filter(|it| !it.points.is_empty()).partition(|it| it.pays_from().is_some());
    sort_by_number(&mut paying, |it| it.pays_from().map_or(0.0, |point| point.work));
    (paying, others)
}

pub(crate) fn over_itself(results: &Results) -> Option<String> {
    let set = threaded(results);
    let ((paying, others), threads) = (paying(&set, Base::Itself), most_threads(&set)?);
    let all = paying.len() + others.len();
    let works = paying.iter().filter_map(|it| Some(it.pays_from()?.work));
    let from =
        replays::range(works, duration).map(|it| format!(", from {it} of work in a propagation"));
    let worth = geometric_mean(set.workloads.iter().filter_map(|it| it.worth(threads)))?;
    Some(format!(
        "On {threads} threads, which were worth {} to the control, {} of {all} parallel strategies \
         come to beat themselves on one{}.",
        figure(worth),
        paying.len(),
        from.unwrap_or_default(),
    ))
}

pub(crate) fn over_the_best(results: &Results) -> Option<String> {
    let set = threaded(results);
    let (paying, others) = paying(&set, Base::BestSequential);
    let gain = |it: &Curve| {
        let (from, widest) = (it.pays_from()?, it.points.last()?);
        Some(format!(
            "{} beats the best sequential strategy from {} of work in a propagation, and runs at {} \
             its speed on {}.",
            set.label(it.column),
            duration(from.work),
            times(widest.speedup.value()),
            duration(widest.work),
        ))
    };
    let works = others.iter().filter_map(|it| Some(it.points.last()?.work));
    match paying.is_empty() {
        true => Some(format!(
            "No parallel strategy clearly beats the best sequential one, on up to {} of work in a propagation.",
            duration(works.reduce(f64::max)?)
        )),
        false => Some(Vec::from_iter(paying.iter().filter_map(gain)).join(" ")),
    }
}
