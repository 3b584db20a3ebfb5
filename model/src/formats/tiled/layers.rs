//! Takes the tiles out of a map's layers.

use super::data;
use super::gid::TILE_BITS;
use super::node::Node;
use super::rectangles::frame;
use crate::files::picture::{Pixel, parse_colour};
use crate::files::text::{did_you_mean, quote};
use crate::files::{limits, table};
use crate::memory::check_memory;
use crate::{Error, ErrorKind, Grid, Message, Setting, Stagger, advice, message};

/// The most that a tile takes while it is unpacked, and a cell while it is learned from.
const UNPACKING_BYTES: u64 = 12;
const LEARNING_BYTES: u64 = 20;

/// The layers that are learned.
pub(super) struct Layers {
    pub(super) grid: Grid,
    /// Where its first cell lies, if the map is infinite.
    pub(super) corner: Option<[i64; 2]>,
    pub(super) looks: Vec<Look>,
    /// Per cell, its tile in each layer.
    pub(super) cells: Vec<u32>,
    /// The object layers, whole.
    pub(super) objects: Vec<Node>,
}

/// How a layer is drawn, with what it has from its groups.
#[derive(Clone, Copy)]
pub(super) struct Look {
    pub(super) offset: [i32; 2],
    /// Each channel is multiplied by this.
    pub(super) tint: [f32; 4],
}

/// A box of one layer's cells: left, top, width and height.
struct Chunk([i64; 4], Vec<u32>);

#[derive(Default)]
struct Walk<'a> {
    /// For each tile layer to come, whether it is learned.
    picks: std::vec::IntoIter<bool>,
    /// The names of the object layers that are.
    object_picks: &'a [String],
    size: [i64; 2],
    /// How many more tiles may be read.
    room: usize,
    layers: Vec<(Look, Vec<Chunk>)>,
    objects: Vec<Node>,
    left_out: Vec<String>,
    has_lost_rectangles: bool,
}

/// The names of a map's tile layers.
pub(super) fn names(parent: &Node) -> Vec<String> {
    parent.layers("layer").into_iter().map(|it| it.name().to_owned()).collect()
}

/// Whether `map` has an object layer of this name.
pub(super) fn has_objects(map: &Node, name: &str) -> bool {
    map.layers("objectgroup").iter().any(|it| it.name() == name)
}

/// The error of a `map` that has no tile layer or no object layer, as `tag` says, of this `name`.
pub(super) fn lacking(map: &Node, tag: &str, name: &str) -> Error {
    let known = Vec::from_iter(map.layers(tag).into_iter().map(Node::name));
    let hint = did_you_mean(name, known.iter().copied());
    let all = Vec::from_iter(known.iter().take(20).map(|it| quote(it))).join(", ");
    let all = if known.is_empty() { "none" } else { &all[..] };
    let kind = if tag == "layer" { "tile" } else { "object" };
    let is_of_objects = tag == "layer" && has_objects(map, name);
    Error::saying(message![
        "there is no {kind} layer ",
        quote(name),
        " (it has {all}){hint}",
        is_of_objects.then(|| advice!["; ", Setting::objects, " learns that object layer"]),
    ])
}

/// For each tile layer, whether `picked` names it or a group around it.
pub(super) fn picks(map: &Node, picked: Option<&str>) -> Result<Vec<bool>, Error> {
    let Some(picked) = picked.map(listed) else { return Ok(picks_where(map, &|_| true)) };
    match picked.iter().find(|it| !has(map, it)) {
        Some(stray) => Err(lacking(map, "layer", stray).blaming(Setting::layers)),
        None => Ok(picks_where(map, &|name| picked.iter().any(|it| it == name))),
    }
}

/// For each tile layer, whether its name or that of a group around it passes a `test`.
pub(super) fn picks_where(parent: &Node, test: &dyn Fn(&str) -> bool) -> Vec<bool> {
    let mut picks = Vec::new();
    for child in &parent.children {
        let passes = || test(child.name());
        match &child.tag[..] {
            "layer" => picks.push(passes()),
            "group" if passes() => picks.extend(names(child).iter().map(|_| true)),
            "group" => picks.extend(picks_where(child, test)),
            _ => {}
        }
    }
    picks
}

/// Whether a layer's name says that it holds collisions, and not that it has none.
pub(super) fn is_of_collisions(name: &str) -> bool {
    let name = name.to_lowercase();
    (name.contains("collision") || name.contains("collid")) && !name.starts_with("no")
}

pub(super) fn listed(picked: &str) -> Vec<String> {
    table::split(picked, ',').into_iter().map(table::unquoted).collect()
}

/// The highest number of a tile in any layer or object.
pub(super) fn last_tile(map: &Node) -> Result<u32, Error> {
    fn of_objects(node: &Node) -> u32 {
        let own = node.parsed("gid").ok().flatten().unwrap_or(0) & TILE_BITS;
        node.children.iter().map(of_objects).fold(own, u32::max)
    }
    let all = picks(map, None)?;
    let cells = Layers::take(&mut map.clone(), None, all, &[], &mut Vec::new())?.cells;
    Ok(cells.iter().map(|gid| gid & TILE_BITS).fold(of_objects(map), u32::max))
}

