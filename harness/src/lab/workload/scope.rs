//! What a suite makes its workloads from.

use super::case::Workload;
use super::samples::{Sample, Samples};
use crate::lab::record::{Group, SampleOrigin};

/// Entries of the standard `samples.xml`.
pub(crate) const BATCH_ENTRIES: [usize; 3] = [6, 27, 3];
pub(crate) const KNOT: usize = 6;
/// Town and Lake, with 151 and 437 patterns.
pub(crate) const PINNED_ENTRIES: [usize; 2] = [66, 51];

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

    /// The first propagation of these entries. Any list but the standard one has one stand-in for all.
    pub(crate) fn pinned(&self, entries: &[usize]) -> Vec<Workload> {
        let is_standard = self.samples.source == SampleOrigin::Standard;
        let entries = if is_standard { entries } else { &entries[..1] };
        let samples = Vec::from_iter(entries.iter().map(|&it| self.samples.one(it)));
        self.each(Group::FirstPropagation, &samples, &[[256; 2]])
    }
}
