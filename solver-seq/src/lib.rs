//! A fast Wave Function Collapse solver, whose output depends on the seed alone.
//!
//! ```
//! use wfclab_seq::{Axis, Grid, Options, Problem, Rules, Solver};
//!
//! let mut rules = Rules::builder(&[4.0, 1.0, 4.0]); // sea, sand, grass
//! for axis in [Axis::X, Axis::Y] {
//!     rules.allow_all(axis, &[0, 1], &[0, 1]).allow_all(axis, &[1, 2], &[1, 2]);
//! }
//! let problem = Problem::new(&rules.build()?, Grid::new(64, 48)?)?;
//! let outcome = Solver::new(problem.rules()).solve(&problem, &Options::seeded(7))?;
//! let map = outcome.output.expect("sand fits anywhere");
//! println!("top left: {:?}", map.pattern(0));
//! # Ok::<(), wfclab_seq::Error>(())
//! ```
//!
//! A solve goes from `solver.rs` through `task.rs`, which makes its attempts, to `search.rs`.
//! One search drives every [`Strategy`], so they differ in speed and in nothing else. To write a
//! strategy, start from [`wfclab_model::Propagator`]; `queue.rs` in this crate is the model answer.

mod conflict;
mod counters;
mod cpu;
mod filler;
mod hooks;
mod options;
mod outcome;
mod pace;
mod queue;
mod random;
mod root;
mod search;
mod solver;
mod sweep;
mod task;
mod trouble;
mod tuned;
mod window;

pub use conflict::Conflict;
pub use cpu::vector_path;
pub use hooks::{Change, Event, Hooks, RegionEvent, Step};
pub use options::{LookAhead, Options, Recovery};
pub use outcome::{Outcome, RegionReport, Status, Tally, WorldReport};
pub use solver::Solver;
pub use trouble::Trouble;
pub use wfclab_model::{
    Axis, Error, ErrorKind, Grid, Heuristic, Output, Problem, Rules, Strategy, check,
};

/// The sequential strategies.
pub mod strategy {
    pub use crate::counters::counters;
    pub use crate::queue::queue;
    pub use crate::sweep::sweep;
    pub use crate::tuned::tuned;
}

/// Every sequential strategy, from the baseline to the default.
pub fn strategies() -> Vec<Strategy> {
    vec![strategy::sweep(), strategy::queue(), strategy::counters(), strategy::tuned()]
}

/// What wfclab's other crates build on. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::cpu::Cpu;
    pub use crate::filler::{Filler, Filling, Mending};
    pub use crate::pace::{Pace, finish, resume};
    pub use crate::random::seed_for;
    pub use crate::root::Root;
    pub use crate::search::other_order;
    pub use crate::sweep::{Flag, revise_flags};
    pub use crate::task::Task;
    pub use crate::tuned::{Kernel, Reviser, Schedule, Stripe, Tables, Tuned, tuned_on};
    pub use crate::window::{Frame, Keep, Role, Window};
}
