//! Timing contestants on a workload. `docs/benchmarks.md` has the method.

mod levels;
mod likeness;
mod pictures;
mod player;
mod probes;
mod referee;
mod rounds;
#[cfg(test)]
mod tests;
mod worlds;

use super::clock::{self, Clock, Stopwatch};
pub(crate) use player::{Lineup, Player};
pub(crate) use referee::{CheckedOutputs, Referee};
pub(crate) use rounds::SuiteRun;
