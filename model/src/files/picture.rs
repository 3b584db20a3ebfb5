//! Pictures from bytes and back.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, Limits};

use super::{limits, paths};
use crate::memory::check_memory;
use crate::{Error, ErrorKind, bail};

/// Red, green, blue and alpha, at 8 bits each.
pub type Picture = image::RgbaImage;

pub(crate) type Pixel = [u8; 4];

/// The one colour of all fully transparent pixels.
pub(crate) const CLEAR: Pixel = [0; 4];

/// The extensions of the formats that can be read.
const EXTENSIONS: [&str; 3] = ["png", "bmp", "gif"];

/// Decodes a PNG, a BMP or a GIF's first frame. Fully transparent pixels become one colour.
pub fn decode_picture(bytes: &[u8]) -> Result<Picture, Error> {
    decode_within(bytes, limits::SAMPLE_PIXELS)
}

/// Reads a sample or a tile.
pub(crate) fn read(path: &Path) -> Result<Picture, Error> {
    decode_picture(&paths::read(path, limits::INPUT_FILE_BYTES)?).map_err(|it| it.in_file(path))
}

/// Decodes a picture that is only drawn. No rule rests on its exact colours, so it may be a JPEG.
pub(crate) fn decode_art(bytes: &[u8]) -> Result<Picture, Error> {
    match image::guess_format(bytes) {
        Ok(ImageFormat::Jpeg) => decode(bytes, ImageFormat::Jpeg, limits::SAMPLE_PIXELS),
        _ => decode_picture(bytes),
    }
}

/// The picture called `relative` plus the extension of any format that is read.
pub(crate) fn find(folder: &Path, relative: &str) -> Option<PathBuf> {
    EXTENSIONS.iter().find_map(|it| paths::find(folder, &format!("{relative}.{it}")))
}

/// Whether a file is meant as a picture, even a broken one or one in a format that is not read.
pub(crate) fn is_picture(path: &Path, bytes: &[u8]) -> bool {
    use ImageFormat::{Bmp, Gif, Jpeg, Png, Tiff, WebP};
    // A text grid can start with any letters, but holds no zero byte unless it is UTF-16.
    let binary = bytes.iter().take(64).any(|&byte| byte == 0);
    binary && matches!(image::guess_format(bytes), Ok(Bmp | Gif | Jpeg | Png | Tiff | WebP))
        || ImageFormat::from_path(path).is_ok()
}

pub(crate) fn decode_within(bytes: &[u8], most_pixels: u64) -> Result<Picture, Error> {
    let format = match image::guess_format(bytes) {
        Ok(format @ (ImageFormat::Png | ImageFormat::Bmp | ImageFormat::Gif)) => format,
        Ok(ImageFormat::Jpeg) => {
            bail!(
                "a JPEG blurs its colours, so it is read only as the picture of a Tiled tile set; \
                 save the original as PNG, BMP or GIF"
            );
        }
        Ok(other) => {
            let format = format!("{other:?}").to_uppercase();
            bail!("{format} is not read; save it as PNG, BMP or GIF");
        }
        Err(_) if bytes.is_empty() => bail!("the file is empty"),
        Err(_) => bail!("not a PNG, BMP or GIF picture"),
    };
    decode(bytes, format, most_pixels)
}

fn decode(bytes: &[u8], format: ImageFormat, most_pixels: u64) -> Result<Picture, Error> {
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    let mut allowance = Limits::no_limits();
    allowance.max_alloc = Some(most_pixels * 8);
    reader.limits(allowance);
    let decoder = reader.into_decoder().map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    check_size("a picture", [width.into(), height.into()], most_pixels)?;
    // The JPEG decoder ignores the allowance, and may hold two bytes for each of four channels.
    let per_pixel = if format == ImageFormat::Jpeg { 8 } else { 4 };
    check_memory(decoder.total_bytes() + u64::from(width) * u64::from(height) * per_pixel)?;
    let mut picture = DynamicImage::from_decoder(decoder).map_err(damaged)?.into_rgba8();
    // Many programs leave the fourth byte of a BMP's pixels at 0, and mean nothing by it.
    if format == ImageFormat::Bmp && pixels(&picture).iter().all(|it| it[3] == 0) {
        pixels_mut(&mut picture).iter_mut().for_each(|it| it[3] = 255);
    }
    pixels_mut(&mut picture).iter_mut().filter(|it| it[3] == 0).for_each(|it| *it = CLEAR);
    Ok(picture)
}

fn damaged(cause: ImageError) -> Error {
    if matches!(cause, ImageError::Limits(_)) {
        let side = limits::SAMPLE_PIXELS.isqrt();
        return ErrorKind::TooLarge
            .because(format!("the picture declares a huge size; {side}x{side} would fit"));
    }
    let cause = cause.to_string().split_whitespace().collect::<Vec<_>>().join(" ");
    Error::new(format!("the picture is damaged or cut short ({cause})"))
}

/// Refuses `what` if it has no pixels or more than `most`.
pub(crate) fn check_size(what: &str, [width, height]: [u64; 2], most: u64) -> Result<(), Error> {
    let side = most.isqrt();
    match width.saturating_mul(height) {
        0 => Err(Error::new(format!("{what} of {width}x{height} has no pixels"))),
        pixels if pixels <= most => Ok(()),
        _ => Err(ErrorKind::TooLarge.because(format!(
            "{what} of {width}x{height} is over the limit of {most} pixels; {side}x{side} would fit"
        ))),
    }
}

/// The bytes that so many pictures of one size take, each with a short name.
pub(crate) fn room_for(count: usize, [width, height]: [u32; 2]) -> u64 {
    count as u64 * (4 * u64::from(width) * u64::from(height) + 160)
}

/// `#rrggbb`, with two more digits if it is not opaque.
pub(crate) fn colour_name(colour: Pixel) -> String {
    let digits = format!("#{:08x}", u32::from_be_bytes(colour));
    digits[..if colour[3] == 255 { 7 } else { 9 }].to_owned()
}

/// The inverse of [`colour_name`]. Every fully transparent colour is [`CLEAR`].
pub(crate) fn parse_colour(name: &str) -> Option<Pixel> {
    let digits = name.strip_prefix('#').filter(|it| it.bytes().all(|it| it.is_ascii_hexdigit()))?;
    let colour = match digits.len() {
        6 => u32::from_str_radix(digits, 16).ok()? << 8 | 255,
        8 => u32::from_str_radix(digits, 16).ok()?,
        _ => return None,
    };
    Some(if colour & 255 == 0 { CLEAR } else { colour.to_be_bytes() })
}

/// The pixels in reading order.
pub(crate) fn pixels(picture: &Picture) -> &[Pixel] {
    (**picture).as_chunks().0
}

pub(crate) fn pixels_mut(picture: &mut Picture) -> &mut [Pixel] {
    (**picture).as_chunks_mut().0
}

/// Replaces `taken` with the pixels of a box of `picture`, which wraps around its edges.
pub(crate) fn read_box(
    picture: &Picture,
    [left, top]: [usize; 2],
    [width, height]: [usize; 2],
    taken: &mut Vec<Pixel>,
) {
    let (columns, rows) = (picture.width() as usize, picture.height() as usize);
    taken.clear();
    for y in top..top + height {
        let row = &pixels(picture)[if y < rows { y } else { y % rows } * columns..][..columns];
        match row.get(left..left + width) {
            Some(run) => taken.extend_from_slice(run),
            None => taken.extend((left..left + width).map(|x| row[x % columns])),
        }
    }
}
