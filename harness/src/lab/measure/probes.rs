//! What a report shows besides the timed runs. None of it happens inside a timed span.

use wfclab_generator::FLAT_CHUNK;
use wfclab_model::input::Kind;
use wfclab_model::{Error, Output};
use wfclab_par::Plan;
use wfclab_seq::WorldReport;

use super::pictures;
use super::player::{corner, regions_for};
use super::result::RunResult;
use crate::lab::clock::{Clock, nanoseconds};
use crate::lab::record::{
    self, About, Detail, Frequencies, Record, Replayed, Row, Schedule, Task, Thumbnails, Way,
};
use crate::lab::stats::median;
use crate::lab::workload::{BenchCase, Recorder, Source};

/// A cell this near to where two regions meet is on a seam.
const SEAM: usize = 2;
const MODELLED_SEEDS: u64 = 5;

/// The details that a successful run adds to its record.
pub(crate) type Probe = fn(&Success) -> Vec<Detail>;

pub(super) const USUAL: &[Probe] = &[widths, schedule, thumbnail];
pub(crate) const WITH_SEAMS: &[Probe] = &[widths, schedule, seams, thumbnail];
pub(crate) const UNMODELLED: &[Probe] = &[widths, thumbnail];
pub(crate) const OF_WORLDS: &[Probe] = &[widths, schedule, background, thumbnail];

/// A run whose output passed the checker.
pub(crate) struct Success<'a> {
    pub(crate) record: &'a Record,
    pub(crate) case: &'a BenchCase,
    pub(crate) row: &'a Row,
    pub(crate) way: Way,
    pub(super) result: &'a RunResult,
}

impl Success<'_> {
    pub(crate) fn output(&self) -> &Output {
        &self.result.outputs[0]
    }

    /// Whether the record has no such detail of the workload yet.
    pub(crate) fn lacks(&self, is_it: impl Fn(&Detail) -> bool) -> bool {
        !self.record.details_of(&self.case.workload.name).any(is_it)
    }

    /// Whether the record may show the sample, or what is made from it.
    pub(crate) fn may_be_shown(&self) -> bool {
        match self.record.manifest.choices.thumbnails {
            None | Some(Thumbnails::All) => true,
            Some(Thumbnails::BuiltIn) => self.case.workload.sample.built_in,
            Some(Thumbnails::None) => false,
        }
    }
}

/// The widths of each strategy's rounds, on its first seed.
pub(crate) fn widths(run: &Success) -> Vec<Detail> {
    let own = &run.row.strategy;
    let is_own = |it: &Detail| matches!(it, Detail::Widths { strategy, .. } if strategy == own);
    let revisions = run.result.work.as_ref().map(|it| it.revisions_by_width.clone());
    let revisions = revisions.filter(|it| !it.is_empty() && run.lacks(is_own));
    Vec::from_iter(revisions.map(|revisions| Detail::Widths { strategy: own.clone(), revisions }))
}

/// The work and the span of each seed's replay.
pub(crate) fn replayed(run: &Success) -> Vec<Detail> {
    let seed = run.row.seed;
    let is_new = run.lacks(|it| matches!(it, Detail::Replay(it) if it.seed == seed));
    let detail = |recorder: &Recorder| {
        let (replay, is_a_solve) =
            (recorder.replay(seed).ok()?, recorder.source == Source::Choices);
        let (propagations, work, span) = (replay.steps().count(), replay.work, replay.span);
        Some(Detail::Replay(Replayed { seed, propagations, work, span, is_a_solve }))
    };
    Vec::from_iter(run.case.recorder.as_ref().filter(|_| is_new).and_then(detail))
}

/// The times of the first few seeds' regions, and what the model makes of them.
fn schedule(run: &Success) -> Vec<Detail> {
    let is_new = run.row.seed <= MODELLED_SEEDS
        && run.lacks(|it| matches!(it, Detail::Schedule(it) if it.seed == run.row.seed));
    let Some(schedule) = run.result.schedule.as_ref().filter(|_| is_new) else { return vec![] };
    let speedups = Schedule::CORES.map(|cores| (cores, schedule.speedup(cores))).into();
    vec![Detail::Modelled { speedups }, Detail::Schedule(schedule.clone())]
}

/// What is left of a world's background.
pub(crate) fn background(run: &Success) -> Vec<Detail> {
    let report = run.result.world.filter(|_| run.row.threads == 1);
    let Some(WorldReport { blocks, kept, background, .. }) = report else { return vec![] };
    vec![Detail::World { seed: run.row.seed, blocks, kept, background }]
}

/// The patterns along the seams, and along the same lines in a solve that has none.
pub(crate) fn seams(run: &Success) -> Vec<Detail> {
    let seamed = if run.case.task() == Task::Window { Way::World } else { Way::Regions };
    let (seed, by_regions) = (run.row.seed, run.way == seamed);
    let is_own = |it: &Detail| match it {
        Detail::Frequencies(it) => (it.seed, it.by_regions) == (seed, by_regions),
        _ => false,
    };
    if run.row.kind == record::Kind::Outside || !run.lacks(is_own) {
        return vec![];
    }
    Vec::from_iter(frequencies(run, by_regions).map(Detail::Frequencies))
}

/// The first output that shows what the workload is about.
pub(crate) fn thumbnail(run: &Success) -> Vec<Detail> {
    let is_wanted = (run.case.constrained.is_none() || run.way == Way::Constrained)
        && (run.case.task() != Task::Window || run.way == Way::World)
        && run.may_be_shown()
        && run.lacks(|it| matches!(it, Detail::Thumbnail { .. }));
    let picture = is_wanted.then(|| pictures::thumbnail(run.case, run.output())).flatten();
    Vec::from_iter(picture.map(|png_base64| Detail::Thumbnail { png_base64 }))
}

pub(super) fn about(case: &BenchCase, clock: &dyn Clock) -> Result<About, Error> {
    let workload = &case.workload;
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
        read_ns: median(reads).unwrap_or_default() as u64,
        is_picture: Some(workload.sample.entry.kind() == Kind::Overlapping),
        build_ns: median(times).unwrap_or_default() as u64,
    })
}

/// Counts patterns along the lines where the workload's regions or chunks meet, and elsewhere.
fn frequencies(run: &Success, by_regions: bool) -> Option<Frequencies> {
    let (case, output, seed) = (run.case, run.output(), run.row.seed);
    let (grid, mut is_seam) = (output.grid(), output.grid().size().map(|side| vec![false; side]));
    if case.task() == Task::Window {
        let (corner, endless) = (corner(case, seed), case.model().endless_axes());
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
