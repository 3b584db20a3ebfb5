//! The order in which cells are decided.

use std::{fmt, str::FromStr};

use crate::Error;

/// Which open cell the search decides next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Heuristic {
    /// The cell whose patterns' weights have the lowest Shannon entropy.
    #[default]
    Entropy,
    /// The cell with the fewest patterns left (minimum remaining values).
    Mrv,
    /// The first open cell in reading order.
    Scanline,
}

impl Heuristic {
    /// Every heuristic.
    pub const ALL: &[Self] = &[Self::Entropy, Self::Mrv, Self::Scanline];

    /// The name used on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Entropy => "entropy",
            Self::Mrv => "mrv",
            Self::Scanline => "scanline",
        }
    }
}

impl fmt::Display for Heuristic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Heuristic {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().find(|it| it.name().eq_ignore_ascii_case(text.trim()));
        found.copied().ok_or_else(|| {
            Error::new(format!("unknown heuristic {text:?}; use entropy, mrv or scanline"))
        })
    }
}
