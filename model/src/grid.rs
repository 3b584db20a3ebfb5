//! The shape of an output: its size, its wrapping, and how cells are numbered.

use std::fmt;
use std::ops::Range;

use crate::{Error, ErrorKind};

/// An axis of the grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Axis {
    /// Grows to the right.
    X,
    /// Grows down the picture.
    Y,
    /// Grows from layer to layer, upwards.
    Z,
}

impl Axis {
    /// The axes in order. A 2D model uses the first two.
    pub const ALL: [Self; 3] = [Self::X, Self::Y, Self::Z];

    /// The direction in which this coordinate grows.
    #[inline]
    pub fn forward(self) -> Direction {
        Direction::ALL[self as usize * 2]
    }
}

/// A step from a cell to one of its neighbours. `as usize` gives its place in [`Direction::ALL`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// x + 1
    Right,
    /// x − 1
    Left,
    /// y + 1
    Down,
    /// y − 1
    Up,
    /// z + 1
    Over,
    /// z − 1
    Under,
}

impl Direction {
    /// The directions in order. A 2D model uses the first four.
    pub const ALL: [Self; 6] =
        [Self::Right, Self::Left, Self::Down, Self::Up, Self::Over, Self::Under];

    /// The step back.
    #[inline]
    pub fn opposite(self) -> Self {
        Self::ALL[self as usize ^ 1]
    }

    /// The axis that the step runs along.
    #[inline]
    pub fn axis(self) -> Axis {
        Axis::ALL[self as usize / 2]
    }
}

/// How hexagons lie in rows and columns: every other line is shifted by half a cell, a row to the
/// right or a column down.
///
/// Their rules have three axes, and [`Axis::Z`] is the second diagonal:
///
/// | shifted | x | y | z |
/// | --- | --- | --- | --- |
/// | rows | right | down and right | down and left |
/// | columns | down and right | down | up and right |
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Stagger {
    /// Rows 1, 3, 5 and so on.
    OddRows,
    /// Rows 0, 2, 4 and so on.
    EvenRows,
    /// Columns 1, 3, 5 and so on.
    OddColumns,
    /// Columns 0, 2, 4 and so on.
    EvenColumns,
}

impl Stagger {
    /// Every layout.
    pub const ALL: [Self; 4] = [Self::OddRows, Self::EvenRows, Self::OddColumns, Self::EvenColumns];

    /// The axis that numbers the lines: y for rows, and x for columns.
    pub fn axis(self) -> Axis {
        if matches!(self, Self::OddRows | Self::EvenRows) { Axis::Y } else { Axis::X }
    }

    /// Whether the line of this number is shifted.
    pub fn shifts(self, line: usize) -> bool {
        (line % 2 == 1) == matches!(self, Self::OddRows | Self::OddColumns)
    }
}

/// A box of cells: a range along each axis.
pub(crate) type Extent = [Range<usize>; 3];

/// A 2D or 3D box of cells, numbered in reading order and then layer by layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Grid {
    size: [usize; 3],
    wrap: [bool; 3],
    stagger: Option<Stagger>,
}

impl Grid {
    /// The most cells that a grid can have: 16,384 squared.
    pub const MAX_CELLS: usize = 1 << 28;

    /// A flat grid that does not wrap.
    pub fn new(width: usize, height: usize) -> Result<Self, Error> {
        Self::new_3d(width, height, 1)
    }

    /// A grid of `layers` layers that does not wrap.
    pub fn new_3d(width: usize, height: usize, layers: usize) -> Result<Self, Error> {
        let grid = Self { size: [width, height, layers], wrap: [false; 3], stagger: None };
        match width.saturating_mul(height).saturating_mul(layers) {
            0 => Err(Error::new(format!("a grid of {grid} has no cells"))),
            1..=Self::MAX_CELLS => Ok(grid),
            _ => Err(ErrorKind::TooLarge.because(format!(
                "a grid of {grid} is over the limit of {} cells; 16384x16384 or 640x640x640 would fit",
                Self::MAX_CELLS
            ))),
        }
    }

    /// The same grid, wrapping on the axes x, y and z that are marked.
    #[must_use]
    pub fn wrapping(self, wrap: [bool; 3]) -> Self {
        Self { wrap, ..self }
    }

    /// The same grid of hexagons, or with `None` of squares.
    #[must_use]
    pub fn staggered(self, stagger: Option<Stagger>) -> Self {
        Self { stagger, ..self }
    }

    /// How the cells lie, if they are hexagons.
    #[inline]
    pub fn stagger(&self) -> Option<Stagger> {
        self.stagger
    }

    /// An unwrapped grid of `size` whose cells lie as this one's do from `corner` on.
    pub fn part(&self, corner: [usize; 3], [x, y, z]: [usize; 3]) -> Result<Self, Error> {
        let moved = |it: Stagger| Stagger::ALL[it as usize ^ (corner[it.axis() as usize] % 2)];
        Ok(Self::new_3d(x, y, z)?.staggered(self.stagger.map(moved)))
    }

    /// Cells along x, y and z.
    #[inline]
    pub fn size(&self) -> [usize; 3] {
        self.size
    }

    /// Whether x, y and z wrap.
    #[inline]
    pub fn wrap(&self) -> [bool; 3] {
        self.wrap
    }

    /// The number of cells.
    #[inline]
    pub fn cells(&self) -> usize {
        self.size.iter().product()
    }

