//! Solves an area of a finished output anew.

use std::ops::Range;

use wfclab_model::{Error, Output};

use crate::mend::{Mender, patterns_showing};
use crate::pace::finish;
use crate::task::{Task, seed_for};
use crate::window::{Frame, Role, Window, Zone};
use crate::{Outcome, Status};

/// Under constraints, so many solves of the whole area are tried before it is shuffled in parts.
const WHOLE_TRIES: u64 = 8;
/// The side of such a part, and how many of them cover each site.
const PART: usize = 8;
const SHUFFLES: usize = 8;

type Area = [Range<usize>; 3];

impl Task<'_> {
    /// Changes no value of `output` outside the sites of `area`. Unless the outcome is `Solved`,
    /// it changes none at all.
    pub fn solve_area(self, output: &mut Output, area: &Area) -> Result<Outcome, Error> {
        let (grid, problem) = (self.problem.grid(), self.problem);
        problem.legend.sites(grid)?.cell_at(area.clone().map(|span| span.end.saturating_sub(1)))?;
        let is_ours = output.grid() == grid;
        let cells = output.cells_mut().filter(|_| is_ours).ok_or_else(foreign)?;
        if area.iter().any(Range::is_empty) {
            return Ok(Status::Solved.into());
        }
        if problem.constraints.iter().any(|it| !it.is_local()) {
            return self.shuffle(cells, area).map(|()| Status::Solved.into());
        }
        let window = self.window_over(cells, area)?;
        let mut outcome = finish(self.search(Some(&window)));
        if let Some(solved) = outcome.output.take().filter(|_| outcome.status == Status::Solved) {
            window.painted(&solved).for_each(|(cell, pattern)| cells[cell] = pattern);
        }
        Ok(outcome)
    }

    /// Takes the first solve of the area that keeps the constraints. Failing that, it takes every
    /// solve of a small part that does.
    fn shuffle(self, cells: &mut [u16], area: &Area) -> Result<(), Error> {
        if cells.iter().any(|&it| usize::from(it) >= self.problem.rules().patterns()) {
            return Err(foreign());
        }
        let mut mender = Mender::guarding(self, cells)?;
        let parts: usize = area.iter().map(|span| span.len().div_ceil(PART)).product();
        for number in 0..WHOLE_TRIES + (SHUFFLES * parts) as u64 {
            let (seed, is_whole) = (seed_for(self.options.seed, number), number < WHOLE_TRIES);
            let part = [0, 1, 2].map(|axis| {
                let Range { start, end } = area[axis];
                let last = start + seed_for(seed, axis as u64) as usize % (end - start + PART - 1);
                if is_whole {
                    start..end
                } else {
                    start.max(last.saturating_sub(PART - 1))..end.min(last + 1)
                }
            });
            if mender.offer(self.window_over(mender.cells(), &part)?, seed) && is_whole {
                break;
            }
        }
        Ok(())
    }

    fn window_over(self, cells: &[u16], area: &Area) -> Result<Window, Error> {
        let (grid, legend) = (self.problem.grid(), &self.problem.legend);
        // The patterns of the cells before the area reach into it, so those change too.
        let last = grid.size().map(|side| side - 1);
        let core = [0, 1, 2].map(|it| area[it].start.min(last[it])..area[it].end.min(last[it] + 1));
        let frame = Frame::new(grid, &core, legend.pattern_size().map(|side| [side - 1, 0]));
        let mut window = frame.window(|cell, zone| match zone {
            Zone::Rim => Role::Frozen(cells[cell]),
            _ => Role::Open,
        });
        let is_outside = |position: [usize; 3]| (0..3).any(|it| !area[it].contains(&position[it]));
        for (cell, (&outer, &role)) in window.cells.iter().zip(&window.roles).enumerate() {
            let held = usize::from(cells[outer]);
            if held >= self.problem.rules().patterns() {
                return Err(foreign());
            }
            for (_, offset) in
                legend.shown_by(grid, outer).filter(|it| role == Role::Open && is_outside(it.0))
            {
                let value = legend.value(held, offset);
                window
                    .narrowed
                    .push((cell, patterns_showing(self.problem, offset, |it| it == value)));
            }
        }
        Ok(window)
    }
}

fn foreign() -> Error {
    Error::new("the output is not a finished one of these rules and this size")
}
