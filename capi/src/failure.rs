//! What a call returns, and what `wfclab_last_error` then says.

use std::ffi::c_int;
use std::fmt::Display;

use wfclab_generator::{Error, ErrorKind};
use wfclab_model::internal::Message;

use crate::{
    WFCLAB_BAD_ARGUMENT, WFCLAB_CANCELLED, WFCLAB_FILE_ERROR, WFCLAB_GAVE_UP,
    WFCLAB_INTERNAL_ERROR, WFCLAB_UNSATISFIABLE,
};

#[derive(Debug)]
pub(crate) struct Failure {
    pub(crate) code: c_int,
    pub(crate) message: String,
}

impl Failure {
    pub(crate) fn new(code: c_int, message: impl Display) -> Self {
        Self { code, message: message.to_string() }
    }

    pub(crate) fn argument(message: impl Display) -> Self {
        Self::new(WFCLAB_BAD_ARGUMENT, message)
    }

    pub(crate) fn internal(message: impl Display) -> Self {
        Self::new(WFCLAB_INTERNAL_ERROR, message)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let code = match error.kind() {
            ErrorKind::Unsatisfiable => WFCLAB_UNSATISFIABLE,
            ErrorKind::GaveUp => WFCLAB_GAVE_UP,
            ErrorKind::Cancelled => WFCLAB_CANCELLED,
            ErrorKind::Io => WFCLAB_FILE_ERROR,
            ErrorKind::Internal => WFCLAB_INTERNAL_ERROR,
            _ => WFCLAB_BAD_ARGUMENT,
        };
        Self::new(code, Message::from(&error).with_flags())
    }
}
