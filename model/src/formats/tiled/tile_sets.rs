//! The pictures and the names of a map's tiles.

use std::path::Path;

use image::imageops;
use rustc_hash::FxHashMap;

use super::gid::{FLIPS, TILE_BITS};
use super::layers::{Look, colour};
use super::node::Node;
use crate::files::picture::{self, CLEAR, Picture, pixels, pixels_mut};
use crate::files::sheet::Sheet;
use crate::files::{limits, paths};
use crate::looks::painter::{Layout, Shape, Sprite};
use crate::looks::transform::resized;
use crate::{Error, ErrorKind};

/// Each set with the global number of its first tile, from the highest.
pub(super) struct TileSets(Vec<(u32, TileSet)>);

#[derive(Clone)]
pub(super) struct TileSet {
    label: String,
    pub(super) sheet: Sheet,
    /// `None` for a set of separate pictures.
    picture: Option<Picture>,
    /// Whether its picture could not be read, so that tiles are flat colours.
    is_missing: bool,
    stated_count: u32,
    offset: [i32; 2],
    fits_grid: bool,
    tiles: FxHashMap<u32, Node>,
}

/// Writes the true size of its picture into a tile set, since scripts get it wrong.
pub(super) fn measure(set: &mut Node, sheet: Sheet, picture: &Picture) {
    let [columns, rows] = sheet.counts(picture);
    set.set("tilecount", columns * rows);
    set.set("columns", columns);
    for image in set.children.iter_mut().filter(|it| it.tag == "image") {
        image.set("width", picture.width());
        image.set("height", picture.height());
    }
}

fn read_image(image: &Node) -> Result<Picture, Error> {
    let embedded =
        || image.error("a picture inside the file is not read; save it as a file of its own");
    let path = Path::new(image.get("source").ok_or_else(embedded)?);
    let mut picture = picture::read(plain_file(path)?)?;
    if let Some(clear) = image.get("trans").and_then(colour) {
        pixels_mut(&mut picture).iter_mut().filter(|it| **it == clear).for_each(|it| *it = CLEAR);
    }
    Ok(picture)
}

/// A map may name any path, and a pipe there would never end.
fn plain_file(path: &Path) -> Result<&Path, Error> {
    match paths::is_file(path) {
        true => Ok(path),
        false => Err(ErrorKind::Io
            .because("there is no such file; put it there, or correct the path")
            .in_file(path)),
    }
}

/// A tile set in a file of its own.
pub(super) fn read_outer(path: &Path) -> Result<Node, Error> {
    let bytes = paths::read(plain_file(path)?, limits::LEVEL_FILE_BYTES)?;
    let root = super::parse::parse(path, &bytes).map_err(|it| it.in_file(path))?;
    root.filter(|it| it.tag == "tileset")
        .ok_or_else(|| Error::new("this is no tile set of Tiled's").in_file(path))
}

fn spend(room: &mut u64, picture: &Picture) -> Result<(), Error> {
    let too_many = || {
        let most = limits::PATTERN_PIXELS;
        ErrorKind::TooLarge.because(format!("the tiles are over the limit of {most} pixels in all"))
    };
    *room = room.checked_sub(pixels(picture).len() as u64).ok_or_else(too_many)?;
    Ok(())
}

impl TileSet {
    pub(super) fn load(set: &mut Node, warnings: &mut Vec<String>) -> Result<Self, Error> {
        let small =
            |node: &Node, name| Ok::<_, Error>(node.parsed::<u16>(name)?.map_or(0, u32::from));
        let tile = [small(set, "tilewidth")?, small(set, "tileheight")?];
        let sheet = Sheet { tile, margin: small(set, "margin")?, spacing: small(set, "spacing")? };
        let read = set.child("image").map(read_image);
        let is_missing = matches!(read, Some(Err(_)));
        let picture = read.and_then(|it| {
            it.map_err(|error| {
                warnings.push(format!("{error}; its tiles are drawn as flat colours"))
            })
            .ok()
        });
        picture.iter().for_each(|picture| measure(set, sheet, picture));
        let moved = |name| set.child("tileoffset").map_or(Ok(None), |it| it.parsed::<i16>(name));
        let tiles = set.all("tile").map(|it| Ok((it.required("id")?, it.clone())));
        Ok(Self {
            label: set.label(),
            sheet,
            picture,
            is_missing,
            stated_count: set.parsed("tilecount").ok().flatten().unwrap_or(0),
            offset: [moved("x")?, moved("y")?].map(|it| it.unwrap_or(0).into()),
            fits_grid: set.get("tilerendersize") == Some("grid"),
            tiles: tiles.collect::<Result<_, Error>>()?,
        })
    }

    pub(super) fn tile(&self, id: u32) -> Option<&Node> {
        self.tiles.get(&id)
    }

