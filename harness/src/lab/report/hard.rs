//! The tables of the hard suite: how often a set is solved, and what one revision costs.

use super::chart::{Chart, Ranked, Scale};
use super::results::{Column, Runs, Set, Workload};
use super::table::{Cell, Table, Tone};
use crate::lab::record::{DEFAULT, Group, Status, Way};
use crate::lab::text::{self, duration};

/// The table that a `group` has besides its times and speedups, if any.
pub(super) fn table(set: &Set, group: Group) -> Option<Table> {
    match group {
        Group::Hard => {
            Some(reliability(set, "Hard sets: success and the slowest seed of each contestant"))
        }
        Group::Wildcard | Group::Kernels => Some(super::speed::grid(
            set,
            group,
            "time of a solve ÷ its revisions",
            &set.columns,
            &|workload, it| Cell::or_dash(workload.of(it).and_then(per_revision).map(duration)),
        )),
        _ => None,
    }
}

fn per_revision(runs: &Runs) -> Option<f64> {
    let counted = |row: &crate::lab::record::Row| row.revisions.filter(|_| row.status.is_success());
    let revisions = runs.sum(counted);
    (revisions > 0.0).then(|| runs.sum(|row| counted(row).and(Some(row.solve_ns))) / revisions)
}

fn reliability(set: &Set, title: &str) -> Table {
    let header =
        ["workload", "contestant", "solved", "mean", "slowest seed", "attempts", "a revision"];
    let mut table = Table::new(title, header);
    for workload in &set.workloads {
        for runs in set.columns.iter().filter_map(|&it| workload.of(it)) {
            let solved = runs.rows.iter().filter(|it| it.status.is_success()).count();
            let mut rate = Cell::from(format!("{solved} of {}", runs.rows.len()));
            if let Some(failure) = runs.failure() {
                rate.text += &format!(", {}", failure.status.name());
                rate.tone =
                    if failure.status == Status::Unsupported { Tone::Plain } else { Tone::Bad };
            }
            let slowest =
                runs.rows.iter().filter(|it| it.solve_ns > 0).max_by_key(|it| it.solve_ns);
            let attempts = crate::lab::stats::mean(
                runs.rows.iter().filter_map(|it| Some(it.attempts? as f64)),
            );
            table.rows.push(vec![
                workload.name.into(),
                set.label(runs.column).into(),
                rate,
                Cell::or_dash(runs.time().map(duration)),
                Cell::or_dash(
                    slowest
                        .map(|it| format!("{} (seed {})", duration(it.solve_ns as f64), it.seed)),
                ),
                Cell::or_dash(attempts.map(text::figure)),
                Cell::or_dash(per_revision(runs).map(duration)),
            ]);
        }
    }
    table
}

/// The default search, or the nearest to it that ran.
fn default<'a>(set: &Set<'a>) -> Option<Column<'a>> {
    let ways = [Way::Auto, Way::Regions, Way::Whole];
    ways.into_iter().find_map(|way| set.column(&way.column(DEFAULT), 1))
}

/// How often that solves each set, and how long it takes.
pub(super) fn lead(set: &Set) -> (Table, Option<Chart>) {
    let set = Set { workloads: set.workloads.clone(), columns: Vec::from_iter(default(set)) };
    let row = |workload: &&Workload| {
        let runs = workload.of(*set.columns.first()?)?;
        let times = || runs.times.values().copied();
        let interval = times().reduce(f64::min).zip(times().reduce(f64::max));
        Some(Ranked { name: workload.name.into(), value: runs.time()?, interval })
    };
    let mut rows = Vec::from_iter(set.workloads.iter().filter_map(row));
    rows.sort_by(|a, b| a.value.total_cmp(&b.value));
    let chart = Chart::ranking(
        "Time, from the fastest seed to the slowest",
        Scale::time("time"),
        None,
        &rows,
    );
    (reliability(&set, "Success and the slowest seed"), chart)
}

/// How the default search fared, in a sentence.
pub(super) fn sentence(set: &Set) -> Option<String> {
    let (ours, hard) =
        (default(set)?, set.workloads.iter().filter(|it| it.about.group == Group::Hard));
    let rows: Vec<_> = hard.filter_map(|it| it.of(ours)).flat_map(|it| &it.rows).collect();
    rows.first()?;
    let solved = rows.iter().filter(|it| it.status.is_success());
    let slowest = solved.clone().max_by_key(|it| it.solve_ns);
    let slowest = slowest.map(|it| {
        format!(
            "; the slowest took {}, on {} with seed {}",
            duration(it.solve_ns as f64),
            it.workload,
            it.seed
        )
    });
    let runs = text::count(rows.len(), "run");
    Some(format!(
        "On the hard sets, {} solved {} of {runs}{}.",
        ours.strategy,
        solved.count(),
        slowest.unwrap_or_default()
    ))
}
