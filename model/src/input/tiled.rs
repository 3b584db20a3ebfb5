//! The files of the Tiled editor: maps, and tile sets with Wang sets. `docs/levels.md` says what
//! is read. Its XML and its JSON both become a [`Node`] first.

mod data;
mod json;
mod layers;
mod node;
mod tile_sets;
mod wang;
mod write;

use std::path::Path;

use super::level::cut_picture::Sheet;
use super::level::{Source, Style, Values};
use super::{Entry, Picture, Settings, files, xml};
use crate::draw::painter::{Layout, Painter, Shape};
use crate::{Error, Stagger};
use layers::Layers;
use node::Node;
use tile_sets::TileSets;

/// The bits of a tile's global number that mirror it left to right, top to bottom, and first of
/// all along its diagonal. On hexagons the third turns it by 60 degrees, and a fourth by 120.
const FLIPS: [u32; 4] = [1 << 31, 1 << 30, 1 << 29, 1 << 28];
const TILE_BITS: u32 = FLIPS[3] - 1;

/// What it takes to write an output as a map.
pub(crate) struct TiledMap {
    /// The map with no cells, and with every path absolute.
    template: Node,
    /// Per value, its tile in each layer.
    stacks: Vec<Vec<u32>>,
}

/// The flips of variant `k`: so many quarter turns anticlockwise, and from 4 on a mirror after that.
pub(crate) fn variant_flags(k: usize) -> u32 {
    let [across, down, diagonal, _] = FLIPS;
    [0, diagonal | down, across | down, diagonal | across][k % 4] ^ if k >= 4 { across } else { 0 }
}

/// The tree of a map or a tile set, or `None` if `bytes` are some other file.
fn parse(path: &Path, bytes: &[u8]) -> Result<Option<Node>, Error> {
    let mut root = if super::json::is_object(bytes) {
        json::read(bytes)?
    } else if xml::is_xml(bytes) {
        let source = xml::Source::decode(path, bytes)?;
        let document = source.parse()?;
        ["map", "tileset"].contains(&document.root().tag()).then(|| Node::of_xml(document.root()))
    } else {
        None
    };
    root.iter_mut().for_each(|root| root.anchor(files::folder_of(path)));
    Ok(root)
}

/// The entry for a map or a tile set, or `None` if `bytes` are some other file.
pub(crate) fn open(path: &Path, bytes: &[u8]) -> Result<Option<Entry>, Error> {
    let Some(root) = parse(path, bytes)? else { return Ok(None) };
    Ok(Some(match root.tag == "map" {
        true => Entry::of_level(&files::stem(path), false, move |settings, warnings| {
            read_level(root.clone(), settings, warnings)
        }),
        false => wang::entry(path, root)?,
    }))
}

fn read_level(
    mut map: Node,
    settings: &Settings,
    warnings: &mut Vec<String>,
) -> Result<Source, Error> {
    let (layout, stagger) = layout(&map)?;
    let Layers { grid, looks, cells } =
        Layers::take(&mut map, stagger, settings.layers.as_deref(), warnings)?;
    let (mut values, stacks) =
        Values::new(grid, cells.chunks(looks.len()), |stack| name_of(stack))?;
    values.empty = stacks.iter().position(|stack| stack.iter().all(|&gid| gid == 0));
    if stacks.len() == 1 && values.empty.is_some() {
        return Err(Error::new("the map has no tiles in it; draw an example first"));
    }
    let sets = TileSets::load(&mut map, warnings)?;
    let (mut sprites, mut groups, mut room) =
        (Vec::new(), Vec::new(), super::limits::PATTERN_PIXELS);
    for (value, stack) in stacks.iter().enumerate() {
        let place = |error: Error| {
            let cell = values.cells.iter().position(|&it| it as usize == value).unwrap_or(0);
            error.at(format!("cell {}", grid.describe(cell)))
        };
        let drawn =
            stack.iter().zip(&looks).map(|(&gid, look)| sets.sprite(gid, layout, look, &mut room));
        sprites.push(drawn.collect::<Result<Vec<_>, _>>().map_err(place)?);
        groups
            .push(stack.iter().filter(|&&gid| gid != 0).flat_map(|&gid| sets.names(gid)).collect());
    }
    let painter = Painter::new(layout, sprites, looks.iter().map(|it| it.offset));
    let tiled =
        Some(TiledMap { template: map, stacks: stacks.into_iter().map(Vec::from).collect() });
    let source = Source::new(values, Style::Numbers, painter.looks()?);
    Ok(Source { groups, tiled, painter: (!painter.is_side_by_side()).then_some(painter), ..source })
}

