//! The suites. Each is a [`Definition`] in a file of its own, and a line of [`of`] under the name
//! that [`Suite`] gives it.

mod definition;
mod hard;
mod large;
mod levels;
mod peers;
mod playable;
mod propagation;
mod quick;
mod scaling;
mod standard;
mod study;

pub(crate) use crate::lab::workload::folders::standard_samples;
pub(crate) use definition::{Definition, Outline};

use crate::lab::record::Suite;

pub(crate) fn of(suite: Suite) -> &'static Definition {
    match suite {
        Suite::Quick => &quick::SUITE,
        Suite::Study => &study::SUITE,
        Suite::Standard => &standard::SUITE,
        Suite::Large => &large::SUITE,
        Suite::Peers => &peers::SUITE,
        Suite::Hard => &hard::SUITE,
        Suite::Playable => &playable::SUITE,
        Suite::Levels => &levels::SUITE,
        Suite::Scaling => &scaling::SUITE,
        Suite::Propagation => &propagation::SUITE,
    }
}
