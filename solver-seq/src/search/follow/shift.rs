//! Where an example is laid over the output, and what each cell then wishes for.

use std::hint::select_unpredictable;

use wfclab_model::internal::{Guide, Place, Tracing};
use wfclab_model::{Axis, Grid, Problem, Rules};

use super::patch::{Patch, Spot};
use crate::random::Random;
use crate::window::Window;

/// So many places of a pattern are drawn, in search of one at the right height and edge.
const DRAWS: usize = 6;

pub(super) const NO_WISH: u16 = Tracing::NONE;

/// One of the tracings, and the way from a cell of the output to the cell that it follows.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Shift {
    tracing: usize,
    by: [i32; 3],
}

/// How the tracings may lie over the grid that is searched.
pub(super) struct Overlay<'a> {
    guide: &'a Guide,
    rules: &'a Rules,
    grid: Grid,
    /// Per axis, where the output begins and ends, in positions of that grid.
    ends: [[i32; 2]; 3],
    /// Per axis, how many cells at an edge follow only that edge of an example; often 0.
    rims: [i32; 3],
    /// Whether a shift is nothing but its steps, as it is for most levels.
    is_plain: bool,
}

/// Whether `pattern` may follow itself along `axis`.
pub(super) fn repeats(rules: &Rules, pattern: usize, axis: Axis) -> bool {
    rules.neighbours(pattern, axis.forward()).binary_search(&(pattern as u32)).is_ok()
}

impl<'a> Overlay<'a> {
    pub(super) fn new(guide: &'a Guide, problem: &'a Problem, window: Option<&Window>) -> Self {
        let output = problem.grid();
        let grid = window.map_or(output, |window| window.grid);
        // A window's first cell may lie across a wrapped edge, so its middle one places it.
        let middle = grid.size().map(|side| side / 2);
        let in_output = output.position(Window::outer(window, grid.cell(middle)));
        let ends = [0, 1, 2].map(|axis| {
            let start = middle[axis] as i32 - in_output[axis] as i32;
            [start, start + output.size()[axis] as i32]
        });
        let rims = Axis::ALL.map(|axis| {
            let sides = guide.sources.tracings.iter().map(|it| it.grid.size()[axis as usize]);
            let shortest = sides.fold(output.size()[axis as usize], usize::min);
            let is_kept =
                guide.keeps_edges && guide.heights != Some(axis) && !output.wrap()[axis as usize];
            if is_kept { guide.patch.div_ceil(2).min(shortest / 4) as i32 } else { 0 }
        });
        let is_plain = guide.heights.is_none() && rims == [0; 3] && grid.stagger().is_none();
        Self { guide, rules: problem.rules(), grid, ends, rims, is_plain }
    }

    /// A shift that lays `pattern`, or any, at `position`. Heights and kept edges come first.
    pub(super) fn shift_onto(
        &self,
        position: [i32; 3],
        pattern: Option<usize>,
        random: &mut Random,
    ) -> Shift {
        let sources = &*self.guide.sources;
        let places = pattern.map(|it| sources.places_of(it)).filter(|it| !it.is_empty());
        let mut shift = Shift { tracing: 0, by: [0; 3] };
        for _ in 0..DRAWS {
            let Place { tracing, cell } = random.pick(places.unwrap_or(sources.places()));
            let source = sources.tracings[tracing as usize].grid;
            let to = source.position(cell as usize).map(|at| at as i32);
            let mut by = [0, 1, 2].map(|axis| to[axis] - position[axis]);
            if let Some((along, extra)) = self.sidestep(source, position, to) {
                by[along] -= extra;
            }
            let bound = |axis: Axis| {
                let ([start, end], rim) = (self.ends[axis as usize], self.rims[axis as usize]);
                let (at, side) = (position[axis as usize], source.size()[axis as usize] as i32);
                match self.guide.heights == Some(axis) {
                    true if axis == Axis::Y => side - end,
                    true => -start,
                    false if rim > 0 && at < start + rim => -start,
                    false if rim > 0 && at >= end - rim => side - end,
                    false => by[axis as usize],
                }
            };
            shift = Shift { tracing: tracing as usize, by: Axis::ALL.map(bound) };
            if shift.by == by {
                break;
            }
        }
        shift
    }

