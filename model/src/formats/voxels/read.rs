//! Reads `.vox` files: as tiles, as examples, and back from outputs.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::files::limits::{LEVEL_CELLS, TILE_VOXELS};
use crate::looks::voxels::{Block, Colour, Materials};
use crate::{Error, ErrorKind, Grid, bail, ensure};

/// How many nodes of a scene graph are followed. It also ends a graph that leads in a ring.
const MOST_NODES: usize = 4096;
/// The voxels of a scene's models together, which may overlap.
const MOST_PLACED: usize = 4 * LEVEL_CELLS;
/// MagicaVoxel gives a node a handful.
const MOST_ATTRIBUTES: usize = 4096;

/// The models that a file shows, each where its scene graph puts it.
pub(crate) struct Voxels {
    pub(crate) grid: Grid,
    /// Per cell, a place in the palette counted from 1, or 0 for air.
    pub(super) indices: Vec<u8>,
    pub(super) palette: Vec<Colour>,
    pub(super) materials: Materials,
    models: usize,
    /// How many were left out for being hidden.
    pub(crate) hidden: usize,
}

/// A turn and then a move. Row `i` of the turn takes the coordinate `.0`, times `.1`.
#[derive(Clone, Copy)]
struct Placement([(usize, i64); 3], [i64; 3]);

struct Node {
    role: Role,
    is_hidden: bool,
}

enum Role {
    Moved { placement: Placement, child: usize, layer: usize },
    Group(Vec<usize>),
    Shape(usize),
}

/// A model where the scene has it.
struct Object {
    model: usize,
    placement: Placement,
    is_hidden: bool,
}

/// Reads a chunk's content from the front.
struct Reader<'a>(&'a [u8]);

fn damaged() -> Error {
    Error::new("the .vox file is cut short or damaged")
}

fn too_many_nodes() -> Error {
    let cause = format!("its scene leads in a ring, or is over the limit of {MOST_NODES} nodes");
    ErrorKind::TooLarge.because(cause)
}

pub(crate) fn is_vox(bytes: &[u8]) -> bool {
    bytes.starts_with(b"VOX ") && bytes.get(8..12) == Some(b"MAIN")
}

/// Reads a tile's voxels: the file's one model, which is a cube.
pub(crate) fn read_tile(bytes: &[u8]) -> Result<Block, Error> {
    // A set names the file for its one model, even if that is hidden.
    let file = read(bytes).or_else(|_| read_scene(bytes, true))?;
    let [side, depth, height] = file.grid.size();
    ensure!(file.models == 1, "a tile is one model, and the file has {}", file.models);
    if side != depth || side != height || side > TILE_VOXELS {
        bail!(
            "the model is {side}x{depth}x{height}; a tile is a cube of 1 to {TILE_VOXELS} a side"
        );
    }
    Ok(Block::from_fn(side, |at| colour(&file.palette, file.indices[file.grid.cell(at)])))
}

pub(crate) fn read(bytes: &[u8]) -> Result<Voxels, Error> {
    read_scene(bytes, false)
}

