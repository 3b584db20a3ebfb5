//! The laboratory. Each module uses only those listed before it, which a test holds it to:
//! `stats`, `text`, `clock`, `contestant`, `record`, `program`, `registry`, `suite`, `measure`,
//! `report`, `compare` and `bench`.

pub(crate) mod bench;
pub(crate) mod clock;
pub(crate) mod compare;
pub(crate) mod contestant;
mod measure;
pub(crate) mod program;
pub(crate) mod record;
pub(crate) mod registry;
pub(crate) mod report;
mod stats;
pub(crate) mod suite;
mod text;
