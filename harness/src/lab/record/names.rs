//! The names that a record holds: of suites and of columns.

use std::sync::LazyLock;

use clap::ValueEnum;
use clap::builder::PossibleValue;
use serde::{Deserialize, Serialize};

/// Sets off the number of a contestant that is entered again, as in `tuned/2`. No name holds it.
pub(crate) const REPEAT_MARK: char = '/';

/// The strategy that `generate` uses, and that outside solvers are measured against.
pub(crate) const DEFAULT: &str = "tuned";

/// The study's baseline, which speedups are given against when it ran.
pub(crate) const BASELINE: &str = "sweep";

/// The parallel propagator that is built on the default.
pub(crate) const FRONTIER: &str = "frontier";

/// How our search takes a workload. It changes the output, so a column's name ends in it, as in
/// `tuned+regions`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Way {
    /// The whole grid at once, with full look-ahead. An outside solver's way is its own.
    Whole,
    /// By regions, with full look-ahead.
    Regions,
    /// As `Auto`, following no example.
    Plain,
    /// As `wfclab generate` does by default.
    Auto,
    Batch,
    /// As `Auto`, with the workload's constraints.
    Constrained,
    /// As a window of a world, or a walk through one.
    World,
}

impl Way {
    const ENDINGS: [(Self, &str); 7] = [
        (Self::Whole, ""),
        (Self::Regions, "+regions"),
        (Self::Plain, "+plain"),
        (Self::Auto, "+auto"),
        (Self::Batch, "+batch"),
        (Self::Constrained, "+constraints"),
        (Self::World, "+world"),
    ];

    /// The name of the column in which `solver` goes this way.
    pub(crate) fn column(self, solver: &str) -> String {
        format!("{solver}{}", Self::ENDINGS[self as usize].1)
    }

    /// The solver and the way that a column's name stands for.
    pub(crate) fn of(column: &str) -> (&str, Self) {
        let split = |&(way, ending): &(Self, &str)| Some((column.strip_suffix(ending)?, way));
        Self::ENDINGS.iter().rev().find_map(split).unwrap_or((column, Self::Whole))
    }
}

/// A set of workloads and a way to time them. `docs/benchmarks.md` describes each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Suite {
    /// A few samples and the main strategies, in well under a minute
    Quick,
    /// The Parallel WFC study: Circles and Rooms at seven sizes, with every strategy
    Study,
    /// Every entry of the samples at its own size, with the main strategies
    Standard,
    /// Large outputs: success rate, regions on threads, batches, worlds and memory
    Large,
    /// The time of one successful attempt in entropy order, for comparing outside solvers
    #[value(hide = true)]
    Peers,
    /// Tile sets from real games: success rates, the slowest seed, and rules of every shape
    Hard,
    /// Connected, counted and bordered outputs, against the same without constraints
    Playable,
    /// Maps from real games: how alike their outputs are, in figures and in pictures
    Levels,
    /// Threads against cores, for a large machine: regions, worlds, batches and propagation
    Scaling,
    /// Propagation alone, at growing widths, with every strategy: when do threads pay?
    Propagation,
}

impl Suite {
    /// The suites that the `wfclab` binary offers.
    pub(crate) fn listed() -> impl Iterator<Item = Self> {
        Self::value_variants().iter().copied().filter(|it| !it.value().is_hide_set())
    }

    /// The name used on the command line.
    pub fn name(self) -> &'static str {
        self.value().get_name()
    }

    /// What the suite is, in a line.
    pub fn about(self) -> String {
        self.value().get_help().map(ToString::to_string).unwrap_or_default()
    }

    fn value(self) -> &'static PossibleValue {
        static VALUES: LazyLock<Vec<PossibleValue>> = LazyLock::new(|| {
            Suite::value_variants().iter().filter_map(Suite::to_possible_value).collect()
        });
        &VALUES[self as usize]
    }
}
