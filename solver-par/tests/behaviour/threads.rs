//! How strategies use their threads, and what happens when one panics.

use wfclab_model::{Contradiction, Propagator, Strategy, Wave};
use wfclab_par::{Pool, Regions, Solver, strategies};
use wfclab_seq::{Hooks, Options};

use crate::support::*;

#[test]
fn wide_propagations_run_in_parallel_and_are_counted() {
    let mut problem = flat(&slopes(&[1.0; 40], 2), 136, 136);
    problem.pin((0..136 * 136).step_by(5), &[20]).unwrap();
    let mut options = Options::default();
    options.limit = Some(3);
    let expected = solve(&tuned(problem.rules(), 1), &problem, &options, Regions::Off);
    for threads in [1, 2, 3, 8, 32] {
        let pool = Pool::new(threads).unwrap();
        for strategy in strategies() {
            let solver = Solver::new(problem.rules(), &strategy, &pool).unwrap();
            let outcome = solve(&solver, &problem, &options, Regions::Off);
            assert_same(&outcome, &expected, (&strategy, threads));
            let (all, parallel) = (outcome.work.revisions, outcome.work.parallel_revisions);
            let told = format!("{strategy:?} on {threads}: {parallel} of {all}");
            assert!(all >= 136 * 136 && parallel <= all, "{told}");
            assert_eq!(parallel > 0, strategy.is_parallel() && threads > 1, "{told}");
        }
    }
}

#[test]
fn solves_may_share_a_solver_and_its_threads() {
    without_hanging(|| {
        let (problem, pool) = (flat(&dominoes(2), 10, 10), Pool::new(3).unwrap());
        for strategy in strategies() {
            let solver = Solver::new(problem.rules(), &strategy, &pool).unwrap();
            let run = |seed| solve(&solver, &problem, &Options::seeded(seed), Regions::Off);
            let expected = [0, 1, 2, 3, 4, 5].map(run);
            std::thread::scope(|scope| {
                for (seed, expected) in (0..).zip(&expected) {
                    scope.spawn(move || assert_same(&run(seed), expected, seed));
                }
            });
        }
    });
}

#[test]
fn a_panic_in_a_strategy_is_an_error_however_it_is_run() {
    struct Panics;
    impl Propagator for Panics {
        fn propagate(&mut self, _: &mut Wave, _: &[usize]) -> Result<(), Contradiction> {
            panic!("out of order")
        }
    }
    without_hanging(|| {
        let (problem, options) = (flat(&chessboard(), 32, 32), Options::default());
        let (plain, pool) = (Strategy::new("panics", "", |_| Panics), Pool::new(3).unwrap());
        for strategy in [plain.clone(), plain.parallel()] {
            let solver = Solver::new(problem.rules(), &strategy, &pool).unwrap();
            for regions in [Regions::Off, Regions::Side(8)] {
                let one = solver.solve(&problem, &options, regions, Hooks::default());
                let many =
                    solver.solve_many(&problem, &options, regions, Hooks::default(), 5, |_, _| ());
                for error in [one.unwrap_err(), many.unwrap_err()] {
                    assert!(error.to_string().contains("out of order"), "{error}");
                }
            }
        }
    });
}
