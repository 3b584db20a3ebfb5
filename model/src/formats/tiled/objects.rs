//! The object layers that are learned. Their rectangles are read as cells, and written as rectangles.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::json::property_value;
use super::layers::{self, Layers};
use super::node::Node;
use super::rectangles::{self, FRAME, Ruler, Span, frame};
use super::stack::{self, Stack};
use crate::files::limits;
use crate::files::text::quote;
use crate::formats::pooled::Pooled;
use crate::memory::check_memory;
use crate::order::ascending;
use crate::{Error, Grid, Message, Setting, advice, ensure, message};

/// What a cell of a rectangle takes while it is read.
const COVER_BYTES: u64 = 20;

#[derive(Clone, Default)]
pub(super) struct Objects {
    /// Their names.
    pub(super) layers: Vec<String>,
    pub(super) kinds: Vec<Kind>,
    numbers: FxHashMap<Key, u32>,
}

/// The rectangles of one layer that differ only in where they lie.
#[derive(Clone)]
pub(super) struct Kind {
    pub(super) layer: String,
    /// The first of them, with no id and no place.
    pub(super) object: Node,
    count: usize,
}

/// What tells kinds apart, alike in both of Tiled's formats.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Key {
    layer: String,
    name: String,
    class: String,
    properties: Vec<(String, String)>,
}

impl Key {
    fn of(layer: &str, object: &Node) -> Self {
        let properties = object.inside("properties").into_iter();
        let properties = properties.map(|it| (it.name().to_owned(), property_value(it)));
        Self {
            layer: layer.into(),
            name: object.name().into(),
            class: object.class().into(),
            properties: ascending(properties.collect()),
        }
    }
}

impl Objects {
    pub(super) fn new(picked: Option<&str>) -> Self {
        Self { layers: picked.map(layers::listed).unwrap_or_default(), ..Self::default() }
    }

    pub(super) fn learns(&self, layer: &str) -> bool {
        self.layers.iter().any(|it| it == layer)
    }

    /// The number of the kind of a rectangle, of which there are now `count` more.
    fn count_in(&mut self, layer: &str, object: &Node, count: usize) -> u32 {
        let number = *self.numbers.entry(Key::of(layer, object)).or_insert(self.kinds.len() as u32);
        if number as usize == self.kinds.len() {
            let mut object = object.clone();
            let is_own = |name: &str| name == "id" || FRAME.as_flattened().contains(&name);
            object.attributes.retain(|it| !is_own(&it.0));
            self.kinds.push(Kind { layer: layer.into(), object, count: 0 });
        }
        self.kinds[number as usize].count += count;
        number
    }

    /// Adds the kinds of another map, and returns our number for each.
    pub(super) fn add(&mut self, other: &Self) -> Vec<u32> {
        other.kinds.iter().map(|it| self.count_in(&it.layer, &it.object, it.count)).collect()
    }

    /// The commonest kind in the layer of a rectangle that has no name, class or property.
    pub(super) fn usual_for(&self, Kind { layer, object, .. }: &Kind) -> Option<u32> {
        let is_bare = Key::of("", object) == Key::default();
        let alike = (0..).zip(&self.kinds).filter(|(_, kind)| is_bare && kind.layer == *layer);
        alike.min_by_key(|(_, kind)| Reverse(kind.count)).map(|(number, _)| number)
    }

    /// A value's name: its tiles, and then the layer and the kind of each rectangle.
    pub(super) fn name_of(&self, stack: &Stack) -> String {
        let kind = |&it: &u32| format!("+{}#{}", self.kinds[it as usize].layer, it + 1);
        stack::name_of(&stack.tiles) + &String::from_iter(stack.rectangles.iter().map(kind))
    }

