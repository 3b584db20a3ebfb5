//! The regions of one solve, and the model of how they would run on more cores.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use serde::{Deserialize, Serialize};

/// The regions of a one-thread solve.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Schedule {
    pub(crate) seed: u64,
    pub(crate) solve_ns: u64,
    pub(crate) region_ns: Vec<u64>,
    /// For each region, the regions that it waits for.
    pub(crate) waits_for: Vec<Vec<usize>>,
}

impl Schedule {
    /// The numbers of cores that a report models.
    pub(crate) const CORES: [usize; 6] = [2, 4, 8, 16, 32, 64];

    pub(crate) fn work(&self) -> f64 {
        self.region_ns.iter().map(|&it| it as f64).sum()
    }

    /// When the last region ends, if each starts, first come first served, once a core is free
    /// and the regions that it waits for are done.
    pub(crate) fn makespan(&self, cores: usize) -> f64 {
        let regions = self.region_ns.len();
        let (mut waiting, mut followers) = (vec![0; regions], vec![Vec::new(); regions]);
        for (region, waits_for) in self.waits_for.iter().enumerate().take(regions) {
            for &earlier in waits_for.iter().filter(|&&it| it < regions) {
                waiting[region] += 1;
                followers[earlier].push(region);
            }
        }
        let mut ready: VecDeque<usize> = (0..regions).filter(|&it| waiting[it] == 0).collect();
        let (mut running, mut now) = (BinaryHeap::new(), 0u64);
        loop {
            while running.len() < cores
                && let Some(region) = ready.pop_front()
            {
                running.push(Reverse((now.saturating_add(self.region_ns[region]), region)));
            }
            let Some(Reverse((end, region))) = running.pop() else { return now as f64 };
            now = end;
            for &follower in &followers[region] {
                waiting[follower] -= 1;
                ready.extend((waiting[follower] == 0).then_some(follower));
            }
        }
    }

    /// The modelled speedup over one thread. Time spent outside the regions does not shrink.
    pub(crate) fn speedup(&self, cores: usize) -> f64 {
        let serial = (self.solve_ns as f64 - self.work()).max(0.0);
        (serial + self.work()).max(1.0) / (serial + self.makespan(cores)).max(1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_diamond_has_the_work_and_span_worked_out_on_paper() {
        // Region 3 comes first, then 1 and 2 side by side, then 0. Ten more lie outside them.
        let waits_for = vec![vec![1, 2], vec![3], vec![3], vec![]];
        let schedule =
            Schedule { seed: 0, solve_ns: 110, region_ns: vec![10, 30, 40, 20], waits_for };
        assert_eq!([1, 2, 64].map(|cores| schedule.makespan(cores)), [100.0, 70.0, 70.0]);
        assert_eq!([1, 2].map(|cores| schedule.speedup(cores)), [1.0, 110.0 / 80.0]);
    }
}
