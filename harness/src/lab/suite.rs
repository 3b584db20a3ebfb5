//! What each suite solves, with whom, and for how long.

mod folders;
mod hard_sets;
mod kernels;
mod levels;
mod playable;
mod samples;
mod scaling;
mod workload;

use std::time::Duration;

use wfclab_model::input::Kind;

use crate::lab::record::{
    self, Choices, DEFAULT, FRONTIER, Group, SampleOrigin, Shard, Suite, Way,
};
pub(crate) use levels::too_large;
use samples::Sample;
pub(crate) use samples::Samples;
pub use samples::standard_samples;
pub(crate) use workload::{BenchCase, Workload, check_room};

const STUDY_SIZES: [[usize; 2]; 7] =
    [[20, 20], [40, 40], [60, 60], [80, 80], [100, 100], [80, 40], [40, 80]];

/// Entries of the standard `samples.xml`, from 12 patterns to 437.
const QUICK_ENTRIES: [usize; 8] = [13, 39, 38, 27, 6, 3, 66, 51];

/// Tiles and pictures, with 9 to 149 patterns.
const SCALING_ENTRIES: [usize; 12] = [4, 6, 9, 13, 14, 23, 26, 27, 28, 38, 39, 61];

const BATCH_ENTRIES: [usize; 3] = [6, 27, 3];
const KNOT: usize = 6;

/// Town and Lake, with 151 and 437 patterns. The quick suite takes the first.
const PINNED_ENTRIES: [usize; 2] = [66, 51];

/// The parallel sweep that gains most in the study suite.
const BEST_SWEEP: &str = "threads-blocked";

/// How many rounds a workload gets. A round is one seed for every contestant.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pace {
    fewest_seeds: u64,
    pub(crate) most_seeds: u64,
    /// Past the fewest seeds, no round starts once the workload's runs have taken this long.
    budget: Duration,
    /// The seeds and the time after which a slow contestant has run long enough on a workload.
    allowance: Option<(usize, Duration)>,
    /// When one run is cancelled.
    time_limit: Duration,
    /// The same for an outside solver.
    outside_limit: Duration,
}

impl Pace {
    pub(crate) fn has_had_enough(&self, seeds_run: usize, spent: Duration) -> bool {
        self.allowance.is_some_and(|(seeds, time)| seeds_run >= seeds && spent > time)
    }

    pub(crate) fn time_limit_of(&self, kind: record::Kind) -> Duration {
        if kind == record::Kind::Outside { self.outside_limit } else { self.time_limit }
    }

    pub(crate) fn wants_another(&self, seeds_run: u64, spent: Duration) -> bool {
        seeds_run < self.fewest_seeds || (seeds_run < self.most_seeds && spent < self.budget)
    }
}

impl Suite {
    /// Whether this built-in strategy runs when none is named.
    pub(crate) fn includes(self, strategy: &str) -> bool {
        match self {
            Self::Quick | Self::Standard => {
                ["sweep", "queue", "counters", DEFAULT, FRONTIER].contains(&strategy)
            }
            Self::Study => true,
            Self::Large | Self::Playable | Self::Levels => strategy == DEFAULT,
            Self::Scaling => ["sweep", DEFAULT, FRONTIER, BEST_SWEEP].contains(&strategy),
            Self::Peers | Self::Hard => ["counters", DEFAULT, FRONTIER].contains(&strategy),
        }
    }

