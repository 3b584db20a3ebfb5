//! The groups of workloads, and what is true of each in any suite.

use serde::{Deserialize, Serialize};

/// Workloads that answer one question, and share a table. A report has them in this order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Group {
    #[default]
    Solve,
    FirstPropagation,
    Replay,
    Unwrapped,
    Wrapped,
    Ordinary,
    Scaling,
    Batch,
    Growth,
    Hard,
    Hopeless,
    Wildcard,
    Kernels,
    Constrained,
    World,
    WideWorld,
    Walk,
    Level,
    AdjacentLevel,
    LevelWorld,
    Weak,
}

/// What is asked of a sample.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Task {
    Solve,
    /// The same with `--adjacent`.
    SolveAdjacent,
    /// A lattice of pins, and no choice.
    Propagate,
    /// One window of its world.
    Window,
    /// Chunks of its world, one after another in a line.
    Walk,
}

#[derive(Clone, Copy)]
pub(crate) struct Traits {
    /// Of its section in a report.
    pub(crate) heading: &'static str,
    pub(crate) text: &'static str,
    /// Ends its workloads' names.
    pub(crate) ending: &'static str,
    pub(crate) task: Task,
    /// `None` leaves it to the sample.
    pub(crate) wraps: Option<bool>,
    /// Whether its main columns take the grid whole, and those of other ways stand apart.
    pub(crate) compares_propagators: bool,
    /// Whether its columns do the same work, so that a table can rank them.
    pub(crate) is_ranked: bool,
    /// Whether that table gives the share of revisions that ran in parallel.
    pub(crate) shows_parallel_share: bool,
    /// Whether its workloads are compared with one another, and so stay in one shard.
    pub(crate) is_one_series: bool,
    /// Whether a grid's area is in step with the threads that it runs on.
    pub(crate) grows_with_threads: bool,
}

const USUAL: Traits = Traits {
    heading: "",
    text: "",
    ending: "",
    task: Task::Solve,
    wraps: Some(false),
    compares_propagators: false,
    is_ranked: true,
    shows_parallel_share: false,
    is_one_series: false,
    grows_with_threads: false,
};
const UNRANKED: Traits = Traits { is_ranked: false, ..USUAL };

