//! Writes pictures as the frames of a GIF, each holding only what changed.

use std::cmp::Reverse;

use gif::{DisposalMethod, Encoder, Frame, Repeat};
use rustc_hash::FxHashMap;
use wfclab_model::Error;
use wfclab_model::input::Picture;

type Colour = [u8; 3];

/// A small picture is enlarged by a whole factor, up to this area and this side.
const ENLARGED_PIXELS: u32 = 512 * 512;
const ENLARGED_SIDE: u32 = 1024;
/// What shows through transparent pixels. A GIF's own transparency means "unchanged" here.
const BACKDROP: Colour = [0x16, 0x1a, 0x22];
/// The palette's first entry is the transparent one, which leaves this many colours a frame.
const COLOURS: usize = 255;
/// How many more frames the last picture may take to get all its colours.
const TOUCH_UPS: usize = 32;

pub(super) struct GifWriter {
    encoder: Encoder<Vec<u8>>,
    width: usize,
    scale: usize,
    /// What each pixel was last asked to be, and what the palette let it be.
    asked: Vec<Option<Colour>>,
    shown: Vec<Option<Colour>>,
}

impl GifWriter {
    pub(super) fn new(width: u32, height: u32) -> Result<Self, Error> {
        let by_area = (ENLARGED_PIXELS / (width * height)).isqrt();
        let scale = by_area.min(ENLARGED_SIDE / width.max(height)).max(1);
        let [across, down] = [width, height].map(|side| (side * scale) as u16);
        let mut encoder = Encoder::new(Vec::new(), across, down, &[]).map_err(failed)?;
        encoder.set_repeat(Repeat::Infinite).map_err(failed)?;
        let blank = vec![None; (width * height) as usize];
        let (width, scale) = (width as usize, scale as usize);
        Ok(Self { encoder, width, scale, asked: blank.clone(), shown: blank })
    }

    /// Adds a frame, and says whether it shows `picture` exactly.
    pub(super) fn add(&mut self, picture: &Picture, delay: u16) -> Result<bool, Error> {
        let mut changed = Vec::new();
        for (at, pixel) in picture.pixels().enumerate() {
            let colour = flatten(pixel.0);
            if self.asked[at].replace(colour) != Some(colour) {
                changed.push((at, colour));
            }
        }
        self.write(&changed, delay)?;
        Ok(self.asked == self.shown)
    }

    /// Ends on `picture`, which may need several frames' palettes, and holds it.
    pub(super) fn finish(mut self, picture: &Picture, hold: u16) -> Result<Vec<u8>, Error> {
        for _ in 0..TOUCH_UPS {
            self.asked.clone_from(&self.shown);
            // Browsers slow down any frame that is shorter than this.
            if self.add(picture, 2)? {
                break;
            }
        }
        self.write(&[], hold)?;
        self.encoder.into_inner().map_err(failed)
    }

    fn write(&mut self, changed: &[(usize, Colour)], delay: u16) -> Result<(), Error> {
        let (palette, index_of) = palette_of(changed.iter().map(|&(_, colour)| colour));
        let (stride, scale) = (self.width, self.scale);
        let span = |along: &dyn Fn(usize) -> usize| {
            let places = changed.iter().map(|&(at, _)| along(at));
            places.clone().min().unwrap_or(0)..places.max().unwrap_or(0) + 1
        };
        let (xs, ys) = (span(&|at| at % stride), span(&|at| at / stride));
        let (width, height) = (xs.len() * scale, ys.len() * scale);
        let mut buffer = vec![0; width * height];
        for &(at, colour) in changed {
            let index = index_of[&colour];
            self.shown[at] = Some(palette[usize::from(index)]);
            let (x, y) = ((at % stride - xs.start) * scale, (at / stride - ys.start) * scale);
            (y..y + scale).for_each(|y| buffer[y * width + x..][..scale].fill(index));
        }
        let frame = Frame {
            delay,
            dispose: DisposalMethod::Keep,
            transparent: Some(0),
            left: (xs.start * scale) as u16,
            top: (ys.start * scale) as u16,
            width: width as u16,
            height: height as u16,
            palette: Some(palette.into_flattened()),
            buffer: buffer.into(),
            ..Frame::default()
        };
        self.encoder.write_frame(&frame).map_err(failed)
    }
}

fn failed(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("cannot encode a GIF: {cause}"))
}

fn flatten([red, green, blue, alpha]: [u8; 4]) -> Colour {
    let (colour, alpha) = ([red, green, blue], u32::from(alpha));
    let over = |front: u8, back: u8| u32::from(front) * alpha + u32::from(back) * (255 - alpha);
    [0, 1, 2].map(|channel| (over(colour[channel], BACKDROP[channel]) / 255) as u8)
}

/// A palette, and each colour's place in it. When there are too many, like colours share the
/// most frequent among them, which keeps the few colours of decided cells exact.
fn palette_of(pixels: impl Iterator<Item = Colour>) -> (Vec<Colour>, FxHashMap<Colour, u8>) {
    let mut counts = FxHashMap::<Colour, usize>::default();
    pixels.for_each(|colour| *counts.entry(colour).or_default() += 1);
    let mut colours: Vec<Colour> = counts.keys().copied().collect();
    colours.sort_unstable_by_key(|colour| (Reverse(counts[colour]), *colour));

    // The coarsest grouping has 6 levels a channel, so it always fits.
    let grouped = [1, 4, 8, 16, 32, 43].into_iter().find_map(|coarseness: u8| {
        let mut first_of = FxHashMap::<Colour, Colour>::default();
        for &colour in &colours {
            first_of.entry(colour.map(|level| level / coarseness)).or_insert(colour);
        }
        (first_of.len() <= COLOURS).then_some((coarseness, first_of))
    });
    let (coarseness, first_of) = grouped.expect("216 groups fit");
    let stand_in = |colour: &Colour| first_of[&colour.map(|level| level / coarseness)];
    let (firsts, others): (Vec<_>, Vec<_>) = colours.iter().partition(|&it| stand_in(it) == *it);
    let kept = firsts.iter().chain(&others).copied().take(COLOURS);
    let palette: Vec<Colour> = std::iter::once(BACKDROP).chain(kept).collect();
    let mut index_of: FxHashMap<_, _> = palette.iter().copied().zip(0..=255).skip(1).collect();
    for colour in others {
        let shared = index_of[&stand_in(&colour)];
        index_of.entry(colour).or_insert(shared);
    }
    (palette, index_of)
}

#[cfg(test)]
mod tests {
    use image::AnimationDecoder;
    use image::codecs::gif::GifDecoder;

    use super::*;

    #[test]
    fn the_last_frame_is_exact_even_with_more_colours_than_a_palette() {
        let picture = Picture::from_fn(520, 2, |x, y| {
            [x as u8, (x / 256 * 100) as u8, y as u8 * 200, 255].into()
        });
        let mut gif = GifWriter::new(520, 2).unwrap();
        assert!(!gif.add(&picture, 5).unwrap());
        let bytes = gif.finish(&picture, 100).unwrap();
        let frames = GifDecoder::new(std::io::Cursor::new(bytes)).unwrap().into_frames();
        assert!(frames.last().unwrap().unwrap().into_buffer() == picture);
    }
}
