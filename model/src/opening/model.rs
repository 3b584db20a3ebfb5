//! A rule set and its looks.

mod findings;
pub(crate) mod outputs;
mod read_back;

use std::fmt;
use std::sync::OnceLock;

use super::settings::{Kind, Settings};
use crate::files::picture::Picture;
use crate::files::table::Dialect;
use crate::formats::level::ValueLooks;
use crate::formats::text::grid::TextGrid;
use crate::formats::tiled::TiledMap;
use crate::looks::Looks;
use crate::looks::census::Census;
use crate::looks::sets::Selection;
use crate::rule_set::RuleSet;
use crate::{Direction, Error, Grid, Heuristic, Message, Problem, Rules, Stagger};

/// A loaded [`Entry`](crate::input::Entry): it poses problems, draws outputs and reads them back.
pub struct Model {
    pub(super) kind: Kind,
    pub(super) settings: Settings,
    pub(super) warnings: Vec<Message>,
    /// The same as strings, once they are asked for.
    pub(super) warning_texts: OnceLock<Vec<String>>,
    pub(super) rule_set: RuleSet,
    pub(crate) looks: Looks,
    /// How outputs are written as Tiled maps, if they can be.
    pub(super) tiled: Option<TiledMap>,
    /// That of a level that was read from text.
    pub(super) dialect: Option<Dialect>,
}

impl Model {
    /// All that a solve needs.
    #[doc(hidden)]
    pub fn rule_set(&self) -> &RuleSet {
        &self.rule_set
    }

    /// This level as [`Settings::adjacent`] would load it, if that is looser. It has no warnings.
    #[doc(hidden)]
    pub fn by_pairs(&self) -> Option<Self> {
        let (values, (rule_set, weights)) =
            (ValueLooks::of(&self.looks)?, self.rule_set.by_pairs()?);
        Some(Self {
            kind: self.kind,
            settings: self.settings.clone().adjacent(true),
            warnings: Vec::new(),
            warning_texts: OnceLock::new(),
            looks: Looks { title: self.looks.title.clone(), ..values.looks(&rule_set, weights) },
            rule_set,
            tiled: self.tiled.clone(),
            dialect: self.dialect,
        })
    }

    /// The entry's name.
    pub fn name(&self) -> &str {
        &self.looks.title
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
        self.warning_texts.get_or_init(|| self.warnings.iter().map(Message::to_string).collect())
    }

    /// [`Self::warnings`], for a front end to word.
    #[doc(hidden)]
    pub fn warning_messages(&self) -> &[Message] {
        &self.warnings
    }

    /// The rules.
    pub fn rules(&self) -> &Rules {
        &self.rule_set.rules
    }

    /// Each pattern's weight, as the input gives it.
    pub fn weights(&self) -> &[f64] {
        &self.looks.weights
    }

    /// The sum of [`Self::weights`], to twelve digits, so that 0.1 and 0.2 make 0.3.
    pub fn weight_sum(&self) -> f64 {
        let sum: f64 = self.weights().iter().sum();
        format!("{sum:.11e}").parse().unwrap_or(sum)
    }

    /// Each pattern's name: `NAME K` for a tile, its number for a square of an example.
    pub fn pattern_names(&self) -> &[String] {
        &self.looks.names
    }

    /// What an output is made of: a picture's colours as `#rrggbb`, a level's own values, or else
    /// the tiles' names.
    pub fn value_names(&self) -> Vec<String> {
        self.looks.value_names().into_owned()
    }

    /// The values of a set as the command line writes it.
    #[doc(hidden)]
    pub fn select(&self, text: &str) -> Result<Selection, Error> {
        self.looks.select(text, self.periodic())
    }

    /// Every name that a set can use, with its share.
    #[doc(hidden)]
    pub fn census(&self) -> Census {
        self.looks.census(self.rule_set.example_mix())
    }

    /// A picture of each value with its name, its share and its classes, the commonest first.
    #[doc(hidden)]
    pub fn value_sheet(&self) -> Result<Picture, Error> {
        self.looks.value_sheet(&self.census())
    }

    /// What a user calls a pattern's side: `left`, `top`, or for a hexagon `SE`.
    pub fn side_name(&self, side: Direction) -> &'static str {
        self.looks.side_name(self.stagger(), side)
    }

    /// Each pattern's picture. They are all of one size.
    pub fn pattern_pictures(&self) -> &[Picture] {
        &self.looks.pictures
    }

    /// The pixels from one cell to the next, across and down.
    pub fn step(&self) -> [u32; 2] {
        self.looks.step
    }

    /// The picture that the patterns were taken from, if they were.
    pub fn sample(&self) -> Option<&Picture> {
        self.looks.sample.as_ref()
    }

    /// The problem of making an output of `size`, as in [`Settings::size`], with any ground or
    /// border pinned.
    pub fn problem(&self, size: [usize; 3], periodic: bool) -> Result<Problem, Error> {
        self.problem_on(self.grid(size, periodic)?)
    }

    /// The grid of [`Self::problem`]. It allocates nothing, so ask it first about a huge size.
    pub fn grid(&self, size: [usize; 3], periodic: bool) -> Result<Grid, Error> {
        self.rule_set.grid(size, periodic)
    }

    /// How the cells lie, if they are hexagons.
    pub fn stagger(&self) -> Option<Stagger> {
        self.rule_set.stagger
    }

    /// Whether the model is 3D.
    pub fn is_layered(&self) -> bool {
        self.looks.voxels().is_some()
    }

    /// Whether a picture is its cells side by side, so that [`Self::draw_cell`] can keep it up to
    /// date. It is not in 3D, nor for a level whose tiles overlap or are not square to the grid.
    pub fn is_drawn_by_cells(&self) -> bool {
        self.looks.is_side_by_side()
    }

    /// The axes along which a world of this model has no end: the two that are not up, or only x if
    /// it has ground.
    pub fn endless_axes(&self) -> [bool; 3] {
        self.rule_set.endless_axes()
    }

    /// The size that gives `grid`: the inverse of [`Self::grid`].
    pub fn size_of(&self, grid: Grid) -> [usize; 3] {
        self.rule_set.legend.size_of(grid)
    }

    /// [`Self::problem`] on a grid from [`Self::grid`].
    pub fn problem_on(&self, grid: Grid) -> Result<Problem, Error> {
        self.rule_set.problem(grid)
    }

    fn text_grid(&self) -> TextGrid<'_> {
        TextGrid {
            looks: &self.looks,
            dialect: self.dialect,
            holes: self.settings.holes.as_deref(),
        }
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut model = f.debug_struct("Model");
        model.field("name", &self.name()).field("patterns", &self.rules().patterns());
        model.finish_non_exhaustive()
    }
}
