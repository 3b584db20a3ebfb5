//! The sentences that open a report. All are computed from the record.

use super::{causes, look_ahead, peers, regions, threads, warnings, worlds};
use crate::lab::record::{BASELINE, DEFAULT, Group, Kind, Status, Way};
use crate::lab::results::{Base, Column, Results, Set, Workload};
use crate::lab::stats::{Ratio, mean};
use crate::lab::text::{self, any_of, count, distinct, duration, percent, some_of, with_interval};

/// A propagator that shares less of its work than this is not called parallel.
const LEAST_SHARED: f64 = 0.01;

/// Each gives a sentence, if the record has the figures for it.
pub(crate) type Sentences = &'static [fn(&Results) -> Option<String>];

/// How the contestants compare with one another.
pub(crate) const COMPARISONS: Sentences = &[
    peers::as_generated,
    peers::with_their_search,
    peers::all_told,
    best_sequential,
    look_ahead::sentence,
    propagators,
    on_cut_grids,
    on_the_first_propagation,
    at_an_ordinary_size,
    on_large_grids,
    |it| parallel(&it.group(Group::Batch), "On batches the fastest use of threads is"),
];

/// What any report says after those.
pub(crate) fn others(results: &Results) -> Vec<String> {
    let solves = results.group(Group::Solve);
    let outside = solves.columns.iter().filter(|it| it.kind == Kind::Outside);
    let solved = [Group::Wrapped, Group::World].map(|group| solved(results, group));
    let others = [widths(&solves), worlds::sentence(results), seams(results)];
    outside.map(|&it| against_outside(&solves, it)).chain(solved).chain(others).flatten().collect()
}

/// What even the shortest summary must not leave out.
pub(crate) fn side_notes(results: &Results) -> Vec<String> {
    let mut notes = Vec::from_iter(second_opinions(results));
    let all = results.all();
    for &column in all.columns.iter().filter(|it| it.kind == Kind::Outside) {
        let mut groups = results.groups();
        groups.retain(|&group| results.every_way(group).runs(column).next().is_none());
        let names = Vec::from_iter(groups.iter().map(|&it| it.traits().heading)).join("; ");
        let note = format!("{} sat out what is about our own search: {names}.", column.strategy);
        notes.extend((!groups.is_empty()).then_some(note));
    }
    notes
}

pub(crate) fn propagators(results: &Results) -> Option<String> {
    parallel(&results.group(Group::Solve), "The fastest parallel contestant is")
}

pub(crate) fn on_cut_grids(results: &Results) -> Option<String> {
    let mut set = results.by_regions(|it| it == Group::Solve);
    set.workloads.retain(|it| it.about.regions > 1);
    parallel(&set, "On grids just large enough to cut, the fastest use of threads is")
}

fn on_the_first_propagation(results: &Results) -> Option<String> {
    let opening = "On the first propagation of a large pinned grid, the fastest is";
    parallel(&results.group(Group::FirstPropagation), opening)
}

pub(crate) fn at_an_ordinary_size(results: &Results) -> Option<String> {
    parallel(&results.group(Group::Ordinary), "At an ordinary size the fastest use of threads is")
}

pub(crate) fn on_large_grids(results: &Results) -> Option<String> {
    parallel(&results.group(Group::Scaling), "On large grids the fastest use of threads is")
}

/// The names of the workloads where some run ended in one of these ways.
fn ended<'a>(set: &Set<'a>, how: impl Fn(Status) -> bool) -> Vec<&'a str> {
    let ended = |it: &&&Workload| it.rows().any(|row| how(row.status));
    set.workloads.iter().filter(ended).map(|it| it.name).collect()
}

/// How many workloads were solved in every run.
pub(crate) fn solved(results: &Results, group: Group) -> Option<String> {
    let set = &results.group(group);
    let slowest = set.workloads.iter().flat_map(|it| it.rows()).max_by_key(|it| it.solve_ns)?;
    let solved = set.workloads.len() - ended(set, |it| !it.is_success()).len();
    let mut text = format!("{solved} of {} solved and valid", set.workloads.len());
    let statuses = set.workloads.iter().flat_map(|it| &it.runs).filter_map(|it| it.failure());
    for status in distinct(statuses.map(|it| it.status)) {
        text += &format!("; {}: {}", status.name(), some_of(&ended(set, |it| it == status)));
    }
    let (heading, time) = (group.traits().heading, duration(slowest.solve_ns as f64));
    Some(format!("{heading}: {text}; the longest run took {time}, on {}.", slowest.workload))
}

pub(crate) fn best_sequential(results: &Results) -> Option<String> {
    let set = results.group(Group::Solve);
    let (best, _) = set.fastest(Base::BestSequential, |it| it.kind == Kind::Sequential)?;
    let time = duration(set.time(best)?);
    let mut sentence =
        format!("The fastest sequential strategy is {}, at {time} a solve", best.strategy);
    let timed = set.runs(best).count();
    if let Some(speedup) =
        set.mean_speedup(best, Base::Baseline).filter(|_| best.strategy != BASELINE)
    {
        sentence += &format!(" and {} the speed of the baseline, sweep", with_interval(speedup));
        let shared = set.speedups(best, Base::Baseline).len();
        if shared < timed {
            sentence += &format!(" (which ran on {shared})");
        }
    }
    Some(format!("{sentence}, over {}.", count(timed, "workload")))
}

