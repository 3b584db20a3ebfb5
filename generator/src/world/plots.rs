//! How a world is solved, as a function of the rules, the seed and the position.
//!
//! A wrapped solution tiles the plane, and so is a valid world: the *background*. Three levels of
//! *plots* are then solved anew against it, as `layout` describes. Each plot sees only the levels
//! below its own, so any of them can be solved at any time, and one that fails keeps what was there.

use std::sync::Arc;
use std::sync::atomic::{AtomicU16, AtomicUsize, Ordering::Relaxed};

use parking_lot::Mutex;
use wfclab_model::internal::{Guide, distance, shares};
use wfclab_model::{Error, ErrorKind, Grid, Output, Problem};
use wfclab_par::Solver;
use wfclab_par::internal::catching_panics;
use wfclab_seq::internal::{Frame, Keep, Task, finish, seed_for};

use super::background::{Agreement, Background};
use super::cache::{Cache, Plot};
use super::layout::{Extent, Key, LEVELS, Layout};
use super::terrain::Terrain;
use super::torus;
use crate::{Hooks, Options, Outcome, Recovery, RegionEvent, Regions, Status, WorldReport};

/// The attempts at a plot before it keeps what was there.
const ATTEMPTS: u32 = 3;

/// A background is taken at once if it gives a chunk this near to the examples.
const NEAR_ENOUGH: f64 = 0.12;
/// How much nearer one that has features must come, since those repeat.
const REPEATING_HANDICAP: f64 = 0.05;

/// The plots of a world. Threads may share it.
#[derive(Debug)]
pub(super) struct Plots {
    solver: Arc<Solver>,
    options: Options,
    terrain: Terrain,
    layout: Layout,
    /// A problem large enough to cut any plot's window from.
    stage: Problem,
    background: Background,
    cache: Mutex<Cache>,
}

