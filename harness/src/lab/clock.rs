//! Time, time limits and peak memory.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{fmt, fs, thread};

use wfclab_model::Error;
use wfclab_par::internal::no_threads;

use crate::system::memory::number_after;

/// The thread that keeps a time limit wakes this often. If it is `STOP` late, the process stood still.
const NAP: Duration = Duration::from_millis(100);
const STOP: Duration = Duration::from_millis(300);

/// Tests put a clock of their own in here.
pub(crate) trait Clock: Sync {
    fn wall(&self) -> Duration;

    /// The CPU time of all the process's threads.
    fn cpu(&self) -> Duration;
}

pub(crate) struct SystemClock(Instant);

impl SystemClock {
    pub(crate) fn new() -> Self {
        Self(Instant::now())
    }
}

impl Clock for SystemClock {
    fn wall(&self) -> Duration {
        self.0.elapsed()
    }

    fn cpu(&self) -> Duration {
        cpu_time::ProcessTime::try_now().map(|it| it.as_duration()).unwrap_or_default()
    }
}

pub(crate) fn nanoseconds(duration: Duration) -> u64 {
    duration.as_nanos().try_into().unwrap_or(u64::MAX)
}

/// Measures the part of a run that counts.
pub struct Stopwatch<'a> {
    pub(crate) clock: &'a dyn Clock,
    cancel: &'a AtomicBool,
    pub(crate) time_limit: Duration,
    pub(crate) wall: Duration,
    pub(crate) cpu: Duration,
}

impl Stopwatch<'_> {
    /// Adds the time that `work` takes to the run's. The flag is raised when the time limit has
    /// passed; `work` should look at it now and then, and stop.
    pub fn time<R>(&mut self, work: impl FnOnce(&AtomicBool) -> R) -> R {
        let (cpu, wall) = (self.clock.cpu(), self.clock.wall());
        let result = work(self.cancel);
        self.wall += self.clock.wall().saturating_sub(wall);
        self.cpu += self.clock.cpu().saturating_sub(cpu);
        result
    }

    pub(crate) fn is_out_of_time(&self) -> bool {
        self.wall > self.time_limit
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancel.load(Ordering::Relaxed) || self.is_out_of_time()
    }

    /// Gives `run` a stopwatch at zero, whose flag a sleeping thread raises after `time_limit`.
    pub(crate) fn with_time_limit<R>(
        clock: &dyn Clock,
        time_limit: Duration,
        run: impl FnOnce(&mut Stopwatch) -> R,
    ) -> Result<Watched<R>, Error> {
        let cancel = &AtomicBool::new(false);
        let (alarm, waiting) = mpsc::sync_channel::<()>(0);
        thread::scope(|scope| {
            let watcher = thread::Builder::new()
                .spawn_scoped(scope, move || watch(&waiting, time_limit, cancel));
            let watcher =
                watcher.map_err(|cause| no_threads("a thread to keep the time limit", &cause))?;
            // This returns once the thread is up, so that starting it is not timed.
            let alarm = alarm;
            let _ = alarm.send(());
            let (wall, cpu) = (Duration::ZERO, Duration::ZERO);
            let result = run(&mut Stopwatch { clock, cancel, time_limit, wall, cpu });
            drop(alarm);
            Ok(Watched { result, was_stopped: watcher.join().unwrap_or(false) })
        })
    }
}

/// What came of a run under a time limit.
pub(crate) struct Watched<R> {
    pub(crate) result: R,
    /// Whether the whole process stood still for a while, as after Ctrl-Z or on a machine that slept.
    pub(crate) was_stopped: bool,
}

/// Raises `cancel` after `time_limit`, and returns when the sender has gone. Says whether it ever woke far too late.
fn watch(waiting: &Receiver<()>, time_limit: Duration, cancel: &AtomicBool) -> bool {
    let _ = waiting.recv();
    let (began, mut woke, mut was_stopped) = (Instant::now(), Duration::ZERO, false);
    loop {
        let nap = time_limit.checked_sub(woke).map_or(NAP, |left| left.min(NAP));
        let is_over = waiting.recv_timeout(nap) != Err(RecvTimeoutError::Timeout);
        let slept = std::mem::replace(&mut woke, began.elapsed());
        was_stopped |= woke - slept > nap + STOP;
        if is_over {
            return was_stopped;
        }
        cancel.store(woke >= time_limit, Ordering::Relaxed);
    }
}

impl fmt::Debug for Stopwatch<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stopwatch").field("wall", &self.wall).finish_non_exhaustive()
    }
}

/// Runs `work`, and on Linux also returns the process's greatest resident size meanwhile.
pub(crate) fn with_peak_memory<R>(work: impl FnOnce() -> R) -> (R, Option<u64>) {
    // See proc_pid_clear_refs(5): writing 5 resets the peak to the present size.
    let reset = cfg!(target_os = "linux") && fs::write("/proc/self/clear_refs", "5").is_ok();
    let result = work();
    let peak =
        || Some(number_after(&fs::read_to_string("/proc/self/status").ok()?, "VmHWM:")? * 1024);
    (result, reset.then(peak).flatten())
}
