//! Pictures and text grids read against a model: pins to solve around, and outputs to verify.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::picture::{self, CLEAR, Pixel, colour_name, parse_colour, pixels};
use super::table::READING_BYTES_PER_CELL;
use super::{Kind, Model, Picture, decode_text, files, json, limits};
use crate::internal::check_memory;
use crate::legend::Legend;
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
pub(crate) struct Shown {
    grid: Grid,
    /// Each cell's index into `choices`, or [`OPEN`].
    cells: Vec<u32>,
    /// Sets of patterns.
    choices: Vec<Vec<usize>>,
    /// Cells that are pinned only by what was drawn past them, and where that is.
    drawn_at: Vec<(usize, [usize; 3])>,
}

const OPEN: u32 = u32::MAX;

impl Shown {
    fn new(grid: Grid) -> Self {
        let cells = Vec::with_capacity(grid.cells());
        Self { grid, cells, choices: Vec::new(), drawn_at: Vec::new() }
    }

    pub(crate) fn pin(&self, problem: &mut Problem) -> Result<(), Error> {
        let mut cells_of = vec![Vec::new(); self.choices.len()];
        for (cell, &choice) in self.cells.iter().enumerate().filter(|(_, it)| **it != OPEN) {
            cells_of[choice as usize].push(cell as u32);
        }
        for (cells, patterns) in cells_of.iter().zip(&self.choices) {
            problem.pin(cells.iter().map(|&cell| cell as usize), patterns)?;
        }
        problem.drawn_at.extend(self.drawn_at.iter().copied());
        Ok(())
    }
}

impl Model {
    /// The problem of completing a pins file, which sets the size: a picture with fully transparent
    /// holes, a text grid with `?` cells, or for a level a map with empty cells. It wraps as [`Self::periodic`] says.
    pub fn read_pins(&self, path: impl AsRef<Path>) -> Result<Problem, Error> {
        self.pins_from_bytes(&path, &files::read(path.as_ref(), limits::OUTPUT_FILE_BYTES)?)
    }

    /// A warning, if the pins in a picture could not tell holes from the model's own clear pixels.
    pub fn pins_warning(&self, path: impl AsRef<Path>) -> Option<String> {
        let mut pixels = self.pattern_pictures().iter().flat_map(pixels);
        let is_unclear = picture::is_picture(path.as_ref(), &[]) && self.settings().holes.is_none();
        (is_unclear && pixels.any(|it| *it == CLEAR)).then(|| {
            format!(
                "{} has clear pixels of its own, and every clear pixel of the pins is a hole; to keep \
                 them, paint the holes in a spare colour and pass it, as in --holes '#ff00ff'",
                self.name()
            )
        })
    }

