//! What can be asked of an output as a whole. All of it speaks of the values at sites.

use std::sync::Arc;

use crate::{Direction, Error, Problem};

/// A demand on some values.
#[derive(Clone, Debug)]
pub struct Constraint {
    /// What messages call it, such as `--connected floor`.
    pub label: String,
    /// Per value, whether it is in the set.
    pub members: Vec<bool>,
    /// What is asked of the set.
    pub demand: Demand,
}

/// What a [`Constraint`] asks.
#[derive(Clone, Debug)]
pub enum Demand {
    /// The set is one piece, through shared sides. With a drawing, its pixels are.
    Connected(Option<Arc<Drawing>>),
    /// At least so many sites and at most so many hold the set.
    Amount(usize, usize),
    /// No two sites of the set are fewer than this many steps apart.
    Apart(usize),
    /// The sites along one side hold only the set.
    Border(Direction),
}

/// Which pixels or voxels of each tile are in a set.
#[derive(Debug)]
pub struct Drawing {
    /// The sides of a tile.
    pub tile: [usize; 3],
    /// Per value, a flag for each pixel in reading order.
    pub masks: Vec<Vec<bool>>,
}

impl Drawing {
    /// The flags of a value's outermost pixels on one side, in reading order.
    pub fn edge(&self, value: usize, side: Direction) -> impl Iterator<Item = (usize, bool)> {
        let axis = side.axis() as usize;
        let stride: usize = self.tile[..axis].iter().product();
        let rim = if side == side.axis().forward() { self.tile[axis] - 1 } else { 0 };
        let pixels = self.masks[value].iter().copied().enumerate();
        pixels.filter(move |(at, _)| at / stride % self.tile[axis] == rim)
    }
}

/// Makes a pattern likelier or rarer by a factor for each of its values that is in a set.
#[derive(Clone, Debug)]
pub struct Weight {
    /// Per pattern, how many of its values are in the set.
    pub counts: Arc<[u16]>,
    /// The factors, as fractions of [`Self::ONE`], in rows that are stretched over the output.
    pub factors: Arc<[u64]>,
    /// The length of a row of `factors`.
    pub width: usize,
}

impl Weight {
    /// The factor that changes nothing.
    pub const ONE: u64 = 1 << 32;

    /// A weight on the `members` of a problem's values.
    pub fn new(problem: &Problem, members: &[bool], factors: Arc<[u64]>, width: usize) -> Self {
        let legend = &problem.legend;
        let offsets = 0..legend.pattern_size().iter().product();
        let count = |pattern| {
            offsets.clone().filter(|&it| members[legend.value(pattern, it)]).count() as u16
        };
        Self { counts: (0..problem.rules().patterns()).map(count).collect(), factors, width }
    }
}

impl Constraint {
    /// Adds this to `problem`. What concerns each site alone also becomes pins.
    pub fn impose(self, problem: &mut Problem) -> Result<(), Error> {
        let (grid, legend, patterns) =
            (problem.grid(), problem.legend.clone(), problem.rules().patterns());
        let size = legend.sites(grid)?.size();
        let mut spans = size.map(|side| 0..side);
        let is_wanted = match self.demand {
            Demand::Amount(_, 0) => Some(false),
            Demand::Border(side) => {
                let axis = side.axis() as usize;
                let at = if side == side.axis().forward() { size[axis] - 1 } else { 0 };
                spans[axis] = at..at + 1;
                Some(true)
            }
            _ => None,
        };
        if let Some(is_wanted) = is_wanted {
            let mut cells_by_offset = vec![Vec::new(); legend.pattern_size().iter().product()];
            for (y, z) in spans[2].clone().flat_map(|z| spans[1].clone().map(move |y| (y, z))) {
                for (cell, offset) in spans[0].clone().map(|x| legend.locate(grid, [x, y, z])) {
                    cells_by_offset[offset].push(cell as u32);
                }
            }
            for (offset, cells) in cells_by_offset.iter().enumerate().filter(|it| !it.1.is_empty())
            {
                let allowed = legend.showing(patterns, offset, |it| self.members[it] == is_wanted);
                let cells = cells.iter().map(|&cell| cell as usize);
                problem.because(&self.label, |problem| problem.pin(cells, &allowed))?;
            }
        }
        problem.constraints.push(self);
        Ok(())
    }

    /// Whether the pins that [`Self::impose`] makes are enough to keep it.
    pub fn is_local(&self) -> bool {
        matches!(self.demand, Demand::Border(_) | Demand::Amount(0, 0))
    }
}
