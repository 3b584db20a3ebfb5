//! One run: timed, limited, checked and turned into a row.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use wfclab_model::{Error, Output, check};

use super::player::{Play, Player};
use super::result::RunResult;
use crate::lab::clock::{Clock, Stopwatch, Watched, nanoseconds, with_peak_memory};
use crate::lab::record::{Fault, Row, Status};
use crate::lab::workload::BenchCase;
use crate::system::console::worded;

/// A warm-up is cancelled after this long.
const WARM_UP: Duration = Duration::from_millis(10);

const MOST_REPEATS: usize = 3;

const UNTIMED: &str = "it timed nothing; call Stopwatch::time";

/// Holds one player's tables for one workload, and judges its runs.
pub(crate) struct Referee<'a> {
    pub(crate) player: Player<'a>,
    play: Result<Play<'a>, Fault>,
    case: &'a BenchCase,
    clock: &'a dyn Clock,
    pub(super) time_limit: Duration,
}

/// The last partial outputs of a workload that passed the checker. Checking one takes far longer than
/// making it, so an equal one is not checked again.
#[derive(Default)]
pub(crate) struct CheckedOutputs(Vec<Output>);

/// A contestant's panic is its own failure, and not the end of the run.
fn guarded<R>(work: impl FnOnce() -> R) -> Result<R, Error> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        Error::new(format!("panicked: {}", text.or(payload.downcast_ref().copied()).unwrap_or("")))
    })
}

fn failed(row: Row, status: Status, note: String) -> (Row, RunResult) {
    (Row { status, note, ..row }, RunResult::default())
}

impl<'a> Referee<'a> {
    pub(crate) fn new(
        player: Player<'a>,
        case: &'a BenchCase,
        clock: &'a dyn Clock,
        time_limit: Duration,
    ) -> Self {
        let play = guarded(|| player.prepare(case, time_limit));
        let play = play.unwrap_or_else(|panic| Err(Fault::error(panic.to_string())));
        Self { player, play, case, clock, time_limit }
    }

    /// The nanoseconds that it takes to build the player's tables again, as the median of three.
    pub(super) fn preparation(&self) -> Option<u64> {
        self.play.as_ref().ok()?;
        let once = |_| {
            let start = self.clock.wall();
            let _play = guarded(|| self.player.prepare(self.case, self.time_limit)).ok()?.ok()?;
            Some(nanoseconds(self.clock.wall().saturating_sub(start)) as f64)
        };
        Some(crate::lab::stats::median((0..3).map(once).collect::<Option<_>>()?)? as u64)
    }

    /// Brings the tables and the code into the caches. Its seed is no timed run's, so that the
    /// branch predictor cannot learn the run by heart. A replay has a warm-up of its own.
    pub(crate) fn warm_up(&self) {
        if let (Ok(play), None) = (&self.play, &self.case.recorder) {
            // A program cannot be cancelled, only ended. A failure will show in the timed run.
            let time_limit = if self.player.is_program() { self.time_limit } else { WARM_UP };
            let _ =
                Stopwatch::with_time_limit(self.clock, time_limit, |it| guarded(|| play(0, it)));
        }
    }

    /// A run during which the process stood still is made again.
    pub(crate) fn run(
        &self,
        seed: u64,
        checked: &mut CheckedOutputs,
    ) -> Result<(Row, RunResult), Error> {
        let mut row = Row {
            workload: self.case.workload.name.clone(),
            strategy: self.player.name.clone(),
            threads: self.player.threads(),
            kind: self.player.kind,
            seed,
            ..Row::default()
        };
        let play = match &self.play {
            Ok(play) => play,
            Err(Fault(status, why)) => return Ok(failed(row, *status, why.clone())),
        };
        let (is_here, mut repeats) = (!self.player.is_program(), 0..MOST_REPEATS);
        loop {
            let (watched, peak_bytes) = with_peak_memory(|| {
                Stopwatch::with_time_limit(self.clock, self.time_limit, |stopwatch| {
                    let result = guarded(|| play(seed, stopwatch)).flatten();
                    row.solve_ns = nanoseconds(stopwatch.wall);
                    row.cpu_ns = is_here.then(|| nanoseconds(stopwatch.cpu));
                    (result, stopwatch.is_out_of_time())
                })
            });
            let Watched { result: (result, late), was_stopped } = watched?;
            if !was_stopped || repeats.next().is_none() {
                row.peak_bytes = peak_bytes.filter(|_| is_here);
                return Ok(self.judge(row, result, late, checked));
            }
            if !is_here {
                // A program that seemed to time out has been ended.
                let _ = self.player.prepare(self.case, self.time_limit);
            }
        }
    }

    fn judge(
        &self,
        mut row: Row,
        result: Result<RunResult, Error>,
        late: bool,
        checked: &mut CheckedOutputs,
    ) -> (Row, RunResult) {
        let (time_limit, is_here) = (self.time_limit, !self.player.is_program());
        let result = match result {
            Ok(result) if row.solve_ns > 0 => result,
            Ok(_) => return failed(row, Status::Error, UNTIMED.into()),
            Err(why) => return failed(row, Status::Error, worded(&why)),
        };
        row.attempts = Some(result.attempts);
        if let Some(work) = &result.work {
            row.revisions = Some(work.revisions);
            row.parallel_revisions = Some(work.parallel_revisions);
            row.busiest_revisions = Some(work.busiest_revisions).filter(|&it| it > 0);
            let as_word = |name: &str| name.replace(|it: char| !it.is_alphanumeric(), "-");
            row.counters =
                work.counters.iter().map(|&(name, count)| (as_word(name), count)).collect();
        }
        // A program's grid was checked as it came, since a wrong one ends the program.
        let mut unchecked = result.outputs.iter().filter(|it| is_here && !checked.0.contains(it));
        if let Some(fault) = unchecked.find_map(|it| self.fault(it, result.status)) {
            return failed(row, Status::Invalid, fault);
        }
        if !result.status.is_fault() && (late || result.status == Status::TimedOut) {
            let mut why = format!("passed the time limit of {} s", time_limit.as_secs_f64());
            why.extend((!is_here && !result.note.is_empty()).then(|| format!(": {}", result.note)));
            return failed(row, Status::TimedOut, why);
        }
        (row.status, row.caveat, row.note) = (result.status, result.caveat, result.note.clone());
        if row.status == Status::Partial {
            checked.0.clone_from(&result.outputs);
        }
        if row.status.is_success() {
            row.last_attempt_ns = result.last_attempt.map(nanoseconds);
            row.output_hash = (!result.outputs.is_empty()).then(|| hash(&result.outputs));
        }
        (row, result)
    }

    fn fault(&self, output: &Output, status: Status) -> Option<String> {
        let open = (status == Status::Solved && !output.is_complete())
            .then(|| "cells are left open".into());
        open.or_else(|| check(self.player.problem(self.case), output).err().map(worded))
    }
}

/// FNV-1a over pattern numbers, with a mark after each cell: the same on every machine.
fn hash(outputs: &[Output]) -> u64 {
    let mix = |hash: u64, value: usize| (hash ^ value as u64).wrapping_mul(0x0100_0000_01b3);
    outputs.iter().fold(0xcbf2_9ce4_8422_2325, |hash, output| {
        (0..output.grid().cells())
            .fold(hash, |hash, cell| mix(output.patterns(cell).fold(hash, mix), 0xffff))
    })
}
