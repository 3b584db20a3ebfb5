//! A file per command, each with its `Args` and its `run`, and what the commands share.

pub(crate) mod bench;
pub(crate) mod compare;
pub(crate) mod completions;
pub(crate) mod generate;
pub(crate) mod inspect;
pub(crate) mod list;
pub(crate) mod report;
pub(crate) mod verify;
pub(crate) mod view;

mod flags;
mod job;

pub(crate) use wfclab::{console, exit};
