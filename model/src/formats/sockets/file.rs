//! The socket set format, version 1. `docs/rule-files.md` describes it.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use toml::de::{DeTable, DeValue};

use super::faces::Faces;
use super::table::{Table, forgiven, number, whole_number};
use super::tile::Tile;
use super::{net, octants};
use crate::files::text::{decode_text, quote, tidy};
use crate::files::{limits, paths, picture};
use crate::formats::voxels::read::read_tile as read_block;
use crate::looks::voxels::{Block, Colour, Trim};
use crate::{Error, Message, Rules};

/// The colour of a tile that states none.
const PLAIN: Colour = [190, 190, 190];

const VERSION: usize = 1;
const SET_KEYS: &[&str] = &["version", "include", "size", "tile"];
const TILE_KEYS: &[&str] =
    &["name", "net", "weight", "voxels", "colour", "turns", "mirror", "floor"];

/// More unknown keys than this are not worth a line each.
const MOST_WARNINGS: usize = 20;

pub(crate) struct SocketSet {
    pub(crate) tiles: Vec<Tile>,
    pub(crate) trim: Option<Trim>,
    pub(crate) size: Option<[usize; 3]>,
    pub(crate) warnings: Vec<Message>,
}

pub(crate) fn read(path: &Path, bytes: &[u8]) -> Result<SocketSet, Error> {
    paths::check_length(bytes.len() as u64, limits::SOCKET_FILE_BYTES)?;
    let decoded = decode_text(bytes)?;
    let text = forgiven(&decoded.text);
    let (values, faults) = DeTable::parse_recoverable(&text);
    let set = Table::new(&text, values.get_ref());
    if let Some(fault) = faults.iter().min_by_key(|it| it.span().map(|span| span.start)) {
        return Err(syntax_error(&set, &text, fault));
    }
    match set.get("version", "a whole number", whole_number)? {
        Some(VERSION) => {}
        Some(other) => {
            let cause = format!("this release reads version {VERSION} of socket sets, not {other}");
            return Err(set.error("version", cause));
        }
        None => {
            return Err(
                set.error("version", format!("a socket set starts with version = {VERSION}"))
            );
        }
    }
    let size = set.get("size", "three counts of tiles, such as [16, 16, 8]", |value| {
        let sides =
            value.as_array()?.iter().map(|it| whole_number(it.get_ref()).filter(|&it| it > 0));
        sides.collect::<Option<Vec<_>>>()?.try_into().ok()
    })?;
    let is_octants =
        |it: &DeValue<'_>| it.as_str()?.trim().eq_ignore_ascii_case("octants").then_some(());
    let included = set.get("include", "\"octants\"", is_octants)?;

    let mut warnings: Vec<Error> = set.unknown_keys(SET_KEYS).take(MOST_WARNINGS).collect();
    let base = included.map(|()| octants::tiles()).unwrap_or_default();
    let tiles = add_tiles(base, &set, paths::folder_of(path), &mut warnings)?;
    let trim = included.map(|()| octants::TRIM);
    let warnings = decoded.warning.map(Error::new).into_iter().chain(warnings);
    let warnings = warnings.map(|it| Message::from(&it.in_file(path))).collect();
    Ok(SocketSet { tiles, trim, size, warnings })
}

/// The parser's complaint, with the line and the tile that it is about.
fn syntax_error(set: &Table<'_>, text: &str, fault: &toml::de::Error) -> Error {
    let offset = text.floor_char_boundary(fault.span().map_or(0, |span| span.start));
    let line = text[text[..offset].rfind('\n').map_or(0, |it| it + 1)..].lines().next();
    let cause =
        format!("{} is not TOML: {}", quote(line.unwrap_or("").trim()), tidy(fault.message()));
    let mut tile =
        set.tables("tile").unwrap_or_default().into_iter().rfind(|it| it.start <= offset);
    if let Some(tile) = &mut tile {
        // Without a name, the line alone must do.
        let _ = name(tile);
    }
    tile.as_ref().unwrap_or(set).error_at(offset, cause)
}

