//! Grids as text: a row a line, a pattern's name or `?` a cell, a blank line between layers.

use rustc_hash::FxHashMap;

use super::Model;
use super::text::{did_you_mean, quote, tidy};
use crate::internal::check_memory;
use crate::rules::no_such_pattern;
use crate::{Error, Grid, Output};

/// How a grid is written as text. Both forms are read back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TextFormat {
    /// The original program's: each cell is followed by a comma and a space.
    Grid,
    /// For spreadsheets: commas between cells, and no name that would run as a formula.
    Csv,
}

const OPEN: &str = "?";
const DELIMITERS: [char; 3] = [',', ';', '\t'];
/// What makes a spreadsheet take a cell for a formula, unless an apostrophe comes first.
const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];

/// The most memory that reading a grid and pinning its cells takes.
pub(super) const READING_BYTES_PER_CELL: u64 = 16;

/// A parsed text grid. Patterns are kept narrow, since a grid can have millions of cells.
pub(super) struct TextGrid {
    pub(super) size: [usize; 3],
    pub(super) cells: Vec<Option<u16>>,
}

impl Model {
    /// Writes `output` as text, with `?` for each open cell.
    pub fn to_text(&self, output: &Output, format: TextFormat) -> Result<String, Error> {
        self.check_patterns(output)?;
        Ok(self.write_grid(output.grid(), format, |cell| output.pattern(cell)))
    }

    /// A pins file, for [`Self::read_pins`], that holds each `(cell, pattern)` of `pins`.
    pub fn pins_to_text(&self, grid: Grid, pins: &[(usize, usize)]) -> Result<String, Error> {
        for &(cell, pattern) in pins {
            if cell >= grid.cells() {
                return Err(Error::new(format!("cell {cell} is outside a grid of {grid}")));
            }
            if pattern >= self.rules().patterns() {
                return Err(no_such_pattern(pattern, self.rules().patterns()));
            }
        }
        let pins: FxHashMap<usize, usize> = pins.iter().copied().collect();
        Ok(self.write_grid(grid, TextFormat::Grid, |cell| pins.get(&cell).copied()))
    }

    fn write_grid(
        &self,
        grid: Grid,
        format: TextFormat,
        pattern_of: impl Fn(usize) -> Option<usize>,
    ) -> String {
        let names: Vec<String> = self.pattern_names().iter().map(|it| escape(it, format)).collect();
        let (between, end) = match format {
            TextFormat::Grid => (", ", ", \n"),
            TextFormat::Csv => (",", "\n"),
        };
        let [width, height, _] = grid.size();
        let mut text = String::new();
        for row in 0..grid.cells() / width {
            if row > 0 && row % height == 0 {
                text.push('\n');
            }
            for x in 0..width {
                text += pattern_of(row * width + x).map_or(OPEN, |pattern| &names[pattern]);
                text += if x + 1 < width { between } else { end };
            }
        }
        text
    }

    pub(super) fn parse_grid(&self, text: &str) -> Result<TextGrid, Error> {
        let names = Names::new(self);
        let (has_layers, delimiter) = (self.rules().axes().len() == 3, delimiter(text));
        let most_cells = text.bytes().filter(|&it| it == delimiter as u8 || it == b'\n').count();
        check_memory(most_cells as u64 * READING_BYTES_PER_CELL)?;
        let mut cells = Vec::new();
        let (mut width, mut heights, mut after_blank) = (0, Vec::new(), true);
        for (number, line) in (1..).zip(text.lines()) {
            let mut fields = split(line, delimiter);
            while fields.pop_if(|field| field.trim_matches(['"', ' ']).is_empty()).is_some() {}
            if fields.is_empty() || number == 1 && line.starts_with("sep=") {
                after_blank |= has_layers;
                continue;
            }
            for (column, field) in (1..).zip(&fields) {
                let place = || format!("line {number}, cell {column}");
                cells.push(names.pattern(field).map_err(|error| error.at(place()))?);
            }
            if width != 0 && fields.len() != width {
                let cause =
                    format!("a row of {}, but the rows above have {width} cells", fields.len());
                return Err(Error::new(cause).at(format!("line {number}")));
            }
            width = fields.len();
            match heights.last_mut() {
                Some((_, height)) if !after_blank => *height += 1,
                _ => heights.push((number, 1)),
            }
            after_blank = false;
        }
        let Some(&(_, height)) = heights.first() else {
            return Err(Error::new("the text grid has no cells"));
        };
        if let Some((number, rows)) = heights.iter().find(|(_, rows)| *rows != height) {
            let cause = format!("a layer of {rows} rows, but the first has {height}");
            return Err(Error::new(cause).at(format!("line {number}")));
        }
        Ok(TextGrid { size: [width, height, heights.len()], cells })
    }
}

