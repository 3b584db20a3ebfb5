//! How near the sites of a set are to each other.

use rustc_hash::FxHashMap;
use wfclab_model::Grid;
use wfclab_seq::internal::seed_for;

use super::goal::{Goal, IsFree, Move, Pin};
use super::sites::{Change, Dice, Sites};

pub(super) struct Apart<'a> {
    members: &'a [bool],
    steps: usize,
    sites: Grid,
    is_of_diamonds: bool,
    /// Boxes at least `steps` wide, so that only touching ones can hold a near pair.
    boxes: Grid,
    held: FxHashMap<usize, Vec<usize>>,
    /// At least one site of every near pair. Some may have been cleared since.
    suspects: Vec<usize>,
}

impl<'a> Apart<'a> {
    pub(super) fn new(sites: &Sites, members: &'a [bool], steps: usize) -> Self {
        let [x, y, z] = sites.grid.size().map(|side| (side / steps.max(1)).max(1));
        let boxes = Grid::new_3d(x, y, z)
            .expect("it is no larger than the grid")
            .wrapping(sites.grid.wrap());
        let (held, suspects, is_of_diamonds) =
            (FxHashMap::default(), Vec::new(), sites.corner_axis.is_some());
        let mut apart =
            Self { members, steps, sites: sites.grid, is_of_diamonds, boxes, held, suspects };
        sites
            .holding(members)
            .for_each(|site| apart.held.entry(apart.box_of(site)).or_default().push(site));
        apart.suspects =
            sites.holding(members).filter(|&it| apart.near(it).next().is_some()).collect();
        // In reading order, the survivors would all lie at one end.
        apart.suspects.sort_by_cached_key(|&site| seed_for(site as u64, 0));
        apart
    }

    fn box_of(&self, site: usize) -> usize {
        let (at, size) = (self.sites.position(site), self.boxes.size());
        self.boxes.cell([0, 1, 2].map(|it| (at[it] / self.steps.max(1)).min(size[it] - 1)))
    }

    /// The other sites of the set that are too near to `site`.
    fn near(&self, site: usize) -> impl Iterator<Item = usize> {
        let boxes = self.boxes.around(self.box_of(site), 1).into_iter();
        let others = boxes.filter_map(|(near, _)| self.held.get(&near)).flatten().copied();
        others.filter(move |&other| self.are_near(site, other))
    }

    fn are_near(&self, a: usize, b: usize) -> bool {
        let (grid, [a_at, b_at]) = (self.sites, [a, b].map(|it| self.sites.position(it)));
        let shortest = |axis: usize, gap: usize, scale: usize| {
            if grid.wrap()[axis] { gap.min(scale * grid.size()[axis] - gap) } else { gap }
        };
        let gap = |axis: usize| shortest(axis, a_at[axis].abs_diff(b_at[axis]), 1);
        let steps = match grid.stagger().map(|it| (it, it.axis() as usize)) {
            None => gap(0) + gap(1) + gap(2),
            Some((stagger, line)) => {
                // Each step to the next line also goes half a cell along it.
                let halves =
                    |at: [usize; 3]| 2 * at[1 - line] + usize::from(stagger.shifts(at[line]));
                let rest = shortest(1 - line, halves(a_at).abs_diff(halves(b_at)), 2)
                    .saturating_sub(gap(line));
                gap(line) + if self.is_of_diamonds { rest } else { rest / 2 }
            }
        };
        a != b && steps < self.steps
    }

    fn is_at_fault(&self, sites: &Sites, site: usize) -> bool {
        self.members[sites.value(site)] && self.near(site).next().is_some()
    }
}

pub(super) fn refute(prospects: &Sites, steps: usize) -> Option<String> {
    let apart = Apart::new(prospects, Sites::MUST, steps);
    let first = *apart.suspects.last()?;
    let [a, b] = [first, apart.near(first).next()?].map(|site| prospects.grid.describe(site));
    Some(format!("{a} and {b} must both hold the set"))
}

impl Goal for Apart<'_> {
    fn distance(&self) -> usize {
        self.suspects.len()
    }

    fn describe(&self, sites: &Sites) -> String {
        let place = sites.grid.describe(self.suspects.last().copied().unwrap_or(0));
        format!("the one at {place} stays too near another")
    }

    fn propose(
        &mut self,
        sites: &Sites,
        dice: &mut Dice,
        most: usize,
        _: &IsFree<'_>,
    ) -> Vec<Move> {
        let mut faults = Vec::new();
        while faults.len() < most
            && let Some(site) = self.suspects.pop()
        {
            faults.extend(self.is_at_fault(sites, site).then_some(site));
        }
        // Those that stay get their next turn among the others.
        for &site in &faults {
            self.suspects.push(site);
            let last = self.suspects.len() - 1;
            self.suspects.swap(last - dice.below((4 * most).min(last + 1)), last);
        }
        let clear = |centre| {
            let mut proposed = Move { aim: centre, ..Move::around(centre, dice.radius(1, sites)) };
            proposed.clear_centre(sites, self.members);
            proposed
        };
        faults.into_iter().map(clear).collect()
    }

    fn allows(&self, _: Pin, value: usize) -> bool {
        !self.members[value]
    }

    fn has_room(&self, site: usize, values: &[bool]) -> bool {
        values.iter().zip(self.members).any(|(&it, &is_ours)| it && !is_ours)
            || self.near(site).next().is_none()
    }

    fn accepts(&mut self, sites: &Sites, changes: &[Change], aim: Option<usize>) -> bool {
        let holds = |site: usize| self.members[sites.value(site)];
        let added = || {
            changes.iter().filter(|it| !self.members[it.before] && holds(it.site)).map(|it| it.site)
        };
        // An earlier move of the batch may have cleared the other of the pair.
        aim.is_none_or(|site| !holds(site) && self.near(site).next().is_some())
            && added().all(|site| {
                !self.near(site).any(holds) && !added().any(|it| self.are_near(site, it))
            })
    }

    fn commit(&mut self, sites: &Sites, changes: &[Change]) {
        for change in changes {
            let held = self.held.entry(self.box_of(change.site)).or_default();
            match [change.before, sites.value(change.site)].map(|it| self.members[it]) {
                [false, true] => held.push(change.site),
                [true, false] => held.retain(|&it| it != change.site),
                _ => {}
            }
        }
    }
}
