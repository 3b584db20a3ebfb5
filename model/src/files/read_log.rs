//! Which files this process has read, so that a command can spare them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Nothing is kept until a program asks for it.
static READ: Mutex<Option<BTreeSet<PathBuf>>> = Mutex::new(None);

fn log() -> MutexGuard<'static, Option<BTreeSet<PathBuf>>> {
    READ.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Starts to keep the log.
pub fn log_reads() {
    log().get_or_insert_default();
}

/// Whether the file at `path` was read since then, under any name.
pub fn was_read(path: &Path) -> bool {
    path.canonicalize().is_ok_and(|path| log().as_ref().is_some_and(|read| read.contains(&path)))
}

pub(super) fn note(path: &Path) {
    log().iter_mut().for_each(|read| read.extend(path.canonicalize()));
}
