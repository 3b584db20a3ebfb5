//! 3D tiles whose neighbours follow from a socket on each face.

mod faces;
mod file;
mod net;
mod socket;
mod table;
#[cfg(test)]
mod tests;
mod tile;

pub(crate) use faces::Faces;
pub(crate) use file::open;
pub(crate) use socket::SIDE;
pub(crate) use tile::Tile;

use super::Settings;
use super::model::Patterns;
use crate::Error;
use crate::draw::voxels::{Solid, Trim, VoxelTiles};

/// The patterns of `tiles`, whose variants are already among them.
pub(crate) fn build(
    tiles: &[Tile],
    trim: Option<Trim>,
    settings: &Settings,
) -> Result<Patterns, Error> {
    let rules = tile::rules(tiles)?;
    let voxels = VoxelTiles::new(&tiles.iter().map(|tile| &tile.block).collect::<Vec<_>>(), trim)?;
    let patterns = || 0..tiles.len();
    let names = tiles.iter().map(|tile| format!("{} {}", tile.name, tile.variant)).collect();
    let weights = tiles.iter().map(|tile| tile.weight).collect();
    let flat =
        Patterns::tiles(rules, weights, names, patterns().map(|it| voxels.plan(it)).collect());
    let bases = patterns().filter(|&it| tiles[it].variant == 0);
    let floor = patterns().filter(|&it| tiles[it].floor && settings.ground == Some(true)).collect();
    Ok(Patterns {
        aliases: bases.map(|it| (tiles[it].name.clone(), it)).collect(),
        solid: Some(Solid::new(voxels, tiles.iter().map(|tile| tile.faces).collect(), floor)),
        ..flat
    })
}
