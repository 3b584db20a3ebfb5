//! What a Tiled output records of how it was made.

use std::path::{Path, PathBuf};

use clap::{ArgMatches, Args, Command};
use wfclab_generator::Recipe;
use wfclab_generator::internal::{ConstraintFlags, PinsFile, recipe_line, with_path};
use wfclab_model::internal::{Setting, recipe_heading};

use crate::commands::{console, recipe};

/// The flags that leave the map as it is. Each output has a seed of its own.
const UNRECORDED: [&str; 8] =
    ["out", "format", "count", "json", "recipe", "strategy", "threads", "seed"];

/// The folder of a file whose way is not told, and whose name is taken beside the input.
const ELSEWHERE: &str = "(another folder)";

/// A recipe for a command's outputs, but for their seeds.
pub(crate) struct Origin(Vec<String>);

impl Origin {
    pub(crate) fn new(command: &Command, matches: &ArgMatches, input: &Path) -> Self {
        let name = input.file_name().unwrap_or_default().to_string_lossy();
        let mut lines = vec![console::one_line(recipe_heading(&name))];
        for flag in recipe::typed_flags(command, matches) {
            if flag.get_long().is_some_and(|name| UNRECORDED.contains(&name)) {
                continue;
            }
            for value in matches.get_raw(flag.get_id().as_str()).into_iter().flatten() {
                let value = value.to_string_lossy();
                let value = with_path(flag, &value, |path| beside(input, path.as_ref()));
                lines.push(recipe_line(flag, &value));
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
    let name = file.file_name().unwrap_or_default();
    // The name alone must not lead to another file.
    let stand_in = || input.with_file_name(name).exists().then(|| ELSEWHERE.into());
    below().or_else(stand_in).unwrap_or_default().join(name)
}

/// A warning, if `map` records constraints that are not among those `in_force`.
pub(super) fn dropped_constraints(
    map: &PinsFile<'_>,
    in_force: &ConstraintFlags,
) -> Option<String> {
    let command = ConstraintFlags::augment_args(Command::new("generate"));
    let mut dropped = Recipe::recorded_words(map.path, &map.bytes, &command);
    for (setting, values, _) in in_force.given() {
        let flag = format!("--{}=", setting.name());
        // A weight only steers, and its path may be spelled in many ways.
        let is_kept =
            |value: &str| setting == Setting::weight || values.iter().any(|it| it == value);
        dropped.retain(|word| !word.strip_prefix(&flag).is_some_and(is_kept));
    }
    let (path, dropped) =
        (map.path.display(), dropped.into_iter().reduce(|all, it| all + " " + &it)?);
    Some(format!(
        "{path} was made with {dropped}, which this edit may break; --recipe {path} keeps it"
    ))
}
