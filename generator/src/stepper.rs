//! A solve that advances some choices at a time.

use std::fmt;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use parking_lot::Mutex;
use wfclab_model::{Wave, bits};
use wfclab_par::internal::catching_panics;
use wfclab_seq::internal::{Pace, Task, resume};

use crate::{Error, Hooks, Job, Map, Outcome, Output, Problem, Step, padded};

/// A solve that can be looked at between its choices. It runs on the thread that made it, and
/// dropping it ends it.
pub struct Stepper<T> {
    job: Job<T>,
    search: Pin<Box<dyn Future<Output = Result<Outcome, Error>>>>,
    pace: Arc<Pace>,
    /// The view is here between advances, and lent to the search during one.
    view: Option<View>,
    lent: Arc<Mutex<Option<View>>>,
    ended: Option<Result<Outcome, Error>>,
}

type Watcher = dyn FnMut(&Step<'_>, usize) + Send;

/// A copy of the wave that follows the search's steps.
struct View {
    wave: Wave,
    decided: usize,
    /// The cells that changed since they were last asked for, each once.
    changed: Vec<usize>,
    is_changed: Vec<bool>,
    watcher: Option<Box<Watcher>>,
}

impl<T: Clone> Stepper<T> {
    pub(crate) fn new(job: Job<T>) -> Self {
        let (pace, lent) = (Arc::<Pace>::default(), Arc::<Mutex<Option<View>>>::default());
        let Job { generator, making, problem, options, regions, .. } = job.clone();
        let (solver, its_pace, its_view) = (generator.solver, Arc::clone(&pace), Arc::clone(&lent));
        let search = Box::pin(async move {
            let on_step = |step: &Step<'_>| {
                its_view
                    .lock()
                    .iter_mut()
                    .for_each(|it| it.follow(step, its_pace.lane.load(Relaxed)));
            };
            let filler = solver.alone(regions);
            let task = filler.task(&problem, &options, Hooks::default().on_step(&on_step))?;
            making.begin(Task { pace: Some(&its_pace), ..task }, &filler).await
        });
        Self { view: Some(View::new(&job.problem)), job, search, pace, lent, ended: None }
    }

    /// Lets up to `lanes` regions of a large grid be under way at once, as on so many threads. They
    /// take turns, an advance each. That changes what is seen on the way, and not the map.
    #[must_use]
    pub fn in_lanes(self, lanes: usize) -> Self {
        self.pace.lanes.store(lanes.min(crate::Pool::MAX_THREADS), Relaxed);
        self
    }

    /// Makes up to `choices` choices, and says whether the search has ended. With 0, a new search
    /// only propagates its pins.
    pub fn advance(&mut self, choices: u64) -> bool {
        if self.ended.is_none() {
            self.pace.choices.store(choices, Relaxed);
            *self.lent.lock() = self.view.take();
            let resumed = catching_panics(|| resume(self.search.as_mut()));
            self.ended = resumed.unwrap_or_else(|panic| Some(Err(panic)));
            self.view = self.lent.lock().take();
            if let (Some(Ok(Outcome { output: Some(output), by_pairs: false, .. })), Some(view)) =
                (&self.ended, &mut self.view)
            {
                view.show(output);
            }
        }
        self.ended.is_some()
    }

    /// How the search ended, once it has.
    pub fn outcome(&self) -> Option<Result<&Outcome, &Error>> {
        self.ended.as_ref().map(Result::as_ref)
    }

    /// Runs what is left of the search, and returns its map.
    pub fn finish(mut self) -> Result<Map<T>, Error> {
        loop {
            if let Some(ended) = self.ended.take() {
                return self.job.map(ended?);
            }
            self.advance(u64::MAX);
        }
    }

    /// The job.
    pub fn job(&self) -> &Job<T> {
        &self.job
    }

    /// The value at a position, or `None` while it could still be several, or outside the map. A
    /// search that backs out of a dead end may change it again.
    pub fn get<const D: usize>(&self, position: [usize; D]) -> Option<&T> {
        let (ruleset, grid) = (&self.job.generator.ruleset, self.job.problem.grid());
        let position = padded(position, 0);
        ruleset.legend().sites(grid).ok()?.cell_at(position).ok()?;
        let (cell, offset) = ruleset.legend().locate(grid, position);
        let mut values = self.patterns(cell).map(|pattern| ruleset.legend().value(pattern, offset));
        let first = values.next()?;
        values.all(|it| it == first).then(|| &ruleset.values[first])
    }

    /// The positions that may have changed since the last call; at first, all.
    pub fn take_changes(&mut self) -> Vec<[usize; 3]> {
        let cells = self.take_changed_cells().into_iter();
        let (legend, grid) = (self.job.generator.ruleset.legend(), self.job.problem.grid());
        cells.flat_map(|cell| legend.shown_by(grid, cell).map(|it| it.0)).collect()
    }

    /// The same as cells of the [problem](Job::problem), which is what a model draws.
    pub fn take_changed_cells(&mut self) -> Vec<usize> {
        let view = self.view_mut();
        view.changed.iter().for_each(|&cell| view.is_changed[cell] = false);
        std::mem::take(&mut view.changed)
    }

    /// The patterns left in a cell of the problem.
    pub fn patterns(&self, cell: usize) -> impl Iterator<Item = usize> + Clone + '_ {
        bits::ones(self.domain(cell))
    }

    /// The same as a set of [bits].
    #[doc(hidden)]
    pub fn domain(&self, cell: usize) -> &[u64] {
        self.view().wave.domain(cell)
    }

    /// How many cells of the problem are decided.
    pub fn decided(&self) -> usize {
        self.view().decided
    }

    /// A copy of every cell as it stands.
    pub fn snapshot(&self) -> Output {
        Output::from_wave(&self.view().wave)
    }

    /// Calls `watcher` after each step from now on. Its second argument is the step's
    /// [lane](Self::in_lanes).
    pub fn watch(&mut self, watcher: impl FnMut(&Step<'_>, usize) + Send + 'static) {
        self.view_mut().watcher = Some(Box::new(watcher));
    }

    fn view(&self) -> &View {
        self.view.as_ref().expect("the view is lent only during an advance")
    }

    fn view_mut(&mut self) -> &mut View {
        self.view.as_mut().expect("the view is lent only during an advance")
    }
}

impl<T> fmt::Debug for Stepper<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stepper").field("ended", &self.ended.is_some()).finish_non_exhaustive()
    }
}

impl View {
    /// Starts with the pins, before any propagation.
    fn new(problem: &Problem) -> Self {
        let cells = problem.grid().cells();
        let mut view = Self {
            wave: Wave::new(problem.rules(), problem.grid()),
            decided: if problem.rules().patterns() == 1 { cells } else { 0 },
            changed: (0..cells).collect(),
            is_changed: vec![true; cells],
            watcher: None,
        };
        problem.pinned_cells().for_each(|cell| view.set(cell, problem.domain(cell)));
        view
    }

    fn follow(&mut self, step: &Step<'_>, lane: usize) {
        step.changes().for_each(|change| self.set(change.cell, change.domain));
        if let Some(watcher) = &mut self.watcher {
            watcher(step, lane);
        }
    }

    fn show(&mut self, output: &Output) {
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
            self.decided += usize::from(bits::count(domain) == 1);
            self.decided -= usize::from(bits::count(held) == 1);
            held.copy_from_slice(domain);
            if !std::mem::replace(&mut self.is_changed[cell], true) {
                self.changed.push(cell);
            }
        }
    }
}
