//! Times a strategy on recorded work, with no search.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use wfclab_model::{Error, Prepared, Problem, Propagator, Strategy, Wave, bits};
use wfclab_par::Pool;

use super::result::RunResult;
use crate::lab::clock::Stopwatch;
use crate::lab::record::Status;
use crate::lab::workload::{Recorder, Step, check_room, decide};

/// A warm-up ends with the step that passes this time, and a long replay has none.
const WARM_UP: Duration = Duration::from_millis(10);
const LONG: Duration = Duration::from_millis(50);

/// A strategy that is ready for one workload's replays.
pub(super) struct Replayer<'a> {
    problem: &'a Problem,
    recorder: &'a Recorder,
    prepared: Box<dyn Prepared>,
    /// Present if the strategy must run inside it.
    pool: Option<Pool>,
    warms_up: bool,
}

/// About how long a replay takes `strategy` on one thread, from the better of two small trials.
pub(super) fn estimate(
    strategy: &Strategy,
    problem: &Problem,
    recorder: &Recorder,
) -> Result<Duration, Error> {
    let (prepared, (grid, step, work)) =
        (strategy.prepare(problem.rules(), 1)?, recorder.miniature()?);
    let trial = || {
        let mut wave = Wave::new(problem.rules(), grid);
        let (mut propagator, began) = (prepared.propagator(&wave), Instant::now());
        take(std::slice::from_ref(&step), &mut wave, &mut *propagator, || false);
        began.elapsed()
    };
    let time = Pool::new(1)?.install(|| trial().min(trial()))?;
    Ok(time.mul_f64(recorder.replay(0)?.work as f64 / work.max(1) as f64))
}

impl<'a> Replayer<'a> {
    pub(super) fn new(
        strategy: &Strategy,
        pool: &Pool,
        problem: &'a Problem,
        recorder: &'a Recorder,
        estimate: Duration,
    ) -> Result<Self, Error> {
        let rules = problem.rules();
        let cell_bytes = strategy.cell_bytes(rules) + rules.words() * 16 + 64;
        check_room(problem.grid().cells() as u64 * cell_bytes as u64, pool.threads())?;
        let prepared = strategy.prepare(rules, pool.threads())?;
        let pool = strategy.needs_pool().then(|| pool.clone());
        Ok(Self { problem, recorder, prepared, pool, warms_up: estimate < LONG })
    }

    /// The same propagator first replays some of seed 0, so that its memory is no longer fresh.
    pub(super) fn play(&self, seed: u64, stopwatch: &mut Stopwatch) -> Result<RunResult, Error> {
        let (warm_up, replay) = (self.recorder.replay(0)?, self.recorder.replay(seed)?);
        let warm_up = if self.warms_up { &warm_up.legs[0].steps[..] } else { &[] };
        let (problem, root, prepared, replay) =
            (self.problem, &self.recorder.root, &self.prepared, &*replay);
        let mut run = || {
            let fresh = || Wave::new(problem.rules(), problem.grid());
            let (mut used, mut wave) = (fresh(), fresh());
            let mut propagator = prepared.propagator(&used);
            let narrowed = overwrite(&mut used, root);
            propagator.restore(&used, &narrowed);
            let began = Instant::now();
            if take(warm_up, &mut used, &mut *propagator, || began.elapsed() > WARM_UP)
                == Status::Invalid
            {
                return judged(Status::Invalid, &used, root).unwrap_or_default();
            }
            overwrite(&mut wave, root);
            propagator.undo(&wave, &overwrite(&mut used, root));
            (0..wave.cells()).for_each(|cell| wave.log_mut().touch(cell));
            wave.log_mut().clear(drop);
            for leg in &replay.legs {
                let timed = |cancel: &AtomicBool| {
                    take(&leg.steps, &mut wave, &mut *propagator, || cancel.load(Relaxed))
                };
                if let Some(failure) = judged(stopwatch.time(timed), &wave, &leg.fixed_point) {
                    return failure;
                }
            }
            let work = Some(wave.log().work());
            RunResult { work, attempts: 1, ..RunResult::new(Status::Partial, None, String::new()) }
        };
        match &self.pool {
            Some(pool) => pool.install(run),
            None => Ok(run()),
        }
    }
}

/// Gives the wave these `domains`, and returns the cells that changed.
fn overwrite(wave: &mut Wave, domains: &[u64]) -> Vec<usize> {
    let words = wave.rules().words();
    let cells = wave.raw().domains.chunks_mut(words).zip(domains.chunks(words)).enumerate();
    let changed = cells.filter(|(_, (held, new))| held.iter().zip(*new).any(|(a, b)| a != b));
    changed
        .map(|(cell, (held, new))| {
            held.copy_from_slice(new);
            cell
        })
        .collect()
}

/// How a leg failed, if it did.
fn judged(status: Status, wave: &Wave, fixed_point: &[u64]) -> Option<RunResult> {
    let (status, why) = match status {
        Status::Partial => (Status::Invalid, difference(wave, fixed_point)?),
        Status::Invalid => (status, "it reported a contradiction where there is none".into()),
        _ => (status, String::new()),
    };
    Some(RunResult::new(status, None, why))
}

/// Does for each step what a search does around a propagation, and no more.
fn take(
    steps: &[Step],
    wave: &mut Wave,
    propagator: &mut dyn Propagator,
    is_cancelled: impl Fn() -> bool,
) -> Status {
    let mut changed = Vec::new();
    for step in steps {
        if is_cancelled() {
            return Status::TimedOut;
        }
        wave.log_mut().clear(drop);
        decide(step, wave, &mut changed);
        if propagator.propagate(wave, &changed).is_err() {
            return Status::Invalid;
        }
    }
    Status::Partial
}

/// Where the wave first differs from the `fixed_point`, if it does.
fn difference(wave: &Wave, fixed_point: &[u64]) -> Option<String> {
    if wave.domains() == fixed_point {
        return None;
    }
    let mut cells = fixed_point.chunks(wave.rules().words()).enumerate();
    let (cell, right) = cells.find(|&(cell, right)| wave.domain(cell) != right)?;
    let (place, held) = (wave.grid().describe(cell), bits::count(wave.domain(cell)));
    Some(format!(
        "it missed the fixed point at {place}, and left {held} patterns for {}",
        bits::count(right)
    ))
}
