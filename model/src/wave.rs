//! The patterns that each cell may still hold.

mod log;

pub use log::{Journal, OpenLog, Work, WorkLog, add_count};

use crate::bits;
use crate::memory::Aligned;
use crate::{Direction, Grid, Rules};

/// Some cell has no pattern left.
///
/// It names no cell on purpose: which cell empties first depends on the order of work, and
/// nothing that the search does may depend on that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Contradiction;

/// A domain per cell, as a [bitset](crate::bits), which a propagator narrows.
#[derive(Debug)]
pub struct Wave {
    rules: Rules,
    grid: Grid,
    /// Copies of `rules.words()`, `rules.directions().len()` and `grid.cells()`, for hot loops.
    words: usize,
    directions: usize,
    cells: usize,
    domains: Aligned,
    neighbours: Vec<u32>,
    log: WorkLog,
    limit: usize,
}

/// A wave's arrays, for a propagator that wants no call between itself and the memory.
///
/// Both arrays speak of one cell past the last, the *outside*. It stands beyond every edge that
/// does not wrap and its domain is empty, so narrowing it changes nothing and needs no test.
#[derive(Debug)]
#[non_exhaustive]
pub struct RawWave<'a> {
    /// [`Rules::words`] words per cell, and then the outside's.
    pub domains: &'a mut [u64],
    /// Per cell, its neighbour in each of [`Rules::directions`].
    pub neighbours: &'a [u32],
    /// Where every cell narrowed through `domains` must be logged.
    pub log: &'a mut WorkLog,
}

impl Wave {
    /// A wave whose cells all hold every pattern.
    pub fn new(rules: &Rules, grid: Grid) -> Self {
        let (words, directions, cells) = (rules.words(), rules.directions().len(), grid.cells());
        let mut domains = Aligned::zeroed((cells + 1) * words);
        domains[..words].copy_from_slice(rules.full_domain());
        let mut filled = words;
        while filled < cells * words {
            let more = filled.min(cells * words - filled);
            domains.copy_within(..more, filled);
            filled += more;
        }
        let neighbours = match directions {
            4 => neighbour_table::<4>(grid),
            _ => neighbour_table::<6>(grid),
        };
        let (rules, log) = (rules.clone(), WorkLog::new(cells));
        Self { rules, grid, words, directions, cells, domains, neighbours, log, limit: usize::MAX }
    }

    /// The rules.
    #[inline]
    pub fn rules(&self) -> &Rules {
        &self.rules
    }

    /// The grid.
    #[inline]
    pub fn grid(&self) -> Grid {
        self.grid
    }

    /// The number of cells.
    #[inline]
    pub fn cells(&self) -> usize {
        self.cells
    }

    /// The patterns left in `cell`.
    #[inline]
    pub fn domain(&self, cell: usize) -> &[u64] {
        &self.domains[cell * self.words..][..self.words]
    }

    /// Every cell's domain, end to end.
    #[inline]
    pub fn domains(&self) -> &[u64] {
        &self.domains[..self.cells * self.words]
    }

    /// It leaves the wave with none.
    pub(crate) fn take_domains(&mut self) -> Vec<u64> {
        let mut domains = std::mem::take(&mut self.domains).into_vec();
        domains.truncate(self.cells * self.words);
        domains
    }

    /// The cell one step from `cell`, or `None` past an edge that does not wrap.
    #[inline]
    pub fn neighbour(&self, cell: usize, direction: Direction) -> Option<usize> {
        let row = &self.neighbours[cell * self.directions..][..self.directions];
        Some(*row.get(direction as usize)? as usize).filter(|&it| it != self.cells)
    }

    /// Keeps in `cell` only the patterns in `allowed`, and says whether that removed any.
    #[inline]
    pub fn restrict(&mut self, cell: usize, allowed: &[u64]) -> Result<bool, Contradiction> {
        let domain = &mut self.domains[cell * self.words..][..self.words];
        if !bits::intersect(domain, allowed) {
            return Ok(false);
        }
        self.log.touch(cell);
        if bits::is_empty(domain) { Err(Contradiction) } else { Ok(true) }
    }

    /// Takes `pattern` from `cell`, and says whether it was there.
    #[inline]
    pub fn ban(&mut self, cell: usize, pattern: usize) -> Result<bool, Contradiction> {
        let domain = &mut self.domains[cell * self.words..][..self.words];
        if !bits::contains(domain, pattern) {
            return Ok(false);
        }
        bits::remove(domain, pattern);
        self.log.touch(cell);
        let emptied = domain[pattern / 64] == 0 && bits::is_empty(domain);
        if emptied { Err(Contradiction) } else { Ok(true) }
    }

    /// A propagator that [keeps to the limit](crate::Strategy::keeping_to_the_limit) revises from no
    /// cell of more patterns than this. It is 1 or more, and `usize::MAX` under full look-ahead.
    #[inline]
    pub fn limit(&self) -> usize {
        self.limit
    }

    /// Whether `cell` holds few enough patterns to be revised from.
    #[inline]
    pub fn is_within_limit(&self, cell: usize) -> bool {
        bits::at_most(self.domain(cell), self.limit)
    }

    /// Only the search sets it, between propagations.
    #[doc(hidden)]
    pub fn set_limit(&mut self, limit: usize) {
        self.limit = limit;
    }

    /// Where a propagator counts its revisions.
    #[inline]
    pub fn log_mut(&mut self) -> &mut WorkLog {
        &mut self.log
    }

    /// What has been logged.
    #[inline]
    pub fn log(&self) -> &WorkLog {
        &self.log
    }

    /// The arrays themselves.
    #[inline(always)]
    pub fn raw(&mut self) -> RawWave<'_> {
        RawWave { domains: &mut self.domains, neighbours: &self.neighbours, log: &mut self.log }
    }
}

/// Each cell's `D` neighbours, with `grid.cells()` for one past the edge.
fn neighbour_table<const D: usize>(grid: Grid) -> Vec<u32> {
    let ([width, height, layers], outside) = (grid.size(), grid.cells() as u32);
    let of = |position: [usize; 3]| {
        let mut row = [outside; D];
        for (neighbour, direction) in row.iter_mut().zip(Direction::ALL) {
            *neighbour = grid.step(position, direction).map_or(outside, |it| grid.cell(it) as u32);
        }
        row
    };
    // Between the ends of a row, and between the first row and the last, each neighbour moves along
    // with the cell.
    let moved = |mut row: [u32; D], by: usize| {
        row.iter_mut().for_each(|cell| *cell += if *cell == outside { 0 } else { by as u32 });
        row
    };
    let mut table: Vec<[u32; D]> = vec![[0; D]; grid.cells()];
    let is_square = grid.stagger().is_none();
    for z in 0..layers {
        for y in 0..height {
            let (earlier, row) =
                table[..(z * height + y + 1) * width].split_at_mut((z * height + y) * width);
            if is_square && (2..height - 1).contains(&y) {
                let above = &earlier[earlier.len() - width..];
                row.iter_mut().zip(above).for_each(|(row, &above)| *row = moved(above, width));
                continue;
            }
            for x in 0..width {
                let is_inner = is_square && (2..width - 1).contains(&x);
                row[x] = if is_inner { moved(row[1], x - 1) } else { of([x, y, z]) };
            }
        }
    }
    table.into_flattened()
}
