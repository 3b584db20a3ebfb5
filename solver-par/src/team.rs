//! A fixed team of threads that meets at a barrier after every pass.
//!
//! Between passes its threads spin briefly and then park; with more threads than cores they park at
//! once. Solves that share a team take turns, a pass at a time.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::thread::{self, JoinHandle};

use parking_lot::{Condvar, Mutex, MutexGuard};
use wfclab_model::Error;

use crate::pool::no_threads;
use crate::sync::{AtomicUsize, CachePadded};

/// How often a thread with a core of its own looks before it parks: some tens of microseconds,
/// which is about what parking and waking cost.
const SPINS: usize = 2000;

/// One pass. Each member calls it with its own number.
pub(crate) type Job = Arc<dyn Fn(usize) + Send + Sync>;

/// Member 0 is whichever thread calls [`run`](Self::run); the others last as long as the team.
pub(crate) struct Team {
    barrier: Arc<Barrier>,
    members: Vec<JoinHandle<()>>,
    /// Solves that share the team take turns, a pass at a time.
    turn: Mutex<()>,
}

#[derive(Default)]
struct Barrier {
    board: Mutex<Board>,
    /// The passes begun. It changes only while `board` is locked.
    passes: CachePadded<AtomicUsize>,
    /// The members, the caller aside, that are still in this pass.
    working: CachePadded<AtomicUsize>,
    begun: Condvar,
    ended: Condvar,
    spins: usize,
}

#[derive(Default)]
struct Board {
    /// A pass that begins with no job dismisses the team.
    job: Option<Job>,
    panic: Option<Box<dyn Any + Send>>,
}

impl Team {
    /// Starts a team of `size`, the caller included.
    pub(crate) fn start(size: usize) -> Result<Self, Error> {
        // With too few cores, spinning only holds up the member that is being waited for.
        let has_cores = thread::available_parallelism().is_ok_and(|cores| size <= cores.get());
        let barrier = Barrier { spins: if has_cores { SPINS } else { 0 }, ..Barrier::default() };
        let mut team = Self { barrier: barrier.into(), members: Vec::new(), turn: Mutex::new(()) };
        for member in 1..size {
            let barrier = Arc::clone(&team.barrier);
            let builder = thread::Builder::new().name(format!("wfclab-team-{member}"));
            let started = builder.spawn(move || barrier.serve(member));
            team.members
                .push(started.map_err(|cause| no_threads(&format!("{size} threads"), &cause))?);
        }
        Ok(team)
    }

    /// Has every member do `job`, and waits for all. A member's panic then goes on from here.
    pub(crate) fn run(&self, job: &Job) {
        let (barrier, _turn) = (&*self.barrier, self.turn.lock());
        barrier.working.store(self.members.len(), Relaxed);
        barrier.begin(Some(Arc::clone(job)));
        barrier.perform(job, 0);
        let mut board = barrier.wait(&barrier.ended, || barrier.working.load(Acquire) == 0);
        if let Some(panic) = std::mem::take(&mut *board).panic {
            resume_unwind(panic);
        }
    }
}

impl Drop for Team {
    fn drop(&mut self) {
        self.barrier.begin(None);
        for member in self.members.drain(..) {
            // Members catch their jobs' panics, so there is nothing to report.
            let _ = member.join();
        }
    }
}

impl Barrier {
    fn begin(&self, job: Option<Job>) {
        let mut board = self.board.lock();
        board.job = job;
        self.passes.fetch_add(1, Release);
        drop(board);
        self.begun.notify_all();
    }

    fn serve(&self, member: usize) {
        let mut served = 0;
        loop {
            let job = self.wait(&self.begun, || self.passes.load(Acquire) != served).job.clone();
            let Some(job) = job else { return };
            served = served.wrapping_add(1);
            self.perform(&job, member);
            drop(job);
            if self.working.fetch_sub(1, AcqRel) == 1 {
                // The lock keeps this from falling between the caller's last look and its parking.
                drop(self.board.lock());
                self.ended.notify_one();
            }
        }
    }

    /// A member that panics must still come to the barrier.
    fn perform(&self, job: &Job, member: usize) {
        if let Err(panic) = catch_unwind(AssertUnwindSafe(|| job(member))) {
            self.board.lock().panic.get_or_insert(panic);
        }
    }

    fn wait(&self, signal: &Condvar, is_over: impl Fn() -> bool) -> MutexGuard<'_, Board> {
        (0..self.spins).take_while(|_| !is_over()).for_each(|_| std::hint::spin_loop());
        let mut board = self.board.lock();
        signal.wait_while(&mut board, |_| !is_over());
        board
    }
}