fn check_nesting(parent: &Node) -> Result<(), Error> {
    let holds_layers = ["map", "group"].contains(&&parent.tag[..]);
    parent.children.iter().try_for_each(|child| match &child.tag[..] {
        "layer" | "group" if !holds_layers => {
            Err(child
                .error(format!("it lies in {}, and only a group holds layers", parent.label())))
        }
        _ => check_nesting(child),
    })
}

/// Those of the `picked` layers and groups that a map has, if it has any.
pub(super) fn present(map: &Node, picked: &str) -> Option<String> {
    let mut picked = table::split(picked, ',');
    picked.retain(|&name| has(map, &table::unquoted(name)));
    (!picked.is_empty()).then(|| picked.join(","))
}

impl Layers {
    /// A cell's tile in each layer.
    pub(super) fn tiles(&self, cell: usize) -> &[u32] {
        &self.cells[cell * self.looks.len()..][..self.looks.len()]
    }

    /// Leaves in `map` only the tile layers that are [picked](picks) and the layers of these
    /// `objects`, all empty. The warning that lists what is left out blames [`Setting::layers`].
    pub(super) fn take(
        map: &mut Node,
        stagger: Option<Stagger>,
        picks: Vec<bool>,
        objects: &[String],
        warnings: &mut Vec<Message>,
    ) -> Result<Self, Error> {
        check_nesting(map)?;
        let size = [map.required::<u32>("width")?.into(), map.required::<u32>("height")?.into()];
        let mut walk = Walk {
            picks: picks.into_iter(),
            object_picks: objects,
            size,
            room: limits::LEVEL_CELLS,
            ..Walk::default()
        };
        walk.visit(map, Look { offset: [0; 2], tint: [1.0; 4] })?;
        let Walk { layers, objects, mut left_out, has_lost_rectangles, .. } = walk;
        if !left_out.is_empty() {
            let more = (left_out.len() > 8).then(|| format!(" and {} more", left_out.len() - 8));
            left_out.truncate(8);
            let remedy = (has_lost_rectangles && stagger.is_none())
                .then(|| advice!["; ", Setting::objects, " learns a layer's rectangles"]);
            let warning = message!["left out: ", left_out.join(", "), more, remedy];
            warnings.push(warning.blaming(Setting::layers));
        }

        // An infinite map is as large as what is drawn in it.
        let tiles = || {
            layers
                .iter()
                .enumerate()
                .flat_map(|(layer, it)| it.1.iter().flat_map(move |it| it.tiles(layer)))
        };
        let (mut low, mut high) = ([0; 2], size);
        let is_infinite = map.get("infinite") == Some("1");
        if is_infinite && tiles().next().is_some() {
            low = [0, 1].map(|axis| tiles().map(|it| it.0[axis]).min().unwrap_or(0));
            high = [0, 1].map(|axis| tiles().map(|it| it.0[axis] + 1).max().unwrap_or(1));
        }
        let [width, height] = [0, 1].map(|axis| (high[axis] - low[axis]) as usize);
        check_size([width, height], layers.len().max(1), limits::LEVEL_CELLS)?;
        let parity = [low[0].rem_euclid(2) as usize, low[1].rem_euclid(2) as usize, 0];
        let grid = Grid::new(1, 1)?.staggered(stagger).part(parity, [width, height, 1])?;
        check_memory(grid.cells() as u64 * (LEARNING_BYTES + 4 * layers.len() as u64))?;
        let mut cells = vec![0; grid.cells() * layers.len()];
        for ([x, y], layer, gid) in tiles() {
            if let Ok(cell) = grid.cell_at([(x - low[0]) as usize, (y - low[1]) as usize, 0]) {
                cells[cell * layers.len() + layer] = gid;
            }
        }
        let looks = layers.iter().map(|it| it.0).collect();
        Ok(Self { grid, corner: is_infinite.then_some(low), looks, cells, objects })
    }
}

/// Whether there is a tile layer or a group of this name.
pub(super) fn has(map: &Node, name: &str) -> bool {
    ["layer", "group"].iter().flat_map(|tag| map.layers(tag)).any(|it| it.name() == name)
}

fn check_size([width, height]: [usize; 2], layers: usize, room: usize) -> Result<(), Error> {
    let most = limits::LEVEL_CELLS;
    match width.saturating_mul(height).saturating_mul(layers) <= room {
        true => Ok(()),
        false => Err(ErrorKind::TooLarge.saying(message![
            "at {width}x{height}, the layers are over the limit of {most} tiles in all; crop the map",
            advice![", or pick fewer with ", Setting::layers],
        ])),
    }
}

