//! What a Tiled output records of how it was made.

use std::path::{Path, PathBuf};

use clap::{ArgMatches, Command};

use crate::commands::{console, recipe};

/// The flags that leave the map as it is. Each output has a seed of its own.
const UNRECORDED: [&str; 8] =
    ["out", "format", "count", "json", "recipe", "strategy", "threads", "seed"];

/// A recipe for a command's outputs, but for their seeds.
pub(crate) struct Origin(Vec<String>);

impl Origin {
    pub(crate) fn new(command: &Command, matches: &ArgMatches, input: &Path) -> Self {
        let name = input.file_name().unwrap_or_default().display();
        let mut lines = vec![console::one_line(format_args!("# wfclab generate {name}"))];
        for flag in recipe::typed_flags(command, matches) {
            if flag.get_long().is_some_and(|name| UNRECORDED.contains(&name)) {
                continue;
            }
            for value in matches.get_raw(flag.get_id().as_str()).into_iter().flatten() {
                let value = value.to_string_lossy();
                let value = recipe::with_path(flag, &value, |path| beside(input, path.as_ref()));
                lines.push(recipe::line(flag, &value));
            }
        }
        Self(lines)
    }

    /// The names and values of the map's properties.
    pub(crate) fn properties(&self, seed: u64) -> [(&'static str, String); 3] {
        [
            ("recipe", format!("{}\n--seed={seed}", self.0.join("\n"))),
            ("seed", seed.to_string()),
            ("version", env!("CARGO_PKG_VERSION").to_owned()),
        ]
    }
}

/// The way to `file` from the input's folder. Of a file elsewhere only the name is told, since the
/// way there would show the user's folders.
fn beside(input: &Path, file: &Path) -> PathBuf {
    let folder_of = |file: &Path| Path::new(".").join(file.parent()?).canonicalize().ok();
    let below = || Some(folder_of(file)?.strip_prefix(folder_of(input)?).ok()?.to_owned());
    below().unwrap_or_default().join(file.file_name().unwrap_or_default())
}
