//! Shows a solve step by step: on a local web page, or as a GIF.
//!
//! This crate serves the `wfclab` binary alone, and may change in any release.

#![doc(hidden)]

mod animation;
mod backend;
mod canvas;
mod editor;
mod marks;
mod opened;
mod playback;
mod protocol;
mod server;
mod session;
mod stopwatch;
mod window;
mod words;

pub use animation::Animation;
pub use backend::{
    Backend, Catalog, ChosenInput, Flags, InputFacts, MenuLine, PageJob, Pin, Prepared, Writer,
    check_size,
};
pub use server::Server;
