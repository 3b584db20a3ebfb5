//! Names for some of a model's values: a tile, a level's value or a colour.

use super::{Looks, Values};
use crate::Error;
use crate::constraint::Drawing;
use crate::files::picture::{Pixel, colour_name, parse_colour, pixels};
use crate::files::table::{split, unquoted};
use crate::files::text::{did_you_mean, quote, tidy};
use crate::learn::numbered;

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

impl Looks {
    /// The values of a set as the command line writes it: names with commas between, after a `!` for
    /// all the others.
    pub(crate) fn select(&self, text: &str, wraps: bool) -> Result<Selection, Error> {
        // A level may have a value such as `!` or `,`.
        let is_one_name = self.values_named(text).is_some();
        let others = text.trim().strip_prefix('!').filter(|_| !is_one_name);
        let names = match is_one_name {
            true => vec![text.to_owned()],
            false => split(others.unwrap_or(text), ',').into_iter().map(unquoted).collect(),
        };
        let count = self.legend.values();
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
            drawing: (!colours.is_empty()).then(|| self.tile_as_drawn(wraps).map(drawing)),
        })
    }

    fn unknown(&self, name: &str) -> Error {
        let (model, mut names) = (&self.title, self.value_names().into_owned());
        if let Some(colour) = parse_colour(name) {
            let shown = (0..names.len()).flat_map(|value| self.pixels_of(value));
            let gap = |it: &Pixel| {
                (0..4).map(|at| u32::from(it[at].abs_diff(colour[at])).pow(2)).sum::<u32>()
            };
            let nearest = shown.min_by_key(gap).map(colour_name).unwrap_or_default();
            return Error::new(format!("{model} has no colour {name}; did you mean {nearest:?}?"));
        }
        let mut others = Vec::new();
        match &self.values {
            Values::Level { groups, .. } => groups.iter().for_each(|it| others.extend(it)),
            _ => {
                names = numbered(names.iter().map(|it| self.tile_of(it).unwrap_or(it).to_owned())).0
            }
        }
        let mut hint = did_you_mean(
            name,
            names.iter().chain(others).map(String::as_str).filter(|it| it.len() > 2),
        );
        if hint.is_empty() {
            let some = Vec::from_iter(names.iter().take(12).map(|it| quote(it))).join(", ");
            hint = format!("; it has {some}{}", if names.len() > 12 { " and more" } else { "" });
        }
        Error::new(format!("{model} has no {}{hint}", quote(name)))
    }

    /// The `TILE` of a name that is `TILE K`.
    fn tile_of<'a>(&self, name: &'a str) -> Option<&'a str> {
        name.rsplit_once(' ').filter(|_| !self.aliases().is_empty()).map(|(tile, _)| tile)
    }

    /// The sides of a tile, if tiles meet edge to edge in a picture or a voxel model.
    fn tile_as_drawn(&self, wraps: bool) -> Result<[usize; 3], Error> {
        let fills_its_cell = self.value_picture(0).dimensions() == self.step.into();
        match self.voxels() {
            Some(voxels) => Ok([voxels.tiles.side(); 3]),
            _ if self.is_side_by_side() && (fills_its_cell || wraps) => {
                Ok([self.step[0] as usize, self.step[1] as usize, 1])
            }
            _ => Err(Error::new(
                "these tiles overlap as they are drawn, so name tiles and not a colour",
            )),
        }
    }

    /// The pixels or voxels that a value shows, in reading order.
    fn pixels_of(&self, value: usize) -> Vec<Pixel> {
        if let Some(voxels) = self.voxels() {
            return voxels.colours_of(value).collect();
        }
        let picture = &*self.value_picture(value);
        let [width, height] =
            if self.is_side_by_side() { self.step } else { picture.dimensions().into() };
        let rows = pixels(picture).chunks(picture.width() as usize).take(height as usize);
        rows.flat_map(|row| &row[..width as usize]).copied().collect()
    }

    /// A value's own name wins over a group's, such as a tile's for all its variants, and that over
    /// a colour.
    pub(crate) fn values_named(&self, name: &str) -> Option<Named> {
        let having = |test: &dyn Fn(usize) -> bool| {
            Some(Vec::from_iter((0..self.legend.values()).filter(|&it| test(it))))
                .filter(|it| !it.is_empty())
        };
        let plain = |values| Named { values, colour: None };
        let by_name = match &self.values {
            Values::Colours(colours) => {
                let colour = parse_colour(name)?;
                return having(&|value| colours[value] == colour).map(plain);
            }
            Values::Level { names, groups, .. } => {
                let in_group = having(&|value| groups[value].iter().any(|it| it == name));
                in_group.into_iter().chain(having(&|it| names[it] == name)).max_by_key(Vec::len)
            }
            Values::Tiles { aliases } => {
                let (name, names) = (tidy(name), &self.names);
                let tile = |value: usize| self.tile_of(&names[value]);
                having(&|it| tile(it) == Some(&name))
                    .or_else(|| having(&|it| names[it] == name))
                    .or_else(|| having(&|it| aliases.contains(&(name.clone(), it))))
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
}
