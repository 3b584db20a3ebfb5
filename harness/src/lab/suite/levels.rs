//! The maps of the levels suite, and their workloads.

use std::path::Path;

use wfclab_model::Error;
use wfclab_model::input::{Input, Kind, Settings};

use super::folders::{self, Folder};
use super::{Sample, Samples, Workload};
use crate::lab::record::{Group, tidy};
use crate::lab::text::some_of;

pub(super) const FOLDER: Folder =
    Folder { variable: "WFCLAB_MAPS", default: "real-maps", contents: "maps" };
const DEEPEST: usize = 12;

/// A file with one of the first must be a map. One with the others may be anything.
const MAP_EXTENSIONS: [&str; 2] = ["tmx", "tmj"];
const OTHER_EXTENSIONS: [&str; 3] = ["json", "txt", "csv"];

const SIZES: [[usize; 2]; 2] = [[64; 2], [160; 2]];
const WINDOW: [usize; 2] = [256; 2];

/// A map with more patterns would take most of the suite's time.
const MOST_PATTERNS: usize = 10_000;

/// Every level in `folder`, and a warning of the files that might have been one.
pub(super) fn read(folder: &Path) -> Result<(Vec<Sample>, Option<String>), Error> {
    let (mut found, mut unread) = (Vec::new(), Vec::new());
    let extensions = [&MAP_EXTENSIONS[..], &OTHER_EXTENSIONS].concat();
    for path in folders::files(folder, DEEPEST, &extensions)? {
        let inside = path.strip_prefix(folder).unwrap_or(&path).display().to_string();
        match Input::open(&path) {
            Ok(input) => {
                let levels = input.entries().iter().filter(|it| it.kind() == Kind::Level);
                found.extend(levels.map(|entry| (inside.clone(), entry.clone())));
            }
            Err(error) if folders::has_extension(&path, &MAP_EXTENSIONS) => return Err(error),
            Err(_) => unread.push(inside),
        }
    }
    if found.is_empty() {
        let cause = format!("holds no map that ends in .{}", extensions.join(", ."));
        return Err(Error::new(cause).in_file(folder));
    }
    let maps = found.iter().map(|(path, entry)| {
        let namesakes = found.iter().filter(|(_, other)| other.name() == entry.name()).count();
        let name = tidy(if namesakes > 1 { path } else { entry.name() });
        Sample { name, entry: entry.clone(), built_in: false, stands_for: None }
    });
    let warning = (!unread.is_empty())
        .then(|| format!("passed over what does not open as a map: {}", some_of(&unread)));
    Ok((maps.collect(), warning))
}

/// Why a map of so many patterns is left out, if it is.
pub(crate) fn too_large(patterns: usize) -> Option<String> {
    (patterns > MOST_PATTERNS).then(|| {
        format!("it has {patterns} patterns, and over {MOST_PATTERNS} would take most of the time")
    })
}

/// Any `sizes` replace the suite's own, and the last of them is the window's.
pub(super) fn workloads(samples: &Samples, sizes: &[[usize; 2]]) -> Vec<Workload> {
    let window = sizes.last().copied().unwrap_or(WINDOW);
    let sizes = if sizes.is_empty() { &SIZES } else { sizes };
    let mut workloads = Vec::new();
    for map in samples.levels() {
        let workload = |group, size| Workload::new(map, group, Some(size));
        match map.entry.load(&Settings::default()) {
            Ok(model) if too_large(model.rules().patterns()).is_none() => {
                for &size in sizes {
                    workloads
                        .extend([Group::Level, Group::AdjacentLevel].map(|it| workload(it, size)));
                }
                let has_world = !model.rule_set().needs_edges();
                workloads.extend(has_world.then(|| workload(Group::LevelWorld, window)));
            }
            // One workload is enough to say why it does not run.
            _ => workloads.push(workload(Group::Level, sizes[0])),
        }
    }
    workloads
}
