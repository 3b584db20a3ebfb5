//! All that a solve needs from an input, as plain data.

use std::ops::RangeInclusive;

use crate::declared::Declared;
use crate::guess::Guesses;
use crate::guess::rim::Rim;
use crate::learn::{Example, Examples, HOLE, Learned, Tracing, numbered};
use crate::legend::Legend;
use crate::sketch::Sketch;
use crate::{
    Axis, Direction, Error, Grid, Heuristic, Problem, Rules, Setting, Stagger, advice, message,
};

/// The default side of a level's patches.
const PATCH: RangeInclusive<usize> = 3..=14;
/// A small level's outputs are at least this wide and high, unless a size is asked for.
const LEAST_SIDE: usize = 32;

/// What readers fill in, what is stored, and what every problem is posed from.
#[derive(Clone, Debug)]
pub struct RuleSet {
    /// The patterns.
    pub rules: Rules,
    /// What they show.
    pub legend: Legend,
    /// How the cells lie, if they are hexagons.
    pub stagger: Option<Stagger>,
    /// Whether staggered cells are diamonds, which meet the next in their line only at a corner.
    pub(crate) has_diamonds: bool,
    /// The axis that does not wrap in a periodic output.
    pub(crate) up: Axis,
    /// Whether the examples are seen from the side, so that patches keep their heights.
    pub is_side_view: bool,
    /// What the examples seem to be, where nothing is said.
    pub guesses: Guesses,
    pub(crate) pins: Declared,
    /// What holds unless a request says otherwise.
    pub defaults: Defaults,
    /// What the rules were learned from.
    pub examples: Option<Examples>,
}

/// What an input says of its outputs.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Defaults {
    /// In sites.
    pub size: Option<[usize; 3]>,
    /// Whether they wrap.
    pub periodic: bool,
    /// Which cell is decided next.
    pub heuristic: Heuristic,
    /// The choices after which the search stops.
    pub limit: Option<u64>,
    /// The corner of the window of a world that they are.
    pub at: Option<[i64; 2]>,
    /// The side of the patches of the examples that they follow, or 0.
    pub patch: usize,
}

impl RuleSet {
    /// Rules whose patterns show themselves, and nothing else.
    pub fn plain(rules: Rules) -> Self {
        Self {
            legend: Legend::plain(rules.patterns()),
            rules,
            stagger: None,
            has_diamonds: false,
            up: Axis::Z,
            is_side_view: false,
            guesses: Guesses::default(),
            pins: Declared::default(),
            defaults: Defaults::default(),
            examples: None,
        }
    }

    /// What levels teach of so many `values`.
    pub fn learn(examples: Examples, values: usize) -> Result<Self, Error> {
        let Learned { rules, legend, .. } = examples.learn(values, 0)?;
        Ok(Self::of_levels(examples, rules, legend))
    }

    pub(crate) fn of_examples(examples: Examples, rules: Rules, legend: Legend) -> Self {
        let stagger = examples.first().grid.stagger();
        Self { legend, stagger, examples: Some(examples), ..Self::plain(rules) }
    }

    /// The same for levels, which are followed by default. A small one has small patches, or else
    /// each would be all of it.
    pub(crate) fn of_levels(examples: Examples, rules: Rules, legend: Legend) -> Self {
        let area = |it: &Example| it.grid.size()[0] * it.grid.size()[1];
        let side = examples.all.iter().map(area).max().unwrap_or(0).isqrt();
        let defaults = Defaults {
            patch: (side * 2 / 5).clamp(*PATCH.start(), *PATCH.end()),
            ..Defaults::default()
        };
        let guesses = Guesses::of(&examples, legend.values());
        Self { guesses, defaults, ..Self::of_examples(examples, rules, legend) }
    }

    /// The size of a level's outputs, if none is asked for and nothing is guessed.
    #[cfg(any(feature = "io", feature = "serde"))]
    pub(crate) fn usual_size(&self) -> Option<[usize; 3]> {
        let own = self.examples.as_ref()?.first().grid.size();
        Some(Axis::ALL.map(|axis| match own[axis as usize] {
            side if self.fills() || axis == Axis::Z => side,
            side => side.max(LEAST_SIDE + usize::from(!self.pins.edges.is_empty()) * (side % 2)),
        }))
    }

