//! An output as a map, with the layers and the tile sets of its level; and such a map read back.

use std::path::Path;

use super::base::Base;
use super::gid::{TILE_BITS, name_of};
use super::layer_order::{self, restacked};
use super::layers::{self, Layers};
use super::node::Node;
use super::numbering::Numbering;
use super::parse::parse;
use super::{cells, json, tile_sets};
use crate::files::picture::Picture;
use crate::files::sheet::Sheet;
use crate::files::{paths, table};
use crate::formats::level::NamedGrid;
use crate::formats::pooled::Pooled;
use crate::legend::Legend;
use crate::looks::painter::{Layout, Shape};
use crate::{Axis, Error, Grid, Output, Stagger};

/// What it takes to write an output as a map.
#[derive(Clone)]
pub(crate) struct TiledMap {
    /// The map with no cells, and with every path absolute.
    pub(super) template: Node,
    /// Per value, its tile in each layer.
    pub(super) stacks: Vec<Vec<u32>>,
    /// The layers and groups that the user picked.
    pub(super) picked: Option<String>,
    pub(super) base: Option<Base>,
}

/// What [`TiledMap::keep_from`] made of a file.
pub(crate) enum Keeping {
    Kept,
    NoMap,
    /// With a warning.
    Unlike(String),
}

