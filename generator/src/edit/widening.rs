//! Widens an edit as far as it needs, under the rules or under the example's pairs alone.

use std::sync::Arc;

use wfclab_model::internal::Sketch;
use wfclab_par::Solver;
use wfclab_seq::internal::Task;

use super::Editing;
use crate::{
    Error, Generator, Hooks, Options, Outcome, Problem, Regions, Request, Ruleset, Status,
};

/// The attempts at each width but the last. More room helps sooner than more attempts do.
const BRIEF_ATTEMPTS: u32 = 2;

/// An edit whose width is still to be found.
#[derive(Debug)]
pub(crate) struct Widening {
    editing: Editing,
    regions: Regions,
    own: Way,
    pairs: Option<Way>,
}

/// The edit under one set of rules.
#[derive(Debug)]
struct Way {
    ruleset: Ruleset<()>,
    solver: Arc<Solver>,
    /// It holds the request's own pins, and nothing of the map.
    blank: Problem,
    drawn: Arc<Sketch>,
}

impl Widening {
    pub(crate) fn new<T: Clone + PartialEq>(
        Generator { ruleset, solver, pool }: &Generator<T>,
        request: &Request<T>,
        blank: Problem,
        options: &Options,
    ) -> Result<Self, Error> {
        let drawn = request.editing.drawn(ruleset, blank.grid())?;
        let under = |pairs: &Arc<Ruleset<()>>| {
            let grid = pairs.legend().cells(ruleset.legend().sites(blank.grid())?)?;
            Ok::<_, Error>(Way {
                solver: Solver::new(pairs.rules(), solver.strategy(), pool)?.into(),
                blank: request.problem(&pairs.over(ruleset.values.clone()), grid)?,
                drawn: drawn.under(pairs.legend()).into(),
                ruleset: Ruleset::clone(pairs),
            })
        };
        // A grid of patterns, and a partial output, speak of the rules' own patterns.
        let is_of_values = drawn.legend == *ruleset.legend() && options.limit.is_none();
        let pairs = ruleset.pairs().filter(|_| is_of_values).map(under).transpose()?;
        let own = Way { ruleset: ruleset.bare(), solver: Arc::clone(solver), blank, drawn };
        Ok(Self { editing: request.editing.clone(), regions: request.regions, own, pairs })
    }

    /// What an output of the pairs keeps to.
    pub(crate) fn pairs_problem(&self) -> Option<&Problem> {
        self.pairs.as_ref().map(|pairs| &pairs.blank)
    }

    /// Doubles the width until there is a map, or all of it may change.
    pub(crate) async fn solve(&self, task: Task<'_>) -> Result<Outcome, Error> {
        let sides = self.own.ruleset.legend().size_of(self.own.blank.grid());
        let (mut spent, mut rings) = (Outcome::from(Status::Solved), 0);
        let mut brief = task.options.clone();
        brief.attempts.get_or_insert(BRIEF_ATTEMPTS);
        loop {
            let is_last = sides.iter().all(|&side| side <= rings);
            let task = if is_last { task } else { Task { options: &brief, ..task } };
            let outcome = self.best_within(rings, task, &mut spent).await?;
            if !outcome.has_failed() || is_last {
                return Ok(outcome.costing(spent));
            }
            rings = 1.max(2 * rings);
        }
    }

    /// The map that changes least within so many `rings`. The rules win a tie.
    async fn best_within(
        &self,
        rings: usize,
        task: Task<'_>,
        spent: &mut Outcome,
    ) -> Result<Outcome, Error> {
        let Some(pairs) = &self.pairs else {
            return self.try_way(&self.own, rings, task, spent).await;
        };
        let mut loose = self.try_way(pairs, rings, task, spent).await?;
        // The rules allow nothing that the pairs do not.
        if matches!(loose.status, Status::Unsatisfiable | Status::Cancelled) {
            return Ok(loose);
        }
        let own = self.try_way(&self.own, rings, task, spent).await?;
        let is_better = own.has_failed() || loose.changed < own.changed;
        let Some(output) = loose.output.as_ref().filter(|_| is_better) else { return Ok(own) };
        (loose.output, loose.by_pairs) = (Some(self.own.ruleset.numbered_on(output)?), true);
        Ok(loose)
    }

    async fn try_way(
        &self,
        Way { ruleset, solver, blank, drawn }: &Way,
        rings: usize,
        task: Task<'_>,
        spent: &mut Outcome,
    ) -> Result<Outcome, Error> {
        let editing = Editing { rings, ..self.editing.clone() };
        let (edit, kept) = editing.pose(ruleset, Arc::clone(drawn), blank.clone(), task.options)?;
        let regions = edit.regions(self.regions);
        let filler =
            if task.pace.is_some() { solver.alone(regions) } else { solver.threaded(regions) };
        // The steps would be of other patterns than a watcher knows.
        let mut hooks = Hooks::default();
        (hooks.cancel, hooks.on_progress) = (task.hooks.cancel, task.hooks.on_progress);
        let task = Task { pace: task.pace, ..filler.task(&kept, task.options, hooks)? };
        let outcome = Box::pin(edit.solve(task, &filler)).await?;
        spent.count_in(&outcome);
        Ok(outcome)
    }
}
