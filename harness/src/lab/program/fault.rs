//! How a contestant fails.

use crate::lab::record::Status;

/// Why a contestant made no result, as its row will say.
#[derive(Clone, Debug)]
pub(crate) struct Fault(pub(crate) Status, pub(crate) String);
