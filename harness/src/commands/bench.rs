//! `wfclab bench`. The command itself is in the library, for crates that add contestants.

pub(crate) use crate::lab::bench::Args;

use super::exit::Exit;

pub(crate) fn run(args: Args) -> anyhow::Result<Exit> {
    crate::lab::bench::run(crate::Registry::new(), args)
}
