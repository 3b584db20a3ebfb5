//! A file per command, each with its `Args` and its `run`, and what the commands share.

pub(crate) mod completions;

#[allow(dead_code)]
pub(crate) mod console;
#[allow(dead_code)]
pub(crate) mod exit;
