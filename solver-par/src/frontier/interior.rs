//! The cells of a band that no other thread can reach, as plain words.
//!
//! A thread touches the cells of its own band and their neighbours. Scalar atomics on the rest of a
//! band make rounds markedly slower on the hard sets, where domains are several vectors long.

use std::ops::Range;

use wfclab_model::Grid;

use crate::atomic::Domains;

pub(super) struct Interior<'a> {
    cells: Range<usize>,
    reach: usize,
    domains: Domains<'a>,
    words: usize,
}

impl<'a> Interior<'a> {
    /// Neighbours' numbers differ by at most this, except between the grid's two ends.
    pub(super) fn reach(grid: Grid) -> usize {
        let [across, down, layers] = grid.size();
        match grid.stagger() {
            // A diagonal across a wrapped edge leads from one row's start to the next one's end.
            Some(_) => 2 * across,
            None if layers > 1 => across * down,
            None => across,
        }
    }

    /// For the one thread that works on `band`, while all others keep to other bands.
    #[inline(always)]
    pub(super) fn of(
        band: &Range<usize>,
        reach: usize,
        domains: Domains<'a>,
        words: usize,
    ) -> Self {
        Self { cells: band.start + reach..band.end.saturating_sub(reach), reach, domains, words }
    }

    /// Whether `cell` and all of its neighbours in the grid are interior.
    #[inline(always)]
    pub(super) fn surrounds(&self, cell: usize) -> bool {
        self.cells.start + self.reach <= cell && cell + self.reach < self.cells.end
    }

    #[inline(always)]
    #[expect(unsafe_code, reason = "vector instructions cannot work on atomics")]
    pub(super) fn domain(&mut self, cell: usize) -> &mut [u64] {
        assert!(self.cells.contains(&cell));
        let atomics = &self.domains.0[cell * self.words..][..self.words];
        // SAFETY: atomics may be written through a shared pointer, and have a word's layout. No cell
        // of another band has this one for a neighbour, so no other thread touches it during the
        // round, and this thread's own atomic accesses do not overlap the borrow.
        unsafe {
            std::slice::from_raw_parts_mut(atomics.as_ptr().cast::<u64>().cast_mut(), self.words)
        }
    }
}

#[cfg(test)]
mod tests {
    use wfclab_model::{Direction, Stagger};

    use super::*;

    #[test]
    fn no_other_band_borders_an_inland_cell_on_any_grid() {
        let mut surrounded = 0;
        let squares = [[5, 9, 1], [1, 30, 1], [3, 2, 8], [2, 1, 12]].map(|size| (size, None));
        let shapes = squares.into_iter().chain(Stagger::ALL.map(|it| ([4, 14, 1], Some(it))));
        for (([x, y, z], stagger), wrap) in shapes.flat_map(|it| (0..8).map(move |wrap| (it, wrap)))
        {
            let wrap = [1, 2, 4].map(|bit| wrap & bit != 0);
            let grid = Grid::new_3d(x, y, z).unwrap().wrapping(wrap).staggered(stagger);
            let around =
                |cell| Direction::ALL.into_iter().filter_map(move |it| grid.neighbour(cell, it));
            for band in (0..grid.cells())
                .flat_map(|start| (start..=grid.cells()).map(move |end| start..end))
            {
                let interior = Interior::of(&band, Interior::reach(grid), Domains(&[]), 1);
                assert!(
                    interior.cells.clone().flat_map(around).all(|it| band.contains(&it)),
                    "{grid:?} {band:?}"
                );
                for cell in band.filter(|&cell| interior.surrounds(cell)) {
                    assert!(around(cell).all(|it| interior.cells.contains(&it)), "{grid:?} {cell}");
                    surrounded += 1;
                }
            }
        }
        assert!(surrounded > 1000);
    }
}
