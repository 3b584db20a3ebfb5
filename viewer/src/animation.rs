//! Records a solve as a GIF.

mod gif_writer;

use parking_lot::Mutex;
use wfclab_model::input::{Model, Picture};
use wfclab_model::{Error, Grid, Problem};
use wfclab_par::{Plan, Pool, Regions, Solver};
use wfclab_seq::{Hooks, Options, Step, strategy};

use crate::mirror::Mirror;
use gif_writer::GifWriter;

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

struct Recorder<'a> {
    model: &'a Model,
    mirror: Mirror,
    canvas: Picture,
    gif: GifWriter,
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
        let recorder = Mutex::new(Recorder {
            model,
            mirror: Mirror::new(problem, Plan::of(problem, options, regions)?),
            canvas: Picture::new(width, height),
            gif: GifWriter::new(width, height)?,
            next_at_choice: 0,
            failure: None,
        });
        let on_step = |step: &Step<'_>| {
            let mut recorder = recorder.lock();
            recorder.mirror.apply(step);
            if recorder.failure.is_none()
                && recorder.mirror.counters.choices >= recorder.next_at_choice
            {
                recorder.next_at_choice += choices.div_ceil(FRAMES).max(1);
                recorder.failure = recorder.add_frame().err();
            }
        };
        let mut hooks = Hooks::default();
        hooks.on_step = Some(&on_step);
        let solver = Solver::new(problem.rules(), &strategy::tuned(), &Pool::new(1)?)?;
        let outcome = solver.solve(problem, options, regions, hooks)?;

        let Recorder { gif, failure, .. } = recorder.into_inner();
        match (failure, outcome.output) {
            (Some(error), _) => Err(error),
            (None, Some(output)) => gif.finish(&model.render(&output)?, LAST_DELAY),
            (None, None) => Err(Error::new("there is no output to record")),
        }
    }
}

impl Recorder<'_> {
    fn add_frame(&mut self) -> Result<(), Error> {
        let (model, grid) = (self.model, self.mirror.grid());
        if model.rules().axes().len() == 3 {
            self.canvas = model.render(&self.mirror.snapshot())?;
        } else {
            for cell in self.mirror.undrawn.take() {
                model.draw_cell(&mut self.canvas, grid, cell, self.mirror.patterns(cell));
            }
        }
        self.gif.add(&self.canvas, FRAME_DELAY).map(drop)
    }
}
