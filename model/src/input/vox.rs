//! MagicaVoxel's `.vox` format, version 150.
//!
//! A file is `VOX `, the version and one `MAIN` chunk. A chunk is a name, the lengths of its
//! content and of its children, and then both. The format's y axis points away from the viewer
//! and ours towards them, so y is reversed on the way in and out, and nothing is mirrored.

use crate::Error;
use crate::draw::voxels::{Block, Colour};
use crate::input::limits::TILE_VOXELS;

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
