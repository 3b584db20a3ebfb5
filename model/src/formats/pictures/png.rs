//! Draws and compresses an output in bands, so that the whole picture is never held.
//!
//! Each band is a run of deflate blocks of its own, and where the bands begin depends on the picture
//! alone. So the file is the same on any number of threads.

use std::io::{self, Write};
use std::ops::Range;
use std::slice::Chunks;
use std::sync::mpsc;

use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use rustc_hash::FxHashMap;
use zlib_rs::adler32::{adler32, adler32_combine};
use zlib_rs::crc32::crc32;
use zlib_rs::{Deflate, DeflateFlush};

use crate::files::limits;
use crate::files::picture::{self, Picture, Pixel, pixels};
use crate::looks::Looks;
use crate::{Error, Grid, Output};

/// A band is as many rows as take this many bytes to draw.
const BAND_BYTES: usize = 1 << 20;
/// Up to this many bands, the file is small enough to take time over.
const FEW_BANDS: usize = 4;

/// An output that is ready to be written as a PNG file. See
/// [`Model::png`](crate::input::Model::png).
#[derive(Debug)]
pub struct Png<'a> {
    looks: &'a Looks,
    /// `None` for a picture in 3D, or of tiles that overlap, which cannot be drawn by rows.
    output: Option<&'a Output>,
    size: [usize; 2],
    /// Empty when pixels are written out in full.
    palette: Vec<Pixel>,
    /// The bytes of a pixel as it is drawn: 1 with a palette, and otherwise 3 or 4.
    channels: usize,
    /// The pictures of the patterns, or of a 3D output, in that form.
    drawn: Vec<Vec<u8>>,
}

/// Deflate blocks, and the checksum and the length of what they hold.
struct Band(Vec<u8>, u32, usize);

/// What one thread draws and compresses in.
#[derive(Default)]
struct Buffers {
    canvas: Vec<u8>,
    packed: Vec<u8>,
    blocks: Vec<u8>,
}

impl<'a> Png<'a> {
    pub(crate) fn size(looks: &Looks, grid: Grid) -> Result<[u32; 2], Error> {
        if !looks.is_side_by_side() {
            return looks.picture_size(grid);
        }
        let size = looks.layer_size(grid);
        picture::check_size("an output picture", size, limits::PNG_PIXELS)?;
        match size.map(i32::try_from) {
            [Ok(width), Ok(height)] => Ok([width as u32, height as u32]),
            _ => Err(Error::new(format!("no side of a PNG can be over {} pixels", i32::MAX))),
        }
    }

    pub(crate) fn new(looks: &'a Looks, output: &'a Output) -> Result<Self, Error> {
        let size = Self::size(looks, output.grid())?.map(|side| side as usize);
        looks.check_patterns(output)?;
        let whole = (!looks.is_side_by_side()).then(|| looks.render(output)).transpose()?;
        let pictures = whole.as_ref().map_or(&looks.pictures[..], std::slice::from_ref);
        let all = || pictures.iter().flat_map(pixels);
        // An open cell is a blend, which can be of any colour.
        let blends = whole.is_none() && !output.is_complete();
        let (palette, index_of) = palette(all()).filter(|_| !blends).unwrap_or_default();
        let channels = match palette.is_empty() {
            true => 3 + usize::from(all().any(|pixel| pixel[3] < 255)),
            false => 1,
        };
        let draw = |picture: &Picture| match channels {
            1 => pixels(picture).iter().map(|pixel| index_of[pixel]).collect(),
            _ => in_full(picture, channels),
        };
        let (output, drawn) =
            (whole.is_none().then_some(output), pictures.iter().map(draw).collect());
        Ok(Self { looks, output, size, palette, channels, drawn })
    }
}

/// The bytes of a PNG file.
pub fn encode_png(picture: &Picture) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    // Outputs repeat themselves, which deflate finds best unfiltered; but it is slow on huge ones.
    let level = CompressionType::Level(if pixels(picture).len() <= 1 << 20 { 2 } else { 1 });
    picture
        .write_with_encoder(PngEncoder::new_with_quality(&mut bytes, level, FilterType::NoFilter))
        .map_err(|cause| Error::new(format!("cannot encode a PNG: {cause}")))?;
    Ok(bytes)
}

