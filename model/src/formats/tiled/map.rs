//! An output as a map, with the layers and the tile sets of its level; and such a map read back.

use std::path::Path;

use super::gid::{TILE_BITS, name_of};
use super::layer_order::{self, restacked};
use super::layers::{self, Layers};
use super::node::Node;
use super::numbering::{FILE_NAME, Numbering, WHOLE_PATH};
use super::parse::parse;
use super::{json, tile_sets};
use crate::files::picture::Picture;
use crate::files::sheet::Sheet;
use crate::files::{paths, table};
use crate::formats::level::NamedGrid;
use crate::legend::Legend;
use crate::looks::painter::{Layout, Shape};
use crate::{Error, Grid, Output, Stagger};

/// What it takes to write an output as a map.
pub(crate) struct TiledMap {
    /// The map with no cells, and with every path absolute.
    pub(super) template: Node,
    /// Per value, its tile in each layer.
    pub(super) stacks: Vec<Vec<u32>>,
}

pub(super) fn layout(map: &Node) -> Result<(Layout, Option<Stagger>), Error> {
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

impl TiledMap {
    /// A map of one layer, with one of `gids` for each value.
    pub(super) fn of_tile_set(tile_set: Node, [width, height]: [u32; 2], gids: Vec<u32>) -> Self {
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

    /// The same, with one or more pictures in files for tile sets, whose numbers run on.
    pub(crate) fn of_sheets(pictures: &[(&Path, &Picture)], sheet: Sheet, gids: Vec<u32>) -> Self {
        let tile_set = |(file, picture): (&Path, &Picture)| {
            let mut tile_set = Node::new("tileset")
                .with("name", paths::stem(file))
                .with("tilewidth", sheet.tile[0])
                .with("tileheight", sheet.tile[1])
                .with("margin", sheet.margin)
                .with("spacing", sheet.spacing);
            tile_set.children.push(Node::new("image").with("source", file.display()));
            tile_set.anchor(Path::new(""));
            tile_sets::measure(&mut tile_set, sheet, picture);
            tile_set
        };
        let (mut map, mut first) = (Self::of_tile_set(tile_set(pictures[0]), sheet.tile, gids), 1);
        for (&(_, before), &next) in pictures.iter().zip(&pictures[1..]) {
            first += sheet.counts(before).iter().product::<u32>();
            map.template.add_tile_set(tile_set(next).with("firstgid", first));
        }
        map
    }

    /// The cells of a map of the same tiles, however it numbers them, under the `names` of our
    /// values. `None` means that `bytes` are no map.
    pub(crate) fn read_back(
        &self,
        names: &[String],
        path: &Path,
        bytes: &[u8],
    ) -> Result<Option<NamedGrid>, Error> {
        let Some(mut map) = parse(path, bytes)?.filter(|it| it.tag == "map") else {
            return Ok(None);
        };
        let (stagger, depth) = (layout(&map)?.1, self.stacks[0].len());
        // A map with more layers, such as the level itself, is read by the names of self.
        let wanted =
            Vec::from_iter(layers::names(&self.template).iter().map(|it| table::quoted(it)));
        let wanted = (layers::names(&map).len() > depth).then(|| wanted.join(","));
        let picked = wanted.map(|all| layers::present(&map, &all).unwrap_or(all));
        let Layers { grid, looks, cells } =
            Layers::take(&mut map, stagger, picked.as_deref(), &mut Vec::new())?;
        let places = layer_order::matches(&self.template, &map).into_iter();
        let Some(places) = places.collect::<Option<Vec<_>>>() else {
            return Err(Error::new(format!(
                "it has {} tile layers, and the level {depth}, and their names differ",
                looks.len()
            )));
        };
        let (ours, theirs) = (Numbering::of(&self.template)?, Numbering::of(&map)?);
        // A tile that is none of ours is named by its set.
        let renumbered = |&gid: &u32| {
            let Some(set) = theirs.set_of(gid) else { return Ok(gid) };
            let number = [WHOLE_PATH, FILE_NAME].iter().find_map(|&it| ours.number(gid, set, it));
            number
                .ok_or_else(|| format!("tile {} of {}", (gid & TILE_BITS) - set.first, set.label()))
        };
        let own = rustc_hash::FxHashMap::<&[u32], &String>::from_iter(
            self.stacks.iter().map(|it| &it[..]).zip(names),
        );
        let name =
            |stack: &&[u32]| match stack.iter().map(renumbered).collect::<Result<Vec<_>, _>>() {
                Ok(gids) => {
                    let stack = restacked(&gids, &places, depth);
                    own.get(&stack[..])
                        .map_or_else(|| format!("gid {}", name_of(&stack)), |&it| it.clone())
                }
                Err(stranger) => stranger,
            };
        let (values, stacks) = NamedGrid::new(grid, cells.chunks(looks.len()), name)?;
        Ok(Some(NamedGrid {
            empty: stacks.iter().position(|it| it.iter().all(|&gid| gid == 0)),
            ..values
        }))
    }

    /// The text of a map that is to lie in `folder`. Open cells are empty.
    pub(crate) fn write(
        &self,
        legend: &Legend,
        output: &Output,
        folder: &Path,
        origin: &[(&str, String)],
        as_json: bool,
    ) -> Result<String, Error> {
        let Self { template, stacks } = self;
        let (grid, mut map) = (legend.sites(output.grid())?, template.clone());
        map.rebase(folder);
        record(&mut map, origin);
        map.set("infinite", 0);
        if let Some(stagger) = grid.stagger() {
            map.set("staggerindex", if stagger.shifts(1) { "odd" } else { "even" });
        }
        let mut layer = 0;
        fill(&mut map, grid, &mut || {
            let gids = Vec::from_iter(stacks.iter().map(|stack| stack[layer].to_string()));
            layer += 1;
            let values = legend.read(output.grid(), |cell| output.pattern(cell));
            let rows =
                table::write(grid, values.map(|it| it.map_or("0", |it| &gids[it])), [",", ",\n"]);
            format!("\n{}\n", rows.trim_end_matches(",\n"))
        });
        if as_json {
            return Ok(json::write(&map));
        }
        let mut xml = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        map.write_xml(0, &mut xml);
        Ok(xml)
    }
}

/// Puts `origin` among the map's properties, in place of what an earlier output recorded.
fn record(map: &mut Node, origin: &[(&str, String)]) {
    const PREFIX: &str = "wfclab.";
    let old = map.children.extract_if(.., |it| it.tag == "properties").flat_map(|it| it.children);
    let kept = old.filter(|it| !it.get("name").is_some_and(|name| name.starts_with(PREFIX)));
    let new = origin.iter().map(|(name, value)| {
        Node::new("property").with("name", format_args!("{PREFIX}{name}")).with("value", value)
    });
    let children = Vec::from_iter(kept.chain(new));
    if !children.is_empty() {
        map.children.insert(0, Node { children, ..Node::new("properties") });
    }
}

/// Gives the map and its layers their size, and each layer the next cells.
fn fill(node: &mut Node, grid: Grid, cells: &mut impl FnMut() -> String) {
    if node.tag != "group" {
        node.set("width", grid.size()[0]);
        node.set("height", grid.size()[1]);
    }
    if node.tag == "layer" {
        node.children.push(Node { text: cells(), ..Node::new("data").with("encoding", "csv") });
    }
    let layers = node.children.iter_mut().filter(|it| it.tag == "layer" || it.tag == "group");
    layers.for_each(|layer| fill(layer, grid, cells));
}
