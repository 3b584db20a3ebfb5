//! A sprite sheet, whose tiles are matched by their edges alone.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::folder::{self, Tile};
use super::{Matching, check_tiles};
use crate::files::picture::{CLEAR, Picture, pixels};
use crate::files::sheet::Sheet;
use crate::formats::tiled::{TiledMap, variant_flags};
use crate::looks::Looks;
use crate::{Error, Message, ensure};

/// A tile is named by its place in the sheet, from 0. Blank places and repeats are left out.
pub(crate) fn build(
    picture: &Picture,
    file: Option<&Path>,
    sheet: Sheet,
    matching: &mut Matching,
    warnings: &mut Vec<Message>,
) -> Result<(Looks, Option<TiledMap>), Error> {
    let (mut tiles, mut seen) = (Vec::new(), FxHashSet::default());
    for (index, picture) in sheet.tiles(picture, warnings)?.1.enumerate() {
        if pixels(&picture).iter().any(|it| *it != CLEAR) && seen.insert(picture.clone()) {
            check_tiles(tiles.len() + 1, sheet.tile)?;
            tiles.push(Tile { name: index.to_string(), weight: 1.0, picture });
        }
    }
    ensure!(!tiles.is_empty(), "every tile of the sheet is blank");
    let looks = folder::build(&tiles, matching)?;
    let gid = |name: &String| {
        let mut numbers = name.split(' ').filter_map(|it| it.parse::<u32>().ok());
        (numbers.next().unwrap_or(0) + 1) | variant_flags(numbers.next().unwrap_or(0) as usize)
    };
    let gids = looks.names.iter().map(gid).collect();
    Ok((looks, file.map(|file| TiledMap::of_sheets(&[(file, picture)], sheet, gids))))
}
