//! Writing a file whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use wfclab_model::Error;

/// Writes `bytes` to `path`, making its folder if need be. A failure leaves what was there.
pub fn write_whole(path: &Path, bytes: impl AsRef<[u8]>) -> Result<(), Error> {
    write(path, bytes.as_ref())
        .map_err(|cause| Error::new(format!("cannot be written: {cause}")).in_file(path))
}

fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|it| !it.is_file()) {
        // A device or a pipe must be fed, not replaced.
        return File::options().write(true).open(path)?.write_all(bytes);
    }
    let folder = path.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    // Opened here so that it gets a new file's usual permissions, not a temporary file's.
    let mut draft = tempfile::Builder::new()
        .prefix(".wfclab-")
        .make_in(folder, |draft| File::create_new(draft))?;
    draft.as_file_mut().write_all(bytes)?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    draft.persist(path)?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn makes_the_folder_replaces_the_file_and_leaves_no_draft() {
        let root = tempfile::tempdir().unwrap();
        let path = root.path().join("new/a.txt");
        write_whole(&path, "first").unwrap();
        write_whole(&path, "second").unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), "second");
        assert_eq!(fs::read_dir(root.path().join("new")).unwrap().count(), 1);
    }

    #[test]
    fn a_failure_names_the_file() {
        let root = tempfile::tempdir().unwrap();
        let message = write_whole(root.path(), "text").unwrap_err().to_string();
        assert!(message.starts_with(&format!("{}: cannot be written", root.path().display())));
    }
}
