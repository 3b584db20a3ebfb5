//! How a grid is cut into regions, and which must wait for which.

use std::{fmt, ops::Range, str::FromStr};

use wfclab_model::{Error, Grid, Problem};
use wfclab_seq::Options;
use wfclab_seq::internal::Frame;

use super::cuts::{self, Cuts};
use super::join::RESCUE_MARGINS;

/// Whether to cut the grid into regions. It changes the picture, so it never depends on threads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Regions {
    /// Cut wherever that pays: a small grid into two halves and a spine between them, and a large
    /// one into many regions.
    #[default]
    Auto,
    /// Solve the grid as a whole.
    Off,
    /// Cut the grid into regions of at least this side, which is 4 or more.
    Side(usize),
}

const LEAST_SIDE: usize = 4;

/// From this many cells, a grid's regions keep the threads busy and save much memory.
pub const LARGE_GRID: usize = 100_000;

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
    cuts: [Cuts; 3],
    margin: usize,
}

impl Plan {
    /// The plan that a solve follows, or `None` if it takes the grid as a whole, as it does when
    /// there would be one region or when choices are limited. For a problem with pins, see
    /// [`Self::of`].
    pub fn new(grid: Grid, options: &Options, regions: Regions) -> Result<Option<Self>, Error> {
        Self::across(grid, options, regions, [true; 3])
    }

    fn across(
        grid: Grid,
        options: &Options,
        regions: Regions,
        may_cut: [bool; 3],
    ) -> Result<Option<Self>, Error> {
        let cutting = match regions {
            Regions::Side(side) if side < LEAST_SIDE => return Err(bad_regions(side)),
            Regions::Side(side) => Some(cuts::by_side(grid, side)),
            Regions::Auto => cuts::auto(grid, may_cut),
            Regions::Off => None,
        };
        let Some((cuts, margin)) = cutting.filter(|_| options.limit.is_none()) else {
            return Ok(None);
        };
        let [across, down, up] = cuts.each_ref().map(Cuts::stretches);
        let map = Grid::new_3d(across, down, up)?.wrapping(grid.wrap());
        Ok((map.cells() > 1).then_some(Self { grid, map, cuts, margin }))
    }

    /// The plan that a solve of `problem` follows. It is that of [`Self::new`], except for a grid of
    /// under 100,000 cells. `auto` cuts that only across an axis along which its pins do not change,
    /// since a border or a half-drawn picture must be seen from the first choice on. It leaves it whole
    /// if it follows examples, since the spine is too narrow for a patch.
    pub fn of(
        problem: &Problem,
        options: &Options,
        regions: Regions,
    ) -> Result<Option<Self>, Error> {
        let (grid, plan) = (problem.grid(), Self::new(problem.grid(), options, regions)?);
        if regions != Regions::Auto || grid.cells() >= LARGE_GRID {
            return Ok(plan);
        }
        if plan.is_none() || problem.guide.is_some() {
            return Ok(None);
        }
        Self::across(grid, options, regions, [0, 1, 2].map(|axis| problem.is_even_along(axis)))
    }

    /// The number of regions.
    pub fn regions(&self) -> usize {
        self.map.cells()
    }

    /// The cells of `region` along x, y and z.
    pub fn bounds(&self, region: usize) -> [Range<usize>; 3] {
        let position = self.map.position(region);
        [0, 1, 2].map(|axis| {
            let edges = &self.cuts[axis].edges;
            edges[position[axis]]..edges[position[axis] + 1]
        })
    }

    /// The regions that must finish before `region` starts. They lie nearer the middle, and may have
    /// higher numbers.
    pub fn before(&self, region: usize) -> Vec<usize> {
        self.preceding(region).collect()
    }

    pub(super) fn preceding(&self, region: usize) -> impl Iterator<Item = usize> {
        let turn = self.turn(region);
        self.touching(region).filter(move |&other| self.turn(other) < turn)
    }

    pub(super) fn following(&self, region: usize) -> impl Iterator<Item = usize> {
        let turn = self.turn(region);
        self.touching(region).filter(move |&other| self.turn(other) > turn)
    }

    /// Of two regions that touch, the one with the earlier turn goes first. Each quarter of the grid
    /// is thus read from the middle outward, and what is decided always hangs together.
    pub(super) fn turn(&self, region: usize) -> (usize, usize) {
        let position = self.map.position(region);
        let [x, y, z] = [0, 1, 2].map(|axis| position[axis].abs_diff(self.cuts[axis].middle));
        (x + 2 * y + 4 * z, region)
    }

    /// The regions that share a side, an edge or a corner with `region`, and itself.
    fn touching(&self, region: usize) -> impl Iterator<Item = usize> + use<> {
        self.map.around(region, 1).into_iter().map(|(other, _)| other)
    }

    /// The margin that a region is first tried with.
    pub(super) fn margin(&self) -> usize {
        self.margin
    }

    /// The window of `region` while others are being solved. Its margin stops short of the middle
    /// of each neighbour, so two regions that do not touch never write what the other reads.
    pub(super) fn window(&self, region: usize, margin: usize) -> Frame {
        let position = self.map.position(region);
        let margins = [0, 1, 2].map(|axis| {
            let (cuts, count) = (&self.cuts[axis], self.cuts[axis].stretches());
            [count - 1, 1]
                .map(|step| margin.min((cuts.width((position[axis] + step) % count) - 1) / 2))
        });
        Frame::new(self.grid, &self.bounds(region), margins)
    }

    /// The window of `region` while no other is being solved.
    pub(super) fn lone_window(&self, region: usize, margin: usize) -> Frame {
        Frame::new(self.grid, &self.bounds(region), [[margin; 2]; 3])
    }

    /// No [`window`](Self::window) is larger than the first, and none of a rescue than the second.
    pub(crate) fn largest_windows(&self) -> [Grid; 2] {
        let rescue = self.margin * RESCUE_MARGINS[RESCUE_MARGINS.len() - 1];
        [None, Some(rescue)].map(|margin| {
            let [x, y, z] = [0, 1, 2].map(|axis| {
                let cuts = &self.cuts[axis];
                let side = (0..cuts.stretches()).map(|it| cuts.width(it)).fold(0, usize::max);
                self.grid.size()[axis].min(side + 2 * margin.unwrap_or(side / 2) + 2)
            });
            Grid::new_3d(x, y, z).expect("a window is no larger than its grid")
        })
    }
}
