//! A strategy of your own: revise from the cell with the fewest patterns first.
//!
//! `cargo test --example own_strategy` runs the conformance tests on it, and
//! `cargo run --release --example own_strategy` prints the table with a column for it.

use std::{cmp::Reverse, collections::BinaryHeap, process::ExitCode};

use wfclab_model::{Contradiction, Propagator, Strategy, Wave, bits};

fn smallest() -> Strategy {
    Strategy::new("smallest", "revises from the smallest domain first", |wave| Smallest {
        heap: BinaryHeap::new(),
        allowed: vec![0; wave.rules().words()],
    })
}

struct Smallest {
    /// Each changed cell, under the size that its domain had when it changed.
    heap: BinaryHeap<Reverse<(usize, usize)>>,
    allowed: Vec<u64>,
}

impl Propagator for Smallest {
    fn propagate(&mut self, wave: &mut Wave, changed: &[usize]) -> Result<(), Contradiction> {
        let entry = |wave: &Wave, cell| Reverse((bits::count(wave.domain(cell)), cell));
        self.heap.clear(); // A contradiction may have left cells behind.
        self.heap.extend(changed.iter().map(|&cell| entry(wave, cell)));
        while let Some(Reverse((size, cell))) = self.heap.pop() {
            if size != bits::count(wave.domain(cell)) {
                continue; // It has shrunk since, and has a later entry.
            }
            wave.log_mut().revision(cell);
            for &side in wave.rules().directions() {
                let Some(next) = wave.neighbour(cell, side) else { continue };
                self.allowed.fill(0);
                bits::ones(wave.domain(cell))
                    .for_each(|it| wave.rules().add_neighbours(it, side, &mut self.allowed));
                if wave.restrict(next, &self.allowed)? {
                    self.heap.push(entry(wave, next));
                }
            }
        }
        Ok(())
    }
}

fn main() -> ExitCode {
    wfclab::Registry::new().with_strategy(smallest()).main()
}

#[test]
fn conforms() {
    wfclab_par::conformance::check(&smallest()).unwrap();
}
