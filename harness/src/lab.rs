//! The laboratory. Each module uses only those listed before it, which a test holds it to:
//!
//! - `stats`, `text`, `clock` and `contestant` are the tools;
//! - `record` is what is stored;
//! - `program` and `registry` are who takes part, `workload` what they solve, and `measure` how;
//! - `results` gathers a record's rows, `page` shows text and charts, and `topics` fill it;
//! - `suite` makes each suite from all of those;
//! - `report`, `compare` and `bench` are the commands.

pub(crate) mod bench;
pub(crate) mod clock;
pub(crate) mod compare;
pub(crate) mod contestant;
#[cfg(test)]
mod layout;
mod measure;
mod page;
pub(crate) mod program;
pub(crate) mod record;
pub(crate) mod registry;
pub(crate) mod report;
mod results;
mod stats;
pub(crate) mod suite;
mod text;
mod topics;
mod workload;
