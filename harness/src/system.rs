//! The terminal, the exit status, Ctrl-C and memory, for the lab and the commands alike.

pub(crate) mod console;
pub(crate) mod exit;
pub(crate) mod interrupt;
pub(crate) mod memory;
