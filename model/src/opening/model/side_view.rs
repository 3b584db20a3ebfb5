//! Tells a level that is seen from the side.

use rustc_hash::FxHashMap;

use crate::learn::{Example, HOLE};

/// The sky is a value that fills at least this much of the top row,
const SKY_AT_TOP: f64 = 0.8;
/// and at most this much of the bottom row, where it shows through pits.
const SKY_AT_BOTTOM: f64 = 0.25;
/// The least distance between the shares of values in the upper half and in the lower. A frame
/// around a top-down map makes its first and last rows differ, and not its halves.
const HALVES_APART: f64 = 0.25;

/// Whether a flat example of squares plainly has an up and a down.
pub(super) fn is_side_view(Example { grid, cells }: &Example) -> bool {
    let [width, height, layers] = grid.size();
    if layers > 1 || grid.stagger().is_some() {
        return false;
    }
    let ends = |length: usize| [&cells[..length], &cells[cells.len() - length..]].map(shares);
    let ([top, bottom], [upper, lower]) = (ends(width), ends(height / 2 * width));
    let share = |shares: &FxHashMap<u32, f64>, value| shares.get(&value).copied().unwrap_or(0.0);
    let is_sky = |&value: &u32| {
        value != HOLE && share(&top, value) >= SKY_AT_TOP && share(&bottom, value) <= SKY_AT_BOTTOM
    };
    let surplus = upper.iter().map(|(&value, above)| (above - share(&lower, value)).max(0.0));
    top.keys().any(is_sky) && surplus.sum::<f64>() >= HALVES_APART
}

fn shares(cells: &[u32]) -> FxHashMap<u32, f64> {
    let mut shares = FxHashMap::default();
    cells.iter().for_each(|&value| *shares.entry(value).or_default() += 1.0 / cells.len() as f64);
    shares
}
