//! Finds the rule files that the hard suite solves.

use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::IgnoredAny;
use wfclab_model::Error;
use wfclab_model::input::{Entry, Input, Kind};
use wfclab_model::internal::decode_text;

use super::standard_samples;

/// Where the script that gets the samples puts the sets.
const DEFAULT_FOLDER: &str = "hard-sets";
/// The sets keep their rule files in `NAME/data/`.
const DEEPEST: usize = 3;

/// The folder `named`, or else `$WFCLAB_HARD_SETS`, or else the one beside the standard samples.
/// Only the last may be missing.
pub(super) fn folder(named: Option<&Path>) -> Result<Option<PathBuf>, Error> {
    let variable = std::env::var_os("WFCLAB_HARD_SETS").filter(|it| !it.is_empty());
    let is_standard =
        |path: &&Path| path.join("samples.xml").is_file() || path.ends_with("samples.xml");
    let own = named.filter(|it| !is_standard(it));
    if let Some(folder) = own.map(PathBuf::from).or(variable.map(PathBuf::from)) {
        let from = if own.is_some() { "--samples" } else { "$WFCLAB_HARD_SETS" };
        let missing = Error::new(format!("no such folder; {from} must name one with rule files"));
        return if folder.is_dir() { Ok(Some(folder)) } else { Err(missing.in_file(folder)) };
    }
    let beside =
        standard_samples(named)?.map(|file| file.with_file_name("..").join(DEFAULT_FOLDER));
    Ok(Some(beside.unwrap_or(DEFAULT_FOLDER.into())).filter(|it| it.is_dir()))
}

/// Every rule file in `folder`, by name. Other JSON, such as the sets' solutions, is passed over.
pub(super) fn read(folder: &Path) -> Result<Vec<Entry>, Error> {
    let mut entries = Vec::new();
    collect(folder, DEEPEST, &mut entries)?;
    entries.sort_by_cached_key(|it| it.name().to_lowercase());
    match entries.windows(2).find(|pair| pair[0].name() == pair[1].name()) {
        Some(pair) => Err(Error::new(format!("holds two rule files called {:?}", pair[0].name()))),
        None if entries.is_empty() => Err(Error::new("holds no rule file that ends in .json")),
        None => Ok(entries),
    }
    .map_err(|error| error.in_file(folder))
}

fn collect(folder: &Path, depth: usize, entries: &mut Vec<Entry>) -> Result<(), Error> {
    let unreadable = |cause| Error::new(format!("cannot be read: {cause}")).in_file(folder);
    for found in folder.read_dir().map_err(unreadable)? {
        let path = found.map_err(unreadable)?.path();
        if path.is_dir() && depth > 1 {
            collect(&path, depth - 1, entries)?;
        } else if path.is_file()
            && path.extension().is_some_and(|it| it.eq_ignore_ascii_case("json"))
        {
            match Input::open(&path) {
                Ok(input) => entries.extend(
                    input.entries().iter().filter(|it| it.kind() == Kind::RuleFile).cloned(),
                ),
                Err(_) if has_no_rules(&path) => {}
                Err(error) => return Err(error),
            }
        }
    }
    Ok(())
}

/// Whether a file is sound JSON of some other kind, and so no damaged rule file.
fn has_no_rules(path: &Path) -> bool {
    #[derive(Deserialize)]
    struct Keys {
        rule: Option<IgnoredAny>,
    }
    let text = std::fs::read(path).ok().and_then(|bytes| decode_text(&bytes).ok());
    text.is_some_and(|it| serde_json::from_str(&it.text).is_ok_and(|it: Keys| it.rule.is_none()))
}
