//! What the checker finds.

use std::fmt;

/// The first fault that [`check`](crate::check) found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Violation {
    pub(super) cell: Option<usize>,
    pub(super) message: String,
}

impl Violation {
    /// The cell at fault, or `None` when the output has the wrong shape.
    pub fn cell(&self) -> Option<usize> {
        self.cell
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Violation {}