/// The distinct colours, and the place of each, if there are at most 256.
fn palette<'a>(
    pixels: impl Iterator<Item = &'a Pixel>,
) -> Option<(Vec<Pixel>, FxHashMap<Pixel, u8>)> {
    let (mut palette, mut index_of) = (Vec::new(), FxHashMap::default());
    for pixel in pixels {
        if !index_of.contains_key(pixel) {
            index_of.insert(*pixel, u8::try_from(palette.len()).ok()?);
            palette.push(*pixel);
        }
    }
    Some((palette, index_of))
}

fn in_full(picture: &Picture, channels: usize) -> Vec<u8> {
    pixels(picture).iter().flat_map(|pixel| &pixel[..channels]).copied().collect()
}

impl Png<'_> {
    /// About how many bytes each thread takes to write a picture `width` pixels wide.
    pub fn thread_bytes(width: u32) -> u64 {
        6 * (BAND_BYTES as u64).max(4 * u64::from(width))
    }

    /// Writes the file, drawing and compressing on up to `threads` threads.
    pub fn write(&self, threads: usize, file: &mut dyn Write) -> io::Result<()> {
        let [width, height] = self.size;
        let rows = (BAND_BYTES / (width * self.channels)).max(1);
        let bands = height.div_ceil(rows);
        let level = if bands <= FEW_BANDS { 5 } else { 2 };
        let band = |index: usize, buffers: &mut Buffers| {
            self.compress(index * rows..height.min((index + 1) * rows), level, buffers)
        };
        self.write_header(file)?;

        let (mut checksum, threads) = (1, threads.clamp(1, bands));
        let mut append = |index: usize, Band(blocks, sum, length): Band| {
            checksum = adler32_combine(checksum, sum, length as u64);
            let start: &[u8] = if index == 0 { &[0x78, 0x01] } else { &[] };
            let end = if index + 1 == bands { &checksum.to_be_bytes()[..] } else { &[] };
            [start, &blocks, end]
                .concat()
                .chunks(1 << 30)
                .try_for_each(|it| chunk(file, b"IDAT", it))
        };
        std::thread::scope(|scope| {
            // This thread takes its turn too, and the turns of any that cannot be started.
            let helper = |turn: usize| {
                let (sender, receiver) = mpsc::sync_channel(2);
                let mut buffers = Buffers::default();
                let work = move || {
                    (turn..bands)
                        .step_by(threads)
                        .try_for_each(|it| sender.send(band(it, &mut buffers)))
                };
                std::thread::Builder::new().spawn_scoped(scope, work).ok().map(|_| receiver)
            };
            let helpers: Vec<_> = [None].into_iter().chain((1..threads).map(helper)).collect();
            let mut buffers = Buffers::default();
            (0..bands).try_for_each(|index| {
                let done = helpers[index % threads].as_ref().and_then(|it| it.recv().ok());
                append(index, done.unwrap_or_else(|| band(index, &mut buffers))?)
            })
        })?;
        chunk(file, b"IEND", &[])
    }

    /// The bits of a pixel's place in the palette, or of a channel.
    fn depth(&self) -> usize {
        match self.palette.len() {
            1..=2 => 1,
            3..=4 => 2,
            5..=16 => 4,
            _ => 8,
        }
    }

    fn write_header(&self, file: &mut dyn Write) -> io::Result<()> {
        let [width, height] = self.size.map(|side| (side as u32).to_be_bytes());
        let colour_type = match self.channels {
            1 => 3,
            3 => 2,
            _ => 6,
        };
        file.write_all(b"\x89PNG\r\n\x1a\n")?;
        let form = [self.depth() as u8, colour_type, 0, 0, 0];
        chunk(file, b"IHDR", &[&width[..], &height, &form].concat())?;
        if !self.palette.is_empty() {
            let colours = Vec::from_iter(self.palette.iter().map(|colour| &colour[..3]));
            chunk(file, b"PLTE", &colours.concat())?;
        }
        match self.palette.iter().rposition(|colour| colour[3] < 255) {
            Some(last) => {
                chunk(file, b"tRNS", &Vec::from_iter(self.palette[..=last].iter().map(|it| it[3])))
            }
            None => Ok(()),
        }
    }

    fn compress(&self, rows: Range<usize>, level: i32, buffers: &mut Buffers) -> io::Result<Band> {
        let flush =
            if rows.end == self.size[1] { DeflateFlush::Finish } else { DeflateFlush::SyncFlush };
        let Buffers { canvas, packed, blocks } = buffers;
        self.draw(rows, canvas);
        let rows = canvas.chunks(self.stride());
        let lines = match self.depth() {
            1 => pack::<8>(rows, packed),
            2 => pack::<4>(rows, packed),
            4 => pack::<2>(rows, packed),
            _ => &canvas[..],
        };
        blocks.resize(zlib_rs::compress_bound(lines.len()) + 64, 0);
        let mut deflate = Deflate::new(level, false, 15);
        deflate.compress(lines, blocks, flush).map_err(|it| io::Error::other(it.as_str()))?;
        if deflate.total_in() != lines.len() as u64 {
            return Err(io::Error::other("a row of the picture is too long to compress"));
        }
        Ok(Band(blocks[..deflate.total_out() as usize].to_vec(), adler32(1, lines), lines.len()))
    }

    /// The bytes of a drawn row. The first names its filter and stays 0: outputs repeat themselves,
    /// which deflate finds best with none.
    fn stride(&self) -> usize {
        1 + self.size[0] * self.channels
    }

    fn draw(&self, rows: Range<usize>, canvas: &mut Vec<u8>) {
        let (stride, channels, looks) = (self.stride(), self.channels, self.looks);
        canvas.resize(rows.len() * stride, 0);
        let Some(output) = self.output else {
            let lines =
                canvas.chunks_mut(stride).zip(self.drawn[0].chunks(stride - 1).skip(rows.start));
            return lines.for_each(|(line, row)| line[1..].copy_from_slice(row));
        };
        let grid = output.grid();
        let ([columns, cell_rows, _], [_, step]) = (grid.size(), looks.step);
        let [first, last] =
            [rows.start, rows.end - 1].map(|y| (y / step as usize).min(cell_rows - 1));
        let pattern_stride = looks.pictures[0].width() as usize * channels;
        for start in (first..=last).map(|row| row * columns) {
            let [_, top, width, height] = looks.cell_box(grid, start).map(|it| it as usize);
            let shown = rows.start.max(top)..rows.end.min(top + height);
            let (mut left, mut blend) = (1, (Vec::new(), 0));
            for cell in start..start + columns {
                let is_last = cell + 1 == start + columns;
                let bytes = if is_last { stride - left } else { width * channels };
                let (source, source_stride) = match output.pattern(cell) {
                    Some(pattern) => (&self.drawn[pattern], pattern_stride),
                    None => {
                        if cell == start || is_last || !output.are_open_alike(cell, cell - 1) {
                            let size = [bytes / channels, height].map(|it| it as u32);
                            let look = looks.look(output.patterns(cell), size);
                            blend = (in_full(&look, channels), look.width() as usize * channels);
                        }
                        (&blend.0, blend.1)
                    }
                };
                for y in shown.clone() {
                    let (to, from) = ((y - rows.start) * stride + left, (y - top) * source_stride);
                    match bytes {
                        1 => canvas[to] = source[from],
                        _ => canvas[to..to + bytes].copy_from_slice(&source[from..from + bytes]),
                    }
                }
                left += bytes;
            }
        }
    }
}

