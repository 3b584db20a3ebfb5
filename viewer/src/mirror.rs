//! A copy of the wave that follows a search's steps, and remembers what has yet to be drawn.

use std::thread::{self, ThreadId};

use rustc_hash::FxHashMap;
use serde::Serialize;
use wfclab_model::{Grid, Output, Problem, Wave, bits};
use wfclab_par::Plan;
use wfclab_seq::{Event, Outcome, Step, Tally};

/// The bits of [`Mark::trouble`].
const REOPENED: u32 = 1;
const CONTRADICTED: u32 = 2;

/// What the overlays show of a cell.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Mark {
    pub(crate) revisions: u32,
    pub(crate) trouble: u32,
    /// Its region's number plus 1, once work on that has begun.
    pub(crate) region: u32,
    pub(crate) thread: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Counters {
    pub(crate) collapsed: usize,
    pub(crate) choices: u64,
    pub(crate) revisions: u64,
    pub(crate) contradictions: u64,
    pub(crate) reopened: u64,
    pub(crate) attempts: u32,
}

/// A set of cells that keeps their order.
pub(crate) struct Pending {
    cells: Vec<usize>,
    holds: Vec<bool>,
}

impl Pending {
    fn add(&mut self, cell: usize) {
        if !std::mem::replace(&mut self.holds[cell], true) {
            self.cells.push(cell);
        }
    }

    pub(crate) fn take(&mut self) -> Vec<usize> {
        self.cells.iter().for_each(|&cell| self.holds[cell] = false);
        std::mem::take(&mut self.cells)
    }
}

pub(crate) struct Mirror {
    wave: Wave,
    plan: Option<Plan>,
    pub(crate) marks: Vec<Mark>,
    pub(crate) undrawn: Pending,
    pub(crate) remarked: Pending,
    /// The cells of the last step.
    pub(crate) touched: Vec<usize>,
    pub(crate) counters: Counters,
    /// Each region counts for itself, from 0 at each try.
    tallies: FxHashMap<Option<usize>, Tally>,
    threads: Vec<ThreadId>,
}

impl Mirror {
    /// Starts with the pins, before any propagation, and with every cell still to be drawn.
    pub(crate) fn new(problem: &Problem, plan: Option<Plan>) -> Self {
        let cells = problem.grid().cells();
        let collapsed = if problem.rules().patterns() == 1 { cells } else { 0 };
        let mut mirror = Self {
            wave: Wave::new(problem.rules(), problem.grid()),
            plan,
            marks: vec![Mark::default(); cells],
            undrawn: Pending { cells: (0..cells).collect(), holds: vec![true; cells] },
            remarked: Pending { cells: Vec::new(), holds: vec![false; cells] },
            touched: Vec::new(),
            counters: Counters { collapsed, attempts: 1, ..Counters::default() },
            tallies: FxHashMap::default(),
            threads: Vec::new(),
        };
        problem.pinned_cells().for_each(|cell| mirror.set(cell, problem.domain(cell)));
        mirror
    }

    pub(crate) fn grid(&self) -> Grid {
        self.wave.grid()
    }

