//! The cells that one shift is judged on.

use std::ops::Range;

use wfclab_model::{Grid, Wave};

use super::mix::Mix;
use crate::random::Random;

/// A cell and its position.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub(super) cell: usize,
    pub(super) position: [i32; 3],
}

impl Spot {
    pub(super) fn of(grid: Grid, cell: usize) -> Self {
        Self { cell, position: grid.position(cell).map(|at| at as i32) }
    }

    /// The longest of the steps along each axis.
    pub(super) fn steps_to(&self, other: &Self) -> u32 {
        (0..3).map(|axis| self.position[axis].abs_diff(other.position[axis])).fold(0, u32::max)
    }
}

/// A box of cells, and those that touch it.
#[derive(Default)]
pub(super) struct Patch {
    /// The cells to decide. There is at least one.
    pub(super) open: Vec<Spot>,
    /// Undecided cells that are left for later. Their domains tell of pins and of what is forced.
    pub(super) ahead: Vec<Spot>,
    /// Decided cells beside an open one.
    pub(super) context: Vec<Spot>,
}

impl Patch {
    /// A box of about `side` that holds `first`, and reaches `outward` from it. Its sides vary, so
    /// that patches fall on no lattice.
    pub(super) fn extent(
        grid: Grid,
        first: usize,
        outward: [i64; 3],
        side: usize,
        random: &mut Random,
    ) -> [Range<usize>; 3] {
        let (position, longest) =
            (grid.position(first), outward.map(i64::abs).into_iter().fold(2, i64::max));
        let side = side.min(grid.size().into_iter().fold(1, usize::max));
        [0, 1, 2].map(|axis| {
            let length = side - side * 3 / 10 + random.below(side * 6 / 10 + 1);
            let behind =
                ((length as i64 - 1) * (longest - outward[axis]) + longest) / (2 * longest);
            let end = position[axis] + length - behind as usize;
            position[axis].saturating_sub(behind as usize)..end.min(grid.size()[axis])
        })
    }

    pub(super) fn new(
        wave: &Wave,
        extent: [Range<usize>; 3],
        mix: &Mix,
        is_open: impl Fn(usize) -> bool,
    ) -> Self {
        let (grid, mut patch) = (wave.grid(), Self::default());
        let is_inside = |at: [usize; 3]| (0..3).all(|axis| extent[axis].contains(&at[axis]));
        let [xs, ys, zs] = [0, 1, 2].map(|axis| {
            extent[axis].start.saturating_sub(1)..grid.size()[axis].min(extent[axis].end + 1)
        });
        for (y, z) in zs.flat_map(|z| ys.clone().map(move |y| (y, z))) {
            for at in xs.clone().map(|x| [x, y, z]) {
                let spot = Spot { cell: grid.cell(at), position: at.map(|at| at as i32) };
                let mut around = wave
                    .rules()
                    .directions()
                    .iter()
                    .filter_map(|&it| wave.neighbour(spot.cell, it));
                if mix.held(spot.cell).is_none() {
                    let is_ours = is_inside(at) && is_open(spot.cell);
                    if is_ours { &mut patch.open } else { &mut patch.ahead }.push(spot);
                } else if around.any(|cell| is_open(cell) && is_inside(grid.position(cell))) {
                    patch.context.push(spot);
                }
            }
        }
        patch
    }
}
