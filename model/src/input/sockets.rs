//! 3D tiles whose neighbours follow from a socket on each face.

mod block;
mod file;
mod isometric;
mod net;
mod octants;
mod scene;
mod socket;
mod table;
#[cfg(test)]
mod tests;
mod tile;
mod vox;

pub(super) use file::open;

use self::block::{Block, Colour, Faces};
use self::scene::{Kit, Scene, Trim, upright};
use self::socket::SIDE;
use self::tile::Tile;
use super::model::Patterns;
use super::{Entry, Kind, Model, Picture, Settings};
use crate::{Direction, Error, Grid, Output, Problem};

/// Small outputs are enlarged to about this many pixels.
const PICTURE_SIDE: usize = 1400;

/// What a 3D model has beyond its rules.
pub(super) struct Solid {
    kit: Kit,
    faces: Vec<Faces>,
    /// The patterns of the bottom layer, or none if it is free.
    floor: Vec<usize>,
    y_up: bool,
}

impl Solid {
    /// Plain cubes on a grid whose y is up, with no sockets. Colours repeat past the palette's size.
    pub(super) fn cubes(colours: &[Colour], air: Option<usize>) -> Result<Self, Error> {
        let cube = |it| Block::from_fn(1, |_| (Some(it) != air).then(|| colours[it % 255]));
        let cubes: Vec<Block> = (0..colours.len()).map(cube).collect();
        let kit = Kit::new(&Vec::from_iter(&cubes), None)?;
        Ok(Self { kit, faces: Vec::new(), floor: Vec::new(), y_up: true })
    }

    pub(super) fn is_y_up(&self) -> bool {
        self.y_up
    }

    pub(super) fn lay_floor(&self, problem: &mut Problem) -> Result<(), Error> {
        let [width, depth, _] = problem.grid().size();
        if self.floor.is_empty() { Ok(()) } else { problem.pin(0..width * depth, &self.floor) }
    }

    pub(super) fn is_floor(&self, pattern: usize) -> bool {
        self.floor.binary_search(&pattern).is_ok()
    }

    pub(super) fn picture_size(&self, grid: Grid) -> [u64; 2] {
        let voxels = upright(grid.size(), self.y_up).map(|cells| cells * self.kit.side());
        isometric::layout(voxels, PICTURE_SIDE).1.map(|side| side as u64)
    }

    pub(super) fn draw(&self, output: &Output) -> Picture {
        isometric::draw(&self.scene(output), PICTURE_SIDE)
    }

    /// One pattern alone, at about `side` pixels.
    pub(super) fn portrait(&self, pattern: usize, side: u32) -> Result<Picture, Error> {
        let output = Output::new(Grid::new(1, 1)?, [pattern])?;
        Ok(isometric::draw(&Scene { grounded: false, ..self.scene(&output) }, side as usize))
    }

    /// A face, black where it is painted: a side from outside, the top or bottom from above.
    pub(super) fn face(&self, pattern: usize, side: Direction) -> Option<Picture> {
        let face = self.faces.get(pattern)?.0[side as usize];
        Some(Picture::from_fn(SIDE as u32, SIDE as u32, |x, y| {
            if face.painted(x as usize, y as usize) { [0, 0, 0, 255] } else { [255; 4] }.into()
        }))
    }

    fn scene<'a>(&'a self, output: &'a Output) -> Scene<'a> {
        Scene { kit: &self.kit, output, grounded: !self.floor.is_empty(), y_up: self.y_up }
    }
}

impl Model {
    /// The bytes of a MagicaVoxel `.vox` file of a 3D `output`. Open cells are left empty.
    pub fn to_vox(&self, output: &Output) -> Result<Vec<u8>, Error> {
        let solid = self.solid_for_vox(output.grid())?;
        self.check_patterns(output)?;
        vox::write(&solid.scene(output))
    }

    /// The error that [`Self::to_vox`] would give for any output of `grid`, before it is solved.
    pub fn check_vox(&self, grid: Grid) -> Result<(), Error> {
        self.solid_for_vox(grid).map(drop)
    }

    fn solid_for_vox(&self, grid: Grid) -> Result<&Solid, Error> {
        let Some(solid) = &self.patterns.solid else {
            let cause = format!(
                "only a 3D socket set or 3D rule file has voxels, and this model is {}",
                self.kind()
            );
            return Err(Error::new(cause));
        };
        vox::check_size(grid, solid.kit.side()).map(|()| solid)
    }
}

pub(super) fn octants_entry(name: &str) -> Entry {
    Entry::new(name, Kind::Sockets, |settings, _| {
        build(&octants::tiles(), Some(octants::TRIM), settings)
    })
}

/// The patterns of `tiles`, whose variants are already among them.
fn build(tiles: &[Tile], trim: Option<Trim>, settings: &Settings) -> Result<Patterns, Error> {
    let rules = tile::rules(tiles)?;
    let kit = Kit::new(&tiles.iter().map(|tile| &tile.block).collect::<Vec<_>>(), trim)?;
    let patterns = || 0..tiles.len();
    let names = tiles.iter().map(|tile| format!("{} {}", tile.name, tile.variant)).collect();
    let weights = tiles.iter().map(|tile| tile.weight).collect();
    let flat = Patterns::tiles(rules, weights, names, patterns().map(|it| kit.plan(it)).collect());
    let bases = patterns().filter(|&it| tiles[it].variant == 0);
    let floor = patterns().filter(|&it| tiles[it].floor && settings.ground == Some(true)).collect();
    Ok(Patterns {
        aliases: bases.map(|it| (tiles[it].name.clone(), it)).collect(),
        solid: Some(Solid {
            kit,
            faces: tiles.iter().map(|tile| tile.faces).collect(),
            floor,
            y_up: false,
        }),
        ..flat
    })
}
