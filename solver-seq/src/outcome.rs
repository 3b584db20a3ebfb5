//! How a search ended.

use std::fmt;

use wfclab_model::internal::Message;
use wfclab_model::{Output, Work};

use crate::{Conflict, Trouble};

/// The verdict of a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// Every cell is decided.
    Solved,
    /// The limit on choices was reached.
    Partial,
    /// It is proved that there is no solution.
    Unsatisfiable,
    /// The budget ran out. There may be a solution.
    GaveUp,
    /// The cancel flag was raised.
    Cancelled,
}

impl Status {
    /// The name used in records and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Solved => "solved",
            Self::Partial => "partial",
            Self::Unsatisfiable => "unsatisfiable",
            Self::GaveUp => "gave-up",
            Self::Cancelled => "cancelled",
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// What the search did. Like the output, it is the same for every strategy and thread count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// Starts from an undecided grid. A solve by regions counts as one.
    pub attempts: u32,
    /// Cells collapsed by choice, undone ones included.
    pub choices: u64,
    /// Choices that failed.
    pub contradictions: u64,
    /// Cells given patterns back by `rewind` or `repair`.
    pub reopened: u64,
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.attempts += other.attempts;
        self.choices += other.choices;
        self.contradictions += other.contradictions;
        self.reopened += other.reopened;
    }
}

/// How a solve by regions went.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct RegionReport {
    /// The regions that the grid was cut into.
    pub regions: usize,
    /// Regions that joined their neighbours only with a wider margin.
    pub widened: usize,
    /// Regions that joined only with a wider margin and another order.
    pub reordered: usize,
    /// Regions that joined only when their neighbours were solved anew with them.
    pub mended: usize,
    /// Some region could not be joined, so the grid was solved as a whole.
    pub whole_grid: bool,
}

/// How a window of an endless world came out.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct WorldReport {
    /// The plots that the window rests on: blocks, and the strips and crossings between them.
    pub blocks: usize,
    /// Those of them that could not be solved anew, and kept what was there.
    pub kept: usize,
    /// The width and height of the background, which repeats.
    pub period: [usize; 2],
    /// How much more of the window agrees with the background than would by chance, from 0 to 1.
    pub background: f64,
}

/// The result of a search.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The verdict.
    pub status: Status,
    /// The grid, when solved or partial.
    pub output: Option<Output>,
    /// Where the proof lies, when unsatisfiable.
    pub conflict: Option<Conflict>,
    /// Where the search was stuck, when it gave up.
    pub trouble: Option<Trouble>,
    /// What the search did.
    pub tally: Tally,
    /// What the propagator did.
    pub work: Work,
    /// Whether `tuned` did some of that work in place of the strategy that was asked for, since that does
    /// not [keep to the limit](crate::Strategy::keeping_to_the_limit). Full look-ahead avoids it.
    pub stood_in: bool,
    /// Present when regions were used.
    pub regions: Option<RegionReport>,
    /// Present for a window of a world.
    pub world: Option<WorldReport>,
    /// The constraint that was not met and how far it came, or why there is no world.
    pub unmet: Option<String>,
    /// The same, with the settings that it refers to.
    cause: Option<Box<Message>>,
    /// For an edit, the most rings of cells that were opened around a hole.
    pub rings: usize,
    /// For an edit, how many values changed in those rings.
    pub changed: usize,
    /// Whether an edit that widens as needed kept only to the pairs that its example shows. The
    /// output's patterns are then numbered on from the last of the rules: read it as a map.
    pub by_pairs: bool,
}

/// An outcome with nothing but a verdict.
impl From<Status> for Outcome {
    fn from(status: Status) -> Self {
        let (tally, work) = Default::default();
        Self {
            status,
            output: None,
            conflict: None,
            trouble: None,
            tally,
            work,
            stood_in: false,
            regions: None,
            world: None,
            unmet: None,
            cause: None,
            rings: 0,
            changed: 0,
            by_pairs: false,
        }
    }
}

impl Outcome {
    /// One attempt that ended with no output, and why.
    #[doc(hidden)]
    pub fn failed(status: Status, cause: impl Into<Message>) -> Self {
        let tally = Tally { attempts: 1, ..Tally::default() };
        let mut outcome = Self { tally, ..status.into() };
        outcome.set_unmet(cause.into());
        outcome
    }

    /// Sets `unmet`.
    #[doc(hidden)]
    pub fn set_unmet(&mut self, cause: Message) {
        (self.unmet, self.cause) = (Some(cause.to_string()), Some(cause.into()));
    }

    /// `unmet`, with the settings that it refers to.
    #[doc(hidden)]
    pub fn cause(&self) -> Option<Message> {
        let text = self.unmet.as_deref()?;
        Some(
            self.cause
                .as_deref()
                .filter(|it| ***it == *text)
                .map_or_else(|| text.into(), Message::clone),
        )
    }

    /// Whether the pins ruled out every output before any choice, and nothing says yet how.
    #[doc(hidden)]
    pub fn has_clashing_pins(&self) -> bool {
        self.status == Status::Unsatisfiable && self.conflict.is_none() && self.unmet.is_none()
    }

    /// Whether the search ran to its end and found nothing, so that an easier problem is worth a try.
    #[doc(hidden)]
    pub fn has_failed(&self) -> bool {
        matches!(self.status, Status::Unsatisfiable | Status::GaveUp)
    }

    /// This outcome, with the counts of all that was `spent` on the way to it. Its attempts stay its own.
    #[doc(hidden)]
    #[must_use]
    pub fn costing(self, Self { tally, work, stood_in, .. }: Self) -> Self {
        Self { tally: Tally { attempts: self.tally.attempts, ..tally }, work, stood_in, ..self }
    }

    /// Adds the counts of another search to these.
    #[doc(hidden)]
    pub fn count_in(&mut self, other: &Self) {
        self.tally += other.tally;
        self.work += &other.work;
        self.stood_in |= other.stood_in;
    }

    /// This outcome, with the counts and any worse trouble of the attempts before it.
    #[doc(hidden)]
    #[must_use]
    pub fn after(mut self, earlier: &Self) -> Self {
        self.count_in(earlier);
        let troubles = [self.trouble, earlier.trouble].into_iter().flatten();
        self.trouble =
            troubles.max_by_key(|it| it.decided).filter(|_| self.status == Status::GaveUp);
        self
    }
}