/// All that maps must have in common, in words.
pub(super) fn shape(map: &Node) -> Result<String, Error> {
    let (Layout { tile: [width, height], .. }, stagger) = layout(map)?;
    let lines = match stagger.map(Stagger::axis) {
        Some(Axis::X) => " in columns",
        Some(_) => " in rows",
        None => "",
    };
    let orientation = map.get("orientation").unwrap_or("orthogonal");
    Ok(format!("{orientation}{lines} with tiles of {width}x{height}"))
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
    let backward = [order.starts_with("left"), order.ends_with("up")];
    let (shape, stagger) = match map.get("orientation").unwrap_or("orthogonal") {
        "orthogonal" => (Shape::Square(backward), None),
        "oblique" => {
            let skew = [map.parsed("skewx")?, map.parsed("skewy")?];
            (Shape::Oblique(backward, skew.map(Option::unwrap_or_default)), None)
        }
        "isometric" => (Shape::Diamond, None),
        "staggered" => (Shape::Hexagon(None), Some(stagger)),
        "hexagonal" => {
            let side = map.parsed::<u16>("hexsidelength")?.unwrap_or(0);
            (Shape::Hexagon(Some(side.into())), Some(stagger))
        }
        other => {
            let cause = format!(
                "a map is orthogonal, oblique, isometric, staggered or hexagonal, not {other:?}"
            );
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
        let stacks = gids.into_iter().map(|gid| vec![gid]).collect();
        Self { template, stacks, picked: None, base: None }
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
        let picked = self.layers_in(&map);
        let Layers { grid, cells, .. } =
            Layers::take(&mut map, stagger, picked.as_deref(), &mut Vec::new())?;
        let places = layer_order::all_matches(&self.template, &map)?;
        let (ours, theirs) = (Numbering::of(&self.template)?, Numbering::of(&map)?);
        // A tile that is none of ours is named by its set.
        let renumbered = |&gid: &u32| {
            let Some(set) = theirs.set_of(gid) else { return Ok(gid) };
            let number = ours.likeliest_number(gid, set);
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
        let (values, stacks) = NamedGrid::of(Pooled::new(grid, cells.chunks(places.len())), name)?;
        Ok(Some(NamedGrid {
            empty: stacks.iter().position(|it| it.iter().all(|&gid| gid == 0)),
            ..values
        }))
    }

    /// What picks our layers in a map that has more, such as the level itself.
    fn layers_in(&self, map: &Node) -> Option<String> {
        let names =
            Vec::from_iter(layers::names(&self.template).iter().map(|it| table::quoted(it)));
        let all = (layers::names(map).len() > names.len()).then(|| names.join(","))?;
        let by_name = layers::present(map, &all).unwrap_or(all);
        // Layers in different groups may share a name.
        let found = layers::picks(map, Some(&by_name)).into_iter().filter(|&it| it).count();
        Some(self.picked.clone().filter(|_| found > names.len()).unwrap_or(by_name))
    }

    /// Has outputs of a map's size written over it, if `bytes` are a map.
    pub(crate) fn keep_from(&mut self, path: &Path, bytes: &[u8]) -> Result<Keeping, Error> {
        let Some(map) = parse(path, bytes)?.filter(|it| it.tag == "map") else {
            return Ok(Keeping::NoMap);
        };
        let (ours, theirs) = (shape(&self.template)?, shape(&map)?);
        if ours != theirs {
            return Ok(Keeping::Unlike(format!(
                "it is {theirs}, and the level {ours}, so only its cells are kept"
            )));
        }
        let picked = self.layers_in(&map);
        self.keep(map, picked.as_deref()).map(|()| Keeping::Kept)
    }

    pub(super) fn keep(&mut self, map: Node, picked: Option<&str>) -> Result<(), Error> {
        let stagger = layout(&map)?.1;
        self.base = Some(Base::new(map, stagger, picked, (&self.template, &self.stacks))?);
        Ok(())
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
        let grid = legend.sites(output.grid())?;
        let base = self.base_for(grid);
        let (mut map, stacks) = match base {
            Some(base) => (base.map.clone(), &base.stacks),
            None => (self.blank(grid), &self.stacks),
        };
        let size = ["width", "height"].map(|name| (name, map.get(name).map(String::from)));
        for (index, layer) in layers::all_mut(&mut map).into_iter().enumerate() {
            let Some(place) = base.map_or(Some(index), |base| base.places[index]) else { continue };
            let gids = Vec::from_iter(stacks.iter().map(|stack| stack[place].to_string()));
            let values = legend.read(output.grid(), |cell| output.pattern(cell));
            let gids = values.map(|value| value.map_or("0", |value| &gids[value]));
            size.iter().for_each(|(name, side)| side.iter().for_each(|side| layer.set(name, side)));
            layer.children.push(match base.and_then(|base| base.corner) {
                Some(corner) => cells::chunked(grid, corner, gids),
                None => cells::whole(grid, gids),
            });
        }
        map.rebase(folder);
        record(&mut map, origin);
        if as_json {
            return Ok(json::write(&map));
        }
        let mut xml = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        map.write_xml(0, &mut xml);
        Ok(xml)
    }

    /// A warning, if a map on `sites` cannot be written as XML with no loss.
    pub(crate) fn xml_warning(&self, sites: Grid) -> Option<String> {
        let map = self.base_for(sites).map_or(&self.template, |base| &base.map);
        Some(format!(
            "{} has a control character, which a .tmx file cannot hold, so it becomes U+FFFD; a \
             .tmj file keeps it",
            map.unfit_for_xml()?.label()
        ))
    }

    fn base_for(&self, sites: Grid) -> Option<&Base> {
        let lie = |grid: Grid| (grid.size(), grid.stagger());
        self.base.as_ref().filter(|base| lie(base.grid) == lie(sites))
    }

    /// A new map with no cells.
    fn blank(&self, grid: Grid) -> Node {
        let [width, height, _] = grid.size();
        let map = self.template.clone().with("infinite", 0);
        let mut map = map.with("width", width).with("height", height);
        if let Some(stagger) = grid.stagger() {
            map.set("staggerindex", if stagger.shifts(1) { "odd" } else { "even" });
        }
        map
    }
}

/// What the names of the properties start with, in which an output records its origin.
const PREFIX: &str = "wfclab.";

/// The recipe that a file records, if it is a map that wfclab wrote.
pub fn recorded_recipe(path: &Path, bytes: &[u8]) -> Option<String> {
    let (map, name) = (parse(path, bytes).ok()??, format!("{PREFIX}recipe"));
    let recipe =
        map.inside("properties").into_iter().find(|it| it.get("name") == Some(&name[..]))?;
    // Tiled saves a value of several lines as the element's text.
    Some(recipe.get("value").unwrap_or(&recipe.text).to_owned())
}

/// Puts `origin` among the map's properties, in place of what an earlier output recorded.
fn record(map: &mut Node, origin: &[(&str, String)]) {
    let mut children = Vec::new();
    for old in map.children.extract_if(.., |it| it.tag == "properties") {
        children.extend(old.children);
    }
    children.retain(|it| !it.get("name").is_some_and(|name| name.starts_with(PREFIX)));
    children.extend(origin.iter().map(|(name, value)| {
        Node::new("property").with("name", format_args!("{PREFIX}{name}")).with("value", value)
    }));
    if !children.is_empty() {
        map.children.insert(0, Node { children, ..Node::new("properties") });
    }
}
