//! One timed run.

use clap::ValueEnum;

use super::names::Way;

/// Starts the note of a program's run, once none of its own times is believed.
pub(crate) const DISTRUSTED: &str = "distrusted";

/// The name of a variant in a record, such as `gave-up`.
pub(super) fn name_of(variant: &impl ValueEnum) -> String {
    variant.to_possible_value().expect("no variant is skipped").get_name().into()
}

/// How a run ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub(crate) enum Status {
    Solved,
    /// Stopped at the choice limit that the workload asks for.
    Partial,
    Unsatisfiable,
    GaveUp,
    TimedOut,
    /// A trial showed that it would take too long.
    SatOut,
    /// The contestant cannot express the workload.
    Unsupported,
    /// The checker rejected the output.
    Invalid,
    /// Another of our strategies ended otherwise from the same seed and search settings.
    Mismatch,
    /// The contestant panicked or returned an error.
    #[default]
    Error,
}

impl Status {
    pub(crate) fn name(self) -> String {
        name_of(&self)
    }

    /// Whether the run made an output that passed the checker, so that its time counts.
    pub(crate) fn is_success(self) -> bool {
        self <= Self::Partial
    }

    /// Whether the search came to its own end, which the seed alone decides.
    pub(crate) fn is_verdict(self) -> bool {
        self <= Self::GaveUp
    }

    /// Whether the contestant is at fault.
    pub(crate) fn is_fault(self) -> bool {
        self >= Self::Invalid
    }
}

/// Why a contestant made no result, as its row will say.
#[derive(Clone, Debug)]
pub(crate) struct Fault(pub(crate) Status, pub(crate) String);

impl Fault {
    pub(crate) fn error(why: String) -> Self {
        Self(Status::Error, why)
    }
}

/// What a contestant is, which decides what it is compared with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum Kind {
    /// Our search on one thread, with a strategy written for one thread.
    #[default]
    Sequential,
    Parallel,
    /// A whole solver that is not ours.
    Outside,
}

/// What a reader should know of a run besides its status. The row's note has the particulars.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Caveat {
    /// Its regions did not join at once.
    Escalated,
    /// Our clock's time stands in for the one that a program reported.
    Doubted,
    /// The same, and none of that program's own times is believed.
    Distrusted,
}

impl Caveat {
    /// `runs.csv` has no column for it, so it follows from these.
    pub(super) fn of_stored(kind: Kind, status: Status, note: &str) -> Option<Self> {
        match kind {
            Kind::Outside if note.starts_with(DISTRUSTED) => Some(Self::Distrusted),
            _ if note.is_empty() || !status.is_success() => None,
            Kind::Outside => Some(Self::Doubted),
            _ => Some(Self::Escalated),
        }
    }
}

/// A line of `runs.csv`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Row {
    pub(crate) workload: String,
    pub(crate) strategy: String,
    pub(crate) threads: usize,
    pub(crate) seed: u64,
    pub(crate) status: Status,
    pub(crate) solve_ns: u64,
    /// Kept where a suite times the successful attempt alone.
    pub(crate) last_attempt_ns: Option<u64>,
    pub(crate) cpu_ns: Option<u64>,
    pub(crate) attempts: Option<u64>,
    pub(crate) revisions: Option<u64>,
    pub(crate) parallel_revisions: Option<u64>,
    /// Of those, the ones that the busiest thread of each round made.
    pub(crate) busiest_revisions: Option<u64>,
    /// What the strategy counted for itself.
    pub(crate) counters: Vec<(String, u64)>,
    pub(crate) peak_bytes: Option<u64>,
    pub(crate) output_hash: Option<u64>,
    pub(crate) kind: Kind,
    pub(crate) caveat: Option<Caveat>,
    /// Why it failed, or what the caveat is about. It is for people alone.
    pub(crate) note: String,
}

impl Row {
    /// The time that tables and ratios use.
    pub(crate) fn time(&self) -> f64 {
        self.last_attempt_ns.unwrap_or(self.solve_ns).max(1) as f64
    }

    pub(crate) fn counter(&self, name: &str) -> Option<u64> {
        self.counters.iter().find(|(known, _)| known == name).map(|&(_, count)| count)
    }

    /// Whether the two runs had to end alike, and did not.
    pub(crate) fn contradicts(&self, other: &Self) -> bool {
        fn search(row: &Row) -> Option<(&str, u64, Way)> {
            let (_, way) = Way::of(&row.strategy);
            let bound = row.kind != Kind::Outside && row.status.is_verdict();
            bound.then_some((&row.workload, row.seed, way))
        }
        search(self).is_some_and(|it| Some(it) == search(other))
            && (self.status, self.output_hash) != (other.status, other.output_hash)
    }
}
