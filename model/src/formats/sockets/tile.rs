//! Tiles, their derived variants, and the rules that their sockets make.

use super::faces::Faces;
use crate::formats::Loaded;
use crate::looks::voxels::{Block, Trim, VoxelLooks, VoxelTiles};
use crate::looks::{Looks, Painting, Values};
use crate::{Axis, Error, Rules};

/// A tile of a socket set, or one variant of it.
#[derive(Clone, Debug)]
pub(crate) struct Tile {
    pub(crate) name: String,
    /// Quarter turns anticlockwise seen from above, plus 4 if it was then mirrored.
    pub(crate) variant: usize,
    pub(crate) weight: f64,
    /// Whether it may lie in the bottom layer of a set that has a floor.
    pub(crate) floor: bool,
    pub(crate) faces: Faces,
    pub(crate) block: Block,
}

impl Tile {
    /// The tile and those of its turns and mirror images that differ, each with the tile's weight.
    pub(crate) fn variants(self, turns: bool, mirrors: bool) -> Vec<Self> {
        let mut all = vec![self];
        for variant in (1..4).filter(|_| turns) {
            let last = &all[variant - 1];
            let (faces, block) = (last.faces.turned(), last.block.turned());
            all.push(Self { variant, faces, block, ..last.clone() });
        }
        for index in (0..all.len()).filter(|_| mirrors) {
            let (faces, block) = (all[index].faces.mirrored(), all[index].block.mirrored());
            all.push(Self { variant: index + 4, faces, block, ..all[index].clone() });
        }
        let mut distinct: Vec<Self> = Vec::new();
        for tile in all {
            if !distinct.iter().any(|it| it.faces == tile.faces && it.block == tile.block) {
                distinct.push(tile);
            }
        }
        distinct
    }
}

/// The patterns of `tiles`, whose variants are already among them.
pub(crate) fn build(tiles: &[Tile], trim: Option<Trim>, has_floor: bool) -> Result<Loaded, Error> {
    let rules = rules(tiles)?;
    let voxels = VoxelTiles::new(&Vec::from_iter(tiles.iter().map(|tile| &tile.block)), trim)?;
    let patterns = || 0..tiles.len();
    let names = tiles.iter().map(|tile| format!("{} {}", tile.name, tile.variant)).collect();
    let weights = tiles.iter().map(|tile| tile.weight).collect();
    let plans = patterns().map(|pattern| voxels.plan(pattern)).collect();
    let Loaded { mut rule_set, mut looks } = Looks::of_tiles(rules, weights, names, plans).into();
    rule_set.pins.floor.extend(patterns().filter(|&it| has_floor && tiles[it].floor));
    let bases = patterns().filter(|&it| tiles[it].variant == 0);
    looks.values =
        Values::Tiles { aliases: bases.map(|it| (tiles[it].name.clone(), it)).collect() };
    looks.painting = Painting::Voxels(VoxelLooks {
        sockets: tiles.iter().map(|tile| tile.faces.0.map(|face| face.0)).collect(),
        grounded: !rule_set.pins.floor.is_empty(),
        ..VoxelLooks::new(voxels)
    });
    Ok(Loaded { rule_set, looks })
}

/// Allows each tile before every tile whose socket meets its own.
fn rules(tiles: &[Tile]) -> Result<Rules, Error> {
    let weights: Vec<f64> = tiles.iter().map(|tile| tile.weight).collect();
    let mut rules = Rules::builder_3d(&weights);
    for axis in Axis::ALL {
        let sockets = |tile: &Tile| {
            let ahead = tile.faces.socket(axis.forward());
            let wanted = if axis == Axis::Z { ahead } else { ahead.mate() };
            [wanted, tile.faces.socket(axis.forward().opposite())]
        };
        rules.allow_meeting(axis, tiles.iter().map(sockets));
    }
    rules.build()
}
