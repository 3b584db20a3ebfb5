//! How many sites hold a set.

use std::sync::Arc;

use wfclab_model::Problem;
use wfclab_model::internal::Weight;

use super::goal::{Goal, IsFree, Move, Pin};
use super::sites::{Change, Dice, Sites};

/// From this far off, most moves solve a window with the set's weight scaled, which shifts many
/// sites at once and looks as the rules' own outputs do.
const FAR: usize = 24;
const SCALED_RADIUS: usize = 5;

pub(super) struct Amount<'a> {
    members: &'a [bool],
    count: usize,
    bounds: [usize; 2],
    /// A little inside the bounds, so that later constraints can move either way.
    aim: [usize; 2],
    /// Per pattern, its values in the set.
    counts: Arc<[u16]>,
}

fn gap(count: usize, [least, most]: [usize; 2]) -> usize {
    least.saturating_sub(count).max(count.saturating_sub(most))
}

impl<'a> Amount<'a> {
    pub(super) fn new(
        problem: &Problem,
        sites: &Sites,
        members: &'a [bool],
        bounds @ [least, most]: [usize; 2],
    ) -> Self {
        let count = sites.holding(members).count();
        let room = |bound: usize| (most.saturating_sub(least) / 4).min(bound / 16);
        let aim =
            if gap(count, bounds) == 0 { bounds } else { [least + room(least), most - room(most)] };
        let counts = Weight::count(&problem.legend, problem.rules().patterns(), members);
        Self { members, count, bounds, aim, counts }
    }

    fn count_after(&self, sites: &Sites, changes: &[Change]) -> usize {
        let count = |value: &dyn Fn(&Change) -> usize| {
            changes.iter().filter(|it| self.members[value(it)]).count()
        };
        self.count + count(&|it| sites.value(it.site)) - count(&|it| it.before)
    }

    /// A site that could be added or taken away. Some values fit only at an edge, so edges get their
    /// share of the tries.
    fn site(&self, sites: &Sites, dice: &mut Dice, adds: bool, is_free: &IsFree<'_>) -> usize {
        let (grid, mut site) = (sites.grid, 0);
        for _ in 0..64 {
            let mut position = grid.position(dice.below(grid.cells()));
            if adds && dice.one_in(8) {
                let axis = dice.below(if grid.size()[2] > 1 { 3 } else { 2 });
                position[axis] = dice.below(2) * (grid.size()[axis] - 1);
            }
            site = grid.cell(position);
            if self.members[sites.value(site)] != adds && (!adds || is_free(site)) {
                return site;
            }
        }
        (site..grid.cells())
            .chain(0..site)
            .find(|&it| self.members[sites.value(it)] != adds)
            .unwrap_or(site)
    }
}

pub(super) fn refute(prospects: &Sites, least: usize, most: usize) -> Option<String> {
    let [may, must] = [Sites::MAY, Sites::MUST].map(|it| prospects.holding(it).count());
    if may < least {
        return Some(format!("at most {may} cells can hold the set"));
    }
    (must > most).then(|| format!("at least {must} cells must hold the set"))
}

impl Goal for Amount<'_> {
    fn distance(&self) -> usize {
        gap(self.count, self.bounds)
    }

    fn is_settled(&self) -> bool {
        gap(self.count, self.aim) == 0
    }

    fn describe(&self, sites: &Sites) -> String {
        format!("it came to {} of {} cells", self.count, sites.grid.cells())
    }

    fn propose(
        &mut self,
        sites: &Sites,
        dice: &mut Dice,
        most: usize,
        is_free: &IsFree<'_>,
    ) -> Vec<Move> {
        let (off, adds) = (gap(self.count, self.aim), self.count < self.aim[0]);
        let one = |_| {
            let centre = self.site(sites, dice, adds, is_free);
            let mut proposed = Move::around(centre, dice.radius(1, sites));
            if dice.below(8) < if off >= FAR { 7 } else { 1 } {
                let doublings = 1 + dice.below(4);
                let factor = if adds { Weight::ONE << doublings } else { Weight::ONE >> doublings };
                let counts = Arc::clone(&self.counts);
                proposed.weight = Some(Weight {
                    members: self.members.into(),
                    counts,
                    factors: [factor].into(),
                    width: 1,
                });
                proposed.radius += SCALED_RADIUS / sites.grid.size()[2].min(2);
                proposed.keeps = false;
            } else if adds {
                proposed.pins.push((centre, Pin::Inside(0)));
            } else {
                proposed.clear_centre(sites, self.members);
            }
            proposed
        };
        (0..most.min(off.div_ceil(2))).map(one).collect()
    }

    fn allows(&self, pin: Pin, value: usize) -> bool {
        self.members[value] == (pin != Pin::Outside)
    }

    fn accepts(&mut self, sites: &Sites, changes: &[Change], aim: Option<usize>) -> bool {
        let after = self.count_after(sites, changes);
        match aim {
            Some(_) => {
                gap(after, self.bounds) <= self.distance()
                    && gap(after, self.aim) <= gap(self.count, self.aim)
                    && !self.is_settled()
            }
            None => gap(after, self.bounds) == 0,
        }
    }

    fn commit(&mut self, sites: &Sites, changes: &[Change]) {
        self.count = self.count_after(sites, changes);
    }
}
