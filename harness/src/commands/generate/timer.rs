//! Times each solve of a batch from outside, since solvers know nothing of clocks.

use std::collections::HashMap;
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use parking_lot::Mutex;

/// A thread's solve begins with the batch, or when the thread is done with its last output.
pub(super) struct BatchTimer {
    started: Instant,
    /// The thread that runs a batch of one output at a time, perhaps helped by others.
    caller: ThreadId,
    laps: Mutex<HashMap<ThreadId, Instant>>,
    restarts: Mutex<HashMap<ThreadId, Instant>>,
}

impl BatchTimer {
    pub(super) fn start() -> Self {
        let (laps, restarts) = Default::default();
        Self { caller: thread::current().id(), laps, restarts, started: Instant::now() }
    }

    pub(super) fn note_restart(&self) {
        self.restarts.lock().insert(thread::current().id(), Instant::now());
    }

    /// The time of the solve that this thread has just ended, and of its last attempt.
    pub(super) fn read(&self) -> (Duration, Duration) {
        let (now, thread) = (Instant::now(), thread::current().id());
        let began = self.laps.lock().get(&thread).copied().unwrap_or(self.started);
        let restarted = match thread == self.caller {
            true => self.restarts.lock().drain().map(|(_, at)| at).max(),
            false => self.restarts.lock().remove(&thread),
        };
        (now - began, now - restarted.unwrap_or(began))
    }

    pub(super) fn begin_lap(&self) {
        self.laps.lock().insert(thread::current().id(), Instant::now());
    }
}
