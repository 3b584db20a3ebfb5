//! The Wang sets of a tile set, which Tiled calls terrains, in each form that it has written them.

use super::node::Node;
use crate::Error;
use crate::order::grouped;

/// A tile's colours clockwise from its top edge, edges and corners in turn. 0 is no colour.
pub(super) type Colours = [usize; 8];

pub(super) struct WangSet {
    pub(super) name: String,
    /// Of colour 1 and on, each with its name.
    colours: Vec<(String, f64)>,
    /// With no colour at a place that the set's type leaves out.
    pub(super) tiles: Vec<(u32, Colours)>,
}

pub(super) fn probability(node: &Node) -> Result<f64, Error> {
    let found = Some(node.parsed("probability")?.unwrap_or(1.0))
        .filter(|it: &f64| (0.0..1e30).contains(it));
    found.ok_or_else(|| node.error("a probability is a number, 0 or more"))
}

/// The sets that have tiles.
pub(super) fn read(tile_set: &Node) -> Result<Vec<WangSet>, Error> {
    let sets = tile_set.inside("wangsets").into_iter().map(WangSet::read);
    let mut sets = sets.chain([WangSet::of_terrains(tile_set)]).collect::<Result<Vec<_>, _>>()?;
    sets.retain(|it| !it.tiles.is_empty());
    Ok(sets)
}

/// The name and the probability of each colour. One with no name is called by its number.
fn named(colours: Vec<&Node>) -> Result<Vec<(String, f64)>, Error> {
    let colour = |(node, number): (&Node, usize)| {
        let name = node.get("name").map(str::trim).filter(|it| !it.is_empty());
        Ok((name.map_or_else(|| number.to_string(), String::from), probability(node)?))
    };
    colours.into_iter().zip(1..).map(colour).collect()
}

impl WangSet {
    /// Tiled before 1.5 numbered the colours of edges and of corners apart, in a digit each.
    fn read(set: &Node) -> Result<Self, Error> {
        let edge_colours = set.all("wangedgecolor").count();
        let tile = |tile: &Node| {
            let id = tile.get("wangid").unwrap_or_default();
            let colours: Option<Vec<usize>> =
                match id.strip_prefix("0x").map(|it| usize::from_str_radix(it, 16)) {
                    Some(digits) => {
                        digits.ok().map(|it| (0..8).map(|at| it >> (4 * at) & 15).collect())
                    }
                    None => id.split(',').map(|it| it.trim().parse().ok()).collect(),
                };
            let colours = colours.and_then(|it| Colours::try_from(it).ok());
            let colours = colours.ok_or_else(|| tile.error("a wangid is eight colours"))?;
            let colour = |place: usize| match (set.get("type"), place % 2, colours[place]) {
                (Some("corner"), 0, _) | (Some("edge"), 1, _) => 0,
                (_, 1, corner @ 1..) => corner.saturating_add(edge_colours),
                (.., colour) => colour,
            };
            Ok((tile.required("tileid")?, std::array::from_fn(colour)))
        };
        let tags = ["wangcolor", "wangedgecolor", "wangcornercolor"];
        let colours = tags.map(|tag| Vec::from_iter(set.all(tag))).concat();
        Ok(Self {
            name: set.get("name").unwrap_or_default().into(),
            colours: named(colours)?,
            tiles: set.all("wangtile").map(tile).collect::<Result<_, Error>>()?,
        })
    }

    /// It also wrote terrains, which colour corners.
    fn of_terrains(tile_set: &Node) -> Result<Self, Error> {
        let mut tiles = Vec::new();
        for tile in tile_set.all("tile") {
            let Some(corners) = tile.get("terrain") else { continue };
            let mut colours = [0; 8];
            for (place, terrain) in [7, 1, 5, 3].into_iter().zip(corners.split(',')) {
                colours[place] = terrain.trim().parse::<u16>().map_or(0, |it| usize::from(it) + 1);
            }
            tiles.push((tile.required("id")?, colours));
        }
        Ok(Self {
            name: "Terrains".into(),
            colours: named(tile_set.inside("terraintypes"))?,
            tiles,
        })
    }

    /// As in Tiled, each of a tile's colours weighs on it.
    pub(super) fn weight(&self, colours: &Colours) -> f64 {
        colours.iter().filter_map(|it| Some(self.colours.get(it.checked_sub(1)?)?.1)).product()
    }

    /// Each colour's name, and the tiles that have it all round: at every corner if the set colours
    /// corners, and at every edge if it colours edges.
    pub(super) fn plain_tiles(&self) -> Vec<(String, Vec<u32>)> {
        let is_coloured = [0, 1].map(|first| {
            self.tiles.iter().any(|(_, it)| it[first..].iter().step_by(2).any(|&it| it != 0))
        });
        let (names, name_of) = crate::learn::numbered(self.colours.iter().map(|it| &it.0[..]));
        let mut plain = Vec::new();
        for (id, colours) in &self.tiles {
            let places = (0..8).filter(|place| is_coloured[place % 2]);
            let mut found = places.map(|place| name_of.get(colours[place].checked_sub(1)?));
            if let Some(Some(&name)) = found.next().filter(|first| found.all(|it| it == *first)) {
                plain.push((name, *id));
            }
        }
        grouped(plain).into_iter().map(|(name, ids)| (names[name as usize].into(), ids)).collect()
    }
}
