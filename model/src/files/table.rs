//! Text as a grid of fields: a row a line, and a blank line between layers.

use rustc_hash::FxHashMap;
use unicode_segmentation::UnicodeSegmentation;

use crate::memory::check_memory;
use crate::{Error, Grid, bail};

const DELIMITERS: [char; 3] = [',', ';', '\t'];
const FIELD_ENDS: [char; 4] = [',', ';', '\t', '\n'];
/// Starts a first line that tells a spreadsheet the delimiter.
const DELIMITER_HINT: &str = "sep=";
/// What makes a spreadsheet take a cell for a formula, unless an apostrophe comes first.
const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];

/// The most memory that reading a grid and pinning its cells takes.
pub(crate) const READING_BYTES_PER_CELL: u64 = 16;
/// And what each distinct field adds to that, with room for as many again.
const BYTES_PER_FIELD: u64 = 400;

/// How a line is cut into fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// Each character is one.
    Letters,
    Delimited(char),
}

/// What a line with no cells does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum EmptyLine {
    PartsLayers,
    IsPassedOver,
    /// It is a row of spaces that an editor has cut off, unless it ends the text.
    IsRow,
}

/// What is no value at the end of a line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Padding {
    AnyBlank,
    /// Empty fields, and spaces that are not in quotes.
    BareBlanks,
    None,
}

/// What a table may hold.
#[derive(Clone, Copy)]
pub(crate) struct Form {
    pub(crate) dialect: Dialect,
    pub(crate) empty_line: EmptyLine,
    pub(crate) padding: Padding,
    /// Whether a letter is all that shows as one, such as an emoji of several characters.
    pub(crate) has_clusters: bool,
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
        let is_letters = self.dialect == Dialect::Letters;
        let most_cells = match self.dialect {
            Dialect::Letters => text.len(),
            Dialect::Delimited(mark) => text.matches([mark, '\n']).count(),
        };
        check_memory(most_cells as u64 * READING_BYTES_PER_CELL)?;
        let text = text.trim_end_matches('\n');
        // Editors cut the spaces off the ends of lines.
        let padded = text.lines().filter(|_| self.padding == Padding::None && is_letters);
        let longest = padded.map(|it| self.split(it).len()).max().unwrap_or(0);
        check_memory(longest as u64 * text.lines().count() as u64 * READING_BYTES_PER_CELL)?;

        let (mut cells, mut fields, mut number_of) = (Vec::new(), Vec::new(), FxHashMap::default());
        let (mut width, mut heights, mut after_blank) = (0, Vec::new(), true);
        let is_padding = |field: &mut &str| match self.padding {
            Padding::AnyBlank => unquoted(field).trim().is_empty(),
            Padding::BareBlanks => field.trim().is_empty() || *field == "\"\"",
            Padding::None => false,
        };
        for (line, text) in rows(text, !is_letters) {
            let mut row = self.split(text);
            while row.pop_if(is_padding).is_some() {}
            if row.is_empty() && self.empty_line != EmptyLine::IsRow {
                after_blank |= self.empty_line == EmptyLine::PartsLayers;
                continue;
            }
            row.resize(row.len().max(longest), " ");
            if width != 0 && row.len() != width {
                let cause =
                    format!("a row of {}, but the rows above have {width} cells", row.len());
                return Err(Error::new(cause).at(format!("line {line}")));
            }
            width = row.len();
            for (column, field) in (1..).zip(row) {
                let number = *number_of.entry(field).or_insert(fields.len());
                if number == fields.len() {
                    if number.is_power_of_two() {
                        check_memory(number as u64 * BYTES_PER_FIELD)?;
                    }
                    fields.push((unquoted(field), format!("line {line}, cell {column}")));
                }
                cells.push(number as u32);
            }
            match heights.last_mut() {
                Some((_, height)) if !after_blank => *height += 1,
                _ => heights.push((line, 1)),
            }
            after_blank = false;
        }
        let Some(&(_, height)) = heights.first() else {
            bail!("the text grid has no cells");
        };
        if let Some((line, rows)) = heights.iter().find(|(_, rows)| *rows != height) {
            let cause = format!(
                "a layer of {rows} rows, but the first has {height}; a blank line starts a layer"
            );
            return Err(Error::new(cause).at(format!("line {line}")));
        }
        Ok(Table { grid: Grid::new_3d(width, height, heights.len())?, cells, fields })
    }

    pub(crate) fn split(self, line: &str) -> Vec<&str> {
        match self.dialect {
            Dialect::Letters if self.has_clusters && !line.is_ascii() => {
                line.graphemes(true).collect()
            }
            Dialect::Letters => line.split_inclusive(|_| true).collect(),
            Dialect::Delimited(' ') => line.split_whitespace().collect(),
            Dialect::Delimited(mark) if !line.contains(mark) && line.trim().is_empty() => {
                Vec::new()
            }
            Dialect::Delimited(mark) => split(line, mark),
        }
    }
}

