//! What the threads did: each contestant over itself on one thread, beside the control.

use wfclab_model::internal::sort_by_key;

use crate::lab::page::{Cell, Chart, Lead, Look, Scale, Section, Series, Table};
use crate::lab::record::{DEFAULT, Group, Kind, Way};
use crate::lab::results::{Base, Column, Results, Set, Workload};
use crate::lab::stats::{Ratio, gaining_from, geometric_mean, mean};
use crate::lab::text::{any_of, count, distinct, figure, percent, ratio, times};

/// A control is low under this share of the physical cores that it asked for.
const LOW_WORTH: f64 = 0.8;
/// A record is warned of when more than this share of its controls are low.
const MOST_LOW: f64 = 0.25;

/// One contestant on one group's workloads, at each count of threads above one.
pub(crate) struct Curve<'a> {
    group: Group,
    set: Set<'a>,
    /// The least size from which its threads gain, if it ran at several.
    gains_from: Option<String>,
}

pub(crate) fn curves<'a>(results: &'a Results) -> Vec<Curve<'a>> {
    let mut curves = Vec::new();
    // A mean over the widths of replays would say nothing.
    for group in results.groups().into_iter().filter(|&it| it != Group::Replay) {
        let all = results.every_way(group);
        let threaded = Vec::from_iter(all.columns.iter().copied().filter(|it| it.threads > 1));
        for columns in threaded.chunk_by(|a, b| a.strategy == b.strategy) {
            let (mut workloads, widest) = (all.workloads.clone(), columns[columns.len() - 1]);
            // On a grid that is not cut, regions have nothing to give a thread.
            let may_be_whole = widest.way == Way::Regions && group.traits().compares_propagators;
            workloads.retain(|it| !may_be_whole || it.about.regions != 1);
            let set = Set { workloads, columns: columns.into() };
            if set.mean_speedup(widest, Base::Itself).is_some() {
                curves.push(Curve { group, set, gains_from: gains_from(results, group, widest) });
            }
        }
    }
    // What a user can gain from comes before the propagators.
    sort_by_key(&mut curves, |it| it.widest().way == Way::Whole);
    curves
}

/// The least number of cells from which `column` clearly beats itself on one thread, and is no
/// slower at any larger one. Only samples that ran at several sizes count.
fn gains_from(results: &Results, group: Group, column: Column) -> Option<String> {
    let is_alike = |other: Group| {
        other == group || column.way == Way::Regions && !other.traits().grows_with_threads
    };
    let all = results.set(|it| is_alike(it.about.group)).speedups(column, Base::Itself);
    let has_sizes = |own: &Workload| {
        all.iter()
            .any(|(it, _)| it.about.sample == own.about.sample && it.about.cells != own.about.cells)
    };
    let mut sized = Vec::from_iter(all.iter().filter(|it| has_sizes(it.0) && it.1.freedom > 0.0));
    sort_by_key(&mut sized, |it| std::cmp::Reverse(it.0.about.cells));
    let smallest = sized.last()?.0.about.cells;
    let by_size = sized.chunk_by(|a, b| a.0.about.cells == b.0.about.cells).filter_map(|alike| {
        Some((alike[0].0.about.cells, Ratio::mean(&Vec::from_iter(alike.iter().map(|it| it.1)))?))
    });
    Some(match gaining_from(by_size, 1.0) {
        Some(cells) if cells == smallest => format!("≤ {cells} cells"),
        Some(cells) => format!("{cells} cells"),
        None => "no size here".into(),
    })
}

/// Karp and Flatt's serial fraction: the share of the work that would explain `speedup` by Amdahl's law.
fn serial_fraction(speedup: f64, threads: f64) -> f64 {
    (1.0 / speedup - 1.0 / threads) / (1.0 - 1.0 / threads)
}

