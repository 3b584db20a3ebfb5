//! A map of pins, or an output, as the values of its level.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::choice::Choice;
use super::gid::TILE_BITS;
use super::layer_order;
use super::layers::{self, Layers};
use super::map::{TiledMap, layout};
use super::node::Node;
use super::numbering::Numbering;
use super::objects::Objects;
use super::parse::parse;
use super::stack::{self, Stack};
use crate::files::text::quote;
use crate::formats::pooled::Pooled;
use crate::formats::read_back::Leeway;
use crate::looks::Looks;
use crate::order::ascending;
use crate::sketch::Sketch;
use crate::{Error, Setting, advice, message};

/// The layers of the level that a map speaks for.
struct Binding {
    /// Per tile layer.
    tiles: Vec<bool>,
    /// The names of the object layers.
    objects: Vec<String>,
}

impl Binding {
    /// What the bound layers hold of `stack`.
    fn part_of(&self, mut stack: Stack, objects: &Objects) -> Stack {
        stack.tiles.iter_mut().zip(&self.tiles).filter(|it| !*it.1).for_each(|it| *it.0 = 0);
        stack.rectangles.retain(|&it| self.objects.contains(&objects.kinds[it as usize].layer));
        stack
    }

    /// The same in words, as in `5 in "Walls" and no rectangle in "Doors"`.
    fn describe(&self, stack: &Stack, level: &TiledMap) -> String {
        let layers = layers::names(&level.template).into_iter().zip(&stack.tiles);
        let tiles = layers.zip(&self.tiles).filter(|it| *it.1).map(|((layer, gid), _)| match gid {
            0 => format!("no tile in {}", quote(&layer)),
            _ => format!("tile {gid} in {}", quote(&layer)),
        });
        let rectangles = self.objects.iter().map(|layer| {
            let is_there = |&&it: &&u32| level.objects.kinds[it as usize].layer == *layer;
            match stack.rectangles.iter().filter(is_there).count() {
                0 => format!("no rectangle in {}", quote(layer)),
                1 => format!("such a rectangle in {}", quote(layer)),
                _ => format!("such rectangles in {}", quote(layer)),
            }
        });
        Vec::from_iter(tiles.chain(rectangles)).join(" and ")
    }
}

