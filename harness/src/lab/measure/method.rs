//! How a suite is measured: with whom, for how long, and what is kept besides the times.

use std::time::Duration;

use wfclab_model::Error;

use super::lanes::Lane;
use super::player::Player;
use super::probes::{self, Probe};
use crate::lab::record::{BASELINE, Choices, DEFAULT, FRONTIER, Group, Kind, Way};
use crate::lab::registry::Regulars;
use crate::lab::workload::{BenchCase, Search};

#[derive(Clone, Copy)]
pub(crate) struct Method {
    pub(crate) regulars: Regulars,
    /// The counts of threads on so many cores, unless the user gives some.
    pub(crate) threads: fn(usize) -> Vec<usize>,
    pub(crate) search: Search,
    /// One for each group that the suite has workloads of.
    pub(crate) events: &'static [Event],
    /// Why a workload is not run, if it is not.
    pub(crate) left_out: fn(&BenchCase) -> Result<Option<String>, Error>,
    /// Whether a run that times its phases is made of the study's tile sets at their largest, and of
    /// each solve whose choices are replayed.
    pub(crate) splits_phases: bool,
    /// The seconds after which an outside solver is cancelled, if not the same as for ours.
    pub(crate) outside_time_limit: Option<u64>,
}

impl Method {
    pub(crate) const USUAL: Self = Self {
        regulars: Regulars::of(
            &[BASELINE, "queue", "counters", DEFAULT, FRONTIER],
            &[Way::Regions, Way::Auto],
        ),
        threads: |cores| (0..=cores.ilog2()).map(|power| 1 << power).chain([cores]).collect(),
        search: Search::Plain,
        events: &[],
        left_out: |case| {
            let lacks_one = case.workload.replay.is_some() && case.recorder.is_none();
            Ok(lacks_one.then(|| "the search found no solution to replay".into()))
        },
        splits_phases: false,
        outside_time_limit: None,
    };

    /// They start at one, since every gain is given over that.
    pub(crate) fn thread_counts(&self, choices: &Choices, cores: usize) -> Vec<usize> {
        let asked = &choices.threads;
        let mut threads = if asked.is_empty() { (self.threads)(cores) } else { asked.clone() };
        threads.push(1);
        threads.sort_unstable();
        threads.dedup();
        threads
    }

    pub(super) fn event(&self, group: Group) -> &'static Event {
        self.events.iter().find(|it| it.group == group).expect("each group of a suite has an event")
    }

    /// When one run is cancelled.
    pub(crate) fn time_limit(&self, group: Group, kind: Kind, choices: &Choices) -> Duration {
        let outside = self.outside_time_limit.filter(|_| kind == Kind::Outside);
        let seconds = outside.unwrap_or(self.event(group).pace.time_limit);
        Duration::from_millis(choices.time_limit_ms.unwrap_or(seconds * 1000))
    }
}

/// How a suite runs the workloads of one group.
pub(crate) struct Event {
    group: Group,
    pub(super) lanes: &'static [Lane],
    pub(super) pace: Pace,
    pub(super) probes: &'static [Probe],
    pub(super) is_rated: fn(&Player, &BenchCase) -> bool,
}

impl Event {
    pub(crate) const fn new(group: Group, pace: Pace, lanes: &'static [Lane]) -> Self {
        Self { group, lanes, pace, probes: probes::USUAL, is_rated: |_, _| false }
    }

    /// Sets what is kept of each successful run.
    pub(crate) const fn keeping(self, probes: &'static [Probe]) -> Self {
        Self { probes, ..self }
    }

    /// Sets whose rate of success is wanted. They run every seed, however long it takes.
    pub(crate) const fn rating(self, is_rated: fn(&Player, &BenchCase) -> bool) -> Self {
        Self { is_rated, ..self }
    }
}

/// How many rounds a workload gets. A round is one seed for every contestant. Times are in seconds.
#[derive(Clone, Copy)]
pub(crate) struct Pace {
    fewest_seeds: u64,
    pub(super) most_seeds: u64,
    budget: u64,
    allowance: Option<(usize, Duration)>,
    time_limit: u64,
}

impl Pace {
    /// So many seeds, with each run cancelled after `time_limit`.
    pub(crate) const fn new(seeds: u64, time_limit: u64) -> Self {
        Self { fewest_seeds: seeds, most_seeds: seeds, budget: 0, allowance: None, time_limit }
    }

    /// More seeds, until the workload's runs have taken `budget`.
    pub(crate) const fn up_to(self, most_seeds: u64, budget: u64) -> Self {
        Self { most_seeds, budget, ..self }
    }

    /// A contestant that has run so many `seeds` stops once it has spent `time` on the workload.
    pub(crate) const fn sparing(self, seeds: usize, time: Duration) -> Self {
        Self { allowance: Some((seeds, time)), ..self }
    }

    pub(super) fn as_chosen(self, choices: &Choices) -> Self {
        choices.seeds.map_or(self, |seeds| Self::new(seeds, self.time_limit))
    }

    pub(super) fn has_had_enough(&self, seeds_run: usize, spent: Duration) -> bool {
        self.allowance.is_some_and(|(seeds, time)| seeds_run >= seeds && spent >= time)
    }

    pub(super) fn wants_another(&self, seeds_run: u64, spent: Duration) -> bool {
        seeds_run < self.fewest_seeds
            || seeds_run < self.most_seeds && spent.as_secs() < self.budget
    }
}
