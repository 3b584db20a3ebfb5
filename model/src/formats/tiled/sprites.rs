//! A map's tiles as its layers show them.

use image::imageops;
use rustc_hash::FxHashMap;

use super::gid::{FLIPS, TILE_BITS};
use super::layers::Look;
use super::stack::Stack;
use super::tile_sets::{Fit, TileSet, TileSets, spend};
use crate::Error;
use crate::files::limits;
use crate::files::picture::{self, CLEAR, Picture, pixels_mut};
use crate::learn::numbered;
use crate::looks::painter::{Layout, Painter, Shape, Sprite};
use crate::looks::transform::resized;
use crate::order::ascending;

/// The painter of these `stacks`, whose layers have these `looks`. A tile is drawn once, however many
/// stacks hold it. `faults` gets the number of each that has no picture, with the cause.
pub(super) fn painter(
    sets: &TileSets,
    layout: Layout,
    looks: &[Look],
    stacks: &[Stack],
    faults: &mut Vec<(u32, Error)>,
) -> Result<Painter, Error> {
    let used = stacks.iter().flat_map(|it| &it.tiles).copied().filter(|&gid| gid != 0);
    let mut used = ascending(used.map(|gid| gid & TILE_BITS).collect());
    let (mut tiles, mut room) = (FxHashMap::default(), limits::PATTERN_PIXELS);
    for (first, set) in sets.all() {
        let ids = used.drain(used.partition_point(|&gid| gid < first)..).map(|gid| gid - first);
        let mut own = Vec::new();
        let pictures = set.pictures(ids.collect(), layout.tile, &mut room, &mut own)?;
        tiles.extend(pictures.into_iter().map(|(id, picture)| (first + id, (set, picture))));
        faults.extend(own.into_iter().map(|(id, fault)| (first + id, fault)));
    }
    let (_, look_of) = numbered(looks.iter().map(|it| (it.offset, it.tint.map(f32::to_bits))));
    let (mut sprites, mut place_of, mut room) =
        (vec![], FxHashMap::default(), limits::PATTERN_PIXELS);
    let mut place = |(layer, &gid): (usize, &u32)| {
        let tile = tiles.get(&(gid & TILE_BITS)).filter(|_| gid != 0 && looks[layer].tint[3] > 0.0);
        let Some((set, picture)) = tile else { return Ok(None) };
        let place = *place_of.entry((gid, look_of[layer])).or_insert(sprites.len());
        if place == sprites.len() {
            sprites.push(sprite(set, picture, gid, layout, &looks[layer], &mut room)?);
        }
        Ok::<_, Error>(Some(place as u32))
    };
    let stacks = stacks.iter().map(|it| it.tiles.iter().enumerate().map(&mut place).collect());
    let stacks = stacks.collect::<Result<_, _>>()?;
    Ok(Painter::new(layout, sprites, stacks, looks.iter().map(|it| it.offset)))
}

/// It takes its pixels from `room`.
fn sprite(
    set: &TileSet,
    picture: &Picture,
    gid: u32,
    layout: Layout,
    look: &Look,
    room: &mut u64,
) -> Result<Sprite, Error> {
    let own = <[u32; 2]>::from(picture.dimensions());
    let size = if set.fit == Fit::OwnSize { own } else { layout.tile };
    picture::check_size("a tile", size.map(u64::from), limits::SAMPLE_PIXELS)?;
    let mut scale = [0, 1].map(|axis| f64::from(size[axis]) / f64::from(own[axis]));
    if set.fit == Fit::Within {
        scale = [scale[0].min(scale[1]); 2];
    }
    let scaled = |axis: usize, pixels: f64| (pixels * scale[axis]).round();
    let drawn = [0, 1].map(|axis| (scaled(axis, own[axis].into()) as u32).clamp(1, size[axis]));
    let [left, top] = [0, 1].map(|axis| i64::from(size[axis] - drawn[axis]) / 2);
    let (drawn, mut picture) = (resized(picture, drawn), Picture::new(size[0], size[1]));
    imageops::replace(&mut picture, &drawn, left, top);
    spend(room, &picture)?;
    // A set's offset grows with its tiles.
    let moved = |axis: usize| i32::from(scaled(axis, set.offset[axis].into()) as i16);
    let mut offset = [0, 1].map(|axis| moved(axis) + look.offset[axis]);
    if let Shape::Hexagon(Some(_)) = layout.shape {
        let sixths = u32::from(gid & FLIPS[2] != 0) + 2 * u32::from(gid & FLIPS[3] != 0);
        let grown;
        (picture, grown) = turned(flipped(picture, gid & !FLIPS[2]), sixths);
        offset = [offset[0] - grown, offset[1] + grown];
    } else {
        picture = flipped(picture, gid);
    }
    for pixel in pixels_mut(&mut picture) {
        *pixel = [0, 1, 2, 3].map(|it| (f32::from(pixel[it]) * look.tint[it]).round() as u8);
    }
    Ok(Sprite { picture, offset })
}

pub(super) fn flipped(mut picture: Picture, gid: u32) -> Picture {
    if gid & FLIPS[2] != 0 {
        picture = Picture::from_fn(picture.height(), picture.width(), |x, y| picture[(y, x)]);
    }
    if gid & FLIPS[0] != 0 {
        imageops::flip_horizontal_in_place(&mut picture);
    }
    if gid & FLIPS[1] != 0 {
        imageops::flip_vertical_in_place(&mut picture);
    }
    picture
}

/// `picture` turned clockwise by up to three sixths, and the pixels that it grew by on each side.
fn turned(picture: Picture, sixths: u32) -> (Picture, i32) {
    if sixths == 0 {
        return (picture, 0);
    }
    let (cos, sin) =
        [(0.5, 0.75f64.sqrt()), (-0.5, 0.75f64.sqrt()), (-1.0, 0.0)][sixths as usize - 1];
    let (width, height) = picture.dimensions();
    let grown = width.max(height).min(1024) / 4 + 1;
    let turned = Picture::from_fn(width + 2 * grown, height + 2 * grown, |x, y| {
        let centred =
            |at: u32, side: u32| f64::from(at) + 0.5 - f64::from(grown) - f64::from(side) / 2.0;
        let (x, y) = (centred(x, width), centred(y, height));
        let from = [
            x * cos + y * sin + f64::from(width) / 2.0,
            y * cos - x * sin + f64::from(height) / 2.0,
        ];
        let pixel = picture.get_pixel_checked(from[0] as u32, from[1] as u32);
        pixel.filter(|_| from[0] >= 0.0 && from[1] >= 0.0).copied().unwrap_or(CLEAR.into())
    });
    (turned, grown as i32)
}
