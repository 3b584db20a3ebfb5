//! `tuned`, with its wide propagations shared out over rayon.
//!
//! Most propagations are over before another thread could wake, and are `tuned`'s own loop on the calling
//! thread. Once one has shown itself wide or long, the wave is cut into stripes, and any idle threads of
//! the pool join in. [`threshold`] has when, [`sharing`] how they take turns, and [`mail`] what crosses a
//! border.

mod mail;
mod sharing;
mod threshold;

use std::any::Any;

use wfclab_model::{Contradiction, Prepared, Propagator, Rules, Strategy, Wave};
use wfclab_seq::internal::{Cpu, Kernel, Reviser, Tables, Tuned};

use crate::Pool;
use sharing::Sharing;
use threshold::Threshold;

/// Each thread has about so many stripes, so that they can even out their work. More would bend the fronts
/// along which the memo meets the same domains. A stripe has at least so many rows, or layers in 3D, since
/// two of them lie at its borders.
const STRIPES_PER_THREAD: usize = 2;
const LEAST_ROWS: usize = 4;

/// `tuned`, with wide propagations shared among the idle threads of a rayon pool. It is the default.
pub fn frontier() -> Strategy {
    frontier_with(Cpu::detect(), Kernel::Fastest, None)
}

/// For tests, `forced` shares every propagation that outlasts a stretch of so many cells, in tiny stripes.
fn frontier_with(cpu: Cpu, kernel: Kernel, forced: Option<usize>) -> Strategy {
    let about = "tuned, with wide propagations shared out in stripes over rayon";
    let prepare = move |rules: &Rules, threads: usize| -> Result<Box<dyn Prepared>, _> {
        let pool = Pool::new(threads.max(1))?;
        (threads > 1).then(|| pool.install(|| ())).transpose()?;
        Ok(Box::new(Setup { tables: Tables::new(rules, cpu, kernel), pool, forced }))
    };
    Strategy::with_tables("frontier", about, prepare)
        .keeping_to_the_limit()
        .sprinting(true)
        .with_own_threads()
        .borrowing_the_pool()
        .with_cell_bytes(|rules| Tables::cell_bytes(rules) + rules.words() * 8 + 20)
}

struct Setup {
    tables: Tables,
    /// For when no solver lends one.
    pool: Pool,
    forced: Option<usize>,
}

impl Prepared for Setup {
    fn propagator<'a>(&'a self, wave: &Wave) -> Box<dyn Propagator + 'a> {
        self.propagator_on(wave, &self.pool)
    }

    fn propagator_on<'a>(&'a self, wave: &Wave, pool: &'a dyn Any) -> Box<dyn Propagator + 'a> {
        let (tables, pool) = (&self.tables, pool.downcast_ref().unwrap_or(&self.pool));
        let reviser = Reviser::new(tables).in_stretches_of(self.forced.unwrap_or(usize::MAX));
        let tuned = Tuned::new(reviser.watching(), wave);
        let [width, height, layers] = wave.grid().size();
        let row = if layers > 1 { width * height } else { width };
        let even_share = wave.cells().div_ceil(pool.threads() * STRIPES_PER_THREAD);
        let stripe = match self.forced {
            Some(_) => even_share,
            None => even_share.max(LEAST_ROWS * row).next_multiple_of(row),
        };
        if pool.threads() == 1 || stripe >= wave.cells() {
            return Box::new(tuned);
        }
        let threshold = match self.forced {
            Some(_) => Threshold::NONE,
            None => Threshold::new(tables, wave.cells()),
        };
        Box::new(Frontier { tuned, tables, pool, stripe, threshold, sharing: None })
    }
}

struct Frontier<'a> {
    tuned: Tuned<'a>,
    tables: &'a Tables,
    pool: &'a Pool,
    /// The cells in a stripe.
    stripe: usize,
    threshold: Threshold,
    /// Made when a propagation is first shared.
    sharing: Option<Box<Sharing<'a>>>,
}

impl Propagator for Frontier<'_> {
    fn propagate(&mut self, wave: &mut Wave, changed: &[usize]) -> Result<(), Contradiction> {
        let (reviser, schedule, mut whole) = self.tuned.parts(wave);
        schedule.begin(reviser, &mut whole, changed)?;
        if schedule.waiting() == 0 {
            return Ok(());
        }
        let mut result = Ok(());
        // A contradiction leaves no cell waiting.
        while let waiting @ 1.. = schedule.waiting() {
            if !self.threshold.is_passed(schedule.taken(), waiting) {
                result = schedule.advance(reviser, &mut whole);
                continue;
            }
            let new = || Sharing::new(self.tables, self.pool, reviser, &whole, self.stripe).into();
            let (sharing, alone) = (self.sharing.get_or_insert_with(new), schedule.taken());
            let result = sharing.finish(schedule, whole, changed.len());
            self.threshold.note(alone + sharing.revisions(), true);
            sharing.account(wave.log_mut());
            return result;
        }
        self.threshold.note(schedule.taken(), false);
        result
    }

    fn restore(&mut self, wave: &Wave, cells: &[usize]) {
        self.tuned.restore(wave, cells);
    }

    fn undo(&mut self, wave: &Wave, cells: &[usize]) {
        self.tuned.undo(wave, cells);
    }
}

#[cfg(test)]
mod tests {
    use wfclab_seq::internal::tuned_on;
    use wfclab_seq::{Axis, Error, Grid, Hooks, Options, Problem};

    use super::*;
    use crate::{Regions, Solver, conformance};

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

    /// With nearly all work shared, and with some done first.
    fn check_forced(check: fn(&Strategy) -> Result<(), Error>) {
        for (cpu, kernel) in paths_and_kernels() {
            assert_eq!(check(&frontier_with(cpu, kernel, Some(1))), Ok(()), "{cpu:?} {kernel:?}");
        }
        for kernel in [Kernel::Fastest, Kernel::Sparse] {
            assert_eq!(check(&frontier_with(Cpu::detect(), kernel, Some(8))), Ok(()));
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
        let mut rules = Rules::builder(&[1.0; 40]);
        for (axis, height) in
            [Axis::X, Axis::Y].into_iter().flat_map(|axis| (0..39).map(move |it| (axis, it)))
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
        let estimate = outcome.work.revisions_by_width.iter().sum::<u64>() as f64
            / outcome.work.revisions as f64;
        assert!(
            !pinned || (0.8..1.25).contains(&estimate),
            "the widths add up to {estimate} of the revisions"
        );
        (outcome.work.revisions, outcome.work.parallel_revisions)
    }

    #[test]
    fn it_counts_the_share_that_ran_in_parallel() {
        let (all, parallel) =
            revisions(&frontier_with(Cpu::detect(), Kernel::Fastest, Some(1)), 16, false);
        assert!(all > parallel && 2 * parallel > all, "forced: {parallel} of {all}");
        assert_eq!(revisions(&frontier(), 16, false).1, 0, "narrow work is not shared");
        let (all, parallel) = revisions(&frontier(), 200, true);
        assert!(0 < parallel && parallel < all, "a wide first propagation: {parallel} of {all}");
    }
}
