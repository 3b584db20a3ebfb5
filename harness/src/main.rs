//! The `wfclab` command. This file only dispatches; each command is a file in `commands`.

mod commands;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use commands::{bench, compare, completions, exit, generate, inspect, list, report, verify, view};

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
    Generate(generate::Args),
    Inspect(inspect::Args),
    Verify(verify::Args),
    View(view::Args),
    List(list::Args),
    Bench(bench::Args),
    Report(report::Args),
    Compare(compare::Args),
    Completions(completions::Args),
}

fn main() -> ExitCode {
    exit::with(|cli: Cli| match cli.command {
        Command::Generate(args) => generate::run(args),
        Command::Inspect(args) => inspect::run(args),
        Command::Verify(args) => verify::run(args),
        Command::View(args) => view::run(args),
        Command::List(args) => list::run(args),
        Command::Bench(args) => bench::run(args),
        Command::Report(args) => report::run(args),
        Command::Compare(args) => compare::run(args),
        Command::Completions(args) => completions::run(args),
    })
}
