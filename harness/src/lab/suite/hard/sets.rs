//! Finds the rule files that the hard suite solves.

use std::path::Path;

use serde::Deserialize;
use serde::de::IgnoredAny;
use wfclab_model::Error;
use wfclab_model::input::{Entry, Input, Kind};
use wfclab_model::internal::{decode_text, sort_by_key};

use crate::lab::workload::folders::{self, Folder};
use crate::lab::workload::{Sample, Samples};

pub(super) const FOLDER: Folder =
    Folder { variable: "WFCLAB_HARD_SETS", default: "hard-sets", contents: "rule files" };
/// The sets keep their rule files in `NAME/data/`.
const DEEPEST: usize = 3;

const STANDARD: [&str; 11] = [
    "1985",
    "2bmmv",
    "amarelo",
    "blowharder",
    "brutal-plum",
    "i2d",
    "kyst",
    "mccaves",
    "pillMortal",
    "psygen",
    "wangblob",
];

/// Every rule file in `folder`, by name. Other JSON, such as the sets' solutions, is passed over.
pub(super) fn read(folder: &Path) -> Result<Samples, Error> {
    let mut entries = Vec::new();
    for path in folders::files(folder, DEEPEST, &["json"])? {
        match Input::open(&path) {
            Ok(input) => entries
                .extend(input.entries().iter().filter(|it| it.kind() == Kind::RuleFile).cloned()),
            Err(_) if has_no_rules(&path) => {}
            Err(error) => return Err(error),
        }
    }
    sort_by_key(&mut entries, |it| it.name().to_lowercase());
    let refuse = |cause: String| Err(Error::new(cause).in_file(folder));
    if let Some(pair) = entries.windows(2).find(|pair| pair[0].name() == pair[1].name()) {
        return refuse(format!("holds two rule files called {:?}", pair[0].name()));
    }
    if entries.is_empty() {
        return refuse("holds no rule file that ends in .json".into());
    }
    let sets = entries.iter().map(|it| Sample::found(it.name(), it.clone())).collect();
    Ok(Samples::found(sets, entries.iter().map(Entry::name).eq(STANDARD), Vec::new()))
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
