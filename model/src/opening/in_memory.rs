//! Files that a program holds in memory, among which it names its input.

use std::path::{Path, PathBuf};

use super::input::Input;
use super::samples::samples;
use crate::Error;
use crate::files::bundle::{self, Bundle};
use crate::files::paths;

/// Paths and their bytes, which stand in for the disk.
#[derive(Clone, Debug)]
pub struct InMemory(Bundle);

impl InMemory {
    /// Takes the files.
    pub fn new(files: impl IntoIterator<Item = (PathBuf, Vec<u8>)>) -> Self {
        Self(files.into_iter().collect())
    }

    /// Runs `work` with these files as all that readers can find.
    pub fn within<T>(&self, work: impl FnOnce() -> T) -> T {
        bundle::within(&self.0, Path::new(""), work).0
    }

    /// The file at `path`, or else the folder of tiles there. Load it [`within`](Self::within).
    pub fn open(&self, path: &Path) -> Result<Input, Error> {
        let tiles =
            self.0.iter().filter_map(|(file, bytes)| Some((file.strip_prefix(path).ok()?, bytes)));
        let is_named = || paths::is_file(path) || samples().any(|it| path.as_os_str() == it.name());
        self.within(|| match is_named() || tiles.clone().next().is_none() {
            true => Input::open(path),
            false => Input::from_tiles(&paths::stem(path), tiles.clone()),
        })
    }
}
