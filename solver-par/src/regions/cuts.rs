//! Where the axes of a grid are cut.
//!
//! Under 30,000 cells, `auto` makes a *spine* 5 cells wide across the middle of the longest axis, and two
//! halves. A larger grid gets a cross of spines, with regions of 48 to 96 cells a side around it, or 24
//! to 48 in 3D. An axis under 40 cells is never cut. One that wraps gets one more stretch, which closes
//! the ring last.

use wfclab_model::Grid;

/// A flat and a layered grid are cut from this many cells, which take about a millisecond.
const LEAST_CELLS: [usize; 2] = [5_000, 20_000];
/// An axis is cut from this length, so that the halves dwarf the spine.
const LEAST_LENGTH: usize = 40;
/// Below this many cells, a grid is only halved, across its longest axis.
const HALVED_BELOW: usize = 30_000;
/// The least side of a larger grid's regions, and their margin. Smaller ones would give more
/// threads work, but margins would cost more than the cache saves.
const SIDES: [(usize, usize); 2] = [(48, 6), (24, 3)];
/// The margin and the spine of a halved grid. They are narrow because nothing runs beside the spine.
const HALF_MARGIN: usize = 4;
const NARROW_SPINE: usize = 5;
/// The stretch that closes a ring is this wide for each stretch on one side of the spine.
const CLOSING: usize = 12;

/// The cuts of one axis.
#[derive(Clone, Debug)]
pub(super) struct Cuts {
    /// From 0 to the axis' length.
    pub(super) edges: Vec<usize>,
    /// The stretch that is solved first.
    pub(super) middle: usize,
}

/// How a grid is cut, and the margin that its regions are first tried with.
pub(super) type Cutting = ([Cuts; 3], usize);

impl Cuts {
    pub(super) fn stretches(&self) -> usize {
        self.edges.len() - 1
    }

    pub(super) fn width(&self, stretch: usize) -> usize {
        self.edges[stretch + 1] - self.edges[stretch]
    }

    fn even(length: usize, stretches: usize) -> Self {
        Self { edges: spread(0, length, stretches).collect(), middle: (stretches - 1) / 2 }
    }

    /// A spine in the middle, and `each` stretches on either side. An axis that wraps starts with
    /// one more, which is solved last and closes the ring.
    fn around_spine(length: usize, wraps: bool, spine: usize, each: usize) -> Self {
        let closing = if wraps { (length / (2 * each + 1)).min(CLOSING * each) } else { 0 };
        let start = closing + (length - closing - spine) / 2;
        let before = spread(closing, start, each);
        let edges =
            wraps.then_some(0).into_iter().chain(before).chain(spread(start + spine, length, each));
        Self { edges: edges.collect(), middle: each + usize::from(wraps) }
    }
}

fn spread(start: usize, end: usize, stretches: usize) -> impl Iterator<Item = usize> {
    (0..=stretches as u64)
        .map(move |it| start + (it * (end - start) as u64 / stretches as u64) as usize)
}

/// Equal regions of at least `side`.
pub(super) fn by_side(grid: Grid, side: usize) -> Cutting {
    (grid.size().map(|length| Cuts::even(length, (length / side).max(1))), (side / 8).clamp(1, 8))
}

/// The cuts that `auto` makes, if any, across the axes that it `may_cut`.
pub(super) fn auto(grid: Grid, may_cut: [bool; 3]) -> Option<Cutting> {
    let (size, wrap, cells) = (grid.size(), grid.wrap(), grid.cells());
    let longest = (0..3).rev().filter(|&axis| may_cut[axis]).max_by_key(|&axis| size[axis])?;
    let kind = usize::from(size[2] > 1);
    if cells < LEAST_CELLS[kind] || size[longest] < LEAST_LENGTH {
        return None;
    }
    let ((side, margin), is_halved) = (SIDES[kind], cells < HALVED_BELOW);
    let cut = |axis: usize| {
        if axis != longest && (is_halved || !may_cut[axis] || size[axis] < 3 * side) {
            return Cuts::even(size[axis], 1);
        }
        let each = if is_halved { 1 } else { (size[axis] / (2 * side)).max(1) };
        let spine = if each == 1 { NARROW_SPINE } else { 2 * margin + 1 };
        Cuts::around_spine(size[axis], wrap[axis], spine, each)
    };
    Some(([0, 1, 2].map(cut), if is_halved { HALF_MARGIN } else { margin }))
}
