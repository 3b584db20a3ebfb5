//! Where the plots of a world lie.
//!
//! Lines a pitch apart cut the world into chunks. The crossings of the lines are solved first, in
//! small squares. Strips along the lines come next, and last the blocks between the lines:
//!
//! ```text
//!   0 0 1 1 1 1 1 0 0     What is left of each level: 0 the crossings, 1 the strips, 2 the blocks
//!   0 2 2 2 2 2 2 2 0
//!   1 2 2 2 2 2 2 2 1
//!   0 2 2 2 2 2 2 2 0
//!   0 0 1 1 1 1 1 0 0
//! ```
//!
//! So only the lines are left of the first two levels, and they were decided well away from the
//! background. A world with one endless axis has no crossings.

use super::terrain::Terrain;

pub(super) const LEVELS: usize = 3;

/// The pitch, and how far a strip reaches to either side of its line: for a flat world and for one
/// with layers.
pub(super) const SIZES: [(usize, usize); 2] = [(64, 4), (32, 3)];

/// A box of a world's cells. Its numbers are wide enough for any window at any 64-bit position.
#[derive(Clone, Copy, Debug)]
pub(super) struct Extent {
    pub(super) start: [i128; 3],
    pub(super) size: [usize; 3],
}

/// A plot. Keys sort so that each comes soon after the plots that it needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Key {
    /// The row of chunks that first needs it.
    turn: i128,
    pub(super) level: usize,
    /// Per axis, the chunk, and whether it lies on the line at that chunk's start.
    place: [(i128, bool); 3],
}

#[derive(Clone, Debug)]
pub(super) struct Layout {
    pitch: usize,
    reach: usize,
    /// Per axis, its length unless it is endless.
    fixed: [Option<usize>; 3],
    /// The last endless axis.
    rows: usize,
}

impl Extent {
    pub(super) fn cells(&self) -> usize {
        self.size.iter().product()
    }

    /// The part of this that is in `other`.
    pub(super) fn within(&self, other: &Self) -> Self {
        let start = [0, 1, 2].map(|it| self.start[it].max(other.start[it]));
        let end = |it: usize| {
            (self.start[it] + self.size[it] as i128).min(other.start[it] + other.size[it] as i128)
        };
        Self { start, size: [0, 1, 2].map(|it| (end(it) - start[it]).max(0) as usize) }
    }

    /// Each row of this: where it starts among the cells of `from` and of `to`, and its length.
    pub(super) fn runs(
        self,
        from: &Self,
        to: &Self,
    ) -> impl Iterator<Item = (usize, usize, usize)> {
        (0..self.size[1] * self.size[2]).map(move |row| {
            let start_in = |outer: &Self| {
                let [x, y, z] = [0, 1, 2].map(|it| (self.start[it] - outer.start[it]) as usize);
                ((z + row / self.size[1]) * outer.size[1] + y + row % self.size[1]) * outer.size[0]
                    + x
            };
            (start_in(from), start_in(to), self.size[0])
        })
    }
}

impl Key {
    /// What tells it from every other plot, for its seed.
    pub(super) fn numbers(self) -> impl Iterator<Item = u64> {
        self.place.into_iter().map(|(chunk, is_line)| (2 * chunk + i128::from(is_line)) as u64)
    }
}

impl Layout {
    pub(super) fn new(terrain: &Terrain) -> Self {
        let (endless, grid) = (
            terrain.endless(),
            terrain.grid([0; 2], [2; 2]).expect("it is smaller than the terrain's own"),
        );
        let (pitch, reach) = SIZES[usize::from(grid.size()[2] > 1)];
        // The things in an example need room, or none would lie across a line.
        let reach = if terrain.follows() && grid.size()[2] == 1 { 2 * reach } else { reach };
        let fixed = [0, 1, 2].map(|axis| (!endless[axis]).then_some(grid.size()[axis]));
        Self { pitch, reach, fixed, rows: (0..3).rfind(|&axis| endless[axis]).unwrap_or(0) }
    }

    pub(super) fn pitch(&self) -> usize {
        self.pitch
    }