    /// [`Self::read_pins`] for a file in memory, which errors call `name`.
    pub fn pins_from_bytes(&self, name: impl AsRef<Path>, bytes: &[u8]) -> Result<Problem, Error> {
        let name = name.as_ref();
        let shown = if picture::is_picture(name, bytes) {
            picture::decode_within(bytes, limits::OUTPUT_PIXELS).and_then(|picture| {
                let (grid, hole) = (self.grid_of_picture(&picture)?, self.hole_colour()?);
                self.check_colours(&picture, hole)?;
                self.shown_in_picture(&picture, grid, Some(hole))
            })
        } else {
            self.shown_in_file(name, bytes, true).flatten()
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
                Ok(grid) => self.shown_in_picture(&picture, grid, None)?,
                Err(misfit) => return Ok(Reading::Invalid(misfit.to_string())),
            }
        } else {
            match self.shown_in_file(name, bytes, false)? {
                Ok(shown) => shown,
                Err(misfit) => return Ok(Reading::Invalid(misfit.to_string())),
            }
        };
        let Shown { grid, cells, choices, .. } = &shown;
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
        let mut problem = self.problem_on(shown.grid)?;
        shown.pin(&mut problem)?;
        Ok(problem)
    }

    /// `grid` as an output of this model lies.
    fn wrapped(&self, grid: Grid) -> Grid {
        let [x, y] = self.settings().at.unwrap_or_default().map(|it| it.rem_euclid(2) as usize);
        let own =
            grid.staggered(self.stagger()).part([x, y, 0], [1; 3]).ok().and_then(|it| it.stagger());
        grid.wrapping(self.wrap(self.periodic())).staggered(grid.stagger().or(own))
    }

    /// What a file that is no picture shows. The outer error is for one that cannot be read, and the
    /// inner for one that does not fit the model.
    fn shown_in_file(
        &self,
        name: &Path,
        bytes: &[u8],
        has_holes: bool,
    ) -> Result<Result<Shown, Error>, Error> {
        if let Some(map) = self.read_map(name, bytes)? {
            let choices = self.choices_in_map(&map, has_holes);
            return Ok(choices
                .and_then(|it| self.shown_at_sites(self.legend(), map.grid, &map.cells, &it)));
        }
        let text = decode_text(bytes)?.text;
        if text.trim().is_empty() {
            return Err(Error::new("the file is empty"));
        }
        Ok(self.shown_in_text(&text, files::has_extension(name, &["csv", "tsv"])))
    }

    /// The patterns that agree with a grid of `sites`, each of which holds one of `choices`: some
    /// values in ascending order, or `None` for a hole.
    pub(crate) fn shown_at_sites(
        &self,
        legend: &Legend,
        sites: Grid,
        held: &[u32],
        choices: &[Option<Vec<usize>>],
    ) -> Result<Shown, Error> {
        let sites = self.wrapped(sites);
        let (grid, [across, down, up]) = (legend.cells(sites)?, legend.pattern_size());
        let (patterns, area) = (self.rules().patterns(), across * down * up);
        let is_exact = choices.iter().all(|it| it.as_ref().is_some_and(|it| it.len() == 1));
        let mut by_window = FxHashMap::<Vec<usize>, Vec<usize>>::default();
        for pattern in (0..patterns).filter(|_| is_exact) {
            by_window
                .entry((0..area).map(|it| legend.value(pattern, it)).collect())
                .or_default()
                .push(pattern);
        }
        let (mut shown, mut index_of, mut said) =
            (Shown::new(grid), FxHashMap::default(), Vec::new());
        for cell in 0..grid.cells() {
            said.clear();
            if is_exact {
                let corner = grid.position(cell);
                said.extend((0..area).map(|at| {
                    let by = [at % across, at / across % down, at / across / down];
                    (
                        at,
                        held[sites
                            .cell([0, 1, 2].map(|it| (corner[it] + by[it]) % sites.size()[it]))],
                    )
                }));
            } else {
                // A pin narrows only the cell that shows it, so that a clash names what was drawn.
                for (position, offset) in legend.shown_by(grid, cell) {
                    let choice = held[sites.cell(position)];
                    if choices[choice as usize].is_some() {
                        shown
                            .drawn_at
                            .extend((said.is_empty() && offset > 0).then_some((cell, position)));
                        said.push((offset, choice));
                    }
                }
            }
            if !said.is_empty() && !index_of.contains_key(&said) {
                let values = |&(_, choice): &(usize, u32)| {
                    choices[choice as usize].as_deref().unwrap_or_default()
                };
                let agrees = |&pattern: &usize| {
                    said.iter()
                        .all(|it| values(it).binary_search(&legend.value(pattern, it.0)).is_ok())
                };
                index_of.insert(said.clone(), shown.choices.len() as u32);
                shown.choices.push(match is_exact {
                    true => {
                        let window = Vec::from_iter(said.iter().map(|it| values(it)[0]));
                        by_window.get(&window).cloned().unwrap_or_default()
                    }
                    false => (0..patterns).filter(agrees).collect(),
                });
            }
            shown.cells.push(index_of.get(&said).copied().unwrap_or(OPEN));
        }
        Ok(shown)
    }

    fn check_flat(&self) -> Result<(), Error> {
        match (self.is_layered(), self.is_drawn_by_cells()) {
            (true, _) => Err(Error::new("a picture hides cells of a 3D model; give a text grid")),
            (_, false) => {
                Err(Error::new("this level's tiles overlap in a picture; give a map or a CSV"))
            }
            _ => Ok(()),
        }
    }

    fn hole_colour(&self) -> Result<Pixel, Error> {
        let Some(mark) = &self.settings().holes else { return Ok(CLEAR) };
        let wrong =
            || Error::new(format!("a picture's holes are a colour, as in #ff00ff, not {mark:?}"));
        parse_colour(mark).ok_or_else(wrong)
    }

    fn grid_of_picture(&self, picture: &Picture) -> Result<Grid, Error> {
        self.check_flat()?;
        let (size, step) = (<[u32; 2]>::from(picture.dimensions()), self.step());
        let overhang = self.overhang([self.periodic(); 3]);
        let cells = [0, 1]
            .map(|axis| (size[axis] as usize).saturating_sub(overhang[axis]) / step[axis] as usize);
        let grid = self.wrapped(Grid::new(cells[0].max(1), cells[1].max(1))?);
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
    fn check_colours(&self, picture: &Picture, hole: Pixel) -> Result<(), Error> {
        let known: FxHashSet<&Pixel> = self.pattern_pictures().iter().flat_map(pixels).collect();
        let foreign = |pixel: &Pixel| *pixel != hole && !known.contains(pixel);
        let Some(index) = pixels(picture).iter().position(foreign) else { return Ok(()) };
        let (colour, width) = (colour_name(pixels(picture)[index]), picture.width() as usize);
        let cause = format!(
            "{} has no colour {colour}; use its own colours, and {} for holes",
            self.name(),
            if hole == CLEAR { "full transparency".into() } else { colour_name(hole) }
        );
        Err(Error::new(cause).at(format!("pixel ({}, {})", index % width, index / width)))
    }

    /// The patterns that agree with `picture` at each cell. Any may fill a `hole`.
    fn shown_in_picture(
        &self,
        picture: &Picture,
        grid: Grid,
        hole: Option<Pixel>,
    ) -> Result<Shown, Error> {
        check_memory(grid.cells() as u64 * READING_BYTES_PER_CELL)?;
        let patterns = self.pattern_pictures();
        let (full_width, full_height) =
            (patterns[0].width() as usize, patterns[0].height() as usize);
        // Where tiles overlap and need not agree, a cell shows only its own box.
        // So it does among pins, so that a clash names what was drawn.
        let whole_windows =
            matches!(self.kind(), Kind::Overlapping | Kind::Level) && hole.is_none();
        let mut by_look = FxHashMap::<&[u8], Vec<usize>>::default();
        for (pattern, look) in patterns.iter().enumerate() {
            by_look.entry(look.as_raw()).or_default().push(pattern);
        }
        let mut shown = Shown::new(grid);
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
            if let Some(at @ 1..) = window.iter().position(|&it| Some(it) != hole)
                && self.kind() == Kind::Overlapping
            {
                shown.drawn_at.push((cell, [left + at % width, top + at / width, 0]));
            }
            let (bytes, seen) = (window.as_flattened(), seen.entry(width).or_default());
            if let Some(&choice) = seen.get(bytes) {
                shown.cells.push(choice);
                continue;
            }
            let agrees = |&pattern: &usize| {
                let rows = window.chunks(width).zip(pixels(&patterns[pattern]).chunks(full_width));
                rows.flat_map(|(a, b)| a.iter().zip(b)).all(|(a, b)| a == b || Some(*a) == hole)
            };
            let is_whole = window.len() == full_width * full_height
                && hole.is_none_or(|it| !window.contains(&it));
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