    /// `guesses` with the size that suits them, if the default is the usual one and does not. A side
    /// view keeps its height. A closed level grows to where its walls meet, or else not at all.
    #[cfg(any(feature = "io", feature = "serde"))]
    pub(crate) fn sized(&self, guesses: Guesses) -> Guesses {
        let usual = self.usual_size().filter(|&usual| self.defaults.size == Some(usual));
        let (Some(usual), Some(examples)) = (usual, &self.examples) else { return guesses };
        let own = examples.first().grid.size();
        let rim =
            self.rim(guesses).filter(|rim| self.stagger.is_none() && !rim.is_solid(&self.rules));
        let is_side_view = self.is_side_view || guesses.is_side_view;
        let size = Axis::ALL.map(|axis| {
            let [own, usual, overhang] =
                [own, usual, self.legend.overhang].map(|it| it[axis as usize]);
            match &rim {
                _ if own == usual || is_side_view && axis == self.heights() => own,
                // A maze's walls reach both edges only across an odd side.
                Some(rim) => (usual + (usual - own) % 2..)
                    .step_by(2)
                    .take(own)
                    .find(|&side| rim.spans(&self.rules, axis, side - overhang))
                    .unwrap_or(own),
                None => usual,
            }
        });
        Guesses { size: (size != usual).then_some(size), ..guesses }
    }

    /// The rim of the first example, if `guesses` call it closed.
    pub(crate) fn rim(&self, guesses: Guesses) -> Option<Rim> {
        let examples = self.examples.as_ref().filter(|_| guesses.is_closed)?;
        Rim::of(examples.first(), &self.rules, &self.legend)
    }

    /// Whether patches keep their heights in an output of these `sites`. A guess counts only where
    /// a wrong one costs little: not where the output would be all ground, or mostly sky.
    pub(crate) fn keeps_heights(&self, sites: Grid) -> bool {
        let is_about_as_high = |examples: &Examples| {
            let own = examples.first().grid.size()[1];
            (own / 2..=LEAST_SIDE.max(2 * own)).contains(&sites.size()[1])
        };
        let is_guessed = self.guesses.is_side_view && !sites.wrap()[1];
        self.is_side_view || is_guessed && self.examples.as_ref().is_some_and(is_about_as_high)
    }

    /// Lets each edge of an output hold only what the examples have there. `tracings` has one for each.
    pub(crate) fn keep_edges(&mut self, tracings: &[Tracing]) -> Result<(), Error> {
        let Some(examples) = &self.examples else { return Ok(()) };
        let sides = &Direction::ALL[..if examples.first().grid.size()[2] > 1 { 6 } else { 4 }];
        let mut edges = vec![Vec::new(); sides.len()];
        for (Tracing { grid: traced, cells, .. }, example) in tracings.iter().zip(&examples.all) {
            let inner = self.legend.cells(example.grid.wrapping([false; 3]))?;
            for (&side, edge) in sides.iter().zip(&mut edges) {
                let along = inner
                    .cells_in(inner.face(side))
                    .map(|it| cells[traced.cell(inner.position(it))]);
                edge.extend(along.filter(|&it| it != Tracing::NONE).map(usize::from));
            }
        }
        self.pins.edges = edges.into_iter().map(|edge| numbered(edge).0).collect();
        Ok(())
    }

    /// Looser rules over the same values, and their weights: only the pairs that the examples show.
    /// There are none unless these rules are a level's squares.
    pub fn by_pairs(&self) -> Option<(Self, Vec<f64>)> {
        let Examples { all, learning } = self.examples.clone()?;
        if learning.adjacent || learning.n == 1 || self.pins.ground.is_some() {
            return None;
        }
        let examples = Examples { all, learning: learning.adjacent(true) };
        let keeps_edges = !self.pins.edges.is_empty();
        let Learned { rules, weights, legend, tracings } =
            examples.learn(self.legend.values(), keeps_edges.into()).ok()?;
        let mut pairs = Self { rules, legend, examples: Some(examples), ..self.clone() };
        if keeps_edges {
            pairs.keep_edges(&tracings).ok()?;
        }
        Some((pairs, weights))
    }

    /// Drops the examples, unless outputs keep their cells.
    pub fn forget_examples(&mut self) {
        if self.examples.take_if(|_| !self.pins.keeps_example).is_some() {
            self.guesses = Guesses { size: self.guesses.size, ..Guesses::default() };
        }
    }

    /// The cells of an output of `size`.
    pub fn grid(&self, [width, height, layers]: [usize; 3], periodic: bool) -> Result<Grid, Error> {
        let sites = Grid::new_3d(width, height, layers)?.staggered(self.stagger);
        self.legend.cells(sites.wrapping(self.wrap(periodic)))
    }

