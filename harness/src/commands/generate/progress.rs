//! How far one long solve has come: on the bar at a terminal, and otherwise in a line now and then.

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use indicatif::ProgressBar;
use wfclab_model::internal::Message;
use wfclab_model::message;

use crate::commands::console;

const SECONDS_PER_LINE: u64 = 5;

pub(super) struct Progress<'a> {
    bar: &'a ProgressBar,
    subject: String,
    started: Instant,
    attempt: AtomicU32,
    lines: AtomicU64,
}

impl<'a> Progress<'a> {
    pub(super) fn new(bar: &'a ProgressBar, subject: String) -> Self {
        Self { bar, subject, started: Instant::now(), attempt: 1.into(), lines: 0.into() }
    }

    pub(super) fn note_restart(&self) {
        let attempt = self.attempt.fetch_add(1, Relaxed) + 1;
        self.bar.set_message(format!("{}, attempt {attempt}", self.subject));
    }

    pub(super) fn show(&self, decided: usize, cells: usize) {
        self.bar.set_position(decided as u64);
        self.now_and_then(|| format!("{decided} of {cells} {} decided", self.subject));
    }

    /// Shows how many `faults` the constraint of this `label` has left.
    pub(super) fn show_mending(&self, label: &Message, faults: usize) {
        let state = || console::worded(message!["mending ", label, ": {faults} to go"]);
        if !self.bar.is_hidden() {
            self.bar.set_position(self.bar.length().unwrap_or(0));
            self.bar.set_message(format!("{}, {}", self.subject, state()));
        }
        self.now_and_then(state);
    }

    fn now_and_then(&self, state: impl Fn() -> String) {
        let seconds = self.started.elapsed().as_secs();
        let due = seconds / SECONDS_PER_LINE;
        if self.bar.is_hidden() && self.lines.fetch_max(due, Relaxed) < due {
            let attempt = self.attempt.load(Relaxed);
            console::note(format_args!("{} after {seconds} s, in attempt {attempt}", state()));
        }
    }
}