/// The drawn `rows` with `N` pixels to a byte, the first in the highest bits.
fn pack<'a, const N: usize>(rows: Chunks<'_, u8>, lines: &'a mut Vec<u8>) -> &'a [u8] {
    let byte = |pixels: &[u8; N]| {
        let mut wide = [0; 8];
        wide[..N].copy_from_slice(pixels);
        // Each pixel's product lands in its place in the top byte, and no two overlap below it.
        let spread = (0..N).fold(0u64, |all, at| all | 1 << (64 - (at + 1) * (8 / N) - at * 8));
        (u64::from_le_bytes(wide).wrapping_mul(spread) >> 56) as u8
    };
    lines.clear();
    for row in rows {
        let (whole, rest) = row[1..].as_chunks::<N>();
        lines.push(0);
        lines.extend(whole.iter().map(byte));
        if !rest.is_empty() {
            lines.push(byte(&std::array::from_fn(|at| rest.get(at).copied().unwrap_or(0))));
        }
    }
    lines
}

fn chunk(file: &mut dyn Write, name: &[u8; 4], content: &[u8]) -> io::Result<()> {
    let (length, checksum) = (content.len() as u32, crc32(crc32(0, name), content));
    file.write_all(&[&length.to_be_bytes(), name, content, &checksum.to_be_bytes()].concat())
}