    /// Where a plot of `level` starts in its chunk along an endless axis, and its length.
    fn span(&self, level: usize, is_line: bool) -> (i128, usize) {
        let (pitch, reach) = (self.pitch, self.reach);
        match (level, is_line) {
            (0, _) => (-2 * reach as i128, 4 * reach + 1),
            (1, true) => (-(reach as i128), 2 * reach + 1),
            // Strips stop short of each other.
            (1, false) => (reach as i128 + 2, pitch - 2 * reach - 3),
            _ => (1, pitch - 1),
        }
    }

    fn boxed(&self, key: Key, span: impl Fn(bool) -> (i128, usize)) -> Extent {
        let spans = [0, 1, 2].map(|axis| {
            let ((chunk, _), (start, length)) = (key.place[axis], span(key.place[axis].1));
            self.fixed[axis]
                .map_or((chunk * self.pitch as i128 + start, length), |length| (0, length))
        });
        Extent { start: spans.map(|it| it.0), size: spans.map(|it| it.1) }
    }

    pub(super) fn extent(&self, key: Key) -> Extent {
        self.boxed(key, |is_line| self.span(key.level, is_line))
    }

    pub(super) fn with_rim(&self, key: Key) -> Extent {
        self.boxed(key, |is_line| {
            let (start, length) = self.span(key.level, is_line);
            (start - 1, length + 2)
        })
    }

    /// A block's chunk: itself, and the lines before it.
    pub(super) fn chunk(&self, key: Key) -> Option<Extent> {
        (key.level + 1 == LEVELS).then(|| self.boxed(key, |_| (0, self.pitch)))
    }

    /// The plots of a kind whose `span` on each axis meets `extent`.
    fn meeting(
        &self,
        lines: [bool; 3],
        extent: &Extent,
        span: impl Fn(bool) -> (i128, usize),
    ) -> Vec<Key> {
        let [xs, ys, zs] = [0, 1, 2].map(|axis| {
            let ((start, length), pitch) = (span(lines[axis]), self.pitch as i128);
            let first = (extent.start[axis] - start - length as i128).div_euclid(pitch) + 1;
            let last =
                (extent.start[axis] + extent.size[axis] as i128 - 1 - start).div_euclid(pitch);
            if self.fixed[axis].is_some() { 0..=0 } else { first..=last }
        });
        let (level, mut keys) = (level_of(lines), Vec::new());
        for (y, z) in zs.flat_map(|z| ys.clone().map(move |y| (y, z))) {
            keys.extend(xs.clone().map(|x| {
                let place = [(x, lines[0]), (y, lines[1]), (z, lines[2])];
                Key { turn: place[self.rows].0 - i128::from(lines[self.rows]), level, place }
            }));
        }
        keys
    }

    /// The plots of the first `levels` levels that lie over `extent`, from the lowest.
    pub(super) fn over(&self, levels: usize, extent: &Extent) -> Vec<Key> {
        let kinds = [3, 5, 1, 2, 4, 0].into_iter().map(|bits| [1, 2, 4].map(|bit| bits & bit != 0));
        let kinds = kinds.filter(|it| {
            level_of(*it) < levels && (0..3).all(|axis| !it[axis] || self.fixed[axis].is_none())
        });
        kinds
            .flat_map(|lines| {
                self.meeting(lines, extent, |is_line| self.span(level_of(lines), is_line))
            })
            .collect()
    }

    /// The plots that `key` is solved against.
    pub(super) fn beneath(&self, key: Key) -> impl Iterator<Item = Key> + use<> {
        self.over(key.level, &self.with_rim(key)).into_iter()
    }

    /// Every plot that a window needs, each after those beneath it.
    pub(super) fn plan(&self, window: &Extent) -> Vec<Key> {
        let blocks = self.meeting([false; 3], window, |_| (0, self.pitch));
        let [first, last] = [0, blocks.len() - 1].map(|it| self.with_rim(blocks[it]));
        let size = [0, 1, 2].map(|it| (last.start[it] - first.start[it]) as usize + last.size[it]);
        let mut keys = self.over(LEVELS - 1, &Extent { size, ..first });
        keys.extend(blocks);
        keys.sort();
        keys
    }
}

fn level_of(lines: [bool; 3]) -> usize {
    LEVELS - 1 - lines.iter().filter(|&&it| it).count()
}
