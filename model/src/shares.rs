//! A mix of values: the share that each one has.
//!
//! Shares are floats, but meet only the four operations that every processor rounds alike.

use crate::grid::Extent;
use crate::learn::Example;

/// Counts as parts of their sum.
pub fn shares(counts: Vec<f64>) -> Vec<f64> {
    let sum = counts.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    counts.into_iter().map(|count| count / sum).collect()
}

/// The share of each of so many `values` in some `boxes` of an example. Holes do not count.
pub(crate) fn shares_in(example: &Example, boxes: &[Extent], values: usize) -> Vec<f64> {
    let mut counts = vec![0.0; values];
    for cell in boxes.iter().flat_map(|extent| example.grid.cells_in(extent.clone())) {
        if let Some(count) = counts.get_mut(example.cells[cell] as usize) {
            *count += 1.0;
        }
    }
    shares(counts)
}

/// The total variation distance between two mixes: the share of one that would have to change, to
/// give the other.
pub fn distance(first: &[f64], second: &[f64]) -> f64 {
    first.iter().zip(second).map(|(first, second)| (first - second).abs()).sum::<f64>() / 2.0
}
