//! Brings a solved grid to its constraints, by solving small windows of it anew.
//!
//! Constraints take their turns: distances, then amounts, then connections. The one at work proposes
//! a batch of [`Move`]s. Their windows are solved side by side against the grid as it stood, and then
//! judged one by one, in order. A move is kept if it brings that constraint nearer and breaks no
//! earlier one. Nothing here depends on the threads.

mod amount;
mod apart;
mod connected;
mod pieces;
mod proof;
mod sites;

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};
use wfclab_model::internal::{Constraint, Demand, Weight};
use wfclab_model::{Error, Output, Problem, Wave, bits};

use crate::pace::finish;
use crate::task::{Task, seed_for};
use crate::window::{Frame, Role, Window, Zone};
use crate::{Event, Hooks, Outcome, Recovery, Status, Step};
use amount::Amount;
use apart::Apart;
use connected::Connected;
use sites::{Change, Dice, Sites};

/// Calls a function with each number below a count, on any threads.
pub type Spread<'a> = dyn Fn(usize, &(dyn Fn(usize) + Sync)) + 'a;

/// The [`Spread`] of one thread.
pub fn in_turn(count: usize, work: &(dyn Fn(usize) + Sync)) {
    (0..count).for_each(work);
}

/// How many grids are solved and mended before giving up, unless the options say.
const ATTEMPTS: u32 = 4;
/// The most moves in a batch. A small grid gets fewer, since moves that overlap are wasted.
const BATCH: usize = 256;
const CELLS_PER_MOVE: usize = 512;
/// A constraint is given up once it has solved so many cells of windows and come no nearer. A
/// window counts as at least `LEAST_CHARGE`.
const PATIENCE: usize = 1 << 20;
const LEAST_CHARGE: usize = 256;

/// A window to solve anew, and what should come of it.
struct Move {
    /// The site in its middle.
    centre: usize,
    radius: usize,
    pins: Vec<(usize, Pin)>,
    /// Whether cells keep their patterns wherever the pins let them.
    keeps: bool,
    weight: Option<Weight>,
    /// A note from the constraint that proposed it to itself.
    aim: usize,
}

/// What a site must hold.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Pin {
    /// A value of the set, with a piece that reaches the sides of these bits.
    Inside(u8),
    Outside,
}

/// A constraint that is being worked on, or guarded.
trait Goal {
    /// How far it is from being met. 0 is met.
    fn distance(&self) -> usize;

    /// Whether it is met well enough to leave later constraints some room.
    fn is_settled(&self) -> bool {
        self.distance() == 0
    }

    /// What is left to do, for a message.
    fn describe(&self, sites: &Sites) -> String;

    /// Up to `most` moves. `is_free` says whether the earlier goals would let a site join the set.
    fn propose(
        &mut self,
        sites: &Sites,
        dice: &mut Dice,
        most: usize,
        is_free: &dyn Fn(usize) -> bool,
    ) -> Vec<Move>;

    fn allows(&self, pin: Pin, value: usize) -> bool;

    /// Whether `site` could take one of the `values` that are marked.
    fn has_room(&self, _site: usize, _values: &[bool]) -> bool {
        true
    }

    /// Whether to keep `changes`, which `sites` already shows. They come from this goal's own move
    /// with that `aim`, or else must only leave it met.
    fn accepts(&mut self, sites: &Sites, changes: &[Change], aim: Option<usize>) -> bool;

    /// Takes in the changes that it has just accepted.
    fn commit(&mut self, sites: &Sites, changes: &[Change]);
}

pub(crate) struct Mender<'a> {
    task: Task<'a>,
    cells: &'a mut [u16],
    sites: Sites,
    /// Those that are met, and last the one at work.
    goals: Vec<Box<dyn Goal + 'a>>,
    dice: Dice,
    /// The counts of all the searches so far.
    spent: Outcome,
}

/// The patterns whose value at `offset` is wanted, as a bitset.
pub(crate) fn patterns_showing(
    problem: &Problem,
    offset: usize,
    is_wanted: impl Fn(usize) -> bool,
) -> Vec<u64> {
    let mut allowed = vec![0; problem.rules().words()];
    let patterns = problem.legend.showing(problem.rules().patterns(), offset, is_wanted);
    patterns.into_iter().for_each(|pattern| bits::insert(&mut allowed, pattern));
    allowed
}

