//! A solver in any language, as a program that speaks the protocol of `docs/your-own-strategy.md`.

mod process;
mod protocol;
mod serve;
mod trust;

pub(crate) use process::Process;
pub(crate) use protocol::Answer;
pub use serve::serve;
pub(crate) use trust::Timing;

use std::cell::RefCell;
use std::str::FromStr;
use std::time::{Duration, Instant};

use wfclab_model::{Problem, check};
use wfclab_seq::Options;

use crate::lab::record::{Fault, Status};
use trust::Trust;

/// `--solver NAME=COMMAND`
#[derive(Clone, Debug)]
pub(crate) struct SolverCommand {
    name: String,
    line: String,
}

impl FromStr for SolverCommand {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split_once('=').map(|(name, line)| (name.trim(), line.trim())) {
            Some((name, line)) if !name.is_empty() && !line.is_empty() => {
                Ok(Self { name: name.into(), line: line.into() })
            }
            _ => Err("write a name and a command, as in mine=./solver"),
        }
    }
}

pub(crate) struct Program {
    command: SolverCommand,
    state: RefCell<State>,
    trust: Trust,
}

enum State {
    Idle,
    /// With the features that it declared.
    Running(Process, Vec<String>),
    /// Ended for a fault. It starts anew for the next workload.
    Ended(Fault),
    /// It never got as far as its greeting, so it is not started again.
    Unusable(Fault),
}

impl Program {
    pub(crate) fn new(command: SolverCommand) -> Self {
        Self { command, state: State::Idle.into(), trust: Trust::default() }
    }

    pub(crate) fn name(&self) -> &str {
        &self.command.name
    }

    /// Starts the program unless it runs. No wait on it is longer than `time_limit`, here or later.
    fn start(&self, time_limit: Duration) -> Result<(), Fault> {
        let mut state = self.state.borrow_mut();
        if matches!(*state, State::Idle | State::Ended(_)) {
            let greeted =
                Process::start(process::shell(&self.command.line)).and_then(|mut process| {
                    let greeting = process.ask(Vec::new(), protocol::SHORT_LINE, time_limit)?;
                    Ok(State::Running(process, protocol::features(&greeting)?))
                });
            *state = greeted.unwrap_or_else(|Fault(status, why)| {
                State::Unusable(Fault(status, format!("at its start, {why}")))
            });
        }
        match &*state {
            State::Unusable(fault) => Err(fault.clone()),
            _ => Ok(()),
        }
    }

    /// Hands over a problem, if the program has declared all that it needs.
    pub(crate) fn pose(
        &self,
        problem: &Problem,
        options: &Options,
        time_limit: Duration,
    ) -> Result<(), Fault> {
        self.start(time_limit)?;
        if let State::Running(_, features) = &*self.state.borrow() {
            protocol::check_needs(problem, options, features)?;
        }
        let request = protocol::problem(problem);
        self.talk(|it| protocol::readiness(&it.ask(request, protocol::SHORT_LINE, time_limit)?))
    }

    /// One attempt at the problem that was posed last.
    pub(crate) fn solve(
        &self,
        problem: &Problem,
        seed: u64,
        time_limit: Duration,
    ) -> Result<(Answer, Timing), Fault> {
        self.talk(|process| {
            let (grid, asked) = (problem.grid(), Instant::now());
            let line =
                process.ask(protocol::solve(seed), protocol::longest_answer(grid), time_limit)?;
            let waited = asked.elapsed();
            let answer = protocol::answer(&line, seed, grid)?;
            let timing = self.trust.believed(answer.time, waited, grid.cells())?;
            if let Some(output) = &answer.output {
                check(problem, output).map_err(|it| Fault(Status::Invalid, it.to_string()))?;
            }
            Ok((answer, timing))
        })
    }

    /// Any fault but a refusal ends the program.
    fn talk<R>(&self, exchange: impl FnOnce(&mut Process) -> Result<R, Fault>) -> Result<R, Fault> {
        let mut state = self.state.borrow_mut();
        let result = match &mut *state {
            State::Running(process, _) => exchange(process),
            State::Ended(fault) | State::Unusable(fault) => return Err(fault.clone()),
            State::Idle => unreachable!("a problem is posed first"),
        };
        if let Some(fault) = result.as_ref().err().filter(|it| it.0 != Status::Unsupported) {
            *state = State::Ended(fault.clone());
        }
        result
    }
}
