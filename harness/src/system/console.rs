//! Results on standard output; progress, warnings and errors on standard error.
//!
//! Commands print through here and never with `println!`, which panics on a closed pipe.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use wfclab_model::internal::{Contents, Message};
use wfclab_model::{Error, ErrorKind};

/// Prints a result and a line end.
pub(crate) fn say(text: impl Display) -> anyhow::Result<()> {
    let line = format!("{text}\n");
    Ok(write(&|out| out.write_all(line.as_bytes()))?)
}

/// Writes to standard output. If the reader has gone, the command carries on unheard.
pub(crate) fn write(contents: &Contents<'_>) -> Result<(), Error> {
    let mut out = io::stdout().lock();
    match contents(&mut out).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(ErrorKind::Io.because(format!("standard output cannot be written: {cause}")))
        }
        _ => Ok(()),
    }
}

/// A message on one line, with each setting as its flag.
pub(crate) fn worded(message: impl Into<Message>) -> String {
    one_line(message.into().with_flags())
}

/// An error and its causes.
pub(crate) fn message_of(error: &anyhow::Error) -> Message {
    let links = error.chain().map(|link| match link.downcast_ref::<Error>() {
        Some(ours) => ours.into(),
        None => Message::from(link.to_string()),
    });
    Message::join(links, ": ")
}

/// Prints a remark on standard error.
pub(crate) fn note(text: impl Display) {
    // Nobody is left to tell when standard error fails.
    let _ = io::stderr().write_all(format!("{text}\n").as_bytes());
}

/// Prints a warning on one line.
pub(crate) fn warn(message: impl Into<Message>) {
    note(format_args!("warning: {}", worded(message)));
}

/// Prints an error on one line.
pub(crate) fn error(message: impl Into<Message>) {
    note(format_args!("error: {}", worded(message)));
}

/// Escapes control characters, so that a name cannot break a line or steer the terminal.
pub(crate) fn one_line(text: impl Display) -> String {
    let mut line = String::new();
    for character in text.to_string().chars() {
        match character.is_control() {
            true => line.extend(character.escape_default()),
            false => line.push(character),
        }
    }
    line
}

/// A bar of `steps` steps that shows only at a terminal and clears itself when dropped.
/// Print inside its `suspend`.
pub(crate) fn progress(steps: u64) -> ProgressBar {
    if !io::stderr().is_terminal() {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{spinner} {bar:30} {pos}/{len} {elapsed} {wide_msg}")
        .expect("the template is well formed");
    let bar = ProgressBar::new(steps).with_style(style).with_finish(ProgressFinish::AndClear);
    // The ticker panics if it cannot have a thread.
    if std::thread::Builder::new().spawn(|| ()).is_ok_and(|trial| trial.join().is_ok()) {
        bar.enable_steady_tick(Duration::from_millis(200));
    }
    bar
}
