//! What a world is made on: its endless axes, and the pins along the others.

use wfclab_model::internal::{Legend, Message, Scope};
use wfclab_model::{Error, Grid, Problem, bits, message};

use super::layout::Extent;

/// A small problem that wraps on a world's one or two endless axes, and is the same all along them.
#[derive(Clone, Debug)]
pub(super) struct Terrain {
    small: Problem,
}

/// The refusal of something that needs an edge or a total.
pub(super) fn cannot_hold(what: impl Into<Message>, why: impl Into<Message>) -> Error {
    Error::saying(message![what, " cannot hold in an endless world: ", why])
}

impl Terrain {
    /// Refuses what cannot hold without an edge.
    pub(super) fn new(problem: Problem) -> Result<Self, Error> {
        let grid = problem.grid();
        for constraint in &problem.constraints {
            let why = match constraint.demand.scope() {
                Scope::Whole { why_not_endless } => why_not_endless,
                Scope::Side(side) if grid.wrap()[side.axis() as usize] => {
                    "a world has no edge on that side".into()
                }
                Scope::Side(_) | Scope::Nowhere => continue,
            };
            return Err(cannot_hold(&constraint.label, why));
        }
        if problem.weights.iter().any(|it| it.factors.len() > 1) {
            return Err(Error::new(
                "a picture of weights cannot be stretched over an endless world; give a factor",
            ));
        }
        let terrain = Self { small: problem };
        let is_like_the_first =
            |cell| terrain.small.domain(cell) == terrain.small.domain(terrain.first_of(grid, cell));
        match (0..grid.cells()).all(is_like_the_first) {
            true => Ok(terrain),
            false => Err(Error::new(
                "the input pins cells by their place in an output, and a world has no such places",
            )),
        }
    }

    pub(super) fn follows(&self) -> bool {
        self.small.guide.is_some()
    }

    pub(super) fn endless(&self) -> [bool; 3] {
        self.small.grid().wrap()
    }

    /// The axes of a position's X and Y. With one endless axis, Y is no position at all.
    pub(super) fn axes(&self) -> [usize; 2] {
        [0, if self.endless()[2] { 2 } else { 1 }]
    }

    pub(super) fn sides(&self, grid: Grid) -> [usize; 2] {
        self.axes().map(|axis| grid.size()[axis])
    }

    /// The cell of the small problem that has the pins of `cell` of `grid`.
    fn first_of(&self, grid: Grid, cell: usize) -> usize {
        let at = grid.position(cell);
        self.small
            .grid()
            .cell([0, 1, 2].map(|axis| if self.endless()[axis] { 0 } else { at[axis] }))
    }

    /// The unwrapped grid of so many cells from `at` on. A fixed axis keeps its own length.
    pub(super) fn grid(&self, at: [i64; 2], sides: [usize; 2]) -> Result<Grid, Error> {
        let (mut corner, mut size) = ([0; 3], self.small.grid().size());
        for (index, axis) in self.axes().into_iter().enumerate() {
            if self.endless()[axis] {
                (corner[axis], size[axis]) = (at[index].rem_euclid(2) as usize, sides[index]);
            } else if at[index] != 0 {
                return Err(Error::new("a world with ground runs only sideways, so its Y is 0"));
            }
        }
        self.small.grid().part(corner, size)
    }

    /// The grid of the window at `at` that is as large as `cells`.
    pub(super) fn window(&self, at: [i64; 2], cells: Grid) -> Result<Grid, Error> {
        self.grid(at, self.sides(cells))
    }

    /// The sites of a window with one for each cell along the endless axes.
    pub(super) fn sites(&self, cells: Grid, legend: &Legend) -> Result<Grid, Error> {
        Ok(legend.sites(cells.wrapping(self.endless()))?.wrapping([false; 3]))
    }

    pub(super) fn extent(&self, at: [i64; 2], grid: Grid) -> Extent {
        let mut start = [0; 3];
        self.axes().into_iter().zip(at).for_each(|(axis, at)| start[axis] = at.into());
        Extent { start, size: grid.size() }
    }

    /// The problem on a [grid](Self::grid).
    pub(super) fn problem(&self, grid: Grid) -> Result<Problem, Error> {
        let mut problem = self.small.unpinned_on(grid)?;
        let [across, down] = self.axes();
        let [width, depth] =
            self.axes().map(|axis| if self.endless()[axis] { grid.size()[axis] } else { 1 });
        for first in
            self.small.pinned_cells().filter(|&it| self.first_of(self.small.grid(), it) == it)
        {
            let cells = (0..width * depth).map(|index| {
                let mut at = self.small.grid().position(first);
                at[across] += index % width;
                at[down] += index / width;
                grid.cell(at)
            });
            problem.pin(cells, &Vec::from_iter(bits::ones(self.small.domain(first))))?;
        }
        Ok(problem)
    }
}
