//! What fills a grid, for the crates that build maps on top of that.

use std::pin::Pin;

use wfclab_model::Error;

use crate::pace::finish;
use crate::task::Task;
use crate::{Outcome, Solver};

/// A solve that is under way.
pub type Filling<'a> = Pin<Box<dyn Future<Output = Result<Outcome, Error>> + 'a>>;

/// Fills grids by their rules and pins. It knows nothing of constraints.
pub trait Filler {
    /// Searches all of the task's grid.
    fn fill<'a>(&'a self, task: Task<'a>) -> Filling<'a>;

    /// The tables for a search that keeps to one thread.
    fn narrow(&self) -> Result<&Solver, Error>;

    /// Calls `work` with each number below `count`, on whatever threads it has.
    fn spread(&self, count: usize, work: &(dyn Fn(usize) + Sync)) {
        (0..count).for_each(work);
    }
}

impl Filler for Solver {
    fn fill<'a>(&'a self, task: Task<'a>) -> Filling<'a> {
        Box::pin(async move { Ok(task.solve_grid().await) })
    }

    fn narrow(&self) -> Result<&Solver, Error> {
        Ok(self)
    }
}

/// Fills a grid, and meets its constraints. `wfclab-generator` leaves one in each problem that needs
/// it, since a program may hand a job's problem to a bare solver.
pub struct Mending(pub fn(Task<'_>, &dyn Filler) -> Result<Outcome, Error>);

impl Task<'_> {
    /// What a bare solver does with a problem.
    pub fn solve(self, filler: &dyn Filler) -> Result<Outcome, Error> {
        match self.problem.mending.and_then(|mending| mending().downcast_ref()) {
            Some(Mending(fill_and_mend)) => fill_and_mend(self, filler),
            None => Ok(self.explained(finish(filler.fill(self))?)),
        }
    }
}
