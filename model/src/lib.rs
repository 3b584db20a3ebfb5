//! What every wfclab solver shares.
//!
//! Any input becomes [`Rules`]: weights, and which pattern may stand next to which. Rules on a
//! [`Grid`], with any pins, are a [`Problem`]. A search narrows a [`Wave`] with the help of a
//! [`Propagator`] and returns an [`Output`], which [`check`] verifies.

pub mod bits;
mod checker;
mod constraint;
mod declared;
#[cfg(feature = "io")]
pub mod draw;
mod drawn;
mod error;
#[cfg(feature = "io")]
mod files;
#[cfg(feature = "io")]
mod formats;
mod grid;
mod guess;
mod guide;
mod heuristic;
#[cfg(feature = "io")]
pub mod input;
#[doc(hidden)]
pub mod internal;
mod learn;
mod legend;
#[cfg(feature = "io")]
mod looks;
mod memory;
mod message;
mod mix;
#[cfg(feature = "io")]
mod opening;
mod order;
mod output;
mod problem;
mod propagator;
mod rule_set;
mod rules;
mod setting;
mod shares;
mod sketch;
#[cfg(feature = "serde")]
mod stored;
mod wave;

pub use checker::{Violation, check, check_on_threads};
pub use error::{Error, ErrorKind};
use error::{bail, ensure};
pub use grid::{Axis, Direction, Grid, Stagger};
pub use heuristic::Heuristic;
pub use learn::Learning;
use message::Message;
#[cfg(feature = "io")]
pub use opening::samples;
pub use output::Output;
pub use problem::Problem;
pub use propagator::{Prepared, Propagator, Strategy};
pub use rules::{Rules, RulesBuilder};
use setting::Setting;
pub use wave::{Contradiction, RawWave, Wave, Work, WorkLog};
