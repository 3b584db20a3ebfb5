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
//! program, through `--solver`. To solve and not to
//! measure, use the `wfclab-seq` and `wfclab-par` crates, which are far lighter.

mod measure;
mod program;
mod record;
mod registry;
mod stats;
mod suite;

// What the binary and the benchmarks of this workspace build on. It may change in any release.
#[doc(hidden)]
pub mod bench;
#[doc(hidden)]
pub mod compare;
#[doc(hidden)]
pub mod console;
#[doc(hidden)]
pub mod exit;
#[doc(hidden)]
pub mod files;
#[doc(hidden)]
pub mod memory;
#[doc(hidden)]
pub mod report;

pub use measure::Stopwatch;
#[doc(hidden)]
pub use program::serve;
pub use registry::{Attempt, Contestant, Registry};
pub use suite::Suite;
#[doc(hidden)]
pub use suite::standard_samples;
