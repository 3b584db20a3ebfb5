//! A map that outputs of its size are written over, so that all else in it stays.

use rustc_hash::FxHashMap;

use super::gid::TILE_BITS;
use super::layer_order;
use super::layers::{self, Layers};
use super::node::Node;
use super::numbering::Numbering;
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
    pub(super) stacks: Vec<Vec<u32>>,
}

impl Base {
    /// The layers of `map` that are `picked` stand for those of `level`, which has these `stacks`.
    pub(super) fn new(
        mut map: Node,
        stagger: Option<Stagger>,
        picked: Option<&str>,
        (level, stacks): (&Node, &[Vec<u32>]),
    ) -> Result<Self, Error> {
        let mut taken = map.clone();
        let Layers { grid, corner, .. } = Layers::take(&mut taken, stagger, picked, &mut vec![])?;
        let mut matched = layer_order::all_matches(level, &taken)?.into_iter();
        let place = |is_picked: bool| is_picked.then(|| matched.next()).flatten();
        let mut places = Vec::from_iter(layers::picks(&map, picked).into_iter().map(place));
        let stacks = renumbered(stacks, &Numbering::of(level)?, &mut map)?;

        map.children.retain(|it| it.tag != "editorsettings");
        let found = ascending(places.iter().filter_map(|&it| it).collect());
        for lacking in (0..stacks[0].len()).filter(|it| found.binary_search(it).is_err()) {
            let under = places.iter().rposition(|it| it.is_some_and(|it| it < lacking));
            let place = layer_order::adopt(&mut map, under.map_or(0, |it| it + 1), level, lacking);
            places.insert(place, Some(lacking));
        }
        for (layer, _) in
            layers::all_mut(&mut map).into_iter().zip(&places).filter(|it| it.1.is_some())
        {
            layer.children.retain(|it| it.tag != "data");
        }
        Ok(Self { map, grid, corner, places, stacks })
    }
}

/// `stacks` in the numbers of `map`, to which are added the tile sets that this takes.
fn renumbered(
    stacks: &[Vec<u32>],
    ours: &Numbering,
    map: &mut Node,
) -> Result<Vec<Vec<u32>>, Error> {
    for set in map.children.iter_mut().filter(|it| it.tag == "tileset") {
        ours.mend(set)?;
    }
    let mut theirs = Numbering::of(map)?;
    let (mut numbers, mut lacking) = (FxHashMap::default(), Vec::new());
    for gid in ascending(stacks.concat()) {
        let Some(set) = ours.set_of(gid) else { continue };
        match theirs.likeliest_number(gid, set) {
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
    Ok(stacks.iter().map(|stack| stack.iter().map(number).collect()).collect())
}
