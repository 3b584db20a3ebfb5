//! A contestant's time on a workload, or how it failed.

use crate::lab::page::{Cell, Tone};
use crate::lab::record::Status;
use crate::lab::results::Runs;
use crate::lab::text;

pub(crate) fn cell(runs: &Runs) -> Cell {
    let Some(failure) = runs.failure() else {
        return Cell::time(runs.time());
    };
    let failed = runs.rows.len() - runs.successes();
    let status = failure.status.name();
    match (runs.time(), failure.status) {
        (Some(time), _) => {
            let (time, all) = (text::duration(time), runs.rows.len());
            Cell::toned(format!("{time}, {failed}/{all} {status}"), Tone::Bad)
        }
        (None, Status::SatOut | Status::Unsupported | Status::Unsatisfiable) => status.into(),
        (None, _) => Cell::toned(status, Tone::Bad),
    }
}
