//! The one door for the primitives that propagators share between threads. `tests/loom` compiles
//! the same modules against a `sync` of its own, made of loom's.

pub(crate) use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU16, AtomicU64, AtomicUsize};

pub(crate) use crossbeam::queue::ArrayQueue;
pub(crate) use crossbeam::utils::{Backoff, CachePadded};

/// Lends plain words to many threads, so that parallel strategies need no copy of the wave.
#[inline(always)]
#[expect(unsafe_code, reason = "`AtomicU64::from_mut_slice` is not stable")]
pub(crate) fn share_words(words: &mut [u64]) -> &[AtomicU64] {
    let start = words.as_mut_ptr().cast::<AtomicU64>();
    assert!(start.is_aligned(), "some 32-bit targets align a u64 less than an AtomicU64");
    // SAFETY: both types have the same size and valid values, the alignment is checked above, and
    // the exclusive borrow rules out any plain access for as long as the atomics live.
    unsafe { std::slice::from_raw_parts(start, words.len()) }
}

/// Lends plain 16-bit numbers to many threads. Unlike atomics, they can be allocated as zero pages.
#[inline(always)]
#[expect(unsafe_code, reason = "`AtomicU16::from_mut_slice` is not stable")]
pub fn share_halves(halves: &mut [u16]) -> &[AtomicU16] {
    let start = halves.as_mut_ptr().cast::<AtomicU16>();
    assert!(start.is_aligned());
    // SAFETY: as in `share_words`.
    unsafe { std::slice::from_raw_parts(start, halves.len()) }
}
