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

pub(crate) use plan::LARGE_GRID;
pub use plan::{Plan, Regions};

use parking_lot::Mutex;
use wfclab_model::{Error, Problem};
use wfclab_seq::{Hooks, Options, Outcome, RegionEvent, RegionReport, Solver, Status};

use crate::Pool;
use crate::pool::catching_panics;
use crate::sync::share_halves;
use join::{Canvas, Joined};
use wavefront::Wavefront;

/// What the regions have come to so far.
struct Total {
    outcome: Outcome,
    report: RegionReport,
    decided: usize,
    panic: Option<Error>,
}

/// Solves every region of `plan`, with the help of any `pool`. `GaveUp` means that one did not join.
pub(crate) fn solve(
    plan: &Plan,
    solver: &Solver,
    pool: Option<&Pool>,
    problem: &Problem,
    options: &Options,
    hooks: Hooks<'_>,
) -> Result<Outcome, Error> {
    let mut report = RegionReport::default();
    report.regions = plan.regions();
    let total = Mutex::new(Total {
        outcome: Outcome::new(Status::Solved),
        report,
        decided: 0,
        panic: None,
    });
    let mut cells = vec![0; problem.grid().cells()];
    let canvas = Canvas::new(plan, solver, problem, options, hooks, share_halves(&mut cells));
    let count = |region, (joined, spent): (Option<Joined>, Outcome)| {
        let mut total = total.lock();
        total.outcome.tally += spent.tally;
        total.outcome.work += &spent.work;
        match joined {
            None => return false,
            Some(Joined::AtOnce) => {}
            Some(Joined::Widened) => total.report.widened += 1,
            Some(Joined::Reordered) => total.report.reordered += 1,
            Some(Joined::Mended) => total.report.mended += 1,
        }
        total.decided += plan.bounds(region).iter().map(|span| span.len()).product::<usize>();
        if let Some(on_progress) = hooks.on_progress {
            on_progress(total.decided);
        }
        true
    };
    let join = |region| {
        let tell = |event| hooks.on_region.map(|on_region| on_region(event));
        // Other threads wait for this region, so it must end even if it panics.
        let joined = catching_panics(|| {
            tell(RegionEvent::Started(region));
            let result = canvas.join(region);
            tell(RegionEvent::Finished(region));
            count(region, result)
        });
        joined.map_err(|panic| total.lock().panic = Some(panic)).unwrap_or(false)
    };

    let wavefront = Wavefront::new(plan);
    // Mending runs on one thread, so past this many cells the whole grid is the shorter way.
    let mut allowance = problem.grid().cells();
    loop {
        let failed = wavefront.run(pool, &join)?;
        total.lock().panic.take().map_or(Ok(()), Err)?;
        // No other thread is at work now, so a window may reach as far as it needs.
        let mend = |&region: &usize| {
            !hooks.is_cancelled() && count(region, canvas.mend(region, &mut allowance))
        };
        if failed.is_empty() || !failed.iter().all(mend) {
            break;
        }
        failed.into_iter().for_each(|region| wavefront.release(region));
    }

    let Total { mut outcome, mut report, decided, .. } = total.into_inner();
    outcome.tally.attempts = 1;
    if decided == cells.len() {
        outcome.output = Some(join::output(problem.grid(), cells)?);
    } else if hooks.is_cancelled() {
        outcome.status = Status::Cancelled;
    } else {
        outcome.status = Status::GaveUp;
        report.whole_grid = true;
    }
    outcome.regions = Some(report);
    Ok(outcome)
}
