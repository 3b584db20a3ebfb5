//! The conformance kit, on every built-in strategy.

use wfclab_model::Strategy;
use wfclab_par::conformance::{check, check_briefly, check_seeded};
use wfclab_par::{Pool, Regions, Solver, strategies, strategy};
use wfclab_seq::{Hooks, LookAhead, Options};

use crate::support::{flat, slopes};

#[test]
fn every_strategy_conforms_on_a_few_cases() {
    for strategy in strategies() {
        check_briefly(&strategy).unwrap_or_else(|fault| panic!("{fault}"));
    }
}

#[test]
#[ignore = "slow: CI runs it"]
fn every_strategy_conforms() {
    for strategy in strategies() {
        check(&strategy).unwrap_or_else(|fault| panic!("{fault}"));
    }
}

/// The same on other problems, for as many seeds as `$WFCLAB_STRESS_SEEDS` says.
#[test]
#[ignore = "slow: .ci/release runs it"]
fn stress() {
    let seeds = std::env::var("WFCLAB_STRESS_SEEDS").map_or(1, |it| it.parse().expect("a count"));
    for seed in 1..=seeds {
        for strategy in strategies() {
            check_seeded(&strategy, seed).unwrap_or_else(|fault| panic!("{fault}"));
        }
    }
}

#[test]
fn an_outcome_says_when_tuned_stood_in() {
    let unlimited = Strategy::with_tables("unlimited", "", |rules, threads| {
        strategy::queue().prepare(rules, threads)
    });
    let problem = flat(&slopes(&[1.0; 40], 2), 24, 24);
    for regions in [Regions::Off, Regions::Side(8)] {
        let stood_in = |strategy: &Strategy, look_ahead: LookAhead| {
            let solver = Solver::new(problem.rules(), strategy, &Pool::new(2).unwrap()).unwrap();
            let options = Options::default().look_ahead(look_ahead);
            solver.solve(&problem, &options, regions, Hooks::default()).unwrap().stood_in
        };
        assert!(stood_in(&unlimited, LookAhead::Auto));
        assert!(
            !stood_in(&unlimited, LookAhead::Full)
                && !stood_in(&strategy::queue(), LookAhead::Auto)
        );
    }
}
