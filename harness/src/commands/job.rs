//! A model made ready to solve, once it is known to fit.

use std::hash::{BuildHasher, RandomState};

use crate::system::memory::Room;
use anyhow::bail;
use indicatif::HumanBytes;
use wfclab_model::input::{Kind, Model, Png, limits};
use wfclab_model::{Grid, Problem};
use wfclab_par::{Plan, Pool, Regions, Solver};
use wfclab_seq::{Options, Outcome, Recovery, RegionReport, Status};

use super::flags::{SearchFlags, size_text};

/// What an output is made into, which decides the memory that it takes.
#[derive(Clone, Copy)]
pub(crate) enum Footprint {
    Text,
    /// A PNG file, written a band at a time if the model is flat.
    Bands,
    /// A picture that is held whole, at so many bytes a pixel.
    Picture(u64),
}

impl Footprint {
    /// The picture, and as much again while it is encoded.
    pub(crate) const PICTURE: Self = Self::Picture(8);
}

pub(crate) struct Job {
    pub(crate) model: Model,
    pub(crate) problem: Problem,
    pub(crate) solver: Solver,
    pub(crate) options: Options,
    pub(crate) regions: Regions,
    /// Whether there is room to solve the grid as a whole, should its regions fail to join.
    pub(crate) whole_grid_fits: bool,
    /// The threads that check and write one output.
    pub(crate) threads_per_output: usize,
}

/// What is to be made of a model.
pub(crate) struct Order {
    /// A problem read from a pins file, which sets the size.
    pub(crate) pinned: Option<Problem>,
    pub(crate) count: usize,
    pub(crate) footprint: Footprint,
}

impl Job {
    /// Refuses, before allocating for it, an order that is past a limit or the free memory.
    pub(crate) fn new(
        model: Model,
        order: Order,
        search: &SearchFlags,
        pool: &Pool,
    ) -> anyhow::Result<Self> {
        let mut options = Options::seeded(model.settings().seed.unwrap_or_else(random_seed));
        options.heuristic = model.heuristic();
        options.limit = model.settings().limit;
        options.recovery = search.recovery;
        options.attempts = search.attempts;
        let solver = Solver::new(model.rules(), &search.strategy, pool)?;

        let size = order.pinned.as_ref().map_or(model.size(), |it| model.size_of(it.grid()));
        let (threads, regions) = (pool.threads(), search.regions);
        let room = Room::now(threads);
        let budget = Budget {
            model: &model,
            order: &order,
            solver: &solver,
            options: &options,
            threads,
            room,
        };
        if let Some(obstacle) = budget.obstacle(size, regions)? {
            let advice = match budget.largest_within(size, regions) {
                Some(smaller) => format!("--size {} would fit", size_text(smaller)),
                None => "no size would fit".to_owned(),
            };
            bail!("an output of {} {obstacle}; {advice}", size_text(size));
        }
        let whole_grid_fits = budget.obstacle(size, Regions::Off)?.is_none();
        let problem = match order.pinned {
            Some(problem) => problem,
            None => model.problem(size, model.periodic())?,
        };
        let threads_per_output =
            threads / solver.side_by_side(problem.grid(), &options, regions, order.count);
        if threads > 1 && Plan::of(&problem, &options, regions)?.is_some() {
            // Starting threads is no part of a solve's time, here or in a benchmark.
            pool.install(|| ())?;
        }
        Ok(Self { model, problem, solver, options, regions, whole_grid_fits, threads_per_output })
    }

    pub(crate) fn is_by_regions(&self) -> bool {
        matches!(Plan::of(&self.problem, &self.options, self.regions), Ok(Some(_)))
    }
}

/// Short enough to type again, and to pass through any JSON reader unrounded.
fn random_seed() -> u64 {
    RandomState::new().hash_one(()) % 1_000_000_000
}

struct Budget<'a> {
    model: &'a Model,
    order: &'a Order,
    solver: &'a Solver,
    options: &'a Options,
    threads: usize,
    room: Option<Room>,
}

