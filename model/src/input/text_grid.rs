//! Outputs and pins as text. A cell holds a pattern's name, or for a level one of its own values.

use rustc_hash::FxHashMap;

use super::Model;
use super::level::Style;
use super::reading::Shown;
use super::table::{self, Dialect, Form, Table};
use super::text::{did_you_mean, quote, tidy};
use crate::rules::no_such_pattern;
use crate::{Error, Grid, Output};

/// How a grid is written as text. Both forms are read back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TextFormat {
    /// The original program's: each cell is followed by a comma and a space. A level that was
    /// read from text keeps its own style.
    Grid,
    /// For spreadsheets: commas between cells, and no tile's name that would run as a formula.
    Csv,
}

const OPEN: &str = "?";
/// What makes a spreadsheet take a cell for a formula, unless an apostrophe comes first.
const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];

impl Model {
    /// Writes `output` as text, with `?` for each open cell.
    pub fn to_text(&self, output: &Output, format: TextFormat) -> Result<String, Error> {
        self.check_patterns(output)?;
        let (grid, pattern_of) = (output.grid(), |cell| output.pattern(cell));
        Ok(match self.patterns.level {
            Some(_) => self.write_grid(
                self.legend().sites(grid)?,
                format,
                self.legend().read(grid, pattern_of),
            ),
            None => self.write_grid(grid, format, (0..grid.cells()).map(pattern_of)),
        })
    }

    /// A pins file, for [`Self::read_pins`], that holds each `(cell, pattern)` of `pins`.
    pub fn pins_to_text(&self, grid: Grid, pins: &[(usize, usize)]) -> Result<String, Error> {
        let legend = self.text_legend();
        let (sites, [across, down, up]) = (legend.sites(grid)?, legend.pattern_size());
        let mut held = FxHashMap::default();
        for &(cell, pattern) in pins {
            if cell >= grid.cells() {
                return Err(Error::new(format!("cell {cell} is outside a grid of {grid}")));
            }
            if pattern >= self.rules().patterns() {
                return Err(no_such_pattern(pattern, self.rules().patterns()));
            }
            for offset in 0..across * down * up {
                let (corner, by) = (
                    grid.position(cell),
                    [offset % across, offset / across % down, offset / across / down],
                );
                let position = [0, 1, 2].map(|it| (corner[it] + by[it]) % sites.size()[it]);
                held.insert(sites.cell(position), legend.value(pattern, offset));
            }
        }
        let names = (0..sites.cells()).map(|site| held.get(&site).copied());
        Ok(self.write_grid(sites, TextFormat::Grid, names))
    }

    /// How the names of a text grid stand for patterns.
    fn text_legend(&self) -> crate::legend::Legend {
        match self.patterns.level {
            Some(_) => self.legend().clone(),
            None => crate::legend::Legend::plain(self.rules().patterns()),
        }
    }

    fn text_names(&self) -> &[String] {
        self.patterns.level.as_ref().map_or(self.pattern_names(), |level| &level.names)
    }

    fn hole_mark(&self) -> &str {
        self.settings().holes.as_deref().unwrap_or(OPEN)
    }

    fn write_grid(
        &self,
        grid: Grid,
        format: TextFormat,
        cells: impl Iterator<Item = Option<usize>>,
    ) -> String {
        let style = self.patterns.level.as_ref().map(|level| level.style);
        let own = match style {
            Some(Style::Text(Dialect::Delimited(mark))) => mark.to_string(),
            _ => ",".to_owned(),
        };
        let marks = match (style, format) {
            (Some(Style::Text(Dialect::Letters)), TextFormat::Grid) => ["", "\n"],
            (Some(_), TextFormat::Csv) if own == " " => [",", "\n"],
            (None, TextFormat::Grid) => [", ", ", \n"],
            _ => [&own[..], "\n"],
        };
        let written = |name: &String| match style {
            _ if marks[0].is_empty() => name.clone(),
            None if format == TextFormat::Csv && name.starts_with(FORMULA_STARTS) => {
                table::quoted(&format!("'{name}"))
            }
            _ => table::quoted(name),
        };
        let names = Vec::from_iter(self.text_names().iter().map(written));
        table::write(grid, cells.map(|it| it.map_or(self.hole_mark(), |it| &names[it])), marks)
    }

