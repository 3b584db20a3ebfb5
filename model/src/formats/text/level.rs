//! Levels as text: a CSV of any values, or a character a cell.

use std::path::Path;

use crate::Error;
use crate::files::picture::{Picture, parse_colour};
use crate::files::table::{self, Dialect, Form, Table};
use crate::files::text::{decode_text, quote};
use crate::files::{limits, paths};
use crate::formats::level::{Level, NamedGrid};
use crate::formats::pooled::Pooled;
use crate::looks::page::lettered;
use crate::looks::voxels::VoxelLooks;
use crate::looks::{Painting, colours};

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

/// A file's values, its dialect, and any warning.
pub(crate) fn open(
    path: &Path,
    bytes: &[u8],
) -> Result<(NamedGrid, Dialect, Option<String>), Error> {
    paths::check_length(bytes.len() as u64, limits::LEVEL_FILE_BYTES)?;
    let decoded = decode_text(bytes)?;
    if decoded.text.trim().is_empty() {
        return Err(Error::new("the file is empty"));
    }
    let found = read(&decoded.text, paths::has_extension(path, &["csv", "tsv"]));
    // Lines with spaces are padded to one length, which would make a level of any prose.
    let is_prose = |it: &(NamedGrid, Dialect)| it.1 == Dialect::Letters && it.0.empty.is_some();
    let (values, dialect) = match found {
        _ if is_named_as_one(path) => found,
        Ok(level) if !is_prose(&level) => Ok(level),
        _ => Err(Error::new(
            "not a picture, a samples.xml, a tile set or a socket set; if it is a level, name it \
             .txt or .csv",
        )),
    }?;
    Ok((values, dialect, decoded.warning))
}

pub(crate) fn read(text: &str, is_table: bool) -> Result<(NamedGrid, Dialect), Error> {
    let attempt = |dialect, has_blanks| {
        Form { dialect, has_layers: true, has_blanks }.read(text).map(|table| (table, dialect))
    };
    let is_full =
        |(table, _): &(Table, Dialect)| table.fields.iter().all(|it| !it.0.trim().is_empty());
    let is_wide = |it: &(Table, Dialect)| it.0.grid.size()[0] > 1 && is_full(it);
    let are_numbers =
        |it: &(Table, Dialect)| it.0.fields.iter().all(|it| it.0.parse::<i64>().is_ok());
    // Blanks at the ends of lines are noise, unless the level cannot do without them.
    let either_way = |dialect| match attempt(dialect, false) {
        Ok(tidy) if is_full(&tidy) => Ok(tidy),
        Err(error)
            if dialect == Dialect::Letters
                && !text.lines().any(|it| it.trim_end().contains(' ')) =>
        {
            Err(error)
        }
        Err(error) => attempt(dialect, true).or(Err(error)),
        Ok(tidy) => attempt(dialect, true).or(Ok(tidy)),
    };
    let delimited = table::delimiter(text).map(Dialect::Delimited);
    let (Table { grid, cells, fields }, dialect) = match is_table {
        true => either_way(delimited.unwrap_or(Dialect::Delimited(',')))?,
        false => {
            let as_table = delimited.and_then(|it| attempt(it, false).ok()).filter(is_wide);
            let as_numbers =
                || attempt(Dialect::Delimited(' '), false).ok().filter(is_wide).filter(are_numbers);
            as_table.or_else(as_numbers).map_or_else(|| either_way(Dialect::Letters), Ok)?
        }
    };
    // A value is the same in quotes and out of them.
    let fields = cells.iter().map(|&it| &fields[it as usize].0[..]);
    Ok((named(Pooled::new(grid, fields))?, dialect))
}

fn named(fields: Pooled<impl ToString>) -> Result<NamedGrid, Error> {
    let (values, _) = NamedGrid::of(fields, ToString::to_string)?;
    Ok(NamedGrid { empty: values.names.iter().position(|it| it.trim().is_empty()), ..values })
}

/// Pictures for some values, each the size of a [flat colour](colours::flat).
type Art = Vec<(&'static str, Picture)>;

/// Levels whose values are matched by their text, in the dialect and any art of the first.
pub(crate) struct Texts {
    pub(crate) fields: Pooled<String>,
    pub(crate) dialect: Dialect,
    art: Art,
}

impl Texts {
    pub(crate) fn new(values: NamedGrid, dialect: Dialect, art: Art) -> Self {
        let NamedGrid { grid, cells, also, names, .. } = values;
        Self { fields: Pooled { grid, cells, also, values: names }, dialect, art }
    }

    pub(crate) fn add(&mut self, other: Self) -> Result<(), Error> {
        let needs_letters = self.dialect == Dialect::Letters && other.dialect != Dialect::Letters;
        let word = other.fields.values.iter().find(|it| needs_letters && it.chars().count() != 1);
        if let Some(word) = word {
            return Err(Error::new(format!(
                "it has the value {}, and the first level has a character a cell; name this one first",
                quote(word)
            )));
        }
        self.fields.add(other.fields);
        Ok(())
    }

    pub(crate) fn level(self) -> Result<Level, Error> {
        level(named(self.fields)?, self.dialect, &self.art)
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
