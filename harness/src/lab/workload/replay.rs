//! Recorded work for a propagator: the cells that are decided, step by step, with no search.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;

use parking_lot::Mutex;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use rustc_hash::FxHashMap;
use wfclab_model::{Error, Grid, Output, Problem, Wave, bits, check};
use wfclab_seq::internal::{Cpu, Kernel, Tables};
use wfclab_seq::{Event, Hooks, LookAhead, Options, Solver};

use super::rounds::Rounds;

/// A replay of a known solution decides at most one cell in so many.
pub(super) const SPARSEST: usize = 40;
/// It also ends with the step that reaches either of these, so that slow strategies can take part.
const MOST_WORK: u64 = 1 << 15;
const MOST_STEPS: usize = 512;
/// The warm-up's seed, and the round's.
const SEEDS_KEPT: usize = 2;
const MINIATURE_SIDE: usize = 15;

/// Where the steps of a replay come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    /// The choices of a solve that stood in its output, one to a step.
    Choices,
    /// So many cells of a known solution to a step, in random order.
    Known(usize),
}

/// Cells, each with the pattern that it gets, and then one propagation.
pub(crate) type Step = Vec<(usize, usize)>;

/// Some steps, and the domains that they must leave.
pub(crate) struct Leg {
    pub(crate) steps: Vec<Step>,
    pub(crate) fixed_point: Vec<u64>,
}

/// The work of one seed.
pub(crate) struct Replay {
    /// Two halves, since a wave that is all decided would hide a propagator that stops short.
    pub(crate) legs: Vec<Leg>,
    /// The revisions and the rounds that [`Rounds`] took.
    pub(crate) work: u64,
    pub(crate) span: u64,
}

impl Replay {
    pub(crate) fn steps(&self) -> impl Iterator<Item = &Step> {
        self.legs.iter().flat_map(|leg| &leg.steps)
    }
}

/// Records the replays of one workload.
pub(crate) struct Recorder {
    pub(crate) source: Source,
    problem: Problem,
    options: Options,
    solver: Solver,
    tables: Tables,
    solution: Output,
    /// The fixed point of the problem's own pins, where every replay starts.
    pub(crate) root: Vec<u64>,
    kept: RefCell<VecDeque<(u64, Rc<Replay>)>>,
    estimates: RefCell<FxHashMap<&'static str, Duration>>,
}

impl Recorder {
    /// `None` if the search finds no solution.
    pub(super) fn new(
        source: Source,
        problem: &Problem,
        options: &Options,
    ) -> Result<Option<Self>, Error> {
        let (solver, rules) = (Solver::new(problem.rules()), problem.rules());
        let quickly = options.clone().look_ahead(LookAhead::Auto);
        let solution = solver.solve(problem, &quickly)?.output.filter(Output::is_complete);
        let tables = Tables::new(rules, Cpu::detect(), Kernel::Fastest);
        let mut wave = Wave::new(rules, problem.grid());
        let pin = |cell| wave.restrict(cell, problem.domain(cell)).map(drop);
        let is_sound = problem.pinned_cells().try_for_each(pin).is_ok()
            && Rounds::new(&tables, &wave)
                .propagate(&mut wave, (0..problem.grid().cells()).collect())
                .is_ok();
        Ok(solution.filter(|_| is_sound).map(|solution| Self {
            source,
            problem: problem.clone(),
            options: options.clone(),
            solver,
            tables,
            solution,
            root: wave.domains().to_vec(),
            kept: RefCell::default(),
            estimates: RefCell::default(),
        }))
    }

    pub(crate) fn replay(&self, seed: u64) -> Result<Rc<Replay>, Error> {
        let mut kept = self.kept.borrow_mut();
        let replay = match kept.iter().position(|(known, _)| *known == seed) {
            Some(place) => kept.remove(place).expect("it was just found").1,
            None => Rc::new(self.record(seed)?),
        };
        kept.truncate(SEEDS_KEPT - 1);
        kept.push_front((seed, Rc::clone(&replay)));
        Ok(replay)
    }

    /// How long a replay takes a `strategy`, by one `trial` for all of its columns.
    pub(crate) fn estimate(
        &self,
        strategy: &'static str,
        trial: impl FnOnce() -> Result<Duration, Error>,
    ) -> Result<Duration, Error> {
        let known = self.estimates.borrow().get(strategy).copied();
        let estimate = known.map_or_else(trial, Ok)?;
        self.estimates.borrow_mut().insert(strategy, estimate);
        Ok(estimate)
    }

