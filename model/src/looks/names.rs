//! What one name of a set stands for, and what to say of one that stands for nothing.

use std::ops::RangeInclusive;

use super::groups::Sort;
use super::{Looks, Painting, Values};
use crate::Error;
use crate::files::picture::{Pixel, colour_name, parse_colour, pixels};
use crate::files::table::unquoted;
use crate::files::text::{did_you_mean, quote, tidy};
use crate::learn::numbered;

/// The most names that a message lists.
const MOST_LISTED: usize = 12;

/// What one name stands for.
pub(crate) struct Named {
    /// In ascending order, and never none.
    pub(crate) values: Vec<usize>,
    /// The colour, if the name is one and the values are tiles that show it.
    pub(crate) colour: Option<Pixel>,
}

impl Named {
    fn plain(values: Vec<usize>) -> Option<Self> {
        (!values.is_empty()).then_some(Self { values, colour: None })
    }
}

impl Looks {
    /// A plain name wins over the forms that have a spelling, since a value may be called anything.
    pub(crate) fn values_named(&self, name: &str) -> Option<Named> {
        self.plainly_named(name).or_else(|| {
            Named::plain(match (self.groups.values(&[Sort::Class], name), range(name)) {
                (class, _) if !class.is_empty() => class,
                (_, Some(range)) => self.numbered_in(&range),
                _ => self.groups.values(&Sort::SPELLED, &without_quotes(name)),
            })
        })
    }

    /// A value's own name wins over a group's, such as a tile's for all its variants, and that over
    /// a colour.
    pub(super) fn plainly_named(&self, name: &str) -> Option<Named> {
        let having = |test: &dyn Fn(usize) -> bool| {
            Some(Vec::from_iter((0..self.legend.values()).filter(|&it| test(it))))
                .filter(|it| !it.is_empty())
        };
        let by_name = match &self.values {
            Values::Colours(colours) => {
                let colour = parse_colour(name)?;
                return having(&|value| colours[value] == colour).and_then(Named::plain);
            }
            Values::Level { names, .. } => {
                let in_group = self.groups.values(&[Sort::Tile, Sort::Class], name);
                [in_group].into_iter().chain(having(&|it| names[it] == name)).max_by_key(Vec::len)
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
        by_name.and_then(Named::plain).or_else(|| {
            let colour = parse_colour(name)?;
            let values = having(&|it| self.pixels_of(it).contains(&colour))?;
            Some(Named { values, colour: Some(colour) })
        })
    }

    /// What the numbers of `range` pick, each as a name.
    fn numbered_in(&self, range: &RangeInclusive<i64>) -> Vec<usize> {
        let is_in = |name: &str| {
            name.parse().is_ok_and(|it: i64| range.contains(&it) && it.to_string() == name)
        };
        let mut is_picked = Vec::from_iter(
            self.value_names().iter().map(|it| is_in(self.tile_of(it).unwrap_or(it))),
        );
        for (sort, name) in self.groups.names().filter(|(_, name)| is_in(name)) {
            self.groups.values(&[sort], name).into_iter().for_each(|it| is_picked[it] = true);
        }
        (0..is_picked.len()).filter(|&it| is_picked[it]).collect()
    }

    /// The `TILE` of a name that is `TILE K`.
    pub(super) fn tile_of<'a>(&self, name: &'a str) -> Option<&'a str> {
        name.rsplit_once(' ').filter(|_| !self.aliases().is_empty()).map(|(tile, _)| tile)
    }

    /// The pixels or voxels that a value shows, in reading order.
    pub(super) fn pixels_of(&self, value: usize) -> Vec<Pixel> {
        match &self.painting {
            Painting::Voxels(voxels) => voxels.colours_of(value).collect(),
            Painting::Sprites(painter) => pixels(&painter.look(value)).to_vec(),
            Painting::SideBySide => {
                let (picture, [width, height]) = (&*self.value_picture(value), self.step);
                let rows = pixels(picture).chunks(picture.width() as usize).take(height as usize);
                rows.flat_map(|row| &row[..width as usize]).copied().collect()
            }
        }
    }

    pub(super) fn unknown(&self, name: &str) -> Error {
        let model = &self.title;
        if let Some(colour) = parse_colour(name) {
            let shown = (0..self.legend.values()).flat_map(|value| self.pixels_of(value));
            let gap = |it: &Pixel| {
                (0..4).map(|at| u32::from(it[at].abs_diff(colour[at])).pow(2)).sum::<u32>()
            };
            let nearest = shown.min_by_key(gap).map(colour_name).unwrap_or_default();
            return Error::new(format!("{model} has no colour {name}; did you mean {nearest:?}?"));
        }
        let name = &without_quotes(name);
        Error::new(format!("{model} has no {}{}", quote(name), self.hint(name)))
    }