    pub(crate) fn patterns(&self, cell: usize) -> impl Iterator<Item = usize> + Clone + '_ {
        bits::ones(self.wave.domain(cell))
    }

    pub(crate) fn snapshot(&self) -> Output {
        Output::from_wave(&self.wave)
    }

    /// Follows one step. It must be called on the thread that took it.
    pub(crate) fn apply(&mut self, step: &Step<'_>) {
        let event = step.event();
        self.count(step);
        self.touched.clear();
        if let Event::Contradiction { cell } = event {
            self.mark(cell, |mark| mark.trouble |= CONTRADICTED);
            self.touched.push(cell);
        }
        for change in step.changes() {
            let mut words = change.domain.iter().zip(self.wave.domain(change.cell));
            let reopened = event == Event::Reopen && words.any(|(now, before)| now & !before != 0);
            self.mark(change.cell, |mark| {
                mark.revisions = mark.revisions.saturating_add(change.revisions);
                mark.trouble |= if reopened { REOPENED } else { 0 };
            });
            self.counters.revisions += u64::from(change.revisions);
            self.set(change.cell, change.domain);
            if event != Event::Start {
                self.touched.push(change.cell);
            }
        }
        if event == Event::Start {
            self.claim(step);
        }
    }

    /// Takes the search's last word, which includes work that no step showed.
    pub(crate) fn finish(&mut self, outcome: &Outcome) {
        let Tally { attempts, choices, contradictions, reopened, .. } = outcome.tally;
        let (collapsed, revisions) = (self.counters.collapsed, outcome.work.revisions);
        self.counters =
            Counters { collapsed, choices, revisions, contradictions, reopened, attempts };
        if let Some(conflict) = &outcome.conflict {
            self.mark(conflict.cell, |mark| mark.trouble |= CONTRADICTED);
        }
        let Some(output) = &outcome.output else { return };
        let mut domain = vec![0; self.wave.rules().words()];
        for cell in 0..self.wave.cells() {
            domain.fill(0);
            output.patterns(cell).for_each(|pattern| bits::insert(&mut domain, pattern));
            self.set(cell, &domain);
        }
    }

    fn set(&mut self, cell: usize, domain: &[u64]) {
        let held = &mut self.wave.raw().domains[cell * domain.len()..][..domain.len()];
        if held != domain {
            self.counters.collapsed += usize::from(bits::count(domain) == 1);
            self.counters.collapsed -= usize::from(bits::count(held) == 1);
            held.copy_from_slice(domain);
            self.undrawn.add(cell);
        }
    }

    fn mark(&mut self, cell: usize, change: impl FnOnce(&mut Mark)) {
        let before = self.marks[cell];
        change(&mut self.marks[cell]);
        if self.marks[cell] != before {
            self.remarked.add(cell);
        }
    }

    fn count(&mut self, step: &Step<'_>) {
        let now = step.tally();
        let before = self.tallies.insert(step.region(), now).unwrap_or_default();
        self.counters.choices += now.choices.saturating_sub(before.choices);
        self.counters.contradictions += now.contradictions.saturating_sub(before.contradictions);
        self.counters.reopened += now.reopened.saturating_sub(before.reopened);
        if step.region().is_none() {
            self.counters.attempts = now.attempts + u32::from(self.plan.is_some());
        }
    }

    /// Marks the cells of the region that a step starts as this thread's, but not its margin.
    fn claim(&mut self, step: &Step<'_>) {
        let id = thread::current().id();
        let thread = self.threads.iter().position(|&it| it == id).unwrap_or_else(|| {
            self.threads.push(id);
            self.threads.len() - 1
        });
        let bounds = step.region().zip(self.plan.as_ref()).map(|(it, plan)| plan.bounds(it));
        let region = step.region().map_or(0, |region| region as u32 + 1);
        for change in step.changes() {
            let position = self.grid().position(change.cell);
            if bounds.iter().flatten().zip(position).all(|(span, at)| span.contains(&at)) {
                self.mark(change.cell, |mark| {
                    mark.region = region;
                    mark.thread = if region == 0 { 0 } else { thread as u32 };
                });
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use parking_lot::Mutex;
    use wfclab_model::input::{Input, Settings};
    use wfclab_par::{Pool, Regions, Solver};
    use wfclab_seq::{Hooks, Options, Recovery, strategy};

    use super::*;

    #[test]
    fn the_steps_alone_lead_to_the_output_and_its_counts() {
        let model = Input::open("canals").unwrap().entries()[0].load(&Settings::default()).unwrap();
        let solver =
            Solver::new(model.rules(), &strategy::tuned(), &Pool::new(2).unwrap()).unwrap();
        let mut repaired = false;
        for (seed, &recovery) in (0..9).zip(Recovery::ALL.iter().cycle()) {
            // Large enough to meet contradictions, and small enough for restarts to get past them.
            let side = if recovery == Recovery::Restart { 16 } else { 48 };
            let problem = model.problem([side, side, 1], false).unwrap();
            let regions = if seed < 6 { Regions::Off } else { Regions::Side(8) };
            let mut options = Options::seeded(seed);
            options.recovery = recovery;
            let plan = Plan::new(problem.grid(), &options, regions).unwrap();
            let mirror = Mutex::new(Mirror::new(&problem, plan));
            let on_step = |step: &Step<'_>| mirror.lock().apply(step);
            let mut hooks = Hooks::default();
            hooks.on_step = Some(&on_step);
            let outcome = solver.solve(&problem, &options, regions, hooks).unwrap();

            let mirror = mirror.into_inner();
            assert_eq!(Some(mirror.snapshot()), outcome.output, "seed {seed}");
            assert_eq!(mirror.counters.collapsed, side * side);
            assert_eq!(mirror.counters.choices, outcome.tally.choices, "seed {seed}");
            assert_eq!(mirror.counters.contradictions, outcome.tally.contradictions, "seed {seed}");
            let by_regions = outcome.regions.is_some_and(|report| !report.whole_grid);
            let in_first = mirror.marks.iter().filter(|mark| mark.region == 1).count();
            assert_eq!(in_first, if by_regions { 8 * 8 } else { 0 });
            repaired |= mirror.marks.iter().any(|mark| mark.trouble & REOPENED != 0);
        }
        assert!(repaired, "no seed met a contradiction, so recovery went untested");
    }
}