    /// The ways in which the default strategy gets columns too, when none is named.
    pub(crate) fn other_ways(self) -> &'static [Way] {
        match self {
            Self::Quick | Self::Standard | Self::Hard => &[Way::Regions, Way::Auto],
            Self::Study => &[Way::Regions],
            Self::Peers => &[Way::Auto],
            Self::Large | Self::Playable | Self::Levels | Self::Scaling => &[],
        }
    }

    /// Whether levels follow their examples. The other suites compare propagators, threads and
    /// outside solvers, which must all do the same work.
    pub(crate) fn follows_examples(self) -> bool {
        matches!(self, Self::Playable | Self::Levels)
    }

    /// One thread, since every gain is given over that; and the counts that were asked for, or else 2, 4
    /// and so on up to `cores`.
    pub(crate) fn threads(self, choices: &Choices, cores: usize) -> Vec<usize> {
        let mut threads = match choices.threads.is_empty() {
            true if self == Self::Peers => vec![2],
            true => (0..=cores.ilog2()).map(|power| 1 << power).chain([cores]).collect(),
            false => choices.threads.clone(),
        };
        threads.push(1);
        threads.sort_unstable();
        threads.dedup();
        threads
    }

    pub(crate) fn pace(self, group: Group, choices: &Choices) -> Pace {
        let (fewest_seeds, most_seeds, budget, time_limit) = match (self, group) {
            (Self::Quick, _) => (5, 5, 0, 3),
            (Self::Study, _) => (3, 20, 12, 30),
            (Self::Standard, _) => (3, 10, 3, 5),
            (Self::Peers, Group::FirstPropagation) => (40, 40, 0, 30),
            (Self::Peers, _) => (8, 10, 2, 30),
            (Self::Large, Group::Scaling) => (2, 5, 8, 60),
            (Self::Large, Group::Ordinary) => (10, 20, 1, 30),
            (Self::Large, Group::Batch) => (5, 100, 15, 60),
            (Self::Large, Group::Growth) => (1, 3, 20, 120),
            (Self::Large, Group::World) => (2, 2, 0, 60),
            (Self::Large, Group::WideWorld | Group::Walk) => (1, 1, 0, 120),
            (Self::Playable, _) => (20, 20, 0, 60),
            (Self::Levels, _) => (5, 5, 0, 60),
            (Self::Scaling, Group::Weak) => (5, 20, 4, 120),
            (Self::Scaling, _) => (5, 20, 15, 120),
            (Self::Large, _) => (1, 1, 0, 30),
            (Self::Hard, Group::Hard) => (20, 20, 0, 60),
            (Self::Hard, Group::Hopeless) => (1, 1, 0, 60),
            (Self::Hard, _) => (3, 3, 0, 60),
        };
        let allowance = match (self, group) {
            (_, Group::Hard) => Some((1, Duration::from_secs(8))),
            (_, Group::Constrained) => Some((3, Duration::from_secs(8))),
            (Self::Peers, Group::Solve) => Some((3, Duration::from_secs(3))),
            _ => None,
        };
        let limit =
            |seconds: u64| Duration::from_millis(choices.time_limit_ms.unwrap_or(seconds * 1000));
        Pace {
            // Outside solvers time out on most hard sets, and a minute each would add up.
            outside_limit: limit(if self == Self::Hard { 10 } else { time_limit }),
            fewest_seeds: choices.seeds.unwrap_or(fewest_seeds),
            most_seeds: choices.seeds.unwrap_or(most_seeds),
            budget: Duration::from_secs(budget),
            allowance: allowance.filter(|_| choices.seeds.is_none()),
            time_limit: limit(time_limit),
        }
    }

    /// The workloads, in the order that they run. Any `sizes` replace the suite's own.
    pub(crate) fn workloads(
        self,
        samples: &Samples,
        sizes: &[[usize; 2]],
        threads: &[usize],
    ) -> Vec<Workload> {
        let mut workloads = Vec::new();
        let mut add = |group, samples: &[&Sample], own_sizes: &[[usize; 2]]| {
            let sizes = if sizes.is_empty() { own_sizes } else { sizes };
            for sample in samples {
                workloads.extend(sizes.is_empty().then(|| Workload::new(sample, group, None)));
                workloads.extend(sizes.iter().map(|&it| Workload::new(sample, group, Some(it))));
            }
        };
        let unlimited = |it: &&Sample| it.entry.settings().limit.is_none();
        let study = samples.of_the_study();
        let study: Vec<_> = study.iter().collect();
        match self {
            Self::Quick => {
                let few = match samples.source {
                    SampleOrigin::BuiltIn => samples.all().collect(),
                    _ => samples.some(&QUICK_ENTRIES),
                };
                add(Group::Solve, &few, &[]);
                add(Group::Solve, &samples.of_other_kinds(), &[]);
                add(Group::Solve, &study[..1], &[[48, 48], [96, 96]]);
                add(Group::Scaling, &[study[1], samples.one(KNOT)], &[[160, 160], [512, 512]]);
            }
            Self::Study => add(Group::Solve, &study, &STUDY_SIZES),
            Self::Standard => {
                add(Group::Solve, &samples.all().collect::<Vec<_>>(), &[]);
                let mut others = samples.of_other_kinds();
                add(Group::Solve, &others, &[]);
                others.retain(|it| it.entry.kind() == Kind::Sockets && sizes.is_empty());
                workloads.extend(others.iter().map(|it| Workload::cube(it, 32)));
            }
            Self::Peers => {
                add(Group::Solve, &samples.all().filter(unlimited).collect::<Vec<_>>(), &[])
            }
            Self::Hard => {
                let sweep: Vec<_> = kernels::sweep().map(Sample::built_in).collect();
                add(Group::Kernels, &Vec::from_iter(&sweep), &[[16, 16]]);
                add(Group::Hopeless, &[samples.aperiodic()], &[]);
                let posed = samples.hard().map(|it| Workload::hard(it, sizes.first().copied()));
                let posed: Vec<_> = posed.collect();
                let wild = |it: &Workload| [true, false].map(|is_used| it.with_wildcard(is_used));
                let wild: Vec<_> = posed.iter().flat_map(wild).collect();
                workloads.splice(..0, posed.into_iter().chain(wild));
            }
            Self::Playable => workloads = playable::workloads(samples, sizes),
            Self::Levels => workloads = levels::workloads(samples, sizes),
            Self::Scaling => workloads = scaling::workloads(samples, sizes, threads),
            Self::Large => {
                let huge = sizes.first().map(|size| size.map(|side| side * 4));
                let growth = sizes.first().copied().zip(huge).unwrap_or(([1024; 2], [4096; 2]));
                let knot = samples.one(KNOT);
                let flat: Vec<_> = samples.for_large_outputs().filter(unlimited).collect();
                add(Group::Unwrapped, &flat, &[[512, 512], [530, 490]]);
                add(Group::Ordinary, &flat, &[[100, 100]]);
                add(Group::Wrapped, &flat, &[[256, 256]]);
                add(Group::World, &flat, &[[512, 512]]);
                let flat = |it: &&Sample| it.entry.kind() != Kind::Sockets && unlimited(it);
                let varied: Vec<_> =
                    samples.some(&SCALING_ENTRIES).into_iter().filter(flat).collect();
                add(Group::Scaling, &varied, &[[1024, 1024]]);
                add(Group::Batch, &samples.some(&BATCH_ENTRIES), &[]);
                workloads.push(Workload::new(knot, Group::WideWorld, Some(growth.1)));
                let chunks = if sizes.is_empty() { [1000, 10_000] } else { [2, 20] };
                let walks = chunks.map(|chunks| Workload::walk(knot, chunks));
                let growth =
                    [growth.0, growth.1].map(|it| Workload::new(knot, Group::Growth, Some(it)));
                // These go first, while the process holds no memory from other workloads.
                workloads.splice(..0, walks.into_iter().chain(growth));
            }
        }
        if matches!(self, Self::Quick | Self::Standard | Self::Peers) {
            let sizes = if sizes.is_empty() { &[[256, 256]] } else { sizes };
            // Any list but the standard one has a single stand-in for both.
            let both = self != Self::Quick && samples.source == SampleOrigin::Standard;
            for &entry in if both { &PINNED_ENTRIES[..] } else { &PINNED_ENTRIES[..1] } {
                let pinned = samples.one(entry);
                let at = |&size| Workload::new(pinned, Group::FirstPropagation, Some(size));
                workloads.extend(sizes.iter().map(at));
            }
        }
        let mut names = std::collections::HashSet::new();
        workloads.retain(|it| names.insert(it.name.clone()));
        workloads
    }
}

/// The workloads of one shard. They are dealt in turn, but those that are compared with one
/// another go together.
pub(crate) fn deal(workloads: &mut Vec<Workload>, shard: Shard) {
    let (mut turn, mut last) = (0, None);
    workloads.retain(|it| {
        turn += usize::from(last.is_some_and(|last| {
            last != it.group || !matches!(last, Group::Growth | Group::Walk | Group::Weak)
        }));
        last = Some(it.group);
        turn % usize::from(shard.of) + 1 == usize::from(shard.number)
    });
}
