//! The conformance kit, on every built-in strategy.

use wfclab_par::conformance::{check, check_briefly, check_seeded};
use wfclab_par::strategies;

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
