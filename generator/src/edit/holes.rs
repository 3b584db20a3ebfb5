//! The holes of a map, and the rings of sites around each.

use std::collections::VecDeque;

use crate::Grid;

/// A hole is the open sites that touch each other, at corners too. A site belongs to the nearest one.
#[derive(Debug)]
pub(super) struct Holes {
    pub(super) sites: Grid,
    /// Per site, its hole and how many rings out it lies. Without holes there is none.
    places: Vec<Option<(u32, u32)>>,
    /// Per hole, the most rings that are of use to it.
    widest: Vec<usize>,
    /// The most that any may take.
    most_rings: usize,
}

impl Holes {
    pub(super) fn new(sites: Grid, open: impl Iterator<Item = usize>, most_rings: usize) -> Self {
        let mut holes = Self::around(sites, open.collect(), most_rings);
        holes.widest = holes.reach(&holes);
        holes
    }

    /// These holes with `more` sites open. They grow only as far as these may.
    pub(super) fn with(&self, more: impl Iterator<Item = usize>) -> Self {
        let open = (0..self.sites.cells()).filter(|&site| self.ring(site) == Some(0));
        let mut holes = Self::around(self.sites, open.chain(more).collect(), usize::MAX);
        holes.widest = holes.reach(self);
        holes
    }

    fn around(sites: Grid, open: Vec<usize>, most_rings: usize) -> Self {
        let (mut places, mut widest) = (vec![None; sites.cells()], Vec::new());
        let mut is_open = vec![false; sites.cells()];
        open.iter().for_each(|&site| is_open[site] = true);
        let touching = |site| sites.around(site, 1).into_iter().map(|(near, _)| near);
        for &first in &open {
            let (hole, mut waiting) = (widest.len() as u32, vec![first]);
            widest.extend(is_open[first].then_some(0));
            while let Some(site) = waiting.pop() {
                if std::mem::take(&mut is_open[site]) {
                    places[site] = Some((hole, 0));
                    waiting.extend(touching(site).filter(|&near| is_open[near]));
                }
            }
        }
        let mut waiting = VecDeque::from(open);
        while let Some(site) = waiting.pop_front() {
            let (hole, ring) = places[site].expect("a site waits once it has a place");
            for near in touching(site) {
                places[near].get_or_insert_with(|| {
                    waiting.push_back(near);
                    (hole, ring + 1)
                });
            }
        }
        Self { sites, places, widest, most_rings }
    }

    /// Per hole, its furthest ring with a site that `bounds` lets change.
    fn reach(&self, bounds: &Self) -> Vec<usize> {
        let mut widest = vec![0; self.count()];
        for site in (0..self.places.len()).filter(|&site| bounds.ring(site).is_some()) {
            let Some((hole, ring)) = self.places[site] else { continue };
            widest[hole as usize] = widest[hole as usize].max(ring as usize);
        }
        widest
    }

    pub(super) fn count(&self) -> usize {
        self.widest.len()
    }

    /// The most rings that any hole can take.
    pub(super) fn most_rings(&self) -> usize {
        self.widest.iter().copied().fold(0, usize::max)
    }

    /// How many rings `site` lies from the nearest hole.
    pub(super) fn distance(&self, site: usize) -> Option<usize> {
        self.places[site].map(|(_, ring)| ring as usize)
    }

    /// The same, if that is near enough for it to change.
    pub(super) fn ring(&self, site: usize) -> Option<usize> {
        self.distance(site).filter(|&ring| ring <= self.most_rings)
    }

    /// Whether `site` is open, when each hole has taken so many `rings`.
    pub(super) fn is_open(&self, site: usize, rings: &[usize]) -> bool {
        self.places[site].is_some_and(|(hole, ring)| ring as usize <= rings[hole as usize])
    }

    /// Adds a ring to the hole at `site`, or if that has no more, to every hole that has. It says
    /// whether any grew.
    pub(super) fn grow(&self, rings: &mut [usize], site: Option<usize>) -> bool {
        let can_grow = |&hole: &usize| rings[hole] < self.widest[hole];
        let at_fault = site.and_then(|site| self.places[site]).map(|(hole, _)| hole as usize);
        let growing = match at_fault.filter(can_grow) {
            Some(hole) => vec![hole],
            None => (0..self.count()).filter(can_grow).collect(),
        };
        growing.iter().for_each(|&hole| rings[hole] += 1);
        !growing.is_empty()
    }
}
