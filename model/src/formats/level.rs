//! Levels: grids of a user's own values, from which rules are learned.

use std::borrow::Cow;

use image::imageops;
use rustc_hash::FxHashMap;

use super::Loaded;
use super::pooled::Pooled;
use super::read_back::Leeway;
use crate::files::limits;
use crate::files::picture::{Picture, pixels, room_for};
use crate::files::text::{did_you_mean, quote};
use crate::learn::{Example, Examples, HOLE, Learned};
use crate::looks::groups::Groups;
use crate::looks::painter::{Painter, Shape};
use crate::looks::transform::resized;
use crate::looks::{Looks, Painting, Values};
use crate::memory::check_memory;
use crate::rule_set::RuleSet;
use crate::sketch::Sketch;
use crate::{Error, Grid, Learning, Rules, ensure};

/// A grid of named values, as a file holds it.
#[derive(Clone)]
pub(crate) struct NamedGrid {
    pub(crate) grid: Grid,
    pub(crate) cells: Vec<u32>,
    /// Any other examples, which share the names.
    pub(crate) also: Vec<Example>,
    pub(crate) names: Vec<String>,
    /// The value that stands for nothing drawn.
    pub(crate) empty: Option<usize>,
}

/// A level as it was read.
pub(crate) struct Level {
    pub(crate) values: NamedGrid,
    /// Per value, and all of one size.
    pub(crate) pictures: Vec<Picture>,
    pub(crate) groups: Groups,
    pub(crate) painting: Painting,
}

/// What is to be learned from a level.
pub(crate) struct Lesson<'a> {
    pub(crate) learning: Learning,
    pub(crate) wraps: bool,
    pub(crate) keeps_edges: bool,
    pub(crate) fills: bool,
    pub(crate) hole_mark: Option<&'a str>,
}

impl NamedGrid {
    /// `name` names each of the values, which are returned too.
    pub(crate) fn of<T>(
        Pooled { grid, cells, also, values: distinct }: Pooled<T>,
        name: impl FnMut(&T) -> String,
    ) -> Result<(Self, Vec<T>), Error> {
        ensure!(
            distinct.len() < Rules::MAX_PATTERNS,
            TooLarge,
            "it has {} distinct values, and fewer than {} would fit",
            distinct.len(),
            Rules::MAX_PATTERNS
        );
        let names = distinct.iter().map(name).collect();
        Ok((Self { grid, cells, also, names, empty: None }, distinct))
    }

    /// The value that marks holes: the one asked for, or else `?`, or else the empty one.
    pub(crate) fn hole(&self, mark: Option<&str>) -> Option<usize> {
        let named = |name: &str| self.names.iter().position(|it| it == name);
        mark.map_or_else(|| named("?").or(self.empty), named)
    }

    /// This grid as the values of `looks` that have the same names, but for any `hole`.
    pub(crate) fn shown(
        self,
        looks: &Looks,
        hole: Option<usize>,
        leeway: &Leeway,
    ) -> Result<Sketch, Error> {
        let names = looks.value_names();
        let number_of =
            FxHashMap::<&str, usize>::from_iter(names.iter().map(String::as_str).zip(0..));
        let set = |(value, name): (usize, &String)| match number_of.get(&name[..]) {
            _ if Some(value) == hole => Ok(None),
            Some(&own) => Ok(Some(vec![own])),
            None => {
                let hint =
                    did_you_mean(name, names.iter().map(String::as_str).filter(|_| name.len() > 4));
                Err(Error::new(format!("{} has no value {}{hint}", looks.title, quote(name))))
            }
        };
        let sets = self.names.iter().enumerate().map(set);
        Sketch::of_file(&looks.legend, self.grid, self.cells, sets, leeway)
    }
}

impl Level {
    pub(crate) fn new(values: NamedGrid, pictures: Vec<Picture>) -> Self {
        Self { values, pictures, groups: Groups::default(), painting: Painting::SideBySide }
    }

