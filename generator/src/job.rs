//! A request that is ready to be solved.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use wfclab_model::internal::{check_around, check_spread};
use wfclab_par::internal::{Terrain, World, catching_panics};
use wfclab_seq::internal::{Task, finish};

use crate::edit::Edit;
use crate::likeness::Mixes;
use crate::{
    Error, ErrorKind, Generator, Hooks, Map, Options, Outcome, Plan, Problem, Recovery,
    RegionReport, Regions, Status, Stepper, WorldReport, padded,
};

/// From this share on, a world's background can be seen to repeat.
const VISIBLE_BACKGROUND: f64 = 0.15;

/// A [`Request`](crate::Request) that a [`Generator`] has posed. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Job<T> {
    pub(crate) generator: Generator<T>,
    pub(crate) problem: Arc<Problem>,
    pub(crate) options: Options,
    pub(crate) regions: Regions,
    /// For a window of a world: what that is made on, and the corner.
    pub(crate) window: Option<Arc<(Terrain, [i64; 2])>>,
    /// For a map that is worked on. `problem` then keeps only what no ring reaches.
    pub(crate) edit: Option<Arc<Edit>>,
    /// What its outputs are compared with, once one has been.
    pub(crate) mixes: Arc<OnceLock<Option<Mixes>>>,
}

impl<T: Clone> Job<T> {
    pub(crate) fn new(
        generator: Generator<T>,
        problem: Problem,
        options: Options,
        regions: Regions,
    ) -> Self {
        Self {
            generator,
            problem: problem.into(),
            options,
            regions,
            window: None,
            edit: None,
            mixes: Arc::default(),
        }
    }

    /// The generator.
    pub fn generator(&self) -> &Generator<T> {
        &self.generator
    }

    /// The cells, the rules, the pins and the constraints.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The search's options.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// For a window of a world, each of its tasks with those that it waits for. Hooks see the tasks
    /// as regions.
    #[doc(hidden)]
    pub fn world_tasks(&self) -> Option<Vec<Vec<usize>>> {
        self.window.as_deref().map(|(terrain, at)| World::tasks(terrain, *at, self.problem.grid()))
    }

    /// The regions that the grid is cut into, if it is.
    pub fn plan(&self) -> Result<Option<Plan>, Error> {
        Plan::of(&self.problem, &self.options, self.regions)
    }

    /// The same job with another seed.
    #[must_use]
    pub fn reseeded(&self, seed: u64) -> Self {
        Self { options: self.options.clone().seed(seed), ..self.clone() }
    }

    /// The map.
    pub fn solve(&self) -> Result<Map<T>, Error> {
        self.map(self.run(Hooks::default())?)
    }

    /// The search alone, with ways to watch and to cancel it. [`map`](Self::map) does the rest.
    pub fn run(&self, hooks: Hooks<'_>) -> Result<Outcome, Error> {
        let solver = &self.generator.solver;
        let Some((terrain, at)) = self.window.as_deref() else {
            let solve = async |problem: &Problem, options: &Options| {
                solver.solve(problem, options, self.regions, hooks)
            };
            return match &self.edit {
                Some(edit) => {
                    let task = Task::new(solver.narrow()?, &self.problem, &self.options, hooks)?;
                    catching_panics(|| finish(edit.solve(task, solve)))?
                }
                None => finish(solve(&self.problem, &self.options)),
            };
        };
        match World::unless_cancelled(Arc::clone(solver), terrain.clone(), &self.options, hooks) {
            Ok(world) => world.window(*at, self.problem.grid(), hooks),
            Err(error) => {
                let status = match error.kind() {
                    ErrorKind::GaveUp => Status::GaveUp,
                    ErrorKind::Unsatisfiable => Status::Unsatisfiable,
                    ErrorKind::Cancelled => return Ok(Status::Cancelled.into()),
                    _ => return Err(error),
                };
                Ok(Outcome::failed(status, error.to_string()))
            }
        }
    }

