//! Levels as text: a CSV of any values, or a character a cell.

use std::path::Path;

use crate::files::paths;
use crate::files::picture::{Picture, parse_colour, room_for};
use crate::files::table::{self, Dialect};
use crate::files::text::quote;
use crate::formats::level::{Level, NamedGrid};
use crate::formats::pooled::Pooled;
use crate::looks::groups::Groups;
use crate::looks::page::lettered;
use crate::looks::voxels::VoxelLooks;
use crate::looks::{Painting, colours};
use crate::memory::check_memory;
use crate::{Error, bail};

/// Colours for the characters that most games agree on.
const USUAL: [(&str, [u8; 3]); 6] = [
    (" ", [22, 24, 31]),
    ("#", [74, 80, 98]),
    (".", [226, 216, 190]),
    ("~", [84, 150, 208]),
    ("T", [70, 134, 84]),
    ("^", [150, 128, 108]),
];

/// Whether the name of a file says that it is a level.
pub(crate) fn is_named_as_one(path: &Path) -> bool {
    paths::has_extension(path, &["csv", "tsv", "txt"])
}

fn named(fields: Pooled<impl ToString>) -> Result<NamedGrid, Error> {
    let (values, _) = NamedGrid::of(fields, ToString::to_string)?;
    Ok(NamedGrid { empty: values.names.iter().position(|it| it.trim().is_empty()), ..values })
}

/// Pictures for some values, each the size of a [flat colour](colours::flat).
type Art = Vec<(&'static str, Picture)>;

/// Levels whose values are matched by their text, in the dialect and any art of the first.
#[derive(Clone)]
pub(crate) struct Texts {
    pub(crate) fields: Pooled<String>,
    pub(crate) dialect: Dialect,
    pub(crate) art: Art,
    pub(crate) groups: Groups,
}

impl Texts {
    pub(super) fn new(fields: Pooled<&str>, dialect: Dialect) -> Result<Self, Error> {
        let NamedGrid { grid, cells, also, names, .. } = named(fields)?;
        let (art, groups) = Default::default();
        Ok(Self { fields: Pooled { grid, cells, also, values: names }, dialect, art, groups })
    }

    pub(crate) fn add(&mut self, other: Self) -> Result<(), Error> {
        let needs_letters = self.dialect == Dialect::Letters && other.dialect != Dialect::Letters;
        let word = other.fields.values.iter().find(|it| needs_letters && !table::is_letter(it));
        if let Some(word) = word {
            bail!(
                "it has the value {}, and the first level has a character a cell; name this one first",
                quote(word)
            );
        }
        // Spaces part only numbers.
        let has_words = || other.fields.values.iter().any(|it| it.parse::<i64>().is_err());
        if self.dialect == Dialect::Delimited(' ') && has_words() {
            self.dialect = Dialect::Delimited(',');
        }
        self.fields.add(other.fields);
        Ok(())
    }

    pub(crate) fn level(self) -> Result<Level, Error> {
        Ok(Level { groups: self.groups, ..level(named(self.fields)?, self.dialect, &self.art)? })
    }
}

/// Gives each value its art, or else a colour, which shows a single character if none has art.
fn level(values: NamedGrid, dialect: Dialect, art: &Art) -> Result<Level, Error> {
    let mut colours = colours::distinct(values.names.len());
    for (colour, name) in colours.iter_mut().zip(&values.names) {
        let usual = USUAL.iter().find(|it| it.0 == name).map(|it| it.1);
        *colour = usual.or(parse_colour(name).map(|[r, g, b, _]| [r, g, b])).unwrap_or(*colour);
    }
    let look = |(name, &colour): (&String, &[u8; 3])| -> Picture {
        if !art.is_empty() {
            let drawn = art.iter().find(|it| it.0 == name);
            return drawn.map_or_else(|| colours::flat(&colour), |(_, picture)| picture.clone());
        }
        let letter = name.chars().next().filter(|it| it.len_utf8() == name.len());
        lettered(letter.filter(|_| dialect == Dialect::Letters).unwrap_or(' '), colour)
    };
    check_memory(room_for(
        values.names.len(),
        look((&values.names[0], &colours[0])).dimensions().into(),
    ))?;
    let looks = values.names.iter().zip(&colours).map(look).collect();
    let [across, down, layers] = values.grid.size();
    let voxels = (layers > 1).then(|| {
        // What fills most of the top layer is taken for air.
        let mut counts = vec![0; colours.len()];
        values.cells[across * down * (layers - 1)..]
            .iter()
            .for_each(|&it| counts[it as usize] += 1);
        VoxelLooks::cubes(&colours, (0..counts.len()).rev().max_by_key(|&it| counts[it]))
    });
    let painting = voxels.transpose()?.map_or(Painting::SideBySide, Painting::Voxels);
    Ok(Level { painting, ..Level::new(values, looks) })
}
