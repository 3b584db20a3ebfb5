//! 3D outputs: as voxels, as an isometric picture and as a `.vox` file.

mod block;
mod isometric;
mod scene;
mod vox;

pub(crate) use block::{Block, Colour};
pub(crate) use scene::{Trim, VoxelTiles};

use std::borrow::Cow;

use crate::input::sockets::{Faces, SIDE};
use crate::input::{Model, Picture};
use crate::{Direction, Error, Grid, Output, Problem};
use scene::{Scene, upright};

/// Small outputs are enlarged to about this many pixels.
const PICTURE_SIDE: usize = 1400;

/// What a 3D model has beyond its rules.
pub(crate) struct Solid {
    tiles: VoxelTiles,
    pub(crate) faces: Vec<Faces>,
    /// The patterns of the bottom layer, or none if it is free.
    floor: Vec<usize>,
    y_up: bool,
}

impl Solid {
    /// Tiles with sockets, on a grid whose z is up.
    pub(crate) fn new(tiles: VoxelTiles, faces: Vec<Faces>, floor: Vec<usize>) -> Self {
        Self { tiles, faces, floor, y_up: false }
    }

    /// Plain cubes with no sockets, and one more of air. Colours repeat past the palette's size.
    pub(crate) fn cubes(colours: &[Colour], air: Option<usize>, y_up: bool) -> Result<Self, Error> {
        let cube = |it| {
            Block::from_fn(1, |_| {
                (Some(it) != air && it < colours.len()).then(|| colours[it % 255])
            })
        };
        let cubes: Vec<Block> = (0..=colours.len()).map(cube).collect();
        let tiles = VoxelTiles::new(&Vec::from_iter(&cubes), None)?;
        Ok(Self { tiles, faces: Vec::new(), floor: Vec::new(), y_up })
    }

    /// Single voxels with these `places` in a palette, and one more of air.
    pub(crate) fn of_voxels(palette: Vec<Colour>, places: &[u8]) -> Self {
        Self::new(VoxelTiles::single(palette, [places, &[0]].concat()), Vec::new(), Vec::new())
    }

    pub(crate) fn side(&self) -> usize {
        self.tiles.side()
    }

    /// The colour of each voxel of a tile. Air is clear.
    pub(crate) fn colours_of(&self, tile: usize) -> impl Iterator<Item = [u8; 4]> {
        let (volume, palette) = (self.side().pow(3), self.tiles.palette());
        let colour = |place: u8| {
            palette.get(usize::from(place).wrapping_sub(1)).map(|&[r, g, b]| [r, g, b, 255])
        };
        self.tiles.voxels()[tile * volume..][..volume]
            .iter()
            .map(move |&it| colour(it).unwrap_or_default())
    }

    /// Each tile's place in the palette, if the tiles are single voxels.
    pub(crate) fn places(&self) -> impl Iterator<Item = u8> {
        self.tiles.voxels().iter().copied()
    }

    pub(crate) fn is_y_up(&self) -> bool {
        self.y_up
    }

    pub(crate) fn lay_floor(&self, problem: &mut Problem) -> Result<(), Error> {
        let [width, depth, _] = problem.grid().size();
        if self.floor.is_empty() { Ok(()) } else { problem.pin(0..width * depth, &self.floor) }
    }

    pub(crate) fn is_floor(&self, pattern: usize) -> bool {
        self.floor.binary_search(&pattern).is_ok()
    }

    pub(crate) fn picture_size(&self, grid: Grid) -> [u64; 2] {
        let voxels = upright(grid.size(), self.y_up).map(|cells| cells * self.tiles.side());
        isometric::layout(voxels, PICTURE_SIDE).1.map(|side| side as u64)
    }

    pub(crate) fn draw(&self, output: &Output) -> Picture {
        isometric::draw(&self.scene(output), PICTURE_SIDE)
    }

    /// One pattern alone, at about `side` pixels.
    pub(crate) fn portrait(&self, pattern: usize, side: u32) -> Result<Picture, Error> {
        let output = Output::new(Grid::new(1, 1)?, [pattern])?;
        Ok(isometric::draw(&Scene { grounded: false, ..self.scene(&output) }, side as usize))
    }

    /// A face, black where it is painted: a side from outside, the top or bottom from above.
    pub(crate) fn face(&self, pattern: usize, side: Direction) -> Option<Picture> {
        let face = self.faces.get(pattern)?.0[side as usize];
        Some(Picture::from_fn(SIDE as u32, SIDE as u32, |x, y| {
            if face.painted(x as usize, y as usize) { [0, 0, 0, 255] } else { [255; 4] }.into()
        }))
    }

    fn scene<'a>(&'a self, output: &'a Output) -> Scene<'a> {
        Scene { tiles: &self.tiles, output, grounded: !self.floor.is_empty(), y_up: self.y_up }
    }
}

impl Model {
    /// The bytes of a MagicaVoxel `.vox` file of a 3D `output`. Open cells are left empty.
    pub fn to_vox(&self, output: &Output) -> Result<Vec<u8>, Error> {
        let solid = self.solid_for_vox(output.grid())?;
        self.check_patterns(output)?;
        vox::write(&solid.scene(&*self.as_voxel_tiles(output)?))
    }

    /// `output` with the number of a voxel tile in each cell. A level's tiles are its values.
    pub(crate) fn as_voxel_tiles<'a>(&self, output: &'a Output) -> Result<Cow<'a, Output>, Error> {
        if self.patterns.level.is_none() {
            return Ok(Cow::Borrowed(output));
        }
        let (legend, grid) = (self.legend(), output.grid());
        let values = legend.read(grid, |cell| output.pattern(cell));
        Output::new(legend.sites(grid)?, values.map(|it| it.unwrap_or(legend.values())))
            .map(Cow::Owned)
    }

    /// The error that [`Self::to_vox`] would give for any output of `grid`, before it is solved.
    pub fn check_vox(&self, grid: Grid) -> Result<(), Error> {
        self.solid_for_vox(grid).map(drop)
    }

    /// A warning, if the voxels of an output on `grid` would lie outside MagicaVoxel's world.
    pub fn vox_warning(&self, grid: Grid) -> Option<String> {
        const EDGE: usize = 1000;
        let (solid, cells) =
            (self.patterns.solid.as_ref()?, self.legend().sites(grid).ok()?.size());
        let [x, y, z] = upright(cells, solid.y_up).map(|it| it * solid.side());
        (x.max(y) > 2 * EDGE || z > EDGE).then(|| {
            format!(
                "{}: at {x}x{y}x{z}, voxels lie beyond ±{EDGE}, where MagicaVoxel's world is reported \
                 to end; use a smaller --size if it is to be opened there",
                self.name()
            )
        })
    }

    fn solid_for_vox(&self, grid: Grid) -> Result<&Solid, Error> {
        let Some(solid) = &self.patterns.solid else {
            let cause = format!(
                "only a 3D socket set, rule file or level has voxels, and this model is {}",
                self.kind()
            );
            return Err(Error::new(cause));
        };
        vox::check_size(self.legend().sites(grid)?, solid.tiles.side()).map(|()| solid)
    }
}
