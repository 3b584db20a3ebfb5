//! What a request asks of a map as a whole.

use std::fmt;
use std::ops::{Bound, RangeBounds, RangeInclusive};
use std::sync::Arc;

use wfclab_model::internal::{Constraint, Demand, Drawing, Fault, Message, Setting, Weight};
use wfclab_model::message;

use crate::{Direction, Error, Problem, Request, Ruleset, Set};

/// The largest factor of a weight, and the inverse of the smallest that is not 0.
const MOST_FACTOR: f64 = 1e9;
const EMPTY_RANGE: &str = "its range is empty, or goes past 100%";

/// What one call of a [`Request`] asks of a set.
#[derive(Clone)]
pub(crate) struct Clause {
    setting: Setting,
    occurrence: usize,
    add: Arc<Add>,
}

type Add = dyn Fn(Subject<'_>) -> Result<(), Error> + Send + Sync;

/// The set of a [`Clause`] once it is looked up, and the problem to add the clause to.
struct Subject<'a> {
    label: &'a Message,
    members: Vec<bool>,
    drawing: Option<Result<Drawing, Error>>,
    upward: Direction,
    problem: &'a mut Problem,
}

impl<T> Request<T> {
    fn clause(
        mut self,
        setting: Setting,
        set: Set<T>,
        add: impl Fn(Subject<'_>) -> Result<(), Error> + Send + Sync + 'static,
    ) -> Self {
        self.clauses
            .push((set, Clause { setting, occurrence: self.occurrence, add: Arc::new(add) }));
        self
    }

    /// Faults in the constraints that follow blame this occurrence of their setting.
    #[doc(hidden)]
    #[must_use]
    pub fn occurrence(self, occurrence: usize) -> Self {
        Self { occurrence, ..self }
    }

    /// The set forms exactly one piece, through shared sides and across a wrapped edge. It keeps at
    /// least four fifths of the area that it would have had.
    #[must_use]
    pub fn connected(self, set: Set<T>) -> Self {
        self.clause(Setting::connected, set, |mut subject| {
            let drawing = subject.drawing.take().transpose()?;
            subject.demand(Demand::Connected(drawing.map(Arc::new)))
        })
    }

    /// So many sites hold the set: `1..=1`, `..=5` or `10..`.
    #[must_use]
    pub fn amount(self, set: Set<T>, count: impl RangeBounds<usize>) -> Self {
        let least = match count.start_bound() {
            Bound::Included(&least) => least,
            Bound::Excluded(&below) => below.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let most = match count.end_bound() {
            Bound::Included(&most) => Some(most),
            Bound::Excluded(&above) => above.checked_sub(1),
            Bound::Unbounded => Some(usize::MAX),
        };
        self.clause(Setting::amount, set, move |mut subject| {
            let most = most.filter(|&most| least <= most).ok_or_else(|| Error::new(EMPTY_RANGE))?;
            subject.demand(Demand::Amount { least, most })
        })
    }

    /// This share of the sites holds the set, as in `0.25..=0.30`.
    #[must_use]
    pub fn share(self, set: Set<T>, share: RangeInclusive<f64>) -> Self {
        let (low, high) = share.into_inner();
        self.clause(Setting::share, set, move |mut subject| {
            if ![0.0, low, high, 1.0].is_sorted() {
                return Err(Error::new(EMPTY_RANGE));
            }
            // A share is seldom exact in binary, and a narrow range may hold no whole number.
            let sites = subject.problem.legend.sites(subject.problem.grid())?.cells() as f64;
            let [least, most] = [(low * sites - 1e-6).ceil(), (high * sites + 1e-6).floor()];
            let [least, most] =
                if least <= most { [least, most] } else { [(low * sites).round(); 2] };
            subject.demand(Demand::Amount { least: least as usize, most: most as usize })
        })
    }

    /// The outermost sites in these directions hold only the set. With no direction, it is every
    /// side of the map.
    #[must_use]
    pub fn border(self, sides: &[Direction], set: Set<T>) -> Self {
        let sides = sides.to_vec();
        self.clause(Setting::border, set, move |subject| subject.border(&sides))
    }

    /// The lowest sites hold only the set, whichever axis the rules have for up: y in a 3D rule file,
    /// and otherwise z. In a flat map they are the last row.
    #[must_use]
    pub fn floor(self, set: Set<T>) -> Self {
        self.clause(Setting::floor, set, |subject| {
            let downward = subject.upward.opposite();
            subject.border(&[downward])
        })
    }

    /// The highest sites hold only the set. They lie opposite the [floor](Self::floor).
    #[must_use]
    pub fn ceiling(self, set: Set<T>) -> Self {
        self.clause(Setting::ceiling, set, |subject| {
            let upward = subject.upward;
            subject.border(&[upward])
        })
    }

    /// No two sites of the set are fewer than `steps` apart, side to side and through anything.
    #[must_use]
    pub fn apart(self, set: Set<T>, steps: usize) -> Self {
        self.clause(Setting::apart, set, move |mut subject| subject.demand(Demand::Apart(steps)))
    }

    /// Makes each value of the set `factor` times as likely to be chosen. That steers the search,
    /// and promises nothing: even at 0, the rules can force the set in.
    #[must_use]
    pub fn weight(self, set: Set<T>, factor: f64) -> Self {
        self.clause(Setting::weight, set, move |subject| {
            if factor != 0.0 && !(1.0 / MOST_FACTOR..=MOST_FACTOR).contains(&factor) {
                return Err(Error::new(format!(
                    "a factor is 0, or from 1e-9 to 1e9, not {factor}"
                )));
            }
            subject.weigh([(factor * Weight::ONE as f64) as u64].into(), 1)
        })
    }

    /// The same by place: rows of `width` greys are stretched over the map, and give factors from 0
    /// for black to 1 for white.
    #[must_use]
    pub fn weight_map(self, set: Set<T>, width: usize, greys: &[u8]) -> Self {
        let greys = greys.to_vec();
        self.clause(Setting::weight_map, set, move |subject| {
            if greys.is_empty() || !greys.len().is_multiple_of(width) {
                return Err(Error::new("its greys do not fill rows of that width"));
            }
            let factors = greys.iter().map(|&grey| u64::from(grey) * Weight::ONE / 255);
            subject.weigh(factors.collect(), width)
        })
    }
}

impl Clause {
    /// The pixels of a tile, if this connects a colour of tiles, and otherwise 0.
    pub(crate) fn pixels<T: PartialEq>(&self, set: &Set<T>, ruleset: &Ruleset<T>) -> u64 {
        let found = (self.setting == Setting::connected).then(|| set.find(ruleset).ok()).flatten();
        let drawing = found.and_then(|found| found.drawing?.ok());
        drawing.map_or(0, |drawing| drawing.tile.iter().product::<usize>() as u64)
    }

    pub(crate) fn impose<T: PartialEq>(
        &self,
        index: usize,
        set: &Set<T>,
        ruleset: &Ruleset<T>,
        problem: &mut Problem,
    ) -> Result<(), Error> {
        let Self { setting, occurrence, .. } = *self;
        let label = match set.text() {
            Some(text) => message![setting, " {text}"],
            None => message!["constraint {index} ({self:?})"],
        };
        let label = &label.blaming(Fault::Setting(setting, occurrence));
        let found = set.find(ruleset).map_err(|error| error.under(label))?;
        let (members, upward) = (found.members, ruleset.data.upward());
        let subject = Subject { label, members, drawing: found.drawing, upward, problem };
        (self.add)(subject).map_err(|error| error.under(label))
    }
}

impl fmt::Debug for Clause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.setting.fmt(f)
    }
}

