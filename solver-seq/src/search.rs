//! The search: choose a cell, collapse it, propagate, and recover from contradictions.
//!
//! Every decision here rests on fixed points of propagation and on the seed. None rests on the
//! order in which a propagator touched cells, or on a wave that it left at a contradiction.

mod attempt;
mod backlog;
mod buckets;
mod chooser;
mod entropy;
mod follow;
mod glance;
mod recover;
mod repair;
mod rewind;
mod sprint;
mod start;
mod weights;

pub(crate) use attempt::ADAPTIVE;
pub use attempt::other_order;
pub(crate) use entropy::Entropy;
pub(crate) use rewind::trail_bytes;
pub(crate) use sprint::{Domains, SprintTables};

use std::sync::atomic::Ordering::Relaxed;

use wfclab_model::internal::Weight;
use wfclab_model::{Output, Problem, Propagator, Wave, bits};

use crate::cpu::Cpu;
use crate::pace::Pace;
use crate::random::Random;
use crate::task::Task;
use crate::trouble::Failures;
use crate::window::{Role, Window};
use crate::{Conflict, Event, Hooks, Options, Outcome, Recovery, Solver, Status, Step, Tally};
use attempt::{Attempt, Turn};
use backlog::Backlog;
use chooser::Chooser;
use follow::Follower;
use sprint::Sprint;

/// Progress is reported once in this many choices, or sooner if they take this much effort.
const CHOICES_PER_REPORT: u64 = 1024;
const EFFORT_PER_REPORT: u64 = 1 << 16;

pub(crate) struct Search<'a> {
    solver: &'a Solver,
    problem: &'a Problem,
    window: Option<&'a Window>,
    options: &'a Options,
    hooks: Hooks<'a>,
    pace: Option<&'a Pace>,
    /// The count of choices at which the search pauses.
    pause_at: u64,
    /// The count of choices at which the limit on look-ahead next falls. It is the glance's own
    /// figure, kept here since each choice tests it and most attempts have no glance to ask.
    limit_falls_at: u64,
    /// What scales the weights; nearly always nothing.
    weights: Vec<&'a Weight>,
    wave: Wave,
    propagator: Box<dyn Propagator + 'a>,
    chooser: Chooser,
    backlog: Backlog,
    sprint: Sprint,
    /// Present while the attempt follows examples.
    follower: Option<Box<Follower<'a>>>,
    random: Random,
    /// The fixed point of the pins and of the proved bans; empty while that is the full wave.
    root: Vec<u64>,
    /// The last fixed point, to go back to after a contradiction; empty for `restart`.
    stable: Vec<u64>,
    attempt: Attempt,
    /// The counts of the earlier attempts, which observers see added to these.
    before: Tally,
    tally: Tally,
    failures: Failures,
    /// The most cells that an earlier attempt on this wave decided.
    furthest: usize,
    /// The effort at which progress is reported next.
    report_at: u64,
}

/// Why a run of choices ended.
enum Halt {
    Over(Status),
    Paused,
    Failed { cell: usize, pattern: usize },
}

impl<'a> Search<'a> {
    /// The search that follows the attempts counted in `before`. It makes one, unless restarting.
    pub(crate) fn new(task: Task<'a>, window: Option<&'a Window>, before: Tally) -> Self {
        let Task { solver, problem, options, hooks, pace, pool } = task;
        let wave = Wave::new(&solver.rules, window.map_or(problem.grid(), |window| window.grid));
        let is_ours = |cell: usize| window.is_none_or(|window| window.roles[cell] != Role::Ahead);
        let ranked = if options.only_propagates() { 0 } else { wave.cells() };
        let guide =
            problem.guide.as_ref().filter(|_| ranked > 0 && window.is_none_or(|it| it.follows));
        let turn = Turn::new(options, before.attempts, guide.is_some(), window.is_some());
        let attempt = Attempt::new(options, turn, &solver.rules, wave.cells());
        let follower = |guide| Box::new(Follower::new(guide, problem, window));
        Self {
            solver,
            problem,
            window,
            options,
            hooks,
            pace,
            weights: problem
                .weights
                .iter()
                .chain(window.and_then(|it| it.weight.as_ref()))
                .collect(),
            pause_at: u64::MAX,
            limit_falls_at: u64::MAX,
            propagator: match pool {
                Some(pool) => solver.prepared(options).propagator_on(&wave, pool),
                None => solver.prepared(options).propagator(&wave),
            },
            chooser: Chooser::new(ranked, solver.entropy.levels(options.heuristic), is_ours),
            backlog: Backlog::new(ranked),
            sprint: Sprint::default(),
            follower: guide.filter(|_| attempt.follows).map(follower),
            attempt,
            wave,
            random: Random::new(options.seed, before.attempts.into()),
            root: Vec::new(),
            stable: Vec::new(),
            before,
            tally: Tally { attempts: 1, ..Tally::default() },
            failures: Failures::default(),
            furthest: 0,
            report_at: EFFORT_PER_REPORT,
        }
    }

