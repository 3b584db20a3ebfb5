//! Where a search that gave up met its contradictions.

use std::fmt;

use rustc_hash::FxHashMap;
use wfclab_model::Grid;

use crate::window::Window;

/// Contradictions are counted in blocks of this side.
const BLOCK: usize = 8;

/// The hardest spot of the attempt that came furthest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trouble {
    /// A cell in the 8×8 block where the most choices failed.
    pub cell: usize,
    /// The choices that failed in that block.
    pub failures_near: u64,
    /// The choices that failed anywhere.
    pub failures: u64,
    /// The most cells that were decided at once.
    pub decided: usize,
    grid: Grid,
}

/// Per block, the failed choices and the cell of the last one.
#[derive(Default)]
pub(crate) struct Failures(FxHashMap<[usize; 3], (u64, usize)>);

impl Failures {
    pub(crate) fn note(&mut self, grid: Grid, cell: usize) {
        let block = self.0.entry(grid.position(cell).map(|at| at / BLOCK)).or_default();
        *block = (block.0 + 1, cell);
    }

    /// The trouble of a search of `grid`, or of a `window` of it, that `decided` so many cells.
    pub(crate) fn worst(
        &self,
        grid: Grid,
        window: Option<&Window>,
        decided: usize,
    ) -> Option<Trouble> {
        let &(failures_near, cell) = self.0.values().max()?;
        let failures = self.0.values().map(|it| it.0).sum();
        let decided = decided + window.map_or(0, |window| grid.cells() - window.grid.cells());
        Some(Trouble { cell: Window::outer(window, cell), failures_near, failures, decided, grid })
    }
}

impl fmt::Display for Trouble {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (cells, place) = (self.grid.cells(), self.grid.describe(self.cell));
        write!(
            f,
            "it decided at most {} of {cells} cells, and the most choices failed near cell {place} \
             ({} of {})",
            self.decided, self.failures_near, self.failures
        )
    }
}
