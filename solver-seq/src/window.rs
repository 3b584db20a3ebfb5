//! A part of a larger grid, solved as a grid of its own against what stands around it.
//!
//! Regions, edits, mending and the plots of a world all cut a [`Frame`], take
//! its [`Window`] on the cells as they stand, and hand that to `Task::solve_window`.

use std::ops::Range;

use wfclab_model::internal::Weight;
use wfclab_model::{Grid, Output};

/// Where a cell of a window lies, from the inside out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Zone {
    /// The box that the window is for.
    Core,
    /// The cells around that.
    Margin,
    /// The cells just past the margin, which must not change.
    Rim,
}

/// Which decided cells of a window start with the patterns that they hold. The rim never changes.
#[derive(Clone, Copy, Debug)]
pub enum Keep {
    /// None: the core and the margin are solved from nothing.
    Nothing,
    /// Those of the margin.
    Margin,
    /// All of them.
    All,
}

/// The place of a window on a larger grid.
#[derive(Debug)]
pub struct Frame {
    /// The shape of the window.
    pub grid: Grid,
    outer: Grid,
    /// Along each axis, the coordinates on `outer` and their zones.
    axes: [Vec<(usize, Zone)>; 3],
}

impl Frame {
    /// `core`, with the `margins` before and after it on each axis, and a rim.
    pub fn new(outer: Grid, core: &[Range<usize>; 3], margins: [[usize; 2]; 3]) -> Self {
        let mut wrap = [false; 3];
        let axes = [0, 1, 2].map(|axis| -> Vec<(usize, Zone)> {
            let (Range { start, end }, length) = (core[axis].clone(), outer.size()[axis]);
            let ([before, after], wraps) = (margins[axis], outer.wrap()[axis]);
            let within = |distance: usize, margin: usize| (1..=margin).contains(&distance);
            let zone = |at: usize| match wraps {
                _ if (start..end).contains(&at) => Zone::Core,
                true if within((start + length - at) % length, before) => Zone::Margin,
                true if within((at + length + 1 - end) % length, after) => Zone::Margin,
                false if at + before >= start && at < end + after => Zone::Margin,
                _ => Zone::Rim,
            };
            wrap[axis] = wraps && end - start + before + after + 2 >= length;
            let span = match wraps {
                true if wrap[axis] => 0..length,
                true => start + length - before - 1..end + length + after + 1,
                false => start.saturating_sub(before + 1)..length.min(end + after + 1),
            };
            span.map(|at| (at % length, zone(at % length))).collect()
        });
        let grid = outer.part(axes.each_ref().map(|it| it[0].0), axes.each_ref().map(Vec::len));
        Self {
            grid: grid.expect("a window is no larger than its grid").wrapping(wrap),
            outer,
            axes,
        }
    }

    /// The position in the window of a cell of the larger grid, if it is inside.
    pub fn position_of(&self, cell: usize) -> Option<[usize; 3]> {
        let (at, size) = (self.outer.position(cell), self.outer.size());
        let position = [0, 1, 2].map(|it| (at[it] + size[it] - self.axes[it][0].0) % size[it]);
        (0..3).all(|it| position[it] < self.axes[it].len()).then_some(position)
    }

    /// The window, given the pattern that each cell of the larger grid holds, if it is decided.
    pub fn window(&self, keep: Keep, held: impl Fn(usize) -> Option<u16>) -> Window {
        let role = |cell, zone| match (zone, keep) {
            (Zone::Rim, _) => held(cell).map_or(Role::Ahead, Role::Frozen),
            (Zone::Margin, Keep::Margin) | (_, Keep::All) => {
                held(cell).map_or(Role::Ahead, Role::Kept)
            }
            (Zone::Core, Keep::Margin) | (_, Keep::Nothing) => Role::Open,
        };
        let (grid, [xs, ys, zs]) = (self.grid, &self.axes);
        let (mut cells, mut roles) =
            (Vec::with_capacity(grid.cells()), Vec::with_capacity(grid.cells()));
        for &(z, in_z) in zs {
            for &(y, in_y) in ys {
                let (row, zone) = (self.outer.cell([0, y, z]), in_y.max(in_z));
                cells.extend(xs.iter().map(|&(x, _)| row + x));
                roles.extend(xs.iter().map(|&(x, in_x)| role(row + x, zone.max(in_x))));
            }
        }
        Window {
            region: None,
            grid,
            cells,
            roles,
            narrowed: Vec::new(),
            focus: None,
            weight: None,
            follows: true,
        }
    }
}

