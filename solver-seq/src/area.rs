//! Solves an area of a finished output anew.

use std::ops::Range;

use wfclab_model::{Error, Output, bits};

use crate::pace::finish;
use crate::task::Task;
use crate::window::{Frame, Role, Zone};
use crate::{Outcome, Status};

impl Task<'_> {
    /// Changes no value of `output` outside the sites of `area`. Unless the outcome is `Solved`,
    /// it changes none at all.
    pub fn solve_area(
        self,
        output: &mut Output,
        area: &[Range<usize>; 3],
    ) -> Result<Outcome, Error> {
        let (grid, legend) = (self.problem.grid(), &self.problem.terms.legend);
        let (sites, rules) = (legend.sites(grid)?, self.problem.rules());
        sites.cell_at(area.clone().map(|span| span.end.saturating_sub(1)))?;
        let foreign =
            || Error::new("the output is not a finished one of these rules and this size");
        let is_ours = output.grid() == grid;
        let cells = output.cells_mut().filter(|_| is_ours).ok_or_else(foreign)?;
        if area.iter().any(Range::is_empty) {
            return Ok(Status::Solved.into());
        }
        // The patterns of the cells before the area reach into it, so those change too.
        let last = grid.size().map(|side| side - 1);
        let core = [0, 1, 2].map(|it| area[it].start.min(last[it])..area[it].end.min(last[it] + 1));
        let frame = Frame::new(grid, &core, legend.window().map(|side| [side - 1, 0]));
        let mut window = frame.window(|cell, zone| match zone {
            Zone::Rim => Role::Frozen(cells[cell]),
            _ => Role::Open,
        });
        for (cell, (&outer, &role)) in window.cells.iter().zip(&window.roles).enumerate() {
            let held = usize::from(cells[outer]);
            if held >= rules.patterns() {
                return Err(foreign());
            }
            let is_outside =
                |position: [usize; 3]| (0..3).any(|it| !area[it].contains(&position[it]));
            let kept =
                legend.shown_by(grid, outer).filter(|it| role == Role::Open && is_outside(it.0));
            for (_, offset) in kept {
                let (value, mut allowed) = (legend.value(held, offset), vec![0; rules.words()]);
                let alike = legend.showing(rules.patterns(), offset, |it| it == value);
                alike.into_iter().for_each(|pattern| bits::insert(&mut allowed, pattern));
                window.narrowed.push((cell, allowed));
            }
        }
        let mut outcome = finish(self.search(Some(&window)));
        if let Some(solved) = outcome.output.take().filter(|_| outcome.status == Status::Solved) {
            window.painted(&solved).for_each(|(cell, pattern)| cells[cell] = pattern);
        }
        Ok(outcome)
    }
}
