//! Cuts a recipe's text into flags and values.

use std::path::Path;

use clap::Arg;
use wfclab_model::internal::did_you_mean;

use super::Flags;
use crate::Error;

/// The flags that only a command has a use for. A recipe may hold them, and the library passes over them.
pub const COMMANDS_OWN: [&str; 9] =
    ["out", "format", "count", "json", "port", "example", "legend", "sheet", "heat-map"];

/// A line as it is written.
#[derive(Clone, Debug)]
pub(super) struct Written {
    pub(super) name: String,
    pub(super) value: Option<String>,
    /// Such as `town.txt: line 4`.
    pub(super) place: String,
}

/// The lines of `text` that are neither blank nor comments.
pub(super) fn split(text: &str, file: Option<&Path>) -> Result<Vec<Written>, Error> {
    let command = Flags::command();
    let known =
        Vec::from_iter(command.get_arguments().filter_map(Arg::get_long).chain(COMMANDS_OWN));
    let lines = (1..).zip(text.trim_start_matches('\u{FEFF}').lines().map(str::trim));
    let written = |(number, text): (usize, &str)| {
        let place = match file {
            Some(file) => format!("{}: line {number}", file.display()),
            None => format!("line {number} of the recipe"),
        };
        let (name, value) = flag(text, &known).map_err(|cause| Error::new(cause).at(&place))?;
        Ok(Written { name: name.into(), value: value.map(String::from), place })
    };
    lines.filter(|(_, text)| !text.is_empty() && !text.starts_with('#')).map(written).collect()
}

/// The name of a line's flag, which must be `known`, and what follows it.
fn flag<'a>(text: &'a str, known: &[&str]) -> Result<(&'a str, Option<&'a str>), String> {
    let text = text.strip_suffix(" \\").unwrap_or(text);
    let text = (text.strip_prefix("--")).ok_or(
        "write one flag to a line, as in --size=64; the input is named outside the recipe",
    )?;
    let (name, rest) =
        text.split_at(text.find(|it: char| it == '=' || it.is_whitespace()).unwrap_or(text.len()));
    if name == "recipe" {
        return Err("a recipe cannot name another".into());
    }
    if !known.contains(&name) {
        let shown: String = name.chars().take(80).collect();
        return Err(format!(
            "there is no flag --{shown}{}",
            did_you_mean(name, known.iter().copied())
        ));
    }
    let value = rest.trim().strip_prefix('=').unwrap_or(rest).trim();
    if runs_on(rest) && within(value, '\'').is_none() {
        return Err(
            "each flag and each comment needs a line of its own; if this is one value, put \
                    it in 'quotes'"
                .into(),
        );
    }
    Ok((name, (!rest.trim().is_empty()).then_some(value)))
}

/// Whether a value looks as if another flag or a comment followed it.
pub(super) fn runs_on(value: &str) -> bool {
    let mut words = value.split(char::is_whitespace).skip(1);
    words.any(|word| word.starts_with("--") || word.starts_with('#') && value.contains("# "))
}

pub(super) fn within(value: &str, quote: char) -> Option<&str> {
    value.strip_prefix(quote)?.strip_suffix(quote)
}