    /// A corner of the solution as a grid of its own, one step there, and the work of that.
    pub(crate) fn miniature(&self) -> Result<(Grid, Step, u64), Error> {
        let whole = self.problem.grid();
        let [width, height, layers] = whole.size().map(|side| side.min(MINIATURE_SIDE));
        let grid = Grid::new_3d(width, height, layers)?.staggered(whole.stagger());
        let pattern = |cell| Some((cell, self.solution.pattern(whole.cell(grid.position(cell)))?));
        let step = Vec::from_iter((0..grid.cells()).step_by(SPARSEST).filter_map(pattern));
        let mut wave = Wave::new(self.problem.rules(), grid);
        let mut rounds = Rounds::new(&self.tables, &wave);
        take(&step, &mut wave, &mut rounds)?;
        Ok((grid, step, rounds.work))
    }

    fn record(&self, seed: u64) -> Result<Replay, Error> {
        let (decisions, width, most_steps, most_work) = match self.source {
            Source::Choices => (self.choices(seed)?, 1, usize::MAX, u64::MAX),
            Source::Known(width) => {
                let steps = (self.problem.grid().cells() / SPARSEST / width).clamp(1, MOST_STEPS);
                (self.shuffled_solution(seed), width, steps, MOST_WORK)
            }
        };
        // The first pass finds the steps, and the second the fixed points between them.
        let (mut wave, mut decisions, mut steps) =
            (self.start(), decisions.into_iter(), Vec::new());
        let mut rounds = Rounds::new(&self.tables, &wave);
        while steps.len() < most_steps && rounds.work < most_work {
            let is_open = |&(cell, _): &(usize, usize)| bits::count(wave.domain(cell)) > 1;
            let step = Vec::from_iter(decisions.by_ref().filter(is_open).take(width));
            if step.is_empty() {
                break;
            }
            take(&step, &mut wave, &mut rounds)?;
            steps.push(step);
        }
        let last = self.leg(steps.split_off(steps.len() / 2), &wave)?;
        let mut legs = Vec::new();
        if !steps.is_empty() {
            let mut wave = self.start();
            let mut rounds = Rounds::new(&self.tables, &wave);
            take(&steps.concat(), &mut wave, &mut rounds)?;
            legs.push(self.leg(steps, &wave)?);
        }
        legs.push(last);
        Ok(Replay { legs, work: rounds.work, span: rounds.span })
    }

    fn start(&self) -> Wave {
        let mut wave = Wave::new(self.problem.rules(), self.problem.grid());
        wave.raw().domains[..self.root.len()].copy_from_slice(&self.root);
        wave
    }

    fn leg(&self, steps: Vec<Step>, wave: &Wave) -> Result<Leg, Error> {
        check(&self.problem, &Output::from_wave(wave)).map_err(Error::new)?;
        Ok(Leg { steps, fixed_point: wave.domains().to_vec() })
    }

    /// If the search gives up, they are those before its first contradiction.
    fn choices(&self, seed: u64) -> Result<Step, Error> {
        let events = Mutex::new(Vec::new());
        let on_step = |step: &wfclab_seq::Step<'_>| events.lock().push(step.event());
        let (options, hooks) =
            (self.options.clone().seed(seed), Hooks::default().on_step(&on_step));
        let output = self.solver.solve_with(&self.problem, &options, hooks)?.output;
        let events = events.into_inner();
        let stretch = match output {
            Some(_) => events.rsplit(|event| *event == Event::Start).next(),
            None => events.split(|event| matches!(event, Event::Contradiction { .. })).next(),
        };
        let stood = |event: &Event| match *event {
            Event::Choice { cell, pattern } => output
                .as_ref()
                .is_none_or(|it| it.pattern(cell) == Some(pattern))
                .then_some((cell, pattern)),
            _ => None,
        };
        Ok(stretch.unwrap_or_default().iter().filter_map(stood).collect())
    }

    fn shuffled_solution(&self, seed: u64) -> Step {
        let pattern = |cell| Some((cell, self.solution.pattern(cell)?));
        let mut cells = Vec::from_iter((0..self.problem.grid().cells()).filter_map(pattern));
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        for last in 1..cells.len() {
            cells.swap(last, (random.next_u64() % (last as u64 + 1)) as usize);
        }
        cells
    }
}

fn take(step: &Step, wave: &mut Wave, rounds: &mut Rounds) -> Result<(), Error> {
    let mut changed = Vec::new();
    decide(step, wave, &mut changed);
    rounds.propagate(wave, changed).map_err(|_| Error::new("a solution's own cells clash"))
}

/// Leaves each cell of `step` only its pattern, and lists them as `changed`.
#[inline]
pub(crate) fn decide(step: &Step, wave: &mut Wave, changed: &mut Vec<usize>) {
    let (words, raw) = (wave.rules().words(), wave.raw());
    changed.clear();
    for &(cell, pattern) in step {
        for (index, word) in raw.domains[cell * words..][..words].iter_mut().enumerate() {
            *word &= u64::from(index == pattern / 64) << (pattern % 64);
        }
        raw.log.touch(cell);
        changed.push(cell);
    }
}