/// A cell's tile in each layer, as in `12+0+7`.
fn name_of(stack: &[u32]) -> String {
    Vec::from_iter(stack.iter().map(u32::to_string)).join("+")
}

fn layout(map: &Node) -> Result<(Layout, Option<Stagger>), Error> {
    let side = |name| map.required::<u16>(name).map(u32::from);
    let tile = [side("tilewidth")?, side("tileheight")?];
    if tile.contains(&0) {
        return Err(map.error("its tiles have no size"));
    }
    let is = |name, value| usize::from(map.get(name) == Some(value));
    let stagger = Stagger::ALL[2 * is("staggeraxis", "x") + is("staggerindex", "even")];
    let order = map.get("renderorder").unwrap_or_default();
    let (shape, stagger) = match map.get("orientation").unwrap_or("orthogonal") {
        "orthogonal" => (Shape::Square([order.starts_with("left"), order.ends_with("up")]), None),
        "isometric" => (Shape::Diamond, None),
        "staggered" => (Shape::Hexagon(None), Some(stagger)),
        "hexagonal" => {
            let side = map.parsed::<u16>("hexsidelength")?.unwrap_or(0);
            (Shape::Hexagon(Some(side.into())), Some(stagger))
        }
        other => {
            let cause =
                format!("a map is orthogonal, isometric, staggered or hexagonal, not {other:?}");
            return Err(map.error(cause));
        }
    };
    Ok((Layout { shape, tile }, stagger))
}

/// The cells of a map that was written from `ours`, under the `names` of its values. `None` means
/// that `bytes` are no map.
pub(crate) fn read_back(
    ours: &TiledMap,
    names: &[String],
    path: &Path,
    bytes: &[u8],
) -> Result<Option<Values>, Error> {
    let Some(mut map) = parse(path, bytes)?.filter(|it| it.tag == "map") else { return Ok(None) };
    let (stagger, depth) = (layout(&map)?.1, ours.stacks[0].len());
    // A map with more layers, such as the level itself, is read by the names of ours.
    let wanted =
        Vec::from_iter(layers::names(&ours.template).iter().map(|it| super::table::quoted(it)));
    let picked = (layers::names(&map).len() > depth).then(|| wanted.join(","));
    let Layers { grid, looks, cells } =
        Layers::take(&mut map, stagger, picked.as_deref(), &mut Vec::new())?;
    if looks.len() != depth {
        return Err(Error::new(format!(
            "it has {} tile layers, and the level {depth}",
            looks.len()
        )));
    }
    let own = rustc_hash::FxHashMap::<&[u32], &String>::from_iter(
        ours.stacks.iter().map(|it| &it[..]).zip(names),
    );
    let name = |stack: &&[u32]| {
        own.get(stack).map_or_else(|| format!("gid {}", name_of(stack)), |&it| it.clone())
    };
    let (values, stacks) = Values::new(grid, cells.chunks(depth), name)?;
    Ok(Some(Values {
        empty: stacks.iter().position(|it| it.iter().all(|&gid| gid == 0)),
        ..values
    }))
}

impl TiledMap {
    /// A map of one layer, with one of `gids` for each value.
    fn of_tile_set(tile_set: Node, [width, height]: [u32; 2], gids: Vec<u32>) -> Self {
        let mut template = Node::new("map")
            .with("version", "1.8")
            .with("orientation", "orthogonal")
            .with("renderorder", "right-down")
            .with("tilewidth", width)
            .with("tileheight", height)
            .with("nextlayerid", 2)
            .with("nextobjectid", 1);
        let layer = Node::new("layer").with("id", 1).with("name", "Tiles");
        template.children = vec![tile_set.with("firstgid", 1), layer];
        Self { template, stacks: gids.into_iter().map(|gid| vec![gid]).collect() }
    }

    /// The same, with the `picture` in `file` for a tile set.
    pub(crate) fn of_sheet(file: &Path, picture: &Picture, sheet: Sheet, gids: Vec<u32>) -> Self {
        let mut tile_set = Node::new("tileset")
            .with("name", files::stem(file))
            .with("tilewidth", sheet.tile[0])
            .with("tileheight", sheet.tile[1])
            .with("margin", sheet.margin)
            .with("spacing", sheet.spacing);
        tile_set.children.push(Node::new("image").with("source", file.display()));
        tile_set.anchor(Path::new(""));
        tile_sets::measure(&mut tile_set, sheet, picture);
        Self::of_tile_set(tile_set, sheet.tile, gids)
    }
}