/// Each row, after the number of its first line. In a row of fields, quotes may hold line breaks.
fn rows(mut text: &str, has_fields: bool) -> impl Iterator<Item = (usize, &str)> {
    let mut next_line = 1;
    let all = std::iter::from_fn(move || {
        let mut end = text.find('\n').or((!text.is_empty()).then_some(text.len()))?;
        let line = next_line;
        if has_fields && text[..end].contains('"') {
            end = text.len() - after_fields(text).len();
            next_line += text[..end].matches('\n').count();
        }
        let row = &text[..end];
        (text, next_line) = (text.get(end + 1..).unwrap_or_default(), next_line + 1);
        Some((line, row))
    });
    all.filter(move |&(line, row)| !(has_fields && line == 1 && row.starts_with(DELIMITER_HINT)))
}

/// What follows the first row of fields in `text`.
fn after_fields(mut text: &str) -> &str {
    loop {
        text = after_quotes(text).unwrap_or(text).trim_start_matches(|c| !FIELD_ENDS.contains(&c));
        match text.strip_prefix(DELIMITERS) {
            Some(rest) => text = rest,
            None => return text,
        }
    }
}

/// What follows the first field in `text`, if that is wholly in quotes. Any other quote is a stray.
fn after_quotes(text: &str) -> Option<&str> {
    let mut rest = Some(text.trim_start_matches(' ')).filter(|it| it.starts_with('"'))?;
    while let Some(inside) = rest.strip_prefix('"') {
        rest = inside.split_once('"')?.1;
    }
    Some(rest.trim_start_matches(' ')).filter(|it| it.is_empty() || it.starts_with(FIELD_ENDS))
}

/// Whether `value` could be a cell of [`Dialect::Letters`].
pub(crate) fn is_letter(value: &str) -> bool {
    value.graphemes(true).count() == 1 && value != "\n"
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
    // A file that starts with a brace is taken for JSON.
    let misleads = field.starts_with(DELIMITER_HINT) || field.starts_with('{');
    match field.contains(FIELD_ENDS) || field.contains('"') || field.trim() != field || misleads {
        true => format!("\"{}\"", field.replace('"', "\"\"")),
        false => field.to_owned(),
    }
}

/// Whether a spreadsheet would run `value`, but for any apostrophes before it.
fn is_formula(value: &str) -> bool {
    let value = value.trim_start_matches('\'').trim();
    let is_number = || value.replace(',', ".").parse().is_ok_and(f64::is_finite);
    value.starts_with(FORMULA_STARTS) && value.len() > 1 && !is_number()
}

/// `value` after an apostrophe, if a spreadsheet would run it or [`unguarded`] would take one off.
pub(crate) fn guarded(value: &str) -> String {
    if is_formula(value) { format!("'{value}") } else { value.to_owned() }
}

/// The inverse of [`guarded`].
pub(crate) fn unguarded(field: &str) -> &str {
    field.strip_prefix('\'').filter(|it| is_formula(it)).unwrap_or(field)
}

/// The delimiter outside quotes that fits the rows best, or of equals the first. Spreadsheets in many
/// languages save semicolons, and then put no quotes around a comma.
pub(crate) fn delimiter(text: &str) -> Option<char> {
    let rows = || rows(text, true).map(|it| it.1.trim_matches(' ')).filter(|it| !it.is_empty());
    let outside = |row| str::split(row, '"').step_by(2);
    let marks = |row| outside(row).flat_map(str::chars);
    let first = |mark: char| rows().flat_map(marks).position(|it| it == mark);
    let present = DELIMITERS.into_iter().filter(|&mark| text.contains(mark));
    let found = Vec::from_iter(present.filter_map(|mark| Some((mark, first(mark)?))));
    if found.len() < 2 {
        return found.first().map(|it| it.0);
    }
    let is_decimal = |field: &str| match field.split_once(',') {
        Some((whole, rest)) => {
            let is_digit = |c: char| c.is_ascii_digit();
            whole.ends_with(is_digit) && rest.starts_with(is_digit) && !rest.contains(',')
        }
        None => true,
    };
    let rank = |&(mark, at): &(char, usize)| {
        let count = |row| marks(row).filter(|&it| it == mark).count();
        // A tab is often only indentation.
        let indents = mark == '\t' && !rows().all(|row| row.trim().contains('\t'));
        let is_rare = rows().any(|row| count(row) == 0);
        let is_ragged = !is_rare
            && !are_equal(rows().map(count))
            && !are_equal(rows().map(|row| count(row.trim_end_matches([mark, ' ']))));
        let is_in_numbers = mark == ','
            && !is_rare
            && rows().flat_map(outside).flat_map(|it| it.split([';', '\t'])).all(is_decimal);
        (indents, is_rare, is_ragged, is_in_numbers, mark == '\t', at)
    };
    found.into_iter().min_by_key(rank).map(|it| it.0)
}

/// Whether all of `lengths` are one.
pub(crate) fn are_equal(mut lengths: impl Iterator<Item = usize>) -> bool {
    lengths.next().is_none_or(|first| lengths.all(|it| it == first))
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
        // An empty line would be no row.
        text += if field.is_empty() && width == 1 { "\"\"" } else { field };
        text += if (cell + 1) % width == 0 { end } else { between };
    }
    text
}