    /// What each cell holds of the `layers` that were taken from `map`. No rectangle covers a cell
    /// whose tiles make it a hole.
    pub(super) fn stacks(
        &mut self,
        map: &Node,
        layers: &Layers,
        is_hole: &dyn Fn(&[u32]) -> bool,
    ) -> Result<Pooled<Stack>, Error> {
        let (grid, mut spans) = (layers.grid, Vec::new());
        for layer in &layers.objects {
            let ruler = Ruler::of(map, layers.corner).ok_or_else(|| {
                let cause = "rectangles do not follow the cells of a staggered or hexagonal map";
                layer.error(cause).blaming(Setting::objects)
            })?;
            for object in &layer.children {
                let Some(span) = frame(object).map(|it| ruler.span(it, grid.size())) else {
                    continue;
                };
                spans.push((self.count_in(layer.name(), object, 1), span));
            }
        }
        let area: u64 = spans.iter().map(|(_, [xs, ys])| (xs.len() * ys.len()) as u64).sum();
        let most = limits::LEVEL_CELLS as u64;
        ensure!(area <= most, TooLarge, "its rectangles are over the limit of {most} cells in all");
        check_memory(area * COVER_BYTES)?;
        let covers = spans.into_iter().flat_map(|(kind, span)| {
            rectangles::cells(span).map(move |[x, y]| (grid.cell([x, y, 0]) as u32, kind))
        });
        let (cells, kinds): (Vec<u32>, Vec<u32>) = ascending(covers.collect()).into_iter().unzip();
        let held = (0..grid.cells()).map(|cell| {
            let [first, end] =
                [cell, cell + 1].map(|end| cells.partition_point(|&it| (it as usize) < end));
            let tiles = layers.tiles(cell);
            (tiles, if first < end && is_hole(tiles) { &kinds[..0] } else { &kinds[first..end] })
        });
        let Pooled { grid, cells, also, values } = Pooled::new(grid, held);
        let values = values
            .into_iter()
            .map(|(tiles, kinds)| Stack { tiles: tiles.to_vec(), rectangles: kinds.to_vec() });
        Ok(Pooled { grid, cells, also, values: values.collect() })
    }

    /// Makes the rectangles of `map` cover the cells of `grid` with the kinds that are `held` there.
    /// One that already does stays as it is. The map was of the size `old`.
    pub(super) fn write(
        &self,
        map: &mut Node,
        ruler: Ruler,
        old: [usize; 3],
        grid: Grid,
        held: &[&[u32]],
    ) {
        let holds = |kind: u32, [x, y]: [usize; 2]| {
            x < grid.size()[0] && y < grid.size()[1] && held[grid.cell([x, y, 0])].contains(&kind)
        };
        let marks = |kind: u32, span: Span| rectangles::cells(span).map(move |at| (kind, at));
        let reach = [0, 1, 2].map(|axis| old[axis].max(grid.size()[axis]));
        let objects = map.layers("objectgroup").into_iter().flat_map(|layer| &layer.children);
        let (mut next_id, mut done) = (map.next_id("nextobjectid", objects), FxHashSet::default());
        for layer in map.layers_mut("objectgroup").into_iter().filter(|it| self.learns(it.name())) {
            let name = layer.name().to_owned();
            layer.children.retain(|object| {
                let Some(span) = frame(object).map(|it| ruler.span(it, reach)) else { return true };
                let kind = self.numbers.get(&Key::of(&name, object)).copied();
                let stays =
                    rectangles::cells(span.clone()).all(|at| kind.is_some_and(|it| holds(it, at)));
                if let Some(kind) = kind.filter(|_| stays) {
                    done.extend(marks(kind, span));
                }
                stays
            });
        }
        let mut new = FxHashMap::<&str, Vec<Node>>::default();
        for (cell, kinds) in held.iter().enumerate() {
            let [x, y, _] = grid.position(cell);
            for &kind in *kinds {
                if done.contains(&(kind, [x, y])) {
                    continue;
                }
                let is_free = |at: [usize; 2]| holds(kind, at) && !done.contains(&(kind, at));
                let span = rectangles::grown([x, y], is_free);
                let Kind { layer, object, .. } = &self.kinds[kind as usize];
                let mut object = ruler.place(object.clone(), &span);
                object.attributes.insert(0, ("id".into(), next_id.to_string()));
                new.entry(&layer[..]).or_default().push(object);
                done.extend(marks(kind, span));
                next_id += 1;
            }
        }
        for layer in map.layers_mut("objectgroup") {
            let objects = new.remove(layer.name()).unwrap_or_default();
            layer.children.extend(objects);
        }
        map.set("nextobjectid", next_id);
    }

    /// Warnings of the collisions in `map` that will not follow the tiles which are written over it.
    pub(super) fn staying(&self, map: &Node) -> Vec<Message> {
        let warning = |layer: &Node| {
            let (name, is_learned) = (quote(layer.name()), self.learns(layer.name()));
            let rectangles = layer.children.iter().filter_map(frame).count();
            let count = layer.all("object").count() - if is_learned { rectangles } else { 0 };
            let which = if is_learned { " that are no rectangles" } else { "" };
            let can_help = !is_learned && rectangles > 0 && Ruler::of(map, None).is_some();
            (count > 0 && (is_learned || layers::is_of_collisions(layer.name()))).then(|| {
                message![
                    "the objects of layer {name}{which} ({count}) stay where they are, even over new ground",
                    can_help.then(|| advice!["; ", Setting::objects, " {name} redraws its rectangles"]),
                ]
            })
        };
        map.layers("objectgroup").into_iter().filter_map(warning).take(8).collect()
    }
}