impl Plots {
    /// Finds the background, or says that there is none. It heeds the cancel flag of `hooks`.
    pub(super) fn new(
        solver: Arc<Solver>,
        terrain: Terrain,
        options: &Options,
        hooks: Hooks<'_>,
    ) -> Result<Self, Error> {
        let mut options = options.clone();
        options.attempts = options
            .attempts
            .or((options.recovery != Recovery::Restart).then_some(options.glances() + ATTEMPTS));
        let layout = Layout::new(&terrain);
        let stage = terrain.problem(terrain.grid([0; 2], [layout.pitch() + 4; 2])?)?;
        let task = Task::new(solver.narrow()?, &stage, &options, hooks)?.unwatched();
        let on = |torus: &Output| Self {
            solver: Arc::clone(&solver),
            options: options.clone(),
            terrain: terrain.clone(),
            layout: layout.clone(),
            stage: stage.clone(),
            background: Background::new(torus),
            cache: Mutex::default(),
        };
        let found = || catching_panics(|| torus::find(task, &terrain))?;
        let Some(guide) = &stage.guide else { return found().map(|torus| on(&torus)) };

        // Walls and shores that run round a torus can be bent, but never erased. A background of one
        // pattern has none, but may be one that nothing can grow in. So each is tried on a chunk.
        let cancelled = || ErrorKind::Cancelled.because(Status::Cancelled);
        let tried = |torus: &Output, handicap: f64| {
            let world = on(torus);
            let distance = catching_panics(|| world.first_chunk_distance(task, guide))?;
            Ok::<_, Error>((distance.ok_or_else(cancelled)? + handicap, world))
        };
        let mut worlds = Vec::new();
        for torus in torus::of_one_pattern(&terrain, guide) {
            match tried(&torus, 0.0)? {
                (distance, world) if distance < NEAR_ENOUGH => return Ok(world),
                further => worlds.push(further),
            }
        }
        match found() {
            Ok(torus) if worlds.is_empty() => return Ok(on(&torus)),
            Ok(torus) => worlds.push(tried(&torus, REPEATING_HANDICAP)?),
            Err(error) if worlds.is_empty() || error.kind() != ErrorKind::GaveUp => {
                return Err(error);
            }
            Err(_) => {}
        }
        Ok(worlds.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).expect("one was tried").1)
    }

    /// How far the values of the chunk at the origin are from the mix that is aimed at.
    fn first_chunk_distance(&self, task: Task<'_>, guide: &Guide) -> Option<f64> {
        let grid = self.terrain.grid([0; 2], [self.layout.pitch(); 2]).ok()?;
        let mut counts = vec![0.0; guide.value_shares.len()];
        for pattern in self.state(task, LEVELS, &self.terrain.extent([0; 2], grid))? {
            counts[self.stage.legend.value(pattern.into(), 0)] += 1.0;
        }
        let aimed = shares(guide.value_shares.iter().map(|&share| share.into()).collect());
        Some(distance(&shares(counts), &aimed))
    }

    /// Keeps about so many bytes of solved plots.
    pub(super) fn set_cache(&self, bytes: usize) {
        *self.cache.lock() = Cache::new(bytes);
    }

    /// What the world is made on.
    pub(super) fn terrain(&self) -> &Terrain {
        &self.terrain
    }

    /// The side of the squares that are cheapest to ask for, if they start at its multiples.
    pub(super) fn chunk_side(&self) -> usize {
        self.layout.pitch()
    }

    /// For each task of [`Self::window`], the tasks that it needs.
    pub(super) fn tasks(terrain: &Terrain, at: [i64; 2], grid: Grid) -> Vec<Vec<usize>> {
        let layout = Layout::new(terrain);
        let keys = layout.plan(&terrain.extent(at, grid));
        let place_of =
            std::collections::HashMap::<Key, usize>::from_iter(keys.iter().copied().zip(0..));
        keys.iter().map(|&key| layout.beneath(key).map(|it| place_of[&it]).collect()).collect()
    }

    /// The cells of `grid` from `at` on. Of the hooks, regions are the [tasks](Self::tasks).
    pub(super) fn window(
        &self,
        at: [i64; 2],
        grid: Grid,
        hooks: Hooks<'_>,
    ) -> Result<Outcome, Error> {
        let whole = self.terrain.extent(at, grid);
        let (keys, mut cells) = (self.layout.plan(&whole), vec![0; grid.cells()]);
        let (shared, decided) = (AtomicU16::from_mut_slice(&mut cells), AtomicUsize::new(0));
        let task = Task::new(self.solver.narrow()?, &self.stage, &self.options, hooks)?.unwatched();
        let total = Mutex::new((
            Outcome::from(Status::Solved),
            WorldReport::default(),
            Agreement::default(),
        ));
        let lay = |key: Key| {
            let (plot, mut agreement) = (self.plot(task, key)?, Agreement::default());
            if let Some(part) = self.layout.chunk(key).map(|chunk| chunk.within(&whole)) {
                let solved = self.state(task, LEVELS, &part)?;
                agreement = self.background.agreement(&part, &solved);
                for (from, to, run) in part.runs(&part, &whole) {
                    (0..run).for_each(|at| shared[to + at].store(solved[from + at], Relaxed));
                }
                let decided = decided.fetch_add(solved.len(), Relaxed) + solved.len();
                hooks.on_progress.inspect(|show| show(decided));
            }
            let (outcome, report, agreed) = &mut *total.lock();
            *agreed += agreement;
            outcome.count_in(&plot.spent);
            report.blocks += 1;
            report.kept += usize::from(plot.is_kept);
            Some(())
        };
        let work = |number: usize| {
            if !hooks.is_cancelled() {
                hooks.on_region.inspect(|tell| tell(RegionEvent::Started(number)));
                lay(keys[number]);
                hooks.on_region.inspect(|tell| tell(RegionEvent::Finished(number)));
            }
        };
        self.solver.threaded(Regions::Off).enter(|| self.solver.pool().share(keys.len(), &work))?;
        let (mut outcome, mut report, agreed) = total.into_inner();
        if report.blocks < keys.len() {
            return Ok(Status::Cancelled.into());
        }
        report.period = self.terrain.sides(self.background.period);
        report.background = agreed.share();
        (outcome.tally.attempts, outcome.world) = (1, Some(report));
        outcome.output = Some(Output::of_cells(grid, cells));
        Ok(outcome)
    }

    /// This and the functions below give `None` once `task` is cancelled.
    fn plot(&self, task: Task<'_>, key: Key) -> Option<Arc<Plot>> {
        let slot = self.cache.lock().slot(key, 2 * self.layout.extent(key).cells());
        // A plot waits only for lower levels, so no two threads can wait for each other.
        let mut plot = slot.lock();
        if plot.is_none() {
            *plot = self.solve(task, key).map(Arc::new);
        }
        plot.clone()
    }

    /// The patterns in `extent` once the first `levels` levels are laid over the background.
    fn state(&self, task: Task<'_>, levels: usize, extent: &Extent) -> Option<Vec<u16>> {
        let mut cells = self.background.within(extent);
        for key in self.layout.over(levels, extent) {
            let (plot, own) = (self.plot(task, key)?, self.layout.extent(key));
            for (from, to, run) in own.within(extent).runs(&own, extent) {
                cells[to..to + run].copy_from_slice(&plot.cells[from..from + run]);
            }
        }
        Some(cells)
    }

    fn solve(&self, task: Task<'_>, key: Key) -> Option<Plot> {
        let (own, around) = (self.layout.extent(key), self.layout.with_rim(key));
        let before = self.state(task, key.level, &around)?;
        // On the stage, the window starts on a line of hexagons that is shifted as its own is.
        let core = [0, 1, 2].map(|axis| {
            let rim = (own.start[axis] - around.start[axis]) as usize;
            let start = rim * (1 + around.start[axis].rem_euclid(2) as usize);
            start..start + own.size[axis]
        });
        let frame = Frame::new(self.stage.grid(), &core, [[0; 2]; 3]);
        let held = |cell| frame.position_of(cell).map(|at| before[frame.grid.cell(at)]);
        let window = frame.window(Keep::Nothing, held);
        let options = self.options.clone().seed(key.numbers().fold(self.options.seed, seed_for));
        let mut cells = Vec::with_capacity(own.cells());
        let spent = finish(task.solve_window(&window, &options, |_, pattern| cells.push(pattern)));
        let is_kept = spent.status != Status::Solved;
        if is_kept {
            own.runs(&around, &own)
                .for_each(|(from, _, run)| cells.extend(&before[from..from + run]));
        }
        (spent.status != Status::Cancelled).then_some(Plot { cells, is_kept, spent })
    }
}
