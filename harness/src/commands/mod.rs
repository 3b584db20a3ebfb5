//! A file per command, each with its `Args` and its `run`, and what the commands share.

pub(crate) mod completions;

pub(crate) use wfclab::{console, exit};
