//! `tuned`, with its wide rounds shared out over rayon.
//!
//! While few cells wait, this is `tuned`'s own loop on the calling thread. Once enough wait to be
//! worth waking others for, they become a [`Round`] on the atomic bitset, and what that leaves
//! waiting goes back to `tuned`.

mod round;

use wfclab_model::{Contradiction, Prepared, Propagator, Rules, Strategy, Wave};
use wfclab_seq::internal::{Cpu, Kernel, Tables, Tuned};

use crate::pool;
use round::Round;

/// Rayon over each wide round of changed cells, on a lock-free atomic bitset.
pub fn frontier() -> Strategy {
    frontier_with(Cpu::detect(), Kernel::Fastest, break_even)
}

/// How many cells must wait for a round to repay its start: about 60 µs of revisions, by a fit
/// to what one revision costs. Waking a thread takes much of that, and the cells that it revises
/// must then travel back to the search's cache.
fn break_even(rules: &Rules, threads: usize) -> usize {
    let nanoseconds = 15 + rules.patterns().min(2000) / 4;
    if threads == 1 { usize::MAX } else { (60_000 / nanoseconds).max(threads) }
}

fn frontier_with(cpu: Cpu, kernel: Kernel, wide: fn(&Rules, usize) -> usize) -> Strategy {
    let about = "tuned, with rayon over each wide round of changed cells, on an atomic bitset";
    let prepare = move |rules: &Rules, threads: usize| -> Result<Box<dyn Prepared>, _> {
        let (tables, wide) = (Tables::new(rules, cpu, kernel), wide(rules, threads));
        let helpers = (threads > 1).then(|| pool::start(threads - 1)).transpose()?;
        Ok(Box::new(Setup { tables, helpers, wide }))
    };
    Strategy::with_tables("frontier", about, prepare)
        .keeping_to_the_limit()
        .sprinting(true)
        .with_own_threads()
        .with_cell_bytes(|rules| Tables::cell_bytes(rules) + 32)
}

struct Setup {
    tables: Tables,
    /// Every thread but the calling one.
    helpers: Option<rayon::ThreadPool>,
    wide: usize,
}

impl Prepared for Setup {
    fn propagator<'a>(&'a self, wave: &Wave) -> Box<dyn Propagator + 'a> {
        let inline = Tuned::until_wide(&self.tables, wave, self.wide);
        if self.wide > wave.cells() {
            return Box::new(inline);
        }
        Box::new(Frontier {
            inline,
            wide: self.wide,
            round: Round::new(self.helpers.as_ref()),
            cells: Vec::new(),
        })
    }
}

struct Frontier<'a> {
    inline: Tuned<'a>,
    wide: usize,
    round: Round<'a>,
    cells: Vec<usize>,
}

impl Propagator for Frontier<'_> {
    fn propagate(&mut self, wave: &mut Wave, changed: &[usize]) -> Result<(), Contradiction> {
        self.inline.propagate(wave, changed)?;
        while self.inline.has_waiting() {
            self.cells.clear();
            self.cells.extend(self.inline.take_waiting());
            while self.cells.len() >= self.wide {
                self.round.run(wave, self.inline.reviser(), &mut self.cells)?;
            }
            self.inline.propagate(wave, &self.cells)?;
        }
        Ok(())
    }

    fn restore(&mut self, wave: &Wave, cells: &[usize]) {
        self.inline.restore(wave, cells);
    }

    fn undo(&mut self, wave: &Wave, cells: &[usize]) {
        self.inline.undo(wave, cells);
    }
}

#[cfg(test)]
mod tests {
    use wfclab_seq::internal::tuned_on;
    use wfclab_seq::{Axis, Error, Grid, Hooks, Options, Problem};

    use super::*;
    use crate::{Pool, Regions, Solver, conformance};

    fn paths_and_kernels() -> impl Iterator<Item = (Cpu, Kernel)> {
        let kernels = |cpu| [(cpu, Kernel::Fastest), (cpu, Kernel::Sparse)];
        Cpu::paths().into_iter().flat_map(kernels)
    }

    #[test]
    fn tuned_conforms_on_every_path_with_both_kernels() {
        for (cpu, kernel) in paths_and_kernels() {
            assert_eq!(conformance::check(&tuned_on(cpu, kernel)), Ok(()), "{cpu:?} {kernel:?}");
        }
    }

    /// With every round forced onto the parallel path, and when it keeps changing paths.
    fn check_forced(check: fn(&Strategy) -> Result<(), Error>) {
        for (cpu, kernel) in paths_and_kernels() {
            assert_eq!(check(&frontier_with(cpu, kernel, |_, _| 1)), Ok(()), "{cpu:?} {kernel:?}");
        }
        for kernel in [Kernel::Fastest, Kernel::Sparse] {
            assert_eq!(check(&frontier_with(Cpu::detect(), kernel, |_, _| 4)), Ok(()));
        }
    }

    #[test]
    fn its_parallel_path_conforms_on_a_few_cases() {
        check_forced(conformance::check_briefly);
    }

    #[test]
    #[ignore = "slow: CI runs it"]
    fn its_parallel_path_conforms() {
        check_forced(conformance::check);
    }

    /// The revisions of a solve in all, and on the parallel path. Heights may differ by 1 from
    /// cell to cell, and every fifth row is pinned if `pinned`.
    fn revisions(strategy: &Strategy, side: usize, pinned: bool) -> (u64, u64) {
        let mut rules = Rules::builder(&[1.0; 12]);
        for (axis, height) in
            [Axis::X, Axis::Y].into_iter().flat_map(|axis| (0..11).map(move |it| (axis, it)))
        {
            rules.allow_all(axis, &[height, height + 1], &[height, height + 1]);
        }
        let mut problem =
            Problem::new(&rules.build().unwrap(), Grid::new(side, side).unwrap()).unwrap();
        problem
            .pin((0..side * side).filter(|cell| pinned && (cell / side).is_multiple_of(5)), &[0])
            .unwrap();
        let solver = Solver::new(problem.rules(), strategy, &Pool::new(3).unwrap()).unwrap();
        let outcome =
            solver.solve(&problem, &Options::default(), Regions::Off, Hooks::default()).unwrap();
        assert_eq!(wfclab_model::check(&problem, &outcome.output.unwrap()), Ok(()));
        assert_eq!(outcome.work.revisions_by_width.iter().sum::<u64>(), outcome.work.revisions);
        (outcome.work.revisions, outcome.work.parallel_revisions)
    }

    #[test]
    fn it_counts_the_share_that_ran_in_parallel() {
        let (all, parallel) =
            revisions(&frontier_with(Cpu::detect(), Kernel::Fastest, |_, _| 1), 16, false);
        assert!(all > 0 && parallel == all, "forced: {parallel} of {all}");
        assert_eq!(revisions(&frontier(), 16, false).1, 0, "narrow rounds run inline");
        let (all, parallel) = revisions(&frontier(), 200, true);
        assert!(0 < parallel && parallel < all, "a wide first round: {parallel} of {all}");
    }
}
