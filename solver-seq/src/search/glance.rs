//! How far the first attempt looks ahead, under [`LookAhead::Auto`](crate::LookAhead::Auto).
//!
//! Most revisions trim a few patterns from cells that are far from being decided. So that attempt, the
//! *glance*, revises only from cells that hold few patterns. A decided cell is always among them, so
//! its output is valid. What it misses shows later: frequent contradictions double the limit, and a
//! dead end lifts it for as long as the repair takes.
//!
//! Whether a cell is revised from rests on its domain alone, and stays true as that shrinks. So a
//! propagation still has one fixed point, in whatever order it is done.

use super::Search;

/// The first limit is this many patterns, and this many in a hundred more.
const LEAST: usize = 6;
const PERCENT: usize = 3;
/// A contradiction adds this to the debt, and a choice takes 1 from it.
const FINE: u64 = 20;
/// A greater debt is paid by doubling the limit.
const MOST_DEBT: u64 = 100;
/// A repair lifts the limit for one choice to this many cells that it reopens.
const CELLS_PER_CHOICE: u64 = 4;
/// The same where a choice lays a patch.
const CELLS_PER_PATCH: u64 = 16;

/// What a glance knows of its limit on look-ahead.
pub(super) struct Glance {
    /// The most patterns that a cell may hold, to be revised from.
    limit: usize,
    patterns: usize,
    debt: u64,
    /// The choices that were made when the debt was last reckoned.
    reckoned_at: u64,
    /// There is no limit until this many choices are made.
    lifted_until: u64,
}

impl Glance {
    /// A glance at so many `patterns`, unless it would pass over next to nothing.
    pub(super) fn new(patterns: usize) -> Option<Self> {
        let limit = LEAST + patterns * PERCENT / 100;
        let glance = Self { limit, patterns, debt: 0, reckoned_at: 0, lifted_until: 0 };
        (limit + 1 < patterns).then_some(glance)
    }

    /// Cells of up to this many patterns are decided before the others, which are seldom ranked.
    /// A smaller share would move the shares of patterns in the output.
    pub(super) fn narrow(&self) -> usize {
        self.limit * 3 / 5
    }

    /// Notes a contradiction after so many `choices` in all.
    pub(super) fn note_contradiction(&mut self, choices: u64) {
        let fine = if choices < self.lifted_until { 0 } else { FINE };
        self.debt = self.debt.saturating_sub(choices - self.reckoned_at) + fine;
        self.reckoned_at = choices;
        if self.debt > MOST_DEBT {
            (self.debt, self.limit) = (0, self.patterns.min(2 * self.limit));
        }
    }
}

impl Search<'_> {
    /// Gives the wave the limit that holds now.
    #[cold]
    pub(super) fn apply_limit(&mut self) {
        let Some(glance) = &self.attempt.glance else { return };
        let holds = self.tally.choices >= glance.lifted_until && glance.limit < glance.patterns;
        self.wave.set_limit(if holds { glance.limit } else { usize::MAX });
        self.limit_returns_at = glance.lifted_until;
    }

    /// Ends any lifting of the limit.
    pub(super) fn restore_limit(&mut self) {
        self.attempt.glance.iter_mut().for_each(|glance| glance.lifted_until = 0);
        self.apply_limit();
    }

    /// Looks ahead fully while so many reopened `cells` are decided again.
    pub(super) fn lift_limit(&mut self, cells: usize) {
        if let Some(glance) = &mut self.attempt.glance {
            let each = if self.follower.is_some() { CELLS_PER_PATCH } else { CELLS_PER_CHOICE };
            let until = self.tally.choices + 1 + cells as u64 / each;
            glance.lifted_until = glance.lifted_until.max(until);
        }
        self.apply_limit();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_frequent_contradictions_raise_the_limit() {
        let after = |gap: u64| {
            let mut glance = Glance::new(1000).unwrap();
            (1..=12).for_each(|count| glance.note_contradiction(count * gap));
            glance.limit
        };
        assert_eq!([after(20), after(10), after(1)], [36, 72, 144]);
    }
}
