//! A tile's global number, and the flips in it.

/// The bits of a tile's global number that mirror it left to right, top to bottom, and first of
/// all along its diagonal. On hexagons the third turns it by 60 degrees, and a fourth by 120.
pub(super) const FLIPS: [u32; 4] = [1 << 31, 1 << 30, 1 << 29, 1 << 28];
pub(super) const TILE_BITS: u32 = FLIPS[3] - 1;

/// The flips of variant `k`: so many quarter turns anticlockwise, and from 4 on a mirror after that.
pub(crate) fn variant_flags(k: usize) -> u32 {
    let [across, down, diagonal, _] = FLIPS;
    [0, diagonal | down, across | down, diagonal | across][k % 4] ^ if k >= 4 { across } else { 0 }
}

/// A cell's tile in each layer, as in `12+0+7`.
pub(super) fn name_of(stack: &[u32]) -> String {
    Vec::from_iter(stack.iter().map(u32::to_string)).join("+")
}