impl<'a> Curve<'a> {
    fn widest(&self) -> Column<'a> {
        self.set.columns[self.set.columns.len() - 1]
    }

    fn name(&self) -> String {
        let (Column { solver, way, strategy, .. }, what) =
            (self.widest(), self.group.traits().heading);
        match solver == DEFAULT && way != Way::Whole && !self.group.traits().compares_propagators {
            true => what.into(),
            false => format!("{what}: {strategy}"),
        }
    }

    /// Under weak scaling, it is the work done in a given time, over that of the least grid on one thread.
    fn speedup(&self, column: Column) -> Option<Ratio> {
        let least = self.set.workloads.iter().min_by_key(|it| it.about.cells)?;
        if !self.group.traits().grows_with_threads {
            return self.set.mean_speedup(column, Base::Itself);
        }
        let own = self.set.workloads.iter().find(|it| it.of(column).is_some())?;
        let ratio = own.of(column)?.over(least.get(column.strategy, 1)?)?;
        let growth = own.about.cells as f64 / least.about.cells.max(1) as f64;
        Some(Ratio { log: ratio.log + growth.max(1.0).ln(), ..ratio })
    }

    /// Its speedup on the most threads, for a sentence.
    fn gain(&self) -> Option<String> {
        let (widest, what) = (self.widest(), self.group.traits().heading.to_lowercase());
        let speedup = times(self.speedup(widest)?.value());
        Some(match widest.way {
            Way::Whole => format!("{speedup} for {} ({what})", widest.strategy),
            _ => format!("{speedup} for {what}"),
        })
    }

    fn modelled(&self, threads: usize) -> Option<f64> {
        let schedules = self.set.workloads.iter().filter_map(|it| it.schedule());
        let is_modelled = matches!(self.widest().way, Way::Regions | Way::World);
        geometric_mean(schedules.filter(|_| is_modelled).map(|it| it.speedup(threads)))
    }

    fn over_best_sequential(&self, column: Column) -> Option<Ratio> {
        let has_rival = column.way == Way::Whole
            || self.set.workloads.iter().any(|it| it.first_in(Way::Whole).is_some());
        self.set.mean_speedup(column, Base::BestSequential).filter(|_| has_rival)
    }

    fn chart(&self) -> Option<Chart> {
        let line = |name, look, height: &dyn Fn(Column) -> Option<f64>| {
            let points =
                self.set.columns.iter().filter_map(|&it| Some((it.threads as f64, height(it)?)));
            Series::new(name, look, [(1.0, 1.0)].into_iter().chain(points))
        };
        let mut measured = line("measured", Look::Line, &|it| Some(self.speedup(it)?.value()));
        measured.bars.extend(self.set.columns.iter().filter_map(|&it| {
            self.speedup(it)?.interval().map(|(low, high)| (it.threads as f64, low, high))
        }));
        let series = vec![
            measured,
            line("the control", Look::Dots, &|it| self.set.worth(it)),
            line("modelled", Look::Dashed, &|it| self.modelled(it.threads)),
            line("ideal", Look::Guide, &|it| Some(it.threads as f64)),
        ];
        let y = Scale::speedup_on(self.widest().threads);
        Chart::xy(&format!("{}, over one thread", self.name()), Scale::Counts("threads"), y, series)
    }
}

/// Speedup against threads, with a line for each strategy. One that takes no threads lies level.
pub(crate) fn overlaid(title: &str, set: &Set, base: Base) -> Option<Chart> {
    let mut counts = distinct(set.columns.iter().map(|it| it.threads).chain([1]));
    counts.sort_unstable();
    let (most, is_own) = (*counts.last().filter(|&&it| it > 1)?, matches!(base, Base::Itself));
    let speedup = |column: Column<'_>| set.mean_speedup(column, base).map(Ratio::value);
    let line = |columns: &[Column]| {
        let points = columns.iter().filter_map(|&it| Some((it.threads as f64, speedup(it)?)));
        let mut points = Vec::from_iter(points);
        match (columns[0].kind, &points[..]) {
            (Kind::Parallel, _) if is_own && columns[0].threads > 1 => points.push((1.0, 1.0)),
            (Kind::Sequential, &[(_, level)]) if !is_own => points.push((most as f64, level)),
            _ => {}
        }
        let look = if columns[0].kind == Kind::Parallel { Look::Line } else { Look::Dashed };
        Series::new(columns[0].strategy, look, points.into_iter())
    };
    let mut series =
        Vec::from_iter(set.columns.chunk_by(|a, b| a.strategy == b.strategy).map(line));
    let worth = |&threads: &usize| {
        let worth = geometric_mean(set.workloads.iter().filter_map(|it| it.worth(threads)));
        Some((threads as f64, if threads == 1 { 1.0 } else { worth? }))
    };
    series.push(Series::new("the control", Look::Dots, counts.iter().filter_map(worth)));
    series.push(Series::new("ideal", Look::Guide, counts.iter().map(|&it| (it as f64, it as f64))));
    let y = if is_own { Scale::speedup_on(most) } else { Scale::SPEEDUP };
    Chart::xy(title, Scale::Counts("threads"), y, series)
}

/// The summary, and the chart of regions on large grids or else the first.
pub(crate) fn lead(results: &Results) -> Lead {
    let curves = curves(results);
    let best = curves.iter().find(|it| it.group == Group::Scaling).or(curves.first());
    Lead { table: summary(&curves), chart: best.and_then(Curve::chart) }
}

