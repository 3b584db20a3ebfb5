//! `details.jsonl`: what the report draws on besides the timed runs, a line at a time.

use serde::{Deserialize, Serialize};
use wfclab_model::Error;

use super::group::Group;
use super::schedule::Schedule;

/// One fact about a workload.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "detail", rename_all = "kebab-case")]
pub(crate) enum Detail {
    About(About),
    Phases(Phases),
    /// Entry `k` counts the revisions made in rounds of 2^k to 2^(k+1) − 1 cells.
    Widths {
        strategy: String,
        revisions: Vec<u64>,
    },
    /// The time that a contestant takes to build its tables.
    Prepared {
        strategy: String,
        ns: u64,
    },
    Replay(Replayed),
    Schedule(Schedule),
    /// The schedule's speedup on each of some numbers of cores, for other programs to read.
    Modelled {
        speedups: Vec<(usize, f64)>,
    },
    /// In the round of `seed`, so many threads did the work of `worth`, each solving on its own.
    Control {
        seed: u64,
        threads: usize,
        worth: f64,
    },
    Frequencies(Frequencies),
    /// The share of an output that a connected set has, without the constraints and with them.
    Share {
        seed: u64,
        is_constrained: bool,
        share: f64,
    },
    /// How far an output is from its example, without the constraints and with them.
    Distance {
        seed: u64,
        is_constrained: bool,
        distance: f64,
    },
    /// A window of a world: its blocks, those that kept the background, and how much of that shows.
    World {
        seed: u64,
        blocks: usize,
        kept: usize,
        background: f64,
    },
    Thumbnail {
        png_base64: String,
    },
    Likeness(Likeness),
    /// A level's example, and one column's first output, large enough to judge.
    Example {
        png_base64: String,
    },
    Picture {
        strategy: String,
        seed: u64,
        png_base64: String,
    },
    /// The workload was not run.
    LeftOut {
        why: String,
    },
    /// Every run of the workload is in `runs.csv`.
    Done,
    /// Written by a later release.
    #[serde(other)]
    Unknown,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct About {
    pub(crate) sample: String,
    pub(crate) group: Group,
    /// The published study's tile set that this is, or is a likeness of.
    pub(crate) stands_for: Option<String>,
    pub(crate) cells: usize,
    pub(crate) patterns: usize,
    /// How many regions `auto` cuts the grid into; 0 in a record from before this was kept.
    #[serde(default)]
    pub(crate) regions: usize,
    /// Reading the sample, and building its rules and the default strategy's tables.
    pub(crate) build_ns: u64,
    /// The part of that before the tables; 0 in a record from before this was kept.
    #[serde(default)]
    pub(crate) read_ns: u64,
    /// Whether the rules are learned from a picture; unknown in a record from before this was kept.
    #[serde(default)]
    pub(crate) is_picture: Option<bool>,
}

/// Where the time of one extra, instrumented run went.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Phases {
    pub(crate) strategy: String,
    pub(crate) threads: usize,
    pub(crate) propagate_ns: u64,
    /// The rest of the solve: allocating, choosing and recovering.
    pub(crate) choose_ns: u64,
    pub(crate) render_ns: u64,
}

impl Phases {
    /// Amdahl's bound on what any propagator can gain.
    pub(crate) fn gain_if_free(&self) -> f64 {
        1.0 + self.propagate_ns as f64 / self.choose_ns.max(1) as f64
    }
}

/// The recorded work of one seed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Replayed {
    pub(crate) seed: u64,
    pub(crate) propagations: usize,
    /// Its revisions, and the rounds that they fall into.
    pub(crate) work: u64,
    pub(crate) span: u64,
    /// Whether the steps are a real solve's choices.
    pub(crate) is_a_solve: bool,
}

/// How often each pattern stands near the lines where regions meet, and elsewhere.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Frequencies {
    pub(crate) seed: u64,
    /// False for a whole-grid solve, counted along the same lines as a control.
    pub(crate) by_regions: bool,
    pub(crate) seam: Vec<u64>,
    pub(crate) interior: Vec<u64>,
}

/// How alike one output and its example are.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Likeness {
    pub(crate) strategy: String,
    pub(crate) seed: u64,
    /// The total variation distance between their shares of values, and of 2×2 blocks of values.
    pub(crate) distance: f64,
    pub(crate) block_distance: f64,
    /// The share of the example's values that the output has.
    pub(crate) values_shown: f64,
    /// The output's 12×12 blocks of three or more values, and those that are not in the example.
    #[serde(rename = "windows")]
    pub(crate) large_blocks: usize,
    #[serde(rename = "new_windows")]
    pub(crate) new_blocks: usize,
}

#[derive(Serialize, Deserialize)]
struct Line {
    workload: String,
    #[serde(flatten)]
    detail: Detail,
}

pub(super) fn line(workload: &str, detail: &Detail) -> String {
    let line = Line { workload: workload.into(), detail: detail.clone() };
    serde_json::to_string(&line).expect("a detail is plain data") + "\n"
}

/// Drops a last line that was cut short.
pub(super) fn parse(text: &str) -> Result<Vec<(String, Detail)>, Error> {
    let mut details = Vec::new();
    for (index, text) in text.split_inclusive('\n').enumerate() {
        match serde_json::from_str::<Line>(text) {
            Ok(line) => details.push((line.workload, line.detail)),
            Err(_) if text.trim().is_empty() || !text.ends_with('\n') => {}
            Err(cause) => return Err(Error::new(cause).at(format_args!("line {}", index + 1))),
        }
    }
    Ok(details)
}
