//! Puts an output's cells into tile layers.

use rustc_hash::FxHashMap;

use super::node::Node;
use crate::Grid;
use crate::files::table;
use crate::order::in_order;

/// The side of the chunks that Tiled writes.
const CHUNK: i64 = 16;

/// The `<data>` of a finite map's layer.
pub(super) fn whole<'a>(grid: Grid, gids: impl Iterator<Item = &'a str>) -> Node {
    Node { text: csv(grid, gids), ..Node::new("data").with("encoding", "csv") }
}

/// That of an infinite map's layer, with the first cell at `corner`.
pub(super) fn chunked<'a>(
    grid: Grid,
    corner: [i64; 2],
    gids: impl Iterator<Item = &'a str>,
) -> Node {
    let mut chunks = FxHashMap::default();
    for (cell, gid) in gids.enumerate().filter(|&(_, gid)| gid != "0") {
        let [x, y] = [0, 1].map(|axis| corner[axis] + grid.position(cell)[axis] as i64);
        let chunk = chunks.entry([y, x].map(|it| it - it.rem_euclid(CHUNK)));
        let place = y.rem_euclid(CHUNK) * CHUNK + x.rem_euclid(CHUNK);
        chunk.or_insert_with(|| vec!["0"; (CHUNK * CHUNK) as usize])[place as usize] = gid;
    }
    let square = Grid::new(CHUNK as usize, CHUNK as usize).expect("a chunk is a small grid");
    let chunk = |([y, x], gids): ([i64; 2], Vec<&str>)| {
        let chunk = Node { text: csv(square, gids.into_iter()), ..Node::new("chunk") };
        chunk.with("x", x).with("y", y).with("width", CHUNK).with("height", CHUNK)
    };
    let children = in_order(chunks).into_iter().map(chunk).collect();
    Node { children, ..Node::new("data").with("encoding", "csv") }
}

fn csv<'a>(grid: Grid, gids: impl Iterator<Item = &'a str>) -> String {
    format!("\n{}\n", table::write(grid, gids, [",", ",\n"]).trim_end_matches(",\n"))
}
