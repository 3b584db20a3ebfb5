//! 3D outputs as voxels, and as an isometric picture.

mod block;
mod isometric;
mod scene;

pub(crate) use block::{Block, Colour};
pub(crate) use scene::{Scene, Trim, VoxelTiles};

use std::borrow::Cow;
use std::collections::BTreeMap;

use crate::files::picture::{Picture, Pixel, pixels};
use crate::legend::Legend;
use crate::{Direction, Error, Grid, Output};
use scene::upright;

/// The side of a socket's picture.
pub(crate) const SOCKET_SIDE: usize = 7;

/// Small outputs are enlarged to about this many pixels.
const PICTURE_SIDE: usize = 1400;

/// What places in a palette are made of, each as the kind and the content of the record that a file
/// had for it. Pictures do not show it.
pub(crate) type Materials = BTreeMap<u8, ([u8; 4], Vec<u8>)>;

/// A block of voxels for each value.
#[derive(Clone)]
pub(crate) struct VoxelLooks {
    pub(crate) tiles: VoxelTiles,
    /// Per tile with sockets, a picture on each side, as a bit per pixel in reading order.
    pub(crate) sockets: Vec<[u64; 6]>,
    /// Whether the bottom layer is the ground.
    pub(crate) grounded: bool,
    /// Whether the grid's y is up, and not its z.
    pub(crate) y_up: bool,
    pub(crate) materials: Materials,
}

impl VoxelLooks {
    pub(crate) fn new(tiles: VoxelTiles) -> Self {
        Self {
            tiles,
            sockets: Vec::new(),
            grounded: false,
            y_up: false,
            materials: Materials::new(),
        }
    }

    /// Plain cubes, and one more of air. Colours repeat past the palette's size.
    pub(crate) fn cubes(colours: &[Colour], air: Option<usize>) -> Result<Self, Error> {
        let colour =
            |tile| (Some(tile) != air && tile < colours.len()).then(|| colours[tile % 255]);
        let cubes = Vec::from_iter((0..=colours.len()).map(|it| Block::from_fn(1, |_| colour(it))));
        VoxelTiles::new(&Vec::from_iter(&cubes), None).map(Self::new)
    }

    /// The colour of each voxel of a tile. Air is clear.
    pub(crate) fn colours_of(&self, tile: usize) -> impl Iterator<Item = Pixel> {
        let (volume, palette) = (self.tiles.side().pow(3), self.tiles.palette());
        let colour = move |&place: &u8| {
            let colour = palette.get(usize::from(place).wrapping_sub(1));
            colour.map_or([0; 4], |&[red, green, blue]| [red, green, blue, 255])
        };
        self.tiles.voxels()[tile * volume..][..volume].iter().map(colour)
    }

    /// The width, depth and height of `sites`, in voxels.
    pub(crate) fn size(&self, sites: Grid) -> [usize; 3] {
        upright(sites.size(), self.y_up).map(|cells| cells * self.tiles.side())
    }

    pub(super) fn picture_size(&self, sites: Grid) -> [u64; 2] {
        isometric::layout(self.size(sites), PICTURE_SIDE).1.map(|side| side as u64)
    }

    pub(super) fn draw(&self, legend: &Legend, output: &Output) -> Result<Picture, Error> {
        Ok(isometric::draw(&self.scene(legend, output)?, PICTURE_SIDE))
    }

    /// One tile alone, at about `side` pixels.
    pub(super) fn portrait(&self, tile: usize, side: u32) -> Result<Picture, Error> {
        let output = Cow::Owned(Output::new(Grid::new(1, 1)?, [tile])?);
        let scene = Scene { tiles: &self.tiles, output, grounded: false, y_up: self.y_up };
        Ok(isometric::draw(&scene, side as usize))
    }

    /// A socket, black where it is painted: a side from outside, the top or bottom from above.
    pub(super) fn socket(&self, tile: usize, side: Direction) -> Option<Picture> {
        let (bits, side) = (self.sockets.get(tile)?[side as usize], SOCKET_SIDE as u32);
        Some(Picture::from_fn(side, side, |x, y| {
            if bits >> (y * side + x) & 1 == 1 { [0, 0, 0, 255] } else { [255; 4] }.into()
        }))
    }

    /// The same as a net spells it, with a slash between its rows.
    pub(crate) fn socket_text(&self, tile: usize, side: Direction) -> Option<String> {
        let socket = self.socket(tile, side)?;
        let rows = pixels(&socket).chunks(SOCKET_SIDE);
        let row = |row: &[Pixel]| {
            String::from_iter(row.iter().map(|it| if it[0] == 0 { '#' } else { '.' }))
        };
        Some(Vec::from_iter(rows.map(row)).join("/"))
    }

    /// The values that `output` shows, as voxels. A level's open cells get the tile of air.
    pub(crate) fn scene<'a>(
        &'a self,
        legend: &Legend,
        output: &'a Output,
    ) -> Result<Scene<'a>, Error> {
        let output = match legend.shown {
            None => Cow::Borrowed(output),
            Some(_) => {
                let values = legend.read(output.grid(), |cell| output.pattern(cell));
                let tiles = values.map(|value| value.unwrap_or(legend.values()));
                Cow::Owned(Output::new(legend.sites(output.grid())?, tiles)?)
            }
        };
        Ok(Scene { tiles: &self.tiles, output, grounded: self.grounded, y_up: self.y_up })
    }
}
