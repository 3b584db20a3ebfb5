//! Whether a job fits the limits and the free memory.

use std::hash::{BuildHasher, RandomState};

use anyhow::bail;
use indicatif::HumanBytes;
use wfclab_generator::input::{Kind, Model, Png, limits};
use wfclab_generator::internal::{ConstraintFlags, SearchFlags, Start, size_text};
use wfclab_generator::{Error, Generator, Grid, Job, Name, Pool, Regions, Request};
use wfclab_model::internal::Setting;
use wfclab_model::{advice, message};

use crate::system::memory::Room;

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

/// A job that is known to fit.
pub(crate) struct BudgetedJob {
    /// What was asked, less the pins, which the job holds.
    pub(crate) request: Request<Name>,
    pub(crate) job: Job<Name>,
    /// Whether there is room to solve the grid as a whole, should its regions fail to join.
    pub(crate) whole_grid_fits: bool,
    /// The threads that check and write one output.
    pub(crate) threads_per_output: usize,
}

/// What is to be made of a model.
pub(crate) struct Order {
    pub(crate) start: Start,
    pub(crate) count: usize,
    pub(crate) footprint: Footprint,
}

impl BudgetedJob {
    /// Refuses, before allocating for it, an order that is past a limit or the free memory.
    pub(crate) fn new(
        model: Model,
        order: Order,
        constraints: &ConstraintFlags,
        search: &SearchFlags,
        pool: &Pool,
    ) -> anyhow::Result<Self> {
        let request = search.request(model.settings().seed.unwrap_or_else(random_seed));
        let request = constraints.add_to(request)?;
        let generator = Generator::with(model.into(), &search.engine(pool))?;
        let (model, threads) = (generator.model()?, pool.threads());
        let size = order.start.grid.map_or(model.size(), |it| model.size_of(it));
        let (room, regions) = (Room::now(threads), search.regions);
        let budget =
            Budget { generator: &generator, request: &request, order: &order, threads, room };
        if let Some(obstacle) = budget.obstacle(size, regions)? {
            let advice = match budget.largest_within(size, regions) {
                Some(smaller) => advice![Setting::size, " ", size_text(smaller), " would fit"],
                None => "no size would fit".into(),
            };
            let cause = message!["an output of ", size_text(size), " {obstacle}; ", advice];
            bail!(Error::saying(cause).blaming(Setting::size));
        }
        let whole_grid_fits = budget.obstacle(size, Regions::Off)?.is_none();
        // A request that starts from a problem lies in a world only if it says so itself.
        let placed = model.settings().at.into_iter().fold(request.clone(), Request::at);
        let posed = &order.start.add_to(placed);
        let threads_per_output = threads / generator.side_by_side(posed, order.count)?;
        let job = generator.job(posed)?;
        if threads > 1 && job.plan()?.is_some() {
            // Starting threads is no part of a solve's time, here or in a benchmark.
            pool.install(|| ())?;
        }
        Ok(Self { request, job, whole_grid_fits, threads_per_output })
    }

    pub(crate) fn model(&self) -> &Model {
        self.job.generator().model().expect("the generator was made from a model")
    }
}

/// Short enough to type again, and to pass through any JSON reader unrounded.
fn random_seed() -> u64 {
    RandomState::new().hash_one(()) % 1_000_000_000
}

struct Budget<'a> {
    generator: &'a Generator<Name>,
    request: &'a Request<Name>,
    order: &'a Order,
    threads: usize,
    room: Option<Room>,
}

impl Budget<'_> {
    /// Why `size` is too large, if it is. An error means that it is wrong in some other way.
    fn obstacle(&self, size: [usize; 3], regions: Regions) -> anyhow::Result<Option<String>> {
        let (model, order) = (self.generator.model()?, self.order);
        let request = self.request.clone().size(size).regions(regions);
        if size.into_iter().fold(1, usize::saturating_mul) > Grid::MAX_CELLS {
            return Ok(Some(format!("is over the limit of {} cells", Grid::MAX_CELLS)));
        }
        let grid = model.grid(size, model.periodic())?;
        let cells = grid.cells() as u64;
        let at_once = self.generator.side_by_side(&request, order.count)? as u64;
        let over = |most| Ok(Some(format!("makes a picture over the limit of {most} pixels")));
        let footprint = match order.footprint {
            Footprint::Bands if !model.is_drawn_by_cells() => Footprint::PICTURE,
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
                let names = [model.pattern_names(), &model.value_names()].concat();
                let longest_name = names.iter().map(String::len).max();
                2 * cells * (longest_name.unwrap_or(0) as u64 + 2)
            }
        };
        let pins = if model.settings().ground == Some(true) || model.kind() == Kind::RuleFile {
            4 * cells
        } else {
            0
        };
        let solving = self.generator.memory_estimate(&request, order.count)?;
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