    /// The number of the cell at a position inside the grid.
    #[inline]
    pub fn cell(&self, [x, y, z]: [usize; 3]) -> usize {
        (z * self.size[1] + y) * self.size[0] + x
    }

    /// Like [`cell`](Self::cell), but a position outside the grid is an error.
    pub fn cell_at(&self, position: [usize; 3]) -> Result<usize, Error> {
        if (0..3).all(|axis| position[axis] < self.size[axis]) {
            return Ok(self.cell(position));
        }
        Err(Error::new(match position {
            [x, y, 0] if self.size[2] == 1 => format!("({x}, {y}) is outside a grid of {self}"),
            [x, y, z] => format!("({x}, {y}, {z}) is outside a grid of {self}"),
        }))
    }

    /// The position of a cell.
    #[inline]
    pub fn position(&self, cell: usize) -> [usize; 3] {
        let row = cell / self.size[0];
        [cell % self.size[0], row % self.size[1], row / self.size[1]]
    }

    /// The cell one step from `cell`, or `None` past an edge that does not wrap.
    pub fn neighbour(&self, cell: usize, direction: Direction) -> Option<usize> {
        self.step(self.position(cell), direction).map(|position| self.cell(position))
    }

    /// The [`neighbour`](Self::neighbour) in each of [`Direction::ALL`].
    #[inline]
    pub fn neighbours(&self, cell: usize) -> [Option<usize>; 6] {
        let position = self.position(cell);
        Direction::ALL.map(|direction| self.step(position, direction).map(|it| self.cell(it)))
    }

    /// The position one step from `position`.
    #[inline(always)]
    pub(crate) fn step(&self, position: [usize; 3], direction: Direction) -> Option<[usize; 3]> {
        let along = |it: &Stagger| direction.axis() as usize == 1 - it.axis() as usize;
        let Some(stagger) = self.stagger.filter(|it| !along(it)) else {
            return self.square_step(position, direction);
        };
        // A diagonal goes to the next line, and from every other line also a cell along it.
        let (line, is_back) = (stagger.axis() as usize, direction as usize % 2);
        let goes_back = (direction.axis() == Axis::Z) != (is_back == 1);
        let next = self.square_step(position, Direction::ALL[2 * line + is_back])?;
        match stagger.shifts(position[line]) != goes_back {
            true => self.square_step(next, Direction::ALL[2 * (1 - line) + usize::from(goes_back)]),
            false => Some(next),
        }
    }

    #[inline(always)]
    fn square_step(&self, mut position: [usize; 3], direction: Direction) -> Option<[usize; 3]> {
        let axis = direction.axis() as usize;
        let (at, last, wraps) = (position[axis], self.size[axis] - 1, self.wrap[axis]);
        position[axis] = if direction == direction.axis().forward() {
            if at < last { Some(at + 1) } else { wraps.then_some(0) }
        } else {
            at.checked_sub(1).or(wraps.then_some(last))
        }?;
        Some(position)
    }

    /// The cells at most `radius` from `centre` on every axis, each with that distance.
    pub fn around(&self, centre: usize, radius: usize) -> Vec<(usize, usize)> {
        let centre = self.position(centre);
        let [xs, ys, zs] = [0, 1, 2].map(|axis| -> Vec<(usize, usize)> {
            let (middle, side) = (centre[axis], self.size()[axis]);
            if !self.wrap()[axis] {
                let span = middle.saturating_sub(radius)..side.min(middle + radius + 1);
                return span.map(|at| (at, at.abs_diff(middle))).collect();
            }
            let behind = radius.min((side - 1) / 2);
            let steps = 0..=behind + radius.min(side / 2);
            steps
                .map(|step| ((middle + side + step - behind) % side, step.abs_diff(behind)))
                .collect()
        });
        let mut cells = Vec::with_capacity(xs.len() * ys.len() * zs.len());
        for &(z, dz) in &zs {
            for &(y, dy) in &ys {
                cells.extend(xs.iter().map(|&(x, dx)| (self.cell([x, y, z]), dx.max(dy).max(dz))));
            }
        }
        cells
    }

    /// The outermost cells on one side.
    pub(crate) fn face(&self, side: Direction) -> Extent {
        let (mut extent, axis) = (self.size.map(|side| 0..side), side.axis() as usize);
        let at = if side == side.axis().forward() { self.size[axis] - 1 } else { 0 };
        extent[axis] = at..at + 1;
        extent
    }

    /// The cells of `extent`, in order.
    pub(crate) fn cells_in(self, [xs, ys, zs]: Extent) -> impl Iterator<Item = usize> {
        let rows = zs.flat_map(move |z| ys.clone().map(move |y| self.cell([0, y, z])));
        rows.flat_map(move |row| row + xs.start..row + xs.end)
    }

    /// A cell's position for a message: `(x, y)`, or `(x, y, z)` when there are layers.
    pub fn describe(&self, cell: usize) -> String {
        match self.position(cell) {
            [x, y, _] if self.size[2] == 1 => format!("({x}, {y})"),
            [x, y, z] => format!("({x}, {y}, {z})"),
        }
    }
}

impl fmt::Display for Grid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.size {
            [width, height, 1] => write!(f, "{width}x{height}"),
            [width, height, layers] => write!(f, "{width}x{height}x{layers}"),
        }
    }
}
