//! `wfclab view`

mod backend;
mod form;
mod loaded;
mod map;
mod source;

use std::io::ErrorKind;
use std::path::PathBuf;

use anyhow::{anyhow, bail};
use wfclab_generator::input::{Input, samples};
use wfclab_generator::internal::{ModelFlags, SearchFlags};
use wfclab_model::internal::sort_by_key;
use wfclab_viewer::{Backend, ChosenInput, Server};

use super::console;
use super::exit::Exit;
use super::flags::{self, InputFlags};
use backend::{Menu, MenuItem};

const EXAMPLES: &str = "\
Examples:
  wfclab view                          the built-in samples, and the standard ones if present
  wfclab view cave.png --n 2 --size 96
  wfclab view level.tmx --pins a.tmx   go on editing a map that was made from level.tmx
  wfclab view samples.xml --entry 12 --port 0";

/// The sample that the page opens with when there is no input.
const SHOWPIECE: &str = "meadow";

/// Watch the wave collapse, on a page served to this machine alone
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// What the page opens with: anything that generate takes
    input: Option<PathBuf>,
    /// Take one entry of a samples.xml, counted from 0
    #[arg(long, value_name = "I", requires = "input")]
    entry: Option<usize>,
    /// Open this map for editing, under the input's rules
    #[arg(long, value_name = "MAP", requires = "input")]
    pins: Option<PathBuf>,
    /// The port on 127.0.0.1; 0 takes any free one
    #[arg(long, value_name = "N", default_value_t = 7878)]
    port: u16,
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    search: SearchFlags,
}

pub(crate) fn run(args: Args, given: &clap::ArgMatches) -> anyhow::Result<Exit> {
    args.search.pool()?;
    let mut listed = Vec::new();
    if let Some(input) = &args.input {
        let (in_input, entries) = InputFlags { input: input.clone(), entry: args.entry }.open()?;
        // The page explains a bad entry among several, but here there is nothing else to show.
        match (&entries[..], &args.pins) {
            ([(_, entry)], None) => drop(flags::load(entry, &args.model.settings(entry))?),
            ([_, _, ..], Some(_)) => {
                bail!("{} has {in_input} entries; pick one with --entry", input.display());
            }
            _ => {}
        }
        listed.extend(MenuItem::all("Your input", input, in_input, entries));
        listed[0].map.clone_from(&args.pins);
    }
    let mut built_in: Vec<_> = samples().collect();
    sort_by_key(&mut built_in, |sample| sample.name() != SHOWPIECE);
    for sample in built_in {
        listed.extend(MenuItem::all("Built in", sample.name().as_ref(), 1, [(0, sample.entry())]));
    }
    match standard_samples() {
        Ok(standard) => listed.extend(standard),
        Err(error) => console::warn(console::message_of(&error)),
    }

    let menu = Menu { listed, flags: form::typed(given) };
    if args.pins.is_some() {
        menu.prepare(ChosenInput::Sample(0), &menu.flags, &[]).solve?;
    }

    let port = args.port;
    let server = Server::bind(port).map_err(|cause| {
        let cause = match cause.kind() {
            ErrorKind::AddrInUse => "is in use, perhaps by another wfclab view".to_owned(),
            _ => format!("cannot be opened: {cause}"),
        };
        anyhow!("port {port} {cause}; name another with --port, or take any free one with --port 0")
    })?;
    console::say(server.url()?)?;
    console::note("Open that address in a browser. Ctrl+C stops the server.");
    server.serve(menu)
}

fn standard_samples() -> anyhow::Result<Vec<MenuItem>> {
    let Some(file) = crate::lab::suite::standard_samples(None)? else { return Ok(Vec::new()) };
    let entries = Input::open(&file)?.entries().to_vec();
    Ok(MenuItem::all("Standard", &file, entries.len(), entries.into_iter().enumerate()))
}