/// What a search may do with a cell of a [`Window`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// To be decided.
    Open,
    /// Propagated, so that the open cells can be continued, but never chosen.
    Ahead,
    /// Starts with this pattern, but may be reopened and decided anew.
    Kept(u16),
    /// Holds this pattern for good.
    Frozen(u16),
}

/// A box of a problem's cells.
#[derive(Clone, Debug)]
pub struct Window {
    /// The number of the region, for observers.
    pub region: Option<usize>,
    /// The shape of the box.
    pub grid: Grid,
    /// Per cell of `grid`, its number on the problem's grid.
    pub cells: Vec<usize>,
    /// Per cell of `grid`.
    pub roles: Vec<Role>,
    /// Cells of `grid` that may hold fewer patterns than the problem says, and those as a bitset.
    pub narrowed: Vec<(usize, Vec<u64>)>,
    /// Where on `grid` a change is wanted. The kept cells nearest to it are the first to give way.
    pub focus: Option<[usize; 3]>,
    /// Scales the weights, on top of the problem's own.
    pub weight: Option<Weight>,
    /// Whether it follows the problem's examples, if that does.
    pub follows: bool,
}

impl Window {
    /// What a search has made of the window: cells of the problem's grid, and their patterns.
    pub(crate) fn painted(&self, output: &Output) -> impl Iterator<Item = (usize, u16)> {
        let cells = self.cells.iter().zip(&self.roles).enumerate();
        cells.filter_map(move |(cell, (&outer, role))| match role {
            Role::Open | Role::Kept(_) => Some((outer, output.pattern(cell)? as u16)),
            Role::Ahead | Role::Frozen(_) => None,
        })
    }

    /// The number on the problem's grid of a search's `cell`.
    #[inline]
    pub(crate) fn outer(window: Option<&Self>, cell: usize) -> usize {
        window.map_or(cell, |window| window.cells[cell])
    }

    /// Per axis, how far the decided cells lean to its far end: from minus its length to its length.
    pub(crate) fn lean(&self) -> [i64; 3] {
        let (size, mut lean, mut frozen) = (self.grid.size(), [0; 3], 0);
        for (cell, role) in self.roles.iter().enumerate() {
            if let Role::Frozen(_) = role {
                let position = self.grid.position(cell);
                frozen += 1;
                for axis in 0..3 {
                    lean[axis] += (2 * position[axis] + 1) as i64 - size[axis] as i64;
                }
            }
        }
        [0, 1, 2].map(|axis| {
            // Doubled, so that two sides make a corner, and never rounded to 0.
            let doubled = (2 * lean[axis].unsigned_abs()).div_ceil(frozen.max(1));
            lean[axis].signum() * doubled.min(size[axis] as u64) as i64
        })
    }

    /// Lists the cells as a scan that leads away from the decided ones, given them in reading order.
    /// A scan towards them would meet a dead end in nearly every row.
    pub(crate) fn mirror(&self, order: &mut [u32]) {
        let (size, lean) = (self.grid.size(), self.lean());
        let backward = |axis| lean.get(axis).is_some_and(|&it: &i64| it > 0);
        // Reversing each row mirrors x; each layer, x and y; and the whole, all three.
        for axis in (0..3).filter(|&axis| backward(axis) != backward(axis + 1)) {
            order.chunks_mut(size[..=axis].iter().product()).for_each(<[u32]>::reverse);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_scan_starts_in_the_decided_corner() {
        let (grid, size) = (Grid::new_3d(4, 3, 2).unwrap(), [4, 3, 2]);
        for corner in 0..8 {
            let mirrored = |at: [usize; 3]| {
                let turn = |axis: usize| [at[axis], size[axis] - 1 - at[axis]][corner >> axis & 1];
                grid.cell([0, 1, 2].map(turn))
            };
            let mut order = Vec::from_iter(0..24);
            let whole = Frame::new(grid, &size.map(|side| 0..side), [[0; 2]; 3]);
            let mut window = whole.window(Keep::Nothing, |_| None);
            window.roles[mirrored([0; 3])] = Role::Frozen(0);
            window.mirror(&mut order);
            assert_eq!(order, Vec::from_iter((0..24).map(|it| mirrored(grid.position(it)) as u32)));
        }
    }
}
