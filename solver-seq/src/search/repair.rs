//! The boxes that `repair` reopens.

use wfclab_model::Grid;

/// Dead ends are counted per block of this side.
const BLOCK: usize = 8;

/// How often each spot of the grid has failed.
#[derive(Default)]
pub(super) struct Heat {
    blocks: Vec<u16>,
}

impl Heat {
    /// Counts a dead end at `cell`, and returns the radius of the box to reopen around it.
    pub(super) fn radius(&mut self, grid: Grid, cell: usize) -> usize {
        let [width, height, layers] = grid.size().map(|side| side.div_ceil(BLOCK));
        self.blocks.resize(width * height * layers, 0);
        let [x, y, z] = grid.position(cell).map(|at| at / BLOCK);
        let heat = &mut self.blocks[(z * height + y) * width + x];
        *heat = heat.saturating_add(1);
        1 + usize::from(*heat)
    }
}
