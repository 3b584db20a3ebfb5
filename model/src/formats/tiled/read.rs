//! A map as a level.

use super::gid::name_of;
use super::layers::Layers;
use super::map::TiledMap;
use super::node::Node;
use super::tile_sets::TileSets;
use crate::Error;
use crate::files::limits;
use crate::formats::level::{Level, NamedGrid};
use crate::looks::Painting;
use crate::looks::painter::Painter;

/// `layers` picks some by name.
pub(crate) fn read_level(
    mut map: Node,
    layers: Option<&str>,
    warnings: &mut Vec<String>,
) -> Result<(Level, TiledMap), Error> {
    let (layout, stagger) = super::map::layout(&map)?;
    let Layers { grid, looks, cells } = Layers::take(&mut map, stagger, layers, warnings)?;
    let (mut values, stacks) =
        NamedGrid::new(grid, cells.chunks(looks.len()), |stack| name_of(stack))?;
    values.empty = stacks.iter().position(|stack| stack.iter().all(|&gid| gid == 0));
    if stacks.len() == 1 && values.empty.is_some() {
        return Err(Error::new("the map has no tiles in it; draw an example first"));
    }
    let sets = TileSets::load(&mut map, warnings)?;
    let (mut sprites, mut groups, mut room) = (Vec::new(), Vec::new(), limits::PATTERN_PIXELS);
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
    let tiled = TiledMap { template: map, stacks: stacks.into_iter().map(Vec::from).collect() };
    let pictures = painter.looks()?;
    let painting =
        if painter.is_side_by_side() { Painting::SideBySide } else { Painting::Sprites(painter) };
    Ok((Level { values, pictures, groups, painting }, tiled))
}
