//! Measuring Wave Function Collapse solvers: timed runs, records and reports.

#[doc(hidden)]
pub mod console;
#[doc(hidden)]
pub mod exit;
#[doc(hidden)]
pub mod files;
#[doc(hidden)]
pub mod memory;