    /// Whether the example of `shift` wraps.
    pub(super) fn wraps(&self, shift: Shift) -> bool {
        self.guide.sources.tracings[shift.tracing].grid.wrap().contains(&true)
    }

    /// For hexagons: the axis along their lines, and the cell more that it takes to go from a
    /// shifted line to one that is not.
    fn sidestep(&self, source: Grid, from: [i32; 3], to: [i32; 3]) -> Option<(usize, i32)> {
        let (ours, theirs) = self.grid.stagger().zip(source.stagger())?;
        let (line, parity) = (ours.axis() as usize, |at: i32| at.rem_euclid(2) as usize);
        Some((
            1 - line,
            (ours.shifts(parity(from[line])) && !theirs.shifts(parity(to[line]))).into(),
        ))
    }

    /// Lists the [wish](Self::wish) of each open cell of `patch`, then those ahead, then its context.
    #[inline]
    pub(super) fn wishes(&self, shift: Shift, patch: &Patch, wishes: &mut Vec<u16>) {
        let Tracing { grid, cells, .. } = &self.guide.sources.tracings[shift.tracing];
        wishes.clear();
        for spots in [&patch.open, &patch.ahead, &patch.context] {
            if !self.is_plain || grid.wrap().contains(&true) {
                let wish =
                    |spot: &Spot| self.wish(shift, spot.position).map_or(NO_WISH, |it| it as u16);
                wishes.extend(spots.iter().map(wish));
                continue;
            }
            let [width, height, layers] = grid.size().map(|side| side as u32);
            wishes.extend(spots.iter().map(|spot| {
                let [x, y, z] = [0, 1, 2].map(|axis| (spot.position[axis] + shift.by[axis]) as u32);
                let is_inside = (x < width) & (y < height) & (z < layers);
                let cell =
                    z.wrapping_mul(height).wrapping_add(y).wrapping_mul(width).wrapping_add(x);
                let pattern = cells[select_unpredictable(is_inside, cell, 0) as usize];
                select_unpredictable(is_inside, pattern, NO_WISH)
            }));
        }
    }

    /// The pattern that `shift` lays at `position`, unless that is past its example or a hole.
    #[inline(always)]
    pub(super) fn wish(&self, shift: Shift, position: [i32; 3]) -> Option<usize> {
        let Tracing { grid, cells, .. } = &self.guide.sources.tracings[shift.tracing];
        let mut to = [0, 1, 2].map(|axis| position[axis] + shift.by[axis]);
        let mut repeats_along = None;
        if !self.is_plain {
            // Rows above the example follow its top row.
            if let Some(axis) = self.guide.heights {
                let at = &mut to[axis as usize];
                let inside = (*at).clamp(0, grid.size()[axis as usize] as i32 - 1);
                repeats_along = (std::mem::replace(at, inside) != inside).then_some(axis);
            }
            to = self.adjusted(*grid, position, to)?;
        }
        for (at, (side, wraps)) in to.iter_mut().zip(grid.size().into_iter().zip(grid.wrap())) {
            if !(0..side as i32).contains(at) {
                *at = wraps.then(|| at.rem_euclid(side as i32))?;
            }
        }
        let pattern = cells[grid.cell(to.map(|at| at as usize))];
        let pattern = (pattern != Tracing::NONE).then_some(pattern.into())?;
        repeats_along.is_none_or(|axis| repeats(self.rules, pattern, axis)).then_some(pattern)
    }

    fn adjusted(&self, source: Grid, from: [i32; 3], mut to: [i32; 3]) -> Option<[i32; 3]> {
        if let Some((along, extra)) = self.sidestep(source, from, to) {
            to[along] += extra;
        }
        let is_as_far_in = |axis: usize| {
            let ([start, end], side) = (self.ends[axis], source.size()[axis] as i32);
            let depths = |at: i32, start: i32, end: i32| {
                [at - start, end - 1 - at].map(|it| it.min(self.rims[axis]))
            };
            self.rims[axis] == 0 || depths(from[axis], start, end) == depths(to[axis], 0, side)
        };
        (0..3).all(is_as_far_in).then_some(to)
    }
}
