//! Which cells `repair` reopens, and in what order they are decided again.
//!
//! Most dead ends are local, and a small box cures them. The stubborn ones are loose ends, such as
//! a line that must go somewhere: no box around one alone has a solution, but two can cancel. So
//! when a spot fails repeatedly, a corridor is reopened from it to the nearest other open cell and
//! decided from this end, which walks the loose end over there.

use rustc_hash::FxHashMap;
use wfclab_model::{Contradiction, Grid, bits};

use super::Search;
use super::recover::root_domain;
use crate::Status;

const FIRST_RADIUS: usize = 2;
const FAR_RADIUS: usize = 8;
/// Every so-manyth repair of one radius near one spot has twice the radius. As that is four times
/// the area, each scale gets the same effort.
const REPAIRS_PER_DOUBLING: usize = 4;
/// The search for another open cell stops after a box of this many cells.
const MOST_CELLS_SEARCHED: usize = 1 << 17;

impl Search<'_> {
    /// Reopens cells around `centre`, or gives up if that would be the whole grid.
    pub(super) fn repair(&mut self, centre: usize) -> Result<(), Status> {
        let (grid, open) = (self.wave.grid(), self.chooser.open());
        let is_open = |cell| self.chooser.is_open(cell);
        let mut reopening =
            self.attempt.repairs.plan(grid, centre, open, is_open).ok_or(Status::GaveUp)?;
        if reopening.is_corridor {
            self.attempt.urgent.extend(reopening.cells.iter().rev());
        }
        // Under full look-ahead the wave still contains the last fixed point, so this cannot fail. In
        // a glance it fails when the limit has hidden a cause that lies further out.
        while !self.reopen_looking_ahead(&reopening) {
            self.attempt.charge_failure(open, &self.solver.rules);
            reopening = Reopening::of_box(grid, centre, 2 * reopening.radius);
            if reopening.cells.len() > grid.cells() / 2 || self.attempt.has_stalled() {
                return Err(Status::GaveUp);
            }
        }
        Ok(())
    }

    /// Lifts the limit for it, if that can be done. A large box that fails even so has met trouble
    /// somewhere else, which is left to a repair of its own.
    fn reopen_looking_ahead(&mut self, reopening: &Reopening) -> bool {
        let attempt = |search: &mut Self| {
            search.reopen(reopening).inspect_err(|_| search.undo_to_stable()).is_ok()
        };
        self.lift_limit(reopening.cells.len());
        attempt(self)
            || self.follower.is_some() && reopening.radius >= FAR_RADIUS && {
                self.restore_limit();
                attempt(self)
            }
    }

    fn reopen(&mut self, reopening: &Reopening) -> Result<(), Contradiction> {
        let (grid, words, raw) = (self.wave.grid(), self.solver.rules.words(), self.wave.raw());
        let is_undecided = |&&cell: &&usize| bits::count(&self.stable[cell * words..][..words]) > 1;
        for &cell in reopening.fringe.iter().filter(is_undecided).chain(&reopening.cells) {
            let domain = &mut raw.domains[cell * words..][..words];
            let root = root_domain(&self.root, self.solver.rules.full_domain(), cell);
            if domain != root {
                domain.copy_from_slice(root);
                raw.log.touch(cell);
            }
        }
        let reopened = raw.log.touched().len();
        self.tally.reopened += reopened as u64;
        let directions = self.solver.rules.directions().len();
        for index in 0..reopened {
            let neighbours = &raw.neighbours[raw.log.touched()[index] * directions..][..directions];
            let inside = neighbours.iter().map(|&it| it as usize).filter(|&it| it < grid.cells());
            inside.for_each(|neighbour| raw.log.touch(neighbour));
        }
        let changed = raw.log.touched().to_vec();
        self.propagator.restore(&self.wave, &changed);
        self.propagator.propagate(&mut self.wave, &changed)
    }
}

/// The cells of one repair.
#[derive(Default)]
struct Reopening {
    /// To be reopened. A corridor lists them in the order in which to decide them.
    cells: Vec<usize>,
    /// Cells around those, and so narrowed by them: to be reopened unless they are decided.
    fringe: Vec<usize>,
    is_corridor: bool,
    /// Of the box around the dead end.
    radius: usize,
}

impl Reopening {
    fn of_box(grid: Grid, centre: usize, radius: usize) -> Self {
        let mut reopening = Self { radius, ..Self::default() };
        reopening.add_box(grid, centre, radius);
        reopening
    }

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
    fn plan(
        &mut self,
        grid: Grid,
        centre: usize,
        open: usize,
        is_open: impl Fn(usize) -> bool,
    ) -> Option<Reopening> {
        let radius = self.radius(grid.position(centre));
        let mut reopening = Reopening::of_box(grid, centre, radius);
        if reopening.cells.len() == grid.cells() {
            return None;
        }
        if radius > FIRST_RADIUS
            && reopening.cells.iter().filter(|&&cell| is_open(cell)).count() < open
            && let Some(goal) = nearest(grid, centre, radius, is_open)
        {
            add_corridor(&mut reopening, grid, centre, goal, radius / 2);
            reopening.is_corridor = true;
        }
        Some(reopening)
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

/// Adds boxes along the line from `start` to `goal`, and orders the cells to sweep that way.
fn add_corridor(reopening: &mut Reopening, grid: Grid, start: usize, goal: usize, radius: usize) {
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
        reopening.add_box(grid, grid.cell(std::array::from_fn(at)), radius);
    }
    reopening.cells.sort_by_cached_key(|&cell| {
        let offset = offset(cell);
        axes.map(|axis| if way[axis] < 0 { -offset[axis] } else { offset[axis] })
    });
    reopening.cells.dedup();
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spot_that_keeps_failing_gets_a_corridor_to_the_nearest_open_cell() {
        let (grid, mut repairs) = (Grid::new(64, 32).unwrap(), Repairs::default());
        let open = [[10, 16, 0], [40, 16, 0], [63, 0, 0]].map(|it| grid.cell(it));
        let mut reopening = || repairs.plan(grid, open[0], 3, |it| open.contains(&it)).unwrap();
        for _ in 1..REPAIRS_PER_DOUBLING {
            let Reopening { cells, is_corridor, .. } = reopening();
            assert_eq!((cells.len(), is_corridor), (25, false));
        }
        let Reopening { cells, is_corridor, .. } = reopening();
        assert!(is_corridor && !cells.contains(&open[2]));
        assert!((10..=40).all(|x| cells.contains(&grid.cell([x, 16, 0]))));
        assert!(cells.iter().map(|&cell| grid.position(cell)[0]).is_sorted(), "from this end on");
    }
}