fn against_outside(set: &Set, outside: Column) -> Option<String> {
    let (ours, base) = (set.column(DEFAULT, 1)?, Base::Named(outside.strategy, outside.threads));
    let speedups = set.speedups(ours, base);
    let ((worst, least), (best, most)) = (speedups.first()?, speedups.last()?);
    Some(format!(
        "Against {}, {DEFAULT} runs at {} the speed on the {} that both solved, from {} on {} to {} \
         on {}.",
        set.label(outside),
        with_interval(set.mean_speedup(ours, base)?),
        count(speedups.len(), "workload"),
        text::times(least.value()),
        worst.name,
        text::times(most.value()),
        best.name,
    ))
}

fn parallel(set: &Set, opening: &str) -> Option<String> {
    let is_threaded = |it: &Column| it.kind == Kind::Parallel && it.threads > 1;
    let is_idle = |it: &Column| {
        it.way == Way::Whole && set.parallel_share(*it).is_some_and(|it| it < LEAST_SHARED)
    };
    let idle = set.fastest(Base::BestSequential, |it| is_threaded(it) && is_idle(it)).map(|(it, speedup)| {
        format!(
            "{} logged {} of its revisions as parallel ({}), so its {} the speed of the best sequential strategy says nothing of threads.",
            set.label(it),
            percent(set.parallel_share(it).unwrap_or(0.0)),
            set.workloads[0].about.group.traits().heading.to_lowercase(),
            text::times(speedup.value()),
        )
    });
    let fastest = set.fastest(Base::BestSequential, |it| is_threaded(it) && !is_idle(it));
    let sentences = fastest
        .map(|(column, speedup)| fastest_of(set, opening, column, speedup))
        .into_iter()
        .chain(idle);
    sentences.reduce(|first, second| format!("{first} {second}"))
}

fn fastest_of(set: &Set, opening: &str, column: Column, speedup: Ratio) -> String {
    let verdict = match speedup {
        it if it.is_gain() => "a gain",
        it if it.is_loss() => "a slowdown",
        it if it.interval().is_some() => "no clear difference",
        _ => "from too few seeds to judge",
    };
    let speedups = set.speedups(column, Base::BestSequential);
    let gains = speedups.iter().filter(|it| it.1.is_gain()).count();
    let wins = match speedups.len() {
        all @ 2.. if speedup.is_gain() => {
            format!(", and a clear one on {gains} of {all} workloads")
        }
        all => format!(", over {}", count(all, "workload")),
    };
    let (label, speedup) = (set.label(column), with_interval(speedup));
    let credit = threads::credit(set, column);
    format!(
        "{opening} {label}, at {speedup} the speed of the best sequential one: {verdict}{wins}.{credit}"
    )
}

fn widths(set: &Set) -> Option<String> {
    let wide = percent(mean(set.workloads.iter().filter_map(|it| causes::wide_share(it)))?);
    Some(format!(
        "In the mean solve, {wide} of the revisions fall in rounds of 32 cells or more; narrower \
         rounds give threads little to share."
    ))
}

fn seams(results: &Results) -> Option<String> {
    let biases = results.workloads.iter().filter_map(|it| Some((it.name, regions::bias(it)?)));
    let excess = |it: &regions::Bias| it.seam_to_interior - it.floor;
    let (name, worst) = biases.max_by(|a, b| excess(&a.1).total_cmp(&excess(&b.1)))?;
    let (bias, floor) = (percent(worst.seam_to_interior), percent(worst.floor));
    Some(format!(
        "Seams show most on {name}: their pattern frequencies differ from the interiors' by \
         {bias}, against a noise floor of {floor}."
    ))
}

/// The workloads that an outside solver calls unsatisfiable, as we do.
fn second_opinions(results: &Results) -> Option<String> {
    let agreed = |it: &&Workload| {
        let proofs = it.rows().filter(|row| row.status == Status::Unsatisfiable);
        distinct(proofs.map(|row| row.kind == Kind::Outside)).len() == 2
    };
    let names = any_of(results.workloads.iter().filter(agreed).map(|it| it.name))?;
    Some(format!("An outside solver agrees that there is no solution to {names}."))
}

pub(crate) fn validity(results: &Results) -> String {
    let valid = results.rows().filter(|it| it.status.is_success()).count();
    let mut sentence = format!(
        "{valid} of {} made an output that passed the checker",
        count(results.rows().count(), "run")
    );
    let mut statuses = distinct(results.rows().map(|it| it.status).filter(|it| !it.is_success()));
    statuses.sort();
    let tally = |&status: &Status| {
        format!("{} {}", results.rows().filter(|it| it.status == status).count(), status.name())
    };
    if !statuses.is_empty() {
        sentence +=
            &format!("; the rest: {}", statuses.iter().map(tally).collect::<Vec<_>>().join(", "));
    }
    let compared = results.workloads.iter().any(|workload| {
        let ours = workload.runs.iter().filter(|it| it.column.kind != Kind::Outside);
        ours.filter(|it| it.rows.iter().any(|row| row.output_hash.is_some())).count() > 1
    });
    if compared && warnings::disagreements(results).is_empty() {
        sentence += ". Our strategies drew the same output from each seed and search setting";
    }
    sentence + "."
}
