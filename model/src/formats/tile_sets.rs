//! Tiles with listed neighbours.

pub(crate) mod file;
pub(crate) mod symmetry;
