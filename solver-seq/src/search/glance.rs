//! How far the first attempt looks ahead, under [`LookAhead::Auto`](crate::LookAhead::Auto).
//!
//! Most revisions trim a few patterns from cells that are far from being decided. So that attempt, the
//! *glance*, revises only from cells that hold few patterns. A decided cell is always among them, so
//! its output is valid. What it misses shows later: frequent contradictions double the limit, and a
//! repair lifts it for as long as that takes. A glance that rewinds halves it again once choices go well.
//!
//! Whether a cell is revised from rests on its domain alone, and stays true as that shrinks. So a
//! propagation still has one fixed point, in whatever order it is done.

use super::Search;
use crate::Recovery;

/// The first limit is this many patterns, and this many in a hundred more.
const LEAST: usize = 6;
const PERCENT: usize = 3;
/// The same for rewinding plain choices, where a late contradiction undoes the most.
const REWINDING_PERCENT: usize = 8;
/// So many choices with no contradiction halve a raised limit, when rewinding.
const CALM_CHOICES: u64 = 30;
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
    first_limit: usize,
    relaxes: bool,
    patterns: usize,
    debt: u64,
    /// The choices that were made when the debt was last reckoned.
    reckoned_at: u64,
    /// There is no limit until this many choices are made.
    lifted_until: u64,
}

impl Glance {
    /// A glance at so many `patterns`, unless it would pass over next to nothing.
    pub(super) fn new(patterns: usize, recovery: Recovery, follows: bool) -> Option<Self> {
        let relaxes = recovery == Recovery::Rewind;
        let limit =
            LEAST + patterns * if relaxes && !follows { REWINDING_PERCENT } else { PERCENT } / 100;
        let glance = Self {
            limit,
            first_limit: limit,
            relaxes,
            patterns,
            debt: 0,
            reckoned_at: 0,
            lifted_until: 0,
        };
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

    /// The limit after so many `choices`, and the count of choices at which it next falls.
    fn limit_at(&mut self, choices: u64) -> (usize, u64) {
        if self.relaxes && choices >= self.reckoned_at + CALM_CHOICES {
            (self.limit, self.debt, self.reckoned_at) =
                ((self.limit / 2).max(self.first_limit), 0, choices);
        }
        let holds = choices >= self.lifted_until && self.limit < self.patterns;
        let falls_at =
            if self.relaxes { self.reckoned_at + CALM_CHOICES } else { self.lifted_until };
        (if holds { self.limit } else { usize::MAX }, falls_at)
    }
}

impl Search<'_> {
    /// Gives the wave the limit that holds now.
    #[cold]
    pub(super) fn apply_limit(&mut self) {
        let Some(glance) = &mut self.attempt.glance else { return };
        let limit;
        (limit, self.limit_falls_at) = glance.limit_at(self.tally.choices);
        self.wave.set_limit(limit);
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
            let mut glance = Glance::new(1000, Recovery::Repair, false).unwrap();
            (1..=12).for_each(|count| glance.note_contradiction(count * gap));
            glance.limit
        };
        assert_eq!([after(20), after(10), after(1)], [36, 72, 144]);
    }

    #[test]
    fn calm_choices_bring_the_limit_back_down_when_rewinding() {
        let limits = |recovery| {
            let mut glance = Glance::new(1000, recovery, true).unwrap();
            (1..=12).for_each(|choices| glance.note_contradiction(choices));
            [41, 42, 72, 102].map(|choices| glance.limit_at(choices).0)
        };
        assert_eq!(
            [limits(Recovery::Rewind), limits(Recovery::Repair)],
            [[144, 72, 36, 36], [144; 4]]
        );
    }
}