impl TiledMap {
    /// What a map of the same tiles shows, however it numbers them. `None` means that `bytes` are no
    /// map. The outer error is for one that cannot be read, and the inner for a cell that is no value.
    pub(crate) fn read_back(
        &self,
        looks: &Looks,
        choice: Choice,
        leeway: &Leeway,
        path: &Path,
        bytes: &[u8],
    ) -> Result<Option<Result<Sketch, Error>>, Error> {
        let Some(mut map) = parse(path, bytes)?.filter(|it| it.tag == "map") else {
            return Ok(None);
        };
        let (stagger, title, is_sketch) =
            (layout(&map)?.1, &looks.title, choice.pin_layers.is_some());
        let places = match leeway.is_for_pins() {
            true => layer_order::places_to_write(&self.template, &map, choice)?,
            false => layer_order::places(&self.template, &map, choice)?,
        };
        let binding = self.binding(&map, &places, choice.pin_layers)?;
        let picks = places.iter().map(Option::is_some).collect();
        let layers = Layers::take(&mut map, stagger, picks, &binding.objects, &mut Vec::new())?;
        // It gains the kinds that only the map has.
        let mut objects = self.objects.clone();
        let Pooled { grid, cells, values, .. } = objects.stacks(&map, &layers, &|_| false)?;
        let places = Vec::from_iter(places.into_iter().flatten());
        let (ours, theirs) = (Numbering::of(&self.template)?, Numbering::of(&map)?);

        let mut alike = FxHashMap::<Stack, Vec<usize>>::default();
        for (value, stack) in self.stacks.iter().enumerate() {
            alike.entry(binding.part_of(stack.clone(), &objects)).or_default().push(value);
        }
        let no_value = |name: &str| Error::new(format!("{title} has no value {}", quote(name)));
        let own_number = |&gid: &u32| {
            let Some(set) = theirs.set_of(gid) else { return Ok(gid) };
            let id = (gid & TILE_BITS) - set.first;
            let stranger = || no_value(&format!("tile {id} of {}", set.label()));
            ours.likeliest_number(gid, set).ok_or_else(stranger)
        };
        let own_kind = |&number: &u32| {
            let kind = &objects.kinds[number as usize];
            let known = Some(number).filter(|&it| (it as usize) < self.objects.kinds.len());
            let usual = || self.objects.usual_for(kind).filter(|_| is_sketch);
            known.or_else(usual).ok_or_else(|| {
                let (layer, like) = (quote(&kind.layer), "this one's name, class and properties");
                Error::new(format!("{title} has no rectangle in {layer} with {like}"))
            })
        };
        let of_collisions = layers::picks_where(&self.template, &layers::is_of_collisions);
        let has_collisions_alone = |stack: &Stack| {
            stack.tiles.iter().zip(&of_collisions).all(|(&gid, &is_so)| is_so || gid == 0)
                && stack.tiles.iter().any(|&gid| gid != 0)
        };
        // In a sketch an empty cell binds, so only a mark makes a hole.
        let has_holes = leeway.has_holes && (!is_sketch || choice.holes.is_some());
        let set = |stack: &Stack| -> Result<Option<Vec<usize>>, Error> {
            let stack = binding.part_of(stack.restacked(&places, binding.tiles.len()), &objects);
            let tiles = stack.tiles.iter().map(own_number).collect::<Result<Vec<_>, _>>()?;
            let bound = tiles.iter().zip(&binding.tiles).filter(|it| *it.1).map(|it| *it.0);
            if has_holes && stack::is_hole(&Vec::from_iter(bound), choice.holes) {
                return Ok(None);
            }
            let kinds = stack.rectangles.iter().map(own_kind).collect::<Result<_, _>>()?;
            let stack = Stack { tiles, rectangles: ascending(kinds) };
            let values = alike.get(&stack).ok_or_else(|| match is_sketch {
                true => Error::new(format!(
                    "{title} has no cell with {}",
                    binding.describe(&stack, self)
                )),
                false => {
                    let remedy =
                        advice!["; ", Setting::pin_layers, " draws the other layers to suit"];
                    let can_help = leeway.has_holes && has_collisions_alone(&stack);
                    no_value(&format!("gid {}", objects.name_of(&stack)))
                        .and(can_help.then_some(remedy).into())
                }
            })?;
            Ok(Some(values.clone()))
        };
        Ok(Some(Sketch::of_file(&looks.legend, grid, cells, values.iter().map(set), leeway)))
    }

    /// The layers that `pin_layers` names in a `map` whose tile layers have these `places`, or else all.
    fn binding(
        &self,
        map: &Node,
        places: &[Option<usize>],
        pin_layers: Option<&str>,
    ) -> Result<Binding, Error> {
        let mut tiles = vec![pin_layers.is_none(); self.stacks[0].tiles.len()];
        let Some(names) = pin_layers.map(layers::listed) else {
            return Ok(Binding { tiles, objects: self.objects.layers.clone() });
        };
        let mut objects = Vec::new();
        for name in names {
            let picks = layers::picks_where(map, &|it| it == name);
            let picked = places.iter().zip(picks).filter(|it| it.1);
            let bound = Vec::from_iter(picked.filter_map(|it| *it.0));
            bound.iter().for_each(|&place| tiles[place] = true);
            let has_objects = layers::has_objects(map, &name);
            let fault = if has_objects && self.objects.learns(&name) {
                objects.push(name);
                continue;
            } else if !bound.is_empty() {
                continue;
            } else if has_objects {
                let remedy = advice!["; name it in ", Setting::objects, " too"];
                Error::saying(message![
                    "the object layer ",
                    quote(&name),
                    " is not learned",
                    remedy
                ])
            } else if layers::has(map, &name) {
                let known =
                    Vec::from_iter(layers::names(&self.template).iter().map(|it| quote(it)));
                let (name, known) = (quote(&name), known.join(", "));
                Error::new(format!("{name} is none of the tile layers that are learned ({known})"))
            } else {
                let tag = if self.objects.learns(&name) { "objectgroup" } else { "layer" };
                layers::lacking(map, tag, &name)
            };
            return Err(fault.blaming(Setting::pin_layers));
        }
        Ok(Binding { tiles, objects })
    }
}
