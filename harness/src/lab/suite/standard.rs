//! Every entry of the samples, at its own size.

use wfclab_model::input::Kind;

use super::definition::{Definition, Outline};
use crate::lab::measure::{Event, Lane, Method, OURS, Pace};
use crate::lab::record::Group;
use crate::lab::topics::{findings, look_ahead};
use crate::lab::workload::{Library, PINNED_ENTRIES, Scope, Workload};

const PACE: Pace = Pace::new(3, 5).up_to(10, 3);

pub(super) const SUITE: Definition = Definition {
    workloads,
    library: Library::List,
    method: Method {
        events: &[
            Event::new(Group::Solve, PACE, Lane::AS_ENTERED),
            Event::new(Group::FirstPropagation, PACE, &[Lane::whole(OURS)]),
        ],
        ..Method::USUAL
    },
    outline: Outline {
        answer: &[findings::best_sequential, look_ahead::sentence, findings::propagators],
        ..Outline::USUAL
    },
};

fn workloads(scope: &Scope) -> Vec<Workload> {
    let mut others = scope.samples.of_other_kinds();
    let solves = scope.each(Group::Solve, &[scope.samples.all(), others.clone()].concat(), &[]);
    others.retain(|it| it.entry.kind() == Kind::Sockets && scope.sizes.is_empty());
    let cube = |sample| Workload::with_layers(sample, Group::Solve, Some([32; 2]), Some(32));
    [solves, others.into_iter().map(cube).collect(), scope.pinned(&PINNED_ENTRIES)].concat()
}
