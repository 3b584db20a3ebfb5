//! The settings of a search.

use std::{fmt, str::FromStr};

use wfclab_model::{Error, Heuristic};

/// What the search does after a contradiction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Recovery {
    /// Start again with fresh randomness, as the original program does.
    Restart,
    /// Undo recent choices: more after repeated failure, fewer after progress. Cells near
    /// past failures are decided sooner.
    Rewind,
    /// Reopen a box around the failed choice, larger as that spot keeps failing.
    Repair,
    /// Take turns at `Repair` and `Rewind`, an attempt each, since few problems are hard for both.
    #[default]
    Adaptive,
}

impl Recovery {
    /// Every kind of recovery.
    pub const ALL: &[Self] = &[Self::Restart, Self::Rewind, Self::Repair, Self::Adaptive];

    /// The name used on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Restart => "restart",
            Self::Rewind => "rewind",
            Self::Repair => "repair",
            Self::Adaptive => "adaptive",
        }
    }
}

impl fmt::Display for Recovery {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Recovery {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().find(|it| it.name().eq_ignore_ascii_case(text.trim()));
        found.copied().ok_or_else(|| {
            Error::new(format!(
                "unknown recovery {text:?}; use adaptive, repair, rewind or restart"
            ))
        })
    }
}

/// How far a choice is propagated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LookAhead {
    /// Until nothing changes.
    #[default]
    Full,
    /// At first, only from cells that have few patterns left, which is faster. That limit rises with
    /// the trouble that the search meets. With `restart`, or a limit on choices, it is `Full`.
    Auto,
}

impl LookAhead {
    /// Every setting.
    pub const ALL: &[Self] = &[Self::Auto, Self::Full];

    /// The name used on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Full => "full",
            Self::Auto => "auto",
        }
    }
}

/// Everything besides the problem that the output depends on.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Names the output, within one version of this crate.
    pub seed: u64,
    /// Which cell is decided next. Unless restarting, some later attempts take the other of
    /// entropy and scanline order, since few problems are hard in both.
    pub heuristic: Heuristic,
    /// What happens after a contradiction.
    pub recovery: Recovery,
    /// Stop with a partial output after this many choices.
    pub limit: Option<u64>,
    /// Give up after this many attempts, each from an undecided grid. The default is 100 for
    /// `restart`. The others' attempts end only when they stall: 10 for `adaptive`, else 6.
    ///
    /// Under [`LookAhead::Auto`] one more comes before those, and is the one that looks less far.
    pub attempts: Option<u32>,
    /// How far a choice is propagated.
    pub look_ahead: LookAhead,
}

wfclab_model::setters!(Options {
    seed: u64,
    heuristic: Heuristic,
    recovery: Recovery,
    limit: u64,
    attempts: u32,
    look_ahead: LookAhead,
});

impl Options {
    /// The default options with this seed.
    pub fn seeded(seed: u64) -> Self {
        Self { seed, ..Self::default() }
    }

    /// Whether the search ends after its first propagation, and so ranks no cell.
    pub(crate) fn only_propagates(&self) -> bool {
        self.limit == Some(0)
    }

    /// The attempts that look less far, and come before the others: none or one.
    #[doc(hidden)]
    pub fn glances(&self) -> u32 {
        // The checker asks full look-ahead of a partial output, and a restart cannot afford a slip.
        let may_glance = self.limit.is_none() && self.recovery != Recovery::Restart;
        u32::from(self.look_ahead == LookAhead::Auto && may_glance && self.attempts != Some(1))
    }

    /// [`Self::attempts`], or its default.
    pub fn max_attempts(&self) -> u32 {
        self.attempts.unwrap_or(
            self.glances()
                + match self.recovery {
                    Recovery::Restart => 100,
                    Recovery::Adaptive => crate::search::ADAPTIVE.len() as u32,
                    _ => 6,
                },
        )
    }
}