    pub(crate) fn learn(self, lesson: &Lesson) -> Result<Loaded, Error> {
        let &Lesson { learning, wraps, keeps_edges, fills, hole_mark } = lesson;
        let hole = self.values.hole(hole_mark).filter(|_| fills).map(|it| it as u32);
        let NamedGrid { grid, ref cells, ref also, ref names, .. } = self.values;
        let example = |(grid, cells): (Grid, &[u32])| Example {
            grid: grid.wrapping([wraps, wraps, false]),
            cells: cells.iter().map(|&it| if Some(it) == hole { HOLE } else { it }).collect(),
        };
        let others = also.iter().map(|it| (it.grid, &it.cells[..]));
        let all = [(grid, &cells[..])].into_iter().chain(others).map(example).collect();
        let examples = Examples { all, learning };
        let Learned { rules, weights, legend, tracings } =
            examples.learn(names.len(), keeps_edges.into())?;
        let mut rule_set = RuleSet::of_levels(examples, rules, legend);
        if keeps_edges {
            rule_set.keep_edges(&tracings)?;
        }
        rule_set.pins.keeps_example = fills;
        rule_set.has_diamonds =
            matches!(&self.painting, Painting::Sprites(painter) if painter.has_diamonds());
        let is_isometric =
            matches!(&self.painting, Painting::Sprites(it) if it.layout.shape == Shape::Diamond);
        rule_set.guesses.is_side_view &= !is_isometric;
        rule_set.defaults.size = rule_set.usual_size();
        let Self { values: NamedGrid { names, .. }, pictures, groups, painting } = self;
        let values = ValueLooks { names, pictures, groups, painting };
        values.check_room(&rule_set)?;
        Ok(Loaded { looks: values.looks(&rule_set, weights), rule_set })
    }
}

/// How a level's values are named and drawn, whatever is learned from them.
pub(crate) struct ValueLooks {
    names: Vec<String>,
    pictures: Vec<Picture>,
    groups: Groups,
    painting: Painting,
}

impl ValueLooks {
    /// Those behind `looks`, if they are a level's.
    pub(crate) fn of(looks: &Looks) -> Option<Self> {
        let Values::Level { names, pictures } = &looks.values else { return None };
        let (groups, painting) = (looks.groups.clone(), looks.painting.clone());
        Some(Self { names: names.clone(), pictures: pictures.clone(), groups, painting })
    }

    /// The side of a value in a pattern's picture, if at its own size they would be over the limit.
    fn small_side(&self, rule_set: &RuleSet) -> Option<u32> {
        let [across, down, _] = rule_set.legend.pattern_size();
        let room = limits::PATTERN_PIXELS / (rule_set.rules.patterns() * across * down) as u64;
        (pixels(&self.pictures[0]).len() as u64 > room).then(|| room.isqrt().clamp(1, 16) as u32)
    }

    /// Whether there is memory for [`Self::looks`].
    fn check_room(&self, rule_set: &RuleSet) -> Result<(), Error> {
        let ([across, down, _], own) =
            (rule_set.legend.pattern_size(), self.pictures[0].dimensions());
        let (side, copies) = (self.small_side(rule_set), 2 * self.pictures.len());
        let [width, height] = side.map_or(own.into(), |side| [side; 2]);
        let copied = side.map_or(0, |_| room_for(copies, own.into()));
        let pattern = [width * across as u32, height * down as u32];
        check_memory(copied + room_for(rule_set.rules.patterns(), pattern))
    }

    pub(crate) fn looks(self, rule_set: &RuleSet, weights: Vec<f64>) -> Looks {
        let side = self.small_side(rule_set);
        let Self { names, pictures, groups, mut painting } = self;
        let (legend, patterns) = (rule_set.legend.clone(), rule_set.rules.patterns());
        let [across, down, _] = legend.pattern_size().map(|it| it as u32);
        let mut shown = Cow::from(&pictures);
        if let Some(side) = side {
            // Outputs are then painted from the values.
            if let Painting::SideBySide = painting {
                painting = Painting::Sprites(Painter::side_by_side(&pictures));
            }
            shown = pictures.iter().map(|picture| resized(picture, [side; 2])).collect();
        }
        let step @ [width, height] = <[u32; 2]>::from(shown[0].dimensions());
        let draw = |pattern| {
            let mut picture = Picture::new(across * width, down * height);
            for at in 0..across * down {
                let [left, top] = [at % across * width, at / across * height].map(i64::from);
                let value = legend.value(pattern, at as usize);
                imageops::replace(&mut picture, &shown[value], left, top);
            }
            picture
        };
        let is_one_value = legend.pattern_size() == [1; 3] && rule_set.stagger.is_none();
        let name = |pattern: usize| match is_one_value {
            true => names[legend.value(pattern, 0)].clone(),
            false => pattern.to_string(),
        };
        let (pattern_names, drawn) = (0..patterns).map(|it| (name(it), draw(it))).unzip();
        let tiles = Looks::of_tiles(rule_set.rules.clone(), weights, pattern_names, drawn);
        Looks { step, legend, values: Values::Level { names, pictures }, groups, painting, ..tiles }
    }
}
