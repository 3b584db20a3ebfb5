//! A wrapped solution, repeated over the plane.

use std::ops::AddAssign;

use wfclab_model::{Grid, Output};
use wfclab_seq::internal::seed_for;

use super::layout::Extent;

#[derive(Debug)]
pub(super) struct Background {
    pub(super) period: Grid,
    cells: Vec<u16>,
}

/// How many cells are as in the background. Some are by chance, as many as in a random shift of it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Agreement {
    cells: usize,
    in_place: usize,
    shifted: usize,
}

impl Background {
    pub(super) fn new(torus: &Output) -> Self {
        let period = torus.grid();
        let cells = (0..period.cells()).filter_map(|it| torus.pattern(it)).map(|it| it as u16);
        Self { period, cells: cells.collect() }
    }

    /// The patterns in `extent`.
    pub(super) fn within(&self, extent: &Extent) -> Vec<u16> {
        let mut cells = Vec::with_capacity(extent.cells());
        for start in self.row_starts(extent) {
            self.row(start, extent.size[0]).for_each(|run| cells.extend_from_slice(run));
        }
        cells
    }

    /// Compares the `cells` of `extent`, with a shift of its own for each row.
    pub(super) fn agreement(&self, extent: &Extent, cells: &[u16]) -> Agreement {
        let mut found = Agreement { cells: cells.len(), ..Agreement::default() };
        let seed = extent.start.into_iter().map(|it| it as u64).fold(0, seed_for);
        let rows = self.row_starts(extent).zip(cells.chunks(extent.size[0]));
        for ((start, row), index) in rows.zip(0..) {
            let shifted = [0, 1, 2].map(|axis| {
                let shift = (seed_for(seed, index) >> (16 * axis)) as u16;
                start[axis] + usize::from(shift) * usize::from(self.period.wrap()[axis])
            });
            found.in_place += self.count_alike(start, row);
            found.shifted += self.count_alike(shifted, row);
        }
        found
    }

    fn count_alike(&self, start: [usize; 3], mut row: &[u16]) -> usize {
        let runs = self.row(start, row.len());
        let alike = |run: &[u16]| {
            let ours = row.split_off(..run.len()).unwrap_or_default();
            run.iter().zip(ours).filter(|(theirs, ours)| theirs == ours).count()
        };
        runs.map(alike).sum()
    }

    /// Where each row of `extent` starts, counted from the corner of a period.
    fn row_starts(&self, extent: &Extent) -> impl Iterator<Item = [usize; 3]> + use<> {
        let ([_, height, layers], sides) = (extent.size, self.period.size());
        let [x, y, z] = [0, 1, 2].map(|it| extent.start[it].rem_euclid(sides[it] as i128) as usize);
        (z..z + layers).flat_map(move |z| (y..y + height).map(move |y| [x, y, z]))
    }

    /// So many patterns from `start` on, in runs.
    fn row(&self, start: [usize; 3], mut length: usize) -> impl Iterator<Item = &[u16]> {
        let sides = self.period.size();
        let [mut x, y, z] = [0, 1, 2].map(|it| start[it] % sides[it]);
        let row = &self.cells[self.period.cell([0, y, z])..][..sides[0]];
        std::iter::from_fn(move || {
            let run = &row[x..row.len().min(x + length)];
            (x, length) = (0, length - run.len());
            (!run.is_empty()).then_some(run)
        })
    }
}

impl Agreement {
    /// How far it is above chance, from 0 to 1.
    pub(super) fn share(self) -> f64 {
        self.in_place.saturating_sub(self.shifted) as f64
            / (self.cells - self.shifted).max(1) as f64
    }
}

impl AddAssign for Agreement {
    fn add_assign(&mut self, other: Self) {
        self.cells += other.cells;
        self.in_place += other.in_place;
        self.shifted += other.shifted;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_extent_is_the_torus_repeated_and_only_that_agrees_with_it() {
        let period = Grid::new_3d(7, 3, 5).unwrap().wrapping([true, false, true]);
        let background = Background::new(&Output::new(period, 0..period.cells()).unwrap());
        for start in [[0, 0, 0], [-9, 0, 4], [i64::MAX.into(), 0, i64::MIN.into()]] {
            let (extent, grid) =
                (Extent { start, size: [30, 3, 20] }, Grid::new_3d(30, 3, 20).unwrap());
            let mut cells = background.within(&extent);
            for (cell, &pattern) in cells.iter().enumerate() {
                let place = [0, 1, 2].map(|it| {
                    let at = start[it] + grid.position(cell)[it] as i128;
                    at.rem_euclid(period.size()[it] as i128) as usize
                });
                assert_eq!(usize::from(pattern), period.cell(place));
            }
            assert_eq!(background.agreement(&extent, &cells).share(), 1.0);
            cells[..grid.cells() / 2].fill(u16::MAX);
            assert!((background.agreement(&extent, &cells).share() - 0.5).abs() < 0.05);
        }
    }
}
