//! The built-in set: the 256 ways to fill a cube's eight octants, weighted to draw a town.

use rustc_hash::FxHashSet;

use super::faces::Faces;
use super::socket::SIDE;
use super::tile::Tile;
use crate::looks::voxels::{Block, Colour, Trim};

pub(crate) const TRIM: Trim = Trim { patterns: 256, ground: [134, 176, 108], roof: ROOF };

const WALL: Colour = [244, 230, 204];
const ROOF: Colour = [206, 104, 74];
const GLASS: Colour = [66, 98, 134];

/// The coordinate of the gutter between two octants.
const GUTTER: usize = SIDE / 2;

/// All 256 patterns. A shape is named by the smallest mask among its turns and mirror images,
/// where the octant at (x, y, z) is bit `x + 2y + 4z`.
pub(crate) fn tiles() -> Vec<Tile> {
    let (mut tiles, mut seen) = (Vec::new(), FxHashSet::default());
    for mask in 0..=u8::MAX {
        let faces = Faces::of_solid(|at| filled(mask, at));
        if seen.contains(&faces) {
            continue;
        }
        let name = match mask {
            0 => "empty".to_owned(),
            0x0f => "flat".to_owned(),
            u8::MAX => "full".to_owned(),
            _ => format!("shape-{mask:02x}"),
        };
        let block = Block::from_fn(SIDE, |at| filled(mask, at).then(|| colour(mask, at)));
        let tile =
            Tile { name, variant: 0, weight: weight(mask), floor: mask & 15 == 15, faces, block };
        let variants = tile.variants(true, true);
        seen.extend(variants.iter().map(|it| it.faces));
        tiles.extend(variants);
    }
    tiles
}

/// A voxel is filled when every octant that it lies in or between is.
fn filled(mask: u8, at: [usize; 3]) -> bool {
    let touches = |octant: &usize| {
        (0..3)
            .all(|axis| at[axis] == GUTTER || usize::from(at[axis] > GUTTER) == octant >> axis & 1)
    };
    (0..8).filter(touches).all(|octant| mask >> octant & 1 == 1)
}

fn colour(mask: u8, [x, y, z]: [usize; 3]) -> Colour {
    let beside = |at: usize| at.abs_diff(GUTTER) == 1;
    let rim = |at: usize| at == 0 || at == SIDE - 1;
    let pane = |across: usize, along: usize, air: [usize; 3]| {
        beside(across) && rim(along) && (z == 0 || z >= SIDE - 2) && !filled(mask, air)
    };
    if z == GUTTER - 1 && !filled(mask, [x, y, GUTTER]) {
        ROOF
    } else if pane(x, y, [GUTTER, y, z]) || pane(y, x, [x, GUTTER, z]) {
        GLASS
    } else {
        WALL
    }
}

/// What the four octants of one half look like from above.
#[derive(Clone, Copy, PartialEq)]
enum Plan {
    Open,
    Corner,
    Wall,
    Diagonal,
    Nook,
    Solid,
}

impl Plan {
    fn of(half: u8) -> Self {
        match half.count_ones() {
            0 => Self::Open,
            1 => Self::Corner,
            2 if half == 0b0110 || half == 0b1001 => Self::Diagonal,
            2 => Self::Wall,
            3 => Self::Nook,
            _ => Self::Solid,
        }
    }
}

/// Straight walls and flat roofs are common. What would hang in the air or touch only along an
/// edge has weight 0, so it is placed only where nothing else fits.
fn weight(mask: u8) -> f64 {
    use Plan::{Corner, Diagonal, Nook, Open, Solid, Wall};
    let (lower, upper) = (mask & 15, mask >> 4);
    match (Plan::of(lower), Plan::of(upper)) {
        _ if upper & !lower != 0 => 0.0,
        (Diagonal, _) | (_, Diagonal) => 0.0,
        (Open, _) => 1.0,
        (Solid, Open) => 6.0,
        (Solid, Solid) => 4.0,
        (Wall, Wall) => 6.0,
        (Wall, Open) => 2.5,
        (Corner, Corner) => 4.0,
        (Solid, Wall) => 3.0,
        (Solid, Corner) => 2.0,
        (Corner, Open) => 1.6,
        (Nook, Nook) => 1.0,
        (Nook, Open) => 0.5,
        (Solid, Nook) => 0.3,
        _ => 0.1,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::sockets::tile::build;
    use crate::looks::Looks;
    use crate::{Axis, Direction};

    fn looks() -> Looks {
        build(&tiles(), Some(TRIM), false).unwrap().looks
    }

    #[test]
    fn octants_has_53_shapes_besides_empty_and_full() {
        let tiles = tiles();
        assert_eq!(tiles.iter().map(|tile| &tile.name).collect::<FxHashSet<_>>().len(), 53 + 2);
        assert_eq!(tiles.len(), TRIM.patterns);
        assert_eq!(Axis::ALL.map(|axis| looks().rules.pairs(axis)), [4096; 3]);
    }

    #[test]
    fn octant_sockets_meet_exactly_when_the_voxels_do() {
        let (tiles, rules) = (tiles(), looks().rules);
        for axis in Axis::ALL {
            let slice = |tile: usize, depth: usize| -> Vec<bool> {
                let voxel = |at: usize| {
                    let mut place = [depth, at % 7, at / 7];
                    place.rotate_right(axis as usize);
                    tiles[tile].block.get(place).is_some()
                };
                (0..49).map(voxel).collect()
            };
            let near: Vec<_> = (0..256).map(|tile| slice(tile, 0)).collect();
            for tile in 0..256 {
                let far = slice(tile, 6);
                let touching: Vec<u32> = (0..256).filter(|&it| near[it as usize] == far).collect();
                assert_eq!(rules.neighbours(tile, axis.forward()), touching);
            }
        }
    }

    #[test]
    fn a_filled_octant_paints_a_corner_and_two_fill_the_gutter() {
        let looks = looks();
        let painted = |name| {
            let pattern = looks.names.iter().position(|it| it == name).unwrap();
            let sockets = looks.voxels().unwrap().sockets[pattern];
            sockets[Direction::Under as usize].count_ones()
        };
        let names = ["empty 0", "shape-01 0", "shape-03 0", "shape-06 0", "shape-07 0", "flat 0"];
        assert_eq!(names.map(painted), [0, 9, 21, 18, 33, 49]);
    }
}
