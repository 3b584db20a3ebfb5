//! A whole solver that is not built on our search.

use wfclab_model::{Error, Output, Problem};
use wfclab_seq::Options;

use crate::lab::clock::Stopwatch;

/// One attempt of an outside solver from a seed: its output, or `None` after a contradiction.
///
/// It does its work, from allocating the wave on, inside [`Stopwatch::time`], and converts the
/// result outside. The harness tries fresh seeds until one succeeds, and checks the output.
pub type Attempt<'a> = Box<dyn Fn(u64, &mut Stopwatch<'_>) -> Option<Output> + 'a>;

/// A whole solver that is not built on wfclab's search.
pub trait Contestant {
    /// The name of its column, and for `--strategies`.
    fn name(&self) -> &str;

    /// Translates the problem and builds any tables, untimed. If the solver cannot express the
    /// problem, or the options' heuristic or limit, the error becomes a row that says so.
    fn prepare<'a>(&'a self, problem: &'a Problem, options: &Options)
    -> Result<Attempt<'a>, Error>;
}