impl Group {
    pub(crate) fn traits(self) -> Traits {
        match self {
            Self::Solve => Traits {
                heading: "Solving",
                text: "Above 1× is faster and below 1× is slower; brackets hold the 95% interval. \
                    A name@P ran on P threads. The best sequential strategy is picked for each \
                    workload. In parallel is the mean share of revisions that were handed to the \
                    threads.",
                wraps: None,
                compares_propagators: true,
                shows_parallel_share: true,
                ..USUAL
            },
            Self::FirstPropagation => Traits {
                heading: "First propagation",
                text: "A large grid with pins, propagated once with no choice made. Rounds are at \
                    their widest here, so it is a parallel propagator's best case.",
                ending: " pinned",
                task: Task::Propagate,
                shows_parallel_share: true,
                ..USUAL
            },
            Self::Replay => Traits {
                heading: "Propagation alone",
                text: "Every contestant decides the same cells and propagates them, with no search. \
                    A workload has a real solve's choices, or so many cells of a known solution to \
                    a propagation. Work and span are counted in rounds that revise from all the \
                    waiting cells at once, and parallelism is work ÷ span. The busiest thread's \
                    share is of all revisions, taken round by round: no speedup can pass its inverse.",
                shows_parallel_share: true,
                ..USUAL
            },
            Self::Unwrapped => Traits {
                heading: "Large outputs",
                text: "Default settings on every thread, with regions where the size calls for \
                    them.",
                ending: " unwrapped",
                ..USUAL
            },
            Self::Wrapped => Traits {
                heading: "Large wrapped outputs",
                text: "The same settings. The last seam must close, and a few may have no \
                    solution.",
                ending: " wrapped",
                wraps: Some(true),
                ..USUAL
            },
            Self::Ordinary => Traits {
                heading: "Regions at an ordinary size",
                text: "The grid solved as a whole, and as two halves and the band between them. \
                    The best sequential time is that of the faster one-thread way.",
                ending: " ordinary",
                ..USUAL
            },
            Self::Scaling => Traits {
                heading: "Regions on large grids",
                text: "The grid solved as a whole, and by regions at each thread count. The best \
                    sequential time is that of the faster one-thread way.",
                ending: " scaling",
                ..USUAL
            },
            Self::Batch => Traits {
                heading: "Batches",
                text: "A run is many small outputs, solved side by side: 64, unless its name \
                    says.",
                ending: " batch",
                wraps: None,
                ..USUAL
            },
            Self::Growth => Traits {
                heading: "Growth",
                text: "One sample by regions, at a large size and at a huge one.",
                ending: " growth",
                is_one_series: true,
                ..USUAL
            },
            Self::Hard => Traits {
                heading: "Hard sets",
                text: "The default search. tuned+auto, which is how generate solves, runs every \
                    seed; another contestant stops once it has spent some seconds on a set. A mean \
                    is geometric, over the solved runs.",
                compares_propagators: true,
                ..USUAL
            },
            Self::Hopeless => Traits {
                heading: "No solution",
                text: "Rules that tile no torus, wrapped. The right end is gave-up or \
                    unsatisfiable.",
                ending: " wrapped",
                wraps: Some(true),
                ..USUAL
            },
            Self::Wildcard => Traits {
                heading: "With a wildcard",
                text: "Each hard set with one more tile, which fits every edge. Where cells may \
                    hold it, a choice takes few revisions, so choosing weighs on each. Where it is \
                    banned, the search is that of the set alone.",
                ..USUAL
            },
            Self::Kernels => Traits {
                heading: "Shapes of rules",
                text: "Made-up rules from 250 to 5,000 patterns: coloured edges, the same with a \
                    tile that fits many, and pairs drawn at random. A cliff shows as a jump \
                    between near counts.",
                ..USUAL
            },
            Self::Constrained => Traits {
                heading: "Constraints",
                text: "Each workload with its constraints and without, from the same seeds. The \
                    speed is that with them over that without. The share is that of the connected \
                    set in the output.",
                wraps: None,
                ..UNRANKED
            },
            Self::World => Traits {
                heading: "Worlds",
                text: "A window far out, at a place that differs by seed and is not aligned to the \
                    chunks. Its time includes finding the background, and its speed is given over \
                    a plain solve's by regions. Blocks include the strips and crossings between \
                    them. The background that is left is the share of cells that agree with it \
                    beyond chance.",
                ending: " world",
                task: Task::Window,
                ..UNRANKED
            },
            Self::WideWorld => Traits {
                heading: "Wide windows of worlds",
                text: "A window far out, of a size that many cores could share.",
                ending: " wide world",
                task: Task::Window,
                ..UNRANKED
            },
            Self::Walk => Traits {
                heading: "Walks",
                text: "Chunks asked for one by one, in a line. The peak is the whole process's.",
                task: Task::Walk,
                is_one_series: true,
                ..UNRANKED
            },
            Self::Level => Traits {
                heading: "Each map",
                text: "The figures of the summary, map by map.",
                ..UNRANKED
            },
            Self::AdjacentLevel => Traits {
                heading: "With --adjacent",
                text: "The same, with the looser rules that come from pairs of values.",
                ending: " adjacent",
                task: Task::SolveAdjacent,
                ..UNRANKED
            },
            Self::LevelWorld => Traits {
                heading: "Their worlds",
                text: "A window far out. Its time includes finding the background.",
                ending: " world",
                task: Task::Window,
                ..UNRANKED
            },
            Self::Weak => Traits {
                heading: "Weak scaling",
                text: "One sample by regions, on a grid that grows with the threads.",
                ending: " weak",
                is_one_series: true,
                grows_with_threads: true,
                ..UNRANKED
            },
        }
    }
}
