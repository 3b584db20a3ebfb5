//! Wave Function Collapse on many threads, with the same output at any thread count.
//!
//! Threads can share the work in three ways: inside one propagation (the parallel
//! [strategies]), across the [`Regions`] of a grid, and across a batch of
//! outputs ([`Solver::solve_many`]). The first pays only on wide propagations. To write a parallel
//! strategy of your own, start from [`kit`].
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

mod atomic;
pub mod conformance;
mod frontier;
pub mod kit;
#[cfg(test)]
mod panic_tests;
mod par_queue;
mod placing;
mod pool;
mod regions;
mod solver;
mod sweeps;
mod sync;
mod team;
mod worklist;

pub use pool::Pool;
pub use rayon;
pub use regions::{Plan, Regions};
pub use solver::Solver;

use wfclab_model::Strategy;

/// What wfclab's other crates build on. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::placing::{move_to_core, this_core};
    pub use crate::pool::{catching_panics, no_threads};
    pub use crate::regions::LARGE_GRID;
    pub use crate::solver::Threaded;
}

/// Every built-in strategy, by name.
pub mod strategy {
    pub use wfclab_seq::strategy::*;

    pub use crate::frontier::frontier;
    pub use crate::par_queue::par_queue;
    pub use crate::sweeps::{
        cells_guided, cells_static, rows_guided, rows_static, threads_blocked, threads_interleaved,
    };
}

/// Every built-in strategy: the sequential ones, then the parallel ones.
pub fn strategies() -> Vec<Strategy> {
    let parallel = [
        strategy::frontier(),
        strategy::par_queue(),
        strategy::rows_static(),
        strategy::rows_guided(),
        strategy::cells_static(),
        strategy::cells_guided(),
        strategy::threads_interleaved(),
        strategy::threads_blocked(),
    ];
    wfclab_seq::strategies().into_iter().chain(parallel).collect()
}
