//! Mends one grid.
//!
//! Constraints take their turns. The one at work proposes a batch of [`Move`]s. Their windows are
//! solved side by side against the grid as it stood, and then judged one by one, in order. A move is
//! kept if it brings that constraint nearer and breaks no earlier one. Nothing here depends on the
//! threads.

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};
use wfclab_model::internal::Constraint;
use wfclab_model::{Error, message};
use wfclab_seq::internal::{Filler, Frame, Keep, Role, Task, Window, finish, seed_for};

use super::demands;
use super::drift::Drift;
use super::goal::{Goal, Move, Pin};
use super::sites::{Dice, Sites, patterns_showing};
use crate::{Outcome, Recovery, Status};

/// The most moves in a batch. A small grid gets fewer, since moves that overlap are wasted.
const BATCH: usize = 256;
const CELLS_PER_MOVE: usize = 512;
/// A constraint is given up once it has solved so many cells of windows and come no nearer, or
/// sooner as its [`Effort`] says. A window counts as at least `LEAST_CHARGE`.
const PATIENCE: usize = 1 << 20;
const LEAST_CHARGE: usize = 256;
/// The patience is shared among at most so many steps.
const MOST_SHARES: usize = 16;

/// Cells of the grid, each with a new pattern.
type Painted = Vec<(usize, u16)>;

pub(super) struct Mender<'a> {
    task: Task<'a>,
    cells: &'a mut [u16],
    sites: Sites,
    /// Those that are met, and last the one at work.
    goals: Vec<Box<dyn Goal + 'a>>,
    drift: Drift,
    effort: Effort<'a>,
    attempt: u32,
    dice: Dice,
    /// The counts of all the searches so far.
    spent: Outcome,
}

/// How long a grid is worked on.
#[derive(Clone, Copy)]
pub(super) enum Effort<'a> {
    /// The first grid is dropped soon, the sooner the more steps are left and the more patterns
    /// there are. After each one that stalled, the patience and the room to drift are four times
    /// as great. With `usual`, a set that is joined keeps most of the area that it had there.
    After { stalls: u32, usual: Option<&'a [u64]> },
    /// Another core is cheaper than a struggle around this one. `usual` is how many sites held each
    /// value in the first grid.
    AroundCore { usual: &'a [u64] },
}

impl Effort<'_> {
    fn factor(self) -> usize {
        match self {
            Self::After { stalls, .. } => 4_usize.pow(stalls.min(4)),
            Self::AroundCore { .. } => 1,
        }
    }

    /// The patience with so many `steps` to go, on `cells` that can change, whose domains have so
    /// many `words`. With one word, windows are cheap enough for all of it.
    fn patience(self, cells: usize, words: usize, steps: usize) -> usize {
        let most = PATIENCE.min(cells.saturating_mul(4096));
        let share = most / (1 + steps.min(MOST_SHARES) * (words - 1).isqrt());
        let more = match self {
            // Once it is met, only a little more is spent on leaving room.
            _ if steps == 0 => 0,
            Self::After { .. } => most.min(share * self.factor()),
            Self::AroundCore { .. } => share / MOST_SHARES,
        };
        4 * cells + more
    }
}

/// The constraint that was not met, and how far from it the grid is.
pub(super) struct Stall {
    pub(super) constraint: Constraint,
    pub(super) distance: usize,
    /// Counted from 1.
    pub(super) attempt: u32,
    pub(super) sites: Sites,
}

/// For the goal at work, the patterns that a pin allows at an offset.
type Allowed = FxHashMap<(Pin, usize), Vec<u64>>;

impl<'a> Mender<'a> {
    pub(super) fn new(
        task: Task<'a>,
        cells: &'a mut [u16],
        attempt: u32,
        effort: Effort<'a>,
        spent: Outcome,
    ) -> Result<Self, Error> {
        let sites = Sites::new(task.problem, cells)?;
        let dice = Dice(seed_for(!task.options.seed, attempt.into()));
        let drift = Drift::new(task.problem.guide.as_ref(), &sites, effort.factor());
        Ok(Self { task, cells, sites, drift, effort, attempt, goals: Vec::new(), dice, spent })
    }

