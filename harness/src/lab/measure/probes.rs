//! What a report shows besides the timed runs. None of it happens inside a timed span.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use wfclab_generator::FLAT_CHUNK;
use wfclab_model::input::Kind;
use wfclab_model::internal::{self as mix, Demand};
use wfclab_model::{Contradiction, Error, Output, Prepared, Propagator, Strategy, Wave};
use wfclab_par::Plan;

use super::clock::nanoseconds;
use super::player::regions_for;
use super::{Clock, Player, Stopwatch};
use crate::lab::record::{About, Frequencies, Phases};
use crate::lab::registry::Entrant;
use crate::lab::stats::mean;
use crate::lab::suite::{BenchCase, Workload};

/// A cell this near to where two regions meet is on a seam.
const SEAM: usize = 2;

pub(super) fn about(
    workload: &Workload,
    case: &BenchCase,
    clock: &dyn Clock,
) -> Result<About, Error> {
    let (mut times, mut reads) = (Vec::new(), Vec::new());
    while times.len() < 5 && times.iter().sum::<f64>() < 2e8 {
        let start = clock.wall();
        let model = workload.read()?;
        reads.push(nanoseconds(clock.wall().saturating_sub(start)) as f64);
        let solver = wfclab_seq::Solver::new(model.rules());
        times.push(nanoseconds(clock.wall().saturating_sub(start)) as f64);
        drop(std::hint::black_box(solver));
    }
    Ok(About {
        sample: workload.sample.name.clone(),
        group: workload.group,
        stands_for: workload.sample.stands_for.map(String::from),
        cells: case.problem.grid().cells(),
        patterns: case.problem.rules().patterns(),
        regions: case.regions(),
        read_ns: crate::lab::stats::median(reads).unwrap_or_default() as u64,
        is_picture: Some(workload.sample.entry.kind() == Kind::Overlapping),
        build_ns: crate::lab::stats::median(times).unwrap_or_default() as u64,
    })
}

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
pub(super) fn phases(player: &Player, case: &BenchCase, clock: &dyn Clock) -> Option<Phases> {
    let Entrant::Ours(strategy) = player.solver else { return None };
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
    Stopwatch::with_limit(clock, Duration::from_secs(600), |stopwatch| {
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
    })
}

/// Counts patterns along the lines where the workload's regions or chunks meet, and elsewhere.
pub(super) fn frequencies(
    case: &BenchCase,
    output: &Output,
    seed: u64,
    by_regions: bool,
) -> Option<Frequencies> {
    let (grid, mut is_seam) = (output.grid(), output.grid().size().map(|side| vec![false; side]));
    if case.world.is_some() {
        let (corner, endless) = (super::worlds::corner(case, seed), case.model().endless_axes());
        for axis in (0..2).filter(|&it| endless[it]) {
            let from_line =
                |at: usize| (corner[axis] + at as i64 + SEAM as i64).rem_euclid(FLAT_CHUNK as i64);
            is_seam[axis] =
                (0..grid.size()[axis]).map(|at| from_line(at) <= 2 * SEAM as i64).collect();
        }
    } else {
        let plan = Plan::of(&case.problem, &case.options, regions_for(case)).ok()??;
        for bounds in (0..plan.regions()).map(|region| plan.bounds(region)) {
            for (is_seam, span) in is_seam.iter_mut().zip(bounds).filter(|(_, span)| span.start > 0)
            {
                let end = is_seam.len().min(span.start + SEAM);
                is_seam[span.start.saturating_sub(SEAM).min(end)..end].fill(true);
            }
        }
    }
    let mut counts = [(); 2].map(|()| vec![0; case.problem.rules().patterns()]);
    for cell in 0..grid.cells() {
        let on_seam = is_seam.iter().zip(grid.position(cell)).any(|(is_seam, at)| is_seam[at]);
        counts[usize::from(on_seam)][output.pattern(cell)?] += 1;
    }
    let [interior, seam] = counts;
    Some(Frequencies { seed, by_regions, seam, interior })
}

/// The share of an output that the workload's connected set has: of its pixels, if it is drawn.
pub(super) fn share(case: &BenchCase, output: &Output) -> Option<f64> {
    let (_, problem) = case.constrained.as_ref()?;
    let shares = problem.constraints.iter().find_map(|it| match &it.demand {
        Demand::Connected(Some(drawing)) => Some(Vec::from_iter(
            drawing.masks.iter().filter_map(|it| mean(it.iter().map(|&it| it.into()))),
        )),
        Demand::Connected(None) => Some(it.members.iter().map(|&it| it.into()).collect()),
        _ => None,
    })?;
    let values = problem.legend.read(output.grid(), |cell| output.pattern(cell));
    mean(values.flatten().map(|value| shares[value]))
}

/// How far the output of a workload with constraints is from its example, if it has one.
pub(super) fn distance(case: &BenchCase, output: &Output) -> Option<f64> {
    let (_, problem) = case.constrained.as_ref()?;
    let example = case.model().rule_set().example_mix()?;
    let mut counts = vec![0.0; example.len()];
    problem
        .legend
        .read(output.grid(), |cell| output.pattern(cell))
        .flatten()
        .for_each(|value| counts[value] += 1.0);
    Some(mix::distance(&mix::shares(counts), &example))
}
