//! Colours for what has no picture, and mixing colours.

use rustc_hash::FxHashSet;

use crate::files::picture::{Picture, Pixel};

/// The side of a flat-coloured tile, in pixels.
pub(crate) const FLAT_SIDE: u32 = 8;

/// A colour of its own for each tile. Tiles with nearby numbers get distant hues.
pub(crate) fn distinct(tiles: usize) -> Vec<[u8; 3]> {
    let mut taken = FxHashSet::default();
    let colour = |tile: usize| {
        // A turn is 1,536, and the step is its golden section.
        let (hue, (dark, light)) =
            ((tile * 587 + 900) % 1536, [(70, 220), (40, 160), (140, 240)][tile / 5 % 3]);
        let channel = |peak: usize| {
            let away = (hue + 1536 - peak) % 1536;
            let strength = 512usize.saturating_sub(away.min(1536 - away)).min(256);
            (dark + (light - dark) * strength / 256) as u8
        };
        let mut number = u32::from_be_bytes([0, channel(0), channel(512), channel(1024)]);
        while !taken.insert(number) {
            number = (number + 0x01_0307) % (1 << 24);
        }
        let [_, red, green, blue] = number.to_be_bytes();
        [red, green, blue]
    };
    (0..tiles).map(colour).collect()
}

pub(crate) fn flat(&[red, green, blue]: &[u8; 3]) -> Picture {
    Picture::from_pixel(FLAT_SIDE, FLAT_SIDE, [red, green, blue, 255].into())
}

/// A weighted mean of colours, in which a pixel's colour counts as far as it is opaque.
#[derive(Clone, Copy, Default)]
pub(crate) struct Mean {
    colour: [u64; 3],
    alpha: u64,
    weight: u64,
}

impl Mean {
    pub(crate) fn add(&mut self, pixel: Pixel, weight: u32) {
        let opacity = u64::from(pixel[3]) * u64::from(weight);
        (0..3).for_each(|channel| self.colour[channel] += u64::from(pixel[channel]) * opacity);
        self.alpha += opacity;
        self.weight += u64::from(weight);
    }

    pub(crate) fn colour(self) -> Pixel {
        let share = |sum: u64, total: u64| (sum + total / 2).checked_div(total).unwrap_or(0) as u8;
        let [red, green, blue] = self.colour.map(|sum| share(sum, self.alpha));
        [red, green, blue, share(self.alpha, self.weight)]
    }
}
