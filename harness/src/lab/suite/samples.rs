//! The samples that the suites draw on: a `samples.xml`, or else the built-in ones.

use std::path::{Path, PathBuf};

use wfclab_model::Error;
use wfclab_model::input::{self, Entry, Input, Kind, Settings};

use super::{Suite, hard_sets, levels};
use crate::lab::record::{SampleOrigin, tidy};

/// Where the script that gets the standard samples puts them.
const DEFAULT_FOLDER: &str = "standard-samples";

/// The standard list is known by its length and by these entries.
const LANDMARKS: [(usize, &str); 4] = [(6, "Knot"), (38, "Rooms"), (39, "Circles"), (82, "Font")];

const HARD_SETS: [&str; 11] = [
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

/// The standard maps are known by this one and by their number: POMS's alone, or with other games'.
const LANDMARK_MAP: &str = "pillMortal_flat_tilemap";
const STANDARD_MAPS: [usize; 2] = [11, 20];

/// The one built-in level that runs outside the levels suite.
const TIMED_LEVEL: &str = "crypt";

/// The `samples.xml` at or in `named`, or else in `$WFCLAB_SAMPLES`, or else in
/// `./standard-samples`. Only the last may be missing.
pub fn standard_samples(named: Option<&Path>) -> Result<Option<PathBuf>, Error> {
    let variable = std::env::var_os("WFCLAB_SAMPLES").filter(|it| !it.is_empty());
    let Some(path) = named.map(PathBuf::from).or(variable.map(PathBuf::from)) else {
        return Ok(Some(Path::new(DEFAULT_FOLDER).join("samples.xml")).filter(|it| it.is_file()));
    };
    let file = if path.is_dir() { path.join("samples.xml") } else { path };
    let from = if named.is_some() { "--samples" } else { "$WFCLAB_SAMPLES" };
    match file.is_file() {
        true => Ok(Some(file)),
        false => {
            Err(Error::new(format!("no such file; {from} must name a folder with a samples.xml"))
                .in_file(file))
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Sample {
    /// A built-in sample's name, or an entry's number and name.
    pub(crate) name: String,
    pub(crate) entry: Entry,
    pub(crate) built_in: bool,
    /// The published study's tile set that this is, or is a likeness of.
    pub(crate) stands_for: Option<&'static str>,
}

pub(crate) struct Samples {
    pub(crate) source: SampleOrigin,
    pub(crate) warnings: Vec<String>,
    /// Never empty.
    listed: Vec<Sample>,
    built_in: Vec<Sample>,
    /// Any rule files, and then the built-in hard samples.
    hard: Vec<Sample>,
    /// A folder's maps, or else the built-in levels.
    levels: Vec<Sample>,
}

impl Sample {
    pub(super) fn built_in(entry: Entry) -> Self {
        Self { name: tidy(entry.name()), entry, built_in: true, stands_for: None }
    }
}

impl Samples {
    /// What `suite` draws on, given `--samples`, and the folder that this lies in.
    pub(crate) fn find(
        suite: Suite,
        named: Option<&Path>,
    ) -> Result<(Self, Option<PathBuf>), Error> {
        let folder = match suite {
            Suite::Hard => hard_sets::FOLDER.find(named)?,
            Suite::Levels => levels::FOLDER.find(named)?,
            _ => {
                let file = standard_samples(named)?;
                let folder = file.as_deref().and_then(Path::parent).map(PathBuf::from);
                return Ok((Self::open(file.as_deref())?, folder));
            }
        };
        let mut samples = Self::open(None)?;
        if let Some(folder) = &folder {
            let standard = if suite == Suite::Hard {
                samples.add_hard_sets(folder)?
            } else {
                samples.take_maps(folder)?
            };
            samples.source = if standard { SampleOrigin::Standard } else { SampleOrigin::Own };
        }
        Ok((samples, folder))
    }

    /// Returns whether they are the standard ones.
    fn add_hard_sets(&mut self, folder: &Path) -> Result<bool, Error> {
        let sets = hard_sets::read(folder)?;
        let standard = sets.iter().map(Entry::name).eq(HARD_SETS);
        let sets = sets.into_iter().map(|it| Sample { built_in: false, ..Sample::built_in(it) });
        self.hard.splice(..0, sets);
        Ok(standard)
    }

    /// Returns whether they are the standard ones.
    fn take_maps(&mut self, folder: &Path) -> Result<bool, Error> {
        let warning;
        (self.levels, warning) = levels::read(folder)?;
        self.warnings.extend(warning);
        Ok(STANDARD_MAPS.contains(&self.levels.len())
            && self.levels().any(|it| it.name == LANDMARK_MAP))
    }

    pub(crate) fn open(file: Option<&Path>) -> Result<Self, Error> {
        let (hard, mut built_in): (Vec<_>, Vec<_>) = input::samples()
            .map(|it| Sample::built_in(it.entry()))
            .partition(|it| it.entry.kind() == Kind::RuleFile);
        let is_level = |it: &Sample| it.entry.kind() == Kind::Level;
        let levels = built_in.iter().filter(|it| is_level(it)).cloned().collect();
        built_in.retain(|it| !is_level(it) || it.name == TIMED_LEVEL);
        let Some(file) = file else {
            let (listed, warnings) = (built_in.clone(), Vec::new());
            return Ok(Self {
                source: SampleOrigin::BuiltIn,
                warnings,
                listed,
                built_in,
                hard,
                levels,
            });
        };
        let input = Input::open(file)?;
        let entries = input.entries();
        if entries.is_empty() {
            return Err(Error::new("lists no entries").in_file(file));
        }
        let standard =
            entries.len() == 88 && LANDMARKS.iter().all(|it| entries[it.0].name() == it.1);
        let numbered = |(index, it): (usize, &Entry)| {
            let name = tidy(&format!("{index:02} {}", it.name()));
            Sample { name, entry: it.clone(), built_in: false, stands_for: None }
        };
        Ok(Self {
            source: if standard { SampleOrigin::Standard } else { SampleOrigin::Own },
            warnings: input.warnings().to_vec(),
            listed: entries.iter().enumerate().map(numbered).collect(),
            built_in,
            hard,
            levels,
        })
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &Sample> {
        self.listed.iter()
    }

    pub(super) fn hard(&self) -> impl Iterator<Item = &Sample> {
        self.hard.iter()
    }

    pub(super) fn levels(&self) -> impl Iterator<Item = &Sample> {
        self.levels.iter()
    }

    /// The first sample of this name and kind, listed or built in.
    pub(super) fn named(&self, name: &str, kind: Kind) -> Option<&Sample> {
        self.all()
            .chain(&self.built_in)
            .find(|it| it.entry.name().eq_ignore_ascii_case(name) && it.entry.kind() == kind)
    }

    pub(super) fn aperiodic(&self) -> &Sample {
        self.hard().find(|it| it.built_in && it.name == "jeandel-rao").expect("it is built in")
    }

    /// These entries of the standard list; of any other list, as many, evenly spread.
    pub(super) fn some(&self, entries: &[usize]) -> Vec<&Sample> {
        if self.source == SampleOrigin::Standard {
            return entries.iter().map(|&it| &self.listed[it]).collect();
        }
        let count = entries.len().min(self.listed.len());
        (0..count).map(|it| &self.listed[it * self.listed.len() / count]).collect()
    }

    /// This entry of the standard list; of any other list, the flat one nearest to 100 patterns.
    pub(super) fn one(&self, entry: usize) -> &Sample {
        if self.source == SampleOrigin::Standard {
            return &self.listed[entry];
        }
        let gap = |it: &&Sample| {
            let patterns = it.entry.load(&Settings::default()).map(|it| it.rules().patterns());
            (it.entry.kind() == Kind::Sockets, patterns.map_or(usize::MAX, |it| it.abs_diff(100)))
        };
        self.all().min_by_key(gap).expect("no list is empty")
    }

    /// The built-in samples of the kinds that a `samples.xml` cannot hold.
    pub(super) fn of_other_kinds(&self) -> Vec<&Sample> {
        let other = |it: &&Sample| !matches!(it.entry.kind(), Kind::Overlapping | Kind::Tiled);
        self.built_in.iter().filter(other).collect()
    }

    /// The study's two tile sets, or their built-in likenesses.
    pub(super) fn of_the_study(&self) -> [Sample; 2] {
        ["Circles", "Rooms"].map(|name| {
            let sample = self.named(name, Kind::Tiled);
            Sample { stands_for: Some(name), ..sample.expect("both are built in").clone() }
        })
    }

    /// Standard entries 0 and 2 to 81, which leaves out the impossible chessboard, Font and the
    /// small repeats at the end; of any other list, the flat ones.
    pub(super) fn for_large_outputs(&self) -> impl Iterator<Item = &Sample> {
        let wanted = |(index, it): &(usize, &Sample)| match self.source {
            SampleOrigin::Standard => matches!(index, 0 | 2..=81),
            _ => it.entry.kind() != Kind::Sockets,
        };
        self.all().enumerate().filter(wanted).map(|it| it.1)
    }
}
