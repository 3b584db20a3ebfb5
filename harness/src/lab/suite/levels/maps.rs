//! Finds the maps that the levels suite solves.

use std::path::Path;

use wfclab_model::Error;
use wfclab_model::input::{Input, Kind};

use crate::lab::text::any_of;
use crate::lab::workload::folders::{self, Folder};
use crate::lab::workload::{Sample, Samples};

pub(super) const FOLDER: Folder =
    Folder { variable: "WFCLAB_MAPS", default: "real-maps", contents: "maps" };
const DEEPEST: usize = 12;

/// A file with one of the first must be a map. One with the others may be anything.
const MAP_EXTENSIONS: [&str; 2] = ["tmx", "tmj"];
const OTHER_EXTENSIONS: [&str; 3] = ["json", "txt", "csv"];

/// The standard maps are known by this one and by their number: POMS's alone, or with other games'.
const LANDMARK: &str = "pillMortal_flat_tilemap";
const STANDARD_COUNTS: [usize; 2] = [11, 20];

/// Every level in `folder`, and a warning of the files that might have been one.
pub(super) fn read(folder: &Path) -> Result<Samples, Error> {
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
        Sample::found(if namesakes > 1 { path } else { entry.name() }, entry.clone())
    });
    let maps = Vec::from_iter(maps);
    let is_standard =
        STANDARD_COUNTS.contains(&maps.len()) && maps.iter().any(|it| it.name == LANDMARK);
    let warning = any_of(unread).map(|it| format!("passed over what does not open as a map: {it}"));
    Ok(Samples::found(maps, is_standard, Vec::from_iter(warning)))
}
