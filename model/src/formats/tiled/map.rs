//! An output as a map, with the layers and the tile sets of its level; and such a map read back.

use std::path::Path;

use super::gid::name_of;
use super::layers::{self, Layers};
use super::node::Node;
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

    /// The same, with the `picture` in `file` for a tile set.
    pub(crate) fn of_sheet(file: &Path, picture: &Picture, sheet: Sheet, gids: Vec<u32>) -> Self {
        let mut tile_set = Node::new("tileset")
            .with("name", paths::stem(file))
            .with("tilewidth", sheet.tile[0])
            .with("tileheight", sheet.tile[1])
            .with("margin", sheet.margin)
            .with("spacing", sheet.spacing);
        tile_set.children.push(Node::new("image").with("source", file.display()));
        tile_set.anchor(Path::new(""));
        tile_sets::measure(&mut tile_set, sheet, picture);
        Self::of_tile_set(tile_set, sheet.tile, gids)
    }

    /// The cells of a map that was written from this one, under the `names` of its values. `None` means
    /// that `bytes` are no map.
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
            self.stacks.iter().map(|it| &it[..]).zip(names),
        );
        let name = |stack: &&[u32]| {
            own.get(stack).map_or_else(|| format!("gid {}", name_of(stack)), |&it| it.clone())
        };
        let (values, stacks) = NamedGrid::new(grid, cells.chunks(depth), name)?;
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
        as_json: bool,
    ) -> Result<String, Error> {
        let Self { template, stacks } = self;
        let (grid, mut map) = (legend.sites(output.grid())?, template.clone());
        map.rebase(folder);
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
