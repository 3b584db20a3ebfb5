//! A part of a larger grid, solved as a grid of its own.

use wfclab_model::Grid;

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
#[derive(Debug)]
pub struct Window {
    /// The number of the region, for observers.
    pub region: usize,
    /// The shape of the box.
    pub grid: Grid,
    /// Per cell of `grid`, its number on the problem's grid.
    pub cells: Vec<usize>,
    /// Per cell of `grid`.
    pub roles: Vec<Role>,
}

impl Window {
    /// The number on the problem's grid of a search's `cell`.
    #[inline]
    pub(crate) fn outer(window: Option<&Self>, cell: usize) -> usize {
        window.map_or(cell, |window| window.cells[cell])
    }

    /// Lists the cells as a scan that leads away from the decided ones, given them in reading order.
    /// A scan towards them would meet a dead end in nearly every row.
    pub(crate) fn mirror(&self, order: &mut [u32]) {
        let size = self.grid.size();
        // Per axis, how far the decided cells lean to its far end.
        let mut lean = [0; 3];
        for (cell, role) in self.roles.iter().enumerate() {
            if let Role::Frozen(_) = role {
                let position = self.grid.position(cell);
                for axis in 0..3 {
                    lean[axis] += (2 * position[axis] + 1) as i64 - size[axis] as i64;
                }
            }
        }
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
            let mut roles = vec![Role::Open; 24];
            roles[mirrored([0; 3])] = Role::Frozen(0);
            let mut order = Vec::from_iter(0..24);
            Window { region: 0, grid, cells: Vec::new(), roles }.mirror(&mut order);
            assert_eq!(order, Vec::from_iter((0..24).map(|it| mirrored(grid.position(it)) as u32)));
        }
    }
}
