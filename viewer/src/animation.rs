//! Records a solve as a GIF.

mod reel;

use parking_lot::Mutex;
use wfclab_model::input::{Model, Picture};
use wfclab_model::{Error, Grid, Problem};
use wfclab_par::{Plan, Pool, Regions, Solver};
use wfclab_seq::{Hooks, Options, Step, strategy};

use crate::film::Film;
use reel::Reel;

/// About how many frames a solve is cut into.
const FRAMES: u64 = 100;
const LONGEST_SIDE: u32 = 4096;
/// In hundredths of a second.
const FRAME_DELAY: u16 = 5;
const LAST_DELAY: u16 = 250;

/// A solve to record.
#[derive(Clone, Copy, Debug)]
pub struct Animation<'a> {
    /// The model.
    pub model: &'a Model,
    /// The problem.
    pub problem: &'a Problem,
    /// The search's options.
    pub options: &'a Options,
    /// Whether to solve by regions.
    pub regions: Regions,
    /// How many choices the solve is known to take, which sets the pace.
    pub choices: u64,
}

struct Camera<'a> {
    model: &'a Model,
    film: Film,
    canvas: Picture,
    reel: Reel,
    next_at_choice: u64,
    failure: Option<Error>,
}

impl Animation<'_> {
    /// About the memory that recording takes for each pixel of [`Self::size`].
    pub const PIXEL_BYTES: u64 = 48;

    /// The size of a frame before it is enlarged, or an error if that is too large for a GIF.
    pub fn size(model: &Model, grid: Grid) -> Result<[u32; 2], Error> {
        let [width, height] = model.picture_size(grid)?;
        if width.max(height) > LONGEST_SIDE {
            return Err(Error::new(format!(
                "a GIF of {width}x{height} is too large; up to {LONGEST_SIDE}x{LONGEST_SIDE} would fit"
            )));
        }
        Ok([width, height])
    }

    /// Solves again, on one thread so that the frames too depend on the seed alone.
    pub fn record(&self) -> Result<Vec<u8>, Error> {
        let Self { model, problem, options, regions, choices } = *self;
        let [width, height] = Self::size(model, problem.grid())?;
        let camera = Mutex::new(Camera {
            model,
            film: Film::new(problem, Plan::of(problem, options, regions)?),
            canvas: Picture::new(width, height),
            reel: Reel::new(width, height)?,
            next_at_choice: 0,
            failure: None,
        });
        let on_step = |step: &Step<'_>| {
            let mut camera = camera.lock();
            camera.film.apply(step);
            if camera.failure.is_none() && camera.film.counters.choices >= camera.next_at_choice {
                camera.next_at_choice += choices.div_ceil(FRAMES).max(1);
                camera.failure = camera.shoot().err();
            }
        };
        let mut hooks = Hooks::default();
        hooks.on_step = Some(&on_step);
        let solver = Solver::new(problem.rules(), &strategy::tuned(), &Pool::new(1)?)?;
        let outcome = solver.solve(problem, options, regions, hooks)?;

        let Camera { reel, failure, .. } = camera.into_inner();
        match (failure, outcome.output) {
            (Some(error), _) => Err(error),
            (None, Some(output)) => reel.finish(&model.render(&output)?, LAST_DELAY),
            (None, None) => Err(Error::new("there is no output to record")),
        }
    }
}

impl Camera<'_> {
    fn shoot(&mut self) -> Result<(), Error> {
        let (model, grid) = (self.model, self.film.grid());
        if model.rules().axes().len() == 3 {
            self.canvas = model.render(&self.film.snapshot())?;
        } else {
            for cell in self.film.undrawn.take() {
                model.draw_cell(&mut self.canvas, grid, cell, self.film.patterns(cell));
            }
        }
        self.reel.add(&self.canvas, FRAME_DELAY).map(drop)
    }
}
