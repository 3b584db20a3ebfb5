//! TOML tables whose every fault is told with its line.

use std::fmt::Display;

use toml::Spanned;
use toml::de::{DeFloat, DeTable, DeValue};

use crate::Error;
use crate::files::text::{did_you_mean, quote};

/// The top of a file, or one `[[table]]` in it.
pub(super) struct Table<'a> {
    text: &'a str,
    /// Where it starts in the text.
    pub(super) start: usize,
    values: &'a DeTable<'a>,
    /// What its messages begin with.
    pub(super) title: String,
}

impl<'a> Table<'a> {
    pub(super) fn new(text: &'a str, values: &'a DeTable<'a>) -> Self {
        Self { text, start: 0, values, title: String::new() }
    }

    /// An error at a place in the text.
    pub(super) fn error_at(&self, offset: usize, cause: impl Display) -> Error {
        let line = 1 + self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        Error::new(format!("{}{cause}", self.title)).at(format!("line {line}"))
    }

    /// An error at `key`, or at the table if it has none.
    pub(super) fn error(&self, key: &str, cause: impl Display) -> Error {
        self.error_at(self.values.get(key).map_or(self.start, |it| it.span().start), cause)
    }

    /// A complaint about each key that is not `known`.
    pub(super) fn unknown_keys(&self, known: &[&str]) -> impl Iterator<Item = Error> {
        let unknown = self.values.keys().filter(|key| !known.contains(&key.get_ref().as_ref()));
        unknown.map(|key| {
            let hint = did_you_mean(key.get_ref(), known.iter().copied());
            let cause = format!("the key {} is not known and is ignored", quote(key.get_ref()));
            self.error_at(key.span().start, cause + &hint)
        })
    }

    /// The value of `key`, if it has one, which `read` must accept as `wanted`.
    pub(super) fn get<T>(
        &self,
        key: &str,
        wanted: &str,
        read: impl FnOnce(&'a DeValue<'a>) -> Option<T>,
    ) -> Result<Option<T>, Error> {
        let Some(value) = self.values.get(key) else { return Ok(None) };
        read(value.get_ref()).map(Some).ok_or_else(|| {
            let written = quote(self.text.get(value.span()).unwrap_or_default().trim_matches('"'));
            self.error(key, format!("{key} is {written}, and must be {wanted}"))
        })
    }

    pub(super) fn text(&self, key: &str) -> Result<Option<&'a str>, Error> {
        self.get(key, "text in quotes", |it| it.as_str().map(str::trim))
    }

    pub(super) fn flag(&self, key: &str) -> Result<Option<bool>, Error> {
        self.get(key, "true or false, without quotes", DeValue::as_bool)
    }

    /// The tables written as `[[key]]`.
    pub(super) fn tables(&self, key: &str) -> Result<Vec<Self>, Error> {
        let table = |value: &'a Spanned<DeValue<'a>>| {
            let (start, values) = (value.span().start, value.get_ref().as_table()?);
            Some(Self { start, ..Self::new(self.text, values) })
        };
        let wanted = format!("tables that start with [[{key}]]");
        Ok(self
            .get(key, &wanted, |it| it.as_array()?.iter().map(table).collect())?
            .unwrap_or_default())
    }
}

/// `text` without the slips that TOML forbids but whose meaning is plain: no-break spaces, and
/// `True` or `FALSE`. Every line keeps its number.
pub(super) fn forgiven(text: &str) -> String {
    let line = |line: &str| {
        let line = line.replace('\u{A0}', " ");
        let Some((key, rest)) = line.split_once('=') else { return line };
        let value = rest.split('#').next().unwrap_or_default().trim().to_ascii_lowercase();
        if value == "true" || value == "false" { format!("{key}= {value}") } else { line }
    };
    text.split('\n').map(line).collect::<Vec<_>>().join("\n")
}

/// Here and in [`number`], quotes around the digits do no harm.
pub(super) fn whole_number(value: &DeValue<'_>) -> Option<usize> {
    let Some(integer) = value.as_integer() else { return value.as_str()?.trim().parse().ok() };
    usize::from_str_radix(integer.as_str(), integer.radix()).ok()
}

pub(super) fn number(value: &DeValue<'_>) -> Option<f64> {
    let float = || value.as_float().map(DeFloat::as_str).or(value.as_str())?.trim().parse().ok();
    whole_number(value).map(|it| it as f64).or_else(float)
}
