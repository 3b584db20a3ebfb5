//! The time of one successful attempt in entropy order, for comparing outside solvers.

use std::time::Duration;

use wfclab_model::Error;
use wfclab_seq::{Options, Solver, Status};

use super::definition::{Definition, Outline};
use crate::lab::measure::{Event, Lane, Method, OURS, Pace};
use crate::lab::page::Lead;
use crate::lab::record::{DEFAULT, FRONTIER, Group, Way};
use crate::lab::registry::Regulars;
use crate::lab::results::Results;
use crate::lab::topics::{peers, speed};
use crate::lab::workload::{BenchCase, Library, PINNED_ENTRIES, Scope, Search, Workload};

pub(super) const SUITE: Definition = Definition {
    workloads,
    library: Library::List,
    method: Method {
        regulars: Regulars::of(&["counters", DEFAULT, FRONTIER], &[Way::Auto]),
        threads: |_| vec![2],
        search: Search::ByAttempt,
        events: &[
            Event::new(
                Group::Solve,
                Pace::new(8, 30).up_to(10, 2).sparing(3, Duration::from_secs(3)),
                Lane::AS_ENTERED,
            ),
            Event::new(Group::FirstPropagation, Pace::new(40, 30), &[Lane::whole(OURS)]),
        ],
        left_out: unsatisfiable,
        ..Method::USUAL
    },
    outline: Outline {
        answer: &[peers::as_generated, peers::with_their_search, peers::all_told],
        lead,
        timed: "A time is that of one successful attempt, in lowest-entropy order, from prepared \
            rules to the solved grid: it includes allocating the wave. On every side, attempts \
            that fail are counted and passed over. tuned+auto alone is timed whole, in the entry's \
            own order and with its failures and repairs.",
        ..Outline::USUAL
    },
};

fn workloads(scope: &Scope) -> Vec<Workload> {
    let mut samples = scope.samples.all();
    samples.retain(|it| it.is_finished());
    [scope.each(Group::Solve, &samples, &[]), scope.pinned(&PINNED_ENTRIES)].concat()
}

/// Leaves out what the default search proves to have no solution within its first attempt.
fn unsatisfiable(case: &BenchCase) -> Result<Option<String>, Error> {
    let mut options = Options::default();
    (options.attempts, options.limit) = (Some(1), Some(16));
    let outcome = Solver::new(case.problem.rules()).solve(&case.problem, &options)?;
    Ok((outcome.status == Status::Unsatisfiable).then(|| "it has no solution".into()))
}

fn lead(results: &Results) -> Lead {
    match peers::summary(results) {
        table if table.rows.is_empty() => speed::lead(results),
        table => Lead { table, chart: peers::chart(results) },
    }
}
