//! What mending needs of a constraint: moves that bring it nearer, and a verdict on any change.

use wfclab_model::internal::Weight;

use super::sites::{Change, Dice, Sites};

/// A window to solve anew, and what should come of it.
pub(super) struct Move {
    /// The site in its middle.
    pub(super) centre: usize,
    pub(super) radius: usize,
    pub(super) pins: Vec<(usize, Pin)>,
    /// Whether cells keep their patterns wherever the pins let them.
    pub(super) keeps: bool,
    pub(super) weight: Option<Weight>,
    /// A note from the goal that proposed it to itself.
    pub(super) aim: usize,
}

impl Move {
    /// A move that asks for nothing yet.
    pub(super) fn around(centre: usize, radius: usize) -> Self {
        Self { centre, radius, pins: Vec::new(), keeps: true, weight: None, aim: 0 }
    }

    /// Takes the set from the centre, and keeps it from coming back a step further on.
    pub(super) fn clear_centre(&mut self, sites: &Sites, members: &[bool]) {
        let near = sites.grid.around(self.centre, self.radius).into_iter().map(|(site, _)| site);
        let banned = near.filter(|&site| site == self.centre || !members[sites.value(site)]);
        self.pins.extend(banned.map(|site| (site, Pin::Outside)));
    }
}

/// What a site must hold.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Pin {
    /// A value of the set, with a part that reaches the sides of these bits.
    Inside(u8),
    Outside,
}

/// Whether the earlier goals would let a site join the set.
pub(super) type IsFree<'a> = dyn Fn(usize) -> bool + 'a;

/// A constraint that is being worked on, or guarded.
pub(super) trait Goal {
    /// How far it is from being met. 0 is met.
    fn distance(&self) -> usize;

    /// Whether it is met well enough to leave later constraints some room.
    fn is_settled(&self) -> bool {
        self.distance() == 0
    }

    /// What is left to do, for a message.
    fn describe(&self, sites: &Sites) -> String;

    /// Up to `most` moves.
    fn propose(
        &mut self,
        sites: &Sites,
        dice: &mut Dice,
        most: usize,
        is_free: &IsFree<'_>,
    ) -> Vec<Move>;

    /// Whether a site with `pin` may hold `value`.
    fn allows(&self, pin: Pin, value: usize) -> bool;

    /// Whether `site` could take one of the `values` that are marked.
    fn has_room(&self, _site: usize, _values: &[bool]) -> bool {
        true
    }

    /// Whether to keep `changes`, which `sites` already shows. They come from this goal's own move
    /// with that `aim`, or else must only leave it met.
    fn accepts(&mut self, sites: &Sites, changes: &[Change], aim: Option<usize>) -> bool;

    /// Whether the changes that it has just accepted only stir the grid.
    fn is_idle(&self) -> bool {
        false
    }

    /// Takes in the changes that it has just accepted.
    fn commit(&mut self, sites: &Sites, changes: &[Change]);
}