    /// What the user has called a tile.
    pub(super) fn class(&self, id: u32) -> Option<&str> {
        self.tile(id).and_then(|it| it.get("class").or(it.get("type"))).filter(|it| !it.is_empty())
    }

    /// The picture of a tile, or of the first frame of its animation.
    pub(super) fn picture(&self, id: u32) -> Result<Picture, Error> {
        let frame = self.tile(id).and_then(|it| it.child("animation")?.child("frame"));
        let id = frame.map_or(Ok(id), |it| it.required("tileid"))?;
        let missing = || Error::new(format!("{} has no tile {id}", self.label));
        if self.is_missing {
            let ([width, height], hue) =
                (self.sheet.tile, id.wrapping_add(1).wrapping_mul(0x9e37_79b1));
            picture::check_size("a tile", [width.into(), height.into()], limits::SAMPLE_PIXELS)?;
            return Ok(Picture::from_pixel(width, height, (hue | 255).to_be_bytes().into()));
        }
        if let Some(picture) = &self.picture {
            return self.sheet.cut(picture, id).ok_or_else(missing);
        }
        let tile = self.tile(id).ok_or_else(missing)?;
        let whole = read_image(tile.child("image").ok_or_else(missing)?)?;
        let part = |name, usual| Ok::<_, Error>(tile.parsed(name)?.unwrap_or(usual));
        let (x, y, width, height) =
            (part("x", 0)?, part("y", 0)?, part("width", u32::MAX)?, part("height", u32::MAX)?);
        Some(imageops::crop_imm(&whole, x, y, width, height).to_image())
            .filter(|it| !it.is_empty())
            .ok_or_else(missing)
    }
}

impl TileSets {
    pub(super) fn load(map: &mut Node, warnings: &mut Vec<String>) -> Result<Self, Error> {
        let (mut sets, mut room) = (Vec::new(), limits::PATTERN_PIXELS);
        for node in map.children.iter_mut().filter(|it| it.tag == "tileset") {
            let first: u32 = node.required("firstgid")?;
            let set = match node.get("source").map(Path::new) {
                None => TileSet::load(node, warnings)?,
                Some(path) => TileSet::load(&mut read_outer(path)?, warnings)
                    .map_err(|it| it.in_file(path))?,
            };
            set.picture.iter().try_for_each(|it| spend(&mut room, it))?;
            sets.push((first, set));
        }
        sets.sort_by_key(|it| std::cmp::Reverse(it.0));
        Ok(Self(sets))
    }

    /// Adds the set that holds `gid` among `others`, numbered after all of ours and `last_used`.
    /// Returns the number of its first tile.
    pub(super) fn adopt(&mut self, others: &Self, gid: u32, last_used: u32) -> Result<u32, Error> {
        let end = |(first, set): &(u32, TileSet)| {
            let last = set.tiles.keys().copied().fold(set.stated_count.saturating_sub(1), u32::max);
            first.saturating_add(last).saturating_add(1)
        };
        let first = self.0.iter().map(end).fold(last_used + 1, u32::max);
        self.0.splice(..0, others.find(gid).map(|(set, _)| (first, set.clone())));
        let mut pictures = self.0.iter().flat_map(|(_, set)| &set.picture);
        let mut room = limits::PATTERN_PIXELS;
        pictures.try_for_each(|picture| spend(&mut room, picture))?;
        Ok(first)
    }

    fn find(&self, gid: u32) -> Option<(&TileSet, u32)> {
        self.0.iter().find_map(|(first, set)| Some((set, (gid & TILE_BITS).checked_sub(*first)?)))
    }

    /// The names that pick a tile for a set, however it is flipped: its number and its class.
    pub(super) fn names(&self, gid: u32) -> Vec<String> {
        let class = self.find(gid).and_then(|(set, id)| set.class(id)).map(String::from);
        [(gid & TILE_BITS).to_string()].into_iter().chain(class).collect()
    }

    /// A tile as a layer shows it, taking its pixels from `room`.
    pub(super) fn sprite(
        &self,
        gid: u32,
        layout: Layout,
        look: &Look,
        room: &mut u64,
    ) -> Result<Option<Sprite>, Error> {
        if gid == 0 {
            return Ok(None);
        }
        let lost = || Error::new(format!("no tile set of the map has tile {}", gid & TILE_BITS));
        let (set, id) = self.find(gid).ok_or_else(lost)?;
        let mut picture = set.picture(id)?;
        if set.fits_grid {
            picture::check_size("a tile", layout.tile.map(u64::from), limits::SAMPLE_PIXELS)?;
            picture = resized(&picture, layout.tile);
        }
        spend(room, &picture)?;
        let mut offset = [0, 1].map(|axis| set.offset[axis] + look.offset[axis]);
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
        Ok((look.tint[3] > 0.0).then_some(Sprite { picture, offset }))
    }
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
