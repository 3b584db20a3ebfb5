//! Solves an area of a map anew where it lies, for [`Job::redo`](crate::Job::redo).

use std::ops::Range;

use wfclab_model::internal::{Sketch, check_around};
use wfclab_par::internal::Threaded;
use wfclab_seq::internal::finish;

use super::cutout::Cutout;
use crate::job::failed_check;
use crate::{Error, Hooks, Options, Outcome, Output, Problem, Status};

/// Changes no value of `output` outside the sites of `area`, and nothing at all unless the outcome is
/// `Solved`.
pub(crate) fn redo_in_place(
    filler: &Threaded<'_>,
    problem: &Problem,
    options: &Options,
    output: &mut Output,
    area: &[Range<usize>; 3],
) -> Result<Outcome, Error> {
    let (grid, legend) = (problem.grid(), &problem.legend);
    legend.sites(grid)?.cell_at(area.clone().map(|span| span.end.saturating_sub(1)))?;
    let foreign = || Error::new("the output is not a finished one of these rules and this size");
    let is_ours = output.grid() == grid;
    let held = &*output.cells_mut().filter(|_| is_ours).ok_or_else(foreign)?;
    if area.iter().any(Range::is_empty) {
        return Ok(Status::Solved.into());
    }
    let cells = [0, 1, 2].map(|axis| {
        let side = grid.size()[axis];
        area[axis].start.min(side - 1)..area[axis].end.min(side)
    });
    let cutout = Cutout::new(grid, legend, &cells, 0, held)?;
    let is_foreign = |&pattern: &u16| usize::from(pattern) >= problem.rules().patterns();
    if cutout.cells().iter().any(|&cell| is_foreign(&held[cell]))
        || problem.needs_mending() && held.iter().any(is_foreign)
    {
        return Err(foreign());
    }

    let mut inner = problem.cut_out(cutout.grid(), cutout.cells())?;
    let kept = |position| {
        let outer = cutout.outer_position(position);
        let (cell, offset) = legend.locate(cutout.grid(), position);
        let is_outside = (0..3).any(|axis| !area[axis].contains(&outer[axis]));
        is_outside.then(|| legend.value(held[cutout.cells()[cell]].into(), offset))
    };
    // Only larger patterns reach out of the area.
    if legend.pattern_size() != [1; 3] {
        Sketch::of_values(legend, cutout.sites, kept).pin(&mut inner, |_| true)?;
    }
    let solve = || {
        finish(cutout.solve(filler.task(problem, options, Hooks::default())?, filler, &inner, held))
    };
    let mut outcome = filler.enter(solve)??;
    let Some(solved) = &mut outcome.output else {
        // The area as it is keeps the constraints, where no other filling was found to.
        let stays = outcome.status == Status::GaveUp && problem.needs_mending();
        return Ok(if stays { Status::Solved.into() } else { outcome });
    };
    let mut swap =
        |output: &mut Output| cutout.swap(solved, output.cells_mut().expect("it is whole"));
    swap(output);
    check_around(problem, output, cutout.cells())
        .inspect_err(|_| swap(output))
        .map_err(failed_check)?;
    Ok(outcome)
}
