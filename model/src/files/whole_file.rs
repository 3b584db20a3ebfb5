//! Writing a file whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use crate::{Error, ErrorKind};

const MOST_LINKS: usize = 40;

/// Writes `bytes` to `path`, making its folder if need be. A failure leaves what was there.
pub fn write_whole(path: &Path, bytes: impl AsRef<[u8]>) -> Result<(), Error> {
    write_whole_with(path, &|file| file.write_all(bytes.as_ref()))
}

/// Something that writes a file's contents, as often as it is asked to.
pub type Contents<'a> = dyn Fn(&mut dyn Write) -> io::Result<()> + 'a;

/// [`write_whole`] for contents that are made as they are written.
pub fn write_whole_with(path: &Path, contents: &Contents<'_>) -> Result<(), Error> {
    write(path, contents)
        .map_err(|cause| ErrorKind::Io.because(format!("cannot be written: {cause}")).in_file(path))
}

/// Whether the file at `path` holds exactly `contents`. It stops them at the first difference.
pub fn holds(path: &Path, contents: &Contents<'_>) -> bool {
    struct Comparer(BufReader<File>);
    impl Write for Comparer {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            let mut there = vec![0; bytes.len()];
            self.0.read_exact(&mut there)?;
            if there == bytes { Ok(bytes.len()) } else { Err(io::ErrorKind::InvalidData.into()) }
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let Ok(mut file) = File::open(path).map(|it| Comparer(BufReader::new(it))) else {
        return false;
    };
    contents(&mut file).is_ok() && file.0.read(&mut [0]).is_ok_and(|more| more == 0)
}

fn write(path: &Path, contents: &Contents<'_>) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|it| !it.is_file()) {
        // A device or a pipe must be fed, not replaced.
        return contents(&mut File::options().write(true).open(path)?);
    }
    // A link stays, and what it leads to is written, even if that is not there yet.
    let target = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    let chain = std::iter::successors(Some(path.to_owned()), target).take(MOST_LINKS);
    let path = &chain
        .last()
        .filter(|it| !it.is_symlink())
        .ok_or_else(|| io::Error::other("its links lead in a ring"))?;
    let folder = path.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    // Opened here so that it gets a new file's usual permissions, not a temporary file's.
    let mut draft = tempfile::Builder::new()
        .prefix(".wfclab-")
        .make_in(folder, |draft| File::create_new(draft))?;
    contents(draft.as_file_mut())?;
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