fn escape(name: &str, format: TextFormat) -> String {
    let guard = format == TextFormat::Csv && name.starts_with(FORMULA_STARTS);
    let name = if guard { format!("'{name}") } else { name.to_owned() };
    match name.contains(DELIMITERS) || name.contains('"') {
        true => format!("\"{}\"", name.replace('"', "\"\"")),
        false => name,
    }
}

/// The first delimiter outside quotes. Spreadsheets in many languages save semicolons.
fn delimiter(text: &str) -> char {
    let unquoted = text.lines().flat_map(|line| line.trim().split('"').step_by(2));
    unquoted.flat_map(str::chars).find(|c| DELIMITERS.contains(c)).unwrap_or(',')
}

/// The trimmed fields of a line, still in any quotes. Unlike in CSV, a space may come before a quote.
fn split(line: &str, delimiter: char) -> Vec<&str> {
    let mut quoted = false;
    let ends_field = |c: char| {
        quoted ^= c == '"';
        c == delimiter && !quoted
    };
    line.split(ends_field).map(str::trim).collect()
}

/// Every name that a cell may hold.
struct Names<'a> {
    model: &'a Model,
    pattern_of: FxHashMap<&'a str, u16>,
    /// By lower-case name; `None` where only the case tells two patterns apart.
    in_any_case: FxHashMap<String, Option<u16>>,
}

impl<'a> Names<'a> {
    fn new(model: &'a Model) -> Self {
        let aliases = model.patterns.aliases.iter().map(|(alias, it)| (&alias[..], *it as u16));
        let names = model.pattern_names().iter().map(String::as_str).zip(0..=u16::MAX);
        let pattern_of: FxHashMap<_, _> = aliases.chain(names).collect();
        let mut in_any_case = FxHashMap::default();
        for (name, &pattern) in &pattern_of {
            let found = in_any_case.entry(name.to_lowercase()).or_insert(Some(pattern));
            found.take_if(|found| *found != pattern);
        }
        Self { model, pattern_of, in_any_case }
    }

    fn pattern(&self, field: &str) -> Result<Option<u16>, Error> {
        if field == OPEN {
            return Ok(None);
        }
        if let Some(&pattern) = self.pattern_of.get(field) {
            return Ok(Some(pattern));
        }
        let quoted = field.strip_prefix('"').and_then(|it| it.strip_suffix('"'));
        let exact = quoted.map_or_else(|| field.to_owned(), |it| it.replace("\"\"", "\""));
        let name = tidy(&exact);
        if name == OPEN {
            return Ok(None);
        }
        let spellings = [&exact, &name, name.strip_prefix('\'').unwrap_or(&name)];
        if let Some(&pattern) = spellings.into_iter().find_map(|it| self.pattern_of.get(it)) {
            return Ok(Some(pattern));
        }
        if let Some(&Some(pattern)) = self.in_any_case.get(&name.to_lowercase()) {
            return Ok(Some(pattern));
        }
        if name.is_empty() {
            return Err(Error::new("the cell is blank; write ? to leave it open"));
        }
        let hint = did_you_mean(&name, self.pattern_of.keys().copied());
        Err(Error::new(format!("{} has no pattern {}{hint}", self.model.name(), quote(&name))))
    }
}