impl Budget<'_> {
    /// Why `size` is too large, if it is. An error means that it is wrong in some other way.
    fn obstacle(&self, size: [usize; 3], regions: Regions) -> anyhow::Result<Option<String>> {
        let Self { model, order, .. } = self;
        if size.into_iter().fold(1, usize::saturating_mul) > Grid::MAX_CELLS {
            return Ok(Some(format!("is over the limit of {} cells", Grid::MAX_CELLS)));
        }
        let grid = model.grid(size, model.periodic())?;
        let cells = grid.cells() as u64;
        let at_once = self.solver.side_by_side(grid, self.options, regions, order.count) as u64;
        let over = |most| Ok(Some(format!("makes a picture over the limit of {most} pixels")));
        let footprint = match order.footprint {
            Footprint::Bands if model.rules().axes().len() == 3 => Footprint::PICTURE,
            footprint => footprint,
        };
        let written = match footprint {
            Footprint::Bands => {
                let Ok([width, height]) = model.png_size(grid) else {
                    return over(limits::PNG_PIXELS);
                };
                let threads = (self.threads as u64 / at_once).min(height.into());
                let whole = 16 * u64::from(width) * u64::from(height);
                whole.min(Png::thread_bytes(width) * threads)
            }
            Footprint::Picture(bytes) => {
                let Ok([width, height]) = model.picture_size(grid) else {
                    return over(limits::OUTPUT_PIXELS);
                };
                bytes * u64::from(width) * u64::from(height)
            }
            // The text, and as much again while it grows.
            Footprint::Text => {
                let longest_name = model.pattern_names().iter().map(String::len).max();
                2 * cells * (longest_name.unwrap_or(0) as u64 + 2)
            }
        };
        let pins = if model.settings().ground == Some(true) || model.kind() == Kind::RuleFile {
            4 * cells
        } else {
            0
        };
        let solving = self.solver.memory_estimate(grid, self.options, regions, order.count);
        let bytes = solving + pins + at_once * written;
        let lacking = self.room.filter(|room| room.bytes < bytes);
        Ok(lacking.map(|room| format!("needs about {} of memory, and {room}", HumanBytes(bytes))))
    }

    /// A size of about the same shape, as large as will fit.
    fn largest_within(&self, size: [usize; 3], regions: Regions) -> Option<[usize; 3]> {
        let longest = size.into_iter().max()?;
        let scaled = |to: usize| {
            size.map(|side| {
                ((side as u128 * to as u128 / longest as u128) as usize).max(side.min(8))
            })
        };
        let (mut fits, mut fails) = (0, longest);
        while fails - fits > 1 {
            let middle = fits + (fails - fits) / 2;
            match self.obstacle(scaled(middle), regions) {
                Ok(Some(_)) => fails = middle,
                _ => fits = middle,
            }
        }
        // Free memory comes and goes, so the advice keeps a margin. Fewer cells can also need
        // more, by being too few for regions.
        let smaller =
            std::iter::successors(Some(fits), |&to| (to > 1).then(|| to - to.div_ceil(16)));
        smaller.skip(1).map(scaled).find(|&size| matches!(self.obstacle(size, regions), Ok(None)))
    }
}

/// Why there is no output and what to try next, or what it took to join the regions.
pub(crate) fn explain(outcome: &Outcome, options: &Options) -> Option<String> {
    let escalation = outcome.regions.and_then(|report| {
        let RegionReport { regions, widened, reordered, mended, .. } = report;
        if report.whole_grid {
            return Some(format!(
                "its {regions} regions did not join, so it was tried as one grid"
            ));
        }
        (widened + reordered + mended > 0).then(|| {
            format!(
                "of {regions} regions, {widened} needed a wider margin, {reordered} another order \
                 as well, and {mended} their neighbours solved anew"
            )
        })
    });
    let verdict = match (outcome.status, &outcome.conflict) {
        (Status::Unsatisfiable, Some(conflict)) => Some(format!("unsatisfiable: {conflict}")),
        (Status::Unsatisfiable, None) => Some("unsatisfiable".to_owned()),
        (Status::GaveUp, _) => {
            let (attempts, contradictions) = (outcome.tally.attempts, outcome.tally.contradictions);
            let trouble = outcome.trouble.map(|it| format!("; {it}")).unwrap_or_default();
            let recovery = match options.recovery {
                Recovery::Adaptive => "",
                _ => "--recovery adaptive, ",
            };
            Some(format!(
                "gave up (attempts: {attempts}, contradictions: {contradictions}), though a \
                 solution may exist{trouble}; try {recovery}another --seed, more --attempts, or a \
                 smaller or unwrapped output"
            ))
        }
        _ => None,
    };
    [verdict, escalation].into_iter().flatten().reduce(|first, second| format!("{first}; {second}"))
}
