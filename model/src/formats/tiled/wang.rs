//! Wang sets, which Tiled calls terrains: tiles fit where the colours of their edges and corners do.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::classes::Classes;
use super::gid::{TILE_BITS, variant_flags};
use super::map::TiledMap;
use super::names;
use super::node::Node;
use super::sprites::flipped;
use super::terrains::{self, Colours, WangSet, probability};
use super::tile_sets::{TileSet, without_pictures};
use crate::files::limits;
use crate::files::text::{did_you_mean, quote};
use crate::looks::painter::{Layout, Painter, Shape, Sprite};
use crate::looks::{Looks, Painting};
use crate::order::grouped;
use crate::{Axis, Error, Message, Rules, Setting, advice, ensure, message};

/// The places of the colours that must agree: those of a tile, and of the next along x or y.
const MEETING: [[[usize; 3]; 2]; 2] = [[[1, 2, 3], [7, 6, 5]], [[5, 4, 3], [7, 0, 1]]];

/// A tile set that has Wang sets.
pub(crate) struct WangSets {
    sets: Vec<WangSet>,
    root: Node,
    /// How a map names the tile set.
    outer: Node,
}

impl WangSets {
    pub(crate) fn read(path: &Path, root: Node) -> Result<Self, Error> {
        let sets = terrains::read(&root)?;
        if sets.is_empty() {
            return Err(Error::saying(message![
                "this tile set has no Wang set; give it a terrain in Tiled, or pass a map that is \
                 drawn with it",
                advice![", or pass its picture with ", Setting::atlas],
            ]));
        }
        let mut outer = Node::new("tileset").with("source", path.display());
        outer.anchor(Path::new(""));
        Ok(Self { sets, root, outer })
    }

    pub(crate) fn build(
        &self,
        wanted: Option<&str>,
        classes: &Classes,
        warnings: &mut Vec<Message>,
    ) -> Result<(Looks, TiledMap), Error> {
        if self.sets.len() > 1 && wanted.is_none() {
            let other = advice!["; ", Setting::subset, " picks another"];
            warnings.push(message![
                "of its Wang sets ",
                listed(&self.sets),
                ", this is the first",
                other
            ]);
        }
        build(pick(&self.sets, wanted)?, self.root.clone(), self.outer.clone(), classes, warnings)
    }
}

fn listed(sets: &[WangSet]) -> String {
    Vec::from_iter(sets.iter().take(20).map(|it| quote(&it.name))).join(", ")
}

fn pick<'a>(sets: &'a [WangSet], wanted: Option<&str>) -> Result<&'a WangSet, Error> {
    let Some(wanted) = wanted else { return Ok(&sets[0]) };
    sets.iter().find(|it| it.name == wanted).ok_or_else(|| {
        let hint = did_you_mean(wanted, sets.iter().map(|it| &it.name[..]));
        let cause =
            format!("there is no Wang set {} (it has {}){hint}", quote(wanted), listed(sets));
        Error::new(cause).blaming(Setting::subset)
    })
}

/// A tile as it is turned or mirrored.
struct Variant {
    id: u32,
    /// As for [`variant_flags`].
    k: usize,
    colours: Colours,
}

/// The box around a cell, if the tiles are diamonds.
fn diamond(root: &Node, tile: [u32; 2]) -> Result<Option<[u32; 2]>, Error> {
    let grid = root.child("grid").filter(|it| it.get("orientation") == Some("isometric"));
    let Some(grid) = grid else { return Ok(None) };
    let size = [grid.parsed::<u16>("width")?, grid.parsed("height")?].map(|it| it.unwrap_or(0));
    Ok(Some(if size.contains(&0) { tile } else { size.map(u32::from) }))
}

