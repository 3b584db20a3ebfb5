//! Loom's stand-ins for `src/sync.rs`.

use std::collections::VecDeque;

pub(crate) use loom::sync::atomic::{AtomicBool, AtomicU8, AtomicU64, AtomicUsize};

/// Loom cannot see into crossbeam's queue, so a locked one stands in. The lock orders more than
/// the real queue does, which is why `Waiting` also has models with no queue in them.
pub(crate) struct ArrayQueue<T>(loom::sync::Mutex<VecDeque<T>>, usize);

impl<T> ArrayQueue<T> {
    pub(crate) fn new(capacity: usize) -> Self {
        Self(loom::sync::Mutex::default(), capacity)
    }

    pub(crate) fn push(&self, item: T) -> Result<(), T> {
        let mut items = self.0.lock().unwrap();
        if items.len() == self.1 {
            return Err(item);
        }
        items.push_back(item);
        Ok(())
    }

    pub(crate) fn pop(&self) -> Option<T> {
        self.0.lock().unwrap().pop_front()
    }
}

pub(crate) struct Backoff;

impl Backoff {
    pub(crate) fn new() -> Self {
        Self
    }

    pub(crate) fn snooze(&self) {
        loom::thread::yield_now();
    }

    pub(crate) fn reset(&self) {}
}

/// Padding means nothing to a model.
pub(crate) type CachePadded<T> = Box<T>;
