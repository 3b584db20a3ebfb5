//! Large outputs: success rate, regions on threads, batches, worlds and memory.

use wfclab_generator::FLAT_CHUNK;
use wfclab_model::input::Kind;

use super::definition::{Definition, Outline};
use crate::lab::measure::{ANYONE, Event, Lane, Method, OUTSIDE, Pace, probes};
use crate::lab::record::{DEFAULT, Group, SampleOrigin, Way};
use crate::lab::registry::Regulars;
use crate::lab::topics::{findings, threads, worlds};
use crate::lab::workload::{BATCH_ENTRIES, KNOT, Library, Sample, Samples, Scope, Workload};

/// Tiles and pictures, with 9 to 149 patterns.
const SCALING_ENTRIES: [usize; 12] = [4, 6, 9, 13, 14, 23, 26, 27, 28, 38, 39, 61];

const REGIONS: Lane = Lane::threaded(Way::Regions);
const WORLD: Lane = Lane::threaded(Way::World);
const AS_GENERATED: &[Lane] = &[Lane::whole(OUTSIDE), Lane::alone(Way::Auto).on_the_most()];
const BOTH_WAYS: &[Lane] = &[Lane::whole(ANYONE), REGIONS];

const EVENTS: &[Event] = &[
    Event::new(Group::Walk, Pace::new(1, 120), &[Lane::alone(Way::World)]),
    Event::new(Group::Growth, Pace::new(1, 120).up_to(3, 20), &[Lane::whole(OUTSIDE), REGIONS]),
    Event::new(Group::Unwrapped, Pace::new(1, 30), AS_GENERATED),
    Event::new(Group::Ordinary, Pace::new(10, 30).up_to(20, 1), BOTH_WAYS)
        .keeping(probes::UNMODELLED),
    Event::new(Group::Wrapped, Pace::new(1, 30), AS_GENERATED),
    Event::new(Group::World, Pace::new(2, 60), &[Lane::alone(Way::Regions), WORLD]).keeping(&[
        probes::widths,
        probes::background,
        probes::seams,
        probes::thumbnail,
    ]),
    Event::new(Group::Scaling, Pace::new(2, 60).up_to(5, 8), BOTH_WAYS).keeping(probes::WITH_SEAMS),
    Event::new(Group::Batch, Pace::new(5, 60).up_to(100, 15), &[Lane::threaded(Way::Batch)]),
    Event::new(Group::WideWorld, Pace::new(3, 120), &[WORLD]).keeping(probes::OF_WORLDS),
];

pub(super) const SUITE: Definition = Definition {
    workloads,
    library: Library::List,
    method: Method {
        regulars: Regulars { takes_added: false, ..Regulars::of(&[DEFAULT], &[]) },
        events: EVENTS,
        ..Method::USUAL
    },
    outline: Outline {
        answer: &[
            |it| findings::solved(it, Group::Unwrapped),
            findings::at_an_ordinary_size,
            findings::on_large_grids,
        ],
        lead: threads::lead,
        tables: &[
            (Group::World, worlds::windows),
            (Group::WideWorld, worlds::windows),
            (Group::Walk, worlds::walks),
        ],
        ..Outline::USUAL
    },
};

fn workloads(scope: &Scope) -> Vec<Workload> {
    let (samples, knot, flat) = (scope.samples, scope.samples.one(KNOT), flat(scope.samples));
    let large = scope.sizes_or(&[[1024; 2]])[0];
    let huge = large.map(|side| side * 4);
    let walk = |chunks| Workload {
        name: format!("{} {chunks} chunks walk", knot.name),
        chunks,
        ..Workload::new(knot, Group::Walk, Some([FLAT_CHUNK; 2]))
    };
    [
        // Walks and growth go first, while the process holds no memory from other workloads.
        if scope.sizes.is_empty() { [1000, 10_000] } else { [2, 20] }.map(walk).into(),
        [large, huge].map(|it| Workload::new(knot, Group::Growth, Some(it))).into(),
        scope.each(Group::Unwrapped, &flat, &[[512, 512], [530, 490]]),
        scope.each(Group::Ordinary, &flat, &[[100; 2]]),
        scope.each(Group::Wrapped, &flat, &[[256; 2]]),
        scope.each(Group::World, &flat, &[[512; 2]]),
        scope.each(Group::Scaling, &samples.some_flat(&SCALING_ENTRIES), &[[1024; 2]]),
        scope.each(Group::Batch, &samples.some(&BATCH_ENTRIES), &[]),
        vec![Workload::new(knot, Group::WideWorld, Some(huge))],
    ]
    .concat()
}

/// Standard entries 0 and 2 to 81, which leaves out the impossible chessboard, Font and the
/// small repeats at the end; of any other list, the flat ones.
fn flat(samples: &Samples) -> Vec<&Sample> {
    let is_wanted = |index, sample: &Sample| match samples.source {
        SampleOrigin::Standard => matches!(index, 0 | 2..=81),
        _ => sample.entry.kind() != Kind::Sockets,
    };
    let all = samples.all().into_iter().enumerate();
    all.filter_map(|(index, it)| (is_wanted(index, it) && it.is_finished()).then_some(it)).collect()
}
