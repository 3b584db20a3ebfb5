//! What a suite makes its workloads from.

use super::case::Workload;
use super::replay::{SPARSEST, Source};
use super::samples::{Sample, Samples};
use crate::lab::record::{Group, SampleOrigin};

/// Entries of the standard `samples.xml`.
pub(crate) const BATCH_ENTRIES: [usize; 3] = [6, 27, 3];
pub(crate) const KNOT: usize = 6;
/// Town and Lake, with 151 and 437 patterns.
pub(crate) const PINNED_ENTRIES: [usize; 2] = [66, 51];

/// For each thread, the cells of the grid on which a known solution is replayed.
const REPLAYED_CELLS: usize = 1 << 15;
/// Rules of more patterns than this get a quarter of them.
const HEAVY: usize = 1000;

pub(crate) struct Scope<'a> {
    pub(crate) samples: &'a Samples,
    /// Those of `--sizes`, which replace the suite's own.
    pub(crate) sizes: &'a [[usize; 2]],
    pub(crate) threads: &'a [usize],
}

impl Scope<'_> {
    pub(crate) fn sizes_or(&self, own: &[[usize; 2]]) -> Vec<[usize; 2]> {
        if self.sizes.is_empty() { own } else { self.sizes }.to_vec()
    }

    /// Each sample at each size, or at its own if there are none.
    pub(crate) fn each(
        &self,
        group: Group,
        samples: &[&Sample],
        own: &[[usize; 2]],
    ) -> Vec<Workload> {
        let (mut workloads, sizes) = (Vec::new(), self.sizes_or(own));
        for sample in samples {
            workloads.extend(sizes.is_empty().then(|| Workload::new(sample, group, None)));
            workloads.extend(sizes.iter().map(|&it| Workload::new(sample, group, Some(it))));
        }
        workloads
    }

    /// The replays of `sample`: its choices at its own size, and a known solution at each of the `widths`
    /// and at the widest.
    pub(crate) fn replays(&self, sample: &Sample, widths: &[usize]) -> Vec<Workload> {
        let replaying = |plain: &Workload, source| {
            let ending = match source {
                Source::Choices => "choices".into(),
                Source::Known(width) => format!("by {width}"),
            };
            Workload {
                name: format!("{} {ending}", plain.name),
                replay: Some(source),
                ..plain.clone()
            }
        };
        let solves = self.each(Group::Replay, &[sample], &[]);
        let mut workloads = Vec::from_iter(solves.iter().map(|it| replaying(it, Source::Choices)));
        let is_heavy = sample.patterns().is_some_and(|patterns| patterns > HEAVY);
        let cells = if is_heavy { REPLAYED_CELLS / 4 } else { REPLAYED_CELLS };
        let side = (cells * self.threads.iter().copied().fold(2, usize::max)).isqrt();
        for [across, down] in self.sizes_or(&[[side; 2]]) {
            let plain = Workload::new(sample, Group::Replay, Some([across, down]));
            let widest = (across * down / SPARSEST).max(1);
            let widths = widths.iter().copied().filter(|width| 2 * width <= widest).chain([widest]);
            workloads.extend(widths.map(|width| replaying(&plain, Source::Known(width))));
        }
        workloads
    }

    /// The first propagation of these entries. Any list but the standard one has one stand-in for all.
    pub(crate) fn pinned(&self, entries: &[usize]) -> Vec<Workload> {
        let is_standard = self.samples.source == SampleOrigin::Standard;
        let entries = if is_standard { entries } else { &entries[..1] };
        let samples = Vec::from_iter(entries.iter().map(|&it| self.samples.one(it)));
        self.each(Group::FirstPropagation, &samples, &[[256; 2]])
    }
}
