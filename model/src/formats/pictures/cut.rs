//! A picture of a level, cut into its tiles.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use crate::files::limits;
use crate::files::picture::{CLEAR, Picture, colour_name, pixels, room_for};
use crate::files::sheet::Sheet;
use crate::formats::level::{Level, NamedGrid};
use crate::formats::pooled::Pooled;
use crate::formats::tiled::TiledMap;
use crate::looks::groups::Groups;
use crate::memory::check_memory;
use crate::{Error, Message, Rules, Setting, advice, ensure, message};

/// Pictures that are cut alike, and whose tiles are matched by their pixels.
pub(crate) struct Screenshots {
    pub(crate) tiles: Pooled<Picture>,
    sheet: Sheet,
    /// Each picture, and its file if it has one.
    pictures: Vec<(Picture, Option<PathBuf>)>,
}

impl Screenshots {
    pub(crate) fn read(
        picture: Picture,
        file: Option<&Path>,
        sheet: Sheet,
        warnings: &mut Vec<Message>,
    ) -> Result<Self, Error> {
        let (grid, all) = sheet.tiles(&picture, warnings)?;
        check_memory(room_for(2 * grid.cells().min(Rules::MAX_PATTERNS), sheet.tile))?;
        let tiles = Pooled::new(grid, all);
        Ok(Self { tiles, sheet, pictures: vec![(picture, file.map(PathBuf::from))] })
    }

    pub(crate) fn add(&mut self, other: Self) -> Result<(), Error> {
        self.pictures.extend(other.pictures);
        self.tiles.add(other.tiles);
        let areas = self.pictures.iter().map(|(picture, _)| pixels(picture).len() as u64);
        ensure!(
            areas.sum::<u64>() <= limits::SAMPLE_PIXELS,
            TooLarge,
            "with it, the pictures are over the limit of {} pixels in all",
            limits::SAMPLE_PIXELS
        );
        Ok(())
    }

    /// A tile of one colour is named by it, and the others count up from 1 as they are met.
    pub(crate) fn level(self) -> Result<(Level, Option<TiledMap>), Error> {
        let (tiled, mut count) = (self.tiled(), 0);
        let (mut values, looks) = NamedGrid::of(self.tiles, |tile| {
            count += 1;
            let is_flat = pixels(tile).iter().all(|it| *it == pixels(tile)[0]);
            if is_flat { colour_name(pixels(tile)[0]) } else { count.to_string() }
        })?;
        values.empty = values.names.iter().position(|it| *it == colour_name(CLEAR));
        let groups = Groups::counting(looks.len());
        Ok((Level { groups, ..Level::new(values, looks) }, tiled))
    }

    /// In a Tiled map, the pictures themselves are the tile sets.
    fn tiled(&self) -> Option<TiledMap> {
        let others = self.tiles.also.iter().flat_map(|it| it.cells.iter());
        let mut gids = Vec::new();
        for (cell, &value) in (1..).zip(self.tiles.cells.iter().chain(others)) {
            gids.extend((value as usize == gids.len()).then_some(cell));
        }
        let files = self.pictures.iter().map(|(picture, file)| Some((file.as_deref()?, picture)));
        Some(TiledMap::of_sheets(&files.collect::<Option<Vec<_>>>()?, self.sheet, gids))
    }
}

/// What to say if `picture` is plainly enlarged pixel art, or a level made of tiles.
pub(crate) fn advice(picture: &Picture) -> Option<Message> {
    let use_grid = |side: u32| advice!["; use ", Setting::grid, " {side}"];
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
        return Some(message!["it is pixel art enlarged {side} times", use_grid(side)]);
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
    is_plain.then(|| message!["it is made of {tiles} tiles of {side}x{side}", use_grid(side)])
}
