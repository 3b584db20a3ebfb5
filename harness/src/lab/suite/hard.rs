//! Tile sets from real games: success rates, the slowest seed, and rules of every shape.

mod kernels;
mod sets;
mod tables;

use std::time::Duration;

use wfclab_model::input::Kind;

use super::definition::{Definition, Outline};
use crate::lab::measure::{Event, Lane, Method, PICKED, Pace};
use crate::lab::record::{DEFAULT, FRONTIER, Group, Way};
use crate::lab::registry::Regulars;
use crate::lab::topics::look_ahead;
use crate::lab::workload::{Library, Sample, Scope, Workload};

const EVENTS: &[Event] = &[
    // The default search is rated, or the nearest to it that the user named.
    Event::new(Group::Hard, Pace::new(20, 60).sparing(1, Duration::from_secs(8)), Lane::AS_ENTERED)
        .rating(|it, _| {
            it.chosen.name == DEFAULT && (it.chosen.way == Way::Auto || it.chosen.is_named)
        }),
    // These ask about the search, or about one thread's kernel.
    Event::new(Group::Wildcard, Pace::new(3, 60), &[Lane::whole(PICKED)]),
    Event::new(
        Group::Kernels,
        Pace::new(3, 60),
        &[Lane::whole(|it| PICKED(it) || !it.is_parallel())],
    ),
    Event::new(Group::Hopeless, Pace::new(1, 60), &[Lane::whole(PICKED)]),
];

pub(super) const SUITE: Definition = Definition {
    workloads,
    library: Library::Files(sets::FOLDER, sets::read),
    method: Method {
        regulars: Regulars::of(&["counters", DEFAULT, FRONTIER], &[Way::Regions, Way::Auto]),
        events: EVENTS,
        // Outside solvers time out on most hard sets, and a minute each would add up.
        outside_time_limit: Some(10),
        ..Method::USUAL
    },
    outline: Outline {
        answer: &[tables::sentence, look_ahead::sentence],
        lead: tables::lead,
        tables: &[
            (Group::Hard, tables::success),
            (Group::Wildcard, tables::revisions),
            (Group::Kernels, tables::revisions),
        ],
        ..Outline::USUAL
    },
};

fn workloads(scope: &Scope) -> Vec<Workload> {
    let built_in = scope.samples.built_in(Kind::RuleFile);
    let sets = scope.samples.all().into_iter().filter(|it| !it.built_in).chain(built_in);
    let posed = Vec::from_iter(sets.map(|it| posed(it, scope.sizes.first().copied())));
    let wild = posed.iter().flat_map(with_wildcards).collect();
    let sweep = Vec::from_iter(kernels::sweep().map(Sample::built_in));
    let shapes = scope.each(Group::Kernels, &Vec::from_iter(&sweep), &[[16; 2]]);
    let aperiodic = Vec::from_iter(scope.samples.built_in_named("jeandel-rao"));
    [posed, wild, shapes, scope.each(Group::Hopeless, &aperiodic, &[])].concat()
}

/// A set at `size`, or else at the suite's. A built-in one has its own.
fn posed(sample: &Sample, size: Option<[usize; 2]>) -> Workload {
    let layers = sample.entry.is_layered().then(|| size.map_or(32, |it| it[0].min(32)));
    let usual = (!sample.built_in).then_some([layers.unwrap_or(128); 2]);
    Workload::with_layers(sample, Group::Hard, size.or(usual), layers)
}

fn with_wildcards(plain: &Workload) -> [Workload; 2] {
    let with = |ending, rewrite| Workload {
        name: format!("{} {ending}", plain.name),
        group: Group::Wildcard,
        rewrite: Some(rewrite),
        ..plain.clone()
    };
    [
        with("wildcard", |it| kernels::with_wildcard(it, true)),
        with("wildcard banned", |it| kernels::with_wildcard(it, false)),
    ]
}
