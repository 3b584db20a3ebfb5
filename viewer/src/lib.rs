//! Shows a solve step by step: on a local web page, or as a GIF.
//!
//! This crate serves the `wfclab` binary alone, and may change in any release.

#![doc(hidden)]

mod animation;
mod film;
mod playback;
mod protocol;
mod server;
mod session;
mod studio;

pub use animation::Animation;
pub use server::Server;
pub use studio::{Catalog, Flags, Sample, Solve, Source, Studio, check_size};
