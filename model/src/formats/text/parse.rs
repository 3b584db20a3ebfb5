//! Finds how a level's text is cut into cells, and what its blanks may mean.

use std::path::Path;

use super::level::{Texts, is_named_as_one};
use crate::files::table::{self, Dialect, EmptyLine, Form, Padding, Table};
use crate::files::text::decode_text;
use crate::files::{limits, paths};
use crate::formats::pooled::Pooled;
use crate::{Error, Grid, Message, Setting, advice, bail, ensure, message};

/// A file in each way that it can be read, of which at least one holds.
pub(crate) struct TextFile {
    /// With blank rows and columns taken for padding, where the level can do without them.
    usual: Result<Texts, Error>,
    /// With them as cells, if that makes a difference.
    with_blanks: Option<Result<Texts, Error>>,
    /// Whether a blank could be a value. Among letters with no space, an empty line is no row.
    has_blanks: bool,
    encoding_warning: Option<String>,
}

impl TextFile {
    pub(crate) fn open(path: &Path, bytes: &[u8]) -> Result<Self, Error> {
        paths::check_length(bytes.len() as u64, limits::LEVEL_FILE_BYTES)?;
        let decoded = decode_text(bytes)?;
        let text = &decoded.text[..];
        ensure!(!text.trim().is_empty(), "the file is empty");
        ensure!(
            !is_of_model_synthesis(text),
            "this is a file of Merrell's model synthesis, which is not read; its layers of numbers \
             alone, with the empty lines between them, are a 3D level"
        );
        let (form, usual) = cut(text, paths::has_extension(path, &["csv", "tsv"]));
        let is_letters = form.dialect == Dialect::Letters;
        // Lines with spaces are padded to one length, which would make a level of any prose.
        let is_level = usual.as_ref().is_ok_and(|it| !is_letters || is_full(it));
        if !is_level && !is_named_as_one(path) {
            bail!(
                "not a picture, a samples.xml, a tile set or a socket set; if it is a level, name it \
                 .txt or .csv"
            );
        }
        let texts = |table| texts(table, form.dialect);
        let usual = usual.and_then(texts);
        let differs = |it: &Result<Table, Error>| {
            it.as_ref().ok().map(|it| it.grid) != usual.as_ref().ok().map(|it| it.fields.grid)
        };
        let with_blanks = Some(keeping_blanks(text, form)).filter(differs).map(|it| texts(it?));
        if let (Err(error), None | Some(Err(_))) = (&usual, &with_blanks) {
            return Err(error.clone());
        }
        let has_blanks = !is_letters || text.contains(is_space);
        Ok(Self { usual, with_blanks, has_blanks, encoding_warning: decoded.warning })
    }

    fn reading(&self, keeps_blank: bool) -> &Result<Texts, Error> {
        self.with_blanks.as_ref().filter(|_| keeps_blank).unwrap_or(&self.usual)
    }

    pub(crate) fn is_layered(&self, keeps_blank: bool) -> bool {
        self.reading(keeps_blank).as_ref().is_ok_and(|it| it.fields.grid.size()[2] > 1)
    }

    /// The level. Unless `keeps_blank` is said, it tells of another reading that may be meant.
    pub(crate) fn read(
        &self,
        keeps_blank: Option<bool>,
        warnings: &mut Vec<Message>,
    ) -> Result<Texts, Error> {
        warnings.extend(self.encoding_warning.iter().map(Message::from));
        let level = self.reading(keeps_blank == Some(true)).clone();
        let (None, Some(Ok(other))) = (keeps_blank, &self.with_blanks) else { return level };
        let remedy =
            advice![Setting::keep_blank, " reads them as cells, for ", sides(other.fields.grid)];
        match &level {
            Ok(level) if self.has_blanks => warnings.push(message![
                "blank rows or columns were taken for padding or for breaks between layers, which leaves ",
                sides(level.fields.grid) + "; ",
                remedy,
            ]),
            Ok(_) => {}
            Err(error) => return Err(Error::saying(message![error, ". If blank lines are rows, ", remedy])),
        }
        level
    }
}

