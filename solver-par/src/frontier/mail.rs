//! What crosses the border between two stripes: a lock-free atomic bitset of the patterns that are banned
//! from each cell, and that its owner has yet to take from it.
//!
//! A sender sets the bans, then the cell's flag, and then rings the [`Bell`] of the cell's stripe. The owner
//! goes the other way: it answers the bell, lowers the flags, and then takes the bans. Each of those steps
//! reads and writes, so a step of the sender's either comes before the owner's, which then sees all that
//! led up to it, or else after, and then stays set for the next time.

use std::ops::Range;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use crate::sync::{AtomicBool, AtomicU64};

/// The mail of a wave. All of it is 0 between propagations.
#[derive(Clone, Copy)]
pub(crate) struct Mail<'a> {
    /// A domain's words for each cell.
    pub(crate) bans: &'a [AtomicU64],
    /// A bit for each cell.
    pub(crate) flags: &'a [AtomicU64],
}

impl Mail<'_> {
    /// Bans from `cell` all but `allowed`, and says whether its owner's bell must ring.
    #[inline]
    pub(crate) fn post(self, cell: usize, allowed: &[u64]) -> bool {
        let mut is_news = false;
        for (bans, &allowed) in self.bans[cell * allowed.len()..].iter().zip(allowed) {
            // Whoever set a ban that is there already also tells the owner.
            if allowed != u64::MAX && bans.load(Relaxed) | allowed != u64::MAX {
                bans.fetch_or(!allowed, Relaxed);
                is_news = true;
            }
        }
        if is_news {
            self.flags[cell / 64].fetch_or(1 << (cell % 64), Release);
        }
        is_news
    }

    /// Takes the mail of `cells` out of their `domains`, and tells of each that this has `narrowed`, by its
    /// place among them.
    pub(crate) fn collect(
        self,
        cells: Range<usize>,
        domains: &mut [u64],
        mut narrowed: impl FnMut(usize),
    ) {
        let words = domains.len() / cells.len();
        for index in cells.start / 64..cells.end.div_ceil(64) {
            let below =
                |end: usize| !u64::MAX.unbounded_shl(end.saturating_sub(index * 64).min(64) as u32);
            let (flags, ours) = (&self.flags[index], below(cells.end) & !below(cells.start));
            if flags.load(Relaxed) & ours == 0 {
                continue;
            }
            let mut raised = flags.fetch_and(!ours, Acquire) & ours;
            while raised != 0 {
                let cell = index * 64 + raised.trailing_zeros() as usize;
                raised &= raised - 1;
                let (place, mut lost) = (cell - cells.start, 0);
                for (held, bans) in
                    domains[place * words..][..words].iter_mut().zip(&self.bans[cell * words..])
                {
                    let bans = if bans.load(Relaxed) == 0 { 0 } else { bans.swap(0, Relaxed) };
                    (lost, *held) = (lost | *held & bans, *held & !bans);
                }
                if lost != 0 {
                    narrowed(place);
                }
            }
        }
    }
}

/// Tells that a stripe has mail.
#[derive(Default)]
pub(crate) struct Bell(AtomicBool);

impl Bell {
    pub(crate) fn ring(&self) {
        self.0.swap(true, Release);
    }

    /// It may miss a ring that comes meanwhile.
    pub(crate) fn is_ringing(&self) -> bool {
        self.0.load(Relaxed)
    }

    /// Stops the ringing, and says whether there was any. The mail is to be collected after this.
    pub(crate) fn answer(&self) -> bool {
        self.is_ringing() && self.0.swap(false, Acquire)
    }
}
