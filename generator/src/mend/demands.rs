//! The list of what mending knows. A new constraint gets a line in each function.

use wfclab_model::Problem;
use wfclab_model::internal::{Constraint, Demand};

use super::amount::{self, Amount};
use super::apart::{self, Apart};
use super::connected::{self, Connected};
use super::goal::Goal;
use super::sites::Sites;

/// Lower turns are mended first. Taking some of a set away can make room for another, so surpluses
/// go before shortfalls.
pub(super) fn turn(Constraint { members, demand, .. }: &Constraint, sites: &Sites) -> usize {
    match *demand {
        Demand::Apart(_) | Demand::Border(_) => 0,
        Demand::Amount { most, .. } => 1 + usize::from(sites.holding(members).count() <= most),
        Demand::Connected(_) => 3,
    }
}

/// The goal of a constraint that pins do not keep.
pub(super) fn goal<'a>(
    Constraint { members, demand, .. }: &'a Constraint,
    problem: &Problem,
    sites: &Sites,
    usual: Option<&[u64]>,
    has_core: bool,
) -> Box<dyn Goal + 'a> {
    match *demand {
        Demand::Amount { least, most } => {
            Box::new(Amount::new(problem, sites, members, [least, most]))
        }
        Demand::Apart(steps) => Box::new(Apart::new(sites, members, steps)),
        Demand::Connected(ref drawing) => {
            Box::new(Connected::new(sites, members, drawing.as_deref(), usual, has_core))
        }
        Demand::Border(_) => unreachable!("pins keep a border"),
    }
}

/// Why `demand` cannot be met, given which sites [may](Sites::MAY) and [must](Sites::MUST) hold its set.
pub(super) fn refute(demand: &Demand, prospects: &Sites) -> Option<String> {
    match *demand {
        Demand::Amount { least, most } => amount::refute(prospects, least, most),
        Demand::Apart(steps) => apart::refute(prospects, steps),
        Demand::Connected(None) => connected::refute(prospects),
        // The pixels of a drawing can lie in tiles that are no members.
        Demand::Connected(Some(_)) | Demand::Border(_) => None,
    }
}
