//! Text as a grid of fields: a row a line, and a blank line between layers.

use rustc_hash::FxHashMap;

use crate::memory::check_memory;
use crate::{Error, Grid};

const DELIMITERS: [char; 3] = [',', ';', '\t'];

/// The most memory that reading a grid and pinning its cells takes.
pub(crate) const READING_BYTES_PER_CELL: u64 = 16;

/// How a line is cut into fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// Each character is one.
    Letters,
    Delimited(char),
}

/// What a table may hold.
#[derive(Clone, Copy)]
pub(crate) struct Form {
    pub(crate) dialect: Dialect,
    /// Whether blank lines part layers, or are passed over.
    pub(crate) has_layers: bool,
    /// Whether a blank field, or a space among letters, is a value even at the end of a line.
    pub(crate) has_blanks: bool,
}

pub(crate) struct Table {
    pub(crate) grid: Grid,
    /// Per cell, its place in `fields`.
    pub(crate) cells: Vec<u32>,
    /// The distinct fields, out of their quotes, and where each was first met.
    pub(crate) fields: Vec<(String, String)>,
}

impl Form {
    pub(crate) fn read(self, text: &str) -> Result<Table, Error> {
        let blank = if self.dialect == Dialect::Letters { " " } else { "" };
        let rows = || (1..).zip(text.lines()).filter(|it| it.0 > 1 || !it.1.starts_with("sep="));
        let most_cells = match self.dialect {
            Dialect::Letters => text.len(),
            Dialect::Delimited(mark) => text.matches([mark, '\n']).count(),
        };
        check_memory(most_cells as u64 * READING_BYTES_PER_CELL)?;
        // Editors cut the spaces off the ends of lines.
        let padded = self.has_blanks && self.dialect == Dialect::Letters;
        let longest = rows().filter(|_| padded).map(|it| it.1.chars().count()).max().unwrap_or(0);
        check_memory(longest as u64 * rows().count() as u64 * READING_BYTES_PER_CELL)?;

        let (mut cells, mut fields, mut number_of) = (Vec::new(), Vec::new(), FxHashMap::default());
        let (mut width, mut heights, mut after_blank) = (0, Vec::new(), true);
        for (line, text) in rows() {
            let mut row = self.split(text);
            while !self.has_blanks && row.pop_if(|it| unquoted(it).trim().is_empty()).is_some() {}
            if row.is_empty() {
                after_blank |= self.has_layers;
                continue;
            }
            row.resize(row.len().max(longest), blank);
            if width != 0 && row.len() != width {
                let cause =
                    format!("a row of {}, but the rows above have {width} cells", row.len());
                return Err(Error::new(cause).at(format!("line {line}")));
            }
            width = row.len();
            for (column, field) in (1..).zip(row) {
                cells.push(*number_of.entry(field).or_insert_with(|| {
                    fields.push((unquoted(field), format!("line {line}, cell {column}")));
                    fields.len() as u32 - 1
                }));
            }
            match heights.last_mut() {
                Some((_, height)) if !after_blank => *height += 1,
                _ => heights.push((line, 1)),
            }
            after_blank = false;
        }
        let Some(&(_, height)) = heights.first() else {
            return Err(Error::new("the text grid has no cells"));
        };
        if let Some((line, rows)) = heights.iter().find(|(_, rows)| *rows != height) {
            let cause = format!(
                "a layer of {rows} rows, but the first has {height}; a blank line starts a layer"
            );
            return Err(Error::new(cause).at(format!("line {line}")));
        }
        Ok(Table { grid: Grid::new_3d(width, height, heights.len())?, cells, fields })
    }

    fn split(self, line: &str) -> Vec<&str> {
        match self.dialect {
            _ if line.is_empty() => Vec::new(),
            Dialect::Letters => line.split_inclusive(|_| true).collect(),
            Dialect::Delimited(' ') => line.split_whitespace().collect(),
            Dialect::Delimited(mark) => split(line, mark),
        }
    }
}

/// The trimmed fields of a line, still in any quotes. Unlike in CSV, a space may come before a quote.
pub(crate) fn split(line: &str, delimiter: char) -> Vec<&str> {
    let mut quoted = false;
    let ends_field = |c: char| {
        quoted ^= c == '"';
        c == delimiter && !quoted
    };
    line.split(ends_field).map(str::trim).collect()
}

pub(crate) fn unquoted(field: &str) -> String {
    let quoted = field.strip_prefix('"').and_then(|it| it.strip_suffix('"'));
    quoted.map_or_else(|| field.to_owned(), |it| it.replace("\"\"", "\""))
}

/// `field` in quotes, if it could not be read back without.
pub(crate) fn quoted(field: &str) -> String {
    match field.contains(DELIMITERS) || field.contains('"') || field.trim() != field {
        true => format!("\"{}\"", field.replace('"', "\"\"")),
        false => field.to_owned(),
    }
}

/// The first delimiter outside quotes that every row has, or else the first. Spreadsheets in many
/// languages save semicolons.
pub(crate) fn delimiter(text: &str) -> Option<char> {
    let rows = || text.lines().map(|line| line.trim_matches(' ')).filter(|it| !it.is_empty());
    let marks = |row| str::split(row, '"').step_by(2).flat_map(str::chars);
    let first = |mark: &char| rows().flat_map(marks).position(|it| it == *mark);
    let is_rare = |mark: char| !rows().all(|row| marks(row).any(|it| it == mark));
    let found = DELIMITERS.into_iter().filter_map(|mark| Some((mark, first(&mark)?)));
    // A tab is often only indentation.
    let indents = |mark| mark == '\t' && !rows().all(|row| row.trim().contains('\t'));
    let rank = |&(mark, at): &(char, usize)| (indents(mark), is_rare(mark), mark == '\t', at);
    found.min_by_key(rank).map(|it| it.0)
}

/// Writes the `fields` of `grid` with these marks between them and after each row.
pub(crate) fn write<'a>(
    grid: Grid,
    fields: impl Iterator<Item = &'a str>,
    [between, end]: [&str; 2],
) -> String {
    let ([width, height, _], mut text) = (grid.size(), String::new());
    for (cell, field) in fields.enumerate() {
        if cell > 0 && cell % (width * height) == 0 {
            text.push('\n');
        }
        text += field;
        text += if (cell + 1) % width == 0 { end } else { between };
    }
    text
}
