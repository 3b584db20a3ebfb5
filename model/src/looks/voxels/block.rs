//! A cube of coloured voxels.

/// Red, green and blue.
pub(crate) type Colour = [u8; 3];

/// What a tile looks like: x to the right, y towards the viewer, z upwards.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Block {
    side: usize,
    voxels: Vec<Option<Colour>>,
}

impl Block {
    pub(crate) fn from_fn(side: usize, voxel: impl Fn([usize; 3]) -> Option<Colour>) -> Self {
        let position = |at: usize| [at % side, at / side % side, at / side / side];
        Self { side, voxels: (0..side.pow(3)).map(|at| voxel(position(at))).collect() }
    }

    pub(crate) fn side(&self) -> usize {
        self.side
    }

    /// In reading order, then layer by layer.
    pub(crate) fn voxels(&self) -> &[Option<Colour>] {
        &self.voxels
    }

    pub(crate) fn get(&self, [x, y, z]: [usize; 3]) -> Option<Colour> {
        self.voxels[(z * self.side + y) * self.side + x]
    }

    /// A quarter turn anticlockwise, seen from above.
    pub(crate) fn turned(&self) -> Self {
        Self::from_fn(self.side, |[x, y, z]| self.get([self.side - 1 - y, x, z]))
    }

    /// Left and right swapped.
    pub(crate) fn mirrored(&self) -> Self {
        Self::from_fn(self.side, |[x, y, z]| self.get([self.side - 1 - x, y, z]))
    }

    /// The same shape on another side, from the nearest voxels.
    pub(crate) fn resized(&self, side: usize) -> Self {
        Self::from_fn(side, |at| self.get(at.map(|it| (2 * it + 1) * self.side / (2 * side))))
    }
}
