//! Finding and reading the files that an input names.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use crate::{Error, ErrorKind};

/// The bytes of a file, unless there are more than `most`.
pub fn read(path: &Path, most: u64) -> Result<Vec<u8>, Error> {
    let unreadable =
        |cause| ErrorKind::Io.because(format!("cannot be read: {cause}")).in_file(path);
    let file = File::open(path).map_err(unreadable)?;
    check_length(file.metadata().map_err(unreadable)?.len(), most)
        .map_err(|it| it.in_file(path))?;
    // A pipe or a device tells no length, and may never end.
    let mut bytes = Vec::new();
    file.take(most + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    check_length(bytes.len() as u64, most).map_err(|it| it.in_file(path))?;
    Ok(bytes)
}

pub(crate) fn check_length(length: u64, most: u64) -> Result<(), Error> {
    if length <= most {
        return Ok(());
    }
    Err(ErrorKind::TooLarge
        .because(format!("the file is too large; up to {} MiB would fit", most >> 20)))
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

/// The plain file at `relative` under `folder`, found as Windows and macOS would find it: whatever
/// the letter case, the slashes or the way accents are composed. An exact match comes first.
pub(crate) fn find(folder: &Path, relative: &str) -> Option<PathBuf> {
    let mut parts = relative.split(['/', '\\']).filter(|part| !part.is_empty());
    let found = parts.try_fold(folder.to_owned(), |folder, part| child(&folder, part));
    found.filter(|path| path.is_file())
}

fn child(folder: &Path, name: &str) -> Option<PathBuf> {
    let exact = folder.join(name);
    if exact.exists() {
        return Some(exact);
    }
    let fold = |name: &str| name.nfc().flat_map(char::to_lowercase).collect::<String>();
    let wanted = fold(name);
    let names = fs::read_dir(folder.join(".")).ok()?.flatten().map(|it| it.file_name());
    names.filter(|it| fold(&it.to_string_lossy()) == wanted).min().map(|it| folder.join(it))
}
