//! Saving a record as it is measured, so that a killed run loses only the solve in hand.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::Path;

use wfclab_model::Error;
use wfclab_model::internal::write_whole;

use super::detail::{self, Detail};
use super::folder::{DETAILS, MANIFEST, RUNS, Record};
use super::manifest::Manifest;
use super::row::Row;
use super::runs;

/// Locked by the one process that is writing the record, and removed when that ends well.
const LOCK: &str = ".lock";

/// A record that is being added to. Its messages name flags, and not the library's calls.
pub(crate) struct Writer {
    record: Record,
    runs: File,
    details: File,
    lock: File,
}

impl Writer {
    /// Starts a record in `folder`, unless there is one.
    pub(crate) fn create(folder: &Path, manifest: Manifest) -> Result<Self, Error> {
        fs::create_dir_all(folder).map_err(unwritable(folder))?;
        let lock = lock(folder)?;
        // A run that was killed before its manifest was in place has left no more than these.
        let blank = [(MANIFEST, String::new()), (RUNS, runs::header()), (DETAILS, String::new())];
        let is_taken = |(name, blank): &(&str, String)| {
            fs::metadata(folder.join(name)).is_ok_and(|it| it.len() > blank.len() as u64)
        };
        if blank.iter().any(is_taken) {
            let _ = fs::remove_file(folder.join(LOCK));
            let cause = "already holds a record; choose another --out, or finish it with --resume";
            return Err(Error::new(cause).in_file(folder));
        }
        let text = serde_json::to_string_pretty(&manifest).map_err(Error::new)? + "\n";
        let (rows, details, warnings) = Default::default();
        let record = Record { folder: folder.to_owned(), manifest, rows, details, warnings };
        let writer = Self::open(record, lock)?;
        write_whole(&folder.join(MANIFEST), text)?;
        Ok(writer)
    }

    /// Takes up the record in `folder` where it stopped.
    pub(crate) fn resume(folder: &Path) -> Result<Self, Error> {
        let lock = lock(folder)?;
        Self::open(Record { warnings: Vec::new(), ..Record::read(folder)? }, lock)
    }

    /// Writes the files afresh, which drops a torn line and undoes a spreadsheet's dialect.
    fn open(record: Record, lock: File) -> Result<Self, Error> {
        let start = |name: &str, text: String| {
            let path = record.folder.join(name);
            write_whole(&path, text)?;
            File::options().append(true).open(&path).map_err(unwritable(&path))
        };
        let lines: String = record.rows.iter().map(runs::line).collect();
        let runs = start(RUNS, runs::header() + &lines)?;
        let lines = record.details.iter().map(|(workload, it)| detail::line(workload, it));
        let details = start(DETAILS, lines.collect())?;
        Ok(Self { record, runs, details, lock })
    }

    pub(crate) fn record(&self) -> &Record {
        &self.record
    }

    pub(crate) fn add_row(&mut self, row: Row) -> Result<(), Error> {
        append(&mut self.runs, &runs::line(&row))
            .map_err(unwritable(&self.record.folder.join(RUNS)))?;
        self.record.rows.push(row);
        Ok(())
    }

    pub(crate) fn add_detail(&mut self, workload: &str, detail: Detail) -> Result<(), Error> {
        if detail == Detail::Done {
            // Should the power fail, no workload may be marked done without its rows.
            self.runs.sync_data().map_err(unwritable(&self.record.folder.join(RUNS)))?;
        }
        append(&mut self.details, &detail::line(workload, &detail))
            .map_err(unwritable(&self.record.folder.join(DETAILS)))?;
        self.record.details.push((workload.into(), detail));
        Ok(())
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        // A lock file that stays behind does no harm.
        let _ = fs::remove_file(self.record.folder.join(LOCK));
        let _ = self.lock.unlock();
    }
}

/// Adds a whole line, or nothing.
fn append(file: &mut File, line: &str) -> io::Result<()> {
    let length = file.metadata()?.len();
    file.write_all(line.as_bytes()).inspect_err(|_| drop(file.set_len(length)))
}

fn lock(folder: &Path) -> Result<File, Error> {
    let file = File::create(folder.join(LOCK)).map_err(unwritable(folder))?;
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => {
            Err(Error::new("another `wfclab bench` is writing this record").in_file(folder))
        }
        // Some cluster file systems have no locks.
        _ => Ok(file),
    }
}

fn unwritable(path: &Path) -> impl Fn(io::Error) -> Error {
    move |cause| Error::new(format!("cannot be written: {cause}")).in_file(path)
}
