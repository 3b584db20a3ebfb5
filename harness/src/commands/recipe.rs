//! `--recipe`: flags from a file, which join the command line before it is parsed.

use std::any::TypeId;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Command, value_parser};
use wfclab_generator::input::samples;
use wfclab_model::internal::{Fault, Message, decode_text, did_you_mean, read_file};
use wfclab_model::message;

use super::constraints::weight_picture;
use super::{console, exit};

const FLAG: &str = "recipe";
const MOST_BYTES: u64 = 1 << 20;

/// For each command that takes a recipe.
pub(super) fn flag() -> Arg {
    Arg::new(FLAG)
        .long(FLAG)
        .value_name("FILE")
        .value_parser(value_parser!(PathBuf))
        .help("Take flags from a file, one to a line as --flag=value; those typed here override it")
        .help_heading(None)
}

/// The lines of a recipe that are in force.
#[derive(Default)]
pub(super) struct Recipe {
    file: PathBuf,
    lines: Vec<Line>,
}

struct Line {
    number: usize,
    flag: Arg,
    value: Option<String>,
}

impl Recipe {
    /// Parses this process's arguments, with the flags of any recipe that they name.
    pub(super) fn parse(cli: Command) -> anyhow::Result<(ArgMatches, Self)> {
        let mut words = Vec::from_iter(std::env::args_os());
        // What was typed may be incomplete without the recipe.
        let typed = cli.clone().ignore_errors(true).try_get_matches_from(&words).ok();
        let mut recipe = Self::default();
        if let Some((name, typed)) = typed.as_ref().and_then(ArgMatches::subcommand)
            && let Some(command) = cli.find_subcommand(name).filter(|it| find(it, FLAG).is_some())
            && let Some(file) = typed.get_one::<PathBuf>(FLAG)
        {
            recipe = Self::read(file, &cli, command)?;
            recipe.give_way(command, typed);
            words.splice(2..2, recipe.lines.iter().map(Line::word));
        }
        Ok((cli.try_get_matches_from(words)?, recipe))
    }

    fn read(file: &Path, cli: &Command, command: &Command) -> anyhow::Result<Self> {
        let decoded = decode_text(&read_file(file, MOST_BYTES)?).map_err(|it| it.in_file(file))?;
        decoded.warning.iter().for_each(|it| console::warn(format!("{}: {it}", file.display())));
        let place = |number| format!("{}: line {number}", file.display());
        // A pipe lies in no folder.
        let folder = file.parent().filter(|_| file.is_file()).unwrap_or(Path::new(""));
        let mut lines = Vec::new();
        for (number, text) in (1..).zip(decoded.text.lines().map(str::trim)) {
            if text.is_empty() || text.starts_with('#') {
                continue;
            }
            let (name, value) = split(text, cli).with_context(|| place(number))?;
            // One recipe serves several commands, and each takes the flags that it has.
            let Some(flag) = find(command, name) else { continue };
            let value = value_for(flag, value, folder).with_context(|| place(number))?;
            lines.push(Line { number, flag: flag.clone(), value });
        }
        let fault = |lines: &[Line]| {
            let words = lines.iter().map(Line::word);
            let parsed = command.clone().no_binary_name(true).try_get_matches_from(words);
            parsed.err().filter(|it| it.kind() != ErrorKind::MissingRequiredArgument)
        };
        let ends = Vec::from_iter(0..lines.len());
        let first_bad = ends.partition_point(|&last| fault(&lines[..=last]).is_none());
        if let Some(error) = lines.get(..=first_bad).and_then(fault) {
            return Err(exit::on_one_line(&error).context(place(lines[first_bad].number)));
        }
        Ok(Self { file: file.to_owned(), lines })
    }

    /// Drops the lines of each flag that was typed, and of those that it rules out.
    fn give_way(&mut self, command: &Command, typed: &ArgMatches) {
        let rules_out = |one, other| command.get_arg_conflicts_with(one).contains(&other);
        for given in typed_flags(command, typed) {
            let flags = command.get_arguments();
            for lost in
                flags.filter(|&it| it == given || rules_out(it, given) || rules_out(given, it))
            {
                self.lines.retain(|line| line.flag != *lost);
            }
        }
    }

    /// An error that parsing could not find, with the line that gave what is at fault.
    pub(super) fn explain(&self, error: &anyhow::Error) -> Message {
        let message = console::message_of(error);
        let origin = message.faults().iter().find_map(|fault| self.line_of(fault)).map(|line| {
            let (name, file, number) = (line.name(), self.file.display(), line.number);
            format!(" (--{name} is from {file}: line {number})")
        });
        message![message, origin]
    }

