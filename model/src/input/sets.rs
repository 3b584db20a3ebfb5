//! Names for some of a model's values: a tile, a level's value or a colour.

use super::picture::{Pixel, colour_name, parse_colour, pixels};
use super::table::{split, unquoted};
use super::text::{did_you_mean, quote, tidy};
use super::{Kind, Model, Picture};
use crate::Error;
use crate::constraint::Drawing;

/// What a set stands for.
#[derive(Debug)]
pub struct Selection {
    /// Per value, whether it is in the set. A tile is if it shows one of the set's colours.
    pub members: Vec<bool>,
    /// If the set names a colour of tiles: which of their pixels are in it, or why that is not known.
    pub drawing: Option<Result<Drawing, Error>>,
}

/// What one name stands for.
pub(crate) struct Named {
    /// In ascending order, and never none.
    pub(crate) values: Vec<usize>,
    /// The colour, if the name is one and the values are tiles that show it.
    pub(crate) colour: Option<Pixel>,
}

impl Model {
    /// The values of a set as the command line writes it: names with commas between, after a `!` for
    /// all the others.
    #[doc(hidden)]
    pub fn select(&self, text: &str) -> Result<Selection, Error> {
        // A level may have a value such as `!` or `,`.
        let is_one_name = self.values_named(text).is_some();
        let others = text.trim().strip_prefix('!').filter(|_| !is_one_name);
        let names = match is_one_name {
            true => vec![text.to_owned()],
            false => split(others.unwrap_or(text), ',').into_iter().map(unquoted).collect(),
        };
        let count = self.legend().values();
        let (mut members, mut is_named, mut colours) =
            (vec![false; count], vec![false; count], Vec::new());
        for name in &names {
            let Named { values, colour } =
                self.values_named(name).ok_or_else(|| self.unknown(name))?;
            for value in values {
                members[value] = true;
                is_named[value] |= colour.is_none();
            }
            colours.extend(colour);
        }
        members.iter_mut().for_each(|it| *it ^= others.is_some());
        let mask = |value: usize| {
            let pixels = self.pixels_of(value).into_iter();
            pixels
                .map(|it| (is_named[value] || colours.contains(&it)) != others.is_some())
                .collect()
        };
        let drawing = |tile| Drawing { tile, masks: (0..count).map(mask).collect() };
        Ok(Selection {
            members,
            drawing: (!colours.is_empty()).then(|| self.tile_as_drawn().map(drawing)),
        })
    }

    fn unknown(&self, name: &str) -> Error {
        let (model, mut names) = (self.name(), self.value_names());
        if let Some(colour) = parse_colour(name) {
            let shown = match self.kind() {
                Kind::Overlapping => self.patterns.colours.clone(),
                _ => (0..names.len()).flat_map(|it| self.pixels_of(it)).collect(),
            };
            let gap = |it: &Pixel| {
                (0..4).map(|at| u32::from(it[at].abs_diff(colour[at])).pow(2)).sum::<u32>()
            };
            let nearest = shown.into_iter().min_by_key(gap).map(colour_name).unwrap_or_default();
            return Error::new(format!("{model} has no colour {name}; did you mean {nearest:?}?"));
        }
        if self.patterns.level.is_none() && self.kind() != Kind::RuleFile {
            let tile =
                |name: &String| name.rsplit_once(' ').map_or(&name[..], |it| it.0).to_owned();
            names = crate::learn::numbered(names.iter().map(tile)).0;
        }
        let groups = self.patterns.level.iter().flat_map(|it| it.groups.iter().flatten());
        let mut hint = did_you_mean(
            name,
            names.iter().chain(groups).map(String::as_str).filter(|it| it.len() > 2),
        );
        if hint.is_empty() {
            let some = Vec::from_iter(names.iter().take(12).map(|it| quote(it))).join(", ");
            hint = format!("; it has {some}{}", if names.len() > 12 { " and more" } else { "" });
        }
        Error::new(format!("{model} has no {}{hint}", quote(name)))
    }

    /// The sides of a tile, if tiles meet edge to edge in a picture or a voxel model.
    fn tile_as_drawn(&self) -> Result<[usize; 3], Error> {
        let size = self.value_pictures()[0].dimensions();
        match &self.patterns.solid {
            Some(solid) => Ok([solid.side(); 3]),
            _ if self.is_drawn_by_cells()
                && (self.step() == <[u32; 2]>::from(size) || self.periodic()) =>
            {
                Ok([self.step()[0] as usize, self.step()[1] as usize, 1])
            }
            _ => Err(Error::new(
                "these tiles overlap as they are drawn, so name tiles and not a colour",
            )),
        }
    }

    /// The pixels or voxels that a value shows, in reading order.
    fn pixels_of(&self, value: usize) -> Vec<Pixel> {
        if let Some(solid) = &self.patterns.solid {
            return solid.colours_of(value).collect();
        }
        let picture = &self.value_pictures()[value];
        let [width, height] =
            if self.is_drawn_by_cells() { self.step() } else { picture.dimensions().into() };
        let rows = pixels(picture).chunks(picture.width() as usize).take(height as usize);
        rows.flat_map(|row| &row[..width as usize]).copied().collect()
    }

    /// A value's own name wins over a group's, such as a tile's for all its variants, and that over
    /// a colour.
    pub(crate) fn values_named(&self, name: &str) -> Option<Named> {
        let having = |test: &dyn Fn(usize) -> bool| {
            Some(Vec::from_iter((0..self.legend().values()).filter(|&it| test(it))))
                .filter(|it| !it.is_empty())
        };
        let plain = |values| Named { values, colour: None };
        if self.kind() == Kind::Overlapping {
            let colour = parse_colour(name)?;
            return having(&|it| self.patterns.colours[it] == colour).map(plain);
        }
        let by_name = match &self.patterns.level {
            Some(level) => having(&|it| level.groups[it].iter().any(|it| it == name))
                .into_iter()
                .chain(having(&|it| level.names[it] == name))
                .max_by_key(Vec::len),
            None => {
                let (name, names) = (tidy(name), self.pattern_names());
                let has_variants = !matches!(self.kind(), Kind::RuleFile | Kind::WangSet);
                let tile =
                    |it: usize| names[it].rsplit_once(' ').filter(|_| has_variants).map(|it| it.0);
                let is_alias = |it| self.patterns.aliases.contains(&(name.clone(), it));
                having(&|it| tile(it) == Some(&name))
                    .or_else(|| having(&|it| names[it] == name))
                    .or_else(|| having(&is_alias))
                    .or_else(|| {
                        having(&|it| tile(it).unwrap_or(&names[it]).eq_ignore_ascii_case(&name))
                    })
            }
        };
        by_name.map(plain).or_else(|| {
            let colour = parse_colour(name)?;
            let values = having(&|it| self.pixels_of(it).contains(&colour))?;
            Some(Named { values, colour: Some(colour) })
        })
    }

    /// Each value as it is drawn, unless the values are a picture's colours.
    pub(crate) fn value_pictures(&self) -> &[Picture] {
        self.patterns.level.as_ref().map_or(self.pattern_pictures(), |level| &level.looks)
    }
}
