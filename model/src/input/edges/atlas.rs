//! A sprite sheet, whose tiles are matched by their edges alone.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::check_tiles;
use super::folder::{self, Tile};
use crate::Error;
use crate::input::level::cut_picture::Sheet;
use crate::input::model::Patterns;
use crate::input::picture::{CLEAR, pixels};
use crate::input::tiled::{TiledMap, variant_flags};
use crate::input::{Picture, Settings};

/// A tile is named by its place in the sheet, from 0. Blank places and repeats are left out.
pub(crate) fn build(
    picture: &Picture,
    file: Option<&Path>,
    settings: &Settings,
    warnings: &mut Vec<String>,
) -> Result<Patterns, Error> {
    let sheet = Sheet::asked(settings.atlas.unwrap_or_default(), settings);
    let (mut tiles, mut seen) = (Vec::new(), FxHashSet::default());
    for (index, picture) in sheet.tiles(picture, warnings)?.1.enumerate() {
        if pixels(&picture).iter().any(|it| *it != CLEAR) && seen.insert(picture.clone()) {
            check_tiles(tiles.len() + 1, sheet.tile)?;
            tiles.push(Tile { name: index.to_string(), weight: 1.0, picture });
        }
    }
    if tiles.is_empty() {
        return Err(Error::new("every tile of the sheet is blank"));
    }
    let patterns = folder::build(&tiles, settings)?;
    let gid = |name: &String| {
        let mut numbers = name.split(' ').filter_map(|it| it.parse::<u32>().ok());
        (numbers.next().unwrap_or(0) + 1) | variant_flags(numbers.next().unwrap_or(0) as usize)
    };
    let gids = patterns.names.iter().map(gid).collect();
    Ok(Patterns {
        tiled: file.map(|file| TiledMap::of_sheet(file, picture, sheet, gids)),
        ..patterns
    })
}
