//! Finds, from the distances between a set's edges, where flaws end and real differences begin.
//!
//! Raising the tolerance from 0 joins the edges into ever fewer kinds. Copies of one kind join
//! early, and then nothing happens until two different kinds join. The tolerance lies in that gap.

/// Added to both ends of a gap before they are compared, since no one sees so few levels.
const FAINT: u32 = 8;

/// The largest flaw that is forgiven in a set without texture.
const LARGEST_FLAW: u32 = 40;

/// The distances along one axis, from each distinct trailing edge to each distinct leading edge.
pub(super) struct Distances {
    pub(super) columns: usize,
    pub(super) levels: Vec<u8>,
}

impl Distances {
    pub(super) fn rows(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.levels.chunks_exact(self.columns)
    }

    /// The tolerances at which two kinds of edge become one: Prim's spanning tree, over the
    /// trailing edges and then the leading ones.
    fn joins(&self) -> Vec<u32> {
        let rows = self.rows().len();
        let mut open: Vec<(usize, u8)> = (1..rows + self.columns).map(|it| (it, 255)).collect();
        let (mut newest, mut joins) = (0, Vec::new());
        while !open.is_empty() {
            for (edge, nearest) in &mut open {
                let (row, column) = (newest.min(*edge), newest.max(*edge));
                if row < rows && column >= rows {
                    *nearest = self.levels[row * self.columns + column - rows].min(*nearest);
                }
            }
            let next = (0..open.len()).min_by_key(|&it| open[it].1).unwrap_or(0);
            let (edge, level) = open.swap_remove(next);
            newest = edge;
            joins.push(level.into());
        }
        joins
    }

    /// The distance from each edge to the closest that could face it.
    fn nearest(&self) -> Vec<u8> {
        let mut nearest = vec![255; self.columns];
        for row in self.rows() {
            nearest.iter_mut().zip(row).for_each(|(least, &level)| *least = level.min(*least));
            nearest.push(row.iter().copied().min().unwrap_or(255));
        }
        nearest
    }
}

/// A tolerance, and the number of edges that it leaves with nothing to face.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Choice {
    pub(super) tolerance: u8,
    pub(super) unmatched: usize,
}

/// Takes the first clear gap, or with `seek_partners` the first of those that leave the fewest
/// edges unmatched. Differences that a texture of this `grain` explains are never a gap.
pub(super) fn choose(axes: &[Distances; 2], grain: u8, seek_partners: bool) -> Choice {
    let noise = (2 * u32::from(grain)).min(LARGEST_FLAW);
    let mut joins: Vec<u32> = axes.each_ref().map(Distances::joins).concat();
    joins.retain(|&level| level > noise);
    joins.sort_unstable();
    joins.insert(0, noise);
    // A set may have one kind of edge only: it then ends in the gap up to this level.
    let beyond_noise = 5 * noise / 2 + 3 * FAINT / 2;
    if joins.last().is_some_and(|&last| last < beyond_noise) {
        joins.push(beyond_noise);
    }

    // (the lower end, the upper end, their ratio in hundredths)
    let gaps = joins.windows(2).map(|it| (it[0], it[1], 100 * (it[1] + FAINT) / (it[0] + FAINT)));
    let gaps = gaps.filter(|gap| gap.0 < gap.1 && gap.0 <= LARGEST_FLAW + noise);
    // Only a set that is otherwise exact can mean something by a difference too faint to be clear.
    let gaps = gaps.filter(|gap| gap.0 == 0 || gap.1 >= 3 * FAINT / 2);
    let clear = gaps.clone().map(|gap| gap.2).max().unwrap_or(0).min(250);
    let nearest = axes.each_ref().map(Distances::nearest).concat();
    let unmatched = |end: u32| nearest.iter().filter(|&&level| u32::from(level) >= end).count();
    let ends = gaps.filter(|gap| gap.2 >= clear).map(|gap| gap.1);
    let end = ends.min_by_key(|&end| seek_partners.then(|| unmatched(end))).unwrap_or(1);

    let levels = axes.iter().flat_map(|axis| &axis.levels).copied();
    let tolerance = levels.filter(|&level| u32::from(level) < end).max().unwrap_or(0);
    Choice { tolerance, unmatched: unmatched(end) }
}
