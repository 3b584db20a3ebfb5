//! Reads back what the rule files' own solver writes: a Tiled map of tile numbers, or a patch.

use serde::Deserialize;

use super::list::List;
use crate::files::json;
use crate::formats::read_back::Reading;
use crate::grid::Extent;
use crate::rule_set::RuleSet;
use crate::{Error, Grid, Output, Problem, bits};

#[derive(Deserialize)]
struct File {
    patch: Option<List<i64>>,
    size: Option<[usize; 3]>,
    layers: Option<Vec<Layer>>,
}

#[derive(Deserialize)]
struct Layer {
    data: List<i64>,
    width: usize,
    height: usize,
}

/// That solver leaves the cells under a `pin` unsolved: −1 in a patch, and 0 in a map. Those
/// that a constraint forces get their tile, and a face of the others is cut off.
pub(crate) fn read_solution(rule_set: &RuleSet, bytes: &[u8]) -> Result<Reading, Error> {
    let (tiles, size, unsolved) = match json::parse::<File>(bytes)?.0 {
        File { patch: Some(tiles), size: Some(size), .. } => (tiles, size, -1),
        File { layers: Some(mut layers), .. } if layers.len() == 1 => {
            let Layer { data, width, height } = layers.remove(0);
            (data, [width, height, 1], 0)
        }
        _ => {
            let cause = "this JSON is neither a map of one layer nor a \"patch\" with a \"size\"";
            return Err(Error::new(cause));
        }
    };
    let whole = rule_set.grid(size, rule_set.defaults.periodic)?;
    if tiles.len() != whole.cells() {
        return Ok(Reading::Invalid(format!("{} tiles do not fill {whole}", tiles.len())));
    }
    let pinned = rule_set.problem(whole)?;
    let forced = |cell: usize| {
        let domain = pinned.domain(cell);
        bits::ones(domain).next().filter(|_| bits::count(domain) == 1)
    };
    let mut part = size.map(|side| 0..side);
    for &side in rule_set.rules.directions() {
        let is_left_out = |cell: usize| tiles[cell] == unsolved && forced(cell).is_none();
        let (axis, forward) = (side.axis() as usize, side == side.axis().forward());
        let face = whole.face(side);
        let covers = |extent: Extent| {
            extent.iter().zip(&face).all(|(a, b)| a.start <= b.start && b.end <= a.end)
        };
        if !whole.wrap()[axis]
            && part[axis].len() > 1
            && rule_set.pins.exempt(whole).any(covers)
            && whole.cells_in(face).all(is_left_out)
        {
            if forward { part[axis].end -= 1 } else { part[axis].start += 1 }
        }
    }

    let mut patterns = Vec::with_capacity(tiles.len());
    for cell in whole.cells_in(part.clone()) {
        let tile = usize::try_from(tiles[cell]).ok().or(forced(cell).filter(|_| tiles[cell] == -1));
        let Some(tile) = tile.filter(|&tile| tile < rule_set.rules.patterns()) else {
            let (cell, tile) = (whole.describe(cell), tiles[cell]);
            return Ok(Reading::Invalid(format!("cell {cell} holds {tile}, which is no tile")));
        };
        patterns.push(tile);
    }
    let [width, height, layers] = part.clone().map(|span| span.len());
    let grid = Grid::new_3d(width, height, layers)?.wrapping(whole.wrap());
    let mut problem = Problem::new(&rule_set.rules, grid)?;
    rule_set.pins.lay_bounds(&mut problem, whole, &part, [false; 3])?;
    Ok(Reading::Exact(problem, Output::new(grid, patterns)?))
}
