//! Our default strategy against whichever outside solver is fastest on each workload.

use super::page::Section;
use super::results::{Results, Runs, Set, Workload};
use super::speed::OURS;
use super::table::{Cell, Table};
use crate::lab::record::{Detail, Group, Kind};
use crate::lab::stats::{Ratio, Times};
use crate::lab::text::{self, count, duration, with_interval};

/// One workload that we and some outside solver both solved.
struct Contest<'a> {
    workload: &'a Workload<'a>,
    ours: &'a Runs<'a>,
    peer: &'a Runs<'a>,
    speedup: Ratio,
    /// The same with set-up added on every side, where another peer may be the fastest.
    with_set_up: Option<Ratio>,
    /// That of `generate`'s search, whose failures and repairs count, over the same peer.
    as_generated: Option<Ratio>,
}

/// A contestant's times, with reading the sample and building its own tables added to each.
fn with_set_up(workload: &Workload, runs: &Runs) -> Option<Times> {
    let tables = workload.details.iter().find_map(|it| match it {
        Detail::Prepared { strategy, ns } if strategy == runs.column.strategy => Some(*ns as f64),
        _ => None,
    })?;
    let set_up = workload.about.read_ns as f64 + tables;
    Some(runs.times.iter().map(|(&seed, time)| (seed, time + set_up)).collect())
}

fn contests<'a>(set: &Set<'a>) -> Vec<Contest<'a>> {
    let contest = |&workload: &&'a Workload<'a>| {
        let ours = workload.get(OURS, 1)?;
        let peers = || workload.runs.iter().filter(|it| it.column.kind == Kind::Outside);
        let speedups = peers().filter_map(|peer| Some((peer, ours.over(peer)?)));
        let (peer, speedup) = speedups.min_by(|a, b| a.1.log.total_cmp(&b.1.log))?;
        let whole =
            |peer| Ratio::paired(&with_set_up(workload, peer)?, &with_set_up(workload, ours)?);
        let with_set_up = peers().filter_map(whole).min_by(|a, b| a.log.total_cmp(&b.log));
        let as_generated = workload.as_generated().and_then(|it| it.over(peer));
        Some(Contest { workload, ours, peer, speedup, with_set_up, as_generated })
    };
    set.workloads.iter().filter_map(contest).collect()
}

pub(super) fn sentence(set: &Set) -> Option<String> {
    let contests = contests(set);
    let summary = |ratio: fn(&Contest) -> Option<Ratio>| {
        let ratios: Vec<Ratio> = contests.iter().map(ratio).collect::<Option<_>>()?;
        let (worst, least) =
            contests.iter().zip(&ratios).min_by(|a, b| a.1.log.total_cmp(&b.1.log))?;
        let mean = with_interval(Ratio::mean(&ratios)?);
        Some(format!(
            "{mean}, and {} at worst, on {}",
            text::times(least.value()),
            worst.workload.name
        ))
    };
    let solving = summary(|it| Some(it.speedup))?;
    let whole = summary(|it| it.with_set_up)
        .map(|it| format!(" With reading and table building included on every side, it is {it}."));
    let generated = summary(|it| it.as_generated)
        .map(|it| format!(" As generate solves, with its failures and repairs, it is {it}."));
    Some(format!(
        "Over the fastest outside solver on each of {}, from prepared rules to the solved grid, \
         the speedup of {OURS} is {solving}.{}{}",
        count(contests.len(), "workload"),
        whole.unwrap_or_default(),
        generated.unwrap_or_default()
    ))
}

pub(super) fn section(results: &Results) -> Section {
    let text = "The fastest outside solver is picked for each workload. Set-up is reading the sample, \
        which is the same for all, and then each contestant's own tables; an outside solver's \
        includes handing it our rules.";
    let header = [
        "workload",
        "fastest peer",
        "its time",
        OURS,
        "speedup",
        "with set-up",
        "as generate solves",
    ];
    let mut table = Table::new("Against the fastest peer", header);
    for it in contests(&results.set(|it| matches!(it.about.group, Group::Solve | Group::Hard))) {
        let [peer, ours] = [it.peer, it.ours].map(|it| Cell::or_dash(it.time().map(duration)));
        let names = [it.workload.name, it.peer.column.strategy].map(Cell::from);
        let speedups = [Some(it.speedup), it.with_set_up, it.as_generated].map(Cell::speedup);
        table.rows.push(names.into_iter().chain([peer, ours]).chain(speedups).collect());
    }
    let header = ["workload", "contestant", "seed", "why"];
    let mut doubted = Table::new("Times that our clock replaced", header).of_prose();
    for runs in results.workloads.iter().flat_map(|it| &it.runs) {
        let outside = runs.rows.iter().filter(|it| it.kind == Kind::Outside);
        for row in outside.filter(|it| it.status.is_success() && !it.note.is_empty()) {
            let cells = [&row.workload, &row.strategy, &row.seed.to_string(), &row.note];
            doubted.rows.push(cells.map(Cell::from).into());
        }
    }
    Section::new("The fastest peer", text).with_table(table).with_table(doubted)
}
