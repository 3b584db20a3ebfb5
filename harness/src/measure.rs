//! Timing contestants on a workload. `docs/benchmarks.md` has the method.

mod clock;
mod player;
mod probes;
mod referee;
mod rounds;
#[cfg(test)]
mod tests;

pub use clock::Stopwatch;
pub(crate) use clock::{Clock, SystemClock};
pub(crate) use player::{Lineup, Player};
pub(crate) use referee::{Checked, Referee};
pub(crate) use rounds::Session;
