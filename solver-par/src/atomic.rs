//! A lock-free atomic bitset of domains, and the flags that keep its updates from being lost.
//!
//! Threads follow two rules:
//! - after [`Domains::narrow`] has removed something, [`Waiting::raise`] that cell's flag, and
//!   queue the cell if the flag was down;
//! - to revise from a cell, [`Waiting::lower`] its flag first, and then take a
//!   [`Domains::snapshot`].
//!
//! Both flag operations read and write, so they fall into one order per cell. If `raise` comes
//! first, `lower` acquires what it released and the snapshot shows the removal. If it comes second,
//! it finds the flag down and the cell is revised again. Either way the last revision from a cell
//! sees its final domain, which is why an empty *snapshot* is the sure sign of a contradiction: two
//! threads can empty a domain between them without either seeing it.

use std::ops::Range;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use crate::sync::{AtomicU8, AtomicU64};

/// Every cell's domain, shared between threads. Bits are only ever cleared.
#[derive(Clone, Copy)]
pub(crate) struct Domains<'a>(pub(crate) &'a [AtomicU64]);

impl<'a> Domains<'a> {
    /// The length comes from the caller's slice, so that it is a constant where that is an array.
    #[inline(always)]
    fn of(self, cell: usize, words: usize) -> &'a [AtomicU64] {
        &self.0[cell * words..][..words]
    }

    /// Copies the domain of `cell` into `into`, which is one domain long.
    ///
    /// The words may be from different moments. That is safe to revise from: the copy holds at
    /// least what the cell will end with.
    #[inline(always)]
    pub(crate) fn snapshot(self, cell: usize, into: &mut [u64]) {
        for (word, copy) in self.of(cell, into.len()).iter().zip(into) {
            *copy = word.load(Relaxed);
        }
    }

    /// Keeps in `cell` only what `allowed` holds, and says whether this call removed anything.
    #[inline(always)]
    pub(crate) fn narrow(self, cell: usize, allowed: &[u64]) -> bool {
        let mut removed = false;
        for (word, &allowed) in self.of(cell, allowed.len()).iter().zip(allowed) {
            // Most words lose nothing, and a load leaves their cache line shared.
            if word.load(Relaxed) & !allowed != 0 {
                removed |= word.fetch_and(allowed, Relaxed) & !allowed != 0;
            }
        }
        removed
    }
}

/// Per cell, 1 while it waits to be revised from and 0 otherwise.
#[derive(Clone, Copy)]
pub(crate) struct Waiting<'a>(pub(crate) &'a [AtomicU8]);

impl Waiting<'_> {
    /// Marks `cell` as waiting, and says whether it was not: then the caller must queue it.
    #[inline(always)]
    pub(crate) fn raise(self, cell: usize) -> bool {
        // No load first: a flag that is up must still be written, to release the removal.
        self.0[cell].swap(1, Release) == 0
    }

    /// The first waiting cell of `cells`. It may miss a flag that is being raised meanwhile.
    #[inline(always)]
    pub(crate) fn first(self, cells: Range<usize>) -> Option<usize> {
        let start = cells.start;
        self.0[cells].iter().position(|flag| flag.load(Relaxed) != 0).map(|skipped| start + skipped)
    }

    /// Marks `cell` as no longer waiting. Its domain is to be read after this.
    #[inline(always)]
    pub(crate) fn lower(self, cell: usize) {
        self.0[cell].swap(0, Acquire);
    }
}
