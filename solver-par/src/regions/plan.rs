//! How a grid is cut into regions, and which must wait for which.

use std::{fmt, ops::Range, str::FromStr};

use wfclab_model::{Error, Grid};
use wfclab_seq::Options;

/// Whether to cut the grid into regions. It changes the picture, so it never depends on threads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Regions {
    /// Cut a flat grid of 100,000 cells or more into regions of about 64×64, and a layered one of
    /// 200,000 or more into regions of about 24×24×24.
    #[default]
    Auto,
    /// Solve the grid as a whole.
    Off,
    /// Cut the grid into regions of at least this side, which is 4 or more.
    Side(usize),
}

const LEAST_SIDE: usize = 4;

impl fmt::Display for Regions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Auto => f.pad("auto"),
            Self::Off => f.pad("off"),
            Self::Side(side) => side.fmt(f),
        }
    }
}

impl FromStr for Regions {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.trim().to_ascii_lowercase().as_str() {
            "auto" => Ok(Self::Auto),
            "off" => Ok(Self::Off),
            side => side
                .parse()
                .ok()
                .filter(|&it| it >= LEAST_SIDE)
                .map(Self::Side)
                .ok_or_else(|| bad_regions(text)),
        }
    }
}

fn bad_regions(asked: impl fmt::Debug) -> Error {
    Error::new(format!(
        "regions cannot be {asked:?}; use auto, off or a side of {LEAST_SIDE} or more"
    ))
}

/// The regions of a grid, numbered in reading order, and the order that they must keep.
#[derive(Clone, Debug)]
pub struct Plan {
    grid: Grid,
    /// A cell per region.
    map: Grid,
    /// No region is shorter than this on an axis that is cut.
    side: usize,
}

impl Plan {
    /// The plan that a solve follows, or `None` if it takes the grid as a whole, as it does when
    /// there would be one region or when choices are limited.
    pub fn new(grid: Grid, options: &Options, regions: Regions) -> Result<Option<Self>, Error> {
        let side = match regions {
            Regions::Side(side) if side < LEAST_SIDE => return Err(bad_regions(side)),
            Regions::Side(side) => side,
            Regions::Auto if grid.size()[2] == 1 && grid.cells() >= 100_000 => 64,
            Regions::Auto if grid.cells() >= 200_000 => 24,
            Regions::Auto | Regions::Off => return Ok(None),
        };
        let [across, down, up] = grid.size().map(|length| (length / side).max(1));
        let map = Grid::new_3d(across, down, up)?.wrapping(grid.wrap());
        Ok((map.cells() > 1 && options.limit.is_none()).then_some(Self { grid, map, side }))
    }

    /// The number of regions.
    pub fn regions(&self) -> usize {
        self.map.cells()
    }

    /// The cells of `region` along x, y and z.
    pub fn bounds(&self, region: usize) -> [Range<usize>; 3] {
        let position = self.map.position(region);
        [0, 1, 2].map(|axis| {
            let edge = |index: usize| {
                (index as u64 * self.grid.size()[axis] as u64 / self.map.size()[axis] as u64)
                    as usize
            };
            edge(position[axis])..edge(position[axis] + 1)
        })
    }

    /// The regions that must finish before `region` starts. A region may wait for one with a
    /// higher number, across the seam of a wrapped grid.
    pub fn before(&self, region: usize) -> Vec<usize> {
        self.touching(region).filter(|&other| self.turn(other) < self.turn(region)).collect()
    }

    pub(super) fn after(&self, region: usize) -> Vec<usize> {
        self.touching(region).filter(|&other| self.turn(other) > self.turn(region)).collect()
    }

    /// Of two regions that touch, the one with the earlier turn goes first. Within the grid that
    /// is reading order. Across a seam it is not, which would leave nothing to run side by side.
    fn turn(&self, region: usize) -> (usize, usize) {
        let [x, y, z] = self.map.position(region);
        (x + 2 * y + 4 * z, region)
    }

    /// The regions that share a side, an edge or a corner with `region`, and itself.
    fn touching(&self, region: usize) -> impl Iterator<Item = usize> {
        self.map.around(region, 1).into_iter().map(|(other, _)| other)
    }

    /// The margin that a region is first tried with.
    pub(super) fn margin(&self) -> usize {
        (self.side / 8).clamp(1, 8)
    }

    /// The widest margin at which the windows of two regions that do not touch stay apart: one
    /// writes this far into the region between them, and the other reads one cell further.
    pub(super) fn widest_margin(&self) -> usize {
        (self.side - 1) / 2
    }

    /// The window of `region`: its grid, and per axis each coordinate with how far outside of the
    /// region it lies. It ends one cell past `margin`, at the cells that must not change.
    pub(super) fn window(&self, region: usize, margin: usize) -> (Grid, [Vec<(usize, usize)>; 3]) {
        let (bounds, reach) = (self.bounds(region), margin + 1);
        let mut wrap = [false; 3];
        let axes = [0, 1, 2].map(|axis| -> Vec<(usize, usize)> {
            let (Range { start, end }, length) = (bounds[axis].clone(), self.grid.size()[axis]);
            if !self.grid.wrap()[axis] {
                let outside = |at: usize| start.saturating_sub(at) + (at + 1).saturating_sub(end);
                let span = start.saturating_sub(reach)..length.min(end + reach);
                return span.map(|at| (at, outside(at))).collect();
            }
            let outside = |at: usize| match (start..end).contains(&at) {
                true => 0,
                false => ((start + length - at) % length).min((at + length + 1 - end) % length),
            };
            wrap[axis] = end - start + 2 * reach >= length;
            let span =
                if wrap[axis] { 0..length } else { start + length - reach..end + length + reach };
            span.map(|at| (at % length, outside(at % length))).collect()
        });
        let grid = Grid::new_3d(axes[0].len(), axes[1].len(), axes[2].len());
        (grid.expect("a window is no larger than its grid").wrapping(wrap), axes)
    }

    pub(crate) fn widest_window(&self) -> Grid {
        self.window(self.map.cell(self.map.size().map(|it| it / 2)), self.widest_margin()).0
    }
}
