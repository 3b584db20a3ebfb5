//! Lets a solve stop between choices, and go on later.
//!
//! A solve is written once, as `async` functions that wait only here. So the compiler keeps its
//! place among attempts, regions and windows. There is no runtime: one poll runs it to its next
//! pause, and a solve with no [`Pace`] never pauses.

use std::pin::{Pin, pin};
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::task::{Context, Poll, Waker};

/// How far a solve may go before it pauses.
#[derive(Debug, Default)]
pub struct Pace {
    /// The choices that are left.
    pub choices: AtomicU64,
    /// How many regions may be under way at once, taking turns.
    pub lanes: AtomicUsize,
    /// The lane of the region that is at work.
    pub lane: AtomicUsize,
}

impl Pace {
    /// Notes that so many choices were made.
    pub fn spend(&self, choices: u64) {
        self.choices.store(self.choices.load(Relaxed).saturating_sub(choices), Relaxed);
    }

    /// Waits until a choice may be made, and returns how many may.
    pub async fn allowance(&self) -> u64 {
        let poll = |_: &mut Context<'_>| match self.choices.load(Relaxed) {
            0 => Poll::Pending,
            choices => Poll::Ready(choices),
        };
        std::future::poll_fn(poll).await
    }
}

/// Runs `work` until it ends or pauses.
pub fn resume<F: Future + ?Sized>(work: Pin<&mut F>) -> Option<F::Output> {
    match work.poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(result) => Some(result),
        Poll::Pending => None,
    }
}

/// Runs `work`, which has no pace, to its end.
pub fn finish<F: Future>(work: F) -> F::Output {
    resume(pin!(work)).expect("only a pace can pause a solve")
}