    pub(crate) async fn run(&mut self) -> Outcome {
        let mut last_failure = None;
        let mut status = self.start().err();
        let status = loop {
            if let Some(status) = status {
                break status;
            }
            let before = self.tally.choices;
            if let Some(pace) = self.pace {
                self.pause_at = before.saturating_add(pace.choices.load(Relaxed));
            }
            let halt = self.advance();
            self.pace.inspect(|pace| pace.spend(self.tally.choices - before));
            status = match halt {
                Halt::Paused => {
                    self.pace.expect("only a pace pauses").allowance().await;
                    None
                }
                Halt::Over(status) => Some(status),
                Halt::Failed { cell, pattern } => {
                    last_failure = Some(cell);
                    self.recover(cell, pattern).err()
                }
            };
        };
        let mut outcome = Outcome::from(status);
        outcome.tally = self.tally;
        outcome.stood_in = self.solver.stand_in(self.options).is_some();
        outcome.work = self.wave.log().work();
        match status {
            Status::Solved | Status::Partial => {
                outcome.output = Some(Output::taken_from(&mut self.wave))
            }
            Status::Unsatisfiable => {
                outcome.conflict =
                    last_failure.map(|cell| Conflict::at_choice(self.problem, self.window, cell));
            }
            Status::GaveUp => {
                let furthest = self.furthest.max(self.attempt.furthest());
                outcome.trouble = self.failures.worst(self.problem.grid(), self.window, furthest);
            }
            _ => {}
        }
        outcome
    }

    /// Makes choices until one fails or none is left. Short domains get a loop of their own.
    fn advance(&mut self) -> Halt {
        match self.solver.rules.words() {
            1 => self.advance_on::<1>(),
            2 => self.advance_on::<2>(),
            3 => self.advance_on::<3>(),
            4 => self.advance_on::<4>(),
            _ => self.advance_on::<0>(),
        }
    }

    fn advance_on<const WORDS: usize>(&mut self) -> Halt {
        let words = self.solver.rules.words();
        Cpu::detect().run(
            #[inline(always)]
            || self.choose_and_propagate(if WORDS == 0 { words } else { WORDS }),
        )
    }

    #[inline(always)]
    fn choose_and_propagate(&mut self, words: usize) -> Halt {
        let sprint = if words == 1 { self.sprint_tables() } else { None };
        loop {
            if let Some(tables) = sprint
                && self.attempt.urgent.is_empty()
                && self.tally.choices >= self.sprint.rests_until
                && let Some((cell, pattern)) = self.sprint(tables)
            {
                self.tally.choices += 1;
                self.decide(cell, pattern, words);
                match self.settle(cell, pattern, false, words) {
                    Ok(()) => continue,
                    Err(halt) => return halt,
                }
            }
            let Some(cell) = self.next_cell(words) else { return Halt::Over(Status::Solved) };
            if self.options.limit.is_some_and(|limit| self.attempt.choices >= limit) {
                return Halt::Over(Status::Partial);
            }
            if self.hooks.is_cancelled() {
                return Halt::Over(Status::Cancelled);
            }
            if self.tally.choices == self.pause_at {
                return Halt::Paused;
            }
            self.tally.choices += 1;
            if self.tally.choices == self.limit_falls_at {
                self.apply_limit();
            }
            if let Some(on_progress) = self.hooks.on_progress
                && (self.tally.choices.is_multiple_of(CHOICES_PER_REPORT)
                    || self.attempt.effort() >= self.report_at)
            {
                self.report_at = self.attempt.effort() + EFFORT_PER_REPORT;
                on_progress(self.wave.cells() - self.chooser.open());
            }

            let laid = if self.follower.is_some() { self.lay_patch(cell) } else { None };
            let (cell, pattern) = laid.unwrap_or_else(
                #[inline(always)]
                || (cell, self.collapse_at_random(cell, words)),
            );
            if let Err(halt) = self.settle(cell, pattern, laid.is_some(), words) {
                return halt;
            }
        }
    }

    /// Propagates a choice unless that `is_done`, and accepts it.
    #[inline(always)]
    fn settle(
        &mut self,
        cell: usize,
        pattern: usize,
        is_done: bool,
        words: usize,
    ) -> Result<(), Halt> {
        if !is_done && self.propagator.propagate(&mut self.wave, &[cell]).is_err() {
            return Err(Halt::Failed { cell, pattern });
        }
        self.attempt.choices += 1;
        self.attempt.at_root = false;
        if self.attempt.recovery == Recovery::Rewind {
            self.attempt.trail.begin_choice(words);
            self.save_to_trail(words);
        }
        self.attempt.choosing += self.commit(words, Event::Choice { cell, pattern });
        Ok(())
    }

