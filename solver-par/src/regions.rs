//! Solves a large grid as a wavefront of regions.
//!
//! A region is solved in a window that reaches a margin past it. Cells there that earlier regions
//! decided may be repaired; the others are propagated but left open. Regions whose windows could
//! overlap run in a fixed order and each has a seed of its own, so the output does not depend on
//! which thread runs what, or when.

mod join;
mod plan;

pub use plan::{Plan, Regions};

use parking_lot::Mutex;
use wfclab_model::{Error, Problem};
use wfclab_seq::{Hooks, Options, Outcome, RegionEvent, RegionReport, Solver, Status};

use join::{Canvas, Joined};

/// Solves every region of `plan` on the current rayon pool. `GaveUp` means that one did not join.
pub(crate) fn solve(
    plan: &Plan,
    solver: &Solver,
    problem: &Problem,
    options: &Options,
    hooks: Hooks<'_>,
) -> Result<Outcome, Error> {
    let waits_for: Vec<usize> =
        (0..plan.regions()).map(|region| plan.before(region).len()).collect();
    let first: Vec<usize> = (0..plan.regions()).filter(|&region| waits_for[region] == 0).collect();
    let mut report = RegionReport::default();
    report.regions = plan.regions();
    let state = State { waits_for, report, decided: 0, outcome: Outcome::new(Status::Solved) };
    let canvas = Canvas::new(plan, solver, problem, options, hooks);
    let wavefront = Wavefront { plan, hooks, canvas, state: Mutex::new(state) };
    // First in, first out, so that the regions which most others wait for are not left behind.
    rayon::scope_fifo(|scope| first.into_iter().for_each(|region| wavefront.spawn(scope, region)));

    let State { mut outcome, mut report, decided, .. } = wavefront.state.into_inner();
    outcome.tally.attempts = 1;
    if decided == problem.grid().cells() {
        outcome.output = Some(wavefront.canvas.into_output()?);
    } else if hooks.is_cancelled() {
        outcome.status = Status::Cancelled;
    } else {
        outcome.status = Status::GaveUp;
        report.whole_grid = true;
    }
    outcome.regions = Some(report);
    Ok(outcome)
}

struct Wavefront<'a> {
    plan: &'a Plan,
    hooks: Hooks<'a>,
    canvas: Canvas<'a>,
    /// Its lock also orders a region's writes to the canvas before its successors' reads.
    state: Mutex<State>,
}

struct State {
    /// Per region, how many regions must still finish before it.
    waits_for: Vec<usize>,
    decided: usize,
    report: RegionReport,
    outcome: Outcome,
}

impl Wavefront<'_> {
    fn spawn<'scope>(&'scope self, scope: &rayon::ScopeFifo<'scope>, region: usize) {
        scope.spawn_fifo(move |scope| {
            self.run(region).into_iter().for_each(|ready| self.spawn(scope, ready));
        });
    }

    /// Solves one region, and returns those that can now start. A failure holds back only the
    /// regions that wait for it, so that the counts too are the same in every run.
    fn run(&self, region: usize) -> Vec<usize> {
        let tell = |event| self.hooks.on_region.map(|on_region| on_region(event));
        tell(RegionEvent::Started(region));
        let (joined, spent) = self.canvas.join(region);
        tell(RegionEvent::Finished(region));

        let mut ready = self.plan.after(region);
        let mut state = self.state.lock();
        state.outcome.tally += spent.tally;
        state.outcome.work += &spent.work;
        match joined {
            None => return Vec::new(),
            Some(Joined::AtOnce) => {}
            Some(Joined::Widened) => state.report.widened += 1,
            Some(Joined::Reordered) => state.report.reordered += 1,
        }
        state.decided += self.plan.bounds(region).iter().map(|span| span.len()).product::<usize>();
        if let Some(on_progress) = self.hooks.on_progress {
            on_progress(state.decided);
        }
        ready.retain(|&next| {
            state.waits_for[next] -= 1;
            state.waits_for[next] == 0
        });
        ready
    }
}