    fn line_of(&self, fault: &Fault) -> Option<&Line> {
        let mut lines = self.lines.iter();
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

    fn word(&self) -> OsString {
        let value = self.value.as_ref().map(|value| format!("={value}"));
        format!("--{}{}", self.name(), value.unwrap_or_default()).into()
    }
}

fn find<'a>(command: &'a Command, name: &str) -> Option<&'a Arg> {
    command.get_arguments().find(|flag| flag.get_long() == Some(name))
}

/// The flags that were given, in the order of their declaration.
pub(super) fn typed_flags<'a>(
    command: &'a Command,
    matches: &ArgMatches,
) -> impl Iterator<Item = &'a Arg> {
    command.get_arguments().filter(|flag| {
        let source = matches.value_source(flag.get_id().as_str());
        flag.get_long().is_some() && source == Some(ValueSource::CommandLine)
    })
}

/// The name of a line's flag, which some command must have, and what follows it.
fn split<'a>(text: &'a str, cli: &Command) -> anyhow::Result<(&'a str, Option<&'a str>)> {
    let text = text.strip_suffix(" \\").unwrap_or(text);
    let Some(text) = text.strip_prefix("--") else {
        bail!("write one flag to a line, as in --size=64; the input stays on the command line");
    };
    let (name, rest) =
        text.split_at(text.find(|it: char| it == '=' || it.is_whitespace()).unwrap_or(text.len()));
    ensure!(name != FLAG, "a recipe cannot name another");
    let commands = cli.get_subcommands().filter(|command| find(command, FLAG).is_some());
    let known = Vec::from_iter(commands.flat_map(Command::get_arguments).filter_map(Arg::get_long));
    if !known.contains(&name) {
        let shown: String = name.chars().take(80).collect();
        bail!("there is no flag --{shown}{}", did_you_mean(name, known));
    }
    let value = rest.trim().strip_prefix('=').unwrap_or(rest).trim();
    ensure!(
        !runs_on(rest) || within(value, '\'').is_some(),
        "each flag and each comment needs a line of its own; if this is one value, put it in 'quotes'"
    );
    Ok((name, (!rest.trim().is_empty()).then_some(value)))
}

/// Whether a value looks as if another flag or a comment followed it.
fn runs_on(value: &str) -> bool {
    let mut words = value.split(char::is_whitespace).skip(1);
    words.any(|word| word.starts_with("--") || word.starts_with('#') && value.contains("# "))
}

fn within(value: &str, quote: char) -> Option<&str> {
    value.strip_prefix(quote)?.strip_suffix(quote)
}

/// A value without its quotes, and with any path led from `folder`.
fn value_for(flag: &Arg, value: Option<&str>, folder: &Path) -> anyhow::Result<Option<String>> {
    let Some(value) = value else {
        ensure!(is_switch(flag), "--{} needs a value", flag.get_long().unwrap_or_default());
        return Ok(None);
    };
    // Double quotes have a meaning of their own in a set.
    let is_text = flag.get_value_parser().type_id() == TypeId::of::<String>();
    let value = within(value, '\'').or(within(value, '"').filter(|_| !is_text)).unwrap_or(value);
    Ok(Some(with_path(flag, value, |path| folder.join(path.replace('\\', "/")))))
}

fn is_switch(flag: &Arg) -> bool {
    !flag.get_action().takes_values() || flag.is_require_equals_set()
}

/// The path that a flag's value is, or ends in.
fn path_in<'a>(flag: &Arg, value: &'a str) -> Option<&'a str> {
    match flag.get_long()? {
        "weight" => weight_picture(value),
        "also" if samples().any(|sample| sample.name() == value) => None,
        _ => (flag.get_value_parser().type_id() == TypeId::of::<PathBuf>()).then_some(value),
    }
    .filter(|path| !path.is_empty())
}

/// `value` with its path changed, if it has one.
pub(super) fn with_path(flag: &Arg, value: &str, change: impl Fn(&str) -> PathBuf) -> String {
    match path_in(flag, value).and_then(|path| Some((value.trim_end().strip_suffix(path)?, path))) {
        Some((before, path)) => format!("{before}{}", change(path).display()),
        None => value.to_owned(),
    }
}

/// The line of a recipe that gives a flag this value.
pub(super) fn line(flag: &Arg, value: &str) -> String {
    let (name, value) = (flag.get_long().unwrap_or_default(), value.replace(['\n', '\r'], " "));
    let is_plain = value.trim() == value && !value.starts_with('\'') && !value.ends_with('\\');
    match &value[..] {
        "true" if is_switch(flag) => format!("--{name}"),
        _ if is_plain && !runs_on(&value) => format!("--{name}={value}"),
        _ => format!("--{name}='{value}'"),
    }
}
