//! Outputs and pins as text. A cell holds a pattern's name, or for a level one of its own values.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use crate::files::table::{self, Dialect, EmptyLine, Form, Padding, Table};
use crate::files::text::{did_you_mean, quote, tidy};
use crate::formats::read_back::Leeway;
use crate::legend::Legend;
use crate::looks::{Looks, Values};
use crate::rules::no_such_pattern;
use crate::sketch::Sketch;
use crate::{Error, Grid, Output, bail, ensure};

/// How a grid is written as text. Both forms are read back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TextFormat {
    /// The original program's: each cell is followed by a comma and a space. A level that was
    /// read from text keeps its own style.
    Grid,
    /// For spreadsheets: commas between cells, and no name or value that would run as a formula.
    Csv,
}

const OPEN: &str = "?";

/// How one model's grids are spelled.
#[derive(Clone, Copy)]
pub(crate) struct TextGrid<'a> {
    pub(crate) looks: &'a Looks,
    /// That of a level that was read from text.
    pub(crate) dialect: Option<Dialect>,
    /// What the user has marked holes with.
    pub(crate) holes: Option<&'a str>,
}

impl<'a> TextGrid<'a> {
    pub(crate) fn write(self, output: &Output, format: TextFormat) -> Result<String, Error> {
        self.looks.check_patterns(output)?;
        let (legend, grid) = (self.legend(), output.grid());
        Ok(self.write_grid(legend.sites(grid)?, format, legend.read(grid, |it| output.pattern(it))))
    }

    pub(crate) fn write_pins(self, grid: Grid, pins: &[(usize, usize)]) -> Result<String, Error> {
        let (legend, patterns) = (self.legend(), self.looks.rules.patterns());
        let sites = legend.sites(grid)?;
        let mut held = FxHashMap::default();
        for &(cell, pattern) in pins {
            ensure!(cell < grid.cells(), "cell {cell} is outside a grid of {grid}");
            if pattern >= patterns {
                return Err(no_such_pattern(pattern, patterns));
            }
            for (offset, site) in legend.covered(sites, grid.position(cell)).enumerate() {
                held.extend(site.map(|site| (site, legend.value(pattern, offset))));
            }
        }
        let names = (0..sites.cells()).map(|site| held.get(&site).copied());
        Ok(self.write_grid(sites, TextFormat::Grid, names))
    }

    /// How the names of a text grid stand for patterns.
    fn legend(self) -> Legend {
        let Looks { legend, rules, .. } = self.looks;
        if self.looks.is_level() { legend.clone() } else { Legend::plain(rules.patterns()) }
    }

    fn names(self) -> &'a [String] {
        if let Values::Level { names, .. } = &self.looks.values { names } else { &self.looks.names }
    }

    fn hole_mark(self) -> &'a str {
        self.holes.unwrap_or(OPEN)
    }

    fn write_grid(
        self,
        grid: Grid,
        format: TextFormat,
        cells: impl Iterator<Item = Option<usize>>,
    ) -> String {
        let is_level = self.looks.is_level();
        let own =
            if let Some(Dialect::Delimited(mark)) = self.dialect { mark } else { ',' }.to_string();
        let marks = match format {
            TextFormat::Grid if self.dialect == Some(Dialect::Letters) => ["", "\n"],
            TextFormat::Grid if !is_level => [", ", ", \n"],
            TextFormat::Csv if own == " " => [",", "\n"],
            _ => [&own[..], "\n"],
        };
        let written = |name: &str| match format {
            _ if marks[0].is_empty() => name.to_owned(),
            TextFormat::Grid if !name.starts_with('\'') => table::quoted(name),
            _ => table::quoted(&table::guarded(name)),
        };
        let names = Vec::from_iter(self.names().iter().map(|it| written(it)));
        let open = written(self.hole_mark());
        table::write(grid, cells.map(|it| &it.map_or(&open, |it| &names[it])[..]), marks)
    }

    /// What a text grid says of each cell. `is_table` is for a file whose name says so. Unless
    /// it has holes, a mark of holes that is also a value is that value.
    pub(crate) fn read(self, text: &str, is_table: bool, leeway: &Leeway) -> Result<Sketch, Error> {
        let names = Names::new(self, leeway.has_holes);
        let has = |test: fn(&str) -> bool| {
            self.names().iter().any(|it| test(it)) || test(self.hole_mark())
        };
        let dialect = match (self.dialect, table::delimiter(text)) {
            (Some(Dialect::Letters), found)
                if !is_table && (found.is_none() || has(|it| table::delimiter(it).is_some())) =>
            {
                Dialect::Letters
            }
            (Some(own @ Dialect::Delimited(_)), None) => own,
            (_, found) => Dialect::Delimited(found.unwrap_or(',')),
        };
        let has_blanks = has(|it| it.trim().is_empty());
        let has_spaces = has_blanks && dialect == Dialect::Letters;
        let empty_line = match self.looks.voxels() {
            Some(_) => EmptyLine::PartsLayers,
            None if has_spaces => EmptyLine::IsRow,
            None => EmptyLine::IsPassedOver,
        };
        let padding = match has_blanks {
            true if has_spaces || has(str::is_empty) => Padding::None,
            true => Padding::BareBlanks,
            false => Padding::AnyBlank,
        };
        let has_clusters = has(|it| it.chars().count() > 1);
        let Table { grid, cells, fields } =
            Form { dialect, empty_line, padding, has_clusters }.read(text)?;
        // The line that a field was first met on may cross the box, where it is no fault.
        let choice = |(field, place): &(String, String)| {
            names
                .choice(field)
                .map_err(|it| if leeway.redone.is_none() { it.at(place) } else { it })
        };
        Sketch::of_file(&self.legend(), grid, cells, fields.iter().map(choice), leeway)
    }
}

