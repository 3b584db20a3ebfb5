//! Drawing outputs, whole or partly decided.

use std::borrow::Cow;

use crate::input::picture::{self, CLEAR, Pixel, pixels, pixels_mut};
use crate::input::{Kind, Model, Picture, limits};
use crate::{Error, Grid, Output};

const BLACK: Pixel = [0, 0, 0, 255];

impl Model {
    /// The width and height of [`Self::render`]'s picture, or an error if it is over the limit.
    pub fn picture_size(&self, grid: Grid) -> Result<[u32; 2], Error> {
        let solid = self.patterns.solid.as_ref();
        let size = match (solid, &self.patterns.painter) {
            (Some(solid), _) => solid.picture_size(self.legend().sites(grid)?),
            (_, Some(painter)) => painter.size(self.legend().sites(grid)?),
            _ => self.layer_size(grid),
        };
        picture::check_size("an output picture", size, limits::OUTPUT_PIXELS).map_err(|error| {
            let [width, height] = self.step();
            let side = (limits::OUTPUT_PIXELS / u64::from(width * height)).isqrt();
            match self.kind() == Kind::Overlapping || !self.is_drawn_by_cells() {
                true => error,
                false => Error::new(format!("{error}, which is {side}x{side} tiles")),
            }
        })?;
        Ok(size.map(|side| side as u32))
    }

    /// Draws `output`. An open cell is the weighted mean of its patterns. A 3D output is drawn
    /// isometrically, without its open cells.
    pub fn render(&self, output: &Output) -> Result<Picture, Error> {
        let grid = output.grid();
        let [width, height] = self.picture_size(grid)?;
        self.check_patterns(output)?;
        crate::internal::check_memory(u64::from(width) * u64::from(height) * 4)?;
        if let Some(solid) = &self.patterns.solid {
            return Ok(solid.draw(&*self.as_voxel_tiles(output)?));
        }
        let mut canvas = Picture::new(width, height);
        if let Some(painter) = &self.patterns.painter {
            let values = Vec::from_iter(self.legend().read(grid, |cell| output.pattern(cell)));
            painter.paint(&mut canvas, self.legend().sites(grid)?, &values);
            return Ok(canvas);
        }
        let [columns, rows, _] = grid.size();
        // Nearly every cell of an overlapping model shows one pixel, so those come from a table.
        let corners: Vec<Pixel> = self.pattern_pictures().iter().map(|it| pixels(it)[0]).collect();
        for y in 0..rows {
            let mut done = 0;
            if self.step() == [1, 1] && output.is_complete() && y + 1 < rows {
                done = columns - 1;
                let row = &mut pixels_mut(&mut canvas)[y * width as usize..][..done];
                for (cell, pixel) in (y * columns..).zip(row) {
                    *pixel = output.pattern(cell).map_or(CLEAR, |pattern| corners[pattern]);
                }
            }
            for cell in y * columns + done..(y + 1) * columns {
                self.draw_cell(&mut canvas, grid, cell, output.patterns(cell));
            }
        }
        Ok(canvas)
    }

    /// The pixels that `cell` shows in its layer: left, top, width and height.
    pub fn cell_box(&self, grid: Grid, cell: usize) -> [u32; 4] {
        let (position, overhang) = (grid.position(cell), self.overhang(grid.wrap()));
        let [[left, width], [top, height]] = [0, 1].map(|axis| {
            let step = self.step()[axis];
            let extra = if position[axis] + 1 == grid.size()[axis] { overhang[axis] } else { 0 };
            [position[axis] as u32 * step, step + extra as u32]
        });
        [left, top, width, height]
    }

    /// The box around `cell` in the picture of a flat model that is not
    /// [drawn by cells](Self::is_drawn_by_cells): left, top, width and height.
    pub fn painted_box(&self, grid: Grid, cell: usize) -> Option<[u32; 4]> {
        let (painter, sites) = (self.patterns.painter.as_ref()?, self.legend().sites(grid).ok()?);
        let [left, top] = painter.corner(sites, sites.cell(grid.position(cell)));
        Some([left as u32, top as u32, painter.layout.tile[0], painter.layout.tile[1]])
    }