    /// Searches for `count` outputs side by side, with seeds that count up. `finish` gets each
    /// one's index and outcome on the thread that solved it, and its results come back in order.
    pub fn run_many<R: Send>(
        &self,
        hooks: Hooks<'_>,
        count: usize,
        finish: impl Fn(usize, Outcome) -> R + Sync,
    ) -> Result<Vec<R>, Error> {
        let Self { problem, options, regions, .. } = self;
        if self.window.is_some() || self.edit.is_some() {
            let job = |index: usize| self.reseeded(options.seed.wrapping_add(index as u64));
            return (0..count).map(|index| Ok(finish(index, job(index).run(hooks)?))).collect();
        }
        self.generator.solver.solve_many(problem, options, *regions, hooks, count, finish)
    }

    /// The search, to be advanced some choices at a time. It ends in the map of [`Self::solve`].
    pub fn steps(&self) -> Stepper<T> {
        Stepper::new(self.clone())
    }

    /// Holds an outcome's output, if it has one, to the checker, on up to `threads` of the pool's threads.
    pub fn check(&self, outcome: &Outcome, threads: usize) -> Result<(), Error> {
        self.check_against(&self.problem, outcome, threads)
    }

    pub(crate) fn check_against(
        &self,
        problem: &Problem,
        outcome: &Outcome,
        threads: usize,
    ) -> Result<(), Error> {
        let Some(output) = &outcome.output else { return Ok(()) };
        if !output.is_complete() && outcome.status != Status::Partial {
            return Err(failed_check("some cells are still open"));
        }
        let spread = |count, work: &(dyn Fn(usize) + Sync)| self.generator.pool.share(count, work);
        check_spread(problem, output, threads, &spread).map_err(failed_check)
    }

    /// The checked map of a solved outcome. Any other is an error of its kind.
    pub fn map(&self, mut outcome: Outcome) -> Result<Map<T>, Error> {
        self.check(&outcome, self.generator.pool.threads())?;
        match outcome.output.take_if(|it| it.is_complete()) {
            Some(output) => Map::new(&self.generator.ruleset, output),
            None => Err(self.failure(&outcome)),
        }
    }

    /// Solves an area of `map` anew from `seed`, and leaves the rest as it is. The area is a range
    /// along each axis; without one for z it takes every layer. Pins and constraints still hold, and
    /// what changes passes the checker.
    ///
    /// The time follows the area and not the map, unless there are constraints. After an error the
    /// map is unchanged. The area may come out as it was: [`Request::redo`](crate::Request::redo) does not.
    pub fn redo<const D: usize>(
        &self,
        map: &mut Map<T>,
        area: [Range<usize>; D],
        seed: u64,
    ) -> Result<(), Error> {
        let (area, mut options) = (padded(area, 0..map.size()[2]), self.options.clone().seed(seed));
        options.limit = None;
        if map.grid != self.generator.ruleset.legend().sites(self.problem.grid())? {
            return Err(Error::new("the map is not of this job's size"));
        }
        let solver = self.generator.solver.narrow()?;
        let task = Task::new(solver, &self.problem, &options, Hooks::default())?;
        let (outcome, mut painted) = catching_panics(|| task.solve_area(&map.output, &area))??;
        if outcome.status != Status::Solved {
            return Err(self.failure(&outcome));
        }
        let changed = Vec::from_iter(painted.iter().map(|&(cell, _)| cell));
        swap_patterns(map, &mut painted);
        if let Err(fault) = check_around(&self.problem, &map.output, &changed) {
            swap_patterns(map, &mut painted);
            return Err(failed_check(fault));
        }
        map.refresh(&self.generator.ruleset, &area);
        Ok(())
    }

    fn failure(&self, outcome: &Outcome) -> Error {
        let kind = match outcome.status {
            Status::Unsatisfiable => ErrorKind::Unsatisfiable,
            Status::Cancelled => ErrorKind::Cancelled,
            Status::Partial => return Error::new("the input's limit on choices leaves cells open"),
            _ => ErrorKind::GaveUp,
        };
        kind.because(self.explain(outcome).unwrap_or_else(|| outcome.status.to_string()))
    }

