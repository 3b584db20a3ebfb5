//! Shows a solve step by step: on a local web page, or as a GIF.
//!
//! This crate serves the `wfclab` binary alone, and may change in any release.

#![doc(hidden)]

mod animation;
mod backend;
mod marks;
mod playback;
mod protocol;
mod server;
mod session;
mod window;

pub use animation::Animation;
pub use backend::{Backend, Catalog, ChosenInput, Flags, MenuLine, PageJob, check_size};
pub use server::Server;
