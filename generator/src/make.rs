//! The way from a posed job to its output, from the top: an edit if there is one, and then for each
//! grid that is needed, fill and mend. The job checks what comes of it.

use std::sync::Arc;

use wfclab_par::internal::Threaded;
use wfclab_seq::internal::{Filler, Filling, Mending, Task, finish};

use crate::drafts::{fill_new_map, is_held_near};
use crate::edit::{Edit, Widening};
use crate::world::Place;
use crate::{Error, Hooks, Options, Outcome, Problem};

/// What a job makes.
#[derive(Clone, Debug)]
pub(crate) enum Making {
    /// A new map.
    Map,
    /// A change to a map that is there. The job's problem keeps only what no ring reaches.
    Edit(Arc<Edit>),
    /// The same at a width that is to be found. The job's problem keeps nothing of the map.
    Widening(Arc<Widening>),
    /// A window of a world.
    World(Arc<Place>),
}

/// Lets a bare solver meet the constraints of `problem`, and choose among drafts as a job does.
pub(crate) fn leave_mending_in(problem: &mut Problem) {
    static MENDING: Mending = Mending(|task, filler| finish(Making::Map.begin(task, filler)));
    let has_drafts = problem.guide.as_ref().is_some_and(is_held_near);
    problem.mending = (problem.needs_mending() || has_drafts).then_some(|| &MENDING);
}

impl Making {
    /// Makes one output, with the threads of `filler`.
    pub(crate) fn run(
        &self,
        filler: &Threaded<'_>,
        problem: &Problem,
        options: &Options,
        hooks: Hooks<'_>,
    ) -> Result<Outcome, Error> {
        match self {
            Self::World(place) => place.solve(problem.grid(), options, hooks),
            _ => filler
                .enter(|| finish(self.begin(filler.task(problem, options, hooks)?, filler)))?,
        }
    }

    /// The same, to be resumed as the task's pace allows.
    pub(crate) fn begin<'a>(&'a self, task: Task<'a>, filler: &'a dyn Filler) -> Filling<'a> {
        Box::pin(async move {
            match self {
                Self::Map => Ok(task.explained(fill_new_map(task, filler).await?)),
                Self::Edit(edit) => Box::pin(edit.solve(task, filler)).await,
                Self::Widening(widening) => Box::pin(widening.solve(task)).await,
                Self::World(_) => {
                    Err(Error::new("a world is not solved in steps; ask it for a chunk at a time"))
                }
            }
        })
    }
}
