//! Propagation alone, from one choice at a time to thousands of cells at once.

use std::time::Duration;

use super::definition::{Definition, Outline};
use crate::lab::measure::{Event, Lane, Method, OURS, Pace, probes};
use crate::lab::record::Group;
use crate::lab::registry::Regulars;
use crate::lab::topics::{payoff, replays};
use crate::lab::workload::{Library, Scope, Workload};

/// Tile sets and pictures in turn, from 9 patterns to 437: Knots, RedMaze, Summer, Town and Lake.
const ENTRIES: [usize; 5] = [28, 13, 25, 66, 51];
/// A tile set of over a thousand tiles, which the standard list lacks.
const HEAVY_TILES: &str = "citadel";

/// The cells to a propagation, below the widest.
const WIDTHS: [usize; 5] = [1, 8, 64, 512, 4096];

pub(super) const SUITE: Definition = Definition {
    workloads,
    library: Library::List,
    method: Method {
        regulars: Regulars { only: None, ways: &[], takes_added: true },
        events: &[Event::new(
            Group::Replay,
            Pace::new(10, 5).sparing(3, Duration::from_millis(200)),
            &[Lane::whole(OURS)],
        )
        .keeping(&[probes::replayed])],
        splits_phases: true,
        ..Method::USUAL
    },
    outline: Outline {
        answer: &[
            payoff::over_itself,
            payoff::over_the_best,
            replays::of_real_choices,
            replays::if_it_were_free,
        ],
        lead: payoff::lead,
        findings: &[],
        tables: &[(Group::Replay, replays::tables)],
        at_a_terminal: Some(payoff::terminal_tables),
        timed: "A time is that of deciding the recorded cells and propagating them. It leaves out \
            allocating the wave, making the propagator and checking the fixed points.",
        ..Outline::USUAL
    },
};

fn workloads(scope: &Scope) -> Vec<Workload> {
    let mut samples = scope.samples.light_to_heavy(&ENTRIES);
    samples.extend(scope.samples.built_in_named(HEAVY_TILES));
    samples.into_iter().flat_map(|sample| scope.replays(sample, &WIDTHS)).collect()
}
