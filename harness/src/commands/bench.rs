//! `wfclab bench`. The command itself is in the library, for crates that add contestants.

pub(crate) use wfclab::bench::Args;

use super::exit::Exit;

pub(crate) fn run(args: Args) -> anyhow::Result<Exit> {
    wfclab::bench::run(wfclab::Registry::new(), args)
}
