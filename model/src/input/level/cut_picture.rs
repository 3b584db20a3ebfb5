//! A picture of a level, cut into its tiles.

use std::path::Path;

use image::imageops;
use rustc_hash::FxHashSet;

use super::{Source, Style, Values};
use crate::input::picture::{CLEAR, colour_name, pixels};
use crate::input::tiled::TiledMap;
use crate::input::{Picture, Settings};
use crate::{Error, Grid};

/// Where the tiles of a picture lie.
#[derive(Clone, Copy)]
pub(crate) struct Sheet {
    pub(crate) tile: [u32; 2],
    pub(crate) margin: u32,
    pub(crate) spacing: u32,
}

impl Sheet {
    /// The whole tiles in `picture`, across and down.
    pub(crate) fn counts(self, picture: &Picture) -> [u32; 2] {
        let size = <[u32; 2]>::from(picture.dimensions());
        [0, 1].map(|axis| {
            let room = u64::from(size[axis].saturating_sub(self.margin)) + u64::from(self.spacing);
            let pitch = u64::from(self.tile[axis]) + u64::from(self.spacing);
            if self.tile[axis] == 0 { 0 } else { (room / pitch) as u32 }
        })
    }

    /// Tile `index`, in reading order.
    pub(crate) fn cut(self, picture: &Picture, index: u32) -> Option<Picture> {
        let ([columns, rows], [width, height]) = (self.counts(picture), self.tile);
        let row = index.checked_div(columns).filter(|&row| row < rows)?;
        let start = |at: u32, side: u32| self.margin + at * side + at * self.spacing;
        let (left, top) = (start(index % columns, width), start(row, height));
        Some(imageops::crop_imm(picture, left, top, width, height).to_image())
    }

    /// Every tile, or an error if the picture holds none. Pixels that are left over get a warning.
    pub(crate) fn tiles(
        self,
        picture: &Picture,
        warnings: &mut Vec<String>,
    ) -> Result<(Grid, impl Iterator<Item = Picture>), Error> {
        let ([columns, rows], [width, height]) = (self.counts(picture), self.tile);
        let (across, down) = picture.dimensions();
        let what = format!("a picture of {across}x{down}");
        if columns == 0 || rows == 0 {
            return Err(Error::new(format!("{what} holds no tile of {width}x{height}")));
        }
        let used = |count: u32, side: u32| self.margin + count * side + (count - 1) * self.spacing;
        let spare = (across - used(columns, width)).max(down - used(rows, height));
        if spare > self.margin.max(self.spacing) {
            warnings.push(format!(
                "{what} is no whole number of {width}x{height} tiles, so its last pixels are left \
                 out; check the tile size, --margin and --spacing"
            ));
        }
        let tiles = (0..columns * rows).filter_map(move |index| self.cut(picture, index));
        Ok((Grid::new(columns as usize, rows as usize)?, tiles))
    }

    pub(crate) fn asked(tile: [u32; 2], settings: &Settings) -> Self {
        Self { tile, margin: settings.margin.unwrap_or(0), spacing: settings.spacing.unwrap_or(0) }
    }
}

/// A tile of one colour is named by it, and the others count up from 1 as they are met.
pub(crate) fn read(
    picture: &Picture,
    file: Option<&Path>,
    settings: &Settings,
    warnings: &mut Vec<String>,
) -> Result<Source, Error> {
    let sheet = Sheet::asked(settings.grid.unwrap_or_default(), settings);
    let ((grid, tiles), mut count) = (sheet.tiles(picture, warnings)?, 0);
    let (mut values, looks) = Values::new(grid, tiles, |tile| {
        count += 1;
        let is_flat = pixels(tile).iter().all(|it| *it == pixels(tile)[0]);
        if is_flat { colour_name(pixels(tile)[0]) } else { count.to_string() }
    })?;
    values.empty = values.names.iter().position(|it| *it == colour_name(CLEAR));
    // In a Tiled map, the picture itself is the tile set.
    let mut gids = Vec::new();
    for (cell, &value) in (1..).zip(&values.cells) {
        gids.extend((value as usize == gids.len()).then_some(cell));
    }
    let tiled = file.map(|file| TiledMap::of_sheet(file, picture, sheet, gids));
    let groups = (1..=looks.len()).map(|number| vec![number.to_string()]).collect();
    Ok(Source { tiled, groups, ..Source::new(values, Style::Numbers, looks) })
}

/// What to say if `picture` is plainly enlarged pixel art, or a level made of tiles.
pub(crate) fn advice(picture: &Picture) -> Option<String> {
    let (width, height) = picture.dimensions();
    // How many distinct tiles there are, if they are cut from `start` on.
    let distinct = |side: u32, start: u32| {
        let sheet = Sheet { tile: [side; 2], margin: start, spacing: 0 };
        let [columns, rows] = sheet.counts(picture);
        FxHashSet::from_iter((0..columns * rows).filter_map(|it| sheet.cut(picture, it))).len()
            as u64
    };
    let divides =
        |side: &u32| width % side == 0 && height % side == 0 && width.min(height) / side >= 4;
    let sides = || (2..=128).filter(divides);
    let is_enlarged = |&side: &u32| {
        picture.enumerate_pixels().all(|(x, y, it)| *it == picture[(x - x % side, y - y % side)])
    };
    if let Some(side) = sides()
        .rfind(is_enlarged)
        .filter(|&it| (it > 2 || width.min(height) >= 32) && distinct(it, 0) > 1)
    {
        return Some(format!("it is pixel art enlarged {side} times; use --grid {side}"));
    }
    // The side that describes the picture most briefly, as some tiles and which lies where.
    let pixels = u64::from(width) * u64::from(height);
    let cost = |side: u32| {
        let (tiles, area) = (distinct(side, 0), u64::from(side * side));
        (tiles * area + 4 * pixels / area, side, tiles, pixels / area)
    };
    let (cost, side, tiles, cells) =
        sides().filter(|&it| it >= 6 && pixels >= 64 * 64).map(cost).min()?;
    let is_plain = tiles > 2
        && 3 * tiles <= cells
        && 2 * cost <= pixels
        && distinct(side, side / 2) >= 2 * tiles;
    is_plain.then(|| format!("it is made of {tiles} tiles of {side}x{side}; use --grid {side}"))
}
