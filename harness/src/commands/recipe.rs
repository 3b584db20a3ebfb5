//! `--recipe`: flags from a file, which join the command line before it is parsed.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Command, value_parser};
use wfclab_generator::Recipe;
use wfclab_generator::internal::Lines;
use wfclab_model::internal::Message;

use super::console;

const FLAG: &str = "recipe";

/// For each command that takes a recipe.
pub(super) fn flag() -> Arg {
    Arg::new(FLAG)
        .long(FLAG)
        .value_name("FILE")
        .value_parser(value_parser!(PathBuf))
        .help("Take flags from a file, or from a Tiled map that wfclab made")
}

/// Parses this process's arguments, with the lines of any recipe that they name and do not override.
pub(super) fn parse(cli: Command) -> anyhow::Result<(ArgMatches, Lines)> {
    let mut words = Vec::from_iter(std::env::args_os());
    // What was typed may be incomplete without the recipe.
    let typed = cli.clone().ignore_errors(true).try_get_matches_from(&words).ok();
    let mut lines = Lines::default();
    if let Some((name, typed)) = typed.as_ref().and_then(ArgMatches::subcommand)
        && let Some(command) = cli.find_subcommand(name)
        && command.get_arguments().any(|it| it.get_id() == FLAG)
        && let Some(file) = typed.get_one::<PathBuf>(FLAG)
    {
        let recipe = Recipe::read(file)?;
        recipe.warning().into_iter().for_each(console::warn);
        let input = typed.get_one::<PathBuf>("input").map_or(Path::new(""), PathBuf::as_path);
        lines = recipe.lines(command, input)?;
        lines.give_way(command, typed_flags(command, typed));
        words.splice(2..2, lines.words().map(OsString::from));
    }
    Ok((cli.try_get_matches_from(words)?, lines))
}

/// An error that parsing could not find, with the line of the recipe that gave what is at fault.
pub(super) fn explain(recipe: &Lines, error: &anyhow::Error) -> Message {
    recipe.explain(console::message_of(error))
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
