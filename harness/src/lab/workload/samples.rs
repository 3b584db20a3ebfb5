//! The samples that a suite draws on: a `samples.xml`, a folder's files, or else the built-in ones.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use wfclab_model::Error;
use wfclab_model::input::{self, Entry, Input, Kind, Settings};
use wfclab_model::internal::sort_by_key;

use super::folders::{Folder, standard_samples};
use crate::lab::record::{SampleOrigin, tidy};

/// The standard list is known by its length and by these entries.
const LANDMARKS: [(usize, &str); 4] = [(6, "Knot"), (38, "Rooms"), (39, "Circles"), (82, "Font")];

/// The one built-in level that runs outside the levels suite.
const TIMED_LEVEL: &str = "crypt";

#[derive(Clone, Debug)]
pub(crate) struct Sample {
    /// A built-in sample's name, or an entry's number and name.
    pub(crate) name: String,
    pub(crate) entry: Entry,
    pub(crate) built_in: bool,
    /// The published study's tile set that this is, or is a likeness of.
    pub(crate) stands_for: Option<&'static str>,
}

impl Sample {
    pub(crate) fn found(name: &str, entry: Entry) -> Self {
        Self { name: tidy(name), entry, built_in: false, stands_for: None }
    }

    pub(crate) fn built_in(entry: Entry) -> Self {
        Self { built_in: true, ..Self::found(entry.name(), entry.clone()) }
    }

    /// Whether it is solved to the end, with no limit on choices.
    pub(crate) fn is_finished(&self) -> bool {
        self.entry.settings().limit.is_none()
    }

    fn is_flat(&self) -> bool {
        self.entry.kind() != Kind::Sockets && self.is_finished()
    }

    pub(super) fn patterns(&self) -> Option<usize> {
        self.entry.load(&Settings::default()).ok().map(|model| model.rules().patterns())
    }
}

/// Where a suite's samples come from.
pub(crate) enum Library {
    /// A `samples.xml`.
    List,
    /// A folder of other files, and how to read it.
    Files(Folder, fn(&Path) -> Result<Samples, Error>),
}

impl Library {
    /// Its samples, given `--samples`, and the folder that they lie in.
    pub(crate) fn open(&self, named: Option<&Path>) -> Result<(Samples, Option<PathBuf>), Error> {
        let Self::Files(folder, read) = self else {
            let file = standard_samples(named)?;
            let folder = file.as_deref().and_then(Path::parent).map(PathBuf::from);
            return Ok((Samples::open(file.as_deref())?, folder));
        };
        let folder = folder.find(named)?;
        Ok((folder.as_deref().map_or_else(|| Samples::open(None), read)?, folder))
    }
}

pub(crate) struct Samples {
    pub(crate) source: SampleOrigin,
    pub(crate) warnings: Vec<String>,
    /// Never empty.
    listed: Vec<Sample>,
    built_in: Vec<Sample>,
}

fn built_in() -> Vec<Sample> {
    input::samples().map(|it| Sample::built_in(it.entry())).collect()
}

/// Whether a built-in sample runs in the suites that take any kind.
fn is_ordinary(sample: &&Sample) -> bool {
    match sample.entry.kind() {
        Kind::Level => sample.entry.name() == TIMED_LEVEL,
        kind => kind != Kind::RuleFile,
    }
}

impl Samples {
    pub(crate) fn found(listed: Vec<Sample>, is_standard: bool, warnings: Vec<String>) -> Self {
        let source = if is_standard { SampleOrigin::Standard } else { SampleOrigin::Own };
        let mut samples = Self { source, warnings, listed, built_in: built_in() };
        // A workload is known by its name, so namesakes would count as one.
        let mut taken = HashSet::new();
        for sample in samples.listed.iter_mut().chain(&mut samples.built_in) {
            while !taken.insert(sample.name.clone()) {
                sample.name += if sample.built_in { " (built in)" } else { " (another)" };
            }
        }
        samples
    }