    #[inline(always)]
    fn collapse_at_random(&mut self, cell: usize, words: usize) -> usize {
        let random = self.random.next();
        let pattern = match self.weights.is_empty() {
            true => self.solver.entropy.draw(&self.wave.domains()[cell * words..][..words], random),
            false => self.draw_scaled(cell, random),
        };
        self.decide(cell, pattern, words);
        pattern
    }

    #[inline(always)]
    fn decide(&mut self, cell: usize, pattern: usize, words: usize) {
        let raw = self.wave.raw();
        let domain = &mut raw.domains[cell * words..][..words];
        for (index, word) in domain.iter_mut().enumerate() {
            *word = u64::from(index == pattern / 64) << (pattern % 64);
        }
        raw.log.touch(cell);
    }

    #[inline(always)]
    fn next_cell(&mut self, words: usize) -> Option<usize> {
        while let Some(&cell) = self.attempt.urgent.last() {
            if self.chooser.is_open(cell) {
                return Some(cell);
            }
            self.attempt.urgent.pop();
        }
        let (entropy, heuristic) = (&self.solver.entropy, self.attempt.heuristic);
        let (mut cell, mut level) = self.chooser.next()?;
        if let Some(narrow) = self.backlog.narrow() {
            if bits::count(&self.wave.domains()[cell * words..][..words]) > narrow {
                self.rank_backlog(words);
                (cell, _) = self.chooser.next()?;
            }
            return Some(cell);
        }
        if level >= self.backlog.floor().level {
            self.rank_backlog(words);
            (cell, level) = self.chooser.next()?;
            self.backlog.raise(entropy.floor_above(heuristic, level));
        }
        self.backlog.note_choice(level, |level| entropy.floor_above(heuristic, level));
        Some(cell)
    }

    #[inline(always)]
    fn rank_backlog(&mut self, words: usize) {
        let domains = self.wave.domains();
        let levels = self.solver.entropy.levels_in(domains, words, self.attempt.heuristic);
        self.chooser.update(self.backlog.drain(), levels);
    }

    /// Accepts the wave, which is at a fixed point, and ranks the cells that changed on the way.
    /// Returns how many those are, unless restarting.
    #[inline(always)]
    fn commit(&mut self, words: usize, event: Event) -> u64 {
        let is_choice = matches!(event, Event::Choice { .. });
        // Here a stale level bears on the choice, so which are stale must not rest on the log.
        if !is_choice && self.backlog.narrow().is_some() {
            self.rank_backlog(words);
        }
        let (domains, heuristic) = (self.wave.domains(), self.attempt.heuristic);
        let domain = |cell: usize| &domains[cell * words..][..words];
        let mut urgent = self.wave.log().touched();
        // Only a cell that lost patterns can wait: a reopened one may be ranked far too low.
        if is_choice && self.backlog.is_in_use() {
            let chooser = &self.chooser;
            urgent = match chooser.has_heat() {
                true => self.backlog.sift(
                    urgent,
                    #[inline(always)]
                    |cell| bits::count(domain(cell)) * usize::from(!chooser.is_hot(cell)),
                ),
                false => self.backlog.sift(
                    urgent,
                    #[inline(always)]
                    |cell| bits::count(domain(cell)),
                ),
            };
        }
        let levels = self.solver.entropy.levels_in(domains, words, heuristic);
        self.chooser.update(urgent.iter().copied(), levels);
        if self.hooks.on_step.is_some() {
            self.observe(event, self.wave.log().touched());
        }
        if let Some(follower) = &mut self.follower {
            follower.note(&self.wave, self.wave.log().touched().iter().copied());
        }
        let (raw, mut changed) = (self.wave.raw(), 0);
        if self.stable.is_empty() {
            raw.log.clear(drop);
        } else {
            let stable = &mut self.stable[..];
            raw.log.clear(
                #[inline(always)]
                |cell| {
                    let now = &raw.domains[cell * words..][..words];
                    let mut differs = 0;
                    for (before, &now) in stable[cell * words..][..words].iter_mut().zip(now) {
                        differs |= std::mem::replace(before, now) ^ now;
                    }
                    changed += u64::from(differs != 0);
                },
            );
        }
        changed
    }

    #[cold]
    fn observe(&self, event: Event, cells: &[usize]) {
        let Some(on_step) = self.hooks.on_step else { return };
        let outer = |cell| Window::outer(self.window, cell);
        let event = match event {
            Event::Choice { cell, pattern } => Event::Choice { cell: outer(cell), pattern },
            Event::Contradiction { cell } => Event::Contradiction { cell: outer(cell) },
            other => other,
        };
        let mut tally = self.before;
        tally += self.tally;
        on_step(&Step { event, tally, wave: &self.wave, cells, window: self.window });
    }
}
