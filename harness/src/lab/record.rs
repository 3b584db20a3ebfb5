//! A record: the folder that a benchmark writes and a report reads. `docs/records.md` has the
//! format. Every later release must open it, so fields are only ever added, with defaults.

mod detail;
mod folder;
mod group;
mod machine;
mod manifest;
mod names;
mod row;
mod runs;
mod schedule;
mod writer;

pub(crate) use detail::{About, Detail, Frequencies, Likeness, Phases, Replayed};
pub(crate) use folder::{MANIFEST, Record};
pub(crate) use group::{Group, Task, Traits};
pub(crate) use machine::Machine;
pub(crate) use manifest::{Choices, FORMAT, Manifest, SampleOrigin, Shard, Thumbnails};
pub use names::Suite;
pub(crate) use names::{BASELINE, DEFAULT, FRONTIER, REPEAT_MARK, Way};
pub(crate) use row::{Caveat, DISTRUSTED, Fault, Kind, Row, Status};
pub(crate) use runs::{csv_line, guarded, row_from_text, row_to_text, tidy};
pub(crate) use schedule::Schedule;
pub(crate) use writer::Writer;
