//! A map's tile sets, and the pictures of their tiles.

use std::path::Path;

use image::imageops;
use rustc_hash::FxHashMap;

use super::gid::TILE_BITS;
use super::images::{self, plain_file};
use super::layers::colour;
use super::node::Node;
use super::terrains::{self, WangSet};
use crate::files::picture::{self, CLEAR, Picture, pixels, pixels_mut};
use crate::files::sheet::Sheet;
use crate::files::{limits, paths};
use crate::memory::check_memory;
use crate::order::{ascending, grouped, sort_by_key};
use crate::{Error, ErrorKind, Message, ensure, message};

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
    /// Why its own file could not be read. It has no tiles then.
    unread: Option<Error>,
    stated_count: u32,
    pub(super) offset: [i32; 2],
    pub(super) fit: Fit,
    tiles: FxHashMap<u32, Node>,
    /// The name of each, and the tiles that are wholly of it.
    pub(super) terrains: Vec<(String, Vec<u32>)>,
}

/// How a tile's picture is brought to the size of a cell.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fit {
    OwnSize,
    Stretched,
    /// With its own proportions, in the cell's middle.
    Within,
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
    let address = images::address(image).ok_or_else(|| image.error("it names no picture"))?;
    let read = images::bytes(&address).and_then(|bytes| picture::decode_art(&bytes));
    let mut picture = read.map_err(|error| match images::file(&address) {
        Some(file) => error.in_file(file),
        None => image.locate(error),
    })?;
    if let Some(clear) = image.get("trans").and_then(colour) {
        pixels_mut(&mut picture).iter_mut().filter(|it| **it == clear).for_each(|it| *it = CLEAR);
    }
    Ok(picture)
}

/// A tile set in a file of its own.
pub(super) fn read_outer(path: &Path) -> Result<Node, Error> {
    let bytes = paths::read(plain_file(path)?, limits::LEVEL_FILE_BYTES)?;
    let root = super::parse::parse(path, &bytes).map_err(|it| it.in_file(path))?;
    root.filter(|it| it.tag == "tileset")
        .ok_or_else(|| Error::new("this is no tile set of Tiled's").in_file(path))
}

/// One warning for all the tiles that have no picture, each with its cause.
pub(super) fn without_pictures(faults: Vec<(u32, Error)>) -> Option<String> {
    let (_, first) = faults.first()?;
    Some(match faults.len() - 1 {
        0 => format!("{first}; the tile is drawn as a flat colour"),
        more => format!("{first}; that tile and {more} more are drawn as flat colours"),
    })
}

pub(super) fn spend(room: &mut u64, picture: &Picture) -> Result<(), Error> {
    let (area, most) = (pixels(picture).len() as u64, limits::PATTERN_PIXELS);
    ensure!(area <= *room, TooLarge, "the tiles are over the limit of {most} pixels in all");
    // After each megabyte of tiles, there must be memory for two more.
    if *room >> 18 != (*room - area) >> 18 {
        check_memory(2 << 20)?;
    }
    *room -= area;
    Ok(())
}

impl TileSet {
    pub(super) fn load(set: &mut Node, warnings: &mut Vec<Message>) -> Result<Self, Error> {
        let small =
            |node: &Node, name| Ok::<_, Error>(node.parsed::<u16>(name)?.map_or(0, u32::from));
        let tile = [small(set, "tilewidth")?, small(set, "tileheight")?];
        let sheet = Sheet { tile, margin: small(set, "margin")?, spacing: small(set, "spacing")? };
        let read = set.child("image").map(read_image);
        let is_missing = matches!(read, Some(Err(_)));
        if let Some(Err(error)) = &read {
            warnings.push(message!("{error}; its tiles are drawn as flat colours"));
        }
        let picture = read.and_then(Result::ok);
        picture.iter().for_each(|picture| measure(set, sheet, picture));
        let moved = |name| set.child("tileoffset").map_or(Ok(None), |it| it.parsed::<i16>(name));
        let tiles = set.all("tile").map(|it| Ok((it.required("id")?, it.clone())));
        let wang_sets = terrains::read(set).unwrap_or_else(|error| {
            warnings.push(message![set.label(), ": {error}; its terrains are left out"]);
            Vec::new()
        });
        Ok(Self {
            terrains: wang_sets.iter().flat_map(WangSet::plain_tiles).collect(),
            label: set.label(),
            sheet,
            picture,
            is_missing,
            unread: None,
            stated_count: set.parsed("tilecount").ok().flatten().unwrap_or(0),
            offset: [moved("x")?, moved("y")?].map(|it| it.unwrap_or(0).into()),
            fit: match (set.get("tilerendersize"), set.get("fillmode")) {
                (Some("grid"), Some("preserve-aspect-fit")) => Fit::Within,
                (Some("grid"), _) => Fit::Stretched,
                _ => Fit::OwnSize,
            },
            tiles: tiles.collect::<Result<_, Error>>()?,
        })
    }

    pub(super) fn tile(&self, id: u32) -> Option<&Node> {
        self.tiles.get(&id)
    }

