//! The queue of changed cells, and the loop over it that all kernels share.

use wfclab_model::Contradiction;
use wfclab_model::internal::OpenLog;

/// Cells that wait to be revised from, first in and first out, each at most once.
pub(super) struct Agenda {
    /// A power of two long, and longer than the grid.
    ring: Vec<u32>,
    head: usize,
    tail: usize,
    /// 1 for the cells in the ring. The outside has a flag too, which stays 0.
    waiting: Vec<u8>,
}

/// The end of the [`Agenda`] that a kernel adds to.
pub(super) struct Tail<'a> {
    ring: &'a mut [u32],
    tail: usize,
    waiting: &'a mut [u8],
}

impl Tail<'_> {
    /// Queues `cell` if it was `narrowed`. That is a coin toss, so it is done without a branch.
    #[inline(always)]
    pub(super) fn push_if(&mut self, cell: u32, narrowed: bool) {
        let waiting = &mut self.waiting[cell as usize];
        self.ring[self.tail & (self.ring.len() - 1)] = cell;
        self.tail += usize::from(u8::from(narrowed) > *waiting);
        *waiting |= u8::from(narrowed);
    }
}

impl Agenda {
    pub(super) fn new(cells: usize) -> Self {
        let ring = vec![0; (cells + 1).next_power_of_two()];
        Self { ring, head: 0, tail: 0, waiting: vec![0; cells + 1] }
    }

    /// Queues `changed`, then revises until no cell waits or `most` were taken. With any `weight`, it logs
    /// how many waited at each revision. `revise` says `false` for a cell that is over the limit.
    #[inline(always)]
    pub(super) fn run(
        &mut self,
        changed: &[usize],
        most: usize,
        weight: u64,
        mut log: OpenLog<'_>,
        mut revise: impl FnMut(usize, &mut Tail<'_>) -> Result<bool, Contradiction>,
    ) -> Result<(), Contradiction> {
        assert!(self.ring.len().is_power_of_two());
        let mut end = Tail { ring: &mut self.ring, tail: self.tail, waiting: &mut self.waiting };
        changed.iter().for_each(|&cell| end.push_if(cell as u32, true));
        let (mut head, stop, mut result) = (self.head, self.head + most, Ok(()));
        while head != end.tail.min(stop) {
            let width = end.tail - head;
            let cell = end.ring[head & (end.ring.len() - 1)] as usize;
            head += 1;
            end.waiting[cell] = 0;
            let revised = revise(cell, &mut end);
            if revised == Ok(false) {
                log.touch(cell);
                continue;
            }
            log.revision(cell);
            if weight > 0 {
                log.waited(width, weight);
            }
            if revised.is_err() {
                result = Err(Contradiction);
                break;
            }
        }
        (self.head, self.tail) = (head, end.tail);
        if result.is_err() {
            self.drain().for_each(|cell| log.touch(cell));
        }
        result
    }

    #[inline]
    pub(super) fn push(&mut self, cell: usize) {
        let mut end = Tail { ring: &mut self.ring, tail: self.tail, waiting: &mut self.waiting };
        end.push_if(cell as u32, true);
        self.tail = end.tail;
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.tail - self.head
    }

    /// How many cells have ever left it.
    #[inline]
    pub(super) fn taken(&self) -> usize {
        self.head
    }

    /// The cells at these `places` in the queue.
    #[inline]
    pub(super) fn peek(&self, places: std::ops::Range<usize>) -> impl Iterator<Item = usize> {
        places
            .take_while(|&place| place < self.len())
            .map(|place| self.ring[(self.head + place) & (self.ring.len() - 1)] as usize)
    }

    /// Takes out the cells that still wait.
    pub(super) fn drain(&mut self) -> impl Iterator<Item = usize> {
        let left = std::mem::replace(&mut self.head, self.tail)..self.tail;
        left.map(|index| {
            let cell = self.ring[index & (self.ring.len() - 1)] as usize;
            self.waiting[cell] = 0;
            cell
        })
    }
}
