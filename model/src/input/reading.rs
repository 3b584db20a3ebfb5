//! Pictures and text grids read against a model: pins to solve around, and outputs to verify.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::picture::{self, CLEAR, Pixel, pixels};
use super::text_grid::{READING_BYTES_PER_CELL, TextGrid};
use super::{Model, Picture, decode_text, files, json, limits};
use crate::{Error, Grid, Output, Problem};

/// An output file, read back. It wraps as [`Model::periodic`] says, and sets its own size.
#[derive(Clone, Debug)]
pub enum Reading {
    /// The file shows one pattern in each cell. It is valid if [`check`](crate::check) passes.
    Exact(Problem, Output),
    /// Some cells could be any of several patterns: tiles look alike, or rows were cropped. Each
    /// cell is pinned to what it could be, so the file is valid if this problem has a solution.
    Ambiguous(Problem),
    /// The file is no finished output of this model, for this reason.
    Invalid(String),
}

/// What a file says of each cell.
struct Shown {
    grid: Grid,
    /// Each cell's index into `choices`, or [`OPEN`].
    cells: Vec<u32>,
    /// Sets of patterns.
    choices: Vec<Vec<usize>>,
}

const OPEN: u32 = u32::MAX;

impl Model {
    /// The problem of completing a pins file, which sets the size: a picture with fully transparent
    /// holes, or a text grid with `?` cells. It wraps as [`Self::periodic`] says.
    pub fn read_pins(&self, path: impl AsRef<Path>) -> Result<Problem, Error> {
        self.pins_from_bytes(&path, &files::read(path.as_ref(), limits::OUTPUT_FILE_BYTES)?)
    }

    /// [`Self::read_pins`] for a file in memory, which errors call `name`.
    pub fn pins_from_bytes(&self, name: impl AsRef<Path>, bytes: &[u8]) -> Result<Problem, Error> {
        let shown = if picture::is_picture(name.as_ref(), bytes) {
            picture::decode_within(bytes, limits::OUTPUT_PIXELS).and_then(|picture| {
                let grid = self.grid_of_picture(&picture)?;
                self.check_colours(&picture)?;
                self.shown_in_picture(&picture, grid, true)
            })
        } else {
            self.shown_in_text(bytes)
        };
        shown.and_then(|shown| self.pinned_to(&shown)).map_err(|error| error.in_file(name))
    }

    /// Reads back a picture, a text grid or a rule file's JSON solution, to verify it. An error
    /// means an unreadable file.
    pub fn read_output(&self, path: impl AsRef<Path>) -> Result<Reading, Error> {
        self.output_from_bytes(&path, &files::read(path.as_ref(), limits::OUTPUT_FILE_BYTES)?)
    }

    /// [`Self::read_output`] for a file in memory, which errors call `name`.
    pub fn output_from_bytes(
        &self,
        name: impl AsRef<Path>,
        bytes: &[u8],
    ) -> Result<Reading, Error> {
        self.reading(name.as_ref(), bytes).map_err(|error| error.in_file(name))
    }

    fn reading(&self, name: &Path, bytes: &[u8]) -> Result<Reading, Error> {
        if let Some(bounds) = self.patterns.bounds.as_ref().filter(|_| json::is_object(bytes)) {
            return bounds.read_solution(self, bytes);
        }
        let shown = if picture::is_picture(name, bytes) {
            self.check_flat()?;
            let picture = picture::decode_within(bytes, limits::OUTPUT_PIXELS)?;
            match self.grid_of_picture(&picture) {
                Ok(grid) => self.shown_in_picture(&picture, grid, false)?,
                Err(misfit) => return Ok(Reading::Invalid(misfit.to_string())),
            }
        } else {
            let text = decode_text(bytes)?.text;
            if text.trim().is_empty() {
                return Err(Error::new("the file is empty"));
            }
            match self.parse_grid(&text) {
                Ok(grid) => self.shown_in_grid(grid)?,
                Err(misfit) => return Ok(Reading::Invalid(misfit.to_string())),
            }
        };
        let Shown { grid, cells, choices } = &shown;
        for (cell, &choice) in cells.iter().enumerate() {
            let fault = match choices.get(choice as usize) {
                None => "is still open",
                Some(patterns) if patterns.is_empty() => "shows no pattern of the model",
                Some(_) => continue,
            };
            return Ok(Reading::Invalid(format!("cell {} {fault}", grid.describe(cell))));
        }
        if choices.iter().any(|patterns| patterns.len() > 1) {
            return Ok(Reading::Ambiguous(self.pinned_to(&shown)?));
        }
        let output = Output::new(*grid, cells.iter().map(|&choice| choices[choice as usize][0]))?;
        Ok(Reading::Exact(self.problem_on(*grid)?, output))
    }

    fn pinned_to(&self, shown: &Shown) -> Result<Problem, Error> {
        let mut cells_of = vec![Vec::new(); shown.choices.len()];
        for (cell, &choice) in shown.cells.iter().enumerate().filter(|(_, it)| **it != OPEN) {
            cells_of[choice as usize].push(cell as u32);
        }
        let mut problem = self.problem_on(shown.grid)?;
        for (cells, patterns) in cells_of.iter().zip(&shown.choices) {
            problem.pin(cells.iter().map(|&cell| cell as usize), patterns)?;
        }
        Ok(problem)
    }

