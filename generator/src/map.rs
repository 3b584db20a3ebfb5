//! A finished output, as the user's own values.

use std::ops::{Index, Range};

use crate::{Error, Grid, Output, Ruleset, padded};

/// A value at each position. x grows to the right, y down the rows, and z from layer to layer.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Map<T> {
    pub(crate) grid: Grid,
    pub(crate) values: Vec<T>,
    pub(crate) output: Output,
}

impl<T: Clone> Map<T> {
    /// `output` is complete.
    pub(crate) fn new(ruleset: &Ruleset<T>, output: Output) -> Result<Self, Error> {
        if let (Some(pairs), own) = ruleset.behind(&output) {
            let pairs = pairs.over(ruleset.values.clone());
            return Ok(Self { output: output.clone(), ..Self::new(&pairs, own.into_owned())? });
        }
        let grid = ruleset.legend().sites(output.grid())?;
        Self::of_window(ruleset, output, grid)
    }

    /// The same with only the sites of `grid`, which may leave out some that the last cells show.
    pub(crate) fn of_window(
        ruleset: &Ruleset<T>,
        output: Output,
        grid: Grid,
    ) -> Result<Self, Error> {
        wfclab_model::internal::check_memory(grid.cells() as u64 * size_of::<T>() as u64)?;
        let mut values = Vec::with_capacity(grid.cells());
        // An axis that wraps has a site for each cell, and no more.
        let cells =
            output.grid().wrapping([0, 1, 2].map(|it| grid.size()[it] == output.grid().size()[it]));
        let numbers = ruleset.legend().read(cells, |cell| output.pattern(cell)).flatten();
        values.extend(numbers.map(|number| ruleset.values[number].clone()));
        Ok(Self { grid, values, output })
    }

    /// Reads the values of `area` from the output again.
    pub(crate) fn refresh(&mut self, ruleset: &Ruleset<T>, [xs, ys, zs]: &[Range<usize>; 3]) {
        for (y, z) in zs.clone().flat_map(|z| ys.clone().map(move |y| (y, z))) {
            for position in xs.clone().map(|x| [x, y, z]) {
                let (cell, offset) = ruleset.legend().locate(self.output.grid(), position);
                let pattern = self.output.pattern(cell).expect("a map's output is complete");
                let value = &ruleset.values[ruleset.legend().value(pattern, offset)];
                self.values[self.grid.cell(position)] = value.clone();
            }
        }
    }
}

impl<T> Map<T> {
    /// The width, the height and the layers.
    pub fn size(&self) -> [usize; 3] {
        self.grid.size()
    }

    /// The shape, which also knows each position's neighbours.
    pub fn grid(&self) -> Grid {
        self.grid
    }

    /// The value at `[x, y]` or `[x, y, z]`, or `None` outside the map.
    pub fn get<const D: usize>(&self, position: [usize; D]) -> Option<&T> {
        Some(&self.values[self.grid.cell_at(padded(position, 0)).ok()?])
    }

    /// The values in reading order, layer after layer.
    pub fn as_slice(&self) -> &[T] {
        &self.values
    }

    /// The same, owned.
    pub fn into_vec(self) -> Vec<T> {
        self.values
    }

    /// The rows, layer after layer.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[T]> {
        self.values.chunks(self.size()[0])
    }

    /// Each position and its value, in reading order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = ([usize; 3], &T)> {
        self.values.iter().enumerate().map(|(site, value)| (self.grid.position(site), value))
    }

    /// The patterns behind the values, which is what a model draws.
    pub fn output(&self) -> &Output {
        &self.output
    }
}

/// Panics outside the map.
impl<T, const D: usize> Index<[usize; D]> for Map<T> {
    type Output = T;

    fn index(&self, position: [usize; D]) -> &T {
        self.get(position).unwrap_or_else(|| panic!("{position:?} is outside {}", self.grid))
    }
}