impl Chunk {
    /// The position, the layer and the number of each tile that is drawn.
    fn tiles(&self, layer: usize) -> impl Iterator<Item = ([i64; 2], usize, u32)> {
        let [left, top, width, _] = self.0;
        let drawn = (0..).zip(&self.1).filter(|it| *it.1 & TILE_BITS != 0);
        drawn.map(move |(at, &gid)| ([left + at % width, top + at / width], layer, gid))
    }
}

impl Walk<'_> {
    fn visit(&mut self, parent: &mut Node, outer: Look) -> Result<(), Error> {
        for mut child in std::mem::take(&mut parent.children) {
            let name = child.name();
            let is_picked = child.tag == "layer" && self.picks.next() == Some(true);
            match &child.tag[..] {
                "group" => {
                    let look = outer.with(&child)?;
                    self.visit(&mut child, look)?;
                    if names(&child).is_empty() && child.layers("objectgroup").is_empty() {
                        continue;
                    }
                }
                "layer" if is_picked => {
                    let chunks = self.chunks(&child).map_err(|error| child.locate(error))?;
                    self.layers.push((outer.with(&child)?, chunks));
                    child.children.retain(|it| it.tag != "data");
                    child.attributes.retain(|it| !["startx", "starty"].contains(&&it.0[..]));
                }
                "objectgroup" if self.object_picks.iter().any(|it| it == name) => {
                    let others = child.all("object").filter(|it| frame(it).is_none()).count();
                    self.left_out.extend((others > 0).then(|| {
                        format!(
                            "the objects of layer {} that are no rectangles ({others})",
                            quote(name)
                        )
                    }));
                    self.objects.push(child.clone());
                    child.children.retain(|it| it.tag != "object");
                }
                "layer" | "objectgroup" | "imagelayer" => {
                    // Whoever has picked object layers has left the others out on purpose.
                    self.has_lost_rectangles |= self.object_picks.is_empty()
                        && child.children.iter().any(|it| frame(it).is_some());
                    let kind = match child.all("object").count() {
                        _ if child.tag == "layer" => "tile layer".into(),
                        _ if child.tag == "imagelayer" => "image layer".into(),
                        1 => "the object of layer".into(),
                        objects => format!("the {objects} objects of layer"),
                    };
                    self.left_out.push(format!("{kind} {}", quote(name)));
                    continue;
                }
                _ => {}
            }
            parent.children.push(child);
        }
        Ok(())
    }

    fn chunks(&mut self, layer: &Node) -> Result<Vec<Chunk>, Error> {
        let data = layer.child("data").ok_or_else(|| Error::new("it has no data"))?;
        let is_whole = data.child("chunk").is_none()
            && (!data.text.trim().is_empty() || !data.children.is_empty());
        let holders = if is_whole {
            vec![(layer, data)]
        } else {
            data.all("chunk").map(|it| (it, it)).collect()
        };
        let chunk = |(bounds, holder): (&Node, &Node)| {
            let corner = |name| {
                Ok::<_, Error>(
                    bounds.parsed::<i32>(name)?.filter(|_| !is_whole).unwrap_or(0).into(),
                )
            };
            let side =
                |name, usual| Ok::<_, Error>(bounds.parsed::<u32>(name)?.map_or(usual, i64::from));
            let place = [
                corner("x")?,
                corner("y")?,
                side("width", self.size[0])?,
                side("height", self.size[1])?,
            ];
            let [width, height] = [place[2] as usize, place[3] as usize];
            check_size([width, height], 1, self.room)?;
            check_memory((width * height) as u64 * UNPACKING_BYTES)?;
            self.room -= width * height;
            Ok(Chunk(place, data::read(data, holder, width * height)?))
        };
        holders.into_iter().map(chunk).collect()
    }
}

impl Look {
    fn with(self, layer: &Node) -> Result<Self, Error> {
        let number = |name, usual: f32| Ok::<_, Error>(layer.parsed(name)?.unwrap_or(usual));
        let moved = [number("offsetx", 0.0)?, number("offsety", 0.0)?].map(|it| it.round() as i16);
        let tint = layer.get("tintcolor").and_then(colour).unwrap_or([255; 4]);
        let mut tint = tint.map(|it| f32::from(it) / 255.0);
        tint[3] *=
            number("opacity", 1.0)?.clamp(0.0, 1.0) * number("visible", 1.0)?.clamp(0.0, 1.0);
        Ok(Self {
            offset: [0, 1].map(|axis| self.offset[axis] + i32::from(moved[axis])),
            tint: [0, 1, 2, 3].map(|channel| self.tint[channel] * tint[channel]),
        })
    }
}

/// A colour as Tiled writes it: `rrggbb` or `aarrggbb`, with or without `#`.
pub(super) fn colour(text: &str) -> Option<Pixel> {
    let digits = text.trim_start_matches('#');
    let (alpha, rest) = digits.split_at_checked(digits.len().checked_sub(6)?)?;
    parse_colour(&format!("#{rest}{alpha}"))
}
