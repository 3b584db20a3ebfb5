//! A solve in the background.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use parking_lot::Mutex;
use wfclab_par::internal::catching_panics;

use crate::{Error, ErrorKind, Hooks, Job, Map, Status};

/// A solve that runs on its generator's [`Pool`](crate::Pool), from [`Job::start`]. It can be sent
/// to another thread, and dropping it cancels the solve.
#[must_use = "dropping it cancels the solve"]
pub struct Solving<T> {
    shared: Arc<Shared<T>>,
}

struct Shared<T> {
    job: Job<T>,
    /// Whoever locks this first does the solve: a thread of the pool, or else the one that waits.
    result: Mutex<Option<Result<Map<T>, Error>>>,
    is_finished: AtomicBool,
    cancel: AtomicBool,
    decided: AtomicUsize,
}

impl<T: Clone + Send + Sync + 'static> Job<T> {
    /// Starts [`solve`](Self::solve) on the generator's pool, and returns at once.
    pub fn start(&self) -> Solving<T> {
        let (result, is_finished, cancel, decided) = Default::default();
        let shared = Arc::new(Shared { job: self.clone(), result, is_finished, cancel, decided });
        let theirs = Arc::clone(&shared);
        let started = self.generator.pool.spawn(move || {
            if let Some(mut result) = theirs.result.try_lock() {
                *result = Some(theirs.solve());
                theirs.is_finished.store(true, Relaxed);
            }
        });
        if let Err(error) = started {
            *shared.result.lock() = Some(Err(error));
            shared.is_finished.store(true, Relaxed);
        }
        Solving { shared }
    }
}

impl<T: Clone> Shared<T> {
    fn solve(&self) -> Result<Map<T>, Error> {
        if self.cancel.load(Relaxed) {
            return Err(ErrorKind::Cancelled.because(Status::Cancelled));
        }
        let decided = &self.decided;
        let on_progress = |cells| decided.store(cells, Relaxed);
        let hooks = Hooks::default().cancel(&self.cancel).on_progress(&on_progress);
        let map = catching_panics(|| self.job.map(self.job.run(hooks)?))??;
        on_progress(self.job.problem.grid().cells());
        Ok(map)
    }
}

impl<T> Solving<T> {
    /// Whether the solve has ended, so that [`wait`](Self::wait) returns at once.
    pub fn is_finished(&self) -> bool {
        self.shared.is_finished.load(Relaxed)
    }

    /// About the share of the cells that are decided, from 0 to 1. It falls when the search starts
    /// again, and stands still while the map is mended to its constraints.
    pub fn progress(&self) -> f64 {
        self.shared.decided.load(Relaxed) as f64 / self.shared.job.problem.grid().cells() as f64
    }

    /// Stops the solve before its next choice. Unless it has made its last, it ends in an error of
    /// the kind [`Cancelled`](ErrorKind::Cancelled).
    pub fn cancel(&self) {
        self.shared.cancel.store(true, Relaxed);
    }
}

impl<T: Clone> Solving<T> {
    /// The map. If the pool has not begun the solve, the calling thread does it, so a task on a busy
    /// pool may wait too.
    pub fn wait(self) -> Result<Map<T>, Error> {
        let mut result = self.shared.result.lock();
        result.take().unwrap_or_else(|| self.shared.solve())
    }
}

impl<T> Drop for Solving<T> {
    fn drop(&mut self) {
        self.cancel();
    }
}

impl<T> fmt::Debug for Solving<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solving").field("progress", &self.progress()).finish_non_exhaustive()
    }
}
