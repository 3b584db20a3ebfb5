//! The holes of a map, and the rings of sites around each.

use std::collections::VecDeque;

use crate::Grid;

/// A hole is the open sites that touch each other, at corners too. A site belongs to the nearest one.
#[derive(Debug)]
pub(super) struct Holes {
    /// Per site, its hole and its ring, unless it lies past the ring after the last that may open.
    places: Vec<Option<(u32, u32)>>,
    /// Per hole, the most rings that it may take and that are there.
    widest: Vec<usize>,
}

impl Holes {
    pub(super) fn new(sites: Grid, open: impl Iterator<Item = usize>, most_rings: usize) -> Self {
        let (mut places, mut widest) = (vec![None; sites.cells()], Vec::new());
        let (open, mut is_open) = (Vec::from_iter(open), vec![false; sites.cells()]);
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
            if ring as usize > most_rings {
                break;
            }
            widest[hole as usize] = ring as usize;
            for near in touching(site) {
                places[near].get_or_insert_with(|| {
                    waiting.push_back(near);
                    (hole, ring + 1)
                });
            }
        }
        Self { places, widest }
    }

    pub(super) fn widest(&self) -> &[usize] {
        &self.widest
    }

    /// Whether `site` may change, when each hole has taken so many `rings`.
    pub(super) fn is_open(&self, site: usize, rings: &[usize]) -> bool {
        self.places[site].is_some_and(|(hole, ring)| ring as usize <= rings[hole as usize])
    }

    /// Adds a ring to the hole at `site`, or if that has no more, to every hole that has.
    pub(super) fn grow(&self, rings: &mut [usize], site: Option<usize>) {
        let hole = site.and_then(|site| self.places[site]).map(|(hole, _)| hole as usize);
        match hole.filter(|&hole| rings[hole] < self.widest[hole]) {
            Some(hole) => rings[hole] += 1,
            None => rings
                .iter_mut()
                .zip(&self.widest)
                .for_each(|(ring, &most)| *ring = most.min(*ring + 1)),
        }
    }
}
