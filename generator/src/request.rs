//! What is asked of a generator.

use std::sync::Arc;

use crate::constraints::Wish;
use crate::{Error, Heuristic, Problem, Recovery, Regions, Ruleset, Set, padded};

/// Everything besides the rules that a map depends on. What is not said is as on the command line.
#[derive(Clone, Debug)]
pub struct Request<T> {
    pub(crate) seed: u64,
    pub(crate) size: Option<[usize; 3]>,
    pub(crate) periodic: Option<bool>,
    pub(crate) heuristic: Option<Heuristic>,
    pub(crate) recovery: Recovery,
    pub(crate) attempts: Option<u32>,
    pub(crate) regions: Regions,
    pub(crate) start: Option<Arc<Problem>>,
    pub(crate) at: Option<[i64; 2]>,
    pub(crate) pins: Vec<([usize; 3], Set<T>)>,
    pub(crate) wishes: Vec<(Set<T>, Wish)>,
}

impl<T> Request<T> {
    /// The map that `seed` names.
    pub fn seeded(seed: u64) -> Self {
        Self {
            seed,
            size: None,
            periodic: None,
            heuristic: None,
            recovery: Recovery::default(),
            attempts: None,
            regions: Regions::default(),
            start: None,
            at: None,
            pins: Vec::new(),
            wishes: Vec::new(),
        }
    }

    /// Another seed.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The width, the height and any layers, in values. Only an input from a file has a default.
    #[must_use]
    pub fn size<const D: usize>(self, size: [usize; D]) -> Self {
        Self { size: Some(padded(size, 1)), ..self }
    }

    /// Whether the map wraps, so that it tiles.
    #[must_use]
    pub fn periodic(self, periodic: bool) -> Self {
        Self { periodic: Some(periodic), ..self }
    }

    /// Which cell is decided next.
    #[must_use]
    pub fn heuristic(self, heuristic: Heuristic) -> Self {
        Self { heuristic: Some(heuristic), ..self }
    }

    /// What happens after a contradiction.
    #[must_use]
    pub fn recovery(self, recovery: Recovery) -> Self {
        Self { recovery, ..self }
    }

    /// Gives up after this many attempts.
    #[must_use]
    pub fn attempts(self, attempts: u32) -> Self {
        Self { attempts: Some(attempts), ..self }
    }

    /// How the grid is cut for threads. It changes the map; the number of threads does not.
    #[must_use]
    pub fn regions(self, regions: Regions) -> Self {
        Self { regions, ..self }
    }

    /// Puts `value` at a position. A position outside the map is an error when it is solved.
    #[must_use]
    pub fn pin<const D: usize>(self, position: [usize; D], value: T) -> Self {
        self.allow(position, Set::of([value]))
    }

    /// Lets a position hold only the values of `set`.
    #[must_use]
    pub fn allow<const D: usize>(mut self, position: [usize; D], set: Set<T>) -> Self {
        self.pins.push((padded(position, 0), set));
        self
    }

    /// The map is the window of an endless [`World`](crate::World) whose top left corner is here.
    #[must_use]
    pub fn at(self, corner: [i64; 2]) -> Self {
        Self { at: Some(corner), ..self }
    }

    /// Starts from a problem that is already pinned, such as one read from a pins file. It sets the
    /// size and the wrapping.
    #[must_use]
    pub fn starting_from(self, problem: Problem) -> Self {
        Self { start: Some(Arc::new(problem)), ..self }
    }
}

impl<T: PartialEq> Request<T> {
    /// Adds to `problem` what is asked beyond its size.
    pub(crate) fn impose(&self, ruleset: &Ruleset<T>, problem: &mut Problem) -> Result<(), Error> {
        let (grid, legend) = (problem.grid(), &ruleset.legend);
        let sites = legend.sites(grid)?;
        for (position, set) in &self.pins {
            let site = sites.cell_at(*position).map_err(|error| error.at("a pin"))?;
            let place = |error: Error| error.at(format!("the pin at {}", sites.describe(site)));
            let members = set.find(ruleset).map_err(place)?.members;
            let (cell, offset) = legend.locate(grid, *position);
            let patterns = legend.showing(ruleset.rules.patterns(), offset, |it| members[it]);
            problem.pin([cell], &patterns)?;
            problem.drawn_at.extend((offset > 0).then_some((cell, *position)));
        }
        let mut wishes = self.wishes.iter().enumerate();
        wishes.try_for_each(|(index, (set, wish))| wish.impose(index, set, ruleset, problem))
    }
}