    /// The pictures of some tiles, or of the first frames of their animations, taking their pixels
    /// from `room`. A tile that has none joins `faults` and is a flat colour, of the `usual` size
    /// unless the set states one.
    pub(super) fn pictures(
        &self,
        ids: Vec<u32>,
        usual: [u32; 2],
        room: &mut u64,
        faults: &mut Vec<(u32, Error)>,
    ) -> Result<FxHashMap<u32, Picture>, Error> {
        // Tiles are taken by their files, so that each is decoded once and only one is held.
        let mut by_file = Vec::new();
        for id in ascending(ids) {
            let frame = self.tile(id).and_then(|it| it.child("animation")?.child("frame"));
            let shown = frame.map_or(Ok(id), |it| it.required("tileid"))?;
            let file = self.image(shown).map(|it| {
                (it.get("source"), it.child("data").map(|data| &data.text[..]), it.get("trans"))
            });
            by_file.push((file, (id, shown)));
        }
        let mut pictures = FxHashMap::default();
        for (_, tiles) in grouped(by_file) {
            let whole = self.image(tiles[0].1).map(read_image).transpose();
            for (id, shown) in tiles {
                let cut = match (&self.picture, &whole) {
                    (Some(sheet), _) => self.sheet.cut(sheet, shown),
                    (_, Ok(Some(whole))) => self.part(shown, whole)?,
                    _ => None,
                };
                if cut.is_none() && !self.is_missing {
                    let absent = || Error::new(format!("{} has no tile {shown}", self.label));
                    faults.push((id, whole.as_ref().err().cloned().unwrap_or_else(absent)));
                }
                let picture = cut.map_or_else(|| self.flat(shown, usual), Ok)?;
                spend(room, &picture)?;
                pictures.insert(id, picture);
            }
        }
        Ok(pictures)
    }

    /// The picture that a tile of a collection names.
    fn image(&self, id: u32) -> Option<&Node> {
        self.tile(id)?.child("image").filter(|_| self.picture.is_none() && !self.is_missing)
    }

    /// What a tile of a collection shows of its picture.
    fn part(&self, id: u32, whole: &Picture) -> Result<Option<Picture>, Error> {
        let part = |name, usual| Ok::<_, Error>(self.tiles[&id].parsed(name)?.unwrap_or(usual));
        let (x, y, width, height) =
            (part("x", 0)?, part("y", 0)?, part("width", u32::MAX)?, part("height", u32::MAX)?);
        Ok(Some(imageops::crop_imm(whole, x, y, width, height).to_image())
            .filter(|it| !it.is_empty()))
    }

    /// What stands in for a tile's picture.
    fn flat(&self, id: u32, usual: [u32; 2]) -> Result<Picture, Error> {
        let stated =
            |node: &Node| Some([node.parsed("width").ok()??, node.parsed("height").ok()??]);
        let sizes = self.tile(id).into_iter().chain(self.image(id)).filter_map(stated);
        let size @ [width, height] =
            sizes.chain([self.sheet.tile]).find(|it| !it.contains(&0)).unwrap_or(usual);
        picture::check_size("a tile", size.map(u64::from), limits::SAMPLE_PIXELS)?;
        let hue = id.wrapping_add(1).wrapping_mul(0x9e37_79b1);
        Ok(Picture::from_pixel(width, height, (hue | 255).to_be_bytes().into()))
    }
}

impl TileSets {
    pub(super) fn load(map: &mut Node, warnings: &mut Vec<Message>) -> Result<Self, Error> {
        let (mut sets, mut room) = (Vec::new(), limits::PATTERN_PIXELS);
        for node in map.children.iter_mut().filter(|it| it.tag == "tileset") {
            let first: u32 = node.required("firstgid")?;
            let set = match node.get("source").map(|it| (it, read_outer(Path::new(it)))) {
                None => TileSet::load(node, warnings)?,
                Some((path, Ok(mut root))) => {
                    TileSet::load(&mut root, warnings).map_err(|it| it.in_file(path))?
                }
                Some((path, Err(error))) => {
                    let fault = match error.kind() {
                        ErrorKind::Io => format!("{path}: this tile set is missing"),
                        _ => error.to_string(),
                    };
                    warnings.push(message!("{fault}, but none of its tiles is in use"));
                    let empty = TileSet::load(&mut Node::new("tileset"), warnings)?;
                    TileSet { unread: Some(error), ..empty }
                }
            };
            set.picture.iter().try_for_each(|it| spend(&mut room, it))?;
            sets.push((first, set));
        }
        sort_by_key(&mut sets, |it| std::cmp::Reverse(it.0));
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

    /// Refuses a tile that is of no set, or of one that could not be read.
    pub(super) fn check(&self, tile: u32) -> Result<(), Error> {
        let lost = || Error::new(format!("no tile set of the map has tile {tile}"));
        self.find(tile).ok_or_else(lost)?.0.unread.clone().map_or(Ok(()), Err)
    }

    /// Each set with the number of its first tile, from the highest.
    pub(super) fn all(&self) -> impl Iterator<Item = (u32, &TileSet)> {
        self.0.iter().map(|(first, set)| (*first, set))
    }
}
