//! A few samples and the main strategies.

use super::definition::{Definition, Outline};
use crate::lab::measure::{Event, Lane, Method, OURS, PICKED, Pace, Who, probes};
use crate::lab::page::Table;
use crate::lab::record::{Choices, Group, SampleOrigin, Way};
use crate::lab::results::Results;
use crate::lab::topics::{findings, look_ahead, payoff, regions, replays, speed};
use crate::lab::workload::{KNOT, Library, PINNED_ENTRIES, Scope, Workload};

/// Entries of the standard `samples.xml`, from 12 patterns to 437.
const ENTRIES: [usize; 8] = [13, 39, 38, 27, 6, 3, 66, 51];

const PACE: Pace = Pace::new(5, 3);

/// The short form of the propagation suite has these widths, and leaves out the slow regulars.
const WIDTHS: [usize; 2] = [8, 128];
const IN_REPLAYS: Who = |it| OURS(it) && (PICKED(it) || it.is_parallel() || !it.is_built_in);

pub(super) const SUITE: Definition = Definition {
    workloads,
    library: Library::List,
    method: Method {
        events: &[
            Event::new(Group::Solve, PACE, Lane::AS_ENTERED),
            // These are too large for anyone who was only added.
            Event::new(Group::Scaling, PACE, &[Lane::whole(PICKED), Lane::REGIONS])
                .keeping(probes::WITH_SEAMS),
            Event::new(Group::FirstPropagation, PACE, &[Lane::whole(OURS)]),
            Event::new(Group::Replay, PACE, &[Lane::whole(IN_REPLAYS)])
                .keeping(&[probes::replayed]),
        ],
        splits_phases: true,
        ..Method::USUAL
    },
    outline: Outline {
        answer: &[
            findings::best_sequential,
            look_ahead::sentence,
            findings::propagators,
            payoff::over_the_best,
            findings::on_cut_grids,
            findings::on_large_grids,
        ],
        tables: &[(Group::Replay, replays::tables)],
        at_a_terminal: Some(brief_tables),
        is_brief: true,
        ..Outline::USUAL
    },
};

fn workloads(scope: &Scope) -> Vec<Workload> {
    let (samples, [circles, rooms]) = (scope.samples, scope.samples.of_the_study());
    let few = match samples.source {
        SampleOrigin::BuiltIn => samples.all(),
        _ => samples.some(&ENTRIES),
    };
    [
        scope.each(Group::Solve, &[few, samples.of_other_kinds()].concat(), &[]),
        scope.each(Group::Solve, &[&circles], &[[48; 2], [96; 2]]),
        scope.each(Group::Scaling, &[&rooms, samples.one(KNOT)], &[[160; 2], [512; 2]]),
        scope.pinned(&PINNED_ENTRIES[..1]),
        scope.replays(samples.one(PINNED_ENTRIES[0]), &WIDTHS),
    ]
    .concat()
}

/// Times, overall speedups and regions. Unless the user chose the contestants or the thread counts,
/// a parallel strategy is shown on the most threads only.
fn brief_tables(results: &Results) -> Vec<Table> {
    let Choices { strategies, threads, .. } = &results.manifest().choices;
    let is_timed =
        |group| group != Group::Replay && (group != Group::Scaling || !strategies.is_empty());
    let (mut timed, mut solves) =
        (results.set(|it| is_timed(it.about.group)), results.group(Group::Solve));
    if strategies.is_empty() && threads.is_empty() {
        (timed.columns, solves.columns) = (timed.widest_columns(), solves.widest_columns());
    }
    timed
        .columns
        .retain(|it| it.way == Way::Whole || it.way == Way::Auto && !strategies.is_empty());
    let mut overall = speed::overall(&solves, Group::Solve);
    overall.title = "Solving: speedup over sweep and over the best sequential".into();
    overall
        .keep_columns(|name| ["contestant", "over sweep", "over best sequential"].contains(&name));
    let mut by_regions = results.by_regions(|_| true);
    by_regions.workloads.retain(|it| it.about.regions > 1);
    let times = speed::times(&timed, Group::Solve);
    [times, overall, replays::brief(results)]
        .into_iter()
        .chain(regions::speedups(&by_regions).map(Table::brief))
        .collect()
}
