//! Solves a grid as regions, outward from its middle.
//!
//! A region is solved in a window that reaches a margin past it. Cells there that earlier regions
//! decided may be repaired; the others are propagated but left open. Regions whose windows could
//! overlap run in a fixed order and each has a seed of its own, so the output does not depend on
//! which thread runs what, or when.

mod cuts;
mod join;
mod plan;
mod wavefront;

pub use plan::{LARGE_GRID, Plan, Regions};

use std::sync::atomic::AtomicU16;

use parking_lot::Mutex;
use wfclab_model::{Error, Output};
use wfclab_seq::internal::{Task, finish};
use wfclab_seq::{Outcome, RegionEvent, RegionReport, Status};

use crate::Pool;
use crate::pool::catching_panics;
use join::{Joined, RegionGrid};
use wavefront::Wavefront;

/// What the regions have come to so far.
struct Total {
    outcome: Outcome,
    report: RegionReport,
    decided: usize,
    panic: Option<Error>,
}

/// Solves every region of `plan`, with the help of any `pool`. `GaveUp` means that one did not join.
pub(crate) async fn solve(
    plan: &Plan,
    task: Task<'_>,
    pool: Option<&Pool>,
) -> Result<Outcome, Error> {
    let Task { problem, hooks, .. } = task;
    let mut report = RegionReport::default();
    report.regions = plan.regions();
    let total = Mutex::new(Total {
        outcome: Outcome::from(Status::Solved),
        report,
        decided: 0,
        panic: None,
    });
    let mut cells = vec![0; problem.grid().cells()];
    let grid = RegionGrid::new(plan, task, AtomicU16::from_mut_slice(&mut cells));
    let count = |region, (joined, spent): (Option<Joined>, Outcome)| {
        let mut total = total.lock();
        total.outcome.count_in(&spent);
        match joined {
            None => return false,
            Some(Joined::AtOnce) => {}
            Some(Joined::Widened) => total.report.widened += 1,
            Some(Joined::Reordered) => total.report.reordered += 1,
            Some(Joined::Rescued) => total.report.mended += 1,
        }
        total.decided += plan.bounds(region).iter().map(|span| span.len()).product::<usize>();
        if let Some(on_progress) = hooks.on_progress {
            on_progress(total.decided);
        }
        true
    };
    let join = async |region| {
        let tell = |event| hooks.on_region.map(|on_region| on_region(event));
        tell(RegionEvent::Started(region));
        let result = grid.join(region).await;
        tell(RegionEvent::Finished(region));
        count(region, result)
    };
    // Other threads wait for a region, so it must end even if it panics.
    let join_now = |region| {
        let joined = catching_panics(|| finish(join(region)));
        joined.map_err(|panic| total.lock().panic = Some(panic)).unwrap_or(false)
    };

    let wavefront = Wavefront::new(plan);
    // A rescue runs on one thread, so past this many cells the whole grid is the shorter way.
    let mut allowance = problem.grid().cells();
    'rounds: loop {
        let failed = match task.pace {
            Some(pace) => wavefront.take_turns(pace, &join).await,
            None => wavefront.run(pool, &join_now),
        };
        total.lock().panic.take().map_or(Ok(()), Err)?;
        if failed.is_empty() {
            break;
        }
        // No other thread is at work now, so a window may reach as far as it needs.
        for &region in &failed {
            if hooks.is_cancelled() || !count(region, grid.rescue(region, &mut allowance).await) {
                break 'rounds;
            }
        }
        failed.into_iter().for_each(|region| wavefront.release(region));
    }

    let Total { mut outcome, mut report, decided, .. } = total.into_inner();
    outcome.tally.attempts = 1;
    if decided == cells.len() {
        cells.iter_mut().for_each(|cell| *cell -= 1);
        outcome.output = Some(Output::of_cells(problem.grid(), cells));
    } else if hooks.is_cancelled() {
        outcome.status = Status::Cancelled;
    } else {
        outcome.status = Status::GaveUp;
        report.whole_grid = true;
    }
    outcome.regions = Some(report);
    Ok(outcome)
}
