//! The paths in a Tiled file, which are absolute while it is in memory.
//!
//! Tiled takes `..` to undo the name before it, and the system takes it from where a symbolic link
//! leads. A path is read as Tiled reads it if that finds a file, and is written so that both agree.

use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashMap;

use super::node::Node;
use crate::files::bundle::{self, tidied};
use crate::files::paths;

impl Node {
    /// Makes every path absolute, given the folder that they start from.
    pub(super) fn anchor(&mut self, folder: &Path) {
        self.change_paths(&mut FxHashMap::default(), &|path| anchored(folder, path));
    }

    /// Makes every path start from `folder`.
    pub(super) fn rebase(&mut self, folder: &Path) {
        self.change_paths(&mut FxHashMap::default(), &|path| rebased(folder, path));
    }

    /// `change` is asked once about each path, and may leave it.
    fn change_paths(
        &mut self,
        changed: &mut FxHashMap<String, Option<String>>,
        change: &dyn Fn(&str) -> Option<String>,
    ) {
        let is_file =
            ["property", "item"].contains(&&self.tag[..]) && self.get("type") == Some("file");
        for (name, value) in &mut self.attributes {
            let is_path = name == "source" || name == "template" || is_file && name == "value";
            if is_path && !value.is_empty() {
                let new = changed.entry(value.clone()).or_insert_with(|| change(value));
                new.iter().for_each(|new| value.clone_from(new));
            }
        }
        self.children.iter_mut().for_each(|child| child.change_paths(changed, change));
    }
}

/// Whether two anchored paths lead to one file.
pub(super) fn is_same_file(one: &str, other: &str) -> bool {
    let [one, other] = [one, other].map(Path::new);
    one == other || one.file_name() == other.file_name() && resolved(one) == resolved(other)
}

/// Whether `path` is an address, or lies on another machine or on a drive of another system.
fn is_foreign(path: &str) -> bool {
    let is_scheme =
        |it: &str| it.bytes().all(|it| it.is_ascii_alphanumeric() || b"+-.".contains(&it));
    let has_scheme = path.split_once(':').is_some_and(|(scheme, _)| is_scheme(scheme));
    has_scheme && !Path::new(path).is_absolute()
        || path.starts_with("//")
        || path.starts_with("\\\\")
}

fn anchored(folder: &Path, path: &str) -> Option<String> {
    let found = Path::new(path).is_relative().then(|| paths::find(folder, path)).flatten();
    if is_foreign(path) && (found.is_none() || bundle::is_in_use()) {
        return None;
    }
    let joined = folder.join(path.replace('\\', "/"));
    let whole = match found {
        _ if bundle::is_in_use() => tidied(&joined),
        Some(found) if !as_named(&joined).exists() => match as_named(&found) {
            named if named.exists() => named,
            _ => resolved(&found),
        },
        _ => as_named(&joined),
    };
    Some(whole.to_string_lossy().into_owned())
}

/// `None` leaves the path absolute, which is all that serves between drives and past some links.
fn rebased(folder: &Path, path: &str) -> Option<String> {
    let path = Path::new(Some(path).filter(|it| !is_foreign(it))?);
    if path.is_relative() || bundle::is_in_use() {
        return way(&tidied(folder), path);
    }
    let (named, real, target) = (as_named(folder), resolved(folder), resolved(path));
    let in_real_folder =
        resolved(paths::folder_of(path)).join(path.file_name().unwrap_or_default());
    let ways = [way(&named, path), way(&real, path), way(&real, &in_real_folder)];
    let leads_there = |way: &String| {
        [&named, &real].iter().all(|from| resolved(&tidied(&from.join(way))) == target)
    };
    ways.into_iter().flatten().filter(leads_there).min_by_key(|way| way.matches("../").count())
}

/// The relative path between two that start alike.
fn way(from: &Path, to: &Path) -> Option<String> {
    let (from, to) = (from.components(), to.components());
    let shared = from.clone().zip(to.clone()).take_while(|(a, b)| a == b).count();
    let up = from.skip(shared).map(|_| "..".into());
    let down = to.skip(shared).map(|it| it.as_os_str().to_string_lossy());
    let way = Vec::from_iter(up.chain(down)).join("/");
    (shared > 0).then(|| match way {
        _ if way.is_empty() => ".".into(),
        _ if is_foreign(&way) => format!("./{way}"),
        _ => way,
    })
}

fn absolute(path: &Path) -> PathBuf {
    std::path::absolute(path.join(".")).unwrap_or_else(|_| path.into())
}

/// `path` from the root, as Tiled takes it.
fn as_named(path: &Path) -> PathBuf {
    // The root is its own parent.
    tidied(&absolute(path)).components().filter(|&it| it != Component::ParentDir).collect()
}

/// `path` from the root and through no link, even if its last parts do not exist yet. A bundle has
/// no root and no links.
fn resolved(path: &Path) -> PathBuf {
    if bundle::is_in_use() {
        return tidied(path);
    }
    let mut whole = PathBuf::new();
    for part in absolute(path).components() {
        if part == Component::ParentDir {
            _ = whole.pop()
        } else {
            whole.push(part)
        }
        // No system opens a path so long, and each try takes a copy of it.
        if whole.as_os_str().len() < 4096 {
            whole = whole.canonicalize().unwrap_or(whole);
        }
    }
    whole
}
