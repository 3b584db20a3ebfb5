//! Who takes part: our search with some strategy, or a whole outside solver.

use std::fmt;

use wfclab_model::internal::did_you_mean;
use wfclab_model::{Error, Strategy};

use crate::lab::contestant::Contestant;
use crate::lab::program::{self, Program};
use crate::lab::record::{DEFAULT, REPEAT_MARK, Suite, Way};

pub(crate) enum Entrant {
    Ours(Strategy),
    Outside(Box<dyn Contestant>),
    Program(Program),
}

impl Entrant {
    fn name(&self) -> &str {
        match self {
            Self::Ours(strategy) => strategy.name(),
            Self::Outside(contestant) => contestant.name(),
            Self::Program(program) => program.name(),
        }
    }
}

/// Who takes part in a suite when the user names nobody.
#[derive(Clone, Copy)]
pub(crate) struct Regulars {
    /// Of the built-in strategies, only these.
    pub(crate) only: Option<&'static [&'static str]>,
    /// The ways in which the default strategy is entered too.
    pub(crate) ways: &'static [Way],
    /// Whether those that were added to the registry join them. Programs always do.
    pub(crate) takes_added: bool,
}

impl Regulars {
    pub(crate) const fn of(strategies: &'static [&'static str], ways: &'static [Way]) -> Self {
        Self { only: Some(strategies), ways, takes_added: true }
    }
}

/// An entrant that takes part in a run.
#[derive(Clone)]
pub(crate) struct Chosen<'a> {
    /// With a mark and a number, if it takes part again.
    pub(crate) name: String,
    /// `Whole` leaves the ways to the suite.
    pub(crate) way: Way,
    pub(crate) entrant: &'a Entrant,
    /// Whether the user named it, and not the suite.
    pub(crate) is_named: bool,
    pub(crate) is_built_in: bool,
}

impl Chosen<'_> {
    /// What it propagates with, if it is built on our search.
    pub(crate) fn strategy(&self) -> Option<&Strategy> {
        match self.entrant {
            Entrant::Ours(strategy) => Some(strategy),
            _ => None,
        }
    }

    pub(crate) fn is_parallel(&self) -> bool {
        self.strategy().is_some_and(Strategy::is_parallel)
    }
}

/// The contestants that `bench` can choose from.
pub struct Registry {
    solvers: Vec<Entrant>,
    /// The solvers from this index on were added by the caller.
    built_in: usize,
    pub(crate) default_suite: Suite,
}

impl Registry {
    /// Every built-in strategy.
    pub fn new() -> Self {
        let solvers: Vec<_> = wfclab_par::strategies().into_iter().map(Entrant::Ours).collect();
        Self { built_in: solvers.len(), solvers, default_suite: Suite::Quick }
    }

    /// Adds a strategy for our search. It runs by default in every suite but `large`.
    #[must_use]
    pub fn with_strategy(mut self, strategy: Strategy) -> Self {
        self.solvers.push(Entrant::Ours(strategy));
        self
    }

    /// Adds an outside solver. It runs by default in every suite but `large`.
    #[must_use]
    pub fn with_contestant(mut self, contestant: impl Contestant + 'static) -> Self {
        self.solvers.push(Entrant::Outside(Box::new(contestant)));
        self
    }

    pub(crate) fn with_programs(mut self, commands: &[program::SolverCommand]) -> Self {
        self.solvers.extend(commands.iter().cloned().map(Program::new).map(Entrant::Program));
        self
    }

    /// Sets the suite that runs when `--suite` is not given.
    #[must_use]
    pub fn with_default_suite(self, default_suite: Suite) -> Self {
        Self { default_suite, ..self }
    }

    /// Whether a name of `--strategies` means anyone here.
    pub(crate) fn knows(&self, name: &str) -> bool {
        let (plain, _) = Way::of(name.trim());
        plain == "all" || self.solvers.iter().any(|it| it.name().eq_ignore_ascii_case(plain))
    }

    /// The solvers of these names, or the `regulars` if there are none. One
    /// that is named twice runs twice, as a test of the method.
    pub(crate) fn choose<'a>(
        &'a self,
        regulars: Regulars,
        names: &[String],
    ) -> Result<Vec<Chosen<'a>>, Error> {
        let known = || self.solvers.iter().map(Entrant::name);
        for (index, name) in known().enumerate() {
            let plain = name.chars().all(|it| it.is_alphanumeric() || "-_.".contains(it));
            if !plain || ["", "all"].contains(&name) || known().take(index).any(|it| it == name) {
                return Err(Error::new(format!(
                    "a contestant cannot be called {name:?}; give it a name of its own, made of \
                     letters, digits, - and _"
                )));
            }
        }
        let mut chosen: Vec<(&Entrant, Way)> = Vec::new();
        for name in names.iter().map(|it| it.trim()) {
            let (plain, way) = match Way::of(name) {
                (plain, way @ (Way::Regions | Way::Auto)) => (plain, way),
                _ => (name, Way::Whole),
            };
            match self.solvers.iter().find(|it| it.name().eq_ignore_ascii_case(plain)) {
                Some(Entrant::Outside(_) | Entrant::Program(_)) if way != Way::Whole => {
                    let lack = if way == Way::Regions { "regions" } else { "limit on look-ahead" };
                    return Err(Error::new(format!(
                        "{plain} is not built on our search, so it has no {lack}"
                    )));
                }
                Some(Entrant::Ours(ours)) if way == Way::Auto && !ours.keeps_to_the_limit() => {
                    return Err(Error::new(format!(
                        "{plain} does not keep to a limit on look-ahead, so {DEFAULT} would be timed"
                    )));
                }
                Some(solver) => chosen.push((solver, way)),
                None if name == "all" => {
                    chosen.extend(self.solvers.iter().map(|it| (it, Way::Whole)))
                }
                None => {
                    let (known, hint) =
                        (known().collect::<Vec<_>>().join(", "), did_you_mean(plain, known()));
                    return Err(Error::new(format!(
                        "there is no strategy {name:?} among {known}{hint}"
                    )));
                }
            }
        }
        if names.is_empty() {
            let (built_in, added) = self.solvers.split_at(self.built_in);
            let is_regular =
                |it: &&Entrant| regulars.only.is_none_or(|only| only.contains(&it.name()));
            let joins = |it: &&Entrant| regulars.takes_added || matches!(it, Entrant::Program(_));
            let all = built_in.iter().filter(is_regular).chain(added.iter().filter(joins));
            chosen.extend(all.map(|solver| (solver, Way::Whole)));
            let default = built_in.iter().find(|it| it.name() == DEFAULT);
            chosen.extend(regulars.ways.iter().filter_map(|&way| Some((default?, way))));
        }
        let column = |(index, &(entrant, way)): (usize, &(&'a Entrant, Way))| {
            let is_same = |it: &&(&Entrant, Way)| (it.0.name(), it.1) == (entrant.name(), way);
            let name = match chosen[..index].iter().filter(is_same).count() {
                0 => entrant.name().to_owned(),
                earlier => format!("{}{REPEAT_MARK}{}", entrant.name(), earlier + 1),
            };
            let is_built_in = known().take(self.built_in).any(|it| it == entrant.name());
            Chosen { name, way, entrant, is_named: !names.is_empty(), is_built_in }
        };
        Ok(chosen.iter().enumerate().map(column).collect())
    }
}

impl Default for Registry {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Registry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.solvers.iter().map(Entrant::name)).finish()
    }
}
