//! Who gets a column, in which way, and on how many threads.

use crate::lab::record::{DEFAULT, Way};
use crate::lab::registry::Chosen;

pub(crate) type Who = fn(&Chosen) -> bool;

pub(crate) const ANYONE: Who = |_| true;
pub(crate) const OURS: Who = |it| it.strategy().is_some();
/// The default strategy, or those that the user named.
pub(crate) const PICKED: Who = |it| it.is_named || it.name == DEFAULT;

#[derive(Clone, Copy)]
pub(crate) enum Threads {
    One,
    Each,
    Most,
    /// Each count for a parallel strategy, and one thread for any other.
    AsItCan,
}

/// A column for each contestant that it admits, at each of its counts of threads.
pub(crate) struct Lane {
    /// The way that a contestant's name must end in, as `tuned+regions` does.
    entered: Way,
    who: Who,
    pub(super) way: Way,
    pub(super) threads: Threads,
}

impl Lane {
    pub(crate) const REGIONS: Self =
        Self { entered: Way::Regions, ..Self::new(OURS, Way::Regions, Threads::Each) };
    pub(crate) const AUTO: Self =
        Self { entered: Way::Auto, ..Self::new(OURS, Way::Auto, Threads::One) };
    /// Everyone, in the way that they were entered.
    pub(crate) const AS_ENTERED: &[Self] = &[Self::whole(ANYONE), Self::REGIONS, Self::AUTO];

    pub(crate) const fn new(who: Who, way: Way, threads: Threads) -> Self {
        Self { entered: Way::Whole, who, way, threads }
    }

    pub(crate) const fn whole(who: Who) -> Self {
        Self::new(who, Way::Whole, Threads::AsItCan)
    }

    pub(super) fn admits(&self, chosen: &Chosen) -> bool {
        chosen.way == self.entered && (self.who)(chosen)
    }
}
