//! Levels: grids of a user's own values, from which rules are learned.

pub(crate) mod cut_picture;
pub(crate) mod text;

use std::path::Path;

use image::imageops;

use super::model::Patterns;
use super::rule_file::{cells_of, face};
use super::table::Dialect;
use super::text::{did_you_mean, quote};
use super::tiled::{self, TiledMap};
use super::{Entry, Kind, Model, Picture, Settings, files, limits, picture, vox};
use crate::draw::painter::Painter;
use crate::draw::resize::resized;
use crate::draw::voxels::Solid;
use crate::learn::{Example, HOLE, numbered};
use crate::{Direction, Error, ErrorKind, Grid, Learning, Problem, Rules};

/// A small level's outputs are at least this wide and high, unless a size is asked for.
const LEAST_SIDE: usize = 32;

/// What a level was read from, and so how its outputs are written as text.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Style {
    Text(Dialect),
    Numbers,
}

/// A grid of named values, as a file holds it.
#[derive(Clone)]
pub(crate) struct Values {
    pub(crate) grid: Grid,
    pub(crate) cells: Vec<u32>,
    pub(crate) names: Vec<String>,
    /// The value that stands for nothing drawn.
    pub(crate) empty: Option<usize>,
}

/// A level as it was read.
pub(crate) struct Source {
    pub(crate) values: Values,
    pub(crate) style: Style,
    /// Each value's picture. They are all of one size.
    pub(crate) looks: Vec<Picture>,
    /// Per value, the other names that pick it for a set.
    pub(crate) groups: Vec<Vec<String>>,
    pub(crate) solid: Option<Solid>,
    /// For tiles that do not simply lie side by side.
    pub(crate) painter: Option<Painter>,
    pub(crate) tiled: Option<TiledMap>,
}

/// What a model keeps of its level.
pub(crate) struct Level {
    pub(crate) names: Vec<String>,
    pub(crate) style: Style,
    pub(crate) looks: Vec<Picture>,
    pub(crate) groups: Vec<Vec<String>>,
    pub(crate) grid: Grid,
    /// With `keep_edges`: per side, the patterns that the level has there.
    edges: Vec<Vec<usize>>,
    /// With `fill`, a cell where nothing is drawn holds [`HOLE`].
    cells: Vec<u32>,
}

impl Values {
    /// Numbers the values as first met. `name` names each.
    pub(crate) fn new<T: Clone + Eq + std::hash::Hash>(
        grid: Grid,
        cells: impl IntoIterator<Item = T>,
        name: impl FnMut(&T) -> String,
    ) -> Result<(Self, Vec<T>), Error> {
        let (distinct, cells) = numbered(cells);
        if distinct.len() >= Rules::MAX_PATTERNS {
            return Err(ErrorKind::TooLarge.because(format!(
                "it has {} distinct values, and fewer than {} would fit",
                distinct.len(),
                Rules::MAX_PATTERNS
            )));
        }
        Ok((
            Self { grid, cells, names: distinct.iter().map(name).collect(), empty: None },
            distinct,
        ))
    }

    /// The value that marks holes: the one asked for, or else `?`, or else the empty one.
    fn hole(&self, settings: &Settings) -> Option<usize> {
        let named = |name: &str| self.names.iter().position(|it| it == name);
        settings.holes.as_deref().map_or_else(|| named("?").or(self.empty), named)
    }
}

impl Source {
    pub(crate) fn new(values: Values, style: Style, looks: Vec<Picture>) -> Self {
        let groups = vec![Vec::new(); looks.len()];
        Self { values, style, looks, groups, solid: None, painter: None, tiled: None }
    }

