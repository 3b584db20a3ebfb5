//! One solve, and the ways to run it: on the whole grid, or in a window.

use std::any::Any;

use wfclab_model::{Error, Problem};

use crate::pace::Pace;
use crate::search::Search;
use crate::window::Window;
use crate::{Conflict, Hooks, Options, Outcome, Solver, Status, Tally};

/// All that a solve works from.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    /// The tables.
    pub solver: &'a Solver,
    /// What is to be solved.
    pub problem: &'a Problem,
    /// How.
    pub options: &'a Options,
    /// Who watches.
    pub hooks: Hooks<'a>,
    /// When to pause, if ever.
    pub pace: Option<&'a Pace>,
    /// The threads that a strategy may borrow, if nothing else has them.
    pub pool: Option<&'a (dyn Any + Sync)>,
}

impl<'a> Task<'a> {
    /// Refuses a problem with other rules than the solver's, and options that allow no attempt.
    pub fn new(
        solver: &'a Solver,
        problem: &'a Problem,
        options: &'a Options,
        hooks: Hooks<'a>,
    ) -> Result<Self, Error> {
        if *problem.rules() != solver.rules {
            return Err(Error::new("the problem has other rules than the solver was built for"));
        }
        if options.attempts == Some(0) {
            return Err(Error::new("a search needs at least 1 attempt"));
        }
        Ok(Self { solver, problem, options, hooks, pace: None, pool: None })
    }

    /// This task with no observer and no pauses. It can still be cancelled.
    pub fn unwatched(self) -> Self {
        Self { hooks: Hooks { cancel: self.hooks.cancel, ..Hooks::default() }, pace: None, ..self }
    }

    /// Searches the whole grid. Pins that clash before any choice are not yet
    /// [explained](Self::explained).
    pub async fn solve_grid(self) -> Outcome {
        self.search(None).await
    }

    /// Searches a window by `options`. If that is solved, `paint` gets each cell that it decided, by
    /// its number on the problem's grid, with its pattern. The outcome has no output.
    pub async fn solve_window(
        self,
        window: &Window,
        options: &Options,
        mut paint: impl FnMut(usize, u16),
    ) -> Outcome {
        let mut outcome = Task { options, ..self }.search(Some(window)).await;
        if let Some(output) = outcome.output.take().filter(|_| outcome.status == Status::Solved) {
            window.painted(&output).for_each(|(cell, pattern)| paint(cell, pattern));
        }
        outcome
    }

    async fn search(self, window: Option<&Window>) -> Outcome {
        if window.is_some() && self.hooks.is_cancelled() {
            return Status::Cancelled.into();
        }
        let mut outcome = Search::new(self, window, Tally::default()).run().await;
        while outcome.status == Status::GaveUp
            && outcome.tally.attempts < self.options.max_attempts()
        {
            self.hooks.on_restart.inspect(|on_restart| on_restart());
            outcome = Search::new(self, window, outcome.tally).run().await.after(&outcome);
        }
        outcome
    }

    /// `outcome`, with the pins at fault if they clash by themselves. That takes several propagations.
    pub fn explained(self, mut outcome: Outcome) -> Outcome {
        if outcome.has_clashing_pins() {
            outcome.conflict = Some(Conflict::of_clashing_pins(self.problem));
        }
        outcome
    }
}
