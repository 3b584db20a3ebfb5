//! The threads that a solver runs on.

use std::any::Any;
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use parking_lot::{Mutex, RwLock};
use rayon::ThreadPool;
use wfclab_model::internal::Setting;
use wfclab_model::{Error, ErrorKind, advice, message};

use crate::placing::place;

/// A rayon pool of a fixed size. Clones share the threads.
///
/// To lend it a pool of your own, make it [`From`] an `Arc<rayon::ThreadPool>`. The default strategy
/// then starts no thread. It works on the calling thread, and on those of the pool that come free,
/// so it never waits for a busy pool.
#[derive(Clone, Debug)]
pub struct Pool {
    threads: usize,
    is_lent: bool,
    started: Arc<OnceLock<Result<Arc<ThreadPool>, Error>>>,
    /// The helpers that were invited, and that no thread has got round to.
    invited: Arc<AtomicUsize>,
}

impl From<Arc<ThreadPool>> for Pool {
    fn from(pool: Arc<ThreadPool>) -> Self {
        let threads = pool.current_num_threads().min(Self::MAX_THREADS);
        Self { threads, is_lent: true, started: Arc::new(Ok(pool).into()), invited: Arc::default() }
    }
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
        Ok(Self::of(threads))
    }

    /// A pool with a thread for each core.
    pub fn per_core() -> Self {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        Self::of(cores.min(Self::MAX_THREADS))
    }

    fn of(threads: usize) -> Self {
        Self { threads, is_lent: false, started: Arc::default(), invited: Arc::default() }
    }

    /// The number of threads.
    pub fn threads(&self) -> usize {
        self.threads
    }

    /// How many threads may be at work outside the pool: just the caller, if the pool is lent.
    #[doc(hidden)]
    pub fn own_threads(&self) -> usize {
        if self.is_lent { 1 } else { self.threads }
    }

    /// Leaves `work` to one of the pool's threads. It must not panic.
    #[doc(hidden)]
    pub fn spawn(&self, work: impl FnOnce() + Send + 'static) -> Result<(), Error> {
        self.started().map(|pool| pool.spawn(work))
    }

    /// Runs `work` on one of the pool's threads, starting them if need be. Rayon's calls inside it
    /// use this pool, and a panic comes back as an error.
    pub fn install<R: Send>(&self, work: impl FnOnce() -> R + Send) -> Result<R, Error> {
        let pool = self.started()?;
        catching_panics(|| pool.install(work))
    }

    /// Runs `lead` on the calling thread. Each helper that it [calls](Crew::call) runs `help`, unless
    /// `lead` has ended by then. A helper's panic goes on from here.
    ///
    /// A rayon scope would wait for every helper to start, which on a busy pool may be never.
    #[expect(unsafe_code, reason = "rayon has no scope that can take back a task")]
    pub(crate) fn with_crew(
        &self,
        help: &(dyn Fn(&Crew<'_>) + Sync),
        lead: impl FnOnce(&Crew<'_>),
    ) {
        let crew = Crew { pool: self, help, door: Arc::default(), panic: Mutex::new(None) };
        // SAFETY: only lifetimes change. A helper uses this reference only while it holds the door's
        // read lock, and the reference is taken out under the write lock before `crew` is dropped,
        // even if `lead` panics.
        let lent = unsafe { std::mem::transmute::<&Crew<'_>, &'static Crew<'static>>(&crew) };
        *crew.door.write() = Some(lent);
        let led = catch_unwind(AssertUnwindSafe(|| lead(&crew)));
        *crew.door.write() = None;
        if let Some(panic) = led.err().or(crew.panic.into_inner()) {
            resume_unwind(panic);
        }
    }

    /// Calls `work` with each number below `count`, about in order, on the calling thread and as many
    /// of the pool's as make up its size.
    #[doc(hidden)]
    pub fn share(&self, count: usize, work: &(dyn Fn(usize) + Sync)) {
        let next = AtomicUsize::new(0);
        let numbers = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
        let take = || numbers.take_while(|&number| number < count).for_each(work);
        self.with_crew(&|_| take(), |crew| {
            crew.call(self.threads.min(count).saturating_sub(1));
            take();
        });
    }

    fn started(&self) -> Result<&Arc<ThreadPool>, Error> {
        self.started
            .get_or_init(|| start(self.threads).map(Arc::new))
            .as_ref()
            .map_err(Error::clone)
    }
}

/// The helpers of one [`Pool::with_crew`].
pub(crate) struct Crew<'a> {
    pub(crate) pool: &'a Pool,
    help: &'a (dyn Fn(&Crew<'_>) + Sync),
    /// This crew while it has work. Helpers hold the read lock as they help.
    door: Arc<RwLock<Option<&'static Crew<'static>>>>,
    panic: Mutex<Option<Box<dyn Any + Send>>>,
}

impl Crew<'_> {
    /// Asks the pool for more helpers. If its threads cannot be started, none comes.
    pub(crate) fn call(&self, helpers: usize) {
        (0..helpers).for_each(|_| self.send(|| {}));
    }

    /// Asks for one more helper, unless so many are `wanted` and as many have yet to come, to this crew
    /// or to another. Tasks then do not pile up in a busy pool, however often it is asked.
    pub(crate) fn invite(&self, wanted: usize) {
        let invited = &self.pool.invited;
        if invited.try_update(Relaxed, Relaxed, |it| (it < wanted).then_some(it + 1)).is_ok() {
            let invited = Arc::clone(invited);
            self.send(move || _ = invited.fetch_sub(1, Relaxed));
        }
    }

    fn send(&self, on_arrival: impl FnOnce() + Send + 'static) {
        let door = Arc::clone(&self.door);
        _ = self.pool.spawn(move || {
            on_arrival();
            if let Some(open) = door.try_read()
                && let Some(crew) = *open
                && let Err(panic) = catch_unwind(AssertUnwindSafe(|| (crew.help)(crew)))
            {
                *crew.panic.lock() = Some(panic);
            }
        });
    }
}

fn start(threads: usize) -> Result<ThreadPool, Error> {
    let spawn = |thread: rayon::ThreadBuilder| {
        let index = thread.index();
        let builder = std::thread::Builder::new().name(format!("wfclab-{index}"));
        builder.spawn(|| thread.run()).map(|thread| place(&thread, index))
    };
    let built = rayon::ThreadPoolBuilder::new().num_threads(threads).spawn_handler(spawn).build();
    built.map_err(|cause| no_threads(&format!("{threads} threads"), &cause))
}

/// The system has refused to start some `threads`.
pub fn no_threads(threads: &str, cause: &dyn Display) -> Error {
    let fewer = advice!["; ask for fewer threads with ", Setting::pool];
    ErrorKind::Internal.saying(message!["cannot start {threads}: {cause}", fewer])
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