    /// Learns the level's rules.
    pub(crate) fn learn(
        self,
        settings: &Settings,
        warnings: &mut Vec<String>,
    ) -> Result<Patterns, Error> {
        let Self { values, style, looks, groups, solid, mut painter, tiled } = self;
        let (fills, wraps) = (settings.fill == Some(true), settings.periodic_input == Some(true));
        let hole = values.hole(settings).filter(|_| fills).map(|it| it as u32);
        if fills && hole.is_none() {
            return Err(Error::new(
                "no cell is empty, so there is nothing to fill; --holes names the mark",
            ));
        }
        let Values { grid, mut cells, names, .. } = values;
        cells.iter_mut().filter(|it| Some(**it) == hole).for_each(|it| *it = HOLE);
        let learning = Learning {
            n: settings.n.unwrap_or_default(),
            symmetry: settings.symmetry.unwrap_or_default(),
            adjacent: settings.adjacent == Some(true),
        };
        if learning.symmetry > 1 && tiled.is_some() {
            warnings.push("symmetry turns where tiles lie, and not the tiles themselves".into());
        }
        let example = Example {
            grid: grid.wrapping([wraps, wraps, false]),
            cells: &cells,
            values: names.len(),
        };
        let learned = example.learn(learning)?;
        let (legend, patterns) = (learned.legend.clone(), learned.rules.patterns());

        let mut edges = Vec::new();
        if settings.keep_edges == Some(true) {
            let inner = legend.cells(grid)?;
            let sides = &Direction::ALL[..if grid.size()[2] > 1 { 6 } else { 4 }];
            let at = |cell| learned.patterns_at(inner.position(cell), 1);
            let along = |&side| numbered(cells_of(inner, face(inner.size(), side)).flat_map(at)).0;
            edges.extend(sides.iter().map(along));
        }

        let [across, down, _] = legend.pattern_size().map(|it| it as u32);
        let room = limits::PATTERN_PIXELS / (patterns as u64 * u64::from(across * down));
        let mut shown = looks.clone();
        if u64::from(looks[0].width()) * u64::from(looks[0].height()) > room {
            // Patterns get small pictures, and outputs are painted from the values.
            painter = painter.or_else(|| Some(Painter::side_by_side(&looks)));
            shown =
                looks.iter().map(|it| resized(it, [room.isqrt().clamp(1, 16) as u32; 2])).collect();
        }
        let step @ [width, height] = <[u32; 2]>::from(shown[0].dimensions());
        let draw = |pattern| {
            let mut picture = Picture::new(across * width, down * height);
            for at in 0..across * down {
                let (look, left, top) = (
                    &shown[legend.value(pattern, at as usize)],
                    at % across * width,
                    at / across * height,
                );
                imageops::replace(&mut picture, look, left.into(), top.into());
            }
            picture
        };
        let pattern_name =
            |it: usize| match legend.pattern_size() == [1; 3] && grid.stagger().is_none() {
                true => names[legend.value(it, 0)].clone(),
                false => it.to_string(),
            };
        let (pattern_names, pictures) =
            (0..patterns).map(|it| (pattern_name(it), draw(it))).unzip();
        let tiles = Patterns::tiles(learned.rules, learned.weights, pattern_names, pictures);
        let [x, y, z] = grid.size();
        let roomy =
            |side: usize| if fills { side } else { side.max(LEAST_SIDE).next_multiple_of(2) };
        let level = Level { names, style, looks, groups, grid, edges, cells };
        let size = Some([roomy(x), roomy(y), z]);
        Ok(Patterns { step, legend, level: Some(level), size, solid, painter, tiled, ..tiles })
    }
}

impl Entry {
    /// A level that `read` reads when the entry is loaded.
    pub(crate) fn of_level(
        name: &str,
        is_layered: bool,
        read: impl Fn(&Settings, &mut Vec<String>) -> Result<Source, Error> + Send + Sync + 'static,
    ) -> Self {
        let own_name = name.to_owned();
        let mut entry = Self::new(name, Kind::Level, move |settings, warnings| {
            let mut own = Vec::new();
            let patterns = read(settings, &mut own).and_then(|it| it.learn(settings, &mut own));
            warnings.extend(own.iter().map(|warning| format!("{own_name}: {warning}")));
            patterns
        });
        entry.is_layered = is_layered;
        entry
    }
}

/// A `.vox` model as an example. Its values are places in its palette, and 0 is air.
pub(crate) fn open_voxels(path: &Path, bytes: &[u8]) -> Result<Entry, Error> {
    let model = vox::read(bytes)?;
    if model.grid.size()[2] == 1 {
        return Err(Error::new("the model is one voxel high, and an example in 3D needs two"));
    }
    Ok(Entry::of_level(&files::stem(path), true, move |_, _| {
        let (values, indices) = voxel_values(&model)?;
        let look = |&index: &u8| match model.colour(index) {
            Some([red, green, blue]) => Picture::from_pixel(8, 8, [red, green, blue, 255].into()),
            None => Picture::new(8, 8),
        };
        let solid = Some(Solid::of_voxels(model.palette.clone(), &indices));
        Ok(Source {
            solid,
            ..Source::new(values, Style::Numbers, indices.iter().map(look).collect())
        })
    }))
}

