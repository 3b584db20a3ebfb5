//! What one cell of a map holds.

/// A value of a map.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Stack {
    /// Per tile layer, a tile's global number or 0.
    pub(super) tiles: Vec<u32>,
    /// The kinds of the rectangles that cover it, in ascending order.
    pub(super) rectangles: Vec<u32>,
}

impl Stack {
    /// The same in so many `layers`, with each tile at the place of its own.
    pub(super) fn restacked(&self, places: &[usize], layers: usize) -> Self {
        let mut tiles = vec![0; layers];
        places.iter().zip(&self.tiles).for_each(|(&place, &gid)| tiles[place] = gid);
        Self { tiles, rectangles: self.rectangles.clone() }
    }
}

/// What joins the tiles of a cell's layers in the name of its value.
pub(crate) const JOINT: &str = "+";

/// Tiles as a value's name has them: `12+0+7`.
pub(crate) fn name_of(tiles: &[u32]) -> String {
    Vec::from_iter(tiles.iter().map(u32::to_string)).join(JOINT)
}

/// Whether a cell with these tiles is a hole: they are called `mark`, or with no mark there are none.
pub(super) fn is_hole(tiles: &[u32], mark: Option<&str>) -> bool {
    mark.map_or_else(|| tiles.iter().all(|&gid| gid == 0), |mark| name_of(tiles) == mark)
}
