//! Several examples whose values are numbered together.

use std::hash::Hash;
use std::iter::once;

use crate::Grid;
use crate::learn::{Example, numbered};

/// The input's own example and any others. The first's values have the lowest numbers.
#[derive(Clone)]
pub(crate) struct Pooled<T> {
    pub(crate) grid: Grid,
    /// Per cell of the first example, its place in `values`.
    pub(crate) cells: Vec<u32>,
    pub(crate) also: Vec<Example>,
    /// Distinct, and in the order that they were met.
    pub(crate) values: Vec<T>,
}

impl<T: Clone + Eq + Hash> Pooled<T> {
    pub(crate) fn new(grid: Grid, cells: impl IntoIterator<Item = T>) -> Self {
        let (values, cells) = numbered(cells);
        Self { grid, cells, also: Vec::new(), values }
    }

    /// Adds one more example, whose values must be in the first's terms by now.
    pub(crate) fn add(&mut self, other: Self) {
        let known = self.values.len();
        let (values, numbers) = numbered(self.values.drain(..).chain(other.values));
        let cells = other.cells.iter().map(|&value| numbers[known + value as usize]).collect();
        self.also.push(Example { grid: other.grid, cells });
        self.values = values;
    }

    pub(crate) fn grids(&self) -> Vec<Grid> {
        once(self.grid).chain(self.also.iter().map(|it| it.grid)).collect()
    }
}
