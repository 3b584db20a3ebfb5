//! Waiting cells, by the logarithm of their count of patterns.

use std::collections::VecDeque;

/// One for each power of two that a count of patterns can reach.
const RANKS: usize = 16;
const NOT_WAITING: u8 = u8::MAX;

pub(super) struct Ranks {
    /// A cell that has moved to a lower rank leaves a stale entry behind.
    queues: [VecDeque<u32>; RANKS],
    /// A bit for each queue that has entries.
    occupied: u64,
    /// Per cell, the queue in which it waits.
    rank_of: Vec<u8>,
    len: usize,
    batch: Vec<usize>,
}

impl Ranks {
    pub(super) fn new(cells: usize) -> Self {
        Self {
            queues: Default::default(),
            occupied: 0,
            rank_of: vec![NOT_WAITING; cells],
            len: 0,
            batch: Vec::new(),
        }
    }

    /// Queues `cell`, which `holds` one pattern or more.
    #[inline(always)]
    pub(super) fn push(&mut self, cell: usize, holds: usize) {
        let rank = holds.ilog2() as u8;
        let before = std::mem::replace(&mut self.rank_of[cell], rank);
        self.len += usize::from(before == NOT_WAITING);
        if before != rank {
            self.queues[usize::from(rank)].push_back(cell as u32);
            self.occupied |= 1 << rank;
        }
    }

    /// Takes out up to `most` cells of the lowest rank, and some if it can.
    #[inline(always)]
    pub(super) fn take(&mut self, most: usize) -> &[usize] {
        let batch = &mut self.batch;
        batch.clear();
        while batch.is_empty() && most > 0 && self.occupied != 0 {
            let rank = self.occupied.trailing_zeros() as u8;
            let queue = &mut self.queues[usize::from(rank)];
            while batch.len() < most
                && let Some(cell) = queue.pop_front()
            {
                if self.rank_of[cell as usize] == rank {
                    self.rank_of[cell as usize] = NOT_WAITING;
                    batch.push(cell as usize);
                }
            }
            self.occupied &= !(u64::from(queue.is_empty()) << rank);
        }
        self.len -= batch.len();
        batch
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// No cell waits at a lower rank.
    pub(super) fn lowest(&self) -> u8 {
        self.occupied.trailing_zeros() as u8
    }

    /// Takes out every cell.
    pub(super) fn drain(&mut self, mut visit: impl FnMut(usize)) {
        for cell in self.queues.iter_mut().flat_map(|queue| queue.drain(..)) {
            if std::mem::replace(&mut self.rank_of[cell as usize], NOT_WAITING) != NOT_WAITING {
                visit(cell as usize);
            }
        }
        (self.occupied, self.len) = (0, 0);
    }
}
