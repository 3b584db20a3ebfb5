//! Timing contestants on a workload. `docs/benchmarks.md` has the method.

mod control;
pub(crate) mod lanes;
mod lineup;
mod method;
mod phases;
pub(crate) mod pictures;
mod player;
pub(crate) mod probes;
mod referee;
mod result;
mod rounds;
mod worlds;

pub(crate) use lineup::Lineup;
pub(crate) use method::{Event, Method, Pace};
pub(crate) use player::Player;
pub(crate) use referee::{CheckedOutputs, Referee};
pub(crate) use rounds::SuiteRun;
