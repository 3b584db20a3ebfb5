//! What can be asked of an output as a whole. All of it speaks of the values at sites.

use std::sync::Arc;

use crate::legend::Legend;
use crate::{Direction, Message, Setting, advice, message};

/// A demand on some values.
#[derive(Clone, Debug)]
pub struct Constraint {
    /// What messages call it: its setting and its set.
    pub label: Message,
    /// Per value, whether it is in the set.
    pub members: Vec<bool>,
    /// What is asked of the set.
    pub demand: Demand,
}

/// What a [`Constraint`] asks. Every `match` on it names each variant, so that the compiler lists
/// what a new one needs.
#[derive(Clone, Debug)]
pub enum Demand {
    /// The set is one piece, through shared sides. With a drawing, its pixels are.
    Connected(Option<Arc<Drawing>>),
    /// So many sites hold the set.
    Amount {
        /// At least.
        least: usize,
        /// At most.
        most: usize,
    },
    /// No two sites of the set are fewer than this many steps apart.
    Apart(usize),
    /// The sites along one side hold only the set.
    Border(Direction),
}

/// How much of an output it takes to tell whether a [`Demand`] is met.
#[derive(Clone, Debug)]
pub enum Scope {
    /// Each site alone: none holds the set. Pins see to that.
    Nowhere,
    /// Each site along a side alone: it holds the set. Pins see to that.
    Side(Direction),
    /// All of it, so the output is mended.
    Whole {
        /// Why an endless world cannot meet it.
        why_not_endless: Message,
    },
}

impl Demand {
    /// How much of an output it concerns.
    pub fn scope(&self) -> Scope {
        let whole = |why: &str| Scope::Whole { why_not_endless: why.into() };
        match *self {
            Self::Connected(_) => whole("a window cannot tell whether its pieces join outside it"),
            Self::Amount { least: 0, most: 0 } => Scope::Nowhere,
            Self::Amount { .. } => Scope::Whole {
                why_not_endless: message![
                    "a world has no total to count",
                    advice!["; use ", Setting::weight]
                ],
            },
            Self::Apart(_) => whole("which of a near pair gave way would depend on the window"),
            Self::Border(side) => Scope::Side(side),
        }
    }
}

impl Constraint {
    /// The least and the most sites that it lets hold the set, if it counts them.
    pub fn amount(&self) -> Option<[usize; 2]> {
        match self.demand {
            Demand::Amount { least, most } => Some([least, most]),
            Demand::Connected(_) | Demand::Apart(_) | Demand::Border(_) => None,
        }
    }

    /// Whether pins are enough to keep it.
    pub fn is_local(&self) -> bool {
        match self.demand.scope() {
            Scope::Nowhere | Scope::Side(_) => true,
            Scope::Whole { .. } => false,
        }
    }
}

/// Which pixels or voxels of each tile are in a set.
#[derive(Debug)]
pub struct Drawing {
    /// The sides of a tile.
    pub tile: [usize; 3],
    /// Per value, a flag for each pixel in reading order.
    pub masks: Vec<Vec<bool>>,
}

impl Drawing {
    /// The flags of a value's outermost pixels on one side, in reading order.
    pub fn edge(&self, value: usize, side: Direction) -> impl Iterator<Item = (usize, bool)> {
        let axis = side.axis() as usize;
        let stride: usize = self.tile[..axis].iter().product();
        let rim = if side == side.axis().forward() { self.tile[axis] - 1 } else { 0 };
        let pixels = self.masks[value].iter().copied().enumerate();
        pixels.filter(move |(at, _)| at / stride % self.tile[axis] == rim)
    }
}

/// Makes a pattern likelier or rarer by a factor for each of its values that is in a set.
#[derive(Clone, Debug)]
pub struct Weight {
    /// Per value, whether it is in the set.
    pub members: Arc<[bool]>,
    /// Per pattern, how many of its values are in the set.
    pub counts: Arc<[u16]>,
    /// The factors, as fractions of [`Self::ONE`], in rows that are stretched over the output.
    pub factors: Arc<[u64]>,
    /// The length of a row of `factors`.
    pub width: usize,
}

impl Weight {
    /// The factor that changes nothing.
    pub const ONE: u64 = 1 << 32;

    /// Per pattern, how many of its values are among `members`.
    pub fn count(legend: &Legend, patterns: usize, members: &[bool]) -> Arc<[u16]> {
        let offsets = 0..legend.pattern_size().iter().product();
        let count = |pattern| {
            offsets.clone().filter(|&offset| members[legend.value(pattern, offset)]).count() as u16
        };
        (0..patterns).map(count).collect()
    }
}
