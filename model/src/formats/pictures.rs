//! Pictures: as examples, as outputs, and read back.

pub(crate) mod cut;
pub(crate) mod overlapping;
pub(crate) mod png;
pub(crate) mod read_back;
