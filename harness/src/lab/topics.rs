//! The sentences, tables, charts and sections that any suite's report may have, a topic to a file.

pub(crate) mod appendix;
pub(crate) mod causes;
pub(crate) mod findings;
pub(crate) mod forecast;
pub(crate) mod look_ahead;
mod outcome;
pub(crate) mod payoff;
pub(crate) mod peers;
pub(crate) mod regions;
pub(crate) mod replays;
pub(crate) mod sizes;
pub(crate) mod speed;
pub(crate) mod threads;
pub(crate) mod warnings;
pub(crate) mod worlds;
