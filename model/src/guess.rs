//! What a level's example shows of itself, where nobody has said. A guess only steers a search: no
//! request is refused for it, and the checker knows nothing of it.

pub(crate) mod rim;
mod side_view;

use crate::learn::Examples;

/// What is guessed from the first example.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Guesses {
    /// Whether it has a rim all round, as a cave or an island has.
    pub is_closed: bool,
    /// Whether it is seen from the side.
    pub is_side_view: bool,
    /// The size that suits such a level, for an output that does not wrap, if none was asked for.
    pub size: Option<[usize; 3]>,
}

impl Guesses {
    /// What `examples` of so many `values` show, but for a size.
    pub(crate) fn of(examples: &Examples, values: usize) -> Self {
        // Whoever asks for quarter turns has no up and down.
        let is_upright = examples.learning.symmetry <= 2;
        Self {
            is_closed: rim::is_closed(examples.first(), values),
            is_side_view: is_upright && side_view::is_side_view(examples.first(), values),
            size: None,
        }
    }
}
