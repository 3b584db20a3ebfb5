//! A world with no edge, which is a function of the rules, the seed and the position.
//!
//! A wrapped solution tiles the plane, and so is a valid world: the *background*. Three levels of
//! pieces are then solved anew against it, as `layout` describes. Each piece sees only the levels
//! below its own, so any of them can be solved at any time, and one that fails keeps what was there.

mod background;
mod cache;
mod layout;
mod terrain;
mod torus;

pub use terrain::Terrain;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use parking_lot::Mutex;
use wfclab_model::{Error, Grid, Output, Problem};
use wfclab_seq::internal::{Frame, Role, Task, Zone, finish, seed_for};
use wfclab_seq::{Hooks, Options, Outcome, Recovery, RegionEvent, Status, WorldReport};

use crate::Solver;
use crate::pool::catching_panics;
use crate::sync::share_halves;
use background::{Agreement, Background};
use cache::Cache;
use layout::{Extent, Key, LEVELS, Layout};

/// The attempts at a piece before it keeps what was there.
const ATTEMPTS: u32 = 3;

/// A world. Threads may share it.
#[derive(Debug)]
pub struct World {
    solver: Arc<Solver>,
    options: Options,
    terrain: Terrain,
    layout: Layout,
    /// A problem large enough to cut any piece's window from.
    stage: Problem,
    background: Background,
    cache: Mutex<Cache>,
}

/// The patterns of a piece, and whether they are only what was there before.
#[derive(Debug)]
struct Piece {
    cells: Vec<u16>,
    is_kept: bool,
    spent: Outcome,
}

impl World {
    /// The [chunk side](Self::chunk_side) of a world without layers.
    pub const FLAT_CHUNK: usize = layout::SIZES[0].0;

    /// Finds the background, or says that there is none.
    pub fn new(solver: Arc<Solver>, terrain: Terrain, options: &Options) -> Result<Self, Error> {
        let mut options = options.clone();
        options.attempts =
            options.attempts.or((options.recovery != Recovery::Restart).then_some(ATTEMPTS));
        let layout = Layout::new(&terrain);
        let stage = terrain.problem(terrain.grid([0; 2], [layout.pitch() + 4; 2])?)?;
        let task = Task::new(solver.narrow()?, &stage, &options, Hooks::default())?;
        let background = Background::new(&catching_panics(|| torus::find(task, &terrain))??);
        Ok(Self { solver, options, terrain, layout, stage, background, cache: Mutex::default() })
    }

    /// Keeps about so many bytes of solved pieces.
    pub fn set_cache(&self, bytes: usize) {
        *self.cache.lock() = Cache::new(bytes);
    }

    /// What the world is made on.
    pub fn terrain(&self) -> &Terrain {
        &self.terrain
    }

    /// The side of the squares that are cheapest to ask for, if they start at its multiples.
    pub fn chunk_side(&self) -> usize {
        self.layout.pitch()
    }

    /// For each task of [`Self::window`], the tasks that it needs.
    pub fn tasks(terrain: &Terrain, at: [i64; 2], grid: Grid) -> Vec<Vec<usize>> {
        let layout = Layout::new(terrain);
        let keys = layout.plan(&terrain.extent(at, grid));
        let place_of =
            std::collections::HashMap::<Key, usize>::from_iter(keys.iter().copied().zip(0..));
        keys.iter().map(|&key| layout.beneath(key).map(|it| place_of[&it]).collect()).collect()
    }

