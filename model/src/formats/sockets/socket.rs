//! A face's socket: a 7×7 one-bit picture, and its canonical form.

pub(crate) use crate::looks::voxels::SOCKET_SIDE as SIDE;

const MIRRORED: u64 = 1 << 49;
const SYMMETRIC: u64 = 1 << 50;
const ROTATION_SHIFT: u32 = 51;

/// A picture with the pixel at (column, row) in bit `7 * row + column`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Face(pub(super) u64);

impl Face {
    pub(crate) fn from_fn(painted: impl Fn(usize, usize) -> bool) -> Self {
        let bit = |at: usize| u64::from(painted(at % SIDE, at / SIDE)) << at;
        Self((0..SIDE * SIDE).map(bit).sum())
    }

    pub(crate) fn painted(self, column: usize, row: usize) -> bool {
        self.0 >> (row * SIDE + column) & 1 == 1
    }

    /// Left and right swapped.
    pub(crate) fn mirrored(self) -> Self {
        Self::from_fn(|column, row| self.painted(SIDE - 1 - column, row))
    }

    /// A quarter turn anticlockwise.
    pub(crate) fn turned(self) -> Self {
        Self::from_fn(|column, row| self.painted(SIDE - 1 - row, column))
    }
}

/// The smallest of a face's transforms in bits 0 to 48; then a bit for *mirrored*, a bit for
/// *symmetric* and two for *rotation*, which say how the face stands to that form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Socket(u64);

impl Socket {
    /// The socket of a side face, as seen from outside the tile.
    pub(crate) fn side(face: Face) -> Self {
        let mirror = face.mirrored();
        Self(match face.cmp(&mirror) {
            std::cmp::Ordering::Less => face.0,
            std::cmp::Ordering::Equal => face.0 | SYMMETRIC,
            std::cmp::Ordering::Greater => mirror.0 | MIRRORED,
        })
    }

    /// The socket of a top or bottom face, as seen from above.
    pub(crate) fn level(face: Face) -> Self {
        let (mut turned, mut smallest) = (face, (face, 0));
        for turns in 1..4 {
            turned = turned.turned();
            smallest = smallest.min((turned, turns));
        }
        let symmetric = if face == face.turned() { SYMMETRIC } else { 0 };
        Self(smallest.0.0 | symmetric | smallest.1 << ROTATION_SHIFT)
    }

    /// The only side socket that meets this one. A top socket meets an equal bottom one.
    pub(crate) fn mate(self) -> Self {
        if self.0 & SYMMETRIC == 0 { Self(self.0 ^ MIRRORED) } else { self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PICTURE: u64 = MIRRORED - 1;

    fn dots(dots: &[(usize, usize)]) -> Face {
        Face::from_fn(|column, row| dots.contains(&(column, row)))
    }

    #[test]
    fn a_lopsided_side_meets_only_its_mirror() {
        let (left, right) = (Socket::side(dots(&[(1, 2)])), Socket::side(dots(&[(5, 2)])));
        assert_eq!((left.0, right.0), (1 << 15, 1 << 15 | MIRRORED));
        assert_eq!((left.mate(), right.mate()), (right, left));
    }

    #[test]
    fn a_symmetric_side_meets_itself() {
        let socket = Socket::side(dots(&[(1, 0), (5, 0)]));
        assert_eq!(socket.0, 0b10_0010 | SYMMETRIC);
        assert_eq!(socket.mate(), socket);
    }

    #[test]
    fn turns_of_a_level_face_share_a_form_and_differ_in_rotation() {
        let corners = [(0, 0), (6, 0), (6, 6), (0, 6)];
        for (turns, corner) in (0..).zip(corners) {
            assert_eq!(Socket::level(dots(&[corner])).0, 1 | turns << ROTATION_SHIFT);
        }
        assert_eq!(Socket::level(dots(&corners)).0 & !PICTURE, SYMMETRIC);
        let bar = dots(&[(0, 3), (6, 3)]);
        assert_eq!(Socket::level(bar), Socket::level(bar.turned().turned()));
        assert_ne!(Socket::level(bar), Socket::level(bar.turned()));
    }
}
