//! What became of every entry, and the exit status that tells of it.

use std::collections::{BTreeMap, BTreeSet};

use wfclab_generator::Status;

use crate::commands::console;
use crate::commands::exit::Exit;

pub(super) struct Summary {
    entries: usize,
    written: usize,
    /// The entries that something went wrong for, by what it was.
    failed: BTreeMap<&'static str, BTreeSet<usize>>,
    exit: Exit,
}

impl Summary {
    pub(super) fn new(entries: usize) -> Self {
        Self { entries, written: 0, failed: BTreeMap::new(), exit: Exit::Done }
    }

    /// Counts one output of an entry.
    pub(super) fn count(&mut self, entry: usize, status: Status) {
        match status {
            Status::Solved | Status::Partial => self.written += 1,
            _ => self.fail(entry, status.name(), Exit::NoResult),
        }
    }

    pub(super) fn refuse(&mut self, entry: usize) {
        self.fail(entry, "bad input", Exit::BadInput);
    }

    pub(super) fn fail(&mut self, entry: usize, how: &'static str, exit: Exit) {
        self.failed.entry(how).or_default().insert(entry);
        self.exit = self.exit.max(exit);
    }

    /// Prints the summary if there were several entries.
    pub(super) fn close(self) -> Exit {
        if self.entries > 1 {
            let mut line = format!("{} entries; outputs written: {}", self.entries, self.written);
            for (how, entries) in &self.failed {
                let numbers: Vec<String> = entries.iter().map(usize::to_string).collect();
                let noun = if numbers.len() == 1 { "entry" } else { "entries" };
                line += &format!("; {how}: {noun} {}", numbers.join(", "));
            }
            console::note(line);
        }
        self.exit
    }
}
