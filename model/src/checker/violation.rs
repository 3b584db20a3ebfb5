//! What the checker finds.

use std::fmt;

use crate::Message;

/// The first fault that [`check`](crate::check) found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Violation {
    pub(super) cell: Option<usize>,
    pub(super) message: Message,
}

impl Violation {
    /// The cell at fault, or `None` when the output has the wrong shape.
    pub fn cell(&self) -> Option<usize> {
        self.cell
    }
}

impl From<Violation> for Message {
    fn from(violation: Violation) -> Self {
        violation.message
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Violation {}