    /// Draws the mean of `patterns` over the [box](Self::cell_box) of `cell`, as
    /// [`Self::render`] would. A cell with no pattern is transparent.
    ///
    /// # Panics
    ///
    /// If the box is not within `canvas`, or the model lacks one of the patterns.
    pub fn draw_cell(
        &self,
        canvas: &mut Picture,
        grid: Grid,
        cell: usize,
        patterns: impl Iterator<Item = usize> + Clone,
    ) {
        let [left, top, width, height] = self.cell_box(grid, cell);
        let source = &*self.look(patterns, [width, height]);
        let (stride, width) = (canvas.width() as usize, width as usize);
        let from = pixels(source).chunks(source.width() as usize).take(height as usize);
        for (y, from) in (top as usize..).zip(from) {
            pixels_mut(canvas)[y * stride + left as usize..][..width]
                .copy_from_slice(&from[..width]);
        }
    }

    /// A picture whose top left corner, of at least this size, shows the mean of `patterns`.
    pub(crate) fn look(
        &self,
        patterns: impl Iterator<Item = usize> + Clone,
        [width, height]: [u32; 2],
    ) -> Cow<'_, Picture> {
        match (patterns.clone().next(), patterns.clone().count()) {
            (Some(only), 1) => Cow::Borrowed(&self.pattern_pictures()[only]),
            (_, count) if count == self.rules().patterns() => Cow::Borrowed(self.untouched()),
            _ => Cow::Owned(self.mix(patterns, width, height)),
        }
    }

    /// The mean colour of what `pattern` shows in a cell: red, green, blue and alpha.
    ///
    /// # Panics
    ///
    /// If the model has no such pattern.
    pub fn mean_colour(&self, pattern: usize) -> [u8; 4] {
        let (picture, [width, height]) = (&self.pattern_pictures()[pattern], self.step());
        let mut mean = Mean::default();
        (0..height).for_each(|y| (0..width).for_each(|x| mean.add(picture[(x, y)].0, 1)));
        mean.colour()
    }

    /// The pixels that one layer of cells covers.
    pub(crate) fn layer_size(&self, grid: Grid) -> [u64; 2] {
        let overhang = self.overhang(grid.wrap());
        [0, 1].map(|axis| {
            grid.size()[axis] as u64 * u64::from(self.step()[axis]) + overhang[axis] as u64
        })
    }

    /// Refuses an output of some other model.
    pub(crate) fn check_patterns(&self, output: &Output) -> Result<(), Error> {
        let (cells, count) = (0..output.grid().cells(), self.rules().patterns());
        let largest = match output.is_complete() {
            true => cells.filter_map(|cell| output.pattern(cell)).max(),
            false => {
                let last = |domain: &[u64]| {
                    let word = domain.iter().rposition(|&word| word != 0)?;
                    Some(64 * word + domain[word].ilog2() as usize)
                };
                cells.filter_map(|cell| last(output.open_domain(cell)?)).max()
            }
        };
        match largest {
            Some(pattern) if pattern >= count => Err(crate::rules::no_such_pattern(pattern, count)),
            _ => Ok(()),
        }
    }

    fn untouched(&self) -> &Picture {
        self.untouched.get_or_init(|| {
            let (width, height) = self.pattern_pictures()[0].dimensions();
            match self.settings().black_background {
                Some(true) => Picture::from_pixel(width, height, BLACK.into()),
                _ => self.mix(0..self.rules().patterns(), width, height),
            }
        })
    }

    /// The weighted mean of the top left corners of `patterns`.
    fn mix(&self, patterns: impl Iterator<Item = usize>, width: u32, height: u32) -> Picture {
        let mut means = vec![Mean::default(); (width * height) as usize];
        for pattern in patterns {
            let picture = &self.pattern_pictures()[pattern];
            let weight = self.rules().weights()[pattern].max(1);
            let rows = pixels(picture).chunks(picture.width() as usize);
            for (means, row) in means.chunks_mut(width as usize).zip(rows) {
                means.iter_mut().zip(row).for_each(|(mean, &pixel)| mean.add(pixel, weight));
            }
        }
        Picture::from_fn(width, height, |x, y| means[(y * width + x) as usize].colour().into())
    }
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
