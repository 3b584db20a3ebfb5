//! Names for some of a model's values: a tile, a level's value or a colour.

use super::picture::{Pixel, parse_colour, pixels};
use super::text::tidy;
use super::{Kind, Model, Picture};

/// What one name stands for.
pub(crate) struct Named {
    /// In ascending order, and never none.
    pub(crate) values: Vec<usize>,
    /// The colour, if the name is one and the values are tiles that show it.
    pub(crate) colour: Option<Pixel>,
}

impl Model {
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
            let values = having(&|it| pixels(&self.value_pictures()[it]).contains(&colour))?;
            Some(Named { values, colour: Some(colour) })
        })
    }

    /// Each value as it is drawn, unless the values are a picture's colours.
    pub(crate) fn value_pictures(&self) -> &[Picture] {
        self.patterns.level.as_ref().map_or(self.pattern_pictures(), |level| &level.looks)
    }
}
