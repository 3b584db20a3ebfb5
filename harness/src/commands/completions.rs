//! `wfclab completions`

use clap::CommandFactory;
use clap_complete::Shell;

use super::console;
use super::exit::Exit;

const EXAMPLES: &str = "\
Examples:
  wfclab completions bash > ~/.local/share/bash-completion/completions/wfclab
  wfclab completions fish > ~/.config/fish/completions/wfclab.fish";

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The shell
    shell: Shell,
}

pub(crate) fn run(args: Args) -> anyhow::Result<Exit> {
    let (mut script, mut command) = (Vec::new(), super::Cli::command());
    clap_complete::generate(args.shell, &mut command, "wfclab", &mut script);
    console::say(String::from_utf8(script)?.trim_end())?;
    Ok(Exit::Done)
}
