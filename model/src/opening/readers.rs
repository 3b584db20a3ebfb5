//! An entry for each format: its name and its defaults, and which settings its reader is given.

use std::path::Path;

use super::draft::Draft;
use super::entry::{Entry, Read};
use super::settings::{Kind, Settings};
use crate::files::{paths, xml};
use crate::formats::edges::folder::{self, Tile};
use crate::formats::rule_file::RuleFile;
use crate::formats::sockets::{self, SocketSet};
use crate::formats::text::parse::TextFile;
use crate::formats::tiled::{Choice, Classes, Maps, Node, wang::WangSets};
use crate::formats::voxels::level::Models;
use crate::formats::{tile_sets, voxels};
use crate::{Error, Message, ensure, message};

/// Large tiles make the default output fewer tiles wide, to keep it within this many pixels.
const DEFAULT_PIXELS: u32 = 4096;

pub(super) fn text(path: &Path, bytes: &[u8]) -> Result<Entry, Error> {
    let file = TextFile::open(path, bytes)?;
    let [is_layered, with_blanks] = [false, true].map(|keeps_blank| file.is_layered(keeps_blank));
    let mut entry = Entry::of_level(&paths::stem(path), move |settings, _, warnings| {
        file.read(settings.keep_blank, warnings).map(Draft::Texts)
    })
    .layered(is_layered);
    entry.is_layered_with_blanks = with_blanks;
    Ok(entry)
}

pub(super) fn voxels(path: &Path, bytes: &[u8]) -> Result<Entry, Error> {
    let model = voxels::read::read(bytes)?;
    ensure!(
        model.grid.size()[2] != 1,
        "the model is one voxel high, and an example in 3D needs two"
    );
    let entry = Entry::of_level(&paths::stem(path), move |_, _, warnings| {
        let hidden = model.hidden;
        warnings.extend((hidden > 0).then(|| message!("hidden objects are left out ({hidden})")));
        Ok(Draft::Models(Models::of(&model)))
    });
    Ok(entry.layered(true))
}

pub(super) fn tiled_map(path: &Path, map: Node) -> Result<Entry, Error> {
    let mut unread = Vec::new();
    let classes = Classes::around(path, &mut unread);
    Ok(Entry::of_level(&paths::stem(path), move |settings, is_first, warnings| {
        warnings.extend(unread.iter().cloned());
        let maps = Maps::read(map.clone(), classes.clone(), settings.choice(), is_first, warnings)?;
        Ok(Draft::Maps(maps.into()))
    }))
}

impl Settings {
    /// What they say of a Tiled map.
    pub(super) fn choice(&self) -> Choice<'_> {
        let Self { layers, objects, pin_layers, holes, .. } = self;
        let [layers, objects, pin_layers, holes] =
            [layers, objects, pin_layers, holes].map(Option::as_deref);
        Choice { layers, objects, pin_layers, holes, fill: self.fill == Some(true) }
    }
}

pub(super) fn wang_sets(path: &Path, tile_set: Node) -> Result<Entry, Error> {
    let (name, sets) = (paths::stem(path), WangSets::read(path, tile_set)?);
    let mut unread = Vec::new();
    let classes = Classes::around(path, &mut unread);
    let entry = Entry::new(&name, Kind::WangSet, move |settings, warnings| {
        warnings.extend(unread.iter().cloned());
        let (looks, tiled) = sets.build(settings.subset.as_deref(), &classes, warnings)?;
        Ok(Read { tiled: Some(tiled), ..Read::of(looks) })
    });
    Ok(entry.signed(&name))
}

pub(super) fn rule_file(path: &Path, bytes: &[u8]) -> Result<Entry, Error> {
    let (file, warning) = RuleFile::read(bytes)?;
    let (size, folder, stem) = (file.size()?, paths::folder_of(path).to_owned(), paths::stem(path));
    let name = stem.strip_suffix("_poms").filter(|it| !it.is_empty()).unwrap_or(&stem);
    let mut entry = Entry::new(name, Kind::RuleFile, move |_, warnings| {
        warnings.extend(warning.iter().map(Message::from));
        file.build(&folder, warnings).map(Read::of)
    });
    entry.settings.size = size;
    Ok(entry.signed(&path.to_string_lossy()).layered(size.is_some_and(|size| size[2] > 1)))
}

pub(super) fn sockets(path: &Path, bytes: &[u8]) -> Result<Entry, Error> {
    let SocketSet { tiles, trim, size, warnings } = sockets::read(path, bytes)?;
    let mut entry = Entry::new(&paths::stem(path), Kind::Sockets, move |settings, _| {
        sockets::tile::build(&tiles, trim, settings.ground == Some(true)).map(Read::of)
    });
    (entry.settings.size, entry.warnings) = (size, warnings);
    Ok(entry)
}

pub(super) fn tile_set(file: xml::File) -> Entry {
    Entry::new(&tile_sets::file::name(&file.path), Kind::Tiled, move |settings, warnings| {
        tile_sets::file::build(&file, settings.subset.as_deref(), warnings).map(Read::of)
    })
}

pub(super) fn tiles(name: &str, (tiles, warnings): (Vec<Tile>, Vec<Message>)) -> Entry {
    let (width, height) = tiles[0].picture.dimensions();
    let across = (DEFAULT_PIXELS / width.max(height)).max(2) as usize;
    let mut entry = Entry::new(name, Kind::TileFolder, move |settings, _| {
        settings.matched(|matching| folder::build(&tiles, matching)).map(Read::of)
    });
    let usual = Settings::defaults(Kind::TileFolder).size;
    entry.settings.size = usual.map(|size| size.map(|side| side.min(across)));
    entry.warnings = warnings;
    entry
}
