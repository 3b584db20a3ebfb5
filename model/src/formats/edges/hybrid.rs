//! The hybrid model: one picture cut into tiles. Tiles that touch in the picture may touch in the
//! output, and so may any whose edges match.

use rustc_hash::FxHashMap;

use super::matching::{Origin, allow_matches};
use super::{Matching, check_tiles};
use crate::files::limits;
use crate::files::picture::{self, Picture};
use crate::looks::Looks;
use crate::looks::transform::transformed;
use crate::{Axis, Error, Grid, Message, Rules, bail, ensure, message};

pub(crate) fn build(
    sample: Picture,
    cutter: Cutter,
    matching: &mut Matching,
    warnings: &mut Vec<Message>,
) -> Result<Looks, Error> {
    let tolerance = matching.asked_tolerance()?;
    let [width, height] = [cutter.usable(sample.width())?, cutter.usable(sample.height())?];
    let (spare_x, spare_y) = (sample.width() - width, sample.height() - height);
    if spare_x + spare_y > 0 {
        warnings.push(message!(
            "the tiles cover {width}x{height} of the picture, and leave out {spare_x} pixels on \
             the right and {spare_y} at the bottom"
        ));
    }
    let covered = image::imageops::crop_imm(&sample, 0, 0, width, height).to_image();
    let mut cuts = Cuts::default();
    for &k in [0].iter().chain(matching.variants()) {
        cutter.cut(&transformed(&covered, k), &mut cuts)?;
    }

    let Cuts { pictures, weights, seen, .. } = cuts;
    let mut rules = Rules::builder(&weights);
    for (axis, seen) in Axis::ALL.into_iter().zip(seen) {
        rules.allow_listed(axis, seen);
    }
    let origin = Origin::Cuts { overlap: cutter.side - cutter.step };
    let found = allow_matches(&mut rules, &pictures, origin, tolerance);
    matching.tolerance.get_or_insert(found.into());
    let names = (0..pictures.len()).map(|number| number.to_string()).collect();
    let tiles = Looks::of_tiles(rules.build()?, weights, names, pictures);
    Ok(Looks { step: [cutter.step; 2], sample: Some(sample), ..tiles })
}

/// The distinct tiles, numbered as first met, and those seen after each along x and y.
#[derive(Default)]
struct Cuts {
    number_of: FxHashMap<Vec<u8>, u16>,
    pictures: Vec<Picture>,
    weights: Vec<f64>,
    seen: [Vec<Vec<u32>>; 2],
}

pub(crate) struct Cutter {
    side: u32,
    step: u32,
    wraps: bool,
}

impl Cutter {
    pub(crate) fn new(side: u32, overlap: u32, wraps: bool) -> Result<Self, Error> {
        ensure!(
            overlap < side,
            "cannot cut tiles of {side} pixels that overlap by {overlap}; \
                 the tiles must be larger than the overlap"
        );
        Ok(Self { side, step: side - overlap, wraps })
    }

    /// How much of the picture's width or height whole tiles cover.
    fn usable(&self, length: u32) -> Result<u32, Error> {
        let Self { side, step, wraps } = *self;
        ensure!(length >= side, "a side of {length} pixels holds no tile of {side}");
        if wraps && !length.is_multiple_of(step) {
            bail!(
                "tiles that lie {step} pixels apart do not wrap around a side of {length}; \
                 change the cut or the overlap, or do not wrap the input"
            );
        }
        Ok(if wraps { length } else { length - (length - side) % step })
    }

    fn cut(&self, sample: &Picture, cuts: &mut Cuts) -> Result<(), Error> {
        let (side, step) = (self.side as usize, self.step as usize);
        let overlap = if self.wraps { 0 } else { side - step };
        let [columns, rows] =
            [sample.width(), sample.height()].map(|it| (it as usize - overlap) / step);
        let grid = Grid::new(columns, rows)?.wrapping([self.wraps, self.wraps, false]);
        ensure!(
            (grid.cells() * side * side) as u64 <= limits::WINDOW_PIXELS,
            TooLarge,
            "{grid} tiles of {side}x{side} are over the limit of {} pixels; lower the overlap",
            limits::WINDOW_PIXELS
        );
        let (mut numbers, mut tile) = (Vec::with_capacity(grid.cells()), Vec::new());
        for [x, y, _] in (0..grid.cells()).map(|cell| grid.position(cell)) {
            picture::read_box(sample, [x * step, y * step], [side; 2], &mut tile);
            if !cuts.number_of.contains_key(tile.as_flattened()) {
                check_tiles(cuts.pictures.len() + 1, [self.side; 2])?;
                cuts.number_of.insert(tile.as_flattened().to_vec(), cuts.pictures.len() as u16);
                let pixel = |x: u32, y: u32| tile[(y * self.side + x) as usize].into();
                cuts.pictures.push(Picture::from_fn(self.side, self.side, pixel));
                cuts.weights.push(0.0);
            }
            let number = cuts.number_of[tile.as_flattened()];
            cuts.weights[usize::from(number)] += 1.0;
            numbers.push(number);
        }
        for (axis, seen) in Axis::ALL.into_iter().zip(&mut cuts.seen) {
            seen.resize(cuts.pictures.len(), Vec::new());
            for (cell, &number) in numbers.iter().enumerate() {
                let next = grid.neighbour(cell, axis.forward());
                seen[usize::from(number)].extend(next.map(|it| u32::from(numbers[it])));
            }
        }
        Ok(())
    }
}