impl Task<'_> {
    /// Has `solve` fill the grid, and mends that until the constraints hold.
    pub async fn constrained(
        self,
        spread: &Spread<'_>,
        solve: impl AsyncFn(Task<'_>) -> Result<Outcome, Error>,
    ) -> Result<Outcome, Error> {
        let mut outcome = solve(self).await?;
        if self.problem.constraints.iter().all(Constraint::is_local) {
            return Ok(outcome);
        }
        for attempt in 1.. {
            let Some(mut output) = outcome.output.take_if(|it| it.is_complete()) else { break };
            let cells = output.cells_mut().expect("it is complete");
            let unmet;
            (unmet, outcome) = {
                let mut mender = Mender::new(self, cells, attempt.into(), outcome)?;
                (mender.satisfy(spread).await, mender.spent)
            };
            if unmet.is_none() {
                outcome.output = Some(output);
                break;
            }
            if self.hooks.is_cancelled() {
                outcome.status = Status::Cancelled;
                break;
            }
            let proof = if attempt == 1 { proof::find(self) } else { None };
            outcome.status = if proof.is_some() { Status::Unsatisfiable } else { Status::GaveUp };
            outcome.unmet = proof.or(unmet);
            if outcome.status == Status::Unsatisfiable
                || attempt == self.options.attempts.unwrap_or(ATTEMPTS)
            {
                break;
            }
            self.hooks.on_restart.inspect(|on_restart| on_restart());
            let options = self
                .options
                .clone()
                .seed(seed_for(self.options.seed, u64::MAX - u64::from(attempt)));
            outcome = solve(Task { options: &options, ..self }).await?.after(&outcome);
        }
        Ok(outcome)
    }
}

impl<'a> Mender<'a> {
    fn new(
        task: Task<'a>,
        cells: &'a mut [u16],
        attempt: u64,
        spent: Outcome,
    ) -> Result<Self, Error> {
        let (sites, dice) =
            (Sites::new(task.problem, cells)?, Dice(seed_for(!task.options.seed, attempt)));
        Ok(Self { task, cells, sites, goals: Vec::new(), dice, spent })
    }

    /// For a grid that meets its constraints, and must go on doing so.
    pub(crate) fn guarding(task: Task<'a>, cells: &'a mut [u16]) -> Result<Self, Error> {
        let mut mender = Self::new(task, cells, 0, Status::Solved.into())?;
        for constraint in mender.in_order() {
            mender.take_up(constraint);
        }
        Ok(mender)
    }

    pub(crate) fn cells(&self) -> &[u16] {
        self.cells
    }

    /// Solves `window`, and keeps that if every constraint still holds.
    pub(crate) fn offer(&mut self, window: Window, seed: u64) -> bool {
        let output = solve(self.task, &window, seed).output;
        output.is_some_and(|output| self.judge(&window, &output, None).is_some())
    }

