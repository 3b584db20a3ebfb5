//! One map or several as a level.

use rustc_hash::FxHashSet;

use super::base::Base;
use super::choice::Choice;
use super::classes::Classes;
use super::gid::TILE_BITS;
use super::layers::{self, Layers, Look};
use super::map::{TiledMap, shape};
use super::node::Node;
use super::numbering::Numbering;
use super::objects::Objects;
use super::stack::{self, Stack};
use super::tile_sets::{TileSets, without_pictures};
use super::{layer_order, names, sprites};
use crate::files::limits;
use crate::files::text::quote;
use crate::formats::level::{Level, NamedGrid};
use crate::formats::pooled::Pooled;
use crate::learn::Example;
use crate::looks::Painting;
use crate::looks::painter::Layout;
use crate::order::ascending;
use crate::{Error, ErrorKind, Grid, Message, Setting, advice, bail, ensure, message};

/// A layer of collisions with more distinct tiles than this holds the walls' own art.
const MOST_MARKERS: usize = 8;

/// Maps in the layers and the numbering of the first, to which is added what it lacks.
pub(crate) struct Maps {
    /// With no cells.
    template: Node,
    layout: Layout,
    /// Per layer.
    looks: Vec<Look>,
    sets: TileSets,
    objects: Objects,
    classes: Classes,
    picked: Option<String>,
    /// The first map as it was read, if outputs are to be written over it.
    kept: Option<Node>,
    /// The warnings of further maps whose layers were paired by their order.
    pairings: Vec<Message>,
    pub(crate) stacks: Pooled<Stack>,
}

impl Maps {
    /// A map that is not the first may lack some of the layers that are chosen.
    pub(crate) fn read(
        mut map: Node,
        classes: Classes,
        choice: Choice,
        is_first: bool,
        warnings: &mut Vec<Message>,
    ) -> Result<Self, Error> {
        let (layout, stagger) = super::map::layout(&map)?;
        let present = choice.layers.filter(|_| !is_first).and_then(|it| layers::present(&map, it));
        let picks = layers::picks(&map, present.as_deref().or(choice.layers))?;
        let mut objects = Objects::new(choice.objects);
        for name in objects.layers.iter().filter(|it| !layers::has_objects(&map, it)) {
            if is_first {
                return Err(layers::lacking(&map, "objectgroup", name).blaming(Setting::objects));
            }
            warnings.push(message![
                "it has no object layer ",
                quote(name),
                ", so its tiles are learned with no rectangles over them"
            ]);
        }
        let (kept, mut left_out) = ((is_first && choice.fill).then(|| map.clone()), Vec::new());
        let layers = Layers::take(&mut map, stagger, picks, &objects.layers, &mut left_out)?;
        warnings.extend(kept.as_ref().map_or(left_out, |kept| objects.staying(kept)));
        ensure!(!layers.looks.is_empty(), "the map has no tile layer; draw an example in one");
        if layers.cells.iter().all(|&gid| gid == 0) {
            bail!("the map has no tiles in it; draw an example first");
        }
        let is_hole = |tiles: &[u32]| choice.fill && stack::is_hole(tiles, choice.holes);
        let stacks = objects.stacks(&map, &layers, &is_hole)?;
        let sets = TileSets::load(&mut map, warnings)?;
        let (looks, picked) = (layers.looks, choice.layers.map(String::from));
        let (template, pairings) = (map, Vec::new());
        let maps = Self {
            template,
            layout,
            looks,
            sets,
            objects,
            classes,
            picked,
            kept,
            pairings,
            stacks,
        };
        let tiles = maps.stacks.values.iter().flat_map(|it| &it.tiles).map(|gid| gid & TILE_BITS);
        for tile in tiles.filter(|&tile| tile != 0) {
            maps.sets.check(tile).map_err(|error| maps.locate(tile, error))?;
        }
        Ok(maps)
    }

    pub(crate) fn add(&mut self, mut other: Self) -> Result<(), Error> {
        let (ours, theirs) = (shape(&self.template)?, shape(&other.template)?);
        ensure!(ours == theirs, "it is {theirs}, and the first map is {ours}");
        let places = self.add_layers(&other);
        let cells: usize = self.stacks.grids().iter().map(|grid| grid.cells()).sum();
        let most = limits::LEVEL_CELLS;
        if (cells + other.stacks.grid.cells()) * self.looks.len() > most {
            return Err(ErrorKind::TooLarge.saying(message![
                "with it, the maps' layers are over the limit of {most} tiles in all",
                advice!["; pick fewer with ", Setting::layers],
            ]));
        }
        self.renumber(&mut other)?;
        let kinds = self.objects.add(&other.objects);
        for stack in &mut other.stacks.values {
            let rectangles = stack.rectangles.iter().map(|&it| kinds[it as usize]).collect();
            stack.rectangles = ascending(rectangles);
            *stack = stack.restacked(&places, self.looks.len());
        }
        self.classes.add(other.classes);
        self.stacks.add(other.stacks);
        Ok(())
    }

