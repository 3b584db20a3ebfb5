//! Which cells `repair` reopens, and in what order they are decided again.
//!
//! Most dead ends are local, and a small box cures them. The stubborn ones are loose ends, such as
//! a line that must go somewhere: no box around one alone has a solution, but two can cancel. So
//! when a spot fails repeatedly, a corridor is reopened from it to the nearest other open cell and
//! decided from this end, which walks the loose end over there.

use rustc_hash::FxHashMap;
use wfclab_model::Grid;

const FIRST_RADIUS: usize = 2;
/// Every so-manyth repair of one radius near one spot has twice the radius. As that is four times
/// the area, each scale gets the same effort.
const REPAIRS_PER_DOUBLING: usize = 4;
/// The search for another open cell stops after a box of this many cells.
const MOST_CELLS_SEARCHED: usize = 1 << 17;

/// The cells of one repair.
#[derive(Default)]
pub(super) struct Patch {
    /// To be reopened, in the order in which to decide them.
    pub(super) cells: Vec<usize>,
    /// Cells around those, and so narrowed by them: to be reopened unless they are decided.
    pub(super) fringe: Vec<usize>,
}

impl Patch {
    fn add_box(&mut self, grid: Grid, centre: usize, radius: usize) {
        for (cell, distance) in grid.around(centre, 2 * radius) {
            if distance <= radius { &mut self.cells } else { &mut self.fringe }.push(cell);
        }
    }
}

/// The repairs of one attempt.
#[derive(Default)]
pub(super) struct Repairs {
    /// How many there were, per radius and per block of the grid twice that wide.
    counts: FxHashMap<(usize, [usize; 3]), usize>,
}

impl Repairs {
    /// What to reopen for a dead end at `centre`, or `None` if its box has grown to the whole grid.
    pub(super) fn patch(
        &mut self,
        grid: Grid,
        centre: usize,
        open: usize,
        is_open: impl Fn(usize) -> bool,
    ) -> Option<Patch> {
        let radius = self.radius(grid.position(centre));
        let mut patch = Patch::default();
        patch.add_box(grid, centre, radius);
        if patch.cells.len() == grid.cells() {
            return None;
        }
        if radius > FIRST_RADIUS
            && patch.cells.iter().filter(|&&cell| is_open(cell)).count() < open
            && let Some(goal) = nearest(grid, centre, radius, is_open)
        {
            add_corridor(&mut patch, grid, centre, goal, radius / 2);
        }
        Some(patch)
    }

    fn radius(&mut self, position: [usize; 3]) -> usize {
        let mut radius = FIRST_RADIUS;
        loop {
            let count =
                self.counts.entry((radius, position.map(|at| at / (2 * radius)))).or_default();
            *count += 1;
            if !count.is_multiple_of(REPAIRS_PER_DOUBLING) {
                return radius;
            }
            radius *= 2;
        }
    }
}

/// The nearest open cell that is more than `radius` from `centre`.
fn nearest(
    grid: Grid,
    centre: usize,
    radius: usize,
    is_open: impl Fn(usize) -> bool,
) -> Option<usize> {
    let mut reach = radius;
    loop {
        reach *= 2;
        let cells = grid.around(centre, reach);
        let open = cells.iter().filter(|&&(cell, distance)| distance > radius && is_open(cell));
        let found = open.min_by_key(|(_, distance)| distance).map(|&(cell, _)| cell);
        if found.is_some() || cells.len() >= grid.cells().min(MOST_CELLS_SEARCHED) {
            return found;
        }
    }
}

/// Adds boxes along the line from `start` to `goal`, and orders the patch to sweep that way.
fn add_corridor(patch: &mut Patch, grid: Grid, start: usize, goal: usize, radius: usize) {
    let (origin, size) =
        (grid.position(start).map(|at| at as i64), grid.size().map(|it| it as i64));
    let offset = |cell: usize| -> [i64; 3] {
        let position = grid.position(cell);
        std::array::from_fn(|axis| {
            let (direct, half) = (position[axis] as i64 - origin[axis], size[axis] / 2);
            if grid.wrap()[axis] { (direct + half).rem_euclid(size[axis]) - half } else { direct }
        })
    };
    let way = offset(goal);
    let mut axes = [2, 1, 0];
    axes.sort_by_key(|&axis| -way[axis].abs());
    let steps = way[axes[0]].unsigned_abs().div_ceil(radius as u64) as i64;
    for step in 1..=steps {
        let at =
            |axis: usize| (origin[axis] + way[axis] * step / steps).rem_euclid(size[axis]) as usize;
        patch.add_box(grid, grid.cell(std::array::from_fn(at)), radius);
    }
    patch.cells.sort_by_cached_key(|&cell| {
        let offset = offset(cell);
        axes.map(|axis| if way[axis] < 0 { -offset[axis] } else { offset[axis] })
    });
    patch.cells.dedup();
}
