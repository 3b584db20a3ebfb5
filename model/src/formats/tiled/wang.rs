//! Wang sets, which Tiled calls terrains: tiles fit where the colours of their edges and corners do.

use std::collections::BTreeMap;
use std::path::Path;

use super::gid::{TILE_BITS, variant_flags};
use super::map::TiledMap;
use super::node::Node;
use super::tile_sets::{TileSet, flipped};
use crate::files::limits;
use crate::files::text::{did_you_mean, quote};
use crate::looks::Looks;
use crate::{Axis, Error, ErrorKind, Rules};

/// A tile's colours clockwise from its top edge, edges and corners in turn. 0 is no colour.
type Colours = [usize; 8];

/// The places of the colours that must agree: those of a tile, and of the next along x or y.
const MEETING: [[[usize; 3]; 2]; 2] = [[[1, 2, 3], [7, 6, 5]], [[5, 4, 3], [7, 0, 1]]];

struct WangSet {
    name: String,
    probabilities: Vec<f64>,
    tiles: Vec<(u32, Colours)>,
}

/// A tile set that has Wang sets.
pub(crate) struct WangSets {
    sets: Vec<WangSet>,
    root: Node,
    /// How a map names the tile set.
    outer: Node,
}

impl WangSets {
    pub(crate) fn read(path: &Path, root: Node) -> Result<Self, Error> {
        let sets = sets(&root)?;
        if sets.is_empty() {
            return Err(Error::new(
                "this tile set has no Wang set; give it a terrain in Tiled, or pass a map that is \
                 drawn with it, or pass its picture with `Settings::atlas`",
            ));
        }
        let mut outer = Node::new("tileset").with("source", path.display());
        outer.anchor(Path::new(""));
        Ok(Self { sets, root, outer })
    }

    pub(crate) fn build(
        &self,
        wanted: Option<&str>,
        warnings: &mut Vec<String>,
    ) -> Result<(Looks, TiledMap), Error> {
        if self.sets.len() > 1 && wanted.is_none() {
            warnings.push(format!(
                "of its Wang sets {}, this is the first; `Settings::subset` picks another",
                listed(&self.sets)
            ));
        }
        build(pick(&self.sets, wanted)?, self.root.clone(), self.outer.clone(), warnings)
    }
}

fn listed(sets: &[WangSet]) -> String {
    Vec::from_iter(sets.iter().take(20).map(|it| quote(&it.name))).join(", ")
}

fn pick<'a>(sets: &'a [WangSet], wanted: Option<&str>) -> Result<&'a WangSet, Error> {
    let Some(wanted) = wanted else { return Ok(&sets[0]) };
    sets.iter().find(|it| it.name == wanted).ok_or_else(|| {
        let hint = did_you_mean(wanted, sets.iter().map(|it| &it.name[..]));
        Error::new(format!(
            "there is no Wang set {} (it has {}){hint}",
            quote(wanted),
            listed(sets)
        ))
    })
}

fn probability(node: &Node) -> Result<f64, Error> {
    let found = Some(node.parsed("probability")?.unwrap_or(1.0))
        .filter(|it: &f64| (0.0..1e30).contains(it));
    found.ok_or_else(|| node.error("a probability is a number, 0 or more"))
}

