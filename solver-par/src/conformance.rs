//! The tests that every [`Strategy`] must pass, for use on your own.
//!
//! ```
//! wfclab_par::conformance::check(&wfclab_par::strategy::queue())?;
//! # Ok::<(), wfclab_seq::Error>(())
//! ```
//!
//! They run on small seeded random problems: 2D, 3D and hexagonal, wrapped or not, pinned or not, with sides
//! from 1 up and with 1 to 1,100 patterns. Their rules are
//! coloured edges, with or without stray pairs, a border tile or a wildcard, or wholly irregular.
//! A parallel strategy runs on 1, 2, 3, 8 and 32 threads.
//!
//! - After every change, undo and contradiction, it reaches the same fixed point as `queue`, and
//!   logs each cell that it narrowed. If it keeps to a limit on look-ahead, that holds under limits too.
//! - Under every recovery, heuristic and look-ahead, a seed gives the same verdict, output and counts as with
//!   `queue`, and the output passes the checker.
//! - On tiny problems it never contradicts brute force, and seldom gives up on a solvable one.
//! - It reaches that fixed point too when thousands of cells wait, and when many narrow the same ones.
//! - Solves that share one prepared strategy at the same time do not disturb each other.

mod brute_force;
mod cases;
mod fixed_point;
mod search;
#[cfg(test)]
mod tests;
mod wide;

use std::io::Write;

use wfclab_model::{Error, Strategy};

use crate::Pool;
use cases::Case;

/// Thread counts, and how many cases each gets. Many threads on few cores are slow.
const ROUNDS: [(usize, u64); 5] = [(1, 144), (2, 72), (3, 36), (8, 18), (32, 18)];
const WIDE_THREADS: [usize; 2] = [2, 4];

/// Runs the tests, which takes a few seconds. The error describes the first case that failed, or
/// panicked. A parallel strategy that passes without logging any revision as parallel gets a warning on
/// standard error, since its threads may not have been tested.
pub fn check(strategy: &Strategy) -> Result<(), Error> {
    check_seeded(strategy, 0)
}

/// Like [`check`], on other random problems for each `seed`. Loop over seeds to hunt for a race.
pub fn check_seeded(strategy: &Strategy, seed: u64) -> Result<(), Error> {
    if let Some(warning) = check_cases(strategy, seed, 1)? {
        // A test harness would hide what `eprintln` writes in a test that passes.
        _ = writeln!(std::io::stderr(), "warning: {warning}");
    }
    brute_force::check(strategy, seed)
        .map_err(|fault| Error::new(format!("{}, {fault}", strategy.name())))
}

/// A short form of [`check`], for tests of many strategies.
#[doc(hidden)]
pub fn check_briefly(strategy: &Strategy) -> Result<(), Error> {
    check_cases(strategy, 0, 7).map(drop)
}

/// Holds a strategy against `queue`, on one case in so many, and returns any warning.
fn check_cases(strategy: &Strategy, seed: u64, one_in: u64) -> Result<Option<String>, Error> {
    let rounds = if strategy.is_parallel() { &ROUNDS[..] } else { &ROUNDS[..1] };
    let (name, mut numbers) = (strategy.name(), 0..);
    for &(threads, cases) in rounds {
        let pool = Pool::new(threads)?;
        for number in numbers.by_ref().take(cases as usize).filter(|it| it % one_in == 0) {
            let case = Case::new(seed, number);
            let tested = fixed_point::check(strategy, &pool, &case)
                .and_then(|()| search::check(strategy, &pool, &case));
            tested.map_err(|fault| {
                Error::new(format!("{name}, threads {threads}, {case}: {fault}"))
            })?;
        }
    }
    let mut in_parallel = 0;
    for &threads in if strategy.is_parallel() { &WIDE_THREADS[..] } else { &[1] } {
        in_parallel += wide::check(strategy, &Pool::new(threads)?, seed, one_in as usize)
            .map_err(|fault| Error::new(format!("{name}, threads {threads}, {fault}")))?;
    }
    Ok((strategy.is_parallel() && in_parallel == 0).then(|| {
        format!(
            "{name} logged no revision as parallel, even with thousands of cells waiting, so its threads \
             may be untested. Check it with a lower threshold, and log with `ran_on_threads`"
        )
    }))
}

/// An error with this cause, unless `holds`.
fn ensure(holds: bool, cause: impl FnOnce() -> String) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::new(cause())) }
}
