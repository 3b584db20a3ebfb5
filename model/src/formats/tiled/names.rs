//! What the designer calls tiles: their classes, properties, terrains, collision shapes and layers.

use std::path::Path;

use super::classes::Classes;
use super::gid::TILE_BITS;
use super::node::Node;
use super::objects::Objects;
use super::stack::Stack;
use super::tile_sets::{TileSet, TileSets};
use crate::looks::groups::{Groups, Sort};
use crate::order::grouped;

/// The names of a map whose values are these `stacks`.
pub(super) fn of_map(
    map: &Node,
    sets: &TileSets,
    objects: &Objects,
    classes: &Classes,
    stacks: &[Stack],
) -> Groups {
    let (mut groups, mut holders) = (Groups::default(), Vec::new());
    let mut layers = vec![Vec::new(); stacks[0].tiles.len()];
    for (value, stack) in stacks.iter().enumerate() {
        for (layer, gid) in layers.iter_mut().zip(&stack.tiles).filter(|(_, gid)| **gid != 0) {
            layer.push(value);
            holders.push((gid & TILE_BITS, value));
        }
    }
    let layers = Vec::from_iter(layers.into_iter().map(|values| groups.part(values)));
    name_layers(map, &layers, &mut groups);
    let mut holders = grouped(holders);
    for (first, set) in sets.all() {
        let mut parts = Vec::new();
        for (gid, values) in holders.split_off(holders.partition_point(|it| it.0 < first)) {
            let part = groups.part(values);
            groups.name(Sort::Tile, &gid.to_string(), [part]);
            parts.push((gid - first, part));
        }
        name_tiles(set, &parts, classes, &mut groups);
    }
    let covers = stacks.iter().enumerate();
    let covers = covers.flat_map(|(value, it)| it.rectangles.iter().map(move |&it| (it, value)));
    for (kind, values) in grouped(covers) {
        let (kind, part) = (&objects.kinds[kind as usize], groups.part(values));
        groups.name(Sort::Layer, &kind.layer, [part]);
        name_part(&kind.object, part, classes, &mut groups);
    }
    groups
}

/// The names of a tile set whose values are the tiles with these `ids`.
pub(super) fn of_tile_set(
    set: &TileSet,
    classes: &Classes,
    ids: impl Iterator<Item = u32>,
) -> Groups {
    let (mut groups, holders) = (Groups::default(), grouped(ids.zip(0..)));
    let parts = Vec::from_iter(holders.into_iter().map(|(id, values)| (id, groups.part(values))));
    name_tiles(set, &parts, classes, &mut groups);
    groups
}

/// Names the layers and the groups in `parent`, whose parts are the first of `parts`. Returns how
/// many those are.
fn name_layers(parent: &Node, parts: &[usize], groups: &mut Groups) -> usize {
    let mut done = 0;
    for child in &parent.children {
        let rest = &parts[done..];
        let count = match &child.tag[..] {
            "layer" => rest.len().min(1),
            "group" => name_layers(child, rest, groups),
            _ => continue,
        };
        groups.name(Sort::Layer, child.name(), rest[..count].to_vec());
        done += count;
    }
    done
}

/// `parts` holds the id and the part of each tile that is in use, from the lowest id.
fn name_tiles(set: &TileSet, parts: &[(u32, usize)], classes: &Classes, groups: &mut Groups) {
    let part_of = |id| Some(parts[parts.binary_search_by_key(id, |it| it.0).ok()?].1);
    for (terrain, ids) in &set.terrains {
        groups.name(Sort::Terrain, terrain, ids.iter().filter_map(part_of));
    }
    for &(id, part) in parts {
        set.tile(id).into_iter().for_each(|tile| name_part(tile, part, classes, groups));
    }
}

/// Names a part by what its tile or its object says.
fn name_part(holder: &Node, part: usize, classes: &Classes, groups: &mut Groups) {
    let mut name = |sort, name: &str| groups.name(sort, name, [part]);
    if !holder.class().is_empty() {
        name(Sort::Class, holder.class());
    }
    if holder.all("objectgroup").any(|it| it.child("object").is_some()) {
        name(Sort::Collides, "");
    }
    for (own, property) in classes.properties(holder) {
        let value = value(property);
        if value.is_none_or(is_on) {
            name(Sort::Property, &own);
        }
        value.into_iter().for_each(|value| name(Sort::Property, &format!("{own}:{value}")));
    }
}

/// `None` for a class, and for a list with items. A file goes by its name, since its path depends on
/// where it is seen from.
fn value(property: &Node) -> Option<&str> {
    let value = property.get("value").unwrap_or(&property.text).trim();
    match property.get("type") {
        kind if kind == Some("class") || !property.children.is_empty() => None,
        Some("file") => Path::new(value).file_name().map_or(Some(value), |it| it.to_str()),
        _ => Some(value),
    }
}

/// Old files give every value as text, so its type is not asked.
fn is_on(value: &str) -> bool {
    !(value.is_empty() || value.eq_ignore_ascii_case("false") || value.parse() == Ok(0.0))
}