fn table<'a>(title: &str, rows: impl Iterator<Item = (&'a Curve<'a>, Column<'a>)>) -> Table {
    // Amdahl's law is for a fixed size.
    let is_fixed = |curve: &Curve| !curve.group.traits().grows_with_threads;
    let table = Table::of(title, rows)
        .column("what", |(curve, _)| curve.name())
        .column("threads", |(curve, it)| format!("{}{}", it.threads, curve.set.star(it)))
        .column("workloads", |(curve, it)| curve.set.runs(it).count().to_string())
        .column("time", |(curve, it)| Cell::time(curve.set.time(it)))
        .column("over itself on 1", |(curve, it)| Cell::speedup(curve.speedup(it)))
        .column("control", |(curve, it)| curve.set.worth(it).map(figure))
        .column("efficiency", |(curve, it)| {
            Some(percent(curve.speedup(it)?.value() / it.threads as f64))
        })
        .column("Karp–Flatt", |(curve, it)| {
            let speedup = curve.speedup(it).filter(|_| is_fixed(curve))?;
            Some(percent(serial_fraction(speedup.value(), it.threads as f64)))
        })
        .column("modelled", |(curve, it)| curve.modelled(it.threads).map(times))
        .column("over best sequential", |(curve, it)| Cell::speedup(curve.over_best_sequential(it)))
        .column("gains from", |(curve, it)| {
            curve.gains_from.clone().filter(|_| is_fixed(curve) && it == curve.widest())
        });
    table.done().without_blanks()
}

/// Each curve on its most threads.
pub(crate) fn summary(curves: &[Curve]) -> Table {
    table("What the threads did", curves.iter().map(|it| (it, it.widest())))
}

/// Each curve at each count of threads, if some has several.
pub(crate) fn by_count(curves: &[Curve]) -> Option<Table> {
    curves.iter().find(|it| it.set.columns.len() > 1)?;
    let rows = curves.iter().flat_map(|curve| curve.set.columns.iter().map(move |&it| (curve, it)));
    Some(table("At each count of threads", rows))
}

pub(crate) fn section(results: &Results) -> Section {
    let text = "Geometric means over the workloads. The control is how many threads' work that many \
        independent solves did at once, in the same rounds: no code gains more, but for its caches. \
        Efficiency is the speedup divided by the threads. The Karp–Flatt fraction is the serial share \
        that would explain the speedup; if it rises with the threads, the loss is overhead. Under \
        weak scaling the grid grows with the threads, and the speedup is in cells a second.";
    let curves = curves(results);
    let charts = curves.iter().filter(|it| it.set.columns.len() > 1).filter_map(Curve::chart);
    let tables = [summary(&curves)].into_iter().chain(by_count(&curves));
    Section::new("Speedup against threads", text).with_charts(charts).with_tables(tables)
}

/// Ends a sentence on a gain: what the threads themselves did, and what they had to do it with.
pub(crate) fn credit(set: &Set, column: Column) -> String {
    let own = set.mean_speedup(column, Base::Itself).map(|it| {
        let worth = set.worth(column).map(|it| format!(", where the control gains {}", times(it)));
        format!(" Over itself on one thread it is {}{}.", ratio(it), worth.unwrap_or_default())
    });
    own.unwrap_or_default()
}

/// What threads gained over one, other than within a propagation.
pub(crate) fn gains(results: &Results) -> Option<String> {
    let mut curves = curves(results);
    curves.retain(|it| it.widest().way != Way::Whole);
    let gains = Vec::from_iter(curves.iter().filter_map(Curve::gain)).join(", ");
    Some(format!(
        "On {} threads, the speedup over one is {gains}.",
        curves.first()?.widest().threads
    ))
}

pub(crate) fn gains_in_propagation(results: &Results) -> Option<String> {
    let mut curves = curves(results);
    curves.retain(|it| it.widest().way == Way::Whole);
    let gains = Vec::from_iter(curves.iter().filter_map(Curve::gain)).join(", ");
    curves.first().map(|_| format!("Within one propagation, it is {gains}."))
}

pub(crate) fn control(results: &Results) -> Option<String> {
    let worth = geometric_mean(curves(results).iter().filter_map(|it| it.set.worth(it.widest())))?;
    Some(format!("Independent solves on as many threads gained {}.", times(worth)))
}

/// The cores were not all there.
pub(crate) fn warning(results: &Results) -> Option<String> {
    let set = results.all();
    let low = |threads: usize| {
        let own = || {
            set.workloads.iter().flat_map(|&it| it.controls(threads).map(move |worth| (it, worth)))
        };
        let is_low = |(it, worth): (&Workload, f64)| {
            worth < LOW_WORTH * threads.min(it.machine.whole_cores()) as f64
        };
        let share = mean(own().map(is_low).map(f64::from)).filter(|&it| it > MOST_LOW)?;
        let usual = figure(geometric_mean(own().map(|it| it.1))?);
        Some(format!(
            "{} were worth {usual}, and low in {} of the rounds",
            count(threads, "thread"),
            percent(share)
        ))
    };
    let lows =
        any_of(distinct(set.columns.iter().map(|it| it.threads)).into_iter().filter_map(low))?;
    Some(format!(
        "The control was low: {lows}. The machine held the speedups from threads down; run again \
         when it is quiet, or pin the run to cores of its own."
    ))
}
