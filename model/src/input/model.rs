//! Rules together with what their patterns look like.

use std::fmt;
use std::sync::OnceLock;

use super::level::Level;
use super::picture::{Pixel, colour_name};
use super::rule_file::Bounds;
use super::tiled::TiledMap;
use super::{Kind, Picture, Settings};
use crate::draw::painter::{Painter, Shape};
use crate::draw::voxels::Solid;
use crate::legend::Legend;
use crate::{Axis, Error, Grid, Heuristic, Problem, Rules, Stagger};

/// What each kind of input builds.
pub(crate) struct Patterns {
    pub(crate) rules: Rules,
    /// As the input gives them.
    pub(crate) weights: Vec<f64>,
    /// Distinct; what a text grid holds.
    pub(crate) names: Vec<String>,
    /// Other names that a text grid may use. A real name wins over these.
    pub(crate) aliases: Vec<(String, usize)>,
    /// All of one size.
    pub(crate) pictures: Vec<Picture>,
    /// The pixels from one cell to the next. Pictures overlap by what is left of them.
    pub(crate) step: [u32; 2],
    pub(crate) legend: Legend,
    /// The values of an overlapping model.
    pub(crate) colours: Vec<Pixel>,
    pub(crate) ground: Option<Ground>,
    /// The picture that the patterns were taken from.
    pub(crate) sample: Option<Picture>,
    /// The tolerance with which edges were matched.
    pub(crate) tolerance: Option<u8>,
    /// The voxels and the floor of a 3D set.
    pub(crate) solid: Option<Solid>,
    /// The border and the constraints of a rule file.
    pub(crate) bounds: Option<Bounds>,
    pub(crate) level: Option<Level>,
    /// How flat outputs are drawn, if not by laying `pictures` side by side.
    pub(crate) painter: Option<Painter>,
    /// How outputs are written as Tiled maps, if they can be.
    pub(crate) tiled: Option<TiledMap>,
    /// The size of an output, if nothing else says.
    pub(crate) size: Option<[usize; 3]>,
}

impl Patterns {
    /// Tiles that lie side by side.
    pub(crate) fn tiles(
        rules: Rules,
        weights: Vec<f64>,
        names: Vec<String>,
        pictures: Vec<Picture>,
    ) -> Self {
        let step = pictures[0].dimensions().into();
        Self {
            legend: Legend::plain(rules.patterns()),
            colours: Vec::new(),
            rules,
            weights,
            names,
            aliases: Vec::new(),
            pictures,
            step,
            ground: None,
            sample: None,
            tolerance: None,
            solid: None,
            bounds: None,
            level: None,
            painter: None,
            tiled: None,
            size: None,
        }
    }
}

/// The patterns that fill one row of cells at the bottom and are banned from the others.
pub(crate) struct Ground {
    pub(crate) patterns: Vec<usize>,
    /// Whether their top row is the soil, so that the sky below it must be cropped. If not, their
    /// bottom row is.
    pub(crate) hangs: bool,
}

/// A loaded [`Entry`](super::Entry): it poses problems, draws outputs and reads them back.
pub struct Model {
    name: String,
    kind: Kind,
    settings: Settings,
    warnings: Vec<String>,
    pub(crate) patterns: Patterns,
    /// How a cell looks while it holds every pattern.
    pub(crate) untouched: OnceLock<Picture>,
}

impl Model {
    pub(crate) fn new(
        name: String,
        kind: Kind,
        settings: Settings,
        patterns: Patterns,
        warnings: Vec<String>,
    ) -> Self {
        Self { name, kind, settings, warnings, patterns, untouched: OnceLock::new() }
    }

    /// The entry's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The kind of model.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The overrides, over the file's settings, over the defaults. What does not apply is `None`.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The size in [`Self::settings`].
    pub fn size(&self) -> [usize; 3] {
        self.settings.size.unwrap_or_default()
    }

    /// The wrapping in [`Self::settings`].
    pub fn periodic(&self) -> bool {
        self.settings.periodic.unwrap_or_default()
    }

    /// The heuristic in [`Self::settings`].
    pub fn heuristic(&self) -> Heuristic {
        self.settings.heuristic.unwrap_or_default()
    }

    /// What looked wrong but did not stop the loading, a line each.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The rules.
    pub fn rules(&self) -> &Rules {
        &self.patterns.rules
    }

    /// Each pattern's weight, as the input gives it.
    pub fn weights(&self) -> &[f64] {
        &self.patterns.weights
    }

    /// The sum of [`Self::weights`], to twelve digits, so that 0.1 and 0.2 make 0.3.
    pub fn weight_sum(&self) -> f64 {
        let sum: f64 = self.weights().iter().sum();
        format!("{sum:.11e}").parse().unwrap_or(sum)
    }

    /// Each pattern's name: `NAME K` for a tile, its number for a window of a picture.
    pub fn pattern_names(&self) -> &[String] {
        &self.patterns.names
    }

    /// What an output is made of: a picture's colours as `#rrggbb`, a level's own values, or else
    /// the tiles' names.
    pub fn value_names(&self) -> Vec<String> {
        match (self.kind, &self.patterns.level) {
            (Kind::Overlapping, _) => {
                self.patterns.colours.iter().copied().map(colour_name).collect()
            }
            (_, Some(level)) => level.names.clone(),
            _ => self.patterns.names.clone(),
        }
    }

