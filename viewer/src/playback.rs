//! A solve on a thread of its own, which takes a step only when the page has asked for one.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

use parking_lot::{Condvar, Mutex, MutexGuard};
use wfclab_model::{Error, Output, check};
use wfclab_par::Plan;
use wfclab_seq::{Hooks, Step};

use crate::Solve;
use crate::mirror::Mirror;
use crate::protocol::End;

/// How long a frame waits for its steps. What is done by then is sent.
const FRAME_TIME: Duration = Duration::from_millis(30);

/// Dropping it stops the solve.
pub(crate) struct Playback(Arc<Shared>);

struct Shared {
    solve: Solve,
    state: Mutex<State>,
    /// Signalled when steps are allowed, when they are used up, and when the solve ends.
    changed: Condvar,
    cancel: AtomicBool,
}

pub(crate) struct State {
    pub(crate) mirror: Mirror,
    pub(crate) end: Option<End>,
    /// Set once it has passed the checker.
    pub(crate) output: Option<Output>,
    steps_allowed: u32,
}

impl Playback {
    pub(crate) fn start(solve: Solve) -> Result<Self, Error> {
        let plan = Plan::of(&solve.problem, &solve.options, solve.regions)?;
        let mirror = Mirror::new(&solve.problem, plan);
        let state = Mutex::new(State { mirror, end: None, output: None, steps_allowed: 0 });
        let (changed, cancel) = Default::default();
        let shared = Arc::new(Shared { solve, state, changed, cancel });
        let theirs = Arc::clone(&shared);
        let spawned = thread::Builder::new().name("wfclab-view".into()).spawn(move || theirs.run());
        spawned.map_err(|cause| Error::new(format!("cannot start a thread: {cause}")))?;
        Ok(Self(shared))
    }

    pub(crate) fn solve(&self) -> &Solve {
        &self.0.solve
    }

    pub(crate) fn state(&self) -> MutexGuard<'_, State> {
        self.0.state.lock()
    }

    /// Lets the search take up to `steps` steps, and says how many it took.
    pub(crate) fn advance(&self, steps: u32) -> u32 {
        let mut state = self.state();
        state.steps_allowed = steps;
        self.0.changed.notify_all();
        let running = |state: &mut State| state.steps_allowed > 0 && state.end.is_none();
        self.0.changed.wait_while_for(&mut state, running, FRAME_TIME);
        steps - std::mem::take(&mut state.steps_allowed)
    }
}

impl Drop for Playback {
    fn drop(&mut self) {
        // Under the lock, or a step could miss both the flag and the signal.
        let _state = self.state();
        self.0.cancel.store(true, Relaxed);
        self.0.changed.notify_all();
    }
}

impl Shared {
    fn run(&self) {
        let Solve { problem, solver, options, regions, explain, .. } = &self.solve;
        let on_step = |step: &Step<'_>| self.follow(step);
        let mut hooks = Hooks::default();
        hooks.cancel = Some(&self.cancel);
        hooks.on_step = Some(&on_step);
        let checked = solver.solve(problem, options, *regions, hooks).and_then(|outcome| {
            let faults = outcome.output.iter().try_for_each(|output| check(problem, output));
            faults.map_err(|fault| Error::new(format!("the output failed the check: {fault}")))?;
            Ok(outcome)
        });
        let mut state = self.state.lock();
        state.end = Some(match checked {
            Ok(outcome) => {
                state.mirror.finish(&outcome);
                let end =
                    End { status: outcome.status.name(), message: explain(&outcome, options) };
                state.output = outcome.output;
                end
            }
            Err(error) => End { status: "error", message: Some(error.to_string()) },
        });
        self.changed.notify_all();
    }

    fn follow(&self, step: &Step<'_>) {
        let mut state = self.state.lock();
        let cancelled = || self.cancel.load(Relaxed);
        self.changed.wait_while(&mut state, |state| state.steps_allowed == 0 && !cancelled());
        if cancelled() {
            return;
        }
        state.mirror.apply(step);
        state.steps_allowed -= 1;
        if state.steps_allowed == 0 {
            self.changed.notify_all();
        }
        // Regions take turns, so that they are seen to grow side by side.
        MutexGuard::unlock_fair(state);
    }
}