/// Every name that a cell may hold.
struct Names<'a> {
    spelling: TextGrid<'a>,
    /// Whether a value that is spelled as the mark of holes is a hole.
    mark_wins: bool,
    exact: FxHashMap<&'a str, usize>,
    /// By lower-case name; `None` where only the case tells two patterns apart.
    in_any_case: FxHashMap<String, Option<usize>>,
}

impl<'a> Names<'a> {
    fn new(spelling: TextGrid<'a>, has_holes: bool) -> Self {
        let aliases = spelling.looks.aliases().iter().map(|(alias, it)| (&alias[..], *it));
        let exact: FxHashMap<_, _> =
            aliases.chain(spelling.names().iter().map(String::as_str).zip(0..)).collect();
        let mut in_any_case = FxHashMap::default();
        // A level's values are data, in which `a` is not `A`.
        for (name, &pattern) in exact.iter().filter(|_| !spelling.looks.is_level()) {
            let found = in_any_case.entry(folded(name)).or_insert(Some(pattern));
            found.take_if(|found| *found != pattern);
        }
        // A level may have `?` for a value of its own.
        let mark_wins = match spelling.holes {
            Some(_) => has_holes,
            None => !spelling.looks.is_level(),
        };
        Self { spelling, mark_wins, exact, in_any_case }
    }

    fn one(&self, field: &str) -> Option<usize> {
        let name = tidy(field);
        let bare = name.strip_prefix('\'').unwrap_or(&name);
        let spellings = [table::unguarded(field), field, &name, bare];
        let exact = spellings.into_iter().find_map(|it| self.exact.get(it).copied());
        exact.or_else(|| *self.in_any_case.get(&folded(&name))?)
    }

    /// What a field allows, in ascending order, or `None` for a hole.
    fn choice(&self, field: &str) -> Result<Option<Vec<usize>>, Error> {
        let (spelling, mark) = (self.spelling, self.spelling.hole_mark());
        let is_hole = table::unguarded(field) == mark || field.trim() == mark;
        match self.one(field) {
            Some(one) if !(is_hole && self.mark_wins) => return Ok(Some(vec![one])),
            _ if is_hole => return Ok(None),
            _ if field.trim().is_empty() => {
                bail!("the cell is blank; write {mark} to leave it open");
            }
            _ => {}
        }
        let (listed, is_ban) =
            field.trim().strip_prefix('!').map_or((field, false), |it| (it, true));
        let mut is_listed = vec![false; spelling.names().len()];
        for name in listed.split('|').map(str::trim) {
            let found = self.several(name).ok_or_else(|| {
                let hint = did_you_mean(name, self.exact.keys().copied());
                let noun = if spelling.looks.is_level() { "value" } else { "pattern" };
                Error::new(format!(
                    "{} has no {noun} {}{hint}",
                    spelling.looks.title,
                    quote(&tidy(name))
                ))
            })?;
            found.into_iter().for_each(|it| is_listed[it] = true);
        }
        Ok(Some((0..is_listed.len()).filter(|&it| is_listed[it] != is_ban).collect()))
    }

    /// What one of several alternatives names. As in a set, a tile stands for all its variants.
    fn several(&self, name: &str) -> Option<Vec<usize>> {
        let looks = self.spelling.looks;
        let values = looks.values_named(name).map(|it| it.values);
        let as_names = |values: Vec<usize>| match looks.is_level() {
            true => values,
            false => looks.legend.showing(looks.rules.patterns(), 0, |it| values.contains(&it)),
        };
        values.map(as_names).or_else(|| Some(vec![self.one(name)?]))
    }
}

/// `name` in lower case, and with accents composed as they are in a file that was read.
fn folded(name: &str) -> String {
    name.to_lowercase().nfc().collect()
}