/// A level that is known to be sound.
pub(crate) fn parse(text: &str) -> Result<Texts, Error> {
    let (form, table) = cut(text, false);
    texts(table?, form.dialect)
}

/// Such a file has three sides on a line, then its layers, and then a list of objects.
fn is_of_model_synthesis(text: &str) -> bool {
    let is_size =
        |line: &str| line.split_whitespace().map(|it| it.parse::<u32>().is_ok()).eq([true; 3]);
    text.split_once("\n<Objects>").is_some_and(|(model, _)| model.lines().any(is_size))
}

fn sides(grid: Grid) -> String {
    match grid.size() {
        [width, height, 1] => format!("{width}x{height}"),
        [width, height, layers] => format!("{layers} layers of {width}x{height}"),
    }
}

fn is_space(letter: char) -> bool {
    letter.is_whitespace() && letter != '\n'
}

fn is_full(table: &Table) -> bool {
    table.fields.iter().all(|it| !it.0.trim().is_empty())
}

/// The form that fits `text`, and its cells. `is_table` is for a file whose name says so.
fn cut(text: &str, is_table: bool) -> (Form, Result<Table, Error>) {
    let form = |dialect| Form {
        dialect,
        empty_line: EmptyLine::PartsLayers,
        padding: Padding::BareBlanks,
        has_clusters: true,
    };
    let delimited = table::delimiter(text).map(Dialect::Delimited);
    if is_table {
        let form = form(delimited.unwrap_or(Dialect::Delimited(',')));
        return (form, either_way(text, form));
    }
    for form in delimited.into_iter().chain([Dialect::Delimited(' ')]).map(form) {
        let is_value = |it: &(String, String)| {
            form.dialect != Dialect::Delimited(' ') || it.0.parse::<i64>().is_ok()
        };
        let fits =
            |it: &Table| it.grid.size()[0] > 1 && is_full(it) && it.fields.iter().all(is_value);
        if let Some(table) = form.read(text).ok().filter(fits) {
            return (form, Ok(table));
        }
    }
    let clusters = form(Dialect::Letters);
    let table = either_way(text, clusters);
    // Characters that would join their neighbours, such as skin tones, may be cells of their own.
    let apart = Form { has_clusters: false, ..clusters };
    match (table.is_err() && !text.is_ascii()).then(|| either_way(text, apart)) {
        Some(Ok(table)) => (apart, Ok(table)),
        _ => (clusters, table),
    }
}

/// Blanks at the ends of lines are noise, unless the level cannot do without them.
fn either_way(text: &str, form: Form) -> Result<Table, Error> {
    let with_blanks = || Form { padding: Padding::None, ..form }.read(text);
    let may_be_padded = || text.lines().any(|it| it.trim_end().contains([' ', '\u{3000}']));
    match form.read(text) {
        Ok(tidy) if is_full(&tidy) => Ok(tidy),
        Ok(tidy) => with_blanks().or(Ok(tidy)),
        Err(error) if form.dialect == Dialect::Letters && !may_be_padded() => Err(error),
        Err(_) => with_blanks(),
    }
}

/// Every blank is a cell. Among letters so is an empty line, unless it parts layers of whole rows.
fn keeping_blanks(text: &str, form: Form) -> Result<Table, Error> {
    let kept = Form { padding: Padding::None, ..form };
    if form.dialect != Dialect::Letters {
        return kept.read(text);
    }
    let lengths = text.lines().filter(|it| !it.is_empty()).map(|it| form.split(it).len());
    let flat = || Form { empty_line: EmptyLine::IsRow, ..kept }.read(text);
    match table::are_equal(lengths) {
        false if !text.contains(is_space) => form.read(text),
        true if !text.starts_with('\n') => kept.read(text).or_else(|_| flat()),
        _ => flat(),
    }
}

fn texts(Table { grid, cells, fields }: Table, dialect: Dialect) -> Result<Texts, Error> {
    // A value is the same in quotes and out of them.
    let values = Vec::from_iter(fields.iter().map(|it| table::unguarded(&it.0)));
    Texts::new(Pooled::new(grid, cells.iter().map(|&it| values[it as usize])), dialect)
}
