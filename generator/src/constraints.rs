//! What a request asks of a map as a whole.

use std::ops::{Bound, RangeBounds, RangeInclusive};
use std::sync::Arc;

use wfclab_model::internal::{Constraint, Demand, Weight};

use crate::set::Found;
use crate::{Direction, Error, Problem, Request, Ruleset, Set};

/// The largest factor of a weight, and the inverse of the smallest that is not 0.
const MOST_FACTOR: f64 = 1e9;

#[derive(Clone, Debug)]
pub(crate) enum Wish {
    Connected,
    Count(usize, usize),
    Share(f64, f64),
    Border(Vec<Direction>),
    Apart(usize),
    Factor(f64),
    Greys(usize, Arc<[u8]>),
}

impl<T> Request<T> {
    fn wish(mut self, set: Set<T>, wish: Wish) -> Self {
        self.wishes.push((set, wish));
        self
    }

    /// The set forms exactly one piece, through shared sides and across a wrapped edge. It keeps at
    /// least four fifths of the area that it would have had.
    #[must_use]
    pub fn connected(self, set: Set<T>) -> Self {
        self.wish(set, Wish::Connected)
    }

    /// So many positions hold the set: `1..=1`, `..=5` or `10..`.
    #[must_use]
    pub fn amount(self, set: Set<T>, count: impl RangeBounds<usize>) -> Self {
        let least = match count.start_bound() {
            Bound::Included(&least) => least,
            Bound::Excluded(&below) => below.saturating_add(1),
            Bound::Unbounded => 0,
        };
        self.wish(
            set,
            match count.end_bound() {
                Bound::Included(&most) => Wish::Count(least, most),
                Bound::Excluded(0) => Wish::Count(least.max(1), 0),
                Bound::Excluded(&above) => Wish::Count(least, above - 1),
                Bound::Unbounded => Wish::Count(least, usize::MAX),
            },
        )
    }

    /// This share of the positions holds the set, as in `0.25..=0.30`.
    #[must_use]
    pub fn share(self, set: Set<T>, share: RangeInclusive<f64>) -> Self {
        self.wish(set, Wish::Share(*share.start(), *share.end()))
    }

    /// The outermost positions in these directions hold only the set. With no direction, it is every
    /// side of the map.
    #[must_use]
    pub fn border(self, sides: &[Direction], set: Set<T>) -> Self {
        self.wish(set, Wish::Border(sides.into()))
    }

    /// No two positions of the set are fewer than `steps` apart, side to side and through anything.
    #[must_use]
    pub fn apart(self, set: Set<T>, steps: usize) -> Self {
        self.wish(set, Wish::Apart(steps))
    }

    /// Makes each value of the set `factor` times as likely to be chosen. That steers the search,
    /// and promises nothing: even at 0, the rules can force the set in.
    #[must_use]
    pub fn weight(self, set: Set<T>, factor: f64) -> Self {
        self.wish(set, Wish::Factor(factor))
    }

    /// The same by place: rows of `width` greys are stretched over the map, and give factors from 0
    /// for black to 1 for white.
    #[must_use]
    pub fn weight_map(self, set: Set<T>, width: usize, greys: &[u8]) -> Self {
        self.wish(set, Wish::Greys(width, greys.into()))
    }
}

impl Wish {
    /// A set with a text came from a flag, or reads well as one.
    fn label(&self, index: usize, text: Option<&str>) -> String {
        let name = match self {
            Self::Connected => "connected",
            Self::Count(..) | Self::Share(..) => "amount",
            Self::Border(_) => "border",
            Self::Apart(_) => "apart",
            Self::Factor(_) | Self::Greys(..) => "weight",
        };
        text.map_or_else(
            || format!("constraint {index} ({name})"),
            |text| format!("--{name} {text}"),
        )
    }

    pub(crate) fn impose<T: PartialEq>(
        &self,
        index: usize,
        set: &Set<T>,
        ruleset: &Ruleset<T>,
        problem: &mut Problem,
    ) -> Result<(), Error> {
        let label = self.label(index, set.text());
        set.find(ruleset)
            .and_then(|found| self.add(&label, found, problem))
            .map_err(|error| error.at(&label))
    }

    fn add(
        &self,
        label: &str,
        Found { members, drawing }: Found,
        problem: &mut Problem,
    ) -> Result<(), Error> {
        let sites = problem.legend.sites(problem.grid())?;
        let mut weigh = |factors: Arc<[u64]>, width| {
            let weight = Weight::new(problem, &members, factors, width);
            problem.weights.push(weight);
            Ok(())
        };
        let demand = match *self {
            Self::Connected => Demand::Connected(drawing.transpose()?.map(Arc::new)),
            Self::Apart(steps) => Demand::Apart(steps),
            Self::Count(least, most) if least <= most => Demand::Amount(least, most),
            Self::Share(least, most) if 0.0 <= least && least <= most && most <= 1.0 => {
                // A share is seldom exact in binary, and a narrow range may hold no whole number.
                let [low, high] = [least, most].map(|it| it * sites.cells() as f64);
                let (least, most, nearest) =
                    ((low - 1e-6).ceil(), (high + 1e-6).floor(), low.round());
                let [least, most] = if least <= most { [least, most] } else { [nearest; 2] };
                Demand::Amount(least as usize, most as usize)
            }
            Self::Count(..) | Self::Share(..) => {
                return Err(Error::new("its range is empty, or goes past 100%"));
            }
            Self::Factor(factor)
                if factor == 0.0 || (1.0 / MOST_FACTOR..=MOST_FACTOR).contains(&factor) =>
            {
                return weigh([(factor * Weight::ONE as f64) as u64].into(), 1);
            }
            Self::Factor(factor) => {
                return Err(Error::new(format!(
                    "a factor is 0, or from 1e-9 to 1e9, not {factor}"
                )));
            }
            Self::Greys(width, ref greys)
                if width > 0 && !greys.is_empty() && greys.len().is_multiple_of(width) =>
            {
                return weigh(
                    greys.iter().map(|&it| u64::from(it) * Weight::ONE / 255).collect(),
                    width,
                );
            }
            Self::Greys(..) => return Err(Error::new("its greys do not fill rows of that width")),
            Self::Border(ref sides) => {
                let all = &Direction::ALL[..if sites.size()[2] > 1 { 6 } else { 4 }];
                if sides.iter().any(|side| !all.contains(side)) {
                    return Err(Error::new("a flat output has no side over or under it"));
                }
                return if sides.is_empty() { all } else { sides }.iter().try_for_each(|&side| {
                    // A tile belongs on a border of some colours if its own edge there is of them.
                    let members = match &drawing {
                        Some(Ok(it)) => (0..members.len())
                            .map(|value| it.edge(value, side).all(|it| it.1))
                            .collect(),
                        _ => members.clone(),
                    };
                    Constraint { label: label.into(), members, demand: Demand::Border(side) }
                        .impose(problem)
                });
            }
        };
        Constraint { label: label.into(), members, demand }.impose(problem)
    }
}
