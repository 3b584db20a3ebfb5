//! Tells a level that is seen from the side, by the mix of values in its rows.

use std::ops::Range;

use crate::learn::Example;
use crate::shares::{distance, shares_in};

/// Fewer rows tell nothing.
const LEAST_HEIGHT: usize = 5;
/// A strip is at least this many times as wide as it is high. Few top-down maps are, so it needs
/// no sky, and little ground.
const STRIP: usize = 4;
/// A strip's bottom row is at least this much further from the mix of the upper half than a row of
/// that half is. Even a level that is mostly pits has this much ground.
const GROUND: f64 = 0.15;
/// The sky is a value that fills at least this much of the top row,
const SKY_AT_TOP: f64 = 0.8;
/// and this much of the top quarter, which the frame of a top-down map does not,
const SKY_BELOW_TOP: f64 = 0.6;
/// and at most this much of the bottom row, where it shows through pits.
const SKY_AT_BOTTOM: f64 = 0.25;

/// Whether an example of so many `values` is a strip on a ground, or is wide and has a sky.
pub(super) fn is_side_view(example: &Example, values: usize) -> bool {
    let (grid, [width, height, layers]) = (example.grid, example.grid.size());
    let is_flat = layers == 1 && grid.stagger().is_none() && !grid.wrap()[1];
    if !is_flat || !(LEAST_HEIGHT..width).contains(&height) {
        return false;
    }
    let rows = |rows: Range<usize>| shares_in(example, &[[0..width, rows, 0..1]], values);
    let row = |y: usize| rows(y..y + 1);
    let bottom = row(height - 1);
    if width >= STRIP * height {
        let upper = rows(0..height / 2);
        return distance(&bottom, &upper) - distance(&row(height / 4), &upper) >= GROUND;
    }
    let (top, quarter) = (row(0), rows(0..height.div_ceil(4)));
    (0..values).any(|sky| {
        top[sky] >= SKY_AT_TOP && quarter[sky] >= SKY_BELOW_TOP && bottom[sky] <= SKY_AT_BOTTOM
    })
}
