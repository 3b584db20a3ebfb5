//! Plain rules in 2D or 3D, in the JSON of Punch Out Model Synthesis. `docs/rule-files.md` has
//! the format.

mod bounds;
mod list;
mod sheet;
mod solution;

pub(crate) use solution::read_solution;

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;
use serde::de::IgnoredAny;

use self::list::List;
use super::Loaded;
use crate::files::text::{quote, tidy};
use crate::files::{json, limits};
use crate::looks::voxels::VoxelLooks;
use crate::looks::{Looks, Painting, colours};
use crate::{Axis, Direction, Error, ErrorKind, Message, Rules, Setting, advice, message};

/// The size of a 3D set that states none.
const CUBE: [usize; 3] = [16; 3];

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct RuleFile {
    name: Option<List<Name, { Rules::MAX_PATTERNS }>>,
    weight: Option<List<Option<f64>, { Rules::MAX_PATTERNS }>>,
    rule: Option<List<Rule>>,
    #[serde(default, alias = "boundaryConditions")]
    boundary_condition: FxHashMap<String, bounds::Outside>,
    #[serde(default)]
    constraint: List<bounds::Constraint, { limits::CONSTRAINTS }>,
    tileset: Option<sheet::TilePicture>,
    size: Option<List<usize, 4>>,
    quilt_size: Option<List<usize, 4>>,
    /// These two mark other kinds of file.
    layers: Option<IgnoredAny>,
    patch: Option<IgnoredAny>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "a tile's name must be a string or a whole number")]
enum Name {
    Text(String),
    Number(i64),
}

/// The second tile may stand in this direction from the first, if the last number is over 0.
#[derive(Deserialize)]
#[serde(expecting = "a rule, as in [0, 1, 2, 1]: two tiles, a direction and 1")]
struct Rule(u32, u32, u32, f64);

impl RuleFile {
    /// The file, and any warning about its text.
    pub(crate) fn read(bytes: &[u8]) -> Result<(Self, Option<String>), Error> {
        let (file, warning) = json::parse::<Self>(bytes)?;
        file.check_kind()?;
        file.check_limits()?;
        Ok((file, warning))
    }

    fn check_limits(&self) -> Result<(), Error> {
        let over =
            |count: usize, most: usize, more: Message| match count > most {
                true => Err(ErrorKind::TooLarge
                    .saying(message!["{count} are over the limit of {most}", more])),
                false => Ok(()),
            };
        let tiles = self.name.as_ref().map_or(0, |it| it.count);
        over(tiles, Rules::MAX_PATTERNS, " tiles".into()).map_err(|error| error.at("name"))?;
        let pins = advice!["; use ", Setting::pin, " for single cells"];
        over(self.constraint.count, limits::CONSTRAINTS, pins)
            .map_err(|error| error.at("constraint"))
    }

    fn check_kind(&self) -> Result<(), Error> {
        Err(Error::new(match (&self.name, &self.rule) {
            (Some(_), Some(_)) => return Ok(()),
            (_, None) if self.layers.is_some() || self.patch.is_some() => {
                "this is a solution, and holds no rules; to check it, run `wfclab verify RULE_FILE MAP`"
            }
            (Some(_), None) => "a rule file needs \"rule\", the list of allowed pairs",
            (None, Some(_)) => "a rule file needs \"name\", the list of its tiles",
            (None, None) => "this JSON is no rule file, which has the lists \"name\" and \"rule\"",
        }))
    }

    fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.rule.as_deref().unwrap_or_default().iter()
    }

    /// The size also tells a 3D set from a flat one, whose rules may list the z axis all the same.
    pub(crate) fn size(&self) -> Result<Option<[usize; 3]>, Error> {
        let (key, sides) = match (&self.quilt_size, &self.size) {
            (Some(sides), _) => ("quiltSize", sides),
            (None, Some(sides)) => ("size", sides),
            (None, None) => return Ok(self.rules().any(|it| it.2 >= 4).then_some(CUBE)),
        };
        match sides[..] {
            [x @ (1..), y @ (1..)] => Ok(Some([x, y, 1])),
            [x @ (1..), y @ (1..), z @ (1..)] => Ok(Some([x, y, z])),
            _ => Err(Error::new("write three sides of 1 or more, as in [32, 24, 1]").at(key)),
        }
    }

    pub(crate) fn build(
        &self,
        folder: &Path,
        warnings: &mut Vec<Message>,
    ) -> Result<Loaded, Error> {
        let is_layered = self.size()?.is_some_and(|size| size[2] > 1);
        let names = self.names(warnings);
        let weights = self.weights(names.len())?;
        let rules = self.pairs(&weights, is_layered, warnings)?;
        let pins = bounds::declared(&self.boundary_condition, &self.constraint, names.len())?;
        let colours = colours::distinct(names.len());
        let pictures = match &self.tileset {
            Some(sheet) if !is_layered => sheet.cut(folder, names.len(), warnings)?,
            _ => None,
        };
        let pictures = pictures.unwrap_or_else(|| colours.iter().map(colours::flat).collect());
        let mut loaded = Loaded::from(Looks::of_tiles(rules, weights, names, pictures));
        if is_layered {
            // A picture leaves out the tile that stands above the grid.
            let cubes = VoxelLooks::cubes(&colours, pins.border[Direction::Down as usize])?;
            loaded.looks.painting = Painting::Voxels(VoxelLooks { y_up: true, ..cubes });
            loaded.rule_set.up = Axis::Y;
        }
        loaded.rule_set.pins = pins;
        Ok(loaded)
    }

    /// A text grid must tell the tiles apart, so a name that it could not use gets the tile's number.
    fn names(&self, warnings: &mut Vec<Message>) -> Vec<String> {
        let (mut taken, mut renamed) = (FxHashSet::from_iter([String::new(), "?".into()]), None);
        let name = |(tile, name): (usize, &Name)| {
            let mut name = match name {
                Name::Text(text) => tidy(text),
                Name::Number(number) => number.to_string(),
            };
            while !taken.insert(name.clone()) {
                name = tidy(&format!("{name} #{tile}"));
                renamed.get_or_insert((tile, name.clone()));
            }
            name
        };
        let names = self.name.as_deref().unwrap_or_default().iter().enumerate().map(name).collect();
        warnings.extend(renamed.map(|(tile, name)| {
            message!["name[{tile}]: a blank or repeated name gets its number, as in ", quote(&name)]
        }));
        names
    }

    fn weights(&self, tiles: usize) -> Result<Vec<f64>, Error> {
        let Some(weights) = &self.weight else { return Ok(vec![1.0; tiles]) };
        if weights.count != tiles {
            let cause = format!("there are {} weights for {tiles} names", weights.count);
            return Err(Error::new(cause).at("weight"));
        }
        let weight =
            |(tile, weight): (usize, &Option<f64>)| match weight.unwrap_or(1.0) {
                weight if weight.is_finite() && weight >= 0.0 => Ok(weight),
                _ => Err(Error::new("a weight is a finite number, 0 or more")
                    .at(format!("weight[{tile}]"))),
            };
        weights.iter().enumerate().map(weight).collect()
    }

    /// A rule speaks for both of its tiles, so a pair need be listed from one side only.
    fn pairs(
        &self,
        weights: &[f64],
        is_layered: bool,
        warnings: &mut Vec<Message>,
    ) -> Result<Rules, Error> {
        let mut builder = if is_layered { Rules::builder_3d } else { Rules::builder }(weights);
        let directions = &Direction::ALL[..if is_layered { 6 } else { 4 }];
        let mut after = vec![vec![Vec::new(); weights.len()]; directions.len() / 2];
        for (index, &Rule(from, to, direction, value)) in self.rules().enumerate() {
            let place = || format!("rule[{index}]");
            let [from, to] = [from, to].map(|it| bounds::check_tile(it as usize, weights.len()));
            let pair = [from.map_err(|it| it.at(place()))?, to.map_err(|it| it.at(place()))?];
            if direction >= 6 {
                let cause =
                    format!("no direction is {direction}; 0 to 5 are +x, -x, +y, -y, +z, -z");
                return Err(Error::new(cause).at(place()));
            }
            let (axis, near) = (direction as usize / 2, direction as usize % 2);
            if let Some(after) = after.get_mut(axis).filter(|_| value > 0.0) {
                after[pair[near]].push(pair[1 - near] as u32);
            }
        }
        for (axis, after) in Axis::ALL.into_iter().zip(after) {
            builder.allow_listed(axis, after);
        }
        let rules = builder.build().map_err(|error| error.at("name"))?;
        let is_overruled = |&Rule(from, to, direction, value): &Rule| {
            let direction = directions.get(direction as usize).filter(|_| value <= 0.0);
            direction
                .is_some_and(|&it| rules.neighbours(from as usize, it).binary_search(&to).is_ok())
        };
        warnings.extend(self.rules().position(is_overruled).map(|index| {
            message!(
                "rule[{index}]: it forbids a pair that another rule allows; the pair is allowed"
            )
        }));
        Ok(rules)
    }
}
