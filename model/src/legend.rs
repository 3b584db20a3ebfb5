//! What patterns show to a user.

use std::sync::Arc;

use crate::{Error, Grid, bail};

/// The values that each pattern shows: a picture's colours, a level's tiles, or just itself.
///
/// A pattern is a box of values. A cell shows the first, and the last cells along an axis that
/// does not wrap show the rest too. The places of an output's values are its *sites*.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Legend {
    pub(crate) pattern_size: [usize; 3],
    /// The sites past the last cell of an axis that does not wrap.
    pub(crate) overhang: [usize; 3],
    pub(crate) values: usize,
    /// Each pattern's values, end to end. Without it, a pattern is its own value.
    pub(crate) shown: Option<Arc<[u32]>>,
}

impl Legend {
    /// Each of `patterns` shows itself.
    pub fn plain(patterns: usize) -> Self {
        Self { pattern_size: [1; 3], overhang: [0; 3], values: patterns, shown: None }
    }

    /// The number of values.
    pub fn values(&self) -> usize {
        self.values
    }

    /// The sides of a pattern, in values.
    pub fn pattern_size(&self) -> [usize; 3] {
        self.pattern_size
    }

    /// The value at `offset` in `pattern`, counted in reading order.
    #[inline]
    pub fn value(&self, pattern: usize, offset: usize) -> usize {
        let area: usize = self.pattern_size.iter().product();
        self.shown.as_ref().map_or(pattern, |shown| shown[pattern * area + offset] as usize)
    }

    /// The site at each offset of the pattern in `cell`, or `None` past the edge of `sites`.
    pub(crate) fn covered(
        &self,
        sites: Grid,
        cell: [usize; 3],
    ) -> impl Iterator<Item = Option<usize>> {
        let [across, down, up] = self.pattern_size;
        (0..across * down * up).map(move |offset| {
            let step = [offset % across, offset / across % down, offset / across / down];
            let mut position = [0, 1, 2].map(|axis| cell[axis] + step[axis]);
            for (axis, side) in sites.size().into_iter().enumerate() {
                if position[axis] >= side {
                    position[axis] = sites.wrap()[axis].then(|| position[axis] % side)?;
                }
            }
            Some(sites.cell(position))
        })
    }

    /// The grid of the sites that `cells` show.
    pub fn sites(&self, cells: Grid) -> Result<Grid, Error> {
        Ok(cells.part([0; 3], self.size_of(cells))?.wrapping(cells.wrap()))
    }

    /// The size of that grid.
    pub fn size_of(&self, cells: Grid) -> [usize; 3] {
        [0, 1, 2].map(|axis| cells.size()[axis] + self.extra(cells, axis))
    }

    /// The inverse of [`Self::sites`].
    pub fn cells(&self, sites: Grid) -> Result<Grid, Error> {
        let size = [0, 1, 2].map(|axis| sites.size()[axis].saturating_sub(self.extra(sites, axis)));
        if size.contains(&0) {
            let [x, y, z] = self.pattern_size;
            bail!(
                "an unwrapped output of {sites} is smaller than a pattern; make it at least {}, \
                 or lower N",
                Grid::new_3d(x, y, z)?
            );
        }
        Ok(sites.part([0; 3], size)?.wrapping(sites.wrap()))
    }

    fn extra(&self, grid: Grid, axis: usize) -> usize {
        if grid.wrap()[axis] { 0 } else { self.overhang[axis] }
    }

    /// The cell that shows the site at `position`, and the site's offset in its pattern.
    #[inline]
    pub fn locate(&self, cells: Grid, position: [usize; 3]) -> (usize, usize) {
        let cell = [0, 1, 2].map(|axis| position[axis].min(cells.size()[axis] - 1));
        let [x, y, z] = [0, 1, 2].map(|axis| position[axis] - cell[axis]);
        (cells.cell(cell), (z * self.pattern_size[1] + y) * self.pattern_size[0] + x)
    }

    /// The sites that `cell` shows: the position of each, and its offset in the pattern.
    pub fn shown_by(&self, cells: Grid, cell: usize) -> impl Iterator<Item = ([usize; 3], usize)> {
        let corner = cells.position(cell);
        let [across, down, up] = [0, 1, 2].map(|axis| {
            1 + if corner[axis] + 1 == cells.size()[axis] { self.extra(cells, axis) } else { 0 }
        });
        (0..across * down * up).map(move |at| {
            let [x, y, z] = [at % across, at / across % down, at / across / down];
            let offset = (z * self.pattern_size[1] + y) * self.pattern_size[0] + x;
            ([corner[0] + x, corner[1] + y, corner[2] + z], offset)
        })
    }

    /// The value at each site in turn, or `None` where `pattern_of` has none for its cell.
    pub fn read<'a>(
        &'a self,
        cells: Grid,
        pattern_of: impl Fn(usize) -> Option<usize> + Copy + 'a,
    ) -> impl Iterator<Item = Option<usize>> + 'a {
        let [across, down, up] = self.size_of(cells);
        (0..down * up).flat_map(move |row| {
            let (first, start) = self.locate(cells, [0, row % down, row / down]);
            (0..across).map(move |x| {
                let column = x.min(cells.size()[0] - 1);
                Some(self.value(pattern_of(first + column)?, start + x - column))
            })
        })
    }

    /// Those of `patterns` patterns whose value at `offset` is wanted.
    pub fn showing(
        &self,
        patterns: usize,
        offset: usize,
        is_wanted: impl Fn(usize) -> bool,
    ) -> Vec<usize> {
        (0..patterns).filter(|&pattern| is_wanted(self.value(pattern, offset))).collect()
    }
}
