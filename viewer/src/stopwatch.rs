//! Times a solve as `generate` runs it. The one that the page shows waits for the page, keeps a log
//! of its steps and has one thread, so its time would say little.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use wfclab_generator::{Error, Hooks, Job, Name};

use crate::protocol::Timing;

/// A quick solve is run up to so many times, until so long has passed. The fastest run counts.
const MOST_RUNS: usize = 5;
const LONG_ENOUGH: Duration = Duration::from_millis(200);

/// The solve runs on a thread of its own, so that edits need not wait. Dropping this stops it.
pub(crate) struct Stopwatch(Arc<Shared>);

#[derive(Default)]
struct Shared {
    cancel: AtomicBool,
    timing: OnceLock<Result<Timing, Error>>,
}

impl Stopwatch {
    pub(crate) fn start(job: Job<Name>) -> Self {
        let shared = Arc::<Shared>::default();
        let (thread, theirs) = (std::thread::Builder::new(), Arc::clone(&shared));
        let work = move || _ = theirs.timing.set(time(&job, &theirs.cancel));
        if let Err(cause) = thread.name("wfclab-timing".into()).spawn(work) {
            _ = shared.timing.set(Err(Error::new(cause)));
        }
        Self(shared)
    }

    /// `None` while the solve runs.
    pub(crate) fn read(&self) -> Result<Option<Timing>, Error> {
        self.0.timing.get().cloned().transpose()
    }
}

impl Drop for Stopwatch {
    fn drop(&mut self) {
        self.0.cancel.store(true, Relaxed);
    }
}

fn time(job: &Job<Name>, cancel: &AtomicBool) -> Result<Timing, Error> {
    let (first, mut timing) = (Instant::now(), Timing { seconds: f64::MAX, stood_in: false });
    for _ in 0..MOST_RUNS {
        let began = Instant::now();
        let outcome = job.run(Hooks::default().cancel(cancel))?;
        let seconds = timing.seconds.min(began.elapsed().as_secs_f64());
        timing = Timing { seconds, stood_in: outcome.stood_in };
        if first.elapsed() > LONG_ENOUGH {
            break;
        }
    }
    Ok(timing)
}
