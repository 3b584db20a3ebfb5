//! Where the time of a solve goes, from a run that is in no table.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use wfclab_model::{Contradiction, Prepared, Propagator, Strategy, Wave};

use super::player::Player;
use crate::lab::clock::{Clock, Stopwatch, nanoseconds};
use crate::lab::record::Phases;
use crate::lab::workload::BenchCase;

/// The fastest of so many runs counts, or of those made in this time.
const MOST_RUNS: usize = 5;
const ENOUGH: Duration = Duration::from_millis(50);

/// A strategy's tables or its propagator, and the nanoseconds spent in the latter.
struct Timed<T> {
    inner: T,
    spent: Arc<AtomicU64>,
}

impl Prepared for Timed<Box<dyn Prepared>> {
    fn propagator<'a>(&'a self, wave: &Wave) -> Box<dyn Propagator + 'a> {
        Box::new(Timed { inner: self.inner.propagator(wave), spent: self.spent.clone() })
    }
}

impl Propagator for Timed<Box<dyn Propagator + '_>> {
    fn propagate(&mut self, wave: &mut Wave, changed: &[usize]) -> Result<(), Contradiction> {
        let start = Instant::now();
        let result = self.inner.propagate(wave, changed);
        self.spent.fetch_add(nanoseconds(start.elapsed()), Ordering::Relaxed);
        result
    }

    fn restore(&mut self, wave: &Wave, cells: &[usize]) {
        self.inner.restore(wave, cells);
    }

    fn undo(&mut self, wave: &Wave, cells: &[usize]) {
        self.inner.undo(wave, cells);
    }
}

/// Solves seed 1 again with a clock around each propagation, and renders it.
pub(super) fn of(player: &Player, case: &BenchCase, clock: &dyn Clock) -> Option<Phases> {
    let strategy = player.chosen.strategy()?;
    let spent = Arc::new(AtomicU64::new(0));
    let counter = spent.clone();
    let plain = strategy.clone();
    let timed = Strategy::with_tables(strategy.name(), strategy.about(), move |rules, threads| {
        Ok(Box::new(Timed { inner: plain.prepare(rules, threads)?, spent: counter.clone() }))
    });
    let timed = match (strategy.needs_pool(), strategy.is_parallel()) {
        (true, _) => timed.parallel(),
        (_, true) => timed.with_own_threads(),
        _ => timed,
    };
    let play = player.with(&timed, case).ok()?;
    let once = |stopwatch: &mut Stopwatch| {
        spent.store(0, Ordering::Relaxed);
        let output = play(1, stopwatch).ok()?.outputs.pop()?;
        let (solve_ns, propagate_ns) = (nanoseconds(stopwatch.wall), spent.load(Ordering::Relaxed));
        stopwatch.time(|_| case.model().render(&output)).ok()?;
        Some(Phases {
            strategy: player.name.clone(),
            threads: player.threads(),
            propagate_ns,
            choose_ns: solve_ns.saturating_sub(propagate_ns),
            render_ns: nanoseconds(stopwatch.wall) - solve_ns,
        })
    };
    let (began, mut runs) = (clock.wall(), Vec::new());
    while runs.len() < MOST_RUNS && (runs.is_empty() || clock.wall() - began < ENOUGH) {
        runs.push(Stopwatch::with_time_limit(clock, Duration::from_secs(600), once).ok()?.result?);
    }
    runs.into_iter().min_by_key(|it| it.propagate_ns + it.choose_ns)
}
