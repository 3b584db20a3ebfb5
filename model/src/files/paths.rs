//! Finding and reading the files that an input names. Readers reach the disk only through here, so
//! that a [`bundle`] can stand in for it.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use super::bundle::{self, folded};
use crate::{Error, ErrorKind, ensure};

/// The bytes of a file, unless there are more than `most`.
pub fn read(path: &Path, most: u64) -> Result<Vec<u8>, Error> {
    contents(path, most).map_err(|error| error.in_file(path))
}

fn contents(path: &Path, most: u64) -> Result<Vec<u8>, Error> {
    if bundle::is_in_use() {
        let copy = |bytes: &[u8]| check_length(bytes.len() as u64, most).map(|()| bytes.to_vec());
        let absent = || Err(ErrorKind::Io.because("there is no such file"));
        return bundle::get(path, copy).unwrap_or_else(absent);
    }
    let unreadable = |cause| ErrorKind::Io.because(format!("cannot be read: {cause}"));
    let file = File::open(path).map_err(unreadable)?;
    super::read_log::note(path);
    check_length(file.metadata().map_err(unreadable)?.len(), most)?;
    // A pipe or a device tells no length, and may never end.
    let mut bytes = Vec::new();
    file.take(most + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    check_length(bytes.len() as u64, most)?;
    Ok(bytes)
}

pub(crate) fn check_length(length: u64, most: u64) -> Result<(), Error> {
    ensure!(length <= most, TooLarge, "the file is too large; up to {} MiB would fit", most >> 20);
    Ok(())
}

/// A file's name without its folder and extension.
pub(crate) fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().nfc().collect()
}

pub(crate) fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|it| own.eq_ignore_ascii_case(it)))
}

/// The folder that holds a file.
pub(crate) fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

/// Whether a plain file is at `path`.
pub(crate) fn is_file(path: &Path) -> bool {
    if bundle::is_in_use() { bundle::get(path, |_| ()).is_some() } else { path.is_file() }
}

/// The plain file at `relative` under `folder`, found as Windows and macOS would find it: whatever
/// the letter case, the slashes or the way accents are composed. An exact match comes first.
pub(crate) fn find(folder: &Path, relative: &str) -> Option<PathBuf> {
    let mut parts = relative.split(['/', '\\']).filter(|part| !part.is_empty());
    let found = parts.try_fold(folder.to_owned(), |folder, part| child(&folder, part));
    found.filter(|path| is_file(path))
}

/// The first plain file in `folder` that has this extension. A bundle has no folders to look through.
pub(crate) fn with_extension(folder: &Path, extension: &str) -> Option<PathBuf> {
    let entries = (!bundle::is_in_use()).then(|| fs::read_dir(folder))?.ok()?;
    let files = entries.flatten().map(|entry| entry.path());
    files.filter(|it| has_extension(it, &[extension]) && it.is_file()).min()
}

fn child(folder: &Path, name: &str) -> Option<PathBuf> {
    let exact = folder.join(name);
    if bundle::is_in_use() || exact.exists() {
        return Some(exact);
    }
    let wanted = folded(name);
    let names = fs::read_dir(folder.join(".")).ok()?.flatten().map(|it| it.file_name());
    names.filter(|it| folded(&it.to_string_lossy()) == wanted).min().map(|it| folder.join(it))
}
