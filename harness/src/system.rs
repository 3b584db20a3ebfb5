//! The terminal, the exit status, files and memory, for the lab and the commands alike.

pub(crate) mod console;
pub(crate) mod exit;
pub(crate) mod files;
pub(crate) mod memory;