fn variants(
    set: &WangSet,
    root: &Node,
    is_diamond: bool,
    is_square: bool,
    warnings: &mut Vec<Message>,
) -> Vec<Variant> {
    let allows = |name| root.child("transformations").is_some_and(|it| it.get(name) == Some("1"));
    let allowed: &[usize] = match [allows("rotate"), allows("hflip"), allows("vflip")] {
        [true, false, false] => &[0, 1, 2, 3],
        [true, ..] => &[0, 1, 2, 3, 4, 5, 6, 7],
        [_, true, true] => &[0, 2, 4, 6],
        [_, true, _] => &[0, 4],
        [.., true] => &[0, 6],
        _ => &[0],
    };
    if allows("rotate") && !is_square {
        warnings.push("its cells are not as wide as high, so tiles get no quarter turns".into());
    }
    // The picture's mirror runs through a square's top edge, but through a diamond's top left corner.
    let mirrored = |place: usize| if is_diamond { 14 - place } else { 8 - place };
    // Of a tile that is listed twice, the last entry holds.
    let entries = grouped(set.tiles.iter().map(|it| it.0).zip(0..).filter(|it| it.0 < TILE_BITS));
    let tiles =
        entries.iter().filter_map(|(_, places): &(_, Vec<usize>)| Some(set.tiles[*places.last()?]));
    let preferred = FxHashSet::from_iter(
        tiles.clone().map(|it| it.1).filter(|_| allows("preferuntransformed")),
    );
    let mut variants = Vec::new();
    for (id, plain) in tiles {
        for &k in allowed.iter().filter(|&k| is_square || k % 2 == 0) {
            let colour = |place| plain[(if k < 4 { place } else { mirrored(place) } + 2 * k) % 8];
            let colours = std::array::from_fn(colour);
            if k == 0 || !preferred.contains(&colours) {
                variants.push(Variant { id, k, colours });
            }
        }
    }
    variants
}

fn rules(variants: &[Variant], weights: &[f64]) -> Result<Rules, Error> {
    let mut rules = Rules::builder(weights);
    for (axis, ends) in Axis::ALL.into_iter().zip(MEETING) {
        let edges = |variant: &Variant| ends.map(|places| places.map(|it| variant.colours[it]));
        rules.allow_meeting(axis, variants.iter().map(edges));
    }
    rules.build()
}

/// A tile is named by its number in the set, and a turned or mirrored one as `NUMBER K`.
fn build(
    set: &WangSet,
    mut root: Node,
    outer: Node,
    classes: &Classes,
    warnings: &mut Vec<Message>,
) -> Result<(Looks, TiledMap), Error> {
    let tile_set = TileSet::load(&mut root, warnings)?;
    let size @ [width, height] = tile_set.sheet.tile;
    let diamond = diamond(&root, size)?;
    let cell = diamond.unwrap_or(size);
    let variants = variants(set, &root, diamond.is_some(), cell[0] == cell[1], warnings);
    let most = Rules::MAX_PATTERNS
        .min((limits::PATTERN_PIXELS / u64::from(width * height).max(1)) as usize);
    ensure!(variants.len() <= most, TooLarge, "it has too many tiles; {most} would fit");
    let weight = |Variant { id, colours, .. }: &Variant| {
        Ok(tile_set.tile(*id).map_or(Ok(1.0), probability)? * set.weight(colours))
    };
    let weights = variants.iter().map(weight).collect::<Result<Vec<_>, Error>>()?;
    let rules = rules(&variants, &weights)?;

    let (ids, mut faults) = (variants.iter().map(|it| it.id), Vec::new());
    let plain = tile_set.pictures(
        ids.clone().collect(),
        size,
        &mut { limits::PATTERN_PIXELS },
        &mut faults,
    )?;
    warnings.extend(without_pictures(faults).map(Message::from));
    let draw = |&Variant { id, k, .. }: &Variant| {
        let picture = flipped(plain[&id].clone(), variant_flags(k));
        // Diamonds overlap anyway, so some may be smaller than the set's largest.
        let is_within = plain[&id].width() <= width && plain[&id].height() <= height;
        ensure!(
            picture.dimensions() == (width, height) || diamond.is_some() && is_within,
            "tile {id} is not {width}x{height}, as the set's others are"
        );
        Ok(picture)
    };
    let mut pictures = variants.iter().map(draw).collect::<Result<Vec<_>, _>>()?;
    let gids = variants.iter().map(|it| (it.id + 1) | variant_flags(it.k)).collect();
    let (mut map, mut painting) = (TiledMap::of_tile_set(outer, cell, gids), Painting::SideBySide);
    if diamond.is_some() {
        map.template.set("orientation", "isometric");
        let sprites =
            pictures.into_iter().map(|picture| Sprite { picture, offset: tile_set.offset });
        let layout = Layout { shape: Shape::Diamond, tile: cell };
        let painter = Painter::of_tiles(layout, sprites.collect());
        (pictures, painting) = (painter.looks()?, Painting::Sprites(painter));
    }
    let name = |&Variant { id, k, .. }: &Variant| match k {
        0 => id.to_string(),
        _ => format!("{id} {k}"),
    };
    let tiles = Looks::of_tiles(rules, weights, variants.iter().map(name).collect(), pictures);
    Ok((Looks { groups: names::of_tile_set(&tile_set, classes, ids), painting, ..tiles }, map))
}
