//! Hands the regions that are ready to the calling thread and to helpers from the pool.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap, VecDeque};
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex, MutexGuard};
use wfclab_seq::internal::{Pace, resume};

use super::Plan;
use crate::pool::{Crew, Pool};
use crate::sync::AtomicUsize;

/// How long a thread with nothing to do stays awake. It outlasts a spine, since a thread that is woken
/// often waits as long on the core of its waker.
const PATIENCE: Duration = Duration::from_millis(3);

pub(super) struct Wavefront<'a> {
    plan: &'a Plan,
    /// Its lock also orders a region's writes to the grid before its successors' reads.
    board: Mutex<Board>,
    changed: Condvar,
    /// Counts the changes of `board`, for threads that wait awake.
    changes: AtomicUsize,
}

#[derive(Default)]
struct Board {
    /// Per region, how many regions must still join before it.
    waits_for: Vec<usize>,
    /// By turn, so that the regions which most others wait for are not left behind.
    ready: BinaryHeap<Reverse<(usize, usize)>>,
    running: usize,
    unstarted: usize,
    /// Helpers that were called and have not left, and those of them that have come.
    helpers: usize,
    present: usize,
    failed: Vec<usize>,
}

/// Solves a region, and says whether it joined.
type Join<'a> = dyn Fn(usize) -> bool + Sync + 'a;

impl<'a> Wavefront<'a> {
    pub(super) fn new(plan: &'a Plan) -> Self {
        let regions = 0..plan.regions();
        let waits_for: Vec<usize> = regions.clone().map(|it| plan.preceding(it).count()).collect();
        let ready =
            regions.filter(|&it| waits_for[it] == 0).map(|it| Reverse(plan.turn(it))).collect();
        let board = Board { waits_for, ready, unstarted: plan.regions(), ..Board::default() };
        Self { plan, board: board.into(), changed: Condvar::new(), changes: 0.into() }
    }

    /// Solves regions until none is ready, and returns those that did not join, by turn. A failure
    /// holds back only the regions that wait for it, so this ends alike on any threads.
    pub(super) fn run(&self, pool: Option<&Pool>, join: &Join<'_>) -> Vec<usize> {
        match pool {
            Some(pool) => {
                pool.with_crew(&|crew| self.help(crew, join), |crew| self.lead(Some(crew), join))
            }
            None => self.lead(None, join),
        }
        self.failed()
    }

    /// [`run`](Self::run) on this thread alone, pausing as `pace` says. Each lane has a region
    /// under way, and after each pause it is the next one's turn.
    pub(super) async fn take_turns(
        &self,
        pace: &Pace,
        join: &impl AsyncFn(usize) -> bool,
    ) -> Vec<usize> {
        let lanes = pace.lanes.load(Relaxed).max(1);
        let (mut running, mut free) = (VecDeque::new(), BTreeSet::from_iter(0..lanes));
        loop {
            while let Some(&lane) = free.first()
                && let Some(Reverse((_, region))) = self.board.lock().ready.pop()
            {
                free.remove(&lane);
                running.push_back((lane, region, Box::pin(join(region))));
            }
            let Some((lane, region, mut work)) = running.pop_front() else { return self.failed() };
            pace.lane.store(lane, Relaxed);
            let Some(joined) = resume(work.as_mut()) else {
                running.push_back((lane, region, work));
                pace.allowance().await;
                continue;
            };
            free.insert(lane);
            self.end(&mut self.board.lock(), region, joined);
        }
    }

    fn end(&self, board: &mut Board, region: usize, joined: bool) {
        if joined { self.release_on(board, region) } else { board.failed.push(region) }
    }

    fn failed(&self) -> Vec<usize> {
        let mut failed = std::mem::take(&mut self.board.lock().failed);
        failed.sort_by_key(|&region| self.plan.turn(region));
        failed
    }

    /// Lets the regions after `region` start.
    pub(super) fn release(&self, region: usize) {
        self.release_on(&mut self.board.lock(), region);
    }

    fn release_on(&self, board: &mut Board, region: usize) {
        for next in self.plan.following(region) {
            board.waits_for[next] -= 1;
            if board.waits_for[next] == 0 {
                board.ready.push(Reverse(self.plan.turn(next)));
            }
        }
    }

    fn lead(&self, crew: Option<&Crew<'_>>, join: &Join<'_>) {
        let mut board = self.board.lock();
        loop {
            self.work(&mut board, crew, join);
            if board.running == 0 {
                break;
            }
            if !self.stay_awake(&mut board) {
                self.changed.wait(&mut board);
            }
        }
        // Or else this thread would sleep until they have left. A busy pool may never send the rest.
        while board.present > 0 && self.stay_awake(&mut board) {}
    }

    fn help(&self, crew: &Crew<'_>, join: &Join<'_>) {
        let mut board = self.board.lock();
        board.present += 1;
        loop {
            self.work(&mut board, Some(crew), join);
            if board.running == 0 || board.unstarted == 0 || !self.stay_awake(&mut board) {
                break;
            }
        }
        (board.helpers, board.present) = (board.helpers - 1, board.present - 1);
        self.announce();
    }

    /// Takes regions while any is ready.
    fn work(&self, board: &mut MutexGuard<'_, Board>, crew: Option<&Crew<'_>>, join: &Join<'_>) {
        let most = crew.map_or(0, |crew| crew.pool.threads() - 1);
        while let Some(Reverse((_, region))) = board.ready.pop() {
            (board.running, board.unstarted) = (board.running + 1, board.unstarted - 1);
            // One more than there is work for, so that it is awake when this region ends.
            let wanted = board.running - 1 + (board.ready.len() + 1).min(board.unstarted);
            let called = wanted.min(most).saturating_sub(board.helpers);
            board.helpers += called;
            let joined = MutexGuard::unlocked(board, || {
                crew.inspect(|crew| crew.call(called));
                join(region)
            });
            board.running -= 1;
            self.end(board, region, joined);
            self.announce();
        }
    }

    fn announce(&self) {
        self.changes.fetch_add(1, Relaxed);
        self.changed.notify_one();
    }

    /// Waits a short while for the board to change, and says whether it did.
    fn stay_awake(&self, board: &mut MutexGuard<'_, Board>) -> bool {
        #[cfg(test)]
        tests::WAITS.set(tests::WAITS.get() + 1);
        let (seen, since) = (self.changes.load(Relaxed), Instant::now());
        MutexGuard::unlocked(board, || {
            while self.changes.load(Relaxed) == seen && since.elapsed() < PATIENCE {
                std::thread::yield_now();
            }
        });
        self.changes.load(Relaxed) != seen
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;
    use std::sync::{Arc, Barrier};

    use wfclab_seq::{Grid, Options};

    use super::*;
    use crate::Regions;

    thread_local! {
        /// How often this thread has waited awake.
        pub(super) static WAITS: Cell<usize> = const { Cell::new(0) };
    }

    #[test]
    fn nobody_waits_for_helpers_that_a_busy_pool_never_sends() {
        let lent = Arc::new(rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap());
        let gate = Arc::new(Barrier::new(3));
        for gate in [Arc::clone(&gate), Arc::clone(&gate)] {
            lent.spawn(move || (0..2).for_each(|_| _ = gate.wait()));
        }
        gate.wait();
        let plan = Plan::new(Grid::new(64, 64).unwrap(), &Options::default(), Regions::Side(16));
        let failed = Wavefront::new(&plan.unwrap().unwrap()).run(Some(&lent.into()), &|_| true);
        gate.wait();
        assert_eq!((failed, WAITS.get()), (vec![], 0));
    }
}