fn voxel_values(model: &vox::Voxels) -> Result<(Values, Vec<u8>), Error> {
    let (values, indices) = Values::new(model.grid, model.indices.iter().copied(), u8::to_string)?;
    Ok((Values { empty: indices.iter().position(|&it| it == 0), ..values }, indices))
}

impl Model {
    /// The picture or the flat level that the rules were learned from, drawn as its outputs are.
    pub fn example(&self) -> Result<Picture, Error> {
        let Some(level) = self.patterns.level.as_ref().filter(|it| it.grid.size()[2] == 1) else {
            let none = || {
                Error::new(format!(
                    "{} was not learned from a picture or a flat level",
                    self.name()
                ))
            };
            return self.sample().cloned().ok_or_else(none);
        };
        let painter = match &self.patterns.painter {
            Some(own) => own,
            None => &Painter::side_by_side(&level.looks),
        };
        let size @ [width, height] = painter.size(level.grid);
        picture::check_size("the level's picture", size, limits::OUTPUT_PIXELS)?;
        crate::internal::check_memory(width * height * 4)?;
        let mut canvas = Picture::new(width as u32, height as u32);
        let values = level.cells.iter().map(|&it| (it != HOLE).then_some(it as usize));
        painter.paint(&mut canvas, level.grid, &Vec::from_iter(values));
        Ok(canvas)
    }

    /// Pins the level's edges to the output's, and what is drawn of a level that is to be filled.
    pub(crate) fn lay_level(&self, level: &Level, problem: &mut Problem) -> Result<(), Error> {
        let grid = problem.grid();
        for (&side, patterns) in Direction::ALL.iter().zip(&level.edges) {
            // An edge that is all holes asks for nothing.
            if !grid.wrap()[side.axis() as usize] && !patterns.is_empty() {
                let cells = cells_of(grid, face(grid.size(), side));
                problem.because("--keep-edges", |problem| problem.pin(cells, patterns))?;
            }
        }
        if self.settings().fill != Some(true) {
            return Ok(());
        }
        let (sites, hole) = (self.legend().sites(grid)?, level.names.len() as u32);
        let at = |site| {
            level.grid.cell_at(sites.position(site)).map_or(hole, |it| level.cells[it].min(hole))
        };
        let choices = (0..level.names.len()).map(|value| Some(vec![value])).chain([None]);
        let held = Vec::from_iter((0..sites.cells()).map(at));
        self.shown_at_sites(self.legend(), sites, &held, &Vec::from_iter(choices))?.pin(problem)
    }

    /// The values in a Tiled map or a `.vox` file, if `bytes` are one and this model can be so written.
    pub(crate) fn read_map(&self, name: &Path, bytes: &[u8]) -> Result<Option<Values>, Error> {
        match &self.patterns.tiled {
            _ if vox::is_vox(bytes) && self.patterns.level.is_some() && self.is_layered() => {
                let model = vox::read(bytes)?;
                let (values, indices) = voxel_values(&model)?;
                // A text level's voxels have the places that its values got in the palette.
                let own =
                    self.patterns.solid.iter().flat_map(Solid::places).zip(self.value_names());
                let own = rustc_hash::FxHashMap::<u8, String>::from_iter(own);
                let name =
                    |index: &u8| own.get(index).cloned().unwrap_or_else(|| index.to_string());
                Ok(Some(Values { names: indices.iter().map(name).collect(), ..values }))
            }
            Some(ours) => tiled::read_back(ours, &self.value_names(), name, bytes),
            None => Ok(None),
        }
    }

    /// Per value of `map`, the model's own value, or `None` for a hole.
    pub(crate) fn choices_in_map(
        &self,
        map: &Values,
        has_holes: bool,
    ) -> Result<Vec<Option<Vec<usize>>>, Error> {
        let (names, hole) = (self.value_names(), map.hole(self.settings()).filter(|_| has_holes));
        let number_of = rustc_hash::FxHashMap::<&String, usize>::from_iter(names.iter().zip(0..));
        let choice = |(value, name): (usize, &String)| match number_of.get(name) {
            _ if Some(value) == hole => Ok(None),
            Some(&own) => Ok(Some(vec![own])),
            None => {
                let cell = map.cells.iter().position(|&it| it as usize == value).unwrap_or(0);
                let hint =
                    did_you_mean(name, names.iter().map(String::as_str).filter(|_| name.len() > 4));
                let cause = format!("{} has no value {}{hint}", self.name(), quote(name));
                Err(Error::new(cause).at(format!("cell {}", map.grid.describe(cell))))
            }
        };
        map.names.iter().enumerate().map(choice).collect()
    }
}
