//! The threads that a solver runs on.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use wfclab_model::{Error, ErrorKind};

/// A rayon pool of a fixed size. Clones share the threads.
#[derive(Clone, Debug)]
pub struct Pool {
    threads: usize,
    started: Arc<OnceLock<Result<rayon::ThreadPool, Error>>>,
}

impl Pool {
    /// The most threads that a pool can have.
    pub const MAX_THREADS: usize = 1024;

    /// A pool whose threads start when they are first needed, which a small solve never does.
    pub fn new(threads: usize) -> Result<Self, Error> {
        if !(1..=Self::MAX_THREADS).contains(&threads) {
            let most = Self::MAX_THREADS;
            return Err(Error::new(format!(
                "cannot run on {threads} threads; ask for 1 to {most}"
            )));
        }
        Ok(Self { threads, started: Arc::default() })
    }

    /// A pool with a thread for each core.
    pub fn per_core() -> Self {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        Self { threads: cores.min(Self::MAX_THREADS), started: Arc::default() }
    }

    /// The number of threads.
    pub fn threads(&self) -> usize {
        self.threads
    }

    /// Runs `work` on one of the pool's threads, starting them if need be. Rayon's calls inside it
    /// use this pool, and a panic comes back as an error.
    pub fn install<R: Send>(&self, work: impl FnOnce() -> R + Send) -> Result<R, Error> {
        let pool = self.started()?;
        catching_panics(|| pool.install(work))
    }

    /// Runs `work` on the calling thread, with a scope that spawns on the pool.
    pub(crate) fn with_helpers<'s, R>(
        &self,
        work: impl FnOnce(&rayon::Scope<'s>) -> R,
    ) -> Result<R, Error> {
        let pool = self.started()?;
        catching_panics(|| pool.in_place_scope(work))
    }

    /// Calls `work` with each number below `count`, about in order, on the calling thread and as many
    /// of the pool's as make up its size. If those cannot be started, it does without.
    pub(crate) fn share(&self, count: usize, work: &(dyn Fn(usize) + Sync)) {
        let next = AtomicUsize::new(0);
        let take = || {
            std::iter::repeat_with(|| next.fetch_add(1, Relaxed))
                .take_while(|&it| it < count)
                .for_each(work)
        };
        match (self.threads.min(count) > 1).then(|| self.started()) {
            Some(Ok(pool)) => pool.in_place_scope(|scope| {
                (1..self.threads.min(count)).for_each(|_| scope.spawn(|_| take()));
                take();
            }),
            _ => take(),
        }
    }

    fn started(&self) -> Result<&rayon::ThreadPool, Error> {
        self.started.get_or_init(|| start(self.threads)).as_ref().map_err(Error::clone)
    }
}

pub(crate) fn start(threads: usize) -> Result<rayon::ThreadPool, Error> {
    let builder = rayon::ThreadPoolBuilder::new().num_threads(threads);
    let built = builder.thread_name(|index| format!("wfclab-{index}")).build();
    built.map_err(|cause| {
        ErrorKind::Internal.because(format!("cannot start {threads} threads: {cause}"))
    })
}

/// Turns a panic into an error.
pub fn catching_panics<R>(work: impl FnOnce() -> R) -> Result<R, Error> {
    // All that the work could have left half-done is dropped with it.
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
        ErrorKind::Internal.because(format!("the solver panicked: {text}"))
    })
}
