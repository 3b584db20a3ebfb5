//! An output as a map, with the layers and the tile sets of its level.

use std::path::Path;

use super::node::Node;
use super::{TiledMap, json};
use crate::input::{Model, table};
use crate::{Error, Grid, Output};

impl Model {
    pub(crate) fn tiled_map(&self) -> Result<&TiledMap, Error> {
        self.patterns.tiled.as_ref().ok_or_else(|| {
            Error::new(
                "a Tiled map needs a tile set, which only a map, a Wang set, or a picture's file with \
                 --grid or --atlas has; write a .csv",
            )
        })
    }

    /// The text of a map that is to lie in `folder`. Open cells are empty.
    pub(crate) fn to_tiled(
        &self,
        output: &Output,
        folder: &Path,
        as_json: bool,
    ) -> Result<String, Error> {
        let TiledMap { template, stacks } = self.tiled_map()?;
        self.check_patterns(output)?;
        let (grid, mut map) = (self.legend().sites(output.grid())?, template.clone());
        map.rebase(folder);
        map.set("infinite", 0);
        if let Some(stagger) = grid.stagger() {
            map.set("staggerindex", if stagger.shifts(1) { "odd" } else { "even" });
        }
        let mut layer = 0;
        fill(&mut map, grid, &mut || {
            let gids = Vec::from_iter(stacks.iter().map(|stack| stack[layer].to_string()));
            layer += 1;
            let values = self.legend().read(output.grid(), |cell| output.pattern(cell));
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
