//! What the overlays and the counters show of a search's steps.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use serde::Serialize;
use wfclab_model::{Grid, Problem, bits};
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

pub(crate) struct Marks {
    grid: Grid,
    plan: Option<Plan>,
    pub(crate) marks: Vec<Mark>,
    /// The cells whose marks have yet to be sent.
    pub(crate) unsent: BTreeSet<usize>,
    /// The patterns left in each cell.
    left: Vec<usize>,
    /// The cells of the last step.
    pub(crate) touched: Vec<usize>,
    pub(crate) counters: Counters,
    /// Each region counts for itself, from 0 at each try.
    tallies: FxHashMap<Option<usize>, Tally>,
}

impl Marks {
    pub(crate) fn new(problem: &Problem, plan: Option<Plan>) -> Self {
        let grid = problem.grid();
        Self {
            grid,
            plan,
            marks: vec![Mark::default(); grid.cells()],
            unsent: BTreeSet::new(),
            left: vec![problem.rules().patterns(); grid.cells()],
            touched: Vec::new(),
            counters: Counters { attempts: 1, ..Counters::default() },
            tallies: FxHashMap::default(),
        }
    }

    /// Follows one step. Its lane stands for the thread that would have taken it.
    pub(crate) fn apply(&mut self, step: &Step<'_>, lane: usize) {
        let event = step.event();
        self.count(step);
        self.touched.clear();
        if let Event::Contradiction { cell } = event {
            self.mark(cell, |mark| mark.trouble |= CONTRADICTED);
            self.touched.push(cell);
        }
        for change in step.changes() {
            let left = bits::count(change.domain);
            let before = std::mem::replace(&mut self.left[change.cell], left);
            self.mark(change.cell, |mark| {
                mark.revisions = mark.revisions.saturating_add(change.revisions);
                mark.trouble |= if event == Event::Reopen && left > before { REOPENED } else { 0 };
            });
            self.counters.revisions += u64::from(change.revisions);
            self.touched.extend((event != Event::Start).then_some(change.cell));
        }
        if event == Event::Start {
            self.claim(step, lane);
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
    }

    fn mark(&mut self, cell: usize, change: impl FnOnce(&mut Mark)) {
        let before = self.marks[cell];
        change(&mut self.marks[cell]);
        if self.marks[cell] != before {
            self.unsent.insert(cell);
        }
    }

    fn count(&mut self, step: &Step<'_>) {
        let now = step.tally();
        let before = self.tallies.insert(step.region(), now).unwrap_or_default();
        self.counters.choices += now.choices.saturating_sub(before.choices);
        self.counters.contradictions += now.contradictions.saturating_sub(before.contradictions);
        self.counters.reopened += now.reopened.saturating_sub(before.reopened);
        if step.region().is_none() && step.event() == Event::Start {
            self.counters.attempts = now.attempts + u32::from(self.plan.is_some());
        }
    }

    /// Marks the cells of the region that a step starts as its lane's, but not its margin.
    fn claim(&mut self, step: &Step<'_>, lane: usize) {
        let bounds = step.region().zip(self.plan.as_ref()).map(|(it, plan)| plan.bounds(it));
        let region = step.region().map_or(0, |region| region as u32 + 1);
        for change in step.changes() {
            let position = self.grid.position(change.cell);
            if bounds.iter().flatten().zip(position).all(|(span, at)| span.contains(&at)) {
                self.mark(change.cell, |mark| {
                    mark.region = region;
                    mark.thread = if region == 0 { 0 } else { lane as u32 };
                });
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use parking_lot::Mutex;
    use wfclab_generator::{Generator, Recovery, Regions, Request};

    use super::*;

    #[test]
    fn the_steps_alone_lead_to_the_counts_and_the_marks() {
        let generator = Generator::open("canals").unwrap();
        let mut repaired = false;
        for (seed, &recovery) in (0..9).zip(Recovery::ALL.iter().cycle()) {
            // Large enough to meet contradictions, and small enough for restarts to get past them.
            let side = if recovery == Recovery::Restart { 16 } else { 48 };
            let regions = if seed < 6 { Regions::Off } else { Regions::Side(8) };
            let request = Request::seeded(seed).size([side; 2]).recovery(recovery).regions(regions);
            let job = generator.job(&request).unwrap();
            let marks = Arc::new(Mutex::new(Marks::new(job.problem(), job.plan().unwrap())));
            let (mut stepper, theirs) = (job.steps().in_lanes(2), Arc::clone(&marks));
            stepper.watch(move |step, lane| theirs.lock().apply(step, lane));
            while !stepper.advance(7) {}

            let (marks, outcome) = (marks.lock(), stepper.outcome().unwrap().unwrap());
            assert_eq!(marks.counters.choices, outcome.tally.choices, "seed {seed}");
            assert_eq!(marks.counters.contradictions, outcome.tally.contradictions, "seed {seed}");
            let by_regions = outcome.regions.is_some_and(|report| !report.whole_grid);
            let in_first = marks.marks.iter().filter(|mark| mark.region == 1).count();
            assert_eq!(in_first, if by_regions { 8 * 8 } else { 0 });
            assert_eq!(marks.marks.iter().any(|mark| mark.thread == 1), by_regions && side > 16);
            repaired |= marks.marks.iter().any(|mark| mark.trouble & REOPENED != 0);
        }
        assert!(repaired, "no seed met a contradiction, so recovery went untested");
    }
}