    /// Taking some of a set away can make room for another, so surpluses go before shortfalls.
    fn in_order(&self) -> Vec<&'a Constraint> {
        let mut order =
            Vec::from_iter(self.task.problem.constraints.iter().filter(|it| !it.is_local()));
        order.sort_by_cached_key(|it| match it.demand {
            Demand::Amount(_, most) => {
                1 + usize::from(self.sites.holding(&it.members).count() <= most)
            }
            Demand::Connected(_) => 3,
            _ => 0,
        });
        order
    }

    fn take_up(&mut self, Constraint { members, demand, .. }: &'a Constraint) {
        self.goals.push(match *demand {
            Demand::Amount(least, most) => {
                Box::new(Amount::new(self.task.problem, &self.sites, members, [least, most]))
            }
            Demand::Apart(steps) => Box::new(Apart::new(&self.sites, members, steps)),
            Demand::Connected(ref drawing) => {
                Box::new(Connected::new(&self.sites, members, drawing.as_deref()))
            }
            Demand::Border(_) => unreachable!("a border is pins"),
        });
    }

    /// Returns what could not be met, if anything.
    async fn satisfy(&mut self, spread: &Spread<'_>) -> Option<String> {
        let cells = self.cells.len();
        for constraint in self.in_order() {
            self.take_up(constraint);
            let (mut best, mut idle, mut allowed) = (usize::MAX, 0, FxHashMap::default());
            loop {
                let (goal, earlier) = self.goals.split_last_mut().expect("one was just taken up");
                if goal.distance() < best {
                    (best, idle) = (goal.distance(), 0);
                }
                // Once it is met, only a little more is spent on leaving room.
                let patience =
                    if best == 0 { 4 * cells } else { PATIENCE.min(4096 * cells) + 4 * cells };
                if goal.is_settled() || goal.distance() == 0 && idle > patience {
                    break;
                }
                if idle > patience || self.task.hooks.is_cancelled() {
                    return Some(format!("{}: {}", constraint.label, goal.describe(&self.sites)));
                }
                let is_free =
                    |site| earlier.iter().all(|it| it.has_room(site, &constraint.members));
                let moves = goal.propose(
                    &self.sites,
                    &mut self.dice,
                    (cells / CELLS_PER_MOVE).clamp(1, BATCH),
                    &is_free,
                );
                let windows =
                    Vec::from_iter(moves.into_iter().map(|it| self.window_of(it, &mut allowed)));
                idle += windows
                    .iter()
                    .map(|it| it.0.cells.len().max(LEAST_CHARGE))
                    .sum::<usize>()
                    .max(LEAST_CHARGE);
                self.run(&windows, spread).await;
            }
        }
        None
    }

    /// The window of a move, and its aim. `allowed` remembers the patterns for each pin and offset.
    fn window_of(
        &self,
        it: Move,
        allowed: &mut FxHashMap<(Pin, usize), Vec<u64>>,
    ) -> (Window, usize) {
        let (problem, goal) = (self.task.problem, &self.goals[self.goals.len() - 1]);
        let grid = problem.grid();
        let locate = |site| problem.legend.locate(grid, self.sites.grid.position(site));
        let centre = locate(it.centre).0;
        // A site lies in the patterns of the cells before it too.
        let margins = problem.legend.pattern_size().map(|side| [it.radius + side - 1, it.radius]);
        let frame = Frame::new(grid, &grid.position(centre).map(|at| at..at + 1), margins);
        let mut window = frame.window(|cell, zone| match zone {
            Zone::Rim => Role::Frozen(self.cells[cell]),
            _ if it.keeps => Role::Kept(self.cells[cell]),
            _ => Role::Open,
        });
        let focus = frame.position_of(centre).map(|at| {
            [0, 1, 2].map(|it| at[it].saturating_sub((margins[it][0] - margins[it][1]) / 2))
        });
        (window.focus, window.weight) = (focus, it.weight);
        for (site, pin) in it.pins {
            let (cell, offset) = locate(site);
            let inner = frame.position_of(cell).map(|at| frame.grid.cell(at));
            if let Some(inner) = inner.filter(|&it| !matches!(window.roles[it], Role::Frozen(_))) {
                let find = || patterns_showing(problem, offset, |value| goal.allows(pin, value));
                window
                    .narrowed
                    .push((inner, allowed.entry((pin, offset)).or_insert_with(find).clone()));
            }
        }
        (window, it.aim)
    }

    async fn run(&mut self, windows: &[(Window, usize)], spread: &Spread<'_>) {
        let (task, seed) = (self.task, self.dice.roll());
        let outcomes = Vec::from_iter(windows.iter().map(|_| OnceLock::new()));
        let work = |it: usize| {
            _ = outcomes[it].set(solve(task, &windows[it].0, seed_for(seed, it as u64)))
        };
        match task.pace {
            None => spread(windows.len(), &work),
            Some(pace) => {
                for (index, outcome) in outcomes.iter().enumerate() {
                    pace.allowance().await;
                    work(index);
                    pace.spend(outcome.get().map_or(0, |it| it.tally.choices).max(1));
                }
            }
        }
        let mut repainted = FxHashSet::default();
        for ((window, aim), outcome) in
            windows.iter().zip(outcomes.into_iter().filter_map(OnceLock::into_inner))
        {
            self.spent.tally += crate::Tally { attempts: 0, ..outcome.tally };
            self.spent.work += &outcome.work;
            let Some(output) = outcome.output else { continue };
            // A move still fits if nothing that it changes, or that touches that, has changed since.
            let changed = window
                .painted(&output)
                .filter(|&(cell, it)| self.cells[cell] != it || repainted.contains(&cell));
            let around = changed.flat_map(|(cell, _)| {
                task.problem.grid().neighbours(cell).into_iter().flatten().chain([cell])
            });
            if repainted.is_empty() || !around.into_iter().any(|cell| repainted.contains(&cell)) {
                repainted.extend(self.judge(window, &output, Some(*aim)).into_iter().flatten());
            }
        }
    }

    /// Paints a solved window if every goal accepts that, and returns the cells that changed.
    fn judge(
        &mut self,
        window: &Window,
        output: &Output,
        aim: Option<usize>,
    ) -> Option<Vec<usize>> {
        let painted =
            Vec::from_iter(window.painted(output).filter(|&(cell, it)| self.cells[cell] != it));
        let changes = self.sites.paint(self.task.problem, &painted);
        let (sites, last) = (&self.sites, self.goals.len() - 1);
        let accepts = |(index, goal): (usize, &mut Box<dyn Goal + 'a>)| {
            goal.accepts(sites, &changes, aim.filter(|_| index == last))
        };
        if changes.is_empty() || !self.goals.iter_mut().enumerate().all(accepts) {
            self.sites.undo(&changes);
            return None;
        }
        self.goals.iter_mut().for_each(|goal| goal.commit(sites, &changes));
        painted.iter().for_each(|&(cell, pattern)| self.cells[cell] = pattern);
        if let Some(on_step) = self.task.hooks.on_step {
            let mut wave = Wave::new(self.task.problem.rules(), window.grid);
            let (words, cells) = (wave.rules().words(), Vec::from_iter(0..window.cells.len()));
            for (domain, &outer) in wave.raw().domains.chunks_mut(words).zip(&window.cells) {
                domain.fill(0);
                bits::insert(domain, self.cells[outer].into());
            }
            on_step(&Step {
                event: Event::Reopen,
                tally: self.spent.tally,
                wave: &wave,
                cells: &cells,
                window: Some(window),
            });
        }
        Some(painted.into_iter().map(|it| it.0).collect())
    }
}

/// One short search, which no observer sees: most are thrown away, and another move is cheaper than
/// a struggle.
fn solve(task: Task<'_>, window: &Window, seed: u64) -> Outcome {
    let options = task.options.clone().seed(seed).recovery(Recovery::Repair).attempts(1);
    let options = options.limit(2 * window.cells.len() as u64);
    let mut outcome = finish(
        Task { options: &options, hooks: Hooks::default(), pace: None, ..task }
            .search(Some(window)),
    );
    outcome.output.take_if(|it| !it.is_complete());
    outcome
}