    /// Adds the layers that only `other` has. Returns our place for each of its layers.
    fn add_layers(&mut self, other: &Self) -> Vec<usize> {
        let [ours, theirs] = [&self.template, &other.template].map(layers::names);
        let mut places = layer_order::matches(&ours, &theirs);
        let number = self.stacks.also.len() + 2;
        let pairing = layer_order::pairing(&self.template, &other.template, &places);
        self.pairings.extend(pairing.map(|it| message!["example {number}: ", it]));
        for (layer, &look) in other.looks.iter().enumerate() {
            if places[layer].is_some() {
                continue;
            }
            let below = places[..layer].iter().flatten().max().map_or(0, |place| place + 1);
            let new = layer_order::adopt(&mut self.template, below, &other.template, layer);
            self.looks.insert(new, look);
            self.stacks.values.iter_mut().for_each(|stack| stack.tiles.insert(new, 0));
            places.iter_mut().flatten().for_each(|place| *place += usize::from(*place >= new));
            places[layer] = Some(new);
        }
        places.into_iter().flatten().collect()
    }

    /// Gives the tiles of `other` our numbers, and adds the sets that this takes.
    fn renumber(&mut self, other: &mut Self) -> Result<(), Error> {
        let (mut ours, theirs) = (Numbering::of(&self.template)?, Numbering::of(&other.template)?);
        let tiles = self.stacks.values.iter().flat_map(|it| &it.tiles).map(|gid| gid & TILE_BITS);
        let mut last_used = tiles.max().unwrap_or(0);
        for gid in other.stacks.values.iter_mut().flat_map(|it| &mut it.tiles) {
            let Some(set) = theirs.set_of(*gid) else { continue };
            if ours.same_number(*gid, set).is_none() {
                let first = self.sets.adopt(&other.sets, *gid, last_used)?;
                let node = set.node.clone().with("firstgid", first);
                ours.push(&node)?;
                self.template.add_tile_set(node);
            }
            let no_room = || ErrorKind::TooLarge.because("its tiles' numbers do not fit in a map");
            *gid = ours.same_number(*gid, set).ok_or_else(no_room)?;
            last_used = last_used.max(*gid & TILE_BITS);
        }
        Ok(())
    }

    /// Names the first cell that holds `tile`, unless the fault lies in some other file.
    fn locate(&self, tile: u32, error: Error) -> Error {
        let Pooled { grid, cells, also, values } = &self.stacks;
        let value = values.iter().position(|it| it.tiles.iter().any(|gid| gid & TILE_BITS == tile));
        let place = |grid: &Grid, cells: &[u32]| {
            let cell = cells.iter().position(|&it| Some(it as usize) == value)?;
            Some(format!("cell {}", grid.describe(cell)))
        };
        let further = |(number, it): (usize, &Example)| {
            Some(format!("example {number}, {}", place(&it.grid, &it.cells)?))
        };
        match place(grid, cells).or_else(|| (2..).zip(also).find_map(further)) {
            Some(place) if !error.has_file() => error.at(place),
            _ => error,
        }
    }

    /// Per layer, whether it only marks collisions over the art, and was not asked for by name.
    fn overlays(&self) -> Vec<bool> {
        let asked = self.picked.as_deref().map(layers::listed).unwrap_or_default();
        let is_unasked =
            |name: &str| layers::is_of_collisions(name) && asked.iter().all(|it| it != name);
        let is_overlay = |(layer, is_named): (usize, bool)| {
            let tiles = self.stacks.values.iter().map(|stack| stack.tiles[layer] & TILE_BITS);
            is_named && FxHashSet::from_iter(tiles.filter(|&it| it != 0)).len() <= MOST_MARKERS
        };
        let named = layers::picks_where(&self.template, &is_unasked);
        let overlays = Vec::from_iter(named.into_iter().enumerate().map(is_overlay));
        if overlays.contains(&false) { overlays } else { vec![false; overlays.len()] }
    }

    pub(crate) fn level(self, warnings: &mut Vec<Message>) -> Result<(Level, TiledMap), Error> {
        let (stacks, mut faults) = (&self.stacks.values, Vec::new());
        let painter = sprites::painter(&self.sets, self.layout, &self.looks, stacks, &mut faults)?;
        // The warning tells of the first alone.
        faults.iter_mut().take(1).for_each(|(tile, it)| *it = self.locate(*tile, it.clone()));
        warnings.extend(without_pictures(faults).map(Message::from));
        warnings.extend(self.pairings.iter().cloned());
        let overlays = self.overlays();
        let overlaid = match overlays.contains(&true) && painter.is_side_by_side() {
            true => painter.looks()?.into(),
            false => Default::default(),
        };
        let painter = painter.without(&overlays);
        let Self { template, sets, objects, classes, picked, kept, stacks, .. } = self;
        let (mut values, stacks) = NamedGrid::of(stacks, |stack| objects.name_of(stack))?;
        let is_empty = |it: &Stack| stack::is_hole(&it.tiles, None) && it.rectangles.is_empty();
        values.empty = stacks.iter().position(is_empty);
        let groups = names::of_map(&template, &sets, &objects, &classes, &stacks);
        let pictures = painter.looks()?;
        let painting = match painter.is_side_by_side() {
            true => Painting::SideBySide,
            false => Painting::Sprites(painter),
        };
        let mut tiled = TiledMap { template, stacks, objects, overlaid, base: None };
        if let Some(map) = kept {
            let picks = layers::picks(&map, picked.as_deref())?;
            let places = layer_order::places_of(&tiled.template, &map, &picks)?;
            tiled.base = Some(Base { is_resizable: true, ..tiled.base_of(map, places)? });
        }
        Ok((Level { values, pictures, groups, painting }, tiled))
    }
}
