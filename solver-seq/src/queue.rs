//! A queue of changed cells, on plain bitsets: the study's winner, and the oracle for the others.

use std::collections::VecDeque;

use wfclab_model::{Contradiction, Propagator, Strategy, Wave, bits};

/// A queue of changed cells, on plain bitsets.
pub fn queue() -> Strategy {
    Strategy::new("queue", "a queue of changed cells, on plain bitsets", Queue::new)
        .keeping_to_the_limit()
}

pub(crate) struct Queue {
    waiting: VecDeque<usize>,
    is_waiting: Vec<bool>,
    allowed: Vec<u64>,
}

impl Queue {
    pub(crate) fn new(wave: &Wave) -> Self {
        let (is_waiting, allowed) = (vec![false; wave.cells()], vec![0; wave.rules().words()]);
        Self { waiting: VecDeque::new(), is_waiting, allowed }
    }

    fn push(&mut self, cell: usize) {
        if !std::mem::replace(&mut self.is_waiting[cell], true) {
            self.waiting.push_back(cell);
        }
    }

    /// Keeps in each neighbour only what some pattern of `cell` allows there.
    fn revise(&mut self, wave: &mut Wave, cell: usize) -> Result<(), Contradiction> {
        wave.log_mut().revision(cell);
        for &direction in wave.rules().directions() {
            let Some(neighbour) = wave.neighbour(cell, direction) else { continue };
            self.allowed.fill(0);
            for pattern in bits::ones(wave.domain(cell)) {
                wave.rules().add_neighbours(pattern, direction, &mut self.allowed);
            }
            if wave.restrict(neighbour, &self.allowed)? {
                self.push(neighbour);
            }
        }
        Ok(())
    }
}

impl Propagator for Queue {
    fn propagate(&mut self, wave: &mut Wave, changed: &[usize]) -> Result<(), Contradiction> {
        changed.iter().for_each(|&cell| self.push(cell));
        let mut result = Ok(());
        while let Some(cell) = self.waiting.pop_front() {
            self.is_waiting[cell] = false;
            // After a contradiction the loop only empties the queue.
            if result.is_ok() && wave.is_within_limit(cell) {
                result = self.revise(wave, cell);
            }
        }
        result
    }
}
