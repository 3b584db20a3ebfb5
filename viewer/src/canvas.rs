//! Draws the cells that have changed, for the page to lay over its picture.

use std::cmp::Reverse;
use std::ops::Range;

use image::{GenericImageView, imageops};
use rustc_hash::FxHashMap;
use wfclab_generator::input::{Model, Picture};
use wfclab_generator::{Error, Grid, Name, Output, Stepper, bits};
use wfclab_model::internal::sort_by_key;

use crate::backend::layer_size;

/// About the most pixels of patterns that are mixed for one frame. Past that, an open cell is the
/// mean of only its heaviest patterns, but of no fewer than `LEAST_MIXED`.
const MIXED_PIXELS: usize = 1 << 21;
const LEAST_MIXED: usize = 4;

/// One layer, for cells to be drawn on and copied from.
pub(crate) struct Canvas {
    picture: Picture,
    /// The cells that the page knows.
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

    /// Draws the cells that a solve has changed.
    pub(crate) fn follow(
        &mut self,
        model: &Model,
        stepper: &mut Stepper<Name>,
    ) -> Result<Patches, Error> {
        let (cells, mut patches) = (stepper.take_changed_cells(), Patches::default());
        if self.is_repainted(model, &cells) {
            return self.repaint(model, &stepper.snapshot(), &cells);
        }
        let copy = &mut |picture: &Picture, cell, place| patches.copy(picture, cell, place);
        draw_wave(&mut self.picture, model, stepper, &cells, copy);
        Ok(patches)
    }

    /// Draws some cells of a finished output. One of pairs has a few more than the page knows, and
    /// each of those is sent as the nearest that it does.
    pub(crate) fn show(
        &mut self,
        model: &Model,
        output: &Output,
        cells: &[usize],
    ) -> Result<Patches, Error> {
        if self.is_repainted(model, cells) {
            return self.repaint(model, output, &[]);
        }
        let (grid, [width, height, layers]) = (output.grid(), self.grid.size());
        let mut patches = Patches::default();
        for &cell in cells.iter().filter(|&&cell| grid.position(cell)[2] < layers) {
            let [x, y, z] = grid.position(cell);
            let known = self.grid.cell([x.min(width - 1), y.min(height - 1), z]);
            model.draw_cell(&mut self.picture, grid, cell, output.patterns(cell));
            patches.copy(&self.picture, known, model.cell_box(grid, cell));
        }
        Ok(patches)
    }

    /// Where tiles overlap, any change has the whole picture painted anew.
    fn is_repainted(&self, model: &Model, cells: &[usize]) -> bool {
        !cells.is_empty() && model.painted_box(self.grid, 0).is_some()
    }

    /// The patches name the open `cells` that changed, though with no pixels.
    fn repaint(
        &mut self,
        model: &Model,
        whole: &Output,
        cells: &[usize],
    ) -> Result<Patches, Error> {
        let old = std::mem::replace(&mut self.picture, model.render(whole)?);
        let changed = bounds(&self.picture, |x, y| self.picture[(x, y)] != old[(x, y)]);
        let mut patches = Patches::default();
        patches.copy(&self.picture, 0, changed);
        patches.places.extend(cells.iter().map(|&cell| [cell as u32, 0, 0, 0, 0]));
        Ok(patches)
    }
}

impl Patches {
    fn copy(&mut self, picture: &Picture, cell: usize, place: [u32; 4]) {
        let [left, top, width, height] = place;
        self.places.push([cell as u32, left, top, width, height]);
        rows(picture, place).for_each(|row| self.pixels.extend_from_slice(&picture.as_raw()[row]));
    }
}

/// Draws `cells` of a solve as they stand, and tells `drawn` of each and of its box. Most open cells
/// hold the same patterns as many others, and are mixed only once.
pub(crate) fn draw_wave(
    picture: &mut Picture,
    model: &Model,
    stepper: &Stepper<Name>,
    cells: &[usize],
    drawn: &mut dyn FnMut(&Picture, usize, [u32; 4]),
) {
    let (grid, weights) = (stepper.job().problem().grid(), model.rules().weights());
    let mut alike = FxHashMap::<_, Vec<usize>>::default();
    for &cell in cells {
        let [.., width, height] = model.cell_box(grid, cell);
        alike.entry((stepper.domain(cell), width, height)).or_default().push(cell);
    }
    let pixels = model.step().iter().product::<u32>() as usize;
    let most = LEAST_MIXED.max(MIXED_PIXELS / (alike.len() * pixels).max(1));
    let mut heaviest = Vec::from_iter((0..weights.len()).filter(|_| most < weights.len()));
    sort_by_key(&mut heaviest, |&pattern| Reverse(weights[pattern]));
    for ((domain, ..), cells) in alike {
        // The model keeps a picture of all its patterns.
        let patterns = match (most + 1..weights.len()).contains(&bits::count(domain)) {
            true => {
                let left = heaviest.iter().copied().filter(|&it| bits::contains(domain, it));
                Vec::from_iter(left.take(most))
            }
            false => Vec::from_iter(bits::ones(domain)),
        };
        model.draw_cell(picture, grid, cells[0], patterns.iter().copied());
        let first = model.cell_box(grid, cells[0]);
        for cell in cells {
            let place = model.cell_box(grid, cell);
            for (from, to) in rows(picture, first).zip(rows(picture, place)) {
                <[u8]>::copy_within(picture, from, to.start);
            }
            drawn(picture, cell, place);
        }
    }
}

/// The bytes of each row of a box.
fn rows(
    picture: &Picture,
    [left, top, width, height]: [u32; 4],
) -> impl Iterator<Item = Range<usize>> + use<> {
    let stride = picture.width() as usize;
    let starts = (top..top + height).map(move |y| 4 * (y as usize * stride + left as usize));
    starts.map(move |start| start..start + 4 * width as usize)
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
