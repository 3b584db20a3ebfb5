//! What the viewer needs from the command line, which alone knows what a flag means.

use std::collections::BTreeMap;
use std::fmt::Debug;

use serde::Serialize;
use wfclab_generator::draw::Format;
use wfclab_generator::input::Model;
use wfclab_generator::{Error, Grid, Job, Name, Output, Request, World};

const MOST_CELLS: usize = 512 * 512;
/// Over all layers.
const MOST_PIXELS: u64 = 4096 * 4096;
/// The viewer keeps a copy of the wave.
const MOST_WAVE_BYTES: usize = 256 << 20;

/// Values by the names of `generate`'s flags, without the dashes.
pub type Flags = BTreeMap<String, String>;

/// Turns what the page asks for into a solve.
pub trait Backend: Send + Sync + 'static {
    /// What the page can offer.
    fn catalog(&self) -> Catalog;

    /// Loads a source, with a pattern pinned at each of some cells. It must call [`check_size`].
    fn prepare(&self, source: ChosenInput<'_>, flags: &Flags, pins: &[(usize, usize)]) -> Prepared;
}

/// What came of a source.
#[derive(Debug)]
pub struct Prepared {
    /// The solve, or why there is none.
    pub solve: Result<PageJob, Error>,
    /// The names of files that should have been dropped with the others.
    pub missing: Vec<String>,
}

/// Writes a solve's files as `generate` would beside the input.
pub trait Writer: Debug {
    /// The file of `output`, which lies at `corner` if it is of a world, and has had `edits` edits.
    fn write(
        &self,
        model: &Model,
        output: &Output,
        format: Format,
        corner: Option<[i64; 2]>,
        edits: usize,
    ) -> Result<Vec<u8>, Error>;
}

/// The page's menus.
#[derive(Clone, Debug, Serialize)]
pub struct Catalog {
    /// The page opens with the first.
    pub samples: Vec<MenuLine>,
    /// The values of each flag that takes a name.
    pub menus: BTreeMap<&'static str, Vec<&'static str>>,
    /// What the page opens with.
    pub flags: Flags,
}

/// A line of the menu of samples.
#[derive(Clone, Debug, Serialize)]
pub struct MenuLine {
    /// The line.
    pub name: String,
    /// The heading that it stands under.
    pub group: String,
}

/// Where a model comes from.
#[derive(Debug)]
pub enum ChosenInput<'a> {
    /// An index into [`Catalog::samples`].
    Sample(usize),
    /// The paths and contents of the files that make up one input.
    Files(Vec<(&'a str, &'a [u8])>),
}

/// A solve that is ready to run, and what the page says of it.
#[derive(Debug)]
pub struct PageJob {
    /// The job, pins included. Its generator was made from a model.
    pub job: Job<Name>,
    /// What was asked, less the pins. Edits start from it.
    pub request: Request<Name>,
    /// What looked wrong besides the model's own warnings.
    pub warnings: Vec<String>,
    /// The world, if the job is a window of one.
    pub world: Option<World<Name>>,
    /// How many regions are shown growing at once.
    pub threads: usize,
    /// The value in force of each flag that applies to the model.
    pub settings: Flags,
    /// The command that draws the same picture.
    pub command: String,
    /// The name of a saved file, without its extension.
    pub stem: String,
    /// The format that the input suggests.
    pub own_format: Format,
    /// What makes the files.
    pub writer: Box<dyn Writer>,
    /// The name and the text of the pins file that the command reads.
    pub pins_file: Option<(String, String)>,
}

impl PageJob {
    pub(crate) fn model(&self) -> &Model {
        self.job.generator().model().expect("the generator was made from a model")
    }
}

/// The grid of the model's own size, if the page can show that much.
pub fn check_size(model: &Model) -> Result<Grid, Error> {
    let too_large = |what: String| {
        Err(Error::new(format!("The page shows up to {what}. wfclab generate makes larger ones.")))
    };
    let most = MOST_CELLS.min(MOST_WAVE_BYTES / (8 * model.rules().words()));
    if model.size().into_iter().fold(1, usize::saturating_mul) > most {
        return too_large(format!("{most} cells, such as {0}x{0}", most.isqrt()));
    }
    let grid = model.grid(model.size(), model.periodic())?;
    let [across, down] = model.step().map(u64::from);
    let pixels = match model.painted_box(grid, 0) {
        Some(_) => model.picture_size(grid)?.map(u64::from).iter().product(),
        None => grid.cells() as u64 * across * down,
    };
    if pixels > MOST_PIXELS {
        let side = MOST_PIXELS.isqrt();
        return too_large(format!("{side}x{side} pixels; lower the size or the tile size"));
    }
    Ok(grid)
}

/// The width and height of one layer of cells, in pixels.
pub(crate) fn layer_size(model: &Model, grid: Grid) -> [u32; 2] {
    if let Some(size) = model.painted_box(grid, 0).and_then(|_| model.picture_size(grid).ok()) {
        return size;
    }
    let [left, top, width, height] = model.cell_box(grid, grid.cells() - 1);
    [left + width, top + height]
}