    fn wrapped(&self, [width, height, layers]: [usize; 3]) -> Result<Grid, Error> {
        Ok(Grid::new_3d(width, height, layers)?.wrapping(self.wrap(self.periodic())))
    }

    fn shown_in_text(&self, bytes: &[u8]) -> Result<Shown, Error> {
        self.shown_in_grid(self.parse_grid(&decode_text(bytes)?.text)?)
    }

    fn shown_in_grid(&self, TextGrid { size, cells }: TextGrid) -> Result<Shown, Error> {
        Ok(Shown {
            grid: self.wrapped(size)?,
            cells: cells.iter().map(|pattern| pattern.map_or(OPEN, u32::from)).collect(),
            choices: (0..self.rules().patterns()).map(|pattern| vec![pattern]).collect(),
        })
    }

    fn check_flat(&self) -> Result<(), Error> {
        if self.rules().axes().len() == 2 {
            return Ok(());
        }
        Err(Error::new("a picture hides cells of a 3D model; give a text grid"))
    }

    fn grid_of_picture(&self, picture: &Picture) -> Result<Grid, Error> {
        self.check_flat()?;
        let (size, step) = (<[u32; 2]>::from(picture.dimensions()), self.step());
        let overhang = self.overhang([self.periodic(); 3]);
        let cells = [0, 1]
            .map(|axis| (size[axis] as usize).saturating_sub(overhang[axis]) / step[axis] as usize);
        let grid = self.wrapped([cells[0].max(1), cells[1].max(1), 1])?;
        let [width, height] = self.layer_size(grid);
        if [width, height] != size.map(u64::from) {
            return Err(Error::new(format!(
                "a picture of {}x{} is no whole number of cells; {width}x{height} would be",
                size[0], size[1]
            )));
        }
        Ok(grid)
    }

    /// Refuses a colour that no pattern has, which is a slip of the brush and no clash of pins.
    fn check_colours(&self, picture: &Picture) -> Result<(), Error> {
        let known: FxHashSet<&Pixel> = self.pattern_pictures().iter().flat_map(pixels).collect();
        let foreign = |pixel: &Pixel| *pixel != CLEAR && !known.contains(pixel);
        let Some(index) = pixels(picture).iter().position(foreign) else { return Ok(()) };
        let (colour, width) =
            (u32::from_be_bytes(pixels(picture)[index]), picture.width() as usize);
        let cause = format!(
            "{} has no colour #{colour:08x}; use its own colours, and full transparency for holes",
            self.name()
        );
        Err(Error::new(cause).at(format!("pixel ({}, {})", index % width, index / width)))
    }

    /// The patterns that agree with `picture` at each cell. With `holes`, any may fill a clear pixel.
    fn shown_in_picture(&self, picture: &Picture, grid: Grid, holes: bool) -> Result<Shown, Error> {
        crate::internal::check_memory(grid.cells() as u64 * READING_BYTES_PER_CELL)?;
        let patterns = self.pattern_pictures();
        let (full_width, full_height) =
            (patterns[0].width() as usize, patterns[0].height() as usize);
        // Where tiles overlap and need not agree, a cell shows only its own box.
        let whole_windows = self.kind() == super::Kind::Overlapping;
        let mut by_look = FxHashMap::<&[u8], Vec<usize>>::default();
        for (pattern, look) in patterns.iter().enumerate() {
            by_look.entry(look.as_raw()).or_default().push(pattern);
        }
        let mut shown =
            Shown { grid, cells: Vec::with_capacity(grid.cells()), choices: Vec::new() };
        // By width, since windows of two shapes can hold the same bytes.
        let mut seen = FxHashMap::<usize, FxHashMap<Vec<u8>, u32>>::default();
        let mut index_of = FxHashMap::default();
        let mut window = Vec::new();
        for cell in 0..grid.cells() {
            let [left, top, mut width, mut height] =
                self.cell_box(grid, cell).map(|it| it as usize);
            if whole_windows {
                let rows_left =
                    if grid.wrap()[1] { usize::MAX } else { picture.height() as usize - top };
                (width, height) = (full_width, full_height.min(rows_left));
            }
            picture::read_window(picture, [left, top], [width, height], &mut window);
            let (bytes, seen) = (window.as_flattened(), seen.entry(width).or_default());
            if let Some(&choice) = seen.get(bytes) {
                shown.cells.push(choice);
                continue;
            }
            let agrees = |&pattern: &usize| {
                let rows = window.chunks(width).zip(pixels(&patterns[pattern]).chunks(full_width));
                rows.flat_map(|(a, b)| a.iter().zip(b)).all(|(a, b)| a == b || holes && *a == CLEAR)
            };
            let is_whole =
                window.len() == full_width * full_height && !(holes && window.contains(&CLEAR));
            let choice: Vec<usize> = match is_whole {
                true => by_look.get(bytes).cloned().unwrap_or_default(),
                false => (0..patterns.len()).filter(agrees).collect(),
            };
            let hopeless = choice.is_empty();
            let index = *index_of.entry(choice).or_insert_with_key(|choice| {
                shown.choices.push(choice.clone());
                shown.choices.len() as u32 - 1
            });
            seen.insert(bytes.to_vec(), index);
            shown.cells.push(index);
            if hopeless {
                // One such cell settles the matter, and noise would fill `seen` without end.
                shown.cells.resize(grid.cells(), OPEN);
                break;
            }
        }
        Ok(shown)
    }
}
