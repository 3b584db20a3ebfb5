//! MagicaVoxel's `.vox` format, version 150.
//!
//! A file is `VOX `, the version and one `MAIN` chunk. A chunk is a name, the lengths of its
//! content and of its children, and then both. The format's y axis points away from the viewer
//! and ours towards them, so y is reversed on the way in and out, and nothing is mirrored.

use super::block::{Block, Colour};
use super::scene::Scene;
use crate::input::limits::{OUTPUT_VOXELS, TILE_VOXELS};
use crate::input::picture::check_memory;
use crate::{Error, Grid};

/// The longest side of one model; a larger scene is cut into several.
const MODEL_SIDE: usize = 256;

/// The colour of voxels from a file without a palette.
pub(super) const PLAIN: Colour = [190, 190, 190];

/// Reads a tile's voxels: the file's one model, which is a cube.
pub(super) fn read(bytes: &[u8]) -> Result<Block, Error> {
    let damaged = || Error::new("the .vox file is cut short or damaged");
    let number = |bytes: &[u8], at: usize| {
        let word = bytes.get(4 * at..).and_then(<[u8]>::first_chunk).ok_or_else(damaged)?;
        Ok::<_, Error>(u32::from_le_bytes(*word) as usize)
    };
    if !bytes.starts_with(b"VOX ") || bytes.get(8..12) != Some(b"MAIN") {
        return Err(Error::new("this is not a MagicaVoxel .vox file"));
    }
    let mut rest = bytes.get(20..).and_then(|it| it.get(..number(bytes, 4).ok()?));
    let (mut size, mut models, mut palette) = (None, Vec::new(), None);
    while rest != Some(&[]) {
        let chunk = rest.ok_or_else(damaged)?;
        let body = chunk.get(12..).ok_or_else(damaged)?;
        let (content, after) = body.split_at_checked(number(chunk, 1)?).ok_or_else(damaged)?;
        match &chunk[..4] {
            b"SIZE" => size = Some([number(content, 0)?, number(content, 1)?, number(content, 2)?]),
            b"XYZI" => models.push(content),
            b"RGBA" => palette = Some(content.get(..1024).ok_or_else(damaged)?.as_chunks::<4>().0),
            _ => {}
        }
        rest = after.get(number(chunk, 2)?..);
    }
    let (Some([side, depth, height]), &[model]) = (size, &models[..]) else {
        return Err(Error::new(format!("a tile is one model, and the file has {}", models.len())));
    };
    if side != depth || side != height || !(1..=TILE_VOXELS).contains(&side) {
        return Err(Error::new(format!(
            "the model is {side}x{depth}x{height}; a tile is a cube of 1 to {TILE_VOXELS} a side"
        )));
    }
    let count = number(model, 0)?;
    let mut voxels = vec![None; side.pow(3)];
    for voxel in model[4..].as_chunks::<4>().0.get(..count).ok_or_else(damaged)? {
        let [x, y, z, index] = voxel.map(usize::from);
        if x.max(y).max(z) >= side || index == 0 {
            return Err(damaged());
        }
        let colour = palette.map_or(PLAIN, |it| std::array::from_fn(|at| it[index - 1][at]));
        voxels[(z * side + side - 1 - y) * side + x] = Some(colour);
    }
    Ok(Block::from_fn(side, |[x, y, z]| voxels[(z * side + y) * side + x]))
}

/// Refuses a grid of tiles of `side` voxels that is too large to write.
pub(super) fn check_size(grid: Grid, side: usize) -> Result<(), Error> {
    if grid.cells().saturating_mul(side.pow(3)) <= OUTPUT_VOXELS {
        return Ok(());
    }
    let fits = (1..).take_while(|it| (it * side).pow(3) <= OUTPUT_VOXELS).count();
    Err(Error::new(format!(
        "{grid} tiles are over the .vox limit of {OUTPUT_VOXELS} voxels; \
         {fits}x{fits}x{fits} would fit, and so would a text grid"
    )))
}

