//! Timing contestants on a workload. `docs/benchmarks.md` has the method.

mod control;
mod lanes;
mod lineup;
mod method;
mod opponent;
mod phases;
pub(crate) mod pictures;
mod player;
pub(crate) mod probes;
mod referee;
mod replaying;
mod result;
mod rounds;

pub(crate) use lanes::{ANYONE, Lane, OURS, OUTSIDE, PICKED, Who};
pub(crate) use lineup::Lineup;
pub(crate) use method::{Event, Method, Pace};
pub(crate) use opponent::{Answer, GREETING, Opponent, Turn};
pub(crate) use player::Player;
pub(crate) use referee::{CheckedOutputs, Referee};
pub(crate) use rounds::SuiteRun;