/// Adds the set's own tiles and their variants to `tiles`.
fn add_tiles(
    mut tiles: Vec<Tile>,
    set: &Table<'_>,
    folder: &Path,
    warnings: &mut Vec<Error>,
) -> Result<Vec<Tile>, Error> {
    let mut names: FxHashSet<String> = tiles.iter().map(|tile| tile.name.clone()).collect();
    let mut side = tiles.first().map_or(1, |tile| tile.block.side());
    for mut table in set.tables("tile")? {
        let name = name(&mut table)?;
        if !names.insert(name.clone()) {
            return Err(table.error("name", "there is already a tile of this name"));
        }
        warnings.extend(table.unknown_keys(TILE_KEYS).take(MOST_WARNINGS - warnings.len()));
        let tile = read_tile(name, &table, folder)?;
        side = side.max(tile.block.side());
        let (turns, mirror) = (table.flag("turns")?, table.flag("mirror")?);
        tiles.extend(tile.variants(turns.unwrap_or(true), mirror.unwrap_or(false)));
        let most = Rules::MAX_PATTERNS.min(limits::PATTERN_VOXELS / side.pow(3));
        if tiles.len() > most {
            let cause = format!("too many patterns: {most} of {side} voxels a side would fit");
            return Err(table.error("name", cause));
        }
    }
    if tiles.is_empty() {
        return Err(set.error("tile", "the set has no [[tile]] and includes none"));
    }
    Ok(tiles)
}

/// The tile's name, which from then on begins the table's messages.
fn name(table: &mut Table<'_>) -> Result<String, Error> {
    let name = table.text("name")?.map(tidy).filter(|name| !name.is_empty() && name != "?");
    let name = name.ok_or_else(|| table.error("name", "this tile needs a name"))?;
    table.title = format!("tile {}: ", quote(&name));
    Ok(name)
}

fn read_tile(name: String, table: &Table<'_>, folder: &Path) -> Result<Tile, Error> {
    let usable = |value: &DeValue<'_>| number(value).filter(|it| it.is_finite() && *it >= 0.0);
    let weight = table.get("weight", "a number, 0 or more", usable)?.unwrap_or(1.0);
    let colour = table.get("colour", "written like \"#c86432\"", |it| colour(it.as_str()?))?;
    let net = table.text("net")?.ok_or_else(|| table.error("net", "it has no net"))?;
    let faces = read_net(net, folder).map_err(|cause| table.error("net", cause))?;
    let block = match table.text("voxels")? {
        Some(file) => read_voxels(file, folder).map_err(|cause| table.error("voxels", cause))?,
        None => faces.extruded(colour.unwrap_or(PLAIN)),
    };
    Ok(Tile { name, variant: 0, weight, floor: table.flag("floor")? == Some(true), faces, block })
}

/// A drawing of several lines, or the name of a picture.
fn read_net(net: &str, folder: &Path) -> Result<Faces, Error> {
    if net.contains('\n') {
        return net::from_text(net);
    }
    let path = find(net, folder)?;
    net::from_picture(&picture::read(&path)?).map_err(|error| error.in_file(path))
}

fn read_voxels(file: &str, folder: &Path) -> Result<Block, Error> {
    let path = find(file, folder)?;
    read_block(&paths::read(&path, limits::SOCKET_FILE_BYTES)?).map_err(|error| error.in_file(path))
}

fn find(file: &str, folder: &Path) -> Result<PathBuf, Error> {
    let absolute =
        Some(PathBuf::from(file)).filter(|path| path.is_absolute() && paths::is_file(path));
    let found = absolute.or_else(|| paths::find(folder, file));
    found.ok_or_else(|| Error::new(format!("there is no file {} beside the set", quote(file))))
}

fn colour(text: &str) -> Option<Colour> {
    let [red, green, blue, _] =
        picture::parse_colour(text.trim()).filter(|_| text.trim().len() == 7)?;
    Some([red, green, blue])
}
