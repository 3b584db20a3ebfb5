//! Keeps mending from trading the example's mix of values for whatever is easiest to solve.

use wfclab_model::internal::Guide;

use super::sites::{Change, Sites};

/// Moves that gain nothing may take a grid this many hundredths further from its example.
const SLACK: i64 = 3;

/// How far a grid is from the mix that it aims at. One that follows no example has no aim.
#[derive(Default)]
pub(super) struct Drift {
    /// Per value, the sites that hold it less those that should.
    surplus: Vec<i64>,
    /// The sum of their sizes, which is twice the distance in sites, and what that may come to.
    sum: i64,
    most: i64,
}

impl Drift {
    /// It allows the slack so many `times`.
    pub(super) fn new(guide: Option<&Guide>, sites: &Sites, times: usize) -> Self {
        let (Some(guide), count) = (guide, sites.grid.cells() as i64) else {
            return Self::default();
        };
        let aimed = sites.aimed_counts(guide);
        let pairs = sites.counts(aimed.len()).into_iter().zip(aimed);
        let surplus = Vec::from_iter(pairs.map(|(held, aimed)| held as i64 - aimed as i64));
        let sum = surplus.iter().map(|it| it.abs()).sum();
        Self { surplus, sum, most: sum + 2 * count * SLACK * times as i64 / 100 }
    }

    /// Takes in `changes`, which `sites` shows, unless they are idle and add to too great a drift.
    pub(super) fn allows(&mut self, sites: &Sites, changes: &[Change], is_idle: bool) -> bool {
        let before = self.sum;
        self.count(sites, changes, 1);
        let is_refused = is_idle && self.sum > before.max(self.most);
        if is_refused {
            self.count(sites, changes, -1);
        }
        !is_refused
    }

    fn count(&mut self, sites: &Sites, changes: &[Change], sign: i64) {
        for change in changes {
            for (value, by) in [(change.before, -sign), (sites.value(change.site), sign)] {
                let Some(surplus) = self.surplus.get_mut(value) else { return };
                self.sum += (*surplus + by).abs() - surplus.abs();
                *surplus += by;
            }
        }
    }
}
