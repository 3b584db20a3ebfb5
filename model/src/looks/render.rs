//! Drawing outputs, whole or partly decided.

use std::borrow::Cow;

use super::colours::Mean;
use super::painter::Painter;
use super::{Looks, Painting, Values};
use crate::files::limits;
use crate::files::picture::{self, CLEAR, Picture, Pixel, pixels, pixels_mut};
use crate::learn::{Example, HOLE};
use crate::memory::check_memory;
use crate::{Error, Grid, Output};

impl Looks {
    pub(crate) fn picture_size(&self, grid: Grid) -> Result<[u32; 2], Error> {
        let size = match &self.painting {
            Painting::Voxels(voxels) => voxels.picture_size(self.legend.sites(grid)?),
            Painting::Sprites(painter) => painter.size(self.legend.sites(grid)?),
            Painting::SideBySide => self.layer_size(grid),
        };
        picture::check_size("an output picture", size, limits::OUTPUT_PIXELS).map_err(|error| {
            let [width, height] = self.step;
            let side = (limits::OUTPUT_PIXELS / u64::from(width * height)).isqrt();
            match matches!(self.values, Values::Colours(_)) || !self.is_side_by_side() {
                true => error,
                false => Error::new(format!("{error}, which is {side}x{side} tiles")),
            }
        })?;
        Ok(size.map(|side| side as u32))
    }

    pub(crate) fn render(&self, output: &Output) -> Result<Picture, Error> {
        let grid = output.grid();
        let [width, height] = self.picture_size(grid)?;
        self.check_patterns(output)?;
        check_memory(u64::from(width) * u64::from(height) * 4)?;
        if let Some(voxels) = self.voxels() {
            return voxels.draw(&self.legend, output);
        }
        let mut canvas = Picture::new(width, height);
        if let Painting::Sprites(painter) = &self.painting {
            let values = Vec::from_iter(self.legend.read(grid, |cell| output.pattern(cell)));
            painter.paint(&mut canvas, self.legend.sites(grid)?, &values);
            return Ok(canvas);
        }
        let [columns, rows, _] = grid.size();
        // Nearly every cell of an overlapping model shows one pixel, so those come from a table.
        let corners: Vec<Pixel> = self.pictures.iter().map(|it| pixels(it)[0]).collect();
        for y in 0..rows {
            let mut done = 0;
            if self.step == [1, 1] && output.is_complete() && y + 1 < rows {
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

    /// A flat level's `example`, whose values have these `pictures`.
    pub(crate) fn render_example(
        &self,
        example: &Example,
        pictures: &[Picture],
    ) -> Result<Picture, Error> {
        let painter = match &self.painting {
            Painting::Sprites(own) => own,
            _ => &Painter::side_by_side(pictures),
        };
        let size @ [width, height] = painter.size(example.grid);
        picture::check_size("the level's picture", size, limits::OUTPUT_PIXELS)?;
        check_memory(width * height * 4)?;
        let mut canvas = Picture::new(width as u32, height as u32);
        let values = example.cells.iter().map(|&value| (value != HOLE).then_some(value as usize));
        painter.paint(&mut canvas, example.grid, &Vec::from_iter(values));
        Ok(canvas)
    }

    /// The pixels that the last column and the last row of cells show beyond their step.
    pub(crate) fn overhang(&self, wrap: [bool; 3]) -> [usize; 2] {
        let size = <[u32; 2]>::from(self.pictures[0].dimensions());
        [0, 1].map(|axis| {
            let is_cropped = self.legend.overhang[axis] + 1 < self.legend.pattern_size[axis];
            if wrap[axis] || is_cropped { 0 } else { (size[axis] - self.step[axis]) as usize }
        })
    }

    pub(crate) fn cell_box(&self, grid: Grid, cell: usize) -> [u32; 4] {
        let (position, overhang) = (grid.position(cell), self.overhang(grid.wrap()));
        let [[left, width], [top, height]] = [0, 1].map(|axis| {
            let step = self.step[axis];
            let extra = if position[axis] + 1 == grid.size()[axis] { overhang[axis] } else { 0 };
            [position[axis] as u32 * step, step + extra as u32]
        });
        [left, top, width, height]
    }

    pub(crate) fn painted_box(&self, grid: Grid, cell: usize) -> Option<[u32; 4]> {
        let Painting::Sprites(painter) = &self.painting else { return None };
        let sites = self.legend.sites(grid).ok()?;
        let [left, top] = painter.corner(sites, sites.cell(grid.position(cell)));
        Some([left as u32, top as u32, painter.layout.tile[0], painter.layout.tile[1]])
    }

    pub(crate) fn draw_cell(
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
            (Some(only), 1) => Cow::Borrowed(&self.pictures[only]),
            (_, count) if count == self.rules.patterns() => Cow::Borrowed(self.untouched()),
            _ => Cow::Owned(self.mix(patterns, width, height)),
        }
    }

    pub(crate) fn mean_colour(&self, pattern: usize) -> [u8; 4] {
        let (picture, [width, height]) = (&self.pictures[pattern], self.step);
        let mut mean = Mean::default();
        (0..height).for_each(|y| (0..width).for_each(|x| mean.add(picture[(x, y)].0, 1)));
        mean.colour()
    }

    /// The pixels that one layer of cells covers.
    pub(crate) fn layer_size(&self, grid: Grid) -> [u64; 2] {
        let overhang = self.overhang(grid.wrap());
        [0, 1].map(|axis| {
            grid.size()[axis] as u64 * u64::from(self.step[axis]) + overhang[axis] as u64
        })
    }

    /// Refuses an output of some other model.
    pub(crate) fn check_patterns(&self, output: &Output) -> Result<(), Error> {
        let (cells, count) = (0..output.grid().cells(), self.rules.patterns());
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
        let (width, height) = self.pictures[0].dimensions();
        self.untouched.get_or_init(|| self.mix(0..self.rules.patterns(), width, height))
    }

    /// The weighted mean of the top left corners of `patterns`.
    fn mix(&self, patterns: impl Iterator<Item = usize>, width: u32, height: u32) -> Picture {
        let mut means = vec![Mean::default(); (width * height) as usize];
        for pattern in patterns {
            let picture = &self.pictures[pattern];
            let weight = self.rules.weights()[pattern].max(1);
            let rows = pixels(picture).chunks(picture.width() as usize);
            for (means, row) in means.chunks_mut(width as usize).zip(rows) {
                means.iter_mut().zip(row).for_each(|(mean, &pixel)| mean.add(pixel, weight));
            }
        }
        Picture::from_fn(width, height, |x, y| means[(y * width + x) as usize].colour().into())
    }
}