    /// Why there is no output and what to try next, or what it took to join the regions.
    pub fn explain(&self, outcome: &Outcome) -> Option<String> {
        let escalation = outcome.regions.and_then(|report| {
            let RegionReport { regions, widened, reordered, mended, .. } = report;
            if report.whole_grid {
                return Some(format!(
                    "its {regions} regions did not join, so it was tried as one grid"
                ));
            }
            (widened + reordered + mended > 0).then(|| {
                format!(
                    "of {regions} regions, {widened} needed a wider margin, {reordered} another \
                     order as well, and {mended} their neighbours solved anew"
                )
            })
        });
        let escalation = escalation.or_else(|| outcome.world.and_then(remark_on_world));
        let rings = outcome.output.as_ref().map_or(0, |_| outcome.rings);
        let escalation = escalation.or_else(|| match rings {
            0 => None,
            1 => Some("it took 1 ring of cells more".to_owned()),
            _ => Some(format!("it took {rings} rings of cells more")),
        });
        let verdict = match (outcome.status, &outcome.conflict) {
            (Status::Unsatisfiable, _) if outcome.unmet.is_some() => {
                outcome.unmet.as_ref().map(|it| format!("unsatisfiable: {it}"))
            }
            (Status::GaveUp, _) if self.window.is_some() => outcome.unmet.clone(),
            (Status::GaveUp, _) if outcome.unmet.is_some() => outcome.unmet.as_ref().map(|it| {
                format!(
                    "gave up on {it}; a solution may exist, so try another `Request::seed`, or ask for less"
                )
            }),
            (Status::Unsatisfiable, Some(conflict)) => Some(format!("unsatisfiable: {conflict}")),
            (Status::Unsatisfiable, None) => Some("unsatisfiable".to_owned()),
            (Status::GaveUp, _) => {
                let (attempts, contradictions) =
                    (outcome.tally.attempts, outcome.tally.contradictions);
                let mut trouble = outcome.trouble.map(|it| format!("; {it}")).unwrap_or_default();
                let pinning = self.problem.constraints.iter().filter(|it| it.is_local());
                let (labels, _) = wfclab_model::internal::numbered(pinning.map(|it| &it.label[..]));
                trouble.extend(
                    (!labels.is_empty())
                        .then(|| format!("; {} may be at fault", labels.join(" or "))),
                );
                let recovery = match self.options.recovery {
                    Recovery::Adaptive => "",
                    _ => "`Request::recovery` adaptive, ",
                };
                Some(format!(
                    "gave up (attempts: {attempts}, contradictions: {contradictions}), though a \
                     solution may exist{trouble}; try {recovery}another `Request::seed`, more \
                     `Request::attempts`, or a smaller or unwrapped output"
                ))
            }
            _ => None,
        };
        [verdict, escalation]
            .into_iter()
            .flatten()
            .reduce(|first, second| format!("{first}; {second}"))
    }
}

fn failed_check(fault: impl std::fmt::Display) -> Error {
    ErrorKind::Internal.because(format!("the output failed the check: {fault}"))
}

/// Gives cells of `map` other patterns, and leaves their old ones in `patterns`.
fn swap_patterns<T>(map: &mut Map<T>, patterns: &mut [(usize, u16)]) {
    let cells = map.output.cells_mut().expect("a map's output is complete");
    patterns.iter_mut().for_each(|(cell, pattern)| std::mem::swap(&mut cells[*cell], pattern));
}

fn remark_on_world(
    WorldReport { blocks, kept, period: [x, y], background, .. }: WorldReport,
) -> Option<String> {
    let kept = (kept > 0).then(|| {
        format!("{kept} of {blocks} blocks could not be solved anew, and kept the background")
    });
    let repeats = (background >= VISIBLE_BACKGROUND).then(|| {
        let share = 100.0 * background;
        format!("the rules force {share:.0}% of this window to follow the background, which repeats every {x}x{y} cells")
    });
    kept.into_iter().chain(repeats).reduce(|first, second| format!("{first}; {second}"))
}
