//! Wave Function Collapse on many threads, with the same output at any thread count.
//!
//! Threads can share the work in three ways: inside one propagation (the parallel
//! [strategies]), across the [`Regions`] of a large grid, and across a batch of
//! outputs ([`Solver::solve_many`]). The last two are the ones that pay.
//!
//! ```
//! use wfclab_par::{Pool, Regions, Solver};
//! use wfclab_seq::{Axis, Grid, Hooks, Options, Problem, Rules, strategy};
//!
//! let mut rules = Rules::builder(&[4.0, 1.0, 4.0]); // sea, sand, grass
//! for axis in [Axis::X, Axis::Y] {
//!     rules.allow_all(axis, &[0, 1], &[0, 1]).allow_all(axis, &[1, 2], &[1, 2]);
//! }
//! let problem = Problem::new(&rules.build()?, Grid::new(512, 512)?)?;
//! let solve = |threads| {
//!     let solver = Solver::new(problem.rules(), &strategy::tuned(), &Pool::new(threads)?)?;
//!     solver.solve(&problem, &Options::seeded(7), Regions::Auto, Hooks::default())
//! };
//! assert_eq!(solve(1)?.output, solve(4)?.output);
//! # Ok::<(), wfclab_seq::Error>(())
//! ```

#[allow(dead_code)]
mod atomic;
mod pool;
mod regions;
mod solver;
#[allow(dead_code)]
mod sync;

pub use pool::Pool;
pub use regions::{Plan, Regions};
pub use solver::Solver;

use wfclab_model::Strategy;

/// Every built-in strategy: the sequential ones, then the parallel ones.
pub fn strategies() -> Vec<Strategy> {
    wfclab_seq::strategies()
}
