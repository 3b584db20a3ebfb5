//! Who takes part: our search with some strategy, or a whole outside solver.

use std::fmt;
use std::process::ExitCode;

use wfclab_model::input::did_you_mean;
use wfclab_model::{Error, Output, Problem, Strategy};
use wfclab_seq::Options;

use crate::program::{self, Program};
use crate::{Stopwatch, Suite, bench};

/// Sets off the number of a contestant that is entered again, as in `tuned/2`. No name holds it.
pub(crate) const REPEAT_MARK: char = '/';

/// The strategy that `generate` uses, and that outside solvers are measured against.
pub(crate) const DEFAULT: &str = "tuned";

/// Ends the name of a column that solves by regions, as in `tuned+regions`.
pub(crate) const BY_REGIONS: &str = "+regions";

/// One attempt of an outside solver from a seed: its output, or `None` after a contradiction.
///
/// It does its work, from allocating the wave on, inside [`Stopwatch::time`], and converts the
/// result outside. The harness tries fresh seeds until one succeeds, and checks the output.
pub type Attempt<'a> = Box<dyn Fn(u64, &mut Stopwatch<'_>) -> Option<Output> + 'a>;

/// A whole solver that is not built on wfclab's search.
pub trait Contestant {
    /// The name of its column, and for `--strategies`.
    fn name(&self) -> &str;

    /// Translates the problem and builds any tables, untimed. If the solver cannot express the
    /// problem, or the options' heuristic or limit, the error becomes a row that says so.
    fn prepare<'a>(&'a self, problem: &'a Problem, options: &Options)
    -> Result<Attempt<'a>, Error>;
}

pub(crate) enum Solver {
    Ours(Strategy),
    Outside(Box<dyn Contestant>),
    Program(Program),
}

impl Solver {
    fn name(&self) -> &str {
        match self {
            Self::Ours(strategy) => strategy.name(),
            Self::Outside(contestant) => contestant.name(),
            Self::Program(program) => program.name(),
        }
    }
}

/// The contestants that `bench` can choose from.
pub struct Registry {
    solvers: Vec<Solver>,
    /// The solvers from this index on were added by the caller.
    built_in: usize,
    pub(crate) default_suite: Suite,
}

impl Registry {
    /// Every built-in strategy.
    pub fn new() -> Self {
        let solvers: Vec<_> = wfclab_par::strategies().into_iter().map(Solver::Ours).collect();
        Self { built_in: solvers.len(), solvers, default_suite: Suite::Quick }
    }

    /// Adds a strategy for our search. It runs by default in every suite but `large`.
    #[must_use]
    pub fn with_strategy(mut self, strategy: Strategy) -> Self {
        self.solvers.push(Solver::Ours(strategy));
        self
    }

    /// Adds an outside solver. It runs by default in every suite but `large`.
    #[must_use]
    pub fn with_contestant(mut self, contestant: impl Contestant + 'static) -> Self {
        self.solvers.push(Solver::Outside(Box::new(contestant)));
        self
    }

    pub(crate) fn with_programs(mut self, commands: &[program::Command]) -> Self {
        self.solvers.extend(commands.iter().cloned().map(Program::new).map(Solver::Program));
        self
    }

    /// Sets the suite that runs when `--suite` is not given.
    #[must_use]
    pub fn with_default_suite(self, default_suite: Suite) -> Self {
        Self { default_suite, ..self }
    }

    /// Runs `wfclab bench` on this process's arguments.
    pub fn main(self) -> ExitCode {
        #[derive(clap::Parser)]
        #[command(about = "Time the registered contestants, as `wfclab bench` does")]
        struct Cli {
            #[command(flatten)]
            args: bench::Args,
        }
        crate::exit::with(|cli: Cli| bench::run(self, cli.args))
    }

    /// The solvers of these names, or the suite's own if there are none, each with the name of
    /// its column. One that is named twice runs twice, as a test of the method.
    pub(crate) fn choose<'a>(
        &'a self,
        suite: Suite,
        names: &[String],
    ) -> Result<Vec<(String, &'a Solver)>, Error> {
        let known = || self.solvers.iter().map(Solver::name);
        for (index, name) in known().enumerate() {
            let plain = name.chars().all(|it| it.is_alphanumeric() || "-_.".contains(it));
            if !plain || ["", "all"].contains(&name) || known().take(index).any(|it| it == name) {
                return Err(Error::new(format!(
                    "a contestant cannot be called {name:?}; give it a name of its own, made of \
                     letters, digits, - and _"
                )));
            }
        }
        let mut chosen: Vec<(&Solver, &str)> = Vec::new();
        for name in names.iter().map(|it| it.trim()) {
            let (plain, way) =
                name.strip_suffix(BY_REGIONS).map_or((name, ""), |it| (it, BY_REGIONS));
            match self.solvers.iter().find(|it| it.name().eq_ignore_ascii_case(plain)) {
                Some(Solver::Outside(_) | Solver::Program(_)) if way == BY_REGIONS => {
                    return Err(Error::new(format!(
                        "{plain} is not built on our search, so it has no regions"
                    )));
                }
                Some(solver) => chosen.push((solver, way)),
                None if name == "all" => chosen.extend(self.solvers.iter().map(|it| (it, ""))),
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
            let usual = built_in.iter().filter(|it| suite.includes(it.name()));
            chosen.extend(
                usual
                    .chain(
                        added
                            .iter()
                            .filter(|it| suite != Suite::Large || matches!(it, Solver::Program(_))),
                    )
                    .map(|it| (it, "")),
            );
            let default = built_in.iter().find(|it| it.name() == DEFAULT && suite.shows_regions());
            chosen.extend(default.map(|it| (it, BY_REGIONS)));
        }
        let column = |(index, &(solver, way)): (usize, &(&'a Solver, &str))| {
            let is_same = |it: &&(&Solver, &str)| (it.0.name(), it.1) == (solver.name(), way);
            let name = match chosen[..index].iter().filter(is_same).count() {
                0 => format!("{}{way}", solver.name()),
                earlier => format!("{}{REPEAT_MARK}{}{way}", solver.name(), earlier + 1),
            };
            (name, solver)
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
        f.debug_list().entries(self.solvers.iter().map(Solver::name)).finish()
    }
}