fn read_scene(bytes: &[u8], keeps_hidden: bool) -> Result<Voxels, Error> {
    ensure!(is_vox(bytes), "this is not a MagicaVoxel .vox file");
    let mut file = Reader(bytes.get(16..).ok_or_else(damaged)?);
    let mut file = Reader(file.sized()?);
    let (mut size, mut models, mut nodes) = (None, Vec::new(), FxHashMap::default());
    let (mut palette, mut hidden_layers) = (default_palette(), FxHashSet::default());
    let mut materials = Materials::new();
    while !file.0.is_empty() {
        let (name, length, children) = (file.take(4)?, file.number()?, file.number()?);
        let mut chunk = Reader(file.take(length)?);
        file.take(children)?;
        match name {
            b"SIZE" => size = Some([chunk.number()?, chunk.number()?, chunk.number()?]),
            b"XYZI" => {
                let bytes = chunk.number()?.checked_mul(4).ok_or_else(damaged)?;
                models.push((size.ok_or_else(damaged)?, chunk.take(bytes)?.as_chunks::<4>().0));
            }
            b"RGBA" => {
                let colours = chunk.take(1024)?.as_chunks::<4>().0[..255].iter();
                palette = colours.map(|&[red, green, blue, _]| [red, green, blue]).collect();
            }
            b"nTRN" | b"nGRP" | b"nSHP" if nodes.len() >= MOST_NODES => {
                return Err(too_many_nodes());
            }
            b"nTRN" | b"nGRP" | b"nSHP" => drop(nodes.insert(chunk.number()?, chunk.node(name)?)),
            // The second is the older form. Both start with a place in the palette.
            b"MATL" | b"MATT" => {
                if let Ok(Ok(place)) = chunk.number().map(u8::try_from) {
                    materials.insert(place, (name.as_chunks::<4>().0[0], chunk.0.to_vec()));
                }
            }
            b"LAYR" => {
                let layer = chunk.number()?;
                hidden_layers.extend(chunk.is_hidden()?.then_some(layer));
            }
            _ => {}
        }
    }

    let mut shown = objects(&nodes, &hidden_layers, models.len())?;
    let hidden = shown.extract_if(.., |it| it.is_hidden && !keeps_hidden).count();
    if shown.is_empty() && hidden > 0 {
        bail!("every object in it is hidden, or on a hidden layer");
    }
    if shown.iter().map(|it| models[it.model].1.len()).sum::<usize>() > MOST_PLACED {
        let cause = format!("its objects are over the limit of {MOST_PLACED} voxels in all");
        return Err(ErrorKind::TooLarge.because(cause));
    }

    // Each model's turn, its size once turned, and its lowest corner.
    let mut placed = Vec::new();
    for Object { model, placement: Placement(turn, centre), .. } in shown {
        let size = turn.map(|(axis, _)| models[model].0[axis] as i64);
        // A model turns about a corner of its middle voxel, so a reversed odd side has that voxel before it.
        let before = |it: usize| (size[it] + i64::from(turn[it].1 < 0)) / 2;
        placed.push((model, turn, size, [0, 1, 2].map(|it| centre[it] - before(it))));
    }
    let low = [0, 1, 2].map(|axis| placed.iter().map(|it| it.3[axis]).min().unwrap_or(0));
    let high = |axis: usize| placed.iter().map(|it| it.3[axis] + it.2[axis]).max().unwrap_or(0);
    let [width, depth, height] = [0, 1, 2].map(|axis| (high(axis) - low[axis]) as usize);
    ensure!(
        width.saturating_mul(depth).saturating_mul(height) <= LEVEL_CELLS,
        TooLarge,
        "its voxels span {width}x{depth}x{height}, over the limit of {LEVEL_CELLS}; 256x256x256 would fit"
    );
    let grid =
        Grid::new_3d(width, depth, height).map_err(|_| Error::new("the file has no model"))?;
    let mut indices = vec![0; grid.cells()];
    for &(model, turn, size, corner) in &placed {
        for &voxel in models[model].1 {
            let within = [0, 1, 2].map(|it| match turn[it] {
                (axis, 1) => i64::from(voxel[axis]),
                (axis, _) => size[it] - 1 - i64::from(voxel[axis]),
            });
            if voxel[3] == 0 || (0..3).any(|it| !(0..size[it]).contains(&within[it])) {
                return Err(damaged());
            }
            let [x, y, z] = [0, 1, 2].map(|it| (corner[it] - low[it] + within[it]) as usize);
            indices[grid.cell([x, depth - 1 - y, z])] = voxel[3];
        }
    }
    Ok(Voxels { grid, indices, palette, materials, models: placed.len(), hidden })
}

/// The colour at a place in a palette, counted from 1.
pub(super) fn colour(palette: &[Colour], place: u8) -> Option<Colour> {
    palette.get(usize::from(place.checked_sub(1)?)).copied()
}

/// Where the scene graph puts each model. Without one, they all stand at the origin.
fn objects(
    nodes: &FxHashMap<usize, Node>,
    hidden_layers: &FxHashSet<usize>,
    models: usize,
) -> Result<Vec<Object>, Error> {
    if !nodes.contains_key(&0) {
        let at_origin = |model| Object { model, placement: Placement::NONE, is_hidden: false };
        return Ok((0..models.min(MOST_NODES)).map(at_origin).collect());
    }
    let (mut waiting, mut found, mut met) = (vec![(0, Placement::NONE, false)], Vec::new(), 0);
    while let Some((node, outer, is_in_hidden)) = waiting.pop() {
        met += 1;
        if met + waiting.len() > MOST_NODES {
            return Err(too_many_nodes());
        }
        let node = nodes.get(&node).ok_or_else(damaged)?;
        let is_hidden = is_in_hidden || node.is_hidden;
        match node.role {
            Role::Moved { placement, child, layer } => {
                let is_hidden = is_hidden || hidden_layers.contains(&layer);
                waiting.push((child, outer.after(placement), is_hidden));
            }
            Role::Group(ref children) => {
                waiting.extend(children.iter().rev().map(|&it| (it, outer, is_hidden)));
            }
            Role::Shape(model) if model < models => {
                found.push(Object { model, placement: outer, is_hidden });
            }
            Role::Shape(_) => return Err(damaged()),
        }
    }
    Ok(found)
}

