//! Inputs that a program gives as its own tile numbers, and any model's values as numbers.

use super::draft::Draft;
use super::entry::{Entry, Read};
use super::model::Model;
use super::settings::Kind;
use crate::files::table::Dialect;
use crate::formats::pooled::Pooled;
use crate::formats::text::level::Texts;
use crate::formats::tiled::stack::{JOINT, name_of};
use crate::looks::groups::{Groups, Sort};
use crate::looks::voxels::VoxelLooks;
use crate::looks::{Looks, Painting, Values, colours};
use crate::order::grouped;
use crate::{Grid, Rules};

/// What messages call such an input.
const NAME: &str = "tiles";

impl Entry {
    /// A level with one or more layers of `tiles`, each of which has a number for every cell of `grid`.
    /// With one layer it is the level that a CSV of those numbers is.
    #[doc(hidden)]
    pub fn of_numbers(grid: Grid, tiles: &[u32]) -> Self {
        let stack = |cell| Vec::from_iter(tiles.iter().skip(cell).step_by(grid.cells()).copied());
        let Pooled { cells, also, values: stacks, .. } =
            Pooled::new(grid, (0..grid.cells()).map(stack));
        let fields =
            Pooled { grid, cells, also, values: stacks.iter().map(|it| name_of(it)).collect() };
        let groups = if tiles.len() > grid.cells() { layered(&stacks) } else { Groups::default() };
        let texts = Texts { fields, dialect: Dialect::Delimited(','), art: Vec::new(), groups };
        let read = move |_: &_, _, _: &mut _| Ok(Draft::Texts(texts.clone()));
        Self::of_level(NAME, read).layered(grid.size()[2] > 1)
    }

    /// `rules` whose patterns have these `numbers` and `weights`.
    #[doc(hidden)]
    pub fn of_numbered_rules(numbers: Vec<u32>, weights: Vec<f64>, rules: Rules) -> Self {
        let is_layered = rules.axes().len() == 3;
        let read = move |_: &mut _, _: &mut _| {
            let (names, colours) =
                (numbers.iter().map(u32::to_string), colours::distinct(numbers.len()));
            let pictures = colours.iter().map(colours::flat).collect();
            let mut looks =
                Looks::of_tiles(rules.clone(), weights.clone(), names.collect(), pictures);
            if is_layered {
                let air = numbers.iter().position(|&number| number == 0);
                looks.painting = Painting::Voxels(VoxelLooks::cubes(&colours, air)?);
            }
            Ok(Read::of(looks))
        };
        Self::new(NAME, Kind::RuleFile, read).layered(is_layered)
    }
}

/// Names each tile, and each layer by its place. As in a Tiled map, 0 is no tile.
fn layered(stacks: &[Vec<u32>]) -> Groups {
    let mut groups = Groups::default();
    let held = |layer: usize| {
        let tiles = stacks.iter().map(move |stack| stack[layer]).zip(0..);
        tiles.filter(|&(tile, _)| tile != 0)
    };
    let layers = 0..stacks[0].len();
    for layer in layers.clone() {
        let part = groups.part(held(layer).map(|(_, value)| value).collect());
        groups.name(Sort::Layer, &layer.to_string(), [part]);
    }
    for (tile, values) in grouped(Vec::from_iter(layers.flat_map(held))) {
        let part = groups.part(values);
        groups.name(Sort::Tile, &tile.to_string(), [part]);
    }
    groups
}

impl Model {
    /// For each of [`Self::value_names`], the number that a program knows it by in each layer. That is
    /// a Tiled map's gid, a colour's four bytes, the numbers that all names are, the code of the
    /// character that all names are, or else the value's place.
    #[doc(hidden)]
    pub fn value_numbers(&self) -> Vec<Vec<u32>> {
        if let Some(tiled) = &self.tiled {
            return tiled.numbers();
        }
        if let Values::Colours(colours) = &self.looks.values {
            return colours.iter().map(|&colour| vec![u32::from_ne_bytes(colour)]).collect();
        }
        let names = self.looks.value_names();
        let read_by = |read: fn(&str) -> Option<Vec<u32>>| {
            let stacks = names.iter().map(|name| read(name)).collect::<Option<Vec<_>>>()?;
            let are_distinct = crate::learn::numbered(&stacks).0.len() == stacks.len();
            (are_distinct && stacks.iter().all(|it| it.len() == stacks[0].len())).then_some(stacks)
        };
        let places = || (0..names.len() as u32).map(|place| vec![place]).collect();
        read_by(as_numbers).or_else(|| read_by(as_character)).unwrap_or_else(places)
    }
}

/// A number below 0 keeps the bits that it has in an `i32`.
fn as_numbers(name: &str) -> Option<Vec<u32>> {
    let number = |text: &str| text.parse().or(text.parse().map(i32::cast_unsigned)).ok();
    name.split(JOINT).map(number).collect()
}

fn as_character(name: &str) -> Option<Vec<u32>> {
    name.parse::<char>().ok().map(|character| vec![character.into()])
}
