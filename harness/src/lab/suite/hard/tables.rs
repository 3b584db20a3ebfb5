//! The tables of the hard suite: how often a set is solved, and what one revision costs.

use wfclab_model::internal::sort_by_number;

use crate::lab::page::{Cell, Chart, Lead, Ranked, Scale, Table, Tone};
use crate::lab::record::{DEFAULT, Group, Row, Status, Way};
use crate::lab::results::{Column, Results, Runs, Set, Workload};
use crate::lab::stats::mean;
use crate::lab::text::{self, duration};
use crate::lab::topics::speed;

/// The success rates are those of every way to solve a set.
pub(super) fn success(results: &Results, group: Group) -> Vec<Table> {
    let title = "Hard sets: success and the slowest seed of each contestant";
    speed::with_speedups(reliability(&results.every_way(group), title), results, group)
}

pub(super) fn revisions(results: &Results, group: Group) -> Vec<Table> {
    let cell = |workload: &Workload, it: Column| Cell::time(workload.of(it).and_then(per_revision));
    let table = speed::grid(&results.group(group), group, "time of a solve ÷ its revisions", &cell);
    speed::with_speedups(table, results, group)
}

fn per_revision(runs: &Runs) -> Option<f64> {
    let counted = |row: &Row| row.revisions.filter(|_| row.status.is_success());
    let revisions = runs.sum(counted);
    (revisions > 0.0).then(|| runs.sum(|row| counted(row).and(Some(row.solve_ns))) / revisions)
}

fn reliability(set: &Set, title: &str) -> Table {
    Table::of(title, set.all_runs())
        .column("workload", |(workload, _)| workload.name)
        .column("contestant", |(_, runs)| set.label(runs.column))
        .column("solved", |(_, runs)| rate(runs))
        .column("mean", |(_, runs)| Cell::time(runs.time()))
        .column("slowest seed", |(_, runs)| {
            let slowest =
                runs.rows.iter().filter(|it| it.solve_ns > 0).max_by_key(|it| it.solve_ns)?;
            Some(format!("{} (seed {})", duration(slowest.solve_ns as f64), slowest.seed))
        })
        .column("attempts", |(_, runs)| {
            mean(runs.rows.iter().filter_map(|it| Some(it.attempts? as f64))).map(text::figure)
        })
        .column("a revision", |(_, runs)| Cell::time(per_revision(runs)))
        .done()
}

fn rate(runs: &Runs) -> Cell {
    let rate = format!("{} of {}", runs.successes(), runs.rows.len());
    let Some(Row { status, .. }) = runs.failure() else { return rate.into() };
    let tone = if *status == Status::Unsupported { Tone::Plain } else { Tone::Bad };
    Cell::toned(format!("{rate}, {}", status.name()), tone)
}

/// The default search, or the nearest to it that ran.
fn default<'a>(set: &Set<'a>) -> Option<Column<'a>> {
    let ways = [Way::Auto, Way::Regions, Way::Whole];
    ways.into_iter().find_map(|way| set.column(&way.column(DEFAULT), 1))
}

/// How often that solves each set, and how long it takes.
pub(super) fn lead(results: &Results) -> Lead {
    let mut set = results.every_way(Group::Hard);
    set.columns = Vec::from_iter(default(&set));
    let row = |(workload, runs): (&Workload, &Runs)| {
        let times = || runs.times.values().copied();
        let interval = times().reduce(f64::min).zip(times().reduce(f64::max));
        Some(Ranked { name: workload.name.into(), value: runs.time()?, interval })
    };
    let mut rows = Vec::from_iter(set.all_runs().filter_map(row));
    sort_by_number(&mut rows, |row| row.value);
    let title = "Time, from the fastest seed to the slowest";
    let chart = Chart::ranking(title, Scale::time("time"), None, &rows);
    Lead { table: reliability(&set, "Success and the slowest seed"), chart }
}

/// How the default search fared, in a sentence.
pub(super) fn sentence(results: &Results) -> Option<String> {
    let set = results.every_way(Group::Hard);
    let ours = default(&set)?;
    let rows = Vec::from_iter(set.runs(ours).flat_map(|it| &it.rows));
    rows.first()?;
    let solved = rows.iter().filter(|it| it.status.is_success());
    let slowest = solved.clone().max_by_key(|it| it.solve_ns).map_or(String::new(), |it| {
        let time = duration(it.solve_ns as f64);
        format!("; the slowest took {time}, on {} with seed {}", it.workload, it.seed)
    });
    let (solved, runs) = (solved.count(), text::count(rows.len(), "run"));
    Some(format!("On the hard sets, {} solved {solved} of {runs}{slowest}.", ours.strategy))
}
