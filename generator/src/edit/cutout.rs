//! The part of a map that an edit may change, and how that is solved against the rest.

use std::ops::Range;

use wfclab_model::internal::Legend;
use wfclab_seq::internal::{Filler, Filling, Frame, Keep, Role, Task, Window};

use crate::mend::fill_and_mend;
use crate::{Error, Grid, Hooks, Outcome, Output, Problem, Status};

/// A window of a map. *Inner* cells and sites are numbered on the window, and *outer* ones on the map.
#[derive(Debug)]
pub(super) struct Cutout {
    frame: Frame,
    window: Window,
    /// The sites of the map, and of the window.
    outer_sites: Grid,
    pub(super) sites: Grid,
    corner: [usize; 3],
}

impl Cutout {
    /// The window in which the sites that a box of `cells` shows can change, and so many `rings` of
    /// sites around those. `held` is the pattern of each cell around it.
    pub(super) fn new(
        grid: Grid,
        legend: &Legend,
        cells: &[Range<usize>; 3],
        rings: usize,
        held: &[u16],
    ) -> Result<Self, Error> {
        // A site lies in the patterns of the cells before it too.
        let margins = [0, 1, 2].map(|axis| {
            let rings = rings.min(grid.size()[axis]);
            [rings + legend.pattern_size()[axis] - 1, rings]
        });
        let frame = Frame::new(grid, cells, margins);
        let window = frame.window(Keep::Nothing, |cell| Some(held[cell]));
        let (outer_sites, sites) = (legend.sites(grid)?, legend.sites(frame.grid)?);
        Ok(Self { corner: grid.position(window.cells[0]), frame, window, outer_sites, sites })
    }

    pub(super) fn grid(&self) -> Grid {
        self.window.grid
    }

    /// Each inner cell's outer one.
    pub(super) fn cells(&self) -> &[usize] {
        &self.window.cells
    }

    pub(super) fn inner_cell(&self, outer: usize) -> Option<usize> {
        self.frame.position_of(outer).map(|position| self.grid().cell(position))
    }

    /// Where an inner position lies on the map.
    pub(super) fn outer_position(&self, inner: [usize; 3]) -> [usize; 3] {
        [0, 1, 2].map(|axis| (self.corner[axis] + inner[axis]) % self.outer_sites.size()[axis])
    }

    pub(super) fn outer_site(&self, inner: usize) -> usize {
        self.outer_sites.cell(self.outer_position(self.sites.position(inner)))
    }

    /// An inner site's place on the map, for a message.
    pub(super) fn describe(&self, inner: usize) -> String {
        self.outer_sites.describe(self.outer_site(inner))
    }

    /// Pins the rim of an `inner` problem to what the map holds there.
    pub(super) fn pin_rim(&self, inner: &mut Problem) -> Result<(), Error> {
        self.window.roles.iter().enumerate().try_for_each(|(cell, role)| match *role {
            Role::Frozen(pattern) => inner.pin([cell], &[pattern.into()]),
            _ => Ok(()),
        })
    }

    /// Solves the `inner` problem, in the map of `task` whose cells are `held`. The output is of the
    /// window. Only constraints on the whole make it read the rest of the map.
    pub(super) async fn solve(
        &self,
        task: Task<'_>,
        filler: &dyn Filler,
        inner: &Problem,
        held: &[u16],
    ) -> Result<Outcome, Error> {
        let task = Task { solver: filler.narrow()?, ..task };
        if !task.problem.needs_mending() {
            let mut window = self.window.clone();
            let pinned = self.open_cells().filter(|&cell| inner.is_pinned(cell));
            window.narrowed.extend(pinned.map(|cell| (cell, inner.domain(cell).to_vec())));
            return Ok(self.search(task, &window, held).await);
        }
        let places = self.open_cells().map(|cell| (cell, self.cells()[cell]));
        let problem = &inner.set_among(task.problem.grid(), held, places)?;
        let filler = &InPlace { cutout: self, held, filler };
        let mut outcome = fill_and_mend(Task { problem, ..task }, filler).await?;
        if let Some(cells) = outcome.output.as_mut().and_then(Output::cells_mut) {
            outcome.output = Some(Output::of_cells(self.grid(), self.read(cells)));
        }
        Ok(outcome)
    }

    async fn search(&self, task: Task<'_>, window: &Window, held: &[u16]) -> Outcome {
        let outside = held.len() - window.cells.len();
        let on_progress = task.hooks.on_progress.map(|show| move |decided| show(outside + decided));
        let hooks: Hooks<'_> =
            on_progress.as_ref().map_or(task.hooks, |it| task.hooks.on_progress(it));
        let (mut cells, mut open) = (self.read(held), self.open_cells());
        let paint =
            |_, pattern| cells[open.next().expect("each open cell is painted in turn")] = pattern;
        let mut outcome = Task { hooks, ..task }.solve_window(window, task.options, paint).await;
        outcome.output =
            (outcome.status == Status::Solved).then(|| Output::of_cells(self.grid(), cells));
        outcome
    }

    /// The inner cells that are not of the rim, in ascending order.
    fn open_cells(&self) -> impl Iterator<Item = usize> {
        (0..self.cells().len()).filter(|&cell| self.window.roles[cell] == Role::Open)
    }

    /// The window's part of a map's `cells`.
    fn read(&self, cells: &[u16]) -> Vec<u16> {
        self.cells().iter().map(|&outer| cells[outer]).collect()
    }

    /// Trades the patterns of a solved window for those that a map's `cells` have there.
    pub(super) fn swap(&self, solved: &mut Output, cells: &mut [u16]) {
        let solved = solved.cells_mut().expect("a window is solved whole");
        for (pattern, &outer) in solved.iter_mut().zip(self.cells()) {
            std::mem::swap(pattern, &mut cells[outer]);
        }
    }

    /// `outcome`, with any output of the window laid into the map on `grid` whose cells are `held`.
    pub(super) fn laid_in(&self, mut outcome: Outcome, grid: Grid, held: &[u16]) -> Outcome {
        if let Some(output) = &mut outcome.output {
            let mut cells = held.to_vec();
            self.swap(output, &mut cells);
            *output = Output::of_cells(grid, cells);
        }
        outcome
    }
}

/// Fills a map by solving only its cutout.
struct InPlace<'a> {
    cutout: &'a Cutout,
    held: &'a [u16],
    filler: &'a dyn Filler,
}

impl Filler for InPlace<'_> {
    fn fill<'a>(&'a self, task: Task<'a>) -> Filling<'a> {
        Box::pin(async move {
            let outcome = self.cutout.search(task, &self.cutout.window, self.held).await;
            Ok(self.cutout.laid_in(outcome, task.problem.grid(), self.held))
        })
    }

    fn narrow(&self) -> Result<&wfclab_seq::Solver, Error> {
        self.filler.narrow()
    }

    fn spread(&self, count: usize, work: &(dyn Fn(usize) + Sync)) {
        self.filler.spread(count, work);
    }
}