    /// The cells of `grid` from `at` on. Of the hooks, regions are the [tasks](Self::tasks).
    pub fn window(&self, at: [i64; 2], grid: Grid, hooks: Hooks<'_>) -> Result<Outcome, Error> {
        let whole = self.terrain.extent(at, grid);
        let (keys, mut cells) = (self.layout.plan(&whole), vec![0; grid.cells()]);
        let (shared, decided) = (share_halves(&mut cells), AtomicUsize::new(0));
        let total = Mutex::new((
            Outcome::from(Status::Solved),
            WorldReport::default(),
            Agreement::default(),
        ));
        let work = |task: usize| {
            if hooks.is_cancelled() {
                return;
            }
            hooks.on_region.inspect(|tell| tell(RegionEvent::Started(task)));
            let (piece, mut agreement) = (self.piece(keys[task]), Agreement::default());
            if let Some(part) = self.layout.chunk(keys[task]).map(|it| it.within(&whole)) {
                let solved = self.state(LEVELS, &part);
                agreement = self.background.agreement(&part, &solved);
                part.runs(&part, &whole).for_each(|(from, to, run)| {
                    (0..run).for_each(|it| shared[to + it].store(solved[from + it], Relaxed));
                });
                hooks
                    .on_progress
                    .inspect(|show| show(decided.fetch_add(solved.len(), Relaxed) + solved.len()));
            }
            let (outcome, report, agreed) = &mut *total.lock();
            *agreed += agreement;
            outcome.tally += piece.spent.tally;
            outcome.work += &piece.spent.work;
            (report.blocks, report.kept) =
                (report.blocks + 1, report.kept + usize::from(piece.is_kept));
            hooks.on_region.inspect(|tell| tell(RegionEvent::Finished(task)));
        };
        let pool = &self.solver.pool;
        match self.solver.strategy.needs_pool() {
            true => pool.install(|| pool.share(keys.len(), &work)),
            false => catching_panics(|| pool.share(keys.len(), &work)),
        }?;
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

    fn piece(&self, key: Key) -> Arc<Piece> {
        let slot = self.cache.lock().slot(key, 2 * self.layout.extent(key).cells());
        // A piece waits only for lower levels, so no two threads can wait for each other.
        Arc::clone(slot.get_or_init(|| self.solve(key).into()))
    }

    /// The patterns in `extent` once the first `levels` levels are laid over the background.
    fn state(&self, levels: usize, extent: &Extent) -> Vec<u16> {
        let mut cells = self.background.within(extent);
        for key in self.layout.over(levels, extent) {
            let (piece, own) = (self.piece(key), self.layout.extent(key));
            for (from, to, run) in own.within(extent).runs(&own, extent) {
                cells[to..to + run].copy_from_slice(&piece.cells[from..from + run]);
            }
        }
        cells
    }

    fn solve(&self, key: Key) -> Piece {
        let (own, around) = (self.layout.extent(key), self.layout.with_rim(key));
        let before = self.state(key.level, &around);
        // On the stage, the window starts on a line of hexagons that is shifted as its own is.
        let corner = [0, 1, 2].map(|it| {
            (own.start[it] - around.start[it]) as usize
                * (1 + around.start[it].rem_euclid(2) as usize)
        });
        let core = [0, 1, 2].map(|it| corner[it]..corner[it] + own.size[it]);
        let mut window =
            Frame::new(self.stage.grid(), &core, [[0; 2]; 3]).window(|_, zone| match zone {
                Zone::Rim => Role::Frozen(0),
                _ => Role::Open,
            });
        let rim = window.roles.iter_mut().zip(&before).filter(|it| *it.0 != Role::Open);
        rim.for_each(|(role, &pattern)| *role = Role::Frozen(pattern));

        let seed = key.numbers().fold(self.options.seed, seed_for);
        let options = self.options.clone().seed(seed);
        let solver = self.solver.narrow().expect("it was built for the background");
        let task = Task {
            solver,
            problem: &self.stage,
            options: &options,
            hooks: Hooks::default(),
            pace: None,
        };
        let mut spent = finish(task.search(Some(&window)));
        let output = spent.output.take();
        let inside = (0..before.len()).filter(|&cell| window.roles[cell] == Role::Open);
        let pattern = |cell| {
            output.as_ref().and_then(|it| it.pattern(cell)).map_or(before[cell], |it| it as u16)
        };
        Piece { cells: inside.map(pattern).collect(), is_kept: output.is_none(), spent }
    }
}