impl Subject<'_> {
    fn demand(&mut self, demand: Demand) -> Result<(), Error> {
        let (label, members) = (self.label.clone(), self.members.clone());
        self.problem.impose(Constraint { label, members, demand })
    }

    fn border(mut self, sides: &[Direction]) -> Result<(), Error> {
        let layers = self.problem.legend.sites(self.problem.grid())?.size()[2];
        let all = &Direction::ALL[..if layers > 1 { 6 } else { 4 }];
        if sides.iter().any(|side| !all.contains(side)) {
            return Err(Error::new("a flat output has no side over or under it"));
        }
        if sides.is_empty() { all } else { sides }.iter().try_for_each(|&side| {
            // A tile belongs on a border of some colours if its own edge there is of them.
            if let Some(Ok(drawing)) = &self.drawing {
                let fits = |value| drawing.edge(value, side).all(|(_, is_in)| is_in);
                self.members = (0..self.members.len()).map(fits).collect();
            }
            self.demand(Demand::Border(side))
        })
    }

    fn weigh(self, factors: Arc<[u64]>, width: usize) -> Result<(), Error> {
        let patterns = self.problem.rules().patterns();
        let counts = Weight::count(&self.problem.legend, patterns, &self.members);
        self.problem.weights.push(Weight {
            members: self.members[..].into(),
            counts,
            factors,
            width,
        });
        Ok(())
    }
}
