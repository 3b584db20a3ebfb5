//! What is solved: samples, and the problems that they pose at a size.

mod case;
pub(crate) mod folders;
mod replay;
mod rounds;
mod samples;
mod scope;

pub(crate) use case::{BenchCase, Search, Workload, check_room};
pub(crate) use replay::{Recorder, Source, Step, decide};
pub(crate) use samples::{Library, Sample, Samples};
pub(crate) use scope::{BATCH_ENTRIES, KNOT, PINNED_ENTRIES, Scope};