    pub(crate) fn open(file: Option<&Path>) -> Result<Self, Error> {
        let Some(file) = file else {
            let (source, built_in) = (SampleOrigin::BuiltIn, built_in());
            let listed = built_in.iter().filter(is_ordinary).cloned().collect();
            return Ok(Self { source, warnings: Vec::new(), listed, built_in });
        };
        let input = Input::open(file)?;
        let entries = input.entries();
        if entries.is_empty() {
            return Err(Error::new("lists no entries").in_file(file));
        }
        let is_standard =
            entries.len() == 88 && LANDMARKS.iter().all(|it| entries[it.0].name() == it.1);
        let numbered = |(index, it): (usize, &Entry)| {
            Sample::found(&format!("{index:02} {}", it.name()), it.clone())
        };
        let listed = entries.iter().enumerate().map(numbered).collect();
        Ok(Self::found(listed, is_standard, input.warnings().to_vec()))
    }

    pub(crate) fn all(&self) -> Vec<&Sample> {
        self.listed.iter().collect()
    }

    pub(crate) fn built_in(&self, kind: Kind) -> Vec<&Sample> {
        self.built_in.iter().filter(|it| it.entry.kind() == kind).collect()
    }

    pub(crate) fn built_in_named(&self, name: &str) -> Option<&Sample> {
        self.built_in.iter().find(|it| it.entry.name() == name)
    }

    /// The first sample of this name and kind, listed or built in.
    pub(crate) fn named(&self, name: &str, kind: Kind) -> Option<&Sample> {
        let mut all = self.listed.iter().chain(&self.built_in);
        all.find(|it| it.entry.name().eq_ignore_ascii_case(name) && it.entry.kind() == kind)
    }

    /// These entries of the standard list; of any other list, as many, evenly spread.
    pub(crate) fn some(&self, entries: &[usize]) -> Vec<&Sample> {
        if self.source == SampleOrigin::Standard {
            return entries.iter().map(|&it| &self.listed[it]).collect();
        }
        let count = entries.len().min(self.listed.len());
        (0..count).map(|it| &self.listed[it * self.listed.len() / count]).collect()
    }

    /// Those of them that are flat and are solved to the end.
    pub(crate) fn some_flat(&self, entries: &[usize]) -> Vec<&Sample> {
        self.some(entries).into_iter().filter(|it| it.is_flat()).collect()
    }

    /// These entries of the standard list; of any other list, as many flat ones, evenly spread from
    /// the fewest patterns to the most.
    pub(crate) fn light_to_heavy(&self, entries: &[usize]) -> Vec<&Sample> {
        if self.source == SampleOrigin::Standard {
            return self.some(entries);
        }
        let flat = self.listed.iter().filter(|it| it.is_flat());
        let mut flat = Vec::from_iter(flat.map(|it| (it.patterns().unwrap_or(usize::MAX), it)));
        sort_by_key(&mut flat, |&(patterns, _)| patterns);
        let count = entries.len().min(flat.len());
        (0..count).map(|it| flat[it * (flat.len() - 1) / (count - 1).max(1)].1).collect()
    }

    /// This entry of the standard list; of any other list, the flat one nearest to 100 patterns.
    pub(crate) fn one(&self, entry: usize) -> &Sample {
        if self.source == SampleOrigin::Standard {
            return &self.listed[entry];
        }
        let gap = |it: &&Sample| {
            (
                it.entry.kind() == Kind::Sockets,
                it.patterns().map_or(usize::MAX, |it| it.abs_diff(100)),
            )
        };
        self.listed.iter().min_by_key(gap).expect("no list is empty")
    }

    /// The built-in samples of the kinds that a `samples.xml` cannot hold.
    pub(crate) fn of_other_kinds(&self) -> Vec<&Sample> {
        let other = |it: &&Sample| !matches!(it.entry.kind(), Kind::Overlapping | Kind::Tiled);
        self.built_in.iter().filter(is_ordinary).filter(other).collect()
    }

    /// The study's two tile sets, or their built-in likenesses.
    pub(crate) fn of_the_study(&self) -> [Sample; 2] {
        ["Circles", "Rooms"].map(|name| {
            let sample = self.named(name, Kind::Tiled);
            Sample { stands_for: Some(name), ..sample.expect("both are built in").clone() }
        })
    }
}
