//! A recipe's lines as the flags of one command.

use std::any::TypeId;
use std::path::{Path, PathBuf};

use clap::error::ErrorKind;
use clap::{Arg, Command};
use wfclab_model::internal::{Fault, Message};
use wfclab_model::message;

use super::constraints::weight_picture;
use super::text::{Written, runs_on, within};
use crate::Error;
use crate::input::samples;

/// The flags whose text is one name, so that double quotes around it mean nothing. In a set or a list
/// they keep a name whole.
const NAMES: [&str; 2] = ["subset", "holes"];

/// The lines that are in force.
#[derive(Clone, Debug, Default)]
pub struct Lines(Vec<Line>);

#[derive(Clone, Debug)]
struct Line {
    flag: Arg,
    value: Option<String>,
    place: String,
}

impl Lines {
    /// The `written` lines that `command` has a flag for, with their paths led from `folder`.
    pub(super) fn new(
        written: &[Written],
        command: &Command,
        folder: &Path,
    ) -> Result<Self, Error> {
        let mut lines = Vec::new();
        for Written { name, value, place } in written {
            // One recipe serves several commands, and each takes the flags that it has.
            let Some(flag) = command.get_arguments().find(|it| it.get_long() == Some(name)) else {
                continue;
            };
            let value = value_for(flag, value.as_deref(), folder).map_err(|it| it.at(place))?;
            lines.push(Line { flag: flag.clone(), value, place: place.clone() });
        }
        let fault = |lines: &[Line]| {
            let words = lines.iter().map(Line::word);
            let parsed = command.clone().no_binary_name(true).try_get_matches_from(words);
            parsed.err().filter(|it| it.kind() != ErrorKind::MissingRequiredArgument)
        };
        let ends = Vec::from_iter(0..lines.len());
        let first_bad = ends.partition_point(|&last| fault(&lines[..=last]).is_none());
        match lines.get(..=first_bad).and_then(fault) {
            Some(error) => Err(on_one_line(&error).at(&lines[first_bad].place)),
            None => Ok(Self(lines)),
        }
    }

    /// The lines as the words of a command line.
    pub fn words(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(Line::word)
    }

    /// Drops the lines of each flag that is `given` elsewhere, and of those that it rules out.
    pub fn give_way<'a>(&mut self, command: &'a Command, given: impl Iterator<Item = &'a Arg>) {
        let rules_out = |one, other| command.get_arg_conflicts_with(one).contains(&other);
        for given in given {
            let flags = command.get_arguments();
            for lost in
                flags.filter(|&it| it == given || rules_out(it, given) || rules_out(given, it))
            {
                self.0.retain(|line| line.flag != *lost);
            }
        }
    }

    /// These lines, and those of `base` that they leave in force.
    pub(super) fn over(self, base: &Self, command: &Command) -> Self {
        let mut all = base.clone();
        let is_given = |flag: &&Arg| self.0.iter().any(|line| line.flag == **flag);
        all.give_way(command, command.get_arguments().filter(is_given));
        all.0.extend(self.0);
        all
    }

    /// A fault that parsing could not find, with the line that gave what is at fault.
    pub fn explain(&self, message: Message) -> Message {
        let line = message.faults().iter().find_map(|fault| self.line_of(fault));
        let origin = line.map(|line| format!(" (--{} is from {})", line.name(), line.place));
        message![message, origin]
    }

    fn line_of(&self, fault: &Fault) -> Option<&Line> {
        let mut lines = self.0.iter();
        match fault {
            Fault::Setting(setting, occurrence) => {
                lines.filter(|line| line.name() == setting.name()).nth(*occurrence)
            }
            Fault::File(file) => lines.find(|line| {
                let path = line.value.as_deref().and_then(|value| path_in(&line.flag, value));
                path.is_some_and(|path| file == Path::new(path))
            }),
        }
    }
}

impl Line {
    fn name(&self) -> &str {
        self.flag.get_long().unwrap_or_default()
    }

    fn word(&self) -> String {
        let value = self.value.as_ref().map(|value| format!("={value}"));
        format!("--{}{}", self.name(), value.unwrap_or_default())
    }
}

/// The first paragraph of a complaint about a flag. The rest only points to the help.
pub fn on_one_line(error: &clap::Error) -> Error {
    let text = error.to_string();
    let lines: Vec<_> = text.lines().map(str::trim).take_while(|it| !it.is_empty()).collect();
    Error::new(lines.join(" ").trim_start_matches("error: "))
}

/// A value without its quotes, and with any path led from `folder`.
fn value_for(flag: &Arg, value: Option<&str>, folder: &Path) -> Result<Option<String>, Error> {
    let Some(value) = value else {
        let missing =
            || Error::new(format!("--{} needs a value", flag.get_long().unwrap_or_default()));
        return is_switch(flag).then_some(None).ok_or_else(missing);
    };
    Ok(Some(with_path(flag, unquoted(flag, value), |path| folder.join(path.replace('\\', "/")))))
}

fn unquoted<'a>(flag: &Arg, value: &'a str) -> &'a str {
    let is_list = flag.get_value_parser().type_id() == TypeId::of::<String>()
        && !flag.get_long().is_some_and(|name| NAMES.contains(&name));
    within(value, '\'').or(within(value, '"').filter(|_| !is_list)).unwrap_or(value)
}

fn is_switch(flag: &Arg) -> bool {
    !flag.get_action().takes_values() || flag.is_require_equals_set()
}

/// The path that a flag's value is, or ends in.
fn path_in<'a>(flag: &Arg, value: &'a str) -> Option<&'a str> {
    match flag.get_long()? {
        "weight" => weight_picture(value),
        "out" if value == "-" => None,
        "also" if samples().any(|sample| sample.name() == value) => None,
        _ => (flag.get_value_parser().type_id() == TypeId::of::<PathBuf>()).then_some(value),
    }
    .filter(|path| !path.is_empty())
}

/// `value` with its path changed, if it has one.
pub fn with_path(flag: &Arg, value: &str, change: impl Fn(&str) -> PathBuf) -> String {
    match path_in(flag, value).and_then(|path| Some((value.trim_end().strip_suffix(path)?, path))) {
        Some((before, path)) => format!("{before}{}", change(path).display()),
        None => value.to_owned(),
    }
}

/// The line of a recipe that gives a flag this value.
pub fn recipe_line(flag: &Arg, value: &str) -> String {
    let (name, value) = (flag.get_long().unwrap_or_default(), value.replace(['\n', '\r'], " "));
    let is_plain =
        value.trim() == value && unquoted(flag, &value) == value && !value.ends_with('\\');
    match &value[..] {
        "true" if is_switch(flag) => format!("--{name}"),
        _ if is_plain && !runs_on(&value) => format!("--{name}={value}"),
        _ => format!("--{name}='{value}'"),
    }
}