    /// What each pattern shows, as places in [`Self::value_names`].
    #[doc(hidden)]
    pub fn legend(&self) -> &Legend {
        &self.patterns.legend
    }

    /// Each pattern's picture. They are all of one size.
    pub fn pattern_pictures(&self) -> &[Picture] {
        &self.patterns.pictures
    }

    /// The pixels from one cell to the next, across and down.
    pub fn step(&self) -> [u32; 2] {
        self.patterns.step
    }

    /// The picture that the patterns were taken from, if they were.
    pub fn sample(&self) -> Option<&Picture> {
        self.patterns.sample.as_ref()
    }

    /// The problem of making an output of `size`, as in [`Settings::size`], with any ground or
    /// border pinned.
    pub fn problem(&self, size: [usize; 3], periodic: bool) -> Result<Problem, Error> {
        self.problem_on(self.grid(size, periodic)?)
    }

    /// The grid of [`Self::problem`]. It allocates nothing, so ask it first about a huge size.
    pub fn grid(&self, size: [usize; 3], periodic: bool) -> Result<Grid, Error> {
        let [width, height, layers] = size;
        let sites = Grid::new_3d(width, height, layers)?.staggered(self.stagger());
        self.legend().cells(sites.wrapping(self.wrap(periodic)))
    }

    /// How the cells lie, if they are hexagons.
    pub fn stagger(&self) -> Option<Stagger> {
        self.patterns.level.as_ref()?.grid.stagger()
    }

    /// Whether the model is 3D.
    pub fn is_layered(&self) -> bool {
        self.patterns.solid.is_some()
    }

    /// Whether a picture is its cells side by side, so that [`Self::draw_cell`] can keep it up to
    /// date. It is not in 3D, nor for a level whose tiles overlap or are not square to the grid.
    pub fn is_drawn_by_cells(&self) -> bool {
        self.patterns.solid.is_none() && self.patterns.painter.is_none()
    }

    /// The axes along which a world of this model has no end: the two that are not up, or only x if
    /// it has ground.
    pub fn endless_axes(&self) -> [bool; 3] {
        if self.patterns.ground.is_some() { [true, false, false] } else { self.wrap(true) }
    }

    /// A periodic output wraps on the two axes that are not up.
    pub(crate) fn wrap(&self, periodic: bool) -> [bool; 3] {
        match self.patterns.solid.as_ref().is_some_and(Solid::is_y_up) {
            true => [periodic, false, periodic],
            false => [periodic, periodic, false],
        }
    }

    /// The size that gives `grid`: the inverse of [`Self::grid`].
    pub fn size_of(&self, grid: Grid) -> [usize; 3] {
        let extra = |axis: usize| usize::from(!grid.wrap()[axis]) * self.legend().overhang[axis];
        [0, 1, 2].map(|axis| grid.size()[axis] + extra(axis))
    }

    /// [`Self::problem`] on a grid from [`Self::grid`].
    pub fn problem_on(&self, grid: Grid) -> Result<Problem, Error> {
        let mut problem = Problem::new(self.rules(), grid)?;
        problem.legend = self.legend().clone();
        if self.patterns.painter.as_ref().is_some_and(|it| it.layout.shape == Shape::Hexagon(None))
        {
            problem.corner_axis = grid.stagger().map(|it| Axis::ALL[1 - it.axis() as usize]);
        }
        if let Some(solid) = &self.patterns.solid {
            problem.because("--ground", |problem| solid.lay_floor(problem))?;
        }
        let edgeless = self.endless_axes().map(|it| it && self.settings.at.is_some());
        if let Some(bounds) = &self.patterns.bounds {
            problem.because("the rules' own border", |problem| bounds.lay(problem, edgeless))?;
        }
        if let Some(level) = &self.patterns.level {
            self.lay_level(level, &mut problem)?;
        }
        if let Some(Ground { patterns, hangs }) = &self.patterns.ground {
            let [width, height, _] = grid.size();
            let wrapped_rows = if grid.wrap()[1] && !hangs { self.overlap()[1] } else { 0 };
            let row = height - 1 - wrapped_rows % height;
            let cells = row * width..(row + 1) * width;
            problem.because("--ground", |problem| {
                problem.ban((0..cells.start).chain(cells.end..grid.cells()), patterns)?;
                problem.pin(cells, patterns)
            })?;
        }
        Ok(problem)
    }

    /// The pixels that the last column and the last row of cells show beyond their step.
    pub(crate) fn overhang(&self, wrap: [bool; 3]) -> [usize; 2] {
        let cropped = self.patterns.ground.as_ref().is_some_and(|ground| ground.hangs);
        let [right, below] = self.overlap();
        [if wrap[0] { 0 } else { right }, if wrap[1] || cropped { 0 } else { below }]
    }

    /// The pixels that a pattern shares with the next one, across and down.
    fn overlap(&self) -> [usize; 2] {
        let (width, height) = self.patterns.pictures[0].dimensions();
        [(width - self.step()[0]) as usize, (height - self.step()[1]) as usize]
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut model = f.debug_struct("Model");
        model.field("name", &self.name).field("patterns", &self.rules().patterns());
        model.finish_non_exhaustive()
    }
}
