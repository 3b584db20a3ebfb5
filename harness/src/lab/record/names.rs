//! The names that a record holds: of suites and of columns.

use serde::{Deserialize, Serialize};

/// Sets off the number of a contestant that is entered again, as in `tuned/2`. No name holds it.
pub(crate) const REPEAT_MARK: char = '/';

/// The strategy that `generate` uses, and that outside solvers are measured against.
pub(crate) const DEFAULT: &str = "tuned";

/// Ends the name of a column that solves by regions, as in `tuned+regions`.
pub(crate) const BY_REGIONS: &str = "+regions";

/// These end the names of the columns that solve with constraints, and as a window of a world.
pub(crate) const CONSTRAINED: &str = "+constraints";
pub(crate) const AS_WORLD: &str = "+world";

/// These end the names of the columns that solve as `generate` does, and the same with `--patch 0`.
pub(crate) const AS_GENERATED: &str = "+auto";
pub(crate) const PLAIN: &str = "+plain";

/// A set of workloads and a way to time them. `docs/benchmarks.md` describes each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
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
}

impl Suite {
    /// The suites that the `wfclab` binary offers.
    pub(crate) const LISTED: [Self; 7] = [
        Self::Quick,
        Self::Study,
        Self::Standard,
        Self::Large,
        Self::Hard,
        Self::Playable,
        Self::Levels,
    ];

    /// The name used on the command line.
    pub fn name(self) -> &'static str {
        ["quick", "study", "standard", "large", "peers", "hard", "playable", "levels"]
            [self as usize]
    }

    /// What the suite is, in a line.
    pub fn about(self) -> String {
        let value = clap::ValueEnum::to_possible_value(&self);
        value.and_then(|it| it.get_help().map(ToString::to_string)).unwrap_or_default()
    }
}