    /// What to write instead of `name`, after a semicolon.
    fn hint(&self, name: &str) -> String {
        let values = self.value_names();
        let plain = self.groups.names().filter(|it| !Sort::SPELLED.contains(&it.0));
        let tiles = values.iter().map(|it| self.tile_of(it).unwrap_or(it));
        let plain = numbered(tiles.chain(plain.map(|it| it.1))).0;
        if let Some(range) = range(name) {
            let numbers = || plain.iter().filter_map(|it| it.parse::<i64>().ok());
            return match numbers().min().zip(numbers().max()) {
                _ if range.is_empty() => "; write the lower number first".into(),
                Some((least, most)) => format!("; its numbers lie between {least} and {most}"),
                None => "; none of its names is a number".into(),
            };
        }
        if name.len() > 1 && name.starts_with('!') {
            return "; a ! goes before the whole set, or after an & as in A&!B".into();
        }
        let (word, own) = name.split_once(':').unwrap_or((name, name));
        let sort = Sort::SPELLED.into_iter().find(|it| it.word().eq_ignore_ascii_case(word));
        let (akin, others): (Vec<_>, Vec<_>) = (self.groups.names())
            .filter(|it| Sort::SPELLED.contains(&it.0))
            .partition(|it| Some(it.0) == sort);
        let [akin, others] = [akin, others].map(|all| Vec::from_iter(all.iter().map(|it| it.1)));
        // A property that lacks this value, or is never on, shows the values that it has.
        let property = format!("property:{}:", own.split(':').next().unwrap_or_default());
        let long = Vec::from_iter(plain.iter().copied().filter(|it| it.len() > 2));
        listed(&mut akin.iter().copied().filter(|it| it.starts_with(&property)))
            .or_else(|| [&akin, &long, &others].into_iter().find_map(|it| nearest(own, it)))
            .or_else(|| {
                listed(&mut akin.iter().copied().filter(|it| !after_colon(it).contains(':')))
            })
            .or_else(|| listed(&mut akin.iter().copied()))
            .or_else(|| sort.map(|it| absent(it).into()))
            .or_else(|| listed(&mut plain.into_iter()))
            .unwrap_or_default()
    }
}

/// The hint of [`did_you_mean`], blind to a word before a colon, which would make any two names of
/// one sort look alike.
fn nearest(own: &str, names: &[&str]) -> Option<String> {
    let hint = |name: &str| did_you_mean(own, [after_colon(name)]);
    let best = did_you_mean(own, names.iter().map(|it| after_colon(it)));
    let name = names.iter().find(|it| !best.is_empty() && hint(it) == best)?;
    Some(format!("; did you mean {name:?}?"))
}

/// Why no name is of this sort.
fn absent(sort: Sort) -> &'static str {
    match sort {
        Sort::Layer => "; only a Tiled map has layers",
        Sort::Terrain => "; none of its tiles is wholly of one terrain of a Tiled tile set",
        Sort::Collides => "; none of its tiles has a collision shape in a Tiled tile set",
        _ => "; none of its tiles has a property in a Tiled tile set",
    }
}

/// `; it has "a", "b"`, unless there are none.
fn listed(names: &mut dyn Iterator<Item = &str>) -> Option<String> {
    let some = Vec::from_iter(names.take(MOST_LISTED).map(quote)).join(", ");
    let more = if names.next().is_some() { " and more" } else { "" };
    (!some.is_empty()).then(|| format!("; it has {some}{more}"))
}

fn after_colon(name: &str) -> &str {
    name.split_once(':').map_or(name, |(_, rest)| rest)
}

/// `layer:"a,b"` is `"layer:a,b"`.
fn without_quotes(name: &str) -> String {
    let split = name.find(":\"").map(|colon| name.split_at(colon + 1));
    split.map_or_else(|| name.to_owned(), |(word, rest)| format!("{word}{}", unquoted(rest)))
}

/// `3..9`, with both its ends.
fn range(name: &str) -> Option<RangeInclusive<i64>> {
    let (first, last) = name.split_once("..")?;
    Some(first.trim().parse().ok()?..=last.trim().parse().ok()?)
}
