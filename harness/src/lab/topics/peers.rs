//! Our default strategy against whichever outside solver is fastest on each workload.

use crate::lab::page::{Cell, Chart, Look, Scale, Section, Series, Table};
use crate::lab::record::{Caveat, DEFAULT, Detail, Kind};
use crate::lab::results::{Results, Runs, Workload, matching};
use crate::lab::stats::{Ratio, Spread, Times};
use crate::lab::text::{self, count, with_interval};

/// One workload that we and some outside solver both solved.
struct Contest<'a> {
    workload: &'a Workload<'a>,
    /// With the peers' search, if that ran.
    ours: Option<&'a Runs<'a>>,
    peer: &'a Runs<'a>,
    speedup: Option<Ratio>,
    /// The same with set-up added on every side, where another peer may be the fastest.
    with_set_up: Option<Ratio>,
    /// That of `generate`'s search, whose failures and repairs count, over the same peer.
    as_generated: Option<Ratio>,
}

type Margin = fn(&Contest) -> Option<Ratio>;

const MARGINS: [(&str, Margin); 3] = [
    ("As generate solves", |it| it.as_generated),
    ("With the peers' own search", |it| it.speedup),
    ("With that and set-up on every side", |it| it.with_set_up),
];

/// A contestant's times, with reading the sample and building its own tables added to each.
fn with_set_up(workload: &Workload, runs: &Runs) -> Option<Times> {
    let own = runs.column.strategy;
    let tables =
        matching!(workload.details, Detail::Prepared { strategy, ns } if strategy == own => *ns)
            .next()?;
    let set_up = workload.about.read_ns as f64 + tables as f64;
    Some(runs.times.iter().map(|(&seed, time)| (seed, time + set_up)).collect())
}

fn contests<'a>(results: &'a Results) -> Vec<Contest<'a>> {
    let set = results.set(|it| it.about.group.traits().compares_propagators);
    let contest = |&workload: &&'a Workload<'a>| {
        let ours = workload.get(DEFAULT, 1);
        let measure = ours.or(workload.as_generated())?;
        let peers = || workload.runs.iter().filter(|it| it.column.kind == Kind::Outside);
        let speedups = peers().filter_map(|peer| Some((peer, measure.over(peer)?)));
        let (peer, _) = speedups.min_by(|a, b| a.1.log.total_cmp(&b.1.log))?;
        let speedup = ours.and_then(|it| it.over(peer));
        let whole =
            |peer| Ratio::paired(&with_set_up(workload, peer)?, &with_set_up(workload, ours?)?);
        let with_set_up = peers().filter_map(whole).min_by(|a, b| a.log.total_cmp(&b.log));
        let as_generated = workload.as_generated().and_then(|it| it.over(peer));
        Some(Contest { workload, ours, peer, speedup, with_set_up, as_generated })
    };
    set.workloads.iter().filter_map(contest).collect()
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
    let contests = contests(results);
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
    let contests = contests(results);
    let kinds = [("all", None), ("pictures", Some(true)), ("tile sets", Some(false))];
    let rows = kinds.into_iter().filter_map(|(name, kind)| {
        let is_own = |it: &&Contest| kind.is_none() || it.workload.about.is_picture == kind;
        let own = Vec::from_iter(contests.iter().filter(is_own));
        (!own.is_empty()).then(|| (name, own.len(), MARGINS.map(|it| Ratio::spread(&own, it.1))))
    });
    let mean = |spread: Option<Spread<_>>| Cell::speedup(spread.map(|it| it.mean));
    let least = |spread: Option<Spread<_>>| spread.map(|it| text::times(it.least.value()));
    let table = Table::of("Speedup over the fastest peer", rows)
        .column("rules", |(name, _, _)| name)
        .column("workloads", |(_, count, _)| count.to_string())
        .column("as generate solves", |(_, _, [generated, _, _])| mean(generated))
        .column("across workloads", |(_, _, [generated, _, _])| {
            generated?.mean.across.map(text::between)
        })
        .column("at worst", |(_, _, [generated, _, _])| least(generated))
        .column("with their search", |(_, _, [_, theirs, _])| mean(theirs))
        .column("worst of those", |(_, _, [_, theirs, _])| least(theirs))
        .column("and set-up", |(_, _, [_, _, whole])| mean(whole));
    table.done().without_blanks()
}

pub(crate) fn chart(results: &Results) -> Option<Chart> {
    let contests = contests(results);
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
    let contests = contests(results);
    let table = Table::of("Against the fastest peer", &contests)
        .column("workload", |it| it.workload.name)
        .column("fastest peer", |it| it.peer.column.strategy)
        .column("its time", |it| {
            Cell::time(it.ours.map_or(it.peer.time(), |ours| it.peer.time_beside(ours)))
        })
        .column(DEFAULT, |it| Cell::time(it.ours.and_then(|ours| ours.time_beside(it.peer))))
        .column("speedup", |it| Cell::speedup(it.speedup))
        .column("with set-up", |it| Cell::speedup(it.with_set_up))
        .column("as generate solves", |it| Cell::speedup(it.as_generated));
    let solved =
        results.workloads.iter().flat_map(Workload::rows).filter(|it| it.status.is_success());
    let replaced =
        solved.filter(|it| matches!(it.caveat, Some(Caveat::Doubted | Caveat::Distrusted)));
    let doubted = Table::of("Times that our clock replaced", replaced)
        .column("workload", |it| it.workload.as_str())
        .column("contestant", |it| it.strategy.as_str())
        .column("seed", |it| it.seed.to_string())
        .column("why", |it| it.note.as_str());
    let tables = [table.done().without_blanks(), doubted.done_as_prose()];
    Section::new("The fastest peer", text).with_tables(tables)
}
