//! The pins that an input declares for outputs of any size.

use std::ops::Range;

use crate::grid::Extent;
use crate::{Axis, Direction, Error, Grid, Problem, Setting};

#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Declared {
    pub(crate) ground: Option<Ground>,
    /// The patterns of the bottom layer, or none if it is free.
    pub(crate) floor: Vec<usize>,
    /// Per side, the pattern that stands outside it.
    pub(crate) border: [Option<usize>; 6],
    /// They act in order.
    pub(crate) ranges: Vec<RangeRule>,
    /// Per side, the patterns that the example has there; nothing unless its edges are kept.
    pub(crate) edges: Vec<Vec<usize>>,
    /// Whether an output is the example with its holes filled.
    pub(crate) keeps_example: bool,
}

/// The patterns that fill one row of cells at the bottom, and are banned from the others.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Ground {
    pub(crate) patterns: Vec<usize>,
    /// How far above the last row that is when the output wraps.
    pub(crate) wrapped_rows: usize,
}

/// What holds for some patterns in a box of cells.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct RangeRule {
    pub(crate) action: Action,
    pub(crate) patterns: Span,
    pub(crate) cells: [Span; 3],
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(not(any(feature = "io", feature = "serde")), expect(dead_code))]
pub(crate) enum Action {
    Ban,
    /// The cells keep those of the patterns that they hold, or get them all if they hold none.
    Pin,
    /// The cells need not accept what stands outside the border.
    Exempt,
    /// Puts back what earlier ranges took.
    Add,
}

/// A start, and an end that is left out. A negative number counts from the far end.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Span {
    pub(crate) start: i64,
    pub(crate) end: Option<i64>,
}

impl Span {
    pub(crate) fn within(self, length: usize) -> Range<usize> {
        let length = length as i64;
        let place = |at: i64| (if at < 0 { at + length } else { at }).clamp(0, length) as usize;
        place(self.start)..place(self.end.unwrap_or(length))
    }
}

impl RangeRule {
    fn extent(&self, grid: Grid) -> Extent {
        [0, 1, 2].map(|axis| self.cells[axis].within(grid.size()[axis]))
    }
}

/// Lets each side of `problem` that does not wrap hold only its patterns of `edges`.
pub fn pin_edges(problem: &mut Problem, edges: &[Vec<usize>]) -> Result<(), Error> {
    let grid = problem.grid();
    for (&side, patterns) in Direction::ALL.iter().zip(edges) {
        // An edge that is all holes asks for nothing.
        if !grid.wrap()[side.axis() as usize] && !patterns.is_empty() {
            problem.pin(grid.cells_in(grid.face(side)), patterns)?;
        }
    }
    Ok(())
}

impl Declared {
    /// Pins and bans the cells of `problem`, which has no border on the `edgeless` axes.
    pub(crate) fn lay(&self, problem: &mut Problem, edgeless: [bool; 3]) -> Result<(), Error> {
        let grid = problem.grid();
        if !self.floor.is_empty() {
            let layer = grid.cells_in(grid.face(Direction::Under));
            problem
                .because_of(&Setting::ground.into(), |problem| problem.pin(layer, &self.floor))?;
        }
        problem.because("the rules' own border", |problem| {
            self.lay_bounds(problem, grid, &grid.size().map(|side| 0..side), edgeless)
        })?;
        if !self.edges.is_empty() {
            problem.because_of(&Setting::keep_edges.into(), |it| pin_edges(it, &self.edges))?;
        }
        let Some(Ground { patterns, wrapped_rows }) = &self.ground else { return Ok(()) };
        let [width, height, _] = grid.size();
        let row = height - 1 - if grid.wrap()[1] { wrapped_rows % height } else { 0 };
        let cells = row * width..(row + 1) * width;
        problem.because_of(&Setting::ground.into(), |problem| {
            problem.ban((0..cells.start).chain(cells.end..grid.cells()), patterns)?;
            problem.pin(cells, patterns)
        })
    }

    /// Lays the ranges and the border on a problem that is a `part` of the grid `whole`.
    pub(crate) fn lay_bounds(
        &self,
        problem: &mut Problem,
        whole: Grid,
        part: &Extent,
        edgeless: [bool; 3],
    ) -> Result<(), Error> {
        let (grid, rules) = (problem.grid(), problem.rules().clone());
        let cells = |extent: Extent| {
            grid.cells_in([0, 1, 2].map(|axis| {
                let Range { start, end } = part[axis];
                let shift = |at: usize| at.clamp(start, end) - start;
                shift(extent[axis].start)..shift(extent[axis].end)
            }))
        };
        for range in &self.ranges {
            let patterns = Vec::from_iter(range.patterns.within(rules.patterns()));
            match range.action {
                Action::Ban => problem.ban(cells(range.extent(whole)), &patterns)?,
                Action::Pin => problem.force(cells(range.extent(whole)), &patterns)?,
                Action::Add => problem.put_back(cells(range.extent(whole)), &patterns)?,
                Action::Exempt => {}
            }
        }
        let exempt = Vec::from_iter(self.exempt(whole));
        let is_bound = |&cell: &usize| {
            let at = |axis: usize| grid.position(cell)[axis] + part[axis].start;
            !exempt.iter().any(|extent| (0..3).all(|axis| extent[axis].contains(&at(axis))))
        };
        for (&side, outside) in rules.directions().iter().zip(self.border) {
            let axis = side.axis() as usize;
            if let Some(outside) = outside.filter(|_| !grid.wrap()[axis] && !edgeless[axis]) {
                let accepting = rules.neighbours(outside, side.opposite());
                let accepting = Vec::from_iter(accepting.iter().map(|&it| it as usize));
                problem.pin(cells(whole.face(side)).filter(is_bound), &accepting)?;
            }
        }
        Ok(())
    }

    /// The first range that makes cells differ along one of the `endless` axes, and that axis.
    pub(crate) fn range_along(
        &self,
        endless: [bool; 3],
        sides: &[Direction],
    ) -> Option<(usize, Axis)> {
        let is_endless = |axis: Axis| endless[axis as usize];
        let keeps_border =
            sides.iter().any(|&it| !is_endless(it.axis()) && self.border[it as usize].is_some());
        self.ranges.iter().enumerate().find_map(|(index, range)| {
            let is_part =
                |axis: Axis| !matches!(range.cells[axis as usize], Span { start: 0, end: None });
            let axis = Axis::ALL.into_iter().find(|&it| is_endless(it) && is_part(it))?;
            (range.action != Action::Exempt || keeps_border).then_some((index, axis))
        })
    }

    /// The boxes of `grid` that the border does not bind.
    pub(crate) fn exempt(&self, grid: Grid) -> impl Iterator<Item = Extent> {
        let ranges = self.ranges.iter().filter(|range| range.action == Action::Exempt);
        ranges.map(move |range| range.extent(grid))
    }
}
