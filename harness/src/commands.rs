//! A file per command, each with its `Args` and its `run`, and what the commands share.

mod bench;
mod compare;
mod completions;
mod generate;
mod inspect;
mod list;
mod report;
mod verify;
mod view;

mod budget;
mod flags;
mod help;
mod recipe;

use std::process::ExitCode;

use anyhow::Context;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use wfclab_model::Error;

use crate::system::{console, exit};

const EXAMPLES: &str = "\
Examples:
  wfclab view                      watch the wave collapse, in a browser
  wfclab generate rooms            make a picture from a built-in sample
  wfclab generate cave.png         make one like a picture of your own
  wfclab bench                     time the strategies

Each command has its own --help.";

/// A Wave Function Collapse solver, and a laboratory for its propagation strategies.
#[derive(Parser)]
#[command(name = "wfclab", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    #[command(arg = recipe::flag())]
    Generate(generate::Args),
    #[command(arg = recipe::flag())]
    Inspect(inspect::Args),
    #[command(arg = recipe::flag())]
    Verify(verify::Args),
    #[command(arg = recipe::flag())]
    View(view::Args),
    List(list::Args),
    Bench(bench::Args),
    Report(report::Args),
    Compare(compare::Args),
    Completions(completions::Args),
}

/// Runs the `wfclab` command on this process's arguments.
pub fn main() -> ExitCode {
    exit::of(run())
}

/// Every command and its flags.
fn command() -> clap::Command {
    Cli::command().mut_subcommands(help::arranged)
}

fn run() -> anyhow::Result<exit::Exit> {
    wfclab_model::internal::log_reads();
    let (matches, recipe) = recipe::parse(command())?;
    let (_, given) = matches.subcommand().context("there is no command")?;
    let ended = match Cli::from_arg_matches(&matches)?.command {
        Command::Generate(args) => generate::run(args, given, &recipe),
        Command::Inspect(args) => inspect::run(args, &recipe),
        Command::Verify(args) => verify::run(args),
        Command::View(args) => view::run(args, given),
        Command::List(args) => list::run(args),
        Command::Bench(args) => bench::run(args),
        Command::Report(args) => report::run(args),
        Command::Compare(args) => compare::run(args),
        Command::Completions(args) => completions::run(args),
    };
    ended.map_err(|error| Error::saying(recipe::explain(&recipe, &error)).into())
}