    fn in_order(&self) -> Vec<&'a Constraint> {
        let mut order =
            Vec::from_iter(self.task.problem.constraints.iter().filter(|it| !it.is_local()));
        order.sort_by_cached_key(|constraint| demands::turn(constraint, &self.sites));
        order
    }

    /// Meets each constraint in turn. The outcome is `Solved`, `GaveUp` or `Cancelled`.
    pub(super) async fn mend(mut self, filler: &dyn Filler) -> (Outcome, Option<Stall>) {
        (self.spent.status, self.spent.unmet) = (Status::Solved, None);
        for constraint in self.in_order() {
            if let Err(status) = self.meet(constraint, filler).await {
                self.spent.status = status;
                let distance = self.goals.last().map_or(0, |goal| goal.distance());
                let (constraint, attempt, sites) = (constraint.clone(), self.attempt, self.sites);
                let stall = Stall { constraint, distance, attempt, sites };
                return (self.spent, (status == Status::GaveUp).then_some(stall));
            }
        }
        (self.spent, None)
    }

    async fn meet(
        &mut self,
        constraint: &'a Constraint,
        filler: &dyn Filler,
    ) -> Result<(), Status> {
        let (usual, has_core) = match self.effort {
            Effort::After { usual, .. } => (usual, false),
            Effort::AroundCore { usual } => (Some(usual), true),
        };
        self.goals.push(demands::goal(constraint, self.task.problem, &self.sites, usual, has_core));
        let (cells, words) = (self.sites.room(), self.task.problem.rules().words());
        let batch = (cells / CELLS_PER_MOVE).clamp(1, BATCH);
        let (mut best, mut idle, mut allowed) = (usize::MAX, 0, Allowed::default());
        loop {
            let (goal, earlier) = self.goals.split_last_mut().expect("one was just added");
            if goal.distance() < best {
                // At first, gains that come ever more slowly run the patience down too.
                let is_forgiven = goal.distance() == 0 || self.effort.factor() > 1 || words == 1;
                (best, idle) = (goal.distance(), if is_forgiven { 0 } else { idle / 2 });
            }
            let patience = self.effort.patience(cells, words, best);
            if goal.is_settled() || goal.distance() == 0 && idle > patience {
                return Ok(());
            }
            if self.task.hooks.is_cancelled() {
                return Err(Status::Cancelled);
            }
            if idle > patience {
                self.spent.set_unmet(message![&constraint.label, ": ", goal.describe(&self.sites)]);
                return Err(Status::GaveUp);
            }
            if let Some(on_mending) = self.task.hooks.on_mending {
                on_mending(&constraint.label, goal.distance());
            }
            let is_free = |site| earlier.iter().all(|it| it.has_room(site, &constraint.members));
            let moves = goal.propose(&self.sites, &mut self.dice, batch, &is_free);
            let windows = Vec::from_iter(moves.iter().map(|it| self.window_of(it, &mut allowed)));
            let charges = windows.iter().map(|window| window.cells.len().max(LEAST_CHARGE));
            idle += charges.sum::<usize>().max(LEAST_CHARGE);
            self.try_batch(&moves, &windows, filler).await?;
        }
    }

    fn window_of(&self, proposed: &Move, allowed: &mut Allowed) -> Window {
        let (problem, goal) = (self.task.problem, &self.goals[self.goals.len() - 1]);
        let (grid, radius) = (problem.grid(), proposed.radius);
        let locate = |site| problem.legend.locate(grid, self.sites.grid.position(site));
        let (centre, _) = locate(proposed.centre);
        // A site lies in the patterns of the cells before it too.
        let reach = problem.legend.pattern_size().map(|side| side - 1);
        let margins = reach.map(|reach| [radius + reach, radius]);
        let frame = Frame::new(grid, &grid.position(centre).map(|at| at..at + 1), margins);
        let keep = if proposed.keeps { Keep::All } else { Keep::Nothing };
        let mut window = frame.window(keep, |cell| Some(self.cells[cell]));
        let amid_patterns =
            |at: [usize; 3]| [0, 1, 2].map(|axis| at[axis].saturating_sub(reach[axis] / 2));
        window.focus = frame.position_of(centre).map(amid_patterns);
        window.weight = proposed.weight.clone();
        // A move wants variety and speed, and steers by its own weight.
        window.follows = false;
        for &(site, pin) in &proposed.pins {
            let (cell, offset) = locate(site);
            if let Some(inner) = frame.position_of(cell).map(|at| frame.grid.cell(at))
                && !matches!(window.roles[inner], Role::Frozen(_))
            {
                let find = || patterns_showing(problem, offset, |value| goal.allows(pin, value));
                let patterns = allowed.entry((pin, offset)).or_insert_with(find);
                window.narrowed.push((inner, patterns.clone()));
            }
        }
        window
    }

    async fn try_batch(
        &mut self,
        moves: &[Move],
        windows: &[Window],
        filler: &dyn Filler,
    ) -> Result<(), Status> {
        let (task, seed) = (self.task, self.dice.roll());
        let results = vec![OnceLock::new(); windows.len()];
        let solve = |index: usize| {
            let seed = seed_for(seed, index as u64);
            results[index].get_or_init(|| solve_briefly(task, &windows[index], seed))
        };
        match task.pace {
            None => filler.spread(windows.len(), &|index| _ = solve(index)),
            Some(pace) => {
                for index in 0..windows.len() {
                    pace.allowance().await;
                    let (outcome, _) = solve(index);
                    pace.spend(outcome.tally.choices.max(1));
                }
            }
        }
        let (grid, mut repainted) = (task.problem.grid(), FxHashSet::default());
        for (index, result) in results.into_iter().enumerate() {
            let (mut outcome, mut painted) = result.into_inner().expect("every window was tried");
            // To go on without this move would lead to another map than the seed's.
            if outcome.status == Status::Cancelled {
                return Err(Status::Cancelled);
            }
            outcome.tally.attempts = 0;
            self.spent.count_in(&outcome);
            // A move still fits if nothing that it changes, or that touches that, has changed since.
            let clashes = |&(cell, pattern): &(usize, u16)| {
                let beside = || grid.neighbours(cell).into_iter().flatten();
                repainted.contains(&cell)
                    || self.cells[cell] != pattern && beside().any(|it| repainted.contains(&it))
            };
            if (repainted.is_empty() || !painted.iter().any(clashes))
                && self.judge(&windows[index], &mut painted, moves[index].aim)
            {
                repainted.extend(painted.into_iter().map(|(cell, _)| cell));
            }
        }
        Ok(())
    }

    /// Cuts `painted` down to what it changes, and paints that if every goal accepts it.
    fn judge(&mut self, window: &Window, painted: &mut Painted, aim: usize) -> bool {
        painted.retain(|&(cell, pattern)| self.cells[cell] != pattern);
        let changes = self.sites.paint(self.task.problem, painted);
        let (sites, last) = (&self.sites, self.goals.len() - 1);
        let accepts = |(index, goal): (usize, &mut Box<dyn Goal + 'a>)| {
            goal.accepts(sites, &changes, (index == last).then_some(aim))
        };
        if changes.is_empty()
            || !self.goals.iter_mut().enumerate().all(accepts)
            || !self.drift.allows(sites, &changes, self.goals[last].is_idle())
        {
            self.sites.undo(&changes);
            return false;
        }
        self.goals.iter_mut().for_each(|goal| goal.commit(sites, &changes));
        painted.iter().for_each(|&(cell, pattern)| self.cells[cell] = pattern);
        self.task.hooks.show(self.task.problem.rules(), window, self.cells, self.spent.tally);
        true
    }
}

/// One short search, which no observer sees: most are thrown away, and another move is cheaper than
/// a struggle.
fn solve_briefly(task: Task<'_>, window: &Window, seed: u64) -> (Outcome, Painted) {
    let options = task.options.clone().seed(seed).recovery(Recovery::Repair).attempts(1);
    let (options, mut painted) = (options.limit(2 * window.cells.len() as u64), Vec::new());
    let paint = |cell, pattern| painted.push((cell, pattern));
    (finish(task.unwatched().solve_window(window, &options, paint)), painted)
}
