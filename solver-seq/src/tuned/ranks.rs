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
    batch: Vec<usize>,
}

impl Ranks {
    pub(super) fn new(cells: usize) -> Self {
        Self {
            queues: Default::default(),
            occupied: 0,
            rank_of: vec![NOT_WAITING; cells],
            batch: Vec::new(),
        }
    }

    /// Queues `cell`, which `holds` one pattern or more.
    #[inline(always)]
    pub(super) fn push(&mut self, cell: usize, holds: usize) {
        let rank = holds.ilog2() as u8;
        if std::mem::replace(&mut self.rank_of[cell], rank) != rank {
            self.queues[usize::from(rank)].push_back(cell as u32);
            self.occupied |= 1 << rank;
        }
    }

    /// Takes out up to `most` cells of the lowest rank; none only if none waits.
    #[inline(always)]
    pub(super) fn take(&mut self, most: usize) -> &[usize] {
        let batch = &mut self.batch;
        batch.clear();
        while batch.is_empty() && self.occupied != 0 {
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
        batch
    }

    pub(super) fn clear(&mut self) {
        let cells = self.queues.iter_mut().flat_map(|queue| queue.drain(..));
        cells.for_each(|cell| self.rank_of[cell as usize] = NOT_WAITING);
        self.occupied = 0;
    }
}
