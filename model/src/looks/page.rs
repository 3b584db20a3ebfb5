//! A picture to put text and other pictures on.

use font8x8::{BASIC_FONTS, GREEK_FONTS, LATIN_FONTS, UnicodeFonts};
use image::imageops;

use super::transform::resized;
use crate::files::picture::{Picture, Pixel};

pub(super) const INK: Pixel = [30, 34, 42, 255];
pub(super) const FAINT_INK: Pixel = [104, 110, 122, 255];
pub(super) const ALARM: Pixel = [200, 30, 30, 255];
pub(super) const PAPER: Pixel = [232, 234, 238, 255];
pub(super) const WHITE: Pixel = [255; 4];

/// The width and height of a letter.
pub(super) const LETTER: u32 = 8;

/// Whatever falls outside it is cut off.
pub(super) struct Page(pub(super) Picture);

impl Page {
    pub(super) fn new([width, height]: [u32; 2], colour: Pixel) -> Self {
        Self(Picture::from_pixel(width, height, colour.into()))
    }

    pub(super) fn text(&mut self, [left, top]: [u32; 2], text: &str, colour: Pixel) {
        for (left, letter) in (left..self.0.width()).step_by(LETTER as usize).zip(text.chars()) {
            let glyph = BASIC_FONTS.get(letter).or_else(|| LATIN_FONTS.get(letter));
            let glyph = glyph.or_else(|| GREEK_FONTS.get(letter)).or_else(|| BASIC_FONTS.get('?'));
            for (y, row) in (top..).zip(glyph.unwrap_or_default()) {
                for x in (0..LETTER).filter(|x| row >> x & 1 == 1) {
                    if let Some(pixel) = self.0.get_pixel_mut_checked(left + x, y) {
                        *pixel = colour.into();
                    }
                }
            }
        }
    }

    pub(super) fn put(&mut self, [left, top]: [u32; 2], picture: &Picture) {
        imageops::replace(&mut self.0, picture, left.into(), top.into());
    }
}

/// A tile of one colour, with a letter on it in a darker or a lighter shade.
pub(crate) fn lettered(letter: char, [red, green, blue]: [u8; 3]) -> Picture {
    let is_dark = 2 * u32::from(red) + 5 * u32::from(green) + u32::from(blue) < 8 * 110;
    let shade = |level: u8| if is_dark { level + (255 - level) / 3 } else { level / 2 };
    let mut page = Page::new([LETTER; 2], [red, green, blue, 255]);
    let ink = [shade(red), shade(green), shade(blue), 255];
    page.text([0, 0], letter.encode_utf8(&mut [0; 4]), ink);
    page.0
}

/// `picture` at `size` in a frame one pixel wide, over a chequer that shows what is transparent.
pub(super) fn framed(picture: &Picture, size @ [width, height]: [u32; 2]) -> Picture {
    let mut frame = Picture::from_fn(width + 2, height + 2, |x, y| match (x / 4 + y / 4) % 2 {
        _ if x == 0 || y == 0 || x > width || y > height => [176, 180, 190, 255].into(),
        0 => WHITE.into(),
        _ => PAPER.into(),
    });
    imageops::overlay(&mut frame, &resized(picture, size), 1, 1);
    frame
}

/// The size at which `picture` fills a square of `side`.
pub(super) fn fitted(picture: &Picture, side: u32) -> [u32; 2] {
    let size = [picture.width(), picture.height()].map(u64::from);
    size.map(|it| (it * u64::from(side) / size[0].max(size[1])).max(1) as u32)
}