    /// What a text grid says of each cell. `is_table` is for a file whose name says so.
    pub(crate) fn shown_in_text(&self, text: &str, is_table: bool) -> Result<Shown, Error> {
        let (names, style) = (Names::new(self), self.patterns.level.as_ref().map(|it| it.style));
        let has_delimiter = |name: &String| table::delimiter(name).is_some();
        let dialect = match (style, table::delimiter(text)) {
            (Some(Style::Text(Dialect::Letters)), found)
                if !is_table
                    && (found.is_none() || self.text_names().iter().any(has_delimiter)) =>
            {
                Dialect::Letters
            }
            (Some(Style::Text(own @ Dialect::Delimited(_))), None) => own,
            (_, found) => Dialect::Delimited(found.unwrap_or(',')),
        };
        let blank = if dialect == Dialect::Letters { " " } else { "" };
        let has_blanks = names.exact.contains_key(blank) || self.hole_mark() == blank;
        let Table { grid, cells, fields } =
            Form { dialect, has_layers: self.is_layered(), has_blanks }.read(text)?;
        let choice =
            |(field, place): &(String, String)| names.choice(field).map_err(|it| it.at(place));
        let choices = fields.iter().map(choice).collect::<Result<Vec<_>, _>>()?;
        self.shown_at_sites(&self.text_legend(), grid, &cells, &choices)
    }
}

/// Every name that a cell may hold.
struct Names<'a> {
    model: &'a Model,
    exact: FxHashMap<&'a str, usize>,
    /// By lower-case name; `None` where only the case tells two patterns apart.
    in_any_case: FxHashMap<String, Option<usize>>,
}

impl<'a> Names<'a> {
    fn new(model: &'a Model) -> Self {
        let aliases = model.patterns.aliases.iter().map(|(alias, it)| (&alias[..], *it));
        let exact: FxHashMap<_, _> =
            aliases.chain(model.text_names().iter().map(String::as_str).zip(0..)).collect();
        let mut in_any_case = FxHashMap::default();
        // A level's values are data, in which `a` is not `A`.
        for (name, &pattern) in exact.iter().filter(|_| model.patterns.level.is_none()) {
            let found = in_any_case.entry(name.to_lowercase()).or_insert(Some(pattern));
            found.take_if(|found| *found != pattern);
        }
        Self { model, exact, in_any_case }
    }

    fn one(&self, field: &str) -> Option<usize> {
        let name = tidy(field);
        let spellings = [field, &name, name.strip_prefix('\'').unwrap_or(&name)];
        let exact = spellings.into_iter().find_map(|it| self.exact.get(it).copied());
        exact.or_else(|| *self.in_any_case.get(&name.to_lowercase())?)
    }

    /// What a field allows, in ascending order, or `None` for a hole.
    fn choice(&self, field: &str) -> Result<Option<Vec<usize>>, Error> {
        let (model, mark) = (self.model, self.model.hole_mark());
        let is_hole = field == mark || field.trim() == mark;
        match self.one(field) {
            // A level may have `?` for a value of its own.
            Some(one)
                if !is_hole
                    || model.settings().holes.is_none() && model.patterns.level.is_some() =>
            {
                return Ok(Some(vec![one]));
            }
            _ if is_hole => return Ok(None),
            _ if field.trim().is_empty() => {
                return Err(Error::new(format!(
                    "the cell is blank; write {mark} to leave it open"
                )));
            }
            _ => {}
        }
        let (listed, is_ban) =
            field.trim().strip_prefix('!').map_or((field, false), |it| (it, true));
        let mut is_listed = vec![false; model.text_names().len()];
        for name in listed.split('|').map(str::trim) {
            let found = self.several(name).ok_or_else(|| {
                let hint = did_you_mean(name, self.exact.keys().copied());
                let noun = if model.patterns.level.is_some() { "value" } else { "pattern" };
                Error::new(format!("{} has no {noun} {}{hint}", model.name(), quote(&tidy(name))))
            })?;
            found.into_iter().for_each(|it| is_listed[it] = true);
        }
        Ok(Some((0..is_listed.len()).filter(|&it| is_listed[it] != is_ban).collect()))
    }

    /// What one of several alternatives names. As in a set, a tile stands for all its variants.
    fn several(&self, name: &str) -> Option<Vec<usize>> {
        let (model, values) = (self.model, self.model.values_named(name).map(|it| it.values));
        let as_names = |values: Vec<usize>| match model.patterns.level {
            Some(_) => values,
            None => model.legend().showing(model.rules().patterns(), 0, |it| values.contains(&it)),
        };
        values.map(as_names).or_else(|| Some(vec![self.one(name)?]))
    }
}
