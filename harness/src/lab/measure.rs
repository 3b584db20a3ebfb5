//! Timing contestants on a workload. `docs/benchmarks.md` has the method.

mod control;
mod levels;
mod likeness;
mod lineup;
mod pictures;
mod player;
mod probes;
mod referee;
mod rounds;
#[cfg(test)]
mod tests;
mod worlds;

use super::clock::{self, Clock, Stopwatch};
pub(crate) use lineup::Lineup;
pub(crate) use player::Player;
pub(crate) use referee::{CheckedOutputs, Referee};
pub(crate) use rounds::SuiteRun;
