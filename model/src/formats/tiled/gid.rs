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
