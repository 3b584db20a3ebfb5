//! What a search needs in order to follow examples.

use std::sync::Arc;

use crate::Axis;
use crate::learn::Tracing;

/// A rule set's examples as patterns, and where each pattern is found in them.
#[derive(Debug)]
pub struct Sources {
    /// Each example in each of its variants.
    pub tracings: Vec<Tracing>,
    /// Per pattern, where its places begin in `places`; and last, their number.
    starts: Vec<usize>,
    places: Vec<Place>,
}

/// A cell of one of the [`Sources`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Place {
    /// The number of the tracing.
    pub tracing: u32,
    /// The cell on its grid.
    pub cell: u32,
}

impl Sources {
    /// About the most places that are listed, which is ample to choose from.
    const PLACES: usize = 1 << 22;

    /// About the bytes that they take for tracings of so many `cells` in all.
    pub fn bytes(cells: usize) -> u64 {
        (size_of::<u16>() * cells + size_of::<Place>() * cells.min(Self::PLACES)) as u64
    }

    pub(crate) fn new(tracings: Vec<Tracing>, patterns: usize) -> Self {
        let found = || {
            let cells = (0..).zip(&tracings).flat_map(|(tracing, Tracing { cells, .. })| {
                (0..).zip(cells).map(move |(cell, &pattern)| (pattern, Place { tracing, cell }))
            });
            cells.filter(|&(pattern, _)| pattern != Tracing::NONE)
        };
        // Each pattern keeps its first place, and one in so many of the others.
        let step = tracings.iter().map(|it| it.cells.len()).sum::<usize>().div_ceil(Self::PLACES);
        let found = || {
            let mut to_skip = vec![0; patterns];
            found().filter(move |&(pattern, _)| {
                let left = &mut to_skip[usize::from(pattern)];
                let is_kept = *left == 0;
                *left = if is_kept { step } else { *left } - 1;
                is_kept
            })
        };
        let mut starts = vec![0; patterns + 1];
        found().for_each(|(pattern, _)| starts[usize::from(pattern)] += 1);
        (1..=patterns).for_each(|pattern| starts[pattern] += starts[pattern - 1]);
        let mut places = vec![Place::default(); starts[patterns]];
        for (pattern, place) in found() {
            starts[usize::from(pattern)] -= 1;
            places[starts[usize::from(pattern)]] = place;
        }
        Self { tracings, starts, places }
    }

    /// The cells that hold a pattern; of a huge example, an even share of them.
    pub fn places(&self) -> &[Place] {
        &self.places
    }

    /// Those that hold this one.
    pub fn places_of(&self, pattern: usize) -> &[Place] {
        &self.places[self.starts[pattern]..self.starts[pattern + 1]]
    }
}

/// How a problem's output is to follow its examples. It steers the search, and asks nothing of the
/// checker.
#[derive(Clone, Debug)]
pub struct Guide {
    /// What is followed.
    pub sources: Arc<Sources>,
    /// The mean side of a patch, in cells.
    pub patch: usize,
    /// In a side view, the axis along which patches keep their distance from the bottom.
    pub heights: Option<Axis>,
    /// Whether a patch at an edge comes from that edge.
    pub keeps_edges: bool,
    /// For a level that is to be closed if it can be: per side, the patterns that may lie there.
    pub rim: Option<Arc<[Vec<usize>]>>,
    /// The share that each value is to have, out of [`Self::WHOLE`].
    pub value_shares: Arc<[u32]>,
    /// The same for each pattern.
    pub pattern_shares: Arc<[u32]>,
}

impl Guide {
    /// A share of everything.
    pub const WHOLE: u32 = 1 << 30;
}
