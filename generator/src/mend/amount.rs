//! How many sites hold a set.

use std::sync::Arc;

use wfclab_model::internal::{Constraint, Message, Weight};
use wfclab_model::{Problem, message};

use super::goal::{Goal, IsFree, Move, Pin};
use super::sites::{Change, Dice, Sites};

/// From this far off, most moves solve a window with the set's weight scaled, which shifts many
/// sites at once and looks as the rules' own outputs do.
const FAR: usize = 24;
const SCALED_RADIUS: usize = 5;
/// After each so many batches that gain nothing, windows are a step wider, up to the most. A pier
/// needs room for an island.
const TRIES_PER_STEP: usize = 4;
const MOST_STEPS: usize = 14;

pub(super) struct Amount<'a> {
    members: &'a [bool],
    count: usize,
    bounds: [usize; 2],
    /// A little inside the bounds, so that later constraints can move either way.
    aim: [usize; 2],
    /// Per pattern, its values in the set.
    counts: Arc<[u16]>,
    /// The batches since the count last changed.
    tries: usize,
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
        Self { members, count, bounds, aim, counts, tries: 0 }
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
            site = sites.any_loose(dice).unwrap_or(grid.cell(position));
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

/// Amounts that no grid of so many `sites` can meet, whatever the rules, and why.
pub(super) fn clash(constraints: &[Constraint], sites: usize) -> Option<Message> {
    let amounts = Vec::from_iter(constraints.iter().filter_map(|it| Some((it, it.amount()?))));
    amounts.iter().find_map(|&(first, [least, most])| {
        if least > sites {
            return Some(message![&first.label, ": at most {sites} cells can hold the set"]);
        }
        // Sets that share no value with the first or with each other need room side by side.
        let (mut taken, mut needed, mut labels) =
            (first.members.clone(), least, first.label.clone());
        amounts.iter().find_map(|&(second, [its_least, its_most])| {
            let pairs = || first.members.iter().zip(&second.members);
            let both = || message![&first.label, " and ", &second.label];
            if least > its_most && pairs().all(|(&ours, &theirs)| theirs || !ours) {
                return Some(message![
                    both(),
                    " ask for at least {least} and at most {its_most} of the same cells"
                ]);
            }
            if most.saturating_add(its_most) < sites
                && pairs().all(|(&ours, &theirs)| ours || theirs)
            {
                return Some(message![both(), " leave nothing for some of the {sites} cells"]);
            }
            if its_least > 0
                && taken.iter().zip(&second.members).all(|(&ours, &theirs)| !ours || !theirs)
            {
                taken.iter_mut().zip(&second.members).for_each(|(ours, &theirs)| *ours |= theirs);
                needed = needed.saturating_add(its_least);
                labels = message![&labels, " and ", &second.label];
            }
            (needed > sites)
                .then(|| message![&labels, " ask for {needed} cells, and there are {sites}"])
        })
    })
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
        let steps = (self.tries / TRIES_PER_STEP).min(MOST_STEPS / sites.grid.size()[2].min(4));
        self.tries += 1;
        let one = |_| {
            let centre = self.site(sites, dice, adds, is_free);
            let least = 1 + dice.below(steps + 1);
            let mut proposed = Move::around(centre, dice.radius(least, sites));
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
        let count = self.count_after(sites, changes);
        if std::mem::replace(&mut self.count, count) != count {
            self.tries = 0;
        }
    }
}
