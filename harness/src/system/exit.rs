//! Exit statuses, and how an error becomes one.

use std::process::ExitCode;

use clap::error::ErrorKind;
use wfclab_generator::internal::on_one_line;

use super::console;

/// How a command ended, from best to worst. An `Err` from a command ends as `BadInput`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Exit {
    /// All that was asked for was done.
    Done = 0,
    /// Something was unsatisfiable, was given up on, or failed the check.
    NoResult = 1,
    /// An input or a flag was refused, or an output could not be written.
    BadInput = 2,
}

/// Reports any error on one line, or a request for help as clap does.
pub(crate) fn of(ended: anyhow::Result<Exit>) -> ExitCode {
    let ended = ended.or_else(|error| usage(&error.downcast()?));
    let exit = ended.unwrap_or_else(|error| {
        console::error(console::message_of(&error));
        Exit::BadInput
    });
    ExitCode::from(exit as u8)
}

fn usage(error: &clap::Error) -> anyhow::Result<Exit> {
    if matches!(error.kind(), ErrorKind::ValueValidation | ErrorKind::InvalidValue) {
        return Err(on_one_line(error).into());
    }
    // Nobody is left to tell when help cannot be printed.
    let _ = error.print();
    Ok(if error.use_stderr() { Exit::BadInput } else { Exit::Done })
}
