//! Our default strategy against whichever outside solver is fastest on each workload.

use crate::lab::page::{Cell, Chart, Look, Scale, Section, Series, Table};
use crate::lab::record::{Caveat, DEFAULT, Detail, Kind};
use crate::lab::results::{Results, Runs, Set, Workload};
use crate::lab::stats::{Ratio, Spread, Times};
use crate::lab::text::{self, count, with_interval};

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

type Margin = fn(&Contest) -> Option<Ratio>;

const MARGINS: [(&str, Margin); 3] = [
    ("As generate solves", |it| it.as_generated),
    ("With the peers' own search", |it| Some(it.speedup)),
    ("With that and set-up on every side", |it| it.with_set_up),
];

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
        let ours = workload.get(DEFAULT, 1)?;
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

fn all<'a>(results: &'a Results) -> Vec<Contest<'a>> {
    contests(&results.set(|it| it.about.group.traits().compares_propagators))
}

pub(crate) fn as_generated(results: &Results) -> Option<String> {
    sentence(results, MARGINS[0])
}

pub(crate) fn with_their_search(results: &Results) -> Option<String> {
    sentence(results, MARGINS[1])
}

pub(crate) fn all_told(results: &Results) -> Option<String> {
    sentence(results, MARGINS[2])
}

fn sentence(results: &Results, (opening, margin): (&str, Margin)) -> Option<String> {
    let contests = all(results);
    let spread = Ratio::spread(&Vec::from_iter(&contests), margin)?;
    Some(format!(
        "{opening}, over the fastest outside solver on each of {}, the speedup of {DEFAULT} is {}, \
         and {} at worst, on {}.",
        count(spread.count, "workload"),
        with_interval(spread.mean),
        text::times(spread.least.value()),
        spread.worst.workload.name
    ))
}

/// The margins over all the workloads, and over pictures and tile sets apart.
pub(crate) fn summary(results: &Results) -> Table {
    let header = [
        "rules",
        "workloads",
        "as generate solves",
        "at worst",
        "with their search",
        "worst of those",
        "and set-up",
    ];
    let (mut table, contests) = (Table::new("Speedup over the fastest peer", header), all(results));
    for (name, kind) in [("all", None), ("pictures", Some(true)), ("tile sets", Some(false))] {
        let own =
            contests.iter().filter(|it| kind.is_none() || it.workload.about.is_picture == kind);
        let own = Vec::from_iter(own);
        let [generated, theirs, whole] = MARGINS.map(|it| Ratio::spread(&own, it.1));
        let mean = |it: Option<Spread<_>>| Cell::speedup(it.map(|it| it.mean));
        let least =
            |it: Option<Spread<_>>| Cell::or_dash(it.map(|it| text::times(it.least.value())));
        let cells = [mean(generated), least(generated), mean(theirs), least(theirs), mean(whole)];
        let row = [name.into(), own.len().to_string().into()].into_iter().chain(cells);
        table.rows.extend((!own.is_empty()).then(|| row.collect()));
    }
    table.without_blanks()
}

pub(crate) fn chart(results: &Results) -> Option<Chart> {
    let contests = all(results);
    let is_as_generated = contests.iter().any(|it| it.as_generated.is_some());
    let (opening, margin) = MARGINS[usize::from(!is_as_generated)];
    let dots = |(name, kind)| {
        let own = contests.iter().filter(|it| it.workload.about.is_picture == kind);
        let points = own
            .filter_map(|it| Some((it.workload.about.patterns.max(1) as f64, margin(it)?.value())));
        Series::new(name, Look::Dots, points)
    };
    let kinds = [("pictures", Some(true)), ("tile sets", Some(false)), ("workloads", None)];
    let title = format!("{opening}, over the fastest peer");
    Chart::xy(&title, Scale::PATTERNS, Scale::SPEEDUP, kinds.map(dots).into())
}

pub(crate) fn section(results: &Results) -> Section {
    let text = "The fastest outside solver is picked for each workload. Set-up is reading the sample, \
        which is the same for all, and then each contestant's own tables; an outside solver's \
        includes handing it our rules. A row's two times are over the seeds that both solved.";
    let header = [
        "workload",
        "fastest peer",
        "its time",
        DEFAULT,
        "speedup",
        "with set-up",
        "as generate solves",
    ];
    let mut table = Table::new("Against the fastest peer", header);
    for it in all(results) {
        let [peer, ours] =
            [it.peer.time_beside(it.ours), it.ours.time_beside(it.peer)].map(Cell::time);
        let names = [it.workload.name, it.peer.column.strategy].map(Cell::from);
        let speedups = [Some(it.speedup), it.with_set_up, it.as_generated].map(Cell::speedup);
        table.rows.push(names.into_iter().chain([peer, ours]).chain(speedups).collect());
    }
    let header = ["workload", "contestant", "seed", "why"];
    let mut doubted = Table::new("Times that our clock replaced", header).of_prose();
    for runs in results.workloads.iter().flat_map(|it| &it.runs) {
        let replaced = runs
            .rows
            .iter()
            .filter(|it| matches!(it.caveat, Some(Caveat::Doubted | Caveat::Distrusted)));
        for row in replaced.filter(|it| it.status.is_success()) {
            let cells = [&row.workload, &row.strategy, &row.seed.to_string(), &row.note];
            doubted.rows.push(cells.map(Cell::from).into());
        }
    }
    Section::new("The fastest peer", text).with_table(table.without_blanks()).with_table(doubted)
}
