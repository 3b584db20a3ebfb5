//! Draws the cells that have changed, for the page to lay over its picture.

use image::{GenericImageView, imageops};
use wfclab_generator::input::{Model, Picture};
use wfclab_generator::{Error, Grid, Output};

use crate::backend::layer_size;

/// One layer, for cells to be drawn on and copied from.
pub(crate) struct Canvas {
    picture: Picture,
    grid: Grid,
}

#[derive(Default)]
pub(crate) struct Patches {
    /// A cell, and the left, top, width and height of its pixels.
    pub(crate) places: Vec<[u32; 5]>,
    pub(crate) pixels: Vec<u8>,
}

impl Canvas {
    pub(crate) fn new(model: &Model, grid: Grid) -> Self {
        let [width, height] = layer_size(model, grid);
        Self { picture: Picture::new(width, height), grid }
    }

    /// Draws each of `cells` with its `patterns`. Where tiles overlap, it paints the `whole` anew.
    pub(crate) fn redraw<P: Iterator<Item = usize> + Clone>(
        &mut self,
        model: &Model,
        cells: &[usize],
        patterns: impl Fn(usize) -> P,
        whole: impl FnOnce() -> Output,
    ) -> Result<Patches, Error> {
        let mut patches = Patches::default();
        if !cells.is_empty() && model.painted_box(self.grid, 0).is_some() {
            let old = std::mem::replace(&mut self.picture, model.render(&whole())?);
            let changed = bounds(&self.picture, |x, y| self.picture[(x, y)] != old[(x, y)]);
            self.copy(0, changed, &mut patches);
            patches.places.extend(cells.iter().map(|&cell| [cell as u32, 0, 0, 0, 0]));
            return Ok(patches);
        }
        for &cell in cells {
            model.draw_cell(&mut self.picture, self.grid, cell, patterns(cell));
            self.copy(cell, model.cell_box(self.grid, cell), &mut patches);
        }
        Ok(patches)
    }

    fn copy(&self, cell: usize, [left, top, width, height]: [u32; 4], patches: &mut Patches) {
        patches.places.push([cell as u32, left, top, width, height]);
        for y in top..top + height {
            let start = 4 * (y as usize * self.picture.width() as usize + left as usize);
            patches.pixels.extend_from_slice(&self.picture.as_raw()[start..][..4 * width as usize]);
        }
    }
}

/// What is not clear of `picture`, in the middle of the least square that holds it.
pub(crate) fn trimmed(picture: &Picture) -> Picture {
    let [left, top, width, height] = bounds(picture, |x, y| picture[(x, y)][3] > 0);
    let side = width.max(height).max(1);
    let (mut square, [x, y]) =
        (Picture::new(side, side), [width, height].map(|it| (side - it) / 2));
    imageops::replace(&mut square, &*picture.view(left, top, width, height), x.into(), y.into());
    square
}

/// The left, top, width and height of the pixels that pass a test.
fn bounds(picture: &Picture, test: impl Fn(u32, u32) -> bool) -> [u32; 4] {
    let (mut left, mut top, mut right, mut bottom) = (u32::MAX, u32::MAX, 0, 0);
    for y in 0..picture.height() {
        let mut row = (0..picture.width()).filter(|&x| test(x, y));
        if let Some(first) = row.next() {
            (left, top) = (left.min(first), top.min(y));
            (right, bottom) = (right.max(row.next_back().unwrap_or(first) + 1), y + 1);
        }
    }
    if right == 0 { [0; 4] } else { [left, top, right - left, bottom - top] }
}
