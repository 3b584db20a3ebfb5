//! A queue of waiting cells that many workers drain, and that knows exactly when they are done.
//!
//! An empty queue proves nothing, since a worker that is still revising may refill it. So a cell
//! is counted from before it is queued until after its revision has queued all that it narrowed.
//! The count is then zero only when no cell is queued and none is in hand, and stays zero.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use crate::atomic::Waiting;
use crate::sync::{ArrayQueue, AtomicBool, AtomicU8, AtomicUsize, Backoff, CachePadded};

pub(crate) struct Worklist {
    /// Holds a cell only while its flag is up, so each at most once.
    queue: ArrayQueue<usize>,
    flags: Box<[AtomicU8]>,
    /// The cells that are queued or in hand.
    pending: CachePadded<AtomicUsize>,
    /// A revision broke off or panicked, so `pending` will not reach zero.
    stopped: AtomicBool,
}

impl Worklist {
    pub(crate) fn new(cells: usize) -> Self {
        Self {
            queue: ArrayQueue::new(cells),
            flags: (0..cells).map(|_| AtomicU8::new(0)).collect(),
            pending: CachePadded::new(AtomicUsize::new(0)),
            stopped: AtomicBool::new(false),
        }
    }

    /// Queues `cell`, unless it waits already. Once workers run, only a revision may call this.
    #[inline]
    pub(crate) fn push(&self, cell: usize) {
        if Waiting(&self.flags).raise(cell) {
            self.pending.fetch_add(1, Relaxed);
            self.queue.push(cell).expect("the queue has room for every cell");
        }
    }

    /// How many cells are queued or in hand.
    #[inline]
    pub(crate) fn pending(&self) -> usize {
        self.pending.load(Relaxed)
    }

    /// Revises from queued cells until no worker has any left, or one breaks off or panics.
    ///
    /// Workers may join at any time, and none waits for one that has not.
    pub(crate) fn drain(&self, mut revise: impl FnMut(usize) -> ControlFlow<()>) {
        let (backoff, stop) = (Backoff::new(), StopOnDrop(&self.stopped));
        while !self.stopped.load(Relaxed) {
            if let Some(cell) = self.queue.pop() {
                Waiting(&self.flags).lower(cell);
                if revise(cell).is_break() {
                    return;
                }
                self.pending.fetch_sub(1, Release);
                backoff.reset();
            } else if self.pending.load(Acquire) == 0 {
                break;
            } else {
                // This soon yields, to the worker with the cell if it is short of a core.
                backoff.snooze();
            }
        }
        std::mem::forget(stop);
    }

    /// Gets ready for another run, passing any cells still queued to `left`. Says whether the
    /// last run was stopped.
    pub(crate) fn reset(&mut self, mut left: impl FnMut(usize)) -> bool {
        let stopped = self.stopped.load(Relaxed);
        if stopped {
            while let Some(cell) = self.queue.pop() {
                Waiting(&self.flags).lower(cell);
                left(cell);
            }
            self.pending.store(0, Relaxed);
            self.stopped.store(false, Relaxed);
        }
        stopped
    }
}

/// Sends the other workers home when this one leaves early, as by a panic.
pub(crate) struct StopOnDrop<'a>(pub(crate) &'a AtomicBool);

impl Drop for StopOnDrop<'_> {
    fn drop(&mut self) {
        self.0.store(true, Relaxed);
    }
}