/// The scene as a file.
pub(super) fn write(scene: &Scene) -> Result<Vec<u8>, Error> {
    let size = scene.size();
    // Four bytes a voxel, in a vector that doubles.
    let rows = (0..size[2]).flat_map(|z| (0..size[1]).map(move |y| scene.row(0, y, z)));
    let filled: usize = rows.map(|row| row.filter(|&index| index != 0).count()).sum();
    check_memory(8 * filled as u64)?;
    let mut file = Writer(b"VOX ".to_vec());
    file.numbers(&[150]);
    file.chunk(b"MAIN", |_| {});
    let starts = |axis: usize| (0..size[axis]).step_by(MODEL_SIDE);
    let mut centres = Vec::new();
    for start in
        starts(2).flat_map(|z| starts(1).flat_map(move |y| starts(0).map(move |x| [x, y, z])))
    {
        let part = [0, 1, 2].map(|axis| MODEL_SIDE.min(size[axis] - start[axis]));
        file.model(scene, start, part);
        // A model is placed by its middle; the scene stands on the origin.
        let origin = [size[0] / 2, size[1] / 2, 0];
        centres.push([0, 1, 2].map(|it| (start[it] + part[it] / 2) as i64 - origin[it] as i64));
    }
    file.placements(&centres);
    file.chunk(b"RGBA", |file| {
        let colour = |index: usize| scene.palette().get(index).copied().unwrap_or_default();
        (0..256).map(colour).for_each(|[red, green, blue]| file.0.extend([red, green, blue, 255]));
    });
    file.patch(16, file.0.len() - 20);
    Ok(file.0)
}

struct Writer(Vec<u8>);

impl Writer {
    fn numbers(&mut self, numbers: &[i32]) {
        self.0.extend(numbers.iter().flat_map(|number| number.to_le_bytes()));
    }

    fn patch(&mut self, at: usize, number: usize) {
        self.0[at..at + 4].copy_from_slice(&(number as u32).to_le_bytes());
    }

    fn chunk(&mut self, name: &[u8; 4], content: impl FnOnce(&mut Self)) {
        self.0.extend(name);
        self.numbers(&[0, 0]);
        let start = self.0.len();
        content(self);
        self.patch(start - 8, self.0.len() - start);
    }

    fn model(&mut self, scene: &Scene, start: [usize; 3], size: [usize; 3]) {
        self.chunk(b"SIZE", |file| file.numbers(&size.map(|it| it as i32)));
        self.chunk(b"XYZI", |file| {
            let count_at = file.0.len();
            file.numbers(&[0]);
            for (y, z) in (0..size[2]).flat_map(|z| (0..size[1]).map(move |y| (y, z))) {
                let row = scene.row(start[0], scene.size()[1] - 1 - start[1] - y, start[2] + z);
                for (x, index) in row.take(size[0]).enumerate().filter(|&(_, index)| index != 0) {
                    file.0.extend([x as u8, y as u8, z as u8, index]);
                }
            }
            file.patch(count_at, (file.0.len() - count_at) / 4 - 1);
        });
    }

    /// The scene graph: a transform over a group, over a transform and a shape per model.
    fn placements(&mut self, centres: &[[i64; 3]]) {
        let node = |model: usize| 2 + 2 * model as i32;
        // Node, no attributes, child, reserved, layer, one frame, and that frame's attribute count.
        self.chunk(b"nTRN", |file| file.numbers(&[0, 0, 1, -1, -1, 1, 0]));
        self.chunk(b"nGRP", |file| {
            file.numbers(&[1, 0, centres.len() as i32]);
            (0..centres.len()).for_each(|model| file.numbers(&[node(model)]));
        });
        for (model, [x, y, z]) in centres.iter().enumerate() {
            self.chunk(b"nTRN", |file| {
                file.numbers(&[node(model), 0, node(model) + 1, -1, 0, 1, 1]);
                for text in ["_t", &format!("{x} {y} {z}")] {
                    file.numbers(&[text.len() as i32]);
                    file.0.extend(text.bytes());
                }
            });
            self.chunk(b"nSHP", |file| file.numbers(&[node(model) + 1, 0, 1, model as i32, 0]));
        }
    }
}
