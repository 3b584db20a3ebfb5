//! Many outputs at once.

use wfclab_par::{Pool, Regions, Solver, strategies};
use wfclab_seq::{Hooks, Options};

use crate::support::*;

#[test]
fn a_batch_equals_single_solves_in_order() {
    let problem = flat(&dominoes(2), 12, 8);
    // The seeds count up past the largest.
    let seeds = [u64::MAX - 1, u64::MAX, 0, 1, 2];
    for regions in [Regions::Off, Regions::Side(6)] {
        let solver = tuned(problem.rules(), 1);
        let singles = seeds.map(|seed| solve(&solver, &problem, &Options::seeded(seed), regions));
        assert!(singles.windows(2).all(|pair| pair[0].output != pair[1].output));
        for (threads, count) in [(1, 5), (3, 5), (8, 2), (2, 1), (2, 0)] {
            let (pool, options) = (Pool::new(threads).unwrap(), Options::seeded(seeds[0]));
            for strategy in strategies() {
                let solver = Solver::new(problem.rules(), &strategy, &pool).unwrap();
                let compare = |index: usize, outcome| {
                    assert_same(&outcome, &singles[index], (&strategy, threads, index));
                    index
                };
                let order = solver.solve_many(
                    &problem,
                    &options,
                    regions,
                    Hooks::default(),
                    count,
                    compare,
                );
                assert_eq!(order.unwrap(), Vec::from_iter(0..count));
            }
        }
    }
}
