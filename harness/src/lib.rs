//! The laboratory behind `wfclab bench`: it times Wave Function Collapse solvers on the same
//! workloads and seeds, checks every output, and writes a record and a report.
//!
//! A program of your own gets the whole command, with a column for your strategy:
//!
//! ```no_run
//! # fn mine() -> wfclab_model::Strategy { wfclab_seq::strategy::queue() }
//! fn main() -> std::process::ExitCode {
//!     wfclab::Registry::new().with_strategy(mine()).main()
//! }
//! ```
//!
//! A whole solver that is not built on wfclab enters as a [`Contestant`], or in any language as a
//! program, through `--solver`.
//!
//! This crate also re-exports `wfclab-generator`, whose [`Generator`] makes maps and pictures. A
//! game should depend on that crate, which is far lighter.

mod commands;
mod lab;
mod system;

pub use lab::bench::Benchmark;
pub use lab::clock::Stopwatch;
pub use lab::contestant::{Attempt, Contestant};
pub use lab::record::Suite;
pub use lab::registry::Registry;
pub use wfclab_generator::*;

/// What the binary and the benchmarks of this workspace build on. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::commands::main;
    pub use crate::lab::program::serve;
}
