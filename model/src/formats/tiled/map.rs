//! An output as a map, with the layers and the tile sets of its level.

use std::path::Path;
use std::sync::Arc;

use super::base::Base;
use super::choice::Choice;
use super::node::Node;
use super::objects::Objects;
use super::parse::parse;
use super::rectangles::Ruler;
use super::stack::Stack;
use super::{cells, json, layer_order, tile_sets};
use crate::files::paths;
use crate::files::picture::Picture;
use crate::files::sheet::Sheet;
use crate::legend::Legend;
use crate::looks::painter::{Layout, Shape};
use crate::{Axis, Error, Grid, Message, Output, Stagger, message};

/// What it takes to write an output as a map.
#[derive(Clone)]
pub(crate) struct TiledMap {
    /// The map with no cells, and with every path absolute.
    pub(super) template: Node,
    /// Per value.
    pub(super) stacks: Vec<Stack>,
    pub(super) objects: Objects,
    /// Per value, how it looks with the layers that pictures leave out, if there are any.
    pub(crate) overlaid: Arc<[Picture]>,
    pub(super) base: Option<Base>,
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
        let stack = |gid| Stack { tiles: vec![gid], rectangles: Vec::new() };
        let stacks = gids.into_iter().map(stack).collect();
        Self { template, stacks, objects: Objects::default(), overlaid: Arc::default(), base: None }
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

    /// Per value, its tile in each tile layer, and then 1 or 0 for whether each object layer covers it.
    pub(crate) fn numbers(&self) -> Vec<Vec<u32>> {
        let Objects { layers, kinds, .. } = &self.objects;
        let numbers = |Stack { tiles, rectangles }: &Stack| {
            let covers =
                |layer: &String| rectangles.iter().any(|&it| kinds[it as usize].layer == *layer);
            tiles
                .iter()
                .copied()
                .chain(layers.iter().map(|layer| u32::from(covers(layer))))
                .collect()
        };
        self.stacks.iter().map(numbers).collect()
    }

    /// Has outputs of a map's size written over it, if `bytes` are a map like ours. Says if they are.
    pub(crate) fn keep_from(
        &mut self,
        choice: Choice,
        path: &Path,
        bytes: &[u8],
        warnings: &mut Vec<Message>,
    ) -> Result<bool, Error> {
        let Some(map) = parse(path, bytes)?.filter(|it| it.tag == "map") else { return Ok(false) };
        let (ours, theirs) = (shape(&self.template)?, shape(&map)?);
        if ours != theirs {
            warnings
                .push(message!("it is {theirs}, and the level {ours}, so only its cells are kept"));
            return Ok(false);
        }
        let places = layer_order::places_to_write(&self.template, &map, choice)?;
        warnings.extend(layer_order::pairing(&self.template, &map, &places));
        warnings.extend(self.objects.staying(&map));
        self.base = Some(self.base_of(map, places)?);
        Ok(true)
    }

    /// `map`, whose layers have these `places` in a stack, to be written over.
    pub(super) fn base_of(&self, map: Node, places: Vec<Option<usize>>) -> Result<Base, Error> {
        let stagger = layout(&map)?.1;
        Base::new(map, stagger, places, (&self.template, &self.stacks))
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
            Some(base) => (base.resized(grid)?, &base.stacks),
            None => (self.blank(grid), &self.stacks),
        };
        let corner = base.and_then(|base| base.corner);
        let values = || legend.read(output.grid(), |cell| output.pattern(cell));
        let size = ["width", "height"].map(|name| (name, map.get(name).map(String::from)));
        for (index, layer) in map.layers_mut("layer").into_iter().enumerate() {
            let Some(place) = base.map_or(Some(index), |base| base.places[index]) else { continue };
            let gids = Vec::from_iter(stacks.iter().map(|stack| stack.tiles[place].to_string()));
            let gids = values().map(|value| value.map_or("0", |value| &gids[value]));
            size.iter().for_each(|(name, side)| side.iter().for_each(|side| layer.set(name, side)));
            layer.children.push(match corner {
                Some(corner) => cells::chunked(grid, corner, gids),
                None => cells::whole(grid, gids),
            });
        }
        if let Some(ruler) = Ruler::of(&map, corner).filter(|_| !self.objects.layers.is_empty()) {
            let held = values().map(|value| value.map_or(&[][..], |it| &stacks[it].rectangles[..]));
            let old = base.map_or(grid, |base| base.grid).size();
            self.objects.write(&mut map, ruler, old, grid, &Vec::from_iter(held));
        }
        // It names where the example is exported to, and would send an output there too.
        map.children.retain_mut(|it| {
            it.children.retain(|setting| setting.tag != "export");
            it.tag != "editorsettings" || !it.children.is_empty()
        });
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
        let in_rectangles = || self.objects.kinds.iter().find_map(|it| it.object.unfit_for_xml());
        Some(format!(
            "{} has a control character, which a .tmx file cannot hold, so it becomes U+FFFD; a \
             .tmj file keeps it",
            map.unfit_for_xml().or_else(in_rectangles)?.label()
        ))
    }

    fn base_for(&self, sites: Grid) -> Option<&Base> {
        self.base.as_ref().filter(|base| base.serves(sites))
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
pub(super) const PREFIX: &str = "wfclab.";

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
