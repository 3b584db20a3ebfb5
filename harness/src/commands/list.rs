//! `wfclab list`

use wfclab_generator::input::samples;

use super::console;
use super::exit::Exit;

const EXAMPLES: &str = "\
Examples:
  wfclab list
  wfclab list | grep ^strategy";

/// List the built-in samples, the benchmark suites and the strategies, a line each
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {}

pub(crate) fn run(Args {}: Args) -> anyhow::Result<Exit> {
    let mut rows = Vec::new();
    rows.extend(samples().map(|it| ("sample", it.name(), it.about().to_owned())));
    rows.extend(crate::Suite::listed().map(|it| ("suite", it.name(), it.about())));
    let strategies = wfclab_generator::strategies();
    rows.extend(strategies.iter().map(|it| ("strategy", it.name(), it.about().to_owned())));
    let width = rows.iter().map(|(_, name, _)| name.len()).max().unwrap_or(0);
    for (kind, name, about) in rows {
        console::say(format_args!("{kind:<8}  {name:<width$}  {about}"))?;
    }
    Ok(Exit::Done)
}
