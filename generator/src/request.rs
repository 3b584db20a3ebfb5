//! What is asked of a generator.

use std::sync::Arc;

use wfclab_model::internal::{Setting, numbered, pin_sites};
use wfclab_model::{advice, message};

use crate::constraints::Clause;
use crate::edit::Editing;
use crate::{
    Error, Grid, Heuristic, LookAhead, Options, Problem, Recovery, Regions, Ruleset, Set, padded,
};

/// Everything besides the rules that a map depends on. What is not said is as on the command line.
#[derive(Clone, Debug)]
pub struct Request<T> {
    pub(crate) seed: u64,
    pub(crate) size: Option<[usize; 3]>,
    pub(crate) periodic: Option<bool>,
    pub(crate) heuristic: Option<Heuristic>,
    pub(crate) patch: Option<usize>,
    pub(crate) recovery: Recovery,
    pub(crate) look_ahead: LookAhead,
    pub(crate) attempts: Option<u32>,
    pub(crate) regions: Regions,
    pub(crate) start: Option<Arc<Problem>>,
    pub(crate) editing: Editing,
    pub(crate) at: Option<[i64; 2]>,
    pub(crate) pins: Vec<([usize; 3], Set<T>)>,
    pub(crate) clauses: Vec<(Set<T>, Clause)>,
    /// See [`Self::occurrence`].
    pub(crate) occurrence: usize,
}

impl<T> Request<T> {
    /// The map that `seed` names.
    pub fn seeded(seed: u64) -> Self {
        Self {
            seed,
            size: None,
            periodic: None,
            heuristic: None,
            patch: None,
            recovery: Recovery::default(),
            look_ahead: LookAhead::Auto,
            attempts: None,
            regions: Regions::default(),
            start: None,
            editing: Editing::default(),
            at: None,
            pins: Vec::new(),
            clauses: Vec::new(),
            occurrence: 0,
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

    /// The map follows patches of the example about this many cells wide, or with 0 only obeys the
    /// rules. By default a level is followed, and a picture is not.
    #[must_use]
    pub fn patch(self, side: usize) -> Self {
        Self { patch: Some(side), ..self }
    }

    /// What happens after a contradiction.
    #[must_use]
    pub fn recovery(self, recovery: Recovery) -> Self {
        Self { recovery, ..self }
    }

    /// How far a choice is propagated. It changes the map. The default here is [`LookAhead::Auto`].
    #[must_use]
    pub fn look_ahead(self, look_ahead: LookAhead) -> Self {
        Self { look_ahead, ..self }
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

/// What a request comes to, with a rule set's defaults where it is silent.
pub(crate) struct Resolved {
    pub(crate) grid: Grid,
    pub(crate) options: Options,
    /// Where in a world the map lies, if it is a window of one.
    pub(crate) corner: Option<[i64; 2]>,
}

impl<T: PartialEq> Request<T> {
    /// Whether it works on a map, or on an example that is filled.
    pub(crate) fn is_edit(&self, ruleset: &Ruleset<T>) -> bool {
        self.editing.original.is_some() || ruleset.data.fills() && self.start.is_none()
    }

    pub(crate) fn resolve(&self, ruleset: &Ruleset<T>) -> Result<Resolved, Error> {
        let defaults = &ruleset.data.defaults;
        let periodic = self.periodic.unwrap_or(defaults.periodic && self.at.is_none());
        let edited = self.editing.original.as_ref().map(|it| it.grid(ruleset)).transpose()?;
        let given = edited.or(self.start.as_ref().map(|start| start.grid()));
        let is_rounded = periodic && !defaults.periodic && !ruleset.data.fills();
        let fitted = |size| if is_rounded { ruleset.data.wrappable(size) } else { size };
        let holds_pins = |size: &[usize; 3]| {
            self.pins.iter().all(|(at, _)| (0..3).all(|axis| at[axis] < size[axis]))
        };
        let guessed = ruleset.data.guesses.size.filter(|size| !periodic && holds_pins(size));
        let grid = match (given, self.size.or(guessed).or(defaults.size.map(fitted))) {
            (Some(grid), _) => grid,
            (None, Some(size)) => ruleset.data.grid(size, periodic)?,
            (None, None) => {
                let size = advice!["; give ", Setting::size];
                return Err(Error::saying(message!["these rules have no size of their own", size]));
            }
        };
        let mut options =
            Options::seeded(self.seed).recovery(self.recovery).look_ahead(self.look_ahead);
        options.heuristic = self.heuristic.unwrap_or(defaults.heuristic);
        (options.limit, options.attempts) = (defaults.limit, self.attempts);
        let corner = self.at.or(defaults.at.filter(|_| given.is_none()));
        Ok(Resolved { grid, options, corner })
    }

    /// The problem on `grid`, without what an edit keeps. Every job's comes from here.
    pub(crate) fn problem(&self, ruleset: &Ruleset<T>, grid: Grid) -> Result<Problem, Error> {
        let mut problem = match &self.start {
            Some(start) if start.rules() != ruleset.rules() => {
                return Err(Error::new(
                    "the problem to start from has other rules than the generator",
                ));
            }
            Some(_) if self.editing.original.is_some() => {
                return Err(Error::new("start from a problem or edit a map, and not both"));
            }
            Some(start) => Problem::clone(start),
            None => ruleset.data.blank_problem(grid)?,
        };
        problem.legend = ruleset.legend().clone();
        let sites = problem.legend.sites(grid)?;
        let members = |(position, set): &([usize; 3], Set<T>)| {
            let site = sites.cell_at(*position).map_err(|error| error.at("a pin"))?;
            let place = |error: Error| error.at(format!("the pin at {}", sites.describe(site)));
            Ok(set.find(ruleset).map_err(place)?.members)
        };
        let (sets, numbers) =
            numbered(self.pins.iter().map(members).collect::<Result<Vec<_>, Error>>()?);
        let pins =
            self.pins.iter().zip(numbers).map(|(&(position, _), set)| (position, set as usize));
        pin_sites(&mut problem, ruleset.legend(), pins, |set, value| sets[set][value])?;
        for (index, (set, clause)) in self.clauses.iter().enumerate() {
            clause.impose(index, set, ruleset, &mut problem)?;
        }
        let patch = self.patch.unwrap_or(ruleset.data.defaults.patch);
        let sources = (patch > 0).then(|| ruleset.sources()).flatten();
        problem.guide = sources.and_then(|sources| ruleset.data.guide(sources, patch, &problem));
        crate::make::leave_mending_in(&mut problem);
        Ok(problem)
    }
}
