//! Who gets a column, in which way, and on how many threads.

use crate::lab::record::{DEFAULT, Way};
use crate::lab::registry::Chosen;

pub(crate) type Who = fn(&Chosen) -> bool;

pub(crate) const ANYONE: Who = |_| true;
pub(crate) const OURS: Who = |it| it.strategy().is_some();
pub(crate) const OUTSIDE: Who = |it| !OURS(it);
/// The default strategy, or those that the user named.
pub(crate) const PICKED: Who = |it| it.is_named || it.name == DEFAULT;

#[derive(Clone, Copy)]
pub(super) enum Threads {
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
    pub(crate) const REGIONS: Self = Self { entered: Way::Regions, ..Self::threaded(Way::Regions) };
    pub(crate) const AUTO: Self = Self { entered: Way::Auto, ..Self::alone(Way::Auto) };
    /// Everyone, in the way that they were entered.
    pub(crate) const AS_ENTERED: &[Self] = &[Self::whole(ANYONE), Self::REGIONS, Self::AUTO];

    pub(crate) const fn whole(who: Who) -> Self {
        Self { entered: Way::Whole, who, way: Way::Whole, threads: Threads::AsItCan }
    }

    /// Our strategies in this `way`, on one thread.
    pub(crate) const fn alone(way: Way) -> Self {
        Self { way, threads: Threads::One, ..Self::whole(OURS) }
    }

    /// The same at each count of threads.
    pub(crate) const fn threaded(way: Way) -> Self {
        Self { threads: Threads::Each, ..Self::alone(way) }
    }

    pub(crate) const fn on_the_most(self) -> Self {
        Self { threads: Threads::Most, ..self }
    }

    pub(crate) const fn only(self, who: Who) -> Self {
        Self { who, ..self }
    }

    pub(super) fn admits(&self, chosen: &Chosen) -> bool {
        chosen.way == self.entered && (self.who)(chosen)
    }
}
