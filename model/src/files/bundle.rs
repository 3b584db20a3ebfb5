//! Files in memory that stand in for the disk while an input is read from them.

use std::cell::RefCell;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

thread_local! {
    static IN_USE: RefCell<Option<Use>> = const { RefCell::new(None) };
}

/// Each file's path and bytes. A path may be the file's name alone.
pub(crate) type Bundle = Arc<[(PathBuf, Vec<u8>)]>;

/// What readers have asked of a bundle: each path, and the number of the file that stood for it.
pub(crate) type Asked = Vec<(PathBuf, Option<usize>)>;

struct Use {
    bundle: Bundle,
    /// Each file's [`parts`].
    paths: Vec<Vec<String>>,
    /// The folder that paths start from.
    home: PathBuf,
    asked: Asked,
}

/// Runs `read` with `bundle` as all the files that this thread can find, seen from `home`.
pub(crate) fn within<T>(bundle: &Bundle, home: &Path, read: impl FnOnce() -> T) -> (T, Asked) {
    struct Restore(Option<Use>);
    impl Drop for Restore {
        fn drop(&mut self) {
            IN_USE.set(self.0.take());
        }
    }
    let (paths, asked) = (bundle.iter().map(|(path, _)| parts(path)).collect(), Asked::new());
    let new = Use { bundle: Arc::clone(bundle), paths, home: home.to_owned(), asked };
    let _restore = Restore(IN_USE.replace(Some(new)));
    (read(), IN_USE.take().map(|it| it.asked).unwrap_or_default())
}

/// Whether the disk is out of bounds.
pub(crate) fn is_in_use() -> bool {
    IN_USE.with_borrow(Option::is_some)
}

/// What `take` makes of the bytes that stand for `path` in the bundle in use: those of the file of
/// that name that lies there, or else whose folders end most like its own.
pub(crate) fn get<T>(path: &Path, take: impl FnOnce(&[u8]) -> T) -> Option<T> {
    IN_USE.with_borrow_mut(|in_use| {
        let Use { bundle, paths, home, asked } = in_use.as_mut()?;
        let wanted = parts(&home.join(path));
        let likeness = |&file: &usize| {
            let shared = paths[file].iter().rev().zip(wanted.iter().rev());
            (paths[file] == wanted, shared.take_while(|(ours, theirs)| ours == theirs).count())
        };
        let namesakes = (0..paths.len()).filter(|&file| paths[file].last() == wanted.last());
        let found = namesakes.rev().max_by_key(likeness);
        asked.push((tidied(path), found));
        Some(take(&bundle[found?].1))
    })
}

/// `path` with no `.`, and with `..` only at its start.
pub(crate) fn tidied(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for part in path.components() {
        match (part, tidy.components().next_back()) {
            (Component::CurDir, _) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => _ = tidy.pop(),
            _ => tidy.push(part),
        }
    }
    tidy
}

/// A name as Windows and macOS compare it.
pub(crate) fn folded(name: &str) -> String {
    name.nfc().flat_map(char::to_lowercase).collect()
}

fn parts(path: &Path) -> Vec<String> {
    let path = tidied(path.to_string_lossy().replace('\\', "/").as_ref());
    path.iter().map(|part| folded(&part.to_string_lossy())).collect()
}