/// The sets that have tiles. Tiled before 1.5 wrote terrains, which colour corners.
fn sets(root: &Node) -> Result<Vec<WangSet>, Error> {
    let mut sets = Vec::new();
    for set in root.all("wangsets").flat_map(|it| &it.children) {
        let tile = |tile: &Node| {
            let id = tile.get("wangid").unwrap_or_default();
            let colours: Option<Vec<usize>> =
                match id.strip_prefix("0x").map(|it| usize::from_str_radix(it, 16)) {
                    Some(digits) => {
                        digits.ok().map(|it| (0..8).map(|at| it >> (4 * at) & 15).collect())
                    }
                    None => id.split(',').map(|it| it.trim().parse().ok()).collect(),
                };
            let colours = colours.and_then(|it| it.try_into().ok());
            Ok((
                tile.required("tileid")?,
                colours.ok_or_else(|| tile.error("a wangid is eight colours"))?,
            ))
        };
        sets.push(WangSet {
            name: set.get("name").unwrap_or_default().into(),
            probabilities: set.all("wangcolor").map(probability).collect::<Result<_, _>>()?,
            tiles: set.all("wangtile").map(tile).collect::<Result<_, Error>>()?,
        });
    }
    let mut tiles = Vec::new();
    for tile in root.all("tile") {
        let Some(corners) = tile.get("terrain") else { continue };
        let mut colours = [0; 8];
        for (place, terrain) in [7, 1, 5, 3].into_iter().zip(corners.split(',')) {
            colours[place] = terrain.trim().parse::<u16>().map_or(0, |it| usize::from(it) + 1);
        }
        tiles.push((tile.required("id")?, colours));
    }
    sets.push(WangSet { name: "Terrains".into(), probabilities: Vec::new(), tiles });
    sets.retain(|it| !it.tiles.is_empty());
    Ok(sets)
}

/// A tile is named by its number in the set, and a turned or mirrored one as `NUMBER K`.
fn build(
    set: &WangSet,
    mut root: Node,
    outer: Node,
    warnings: &mut Vec<String>,
) -> Result<(Looks, TiledMap), Error> {
    let tile_set = TileSet::load(&mut root, warnings)?;
    let allows = |name| root.child("transformations").is_some_and(|it| it.get(name) == Some("1"));
    let variants: &[usize] = match [allows("rotate"), allows("hflip"), allows("vflip")] {
        [true, false, false] => &[0, 1, 2, 3],
        [true, ..] => &[0, 1, 2, 3, 4, 5, 6, 7],
        [_, true, true] => &[0, 2, 4, 6],
        [_, true, _] => &[0, 4],
        [.., true] => &[0, 6],
        _ => &[0],
    };
    let (mut names, mut weights, mut pictures, mut gids) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    let mut meeting = [(); 2].map(|()| BTreeMap::<[usize; 3], [Vec<usize>; 2]>::new());
    let size @ [width, height] = tile_set.sheet.tile;
    let most = Rules::MAX_PATTERNS
        .min((limits::PATTERN_PIXELS / u64::from(width * height).max(1)) as usize);
    let tiles = BTreeMap::from_iter(set.tiles.iter().copied().filter(|it| it.0 < TILE_BITS));
    for (id, colours, &k) in
        tiles.iter().flat_map(|(&id, it)| variants.iter().map(move |k| (id, it, k)))
    {
        let (flags, pattern) = (variant_flags(k), names.len());
        let picture = flipped(tile_set.picture(id)?, flags);
        if picture.dimensions() != (width, height) {
            return Err(Error::new(format!(
                "tile {id} is not {width}x{height}, as the set's others are"
            )));
        }
        if pattern == most {
            return Err(
                ErrorKind::TooLarge.because(format!("it has too many tiles; {most} would fit"))
            );
        }
        let colour = |place: usize| colours[(if k < 4 { place } else { 8 - place } + 2 * k) % 8];
        for (meeting, ends) in meeting.iter_mut().zip(MEETING) {
            (0..2).for_each(|end| {
                meeting.entry(ends[end].map(colour)).or_default()[end].push(pattern)
            });
        }
        // As in Tiled, each of a tile's colours weighs on it.
        let of_colours = colours.iter().filter_map(|it| set.probabilities.get(it.checked_sub(1)?));
        weights.push(tile_set.tile(id).map_or(Ok(1.0), probability)? * of_colours.product::<f64>());
        names.push(if k == 0 { id.to_string() } else { format!("{id} {k}") });
        pictures.push(picture);
        gids.push((id + 1) | flags);
    }
    let mut rules = Rules::builder(&weights);
    for (axis, meeting) in Axis::ALL.into_iter().zip(&meeting) {
        meeting.values().for_each(|[first, second]| _ = rules.allow_all(axis, first, second));
    }
    let looks = Looks::of_tiles(rules.build()?, weights, names, pictures);
    Ok((looks, TiledMap::of_tile_set(outer, size, gids)))
}