    /// The least size from `size` on at which an output can wrap. Hexagons need an even number of
    /// shifted lines.
    pub fn wrappable(&self, mut size: [usize; 3]) -> [usize; 3] {
        if let Some(lines) = self.stagger.map(|it| it.axis() as usize) {
            size[lines] = size[lines].saturating_add(size[lines] % 2);
        }
        size
    }

    pub(crate) fn wrap(&self, periodic: bool) -> [bool; 3] {
        Axis::ALL.map(|axis| periodic && axis != self.up)
    }

    /// The axes along which a world has no end: the two that are not up, or with ground only x.
    pub fn endless_axes(&self) -> [bool; 3] {
        let has_ground =
            self.pins.ground.is_some() || self.is_side_view && self.heights() == Axis::Y;
        if has_ground { [true, false, false] } else { self.wrap(true) }
    }

    /// The axis along which a side view has its heights: z if there are layers, and else y.
    pub(crate) fn heights(&self) -> Axis {
        if self.rules.axes().len() == 3 && self.stagger.is_none() { Axis::Z } else { Axis::Y }
    }

    /// The way to the ceiling. In a flat output it is the way to the top row.
    pub fn upward(&self) -> Direction {
        match (self.up, self.heights()) {
            (Axis::Y, _) => Axis::Y.forward(),
            (_, Axis::Z) => Direction::Over,
            _ => Direction::Up,
        }
    }

    /// The first declared range that covers only part of an endless axis, and that axis.
    pub fn range_along_endless_axis(&self) -> Option<(usize, Axis)> {
        self.pins.range_along(self.endless_axes(), self.rules.directions())
    }

    /// Whether outputs keep the example's edges or its cells, which a world cannot.
    pub fn needs_edges(&self) -> bool {
        self.pins.keeps_example || !self.pins.edges.is_empty()
    }

    /// The problem on a [grid](Self::grid), with the declared pins and any example that is filled.
    pub fn problem(&self, grid: Grid) -> Result<Problem, Error> {
        let mut problem = self.blank_problem(grid)?;
        if let Some(sketch) = self.filled(grid)? {
            sketch.pin(&mut problem, |_| true)?;
        }
        Ok(problem)
    }

    /// The same without the example.
    pub fn blank_problem(&self, grid: Grid) -> Result<Problem, Error> {
        let mut problem = Problem::new(&self.rules, grid)?;
        problem.legend = self.legend.clone();
        let lines = grid.stagger().filter(|_| self.has_diamonds).map(Stagger::axis);
        problem.corner_axis = lines.map(|lines| Axis::ALL[1 - lines as usize]);
        let edgeless = self.endless_axes().map(|endless| endless && self.defaults.at.is_some());
        self.pins.lay(&mut problem, edgeless)?;
        Ok(problem)
    }

    /// The cells of `sketch`, lying as an output's do.
    pub fn grid_of(&self, sketch: &Sketch) -> Result<Grid, Error> {
        let [x, y] = self.defaults.at.unwrap_or_default().map(|it| it.rem_euclid(2) as usize);
        let own = sketch.sites.staggered(self.stagger).part([x, y, 0], [1; 3])?.stagger();
        let sites = sketch.sites.staggered(sketch.sites.stagger().or(own));
        sketch.legend.cells(sites.wrapping(self.wrap(self.defaults.periodic)))
    }

    /// The problem of completing `sketch`.
    pub fn completing(&self, sketch: &Sketch) -> Result<Problem, Error> {
        let mut problem = self.problem(self.grid_of(sketch)?)?;
        sketch.pin(&mut problem, |_| true)?;
        Ok(problem)
    }

    /// Whether an output is the example with its holes filled.
    pub fn fills(&self) -> bool {
        self.pins.keeps_example
    }

    /// That example, on the sites of an output.
    pub fn filled(&self, grid: Grid) -> Result<Option<Sketch>, Error> {
        let Some(example) = self.examples.as_ref().map(Examples::first).filter(|_| self.fills())
        else {
            return Ok(None);
        };
        let sites = self.legend.sites(grid)?;
        let grows = (0..3).any(|axis| sites.size()[axis] > example.grid.size()[axis]);
        if !grows && !example.cells.contains(&HOLE) {
            let cause = message![
                "no cell is empty, so there is nothing to fill; ",
                advice![Setting::holes, " names the mark, and "],
                advice!["a larger ", Setting::size, " adds cells"],
            ];
            return Err(Error::saying(cause.blaming(Setting::fill)));
        }
        Ok(Some(Sketch::of_example(&self.legend, sites, example)))
    }
}
