//! Whether a turned or mirrored copy of a tile shows anything new.

use super::edge::{FINE, excess, premultiplied, range_of};
use crate::files::picture::{Picture, Pixel, pixels};
use crate::looks::transform::resized;

/// A tile as it looks at a glance. A drawing that is turned by a paint program, or drawn again
/// the other way round, is seldom the same to the pixel.
pub(super) struct Likeness {
    pixels: Vec<Pixel>,
    low: Vec<Pixel>,
    high: Vec<Pixel>,
    /// The levels by which a copy may stray from the ranges.
    margin: u8,
}

impl Likeness {
    const MAX_SIDE: usize = 64;

    pub(super) fn new(tile: &Picture) -> Self {
        let size = [tile.width(), tile.height()].map(|it| it as usize);
        let fine = size[0].min(size[1]) >= FINE;
        let [width, height] = size.map(|it| if fine { it.min(Self::MAX_SIDE) } else { it });
        let places = || (0..height).flat_map(|y| (0..width).map(move |x| (x, y)));
        let small = resized(tile, [width as u32, height as u32]);
        let pixels: Vec<Pixel> = pixels(&small).iter().copied().map(premultiplied).collect();
        let reach = usize::from(fine);
        let near =
            |at: usize, end: usize| [at.saturating_sub(reach), at, (at + reach).min(end - 1)];
        let range = |(x, y): (usize, usize)| {
            let around = near(y, height).map(|y| near(x, width).map(|x| pixels[y * width + x]));
            range_of(around.as_flattened())
        };
        let (low, high) = places().map(|place| range(place).into()).unzip();
        let [darkest, lightest] = range_of(&pixels);
        let margin = if fine { excess(&lightest, &darkest, &darkest) / 8 } else { 0 };
        Self { pixels, low, high, margin }
    }

    pub(super) fn resembles(&self, other: &Self) -> bool {
        self.lies_within(other) && other.lies_within(self)
    }

    fn lies_within(&self, other: &Self) -> bool {
        // In runs, since most tiles differ early.
        let [pixels, low, high] =
            [&self.pixels, &other.low, &other.high].map(|it| it.as_flattened().chunks(256));
        let margin = self.margin.min(other.margin);
        pixels.zip(low).zip(high).all(|((levels, low), high)| excess(levels, low, high) <= margin)
    }
}
