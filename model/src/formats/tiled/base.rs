//! A map that outputs are written over, so that all else in it stays.

use rustc_hash::FxHashMap;

use super::gid::TILE_BITS;
use super::layers::{self, Layers};
use super::node::Node;
use super::numbering::Numbering;
use super::rectangles::Ruler;
use super::stack::Stack;
use super::{cells, layer_order};
use crate::learn::numbered;
use crate::order::{ascending, grouped};
use crate::{Error, Grid, Stagger, ensure};

#[derive(Clone)]
pub(super) struct Base {
    /// Whole, but for the cells of the layers that are written.
    pub(super) map: Node,
    pub(super) grid: Grid,
    /// Where the first cell lies, if the map is infinite.
    pub(super) corner: Option<[i64; 2]>,
    /// Per tile layer, its place in a stack if it is written.
    pub(super) places: Vec<Option<usize>>,
    /// The level's, in this map's numbers.
    pub(super) stacks: Vec<Stack>,
    /// Whether outputs of any size have it in their top left corner. Otherwise only those of its own do.
    pub(super) is_resizable: bool,
}

impl Base {
    /// The layers of `map` have these `places` in `level`, which has these `stacks`.
    pub(super) fn new(
        mut map: Node,
        stagger: Option<Stagger>,
        mut places: Vec<Option<usize>>,
        (level, stacks): (&Node, &[Stack]),
    ) -> Result<Self, Error> {
        let picks = places.iter().map(Option::is_some).collect();
        let Layers { grid, corner, .. } =
            Layers::take(&mut map.clone(), stagger, picks, &[], &mut Vec::new())?;
        let stacks = renumbered(stacks, &Numbering::of(level)?, &mut map)?;

        let found = ascending(places.iter().filter_map(|&it| it).collect());
        for lacking in (0..stacks[0].tiles.len()).filter(|it| found.binary_search(it).is_err()) {
            let under = places.iter().rposition(|it| it.is_some_and(|it| it < lacking));
            let place = layer_order::adopt(&mut map, under.map_or(0, |it| it + 1), level, lacking);
            places.insert(place, Some(lacking));
        }
        layer_order::adopt_objects(&mut map, level);
        let layers = map.layers_mut("layer").into_iter().zip(&places);
        for (layer, _) in layers.filter(|it| it.1.is_some()) {
            layer.children.retain(|it| it.tag != "data");
        }
        Ok(Self { map, grid, corner, places, stacks, is_resizable: false })
    }

    /// Whether an output on `sites` is written over it.
    pub(super) fn serves(&self, sites: Grid) -> bool {
        self.grid.stagger() == sites.stagger()
            && (self.is_resizable || self.grid.size() == sites.size())
    }

    /// The map, grown or cropped to `sites`. An object stays if it starts in the part that does.
    pub(super) fn resized(&self, sites: Grid) -> Result<Node, Error> {
        let (mut map, old, new) = (self.map.clone(), self.grid.size(), sites.size());
        if let Some(ruler) = Ruler::of(&map, self.corner) {
            let is_cut_off = |object: &Node| {
                (0..2).any(|axis| new[axis] < old[axis] && ruler.is_past(object, axis, new[axis]))
            };
            for layer in map.layers_mut("objectgroup") {
                layer.children.retain(|it| it.tag != "object" || !is_cut_off(it));
            }
        }
        if new == old || self.corner.is_some() {
            return Ok(map);
        }
        let picks = self.places.iter().map(Option::is_none).collect();
        let others = Layers::take(&mut map.clone(), None, picks, &[], &mut Vec::new())?;
        let layers = map.layers_mut("layer").into_iter().zip(&self.places);
        for (place, (layer, _)) in layers.filter(|it| it.1.is_none()).enumerate() {
            let (gids, held) = numbered((0..sites.cells()).map(|site| {
                let at = sites.position(site);
                let is_old = at[0] < old[0] && at[1] < old[1];
                if is_old { others.tiles(others.grid.cell(at))[place] } else { 0 }
            }));
            let gids = Vec::from_iter(gids.iter().map(u32::to_string));
            layer.children.retain(|it| it.tag != "data");
            layer.children.push(cells::whole(sites, held.iter().map(|&it| &gids[it as usize][..])));
            layer.set("width", new[0]);
            layer.set("height", new[1]);
        }
        Ok(map.with("width", new[0]).with("height", new[1]))
    }
}

/// `stacks` in the numbers of `map`, to which are added the tile sets that this takes.
fn renumbered(stacks: &[Stack], ours: &Numbering, map: &mut Node) -> Result<Vec<Stack>, Error> {
    for set in map.children.iter_mut().filter(|it| it.tag == "tileset") {
        ours.mend(set)?;
    }
    let mut theirs = Numbering::of(map)?;
    let (mut numbers, mut lacking) = (FxHashMap::default(), Vec::new());
    for gid in ascending(stacks.iter().flat_map(|it| &it.tiles).copied().collect()) {
        let Some(set) = ours.set_of(gid) else { continue };
        match theirs.number_to_write(gid, ours) {
            Some(number) => _ = numbers.insert(gid, number),
            None => lacking.push((set.first, gid)),
        }
    }
    if !lacking.is_empty() {
        let in_use = numbers.values().map(|gid| gid & TILE_BITS);
        let mut last = in_use.fold(layers::last_tile(map)?, u32::max);
        for (_, gids) in grouped(lacking) {
            let Some(set) = ours.set_of(gids[0]) else { continue };
            let first = theirs.end().max(last + 1);
            for gid in gids {
                let number = first.saturating_add((gid & TILE_BITS) - set.first);
                ensure!(number <= TILE_BITS, TooLarge, "it has no numbers left for more tiles");
                numbers.insert(gid, number | gid & !TILE_BITS);
                last = last.max(number);
            }
            let set = set.node.clone().with("firstgid", first);
            theirs.push(&set)?;
            map.add_tile_set(set);
        }
    }
    let number = |gid: &u32| *numbers.get(gid).unwrap_or(gid);
    let stack = |it: &Stack| Stack { tiles: it.tiles.iter().map(number).collect(), ..it.clone() };
    Ok(stacks.iter().map(stack).collect())
}
