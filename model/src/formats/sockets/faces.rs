//! The six faces of a tile.

use super::socket::{Face, SIDE, Socket};
use crate::Direction;
use crate::looks::voxels::{Block, Colour};

/// A tile's faces in the order of [`Direction::ALL`]: the sides upright and seen from outside,
/// the top and the bottom seen from above.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Faces(pub(crate) [Face; 6]);

impl Faces {
    /// The faces of a 7×7×7 solid.
    pub(crate) fn of_solid(filled: impl Fn([usize; 3]) -> bool) -> Self {
        let face = |side| Face::from_fn(|column, row| filled(behind(side, column, row, 0)));
        Self(Direction::ALL.map(face))
    }

    /// A 7×7×7 block with each painted pixel drawn inwards as far as the middle.
    pub(crate) fn extruded(&self, colour: Colour) -> Block {
        let mut filled = [[[false; SIDE]; SIDE]; SIDE];
        for (side, face) in Direction::ALL.into_iter().zip(self.0) {
            for (column, row) in (0..SIDE * SIDE).map(|at| (at % SIDE, at / SIDE)) {
                for depth in 0..=SIDE / 2 {
                    let [x, y, z] = behind(side, column, row, depth);
                    filled[x][y][z] |= face.painted(column, row);
                }
            }
        }
        Block::from_fn(SIDE, |[x, y, z]| filled[x][y][z].then_some(colour))
    }

    /// As [`Block::turned`].
    pub(crate) fn turned(&self) -> Self {
        let [right, left, front, back, top, bottom] = self.0;
        Self([front, back, left, right, top.turned(), bottom.turned()])
    }

    /// As [`Block::mirrored`].
    pub(crate) fn mirrored(&self) -> Self {
        let [right, left, front, back, top, bottom] = self.0.map(Face::mirrored);
        Self([left, right, front, back, top, bottom])
    }

    pub(crate) fn socket(&self, side: Direction) -> Socket {
        let face = self.0[side as usize];
        match side {
            Direction::Over | Direction::Under => Socket::level(face),
            _ => Socket::side(face),
        }
    }
}

/// The voxel that lies `depth` behind a pixel of a face.
fn behind(side: Direction, column: usize, row: usize, depth: usize) -> [usize; 3] {
    let back = |at: usize| SIDE - 1 - at;
    match side {
        Direction::Right => [back(depth), back(column), back(row)],
        Direction::Left => [depth, column, back(row)],
        Direction::Down => [column, back(depth), back(row)],
        Direction::Up => [back(column), depth, back(row)],
        Direction::Over => [column, row, back(depth)],
        Direction::Under => [column, row, depth],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn faces_turn_and_mirror_with_their_block() {
        let scattered = |[x, y, z]: [usize; 3]| (x * x + 3 * y + 5 * z * x + z) % 7 < 3;
        let block = Block::from_fn(SIDE, |at| scattered(at).then_some([0; 3]));
        let faces = |block: &Block| Faces::of_solid(|at| block.get(at).is_some());
        assert_ne!(faces(&block).turned(), faces(&block));
        assert_eq!(faces(&block).turned(), faces(&block.turned()));
        assert_eq!(faces(&block).mirrored(), faces(&block.mirrored()));
    }
}