impl Placement {
    const NONE: Self = Self([(0, 1), (1, 1), (2, 1)], [0; 3]);

    fn after(self, inner: Self) -> Self {
        let turn = self.0.map(|(axis, sign)| (inner.0[axis].0, sign * inner.0[axis].1));
        Self(turn, [0, 1, 2].map(|it| self.1[it] + self.0[it].1 * inner.1[self.0[it].0]))
    }

    /// From a frame's attributes. A turn's byte holds two rows' axes, and then three signs.
    fn of_frame(frame: &[(&[u8], &[u8])]) -> Option<Self> {
        let mut placement = Self::NONE;
        for &(key, value) in frame {
            let numbers =
                std::str::from_utf8(value).ok().into_iter().flat_map(str::split_whitespace);
            let mut numbers = numbers.map(|it| it.parse::<i32>().ok().map(i64::from));
            if key == b"_t" {
                placement.1 = [numbers.next()??, numbers.next()??, numbers.next()??];
            } else if key == b"_r" {
                let byte = numbers.next()?? as usize;
                let (first, second) = (byte & 3, byte >> 2 & 3);
                let third =
                    (first != second && first.max(second) < 3).then(|| 3 - first - second)?;
                let sign = |row: usize| 1 - 2 * (byte >> (4 + row) & 1) as i64;
                placement.0 = [(first, sign(0)), (second, sign(1)), (third, sign(2))];
            }
        }
        Some(placement)
    }
}

impl<'a> Reader<'a> {
    fn take(&mut self, length: usize) -> Result<&'a [u8], Error> {
        self.0.split_off(..length).ok_or_else(damaged)
    }

    fn number(&mut self) -> Result<usize, Error> {
        Ok(u32::from_le_bytes(self.take(4)?.as_chunks().0[0]) as usize)
    }

    fn sized(&mut self) -> Result<&'a [u8], Error> {
        let length = self.number()?;
        self.take(length)
    }

    fn attributes(&mut self) -> Result<Vec<Attribute<'a>>, Error> {
        let count = Some(self.number()?).filter(|&it| it <= MOST_ATTRIBUTES).ok_or_else(damaged)?;
        (0..count).map(|_| Ok((self.sized()?, self.sized()?))).collect()
    }

    /// Reads the attributes of a node or a layer.
    fn is_hidden(&mut self) -> Result<bool, Error> {
        Ok(self.attributes()?.contains(&(b"_hidden", b"1")))
    }

    fn node(&mut self, name: &[u8]) -> Result<Node, Error> {
        let (is_hidden, first) = (self.is_hidden()?, self.number()?);
        let role = match name {
            b"nGRP" if first > MOST_NODES => return Err(too_many_nodes()),
            b"nGRP" => Role::Group((0..first).map(|_| self.number()).collect::<Result<_, _>>()?),
            b"nSHP" => Role::Shape(self.number()?),
            _ => {
                let [_reserved, layer, _frames] = [self.number()?, self.number()?, self.number()?];
                let placement = Placement::of_frame(&self.attributes()?).ok_or_else(damaged)?;
                Role::Moved { placement, child: first, layer }
            }
        };
        Ok(Node { role, is_hidden })
    }
}

type Attribute<'a> = (&'a [u8], &'a [u8]);

/// The format's colours for a file with none: a cube of six levels a side without its black
/// corner, and then ramps of red, green, blue and grey.
fn default_palette() -> Vec<Colour> {
    let cube = (0..215u8).map(|at| [at / 36, at / 6 % 6, at % 6].map(|step| 255 - 51 * step));
    let mut palette = Vec::from_iter(cube);
    for hue in [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]] {
        let steps = (1..15u8).rev().filter(|step| step % 3 != 0);
        palette.extend(steps.map(|step| hue.map(|it| it * 17 * step)));
    }
    palette
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_default_palette_is_the_formats() {
        let theirs = dot_vox::DEFAULT_PALETTE.iter().map(|it| [it.r, it.g, it.b]);
        assert_eq!(default_palette(), Vec::from_iter(theirs.take(255)));
    }
}
