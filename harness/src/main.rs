//! The `wfclab` command. This file only dispatches; each command is a file in `commands`.

mod commands;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use commands::{completions, exit};

/// A Wave Function Collapse solver, and a laboratory for its propagation strategies.
#[derive(Parser)]
#[command(name = "wfclab", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Completions(completions::Args),
}

fn main() -> ExitCode {
    exit::with(|cli: Cli| match cli.command {
        Command::Completions(args) => completions::run(args),
    })
}
