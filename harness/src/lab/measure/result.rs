//! What one run made.

use std::time::Duration;

use wfclab_model::{Output, Work};
use wfclab_seq::{Outcome, RegionReport, WorldReport};

use crate::lab::record::{Caveat, Schedule, Status};
use crate::system::console::worded;

/// How a run ended, before the checker has seen it.
#[derive(Default)]
pub(crate) struct RunResult {
    pub(super) status: Status,
    pub(super) outputs: Vec<Output>,
    pub(super) attempts: u64,
    pub(super) last_attempt: Option<Duration>,
    pub(super) work: Option<Work>,
    pub(super) schedule: Option<Schedule>,
    pub(super) world: Option<WorldReport>,
    pub(super) caveat: Option<Caveat>,
    pub(super) note: String,
}

impl RunResult {
    pub(super) fn new(status: Status, output: Option<Output>, note: String) -> Self {
        Self { status, outputs: Vec::from_iter(output), note, ..Self::default() }
    }

    /// The sum of the outcomes, with the worst of their statuses.
    pub(super) fn of(outcomes: Vec<Outcome>) -> Self {
        let (mut result, mut work) =
            (Self { status: Status::Solved, ..Self::default() }, Work::default());
        for outcome in outcomes {
            result.status = result.status.max(match outcome.status {
                wfclab_seq::Status::Solved => Status::Solved,
                wfclab_seq::Status::Partial => Status::Partial,
                wfclab_seq::Status::Unsatisfiable => Status::Unsatisfiable,
                wfclab_seq::Status::Cancelled => Status::TimedOut,
                _ => Status::GaveUp,
            });
            result.attempts += u64::from(outcome.tally.attempts);
            result.note = outcome.cause().map_or(result.note, worded);
            result.outputs.extend(outcome.output);
            work += &outcome.work;
            result.world = outcome.world;
            if let Some(note) = outcome.regions.and_then(escalation) {
                (result.caveat, result.note) = (Some(Caveat::Escalated), note);
            }
        }
        Self { work: Some(work), ..result }
    }
}

/// What it took to join regions that did not join at once.
fn escalation(report: RegionReport) -> Option<String> {
    let RegionReport { regions, widened, reordered, mended, .. } = report;
    if report.whole_grid {
        return Some("the regions did not join, so the grid was taken whole".into());
    }
    (widened + reordered + mended > 0).then(|| {
        format!(
            "of {regions} regions, {widened} took a wider margin, {reordered} another order too, \
             and {mended} their neighbours solved anew"
        )
    })
}
