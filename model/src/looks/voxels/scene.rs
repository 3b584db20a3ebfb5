//! A solved grid as voxels.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::block::{Block, Colour};
use crate::files::limits::TILE_VOXELS;
use crate::files::picture::{CLEAR, Picture};
use crate::{Error, Output, ensure};

/// Every pattern's voxels at one size, as places in one palette counted from 1; 0 is air.
#[derive(Debug, Clone)]
pub(crate) struct VoxelTiles {
    side: usize,
    palette: Vec<Colour>,
    voxels: Vec<u8>,
    /// A [`Trim`], with places in the palette for its colours.
    trim: Option<(usize, [u8; 2])>,
}

/// Colours that the first `patterns` patterns take where a scene with a floor ends.
#[derive(Clone, Copy)]
pub(crate) struct Trim {
    pub(crate) patterns: usize,
    /// For the lower octants of the bottom layer.
    pub(crate) ground: Colour,
    /// For the very top, which would otherwise show cut walls.
    pub(crate) roof: Colour,
}

impl VoxelTiles {
    /// Smaller blocks are enlarged to the largest.
    pub(crate) fn new(blocks: &[&Block], trim: Option<Trim>) -> Result<Self, Error> {
        let side = blocks.iter().map(|block| block.side()).max().unwrap_or(1);
        let (mut palette, mut place_of) = (Vec::new(), FxHashMap::default());
        let mut place = |colour: Colour| {
            *place_of.entry(colour).or_insert_with(|| {
                palette.push(colour);
                palette.len() as u8
            })
        };
        let trim = trim.map(|it| (it.patterns, [it.ground, it.roof].map(&mut place)));
        let mut voxels = Vec::with_capacity(blocks.len() * side.pow(3));
        for block in blocks {
            voxels.extend(block.resized(side).voxels().iter().map(|it| it.map_or(0, &mut place)));
        }
        let colours = palette.len();
        ensure!(colours <= 255, TooLarge, "the tiles use {colours} colours; the limit is 255");
        Ok(Self { side, palette, voxels, trim })
    }

    /// A voxel each, with these places in `palette`.
    pub(crate) fn single(palette: Vec<Colour>, voxels: Vec<u8>) -> Self {
        Self { side: 1, palette, voxels, trim: None }
    }

    pub(crate) fn palette(&self) -> &[Colour] {
        &self.palette
    }

    pub(crate) fn voxels(&self) -> &[u8] {
        &self.voxels
    }

    pub(crate) fn side(&self) -> usize {
        self.side
    }

    /// A pattern seen from above, darker where it is lower.
    pub(crate) fn plan(&self, pattern: usize) -> Picture {
        let side = self.side;
        Picture::from_fn(side as u32, side as u32, |x, y| {
            let at = |z: usize| ((pattern * side + z) * side + y as usize) * side + x as usize;
            let Some(z) = (0..side).rfind(|&z| self.voxels[at(z)] != 0) else {
                return CLEAR.into();
            };
            let shade = |level: u8| (usize::from(level) * (2 * side + z + 1) / (3 * side)) as u8;
            let [red, green, blue] = self.palette[usize::from(self.voxels[at(z)]) - 1].map(shade);
            [red, green, blue, 255].into()
        })
    }
}

/// An output drawn with voxel tiles. Open cells are air.
pub(crate) struct Scene<'a> {
    pub(crate) tiles: &'a VoxelTiles,
    pub(crate) output: Cow<'a, Output>,
    /// Whether the bottom layer is the ground.
    pub(crate) grounded: bool,
    /// Whether the grid's y is up, and not its z.
    pub(crate) y_up: bool,
}

/// A grid's size or position as a scene has it, or the other way round.
pub(crate) fn upright([x, y, z]: [usize; 3], y_up: bool) -> [usize; 3] {
    if y_up { [x, z, y] } else { [x, y, z] }
}

impl Scene<'_> {
    pub(crate) fn size(&self) -> [usize; 3] {
        upright(self.output.grid().size(), self.y_up).map(|cells| cells * self.tiles.side)
    }

    pub(crate) fn palette(&self) -> &[Colour] {
        &self.tiles.palette
    }

    /// The voxels from (x, y, z) to the right edge.
    pub(crate) fn row(&self, x: usize, y: usize, z: usize) -> impl Iterator<Item = u8> {
        const AIR: &[u8] = &[0; TILE_VOXELS];
        let (side, grid) = (self.tiles.side, self.output.grid());
        let first = grid.cell(upright([0, y / side, z / side], self.y_up));
        let trim =
            self.tiles.trim.filter(|_| self.grounded).and_then(|(patterns, [ground, roof])| {
                let is_top = z + 1 == self.size()[2];
                (7 * z < 3 * side || is_top)
                    .then_some((patterns, if is_top { roof } else { ground }))
            });
        let cell = move |cell: usize| {
            let pattern = self.output.pattern(cell);
            let start = pattern.map(|it| ((it * side + z % side) * side + y % side) * side);
            let run = &start.map_or(AIR, |start| &self.tiles.voxels[start..])[..side];
            let paint = trim.filter(|&(patterns, _)| pattern < Some(patterns)).map(|it| it.1);
            run.iter().map(move |&index| paint.filter(|_| index != 0).unwrap_or(index))
        };
        (first + x / side..first + grid.size()[0]).flat_map(cell).skip(x % side)
    }
}
