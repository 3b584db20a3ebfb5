//! Records a solve as a GIF.

mod gif_writer;

use wfclab_generator::input::{Model, Picture};
use wfclab_generator::{Error, Grid, Job, Name, Outcome};

use crate::canvas::draw_wave;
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
    /// The solve.
    pub job: &'a Job<Name>,
    /// How many choices the solve is known to take, which sets the pace.
    pub choices: u64,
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

    /// Solves again, a step at a time.
    pub fn record(&self) -> Result<Vec<u8>, Error> {
        let (model, grid) = (self.job.generator().model()?, self.job.problem().grid());
        let [width, height] = Self::size(model, grid)?;
        let (mut canvas, mut gif) = (Picture::new(width, height), GifWriter::new(width, height)?);
        let (mut stepper, mut choices) = (self.job.steps(), 0);
        while !stepper.advance(choices) {
            choices = self.choices.div_ceil(FRAMES).max(1);
            if !model.is_drawn_by_cells() {
                canvas = model.render(&stepper.snapshot())?;
            } else {
                let cells = stepper.take_changed_cells();
                draw_wave(&mut canvas, model, &stepper, &cells, &mut |_, _, _| ());
            }
            gif.add(&canvas, FRAME_DELAY)?;
        }
        match stepper.outcome() {
            Some(Ok(Outcome { output: Some(it), .. })) => {
                let (model, output) = self.job.generator().shown(it)?;
                gif.finish(&model.render(&output)?, LAST_DELAY)
            }
            Some(Err(error)) => Err(error.clone()),
            _ => Err(Error::new("there is no output to record")),
        }
    }
}
