//! Solves an area of a finished output anew.

use std::ops::Range;

use wfclab_model::{Error, Output};

use crate::mend::Mender;
use crate::pace::finish;
use crate::task::{Task, seed_for};
use crate::window::{Frame, Keep, Painted, Role, Window, patterns_showing};
use crate::{Outcome, Status};

/// Under constraints, so many solves of the whole area are tried before it is shuffled in parts.
const WHOLE_TRIES: u64 = 8;
/// The side of such a part, and how many of them cover each site.
const PART: usize = 8;
const SHUFFLES: usize = 8;

type Area = [Range<usize>; 3];

impl Task<'_> {
    /// New patterns for cells of `output`, which change no value outside the sites of `area`. There
    /// are none unless the outcome is `Solved`.
    pub fn solve_area(self, output: &Output, area: &Area) -> Result<(Outcome, Painted), Error> {
        let (grid, mut painted) = (self.problem.grid(), Vec::new());
        self.problem
            .legend
            .sites(grid)?
            .cell_at(area.clone().map(|span| span.end.saturating_sub(1)))?;
        if output.grid() != grid || !output.is_complete() {
            return Err(foreign());
        }
        let held = |cell| output.pattern(cell).expect("it is complete") as u16;
        let mut outcome = Status::Solved.into();
        if area.iter().any(Range::is_empty) {
            return Ok((outcome, painted));
        }
        if self.problem.needs_mending() {
            let mut cells = Vec::from_iter((0..grid.cells()).map(held));
            self.shuffle(&mut cells, area)?;
            painted.extend((0..).zip(cells).filter(|&(cell, pattern)| pattern != held(cell)));
        } else {
            let paint = |cell, pattern| painted.push((cell, pattern));
            outcome =
                finish(self.solve_window(&self.window_over(area, held)?, self.options, paint));
        }
        Ok((outcome, painted))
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
                let places = (end - start + PART - 1) as u64;
                let last = start + (seed_for(seed, axis as u64) % places) as usize;
                if is_whole {
                    start..end
                } else {
                    start.max(last.saturating_sub(PART - 1))..end.min(last + 1)
                }
            });
            let window = self.window_over(&part, |cell| mender.cells[cell])?;
            if mender.offer(&window, seed) && is_whole {
                break;
            }
        }
        Ok(())
    }

    fn window_over(self, area: &Area, held: impl Fn(usize) -> u16) -> Result<Window, Error> {
        let (grid, legend) = (self.problem.grid(), &self.problem.legend);
        // The patterns of the cells before the area reach into it, so those change too.
        let last = grid.size().map(|side| side - 1);
        let core = [0, 1, 2].map(|it| area[it].start.min(last[it])..area[it].end.min(last[it] + 1));
        let frame = Frame::new(grid, &core, legend.pattern_size().map(|side| [side - 1, 0]));
        let mut window = frame.window(Keep::Nothing, |cell| Some(held(cell)));
        let is_outside = |site: &[usize; 3]| (0..3).any(|axis| !area[axis].contains(&site[axis]));
        for (cell, (&outer, &role)) in window.cells.iter().zip(&window.roles).enumerate() {
            let pattern = usize::from(held(outer));
            if pattern >= self.problem.rules().patterns() {
                return Err(foreign());
            }
            let shown = legend.shown_by(grid, outer);
            for (_, offset) in shown.filter(|(site, _)| role == Role::Open && is_outside(site)) {
                let value = legend.value(pattern, offset);
                let allowed = patterns_showing(self.problem, offset, |it| it == value);
                window.narrowed.push((cell, allowed));
            }
        }
        Ok(window)
    }
}

fn foreign() -> Error {
    Error::new("the output is not a finished one of these rules and this size")
}
