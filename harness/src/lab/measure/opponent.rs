//! Another build of wfclab, which makes each run beside ours and gets a record of its own.
//!
//! It is started as `PROGRAM bench --opponent`, and greets us. From then on each side writes a line of
//! JSON in turn: our manifest and its own, and then a [`Turn`] and an [`Answer`] for each run.

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use wfclab_model::Error;
use wfclab_par::internal::{move_to_core, this_core};

use super::player::Player;
use crate::lab::program::Process;
use crate::lab::record::{Detail, Fault, Manifest, Writer, row_from_text};
use crate::lab::workload::Workload;

pub(crate) const GREETING: &str = "wfclab-opponent 1";
const LONGEST_LINE: usize = 1 << 24;
/// What it may take to start, and to read a sample and build its tables.
const TO_START: Duration = Duration::from_secs(20);
const TO_PREPARE: Duration = Duration::from_secs(600);

/// One run.
#[derive(Serialize, Deserialize)]
pub(crate) struct Turn {
    pub(crate) workload: String,
    pub(crate) strategy: String,
    pub(crate) threads: usize,
    pub(crate) seed: u64,
    pub(crate) warms_up: bool,
    /// Where ours runs. On a shared host, two cores can differ in speed for seconds on end.
    pub(crate) core: Option<usize>,
}

impl Turn {
    pub(super) fn of(workload: &Workload, player: &Player, seed: u64, warms_up: bool) -> Self {
        let (workload, strategy) = (workload.name.clone(), player.name.clone());
        Self { workload, strategy, threads: player.threads(), seed, warms_up, core: None }
    }
}

/// The run as the text of a `runs.csv`, or `None` if that build lacks the workload or the contestant.
pub(crate) type Answer = Option<String>;

/// Its `record` is its manifest, until it is given a folder.
pub(crate) struct Opponent<R = Writer> {
    name: String,
    process: Process,
    record: R,
}

impl<R> Opponent<R> {
    fn ask<T: DeserializeOwned>(
        &mut self,
        question: &impl Serialize,
        time_limit: Duration,
    ) -> Result<T, Error> {
        let line = serde_json::to_string(question).map_err(Error::new)? + "\n";
        let answer =
            self.process.ask(line.into(), LONGEST_LINE, time_limit).map_err(|Fault(_, why)| why);
        let answer = answer.and_then(|it| {
            serde_json::from_str(&it).map_err(|it| format!("its answer cannot be read: {it}"))
        });
        answer.map_err(|why| Error::new(format!("{}: {why}", self.name)))
    }
}

impl Opponent<Manifest> {
    /// Starts `program`, and tells it what `ours` is to hold.
    pub(crate) fn greet(
        program: &Path,
        samples: Option<&Path>,
        ours: &Manifest,
    ) -> Result<Self, Error> {
        let (name, mut command) =
            (format!("--against {}", program.display()), Command::new(program));
        command
            .args(["bench", "--opponent"])
            .args(samples.iter().flat_map(|it| ["--samples".as_ref(), *it]));
        let mut process = Process::start(command)
            .map_err(|Fault(_, why)| Error::new(format!("{name}: {why}")))?;
        if !process.ask(Vec::new(), LONGEST_LINE, TO_START).is_ok_and(|it| it.trim() == GREETING) {
            return Err(Error::new(format!(
                "{name}: it is not a build of wfclab that has --against. With an older one, make a \
                 record with each build and use `wfclab compare`"
            )));
        }
        let mut opponent = Self { name, process, record: ours.clone() };
        opponent.record = opponent.ask(ours, TO_PREPARE)?;
        let Manifest { strategies, workloads, .. } = &opponent.record;
        if workloads.is_empty() || !strategies.iter().any(|it| ours.strategies.contains(it)) {
            let name = opponent.name;
            return Err(Error::new(format!(
                "{name}: it has none of these contestants, or none of the workloads"
            )));
        }
        Ok(opponent)
    }

    pub(crate) fn recording_in(self, folder: &Path) -> Result<Opponent, Error> {
        let Self { name, process, record } = self;
        Ok(Opponent { name, process, record: Writer::create(folder, record)? })
    }
}

impl Opponent {
    /// Has it take `turn` just before `ours` or just after, by turns.
    pub(super) fn beside<T>(
        &mut self,
        turn: Turn,
        time_limit: Duration,
        ours: impl FnOnce() -> Result<T, Error>,
    ) -> Result<T, Error> {
        let (goes_first, turn) = (turn.seed % 2 == 1, Turn { core: this_core(), ..turn });
        let mut theirs = || {
            let answer: Answer = self.ask(&turn, TO_PREPARE + 4 * time_limit)?;
            turn.core.inspect(|&core| move_to_core(core));
            let row = answer.as_deref().map(row_from_text).transpose()?.flatten();
            row.map_or(Ok(()), |row| self.record.add_row(row))
        };
        goes_first.then(&mut theirs).transpose()?;
        let result = ours()?;
        (!goes_first).then(theirs).transpose()?;
        Ok(result)
    }

    pub(super) fn end(&mut self, workload: &str, mark: Detail) -> Result<(), Error> {
        self.record.add_detail(workload, mark)
    }
}
