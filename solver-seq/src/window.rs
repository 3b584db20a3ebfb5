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
}
