//! Text and CSV: levels, and the grids of outputs and pins.

pub(crate) mod grid;
pub(crate) mod level;
pub(crate) mod parse;
