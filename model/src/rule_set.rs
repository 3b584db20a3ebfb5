//! All that a solve needs from an input, as plain data.

use crate::declared::Declared;
use crate::drawn::pin_sites;
use crate::learn::{Example, HOLE};
use crate::legend::Legend;
use crate::{Axis, Error, Grid, Heuristic, Problem, Rules, Stagger};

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
    pub(crate) pins: Declared,
    /// What holds unless a request says otherwise.
    pub defaults: Defaults,
    /// What the rules were learned from.
    pub(crate) example: Option<Example>,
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
            pins: Declared::default(),
            defaults: Defaults::default(),
            example: None,
        }
    }

    /// What `example` teaches of so many `values`.
    pub fn learn(example: Example, values: usize) -> Result<Self, Error> {
        let learned = example.learn(values)?;
        Ok(Self::of_example(&example, learned.rules, learned.legend))
    }

    pub(crate) fn of_example(example: &Example, rules: Rules, legend: Legend) -> Self {
        let (stagger, example) = (example.grid.stagger(), Some(example.clone()));
        Self { legend, stagger, example, ..Self::plain(rules) }
    }

    /// The cells of an output of `size`.
    pub fn grid(&self, [width, height, layers]: [usize; 3], periodic: bool) -> Result<Grid, Error> {
        let sites = Grid::new_3d(width, height, layers)?.staggered(self.stagger);
        self.legend.cells(sites.wrapping(self.wrap(periodic)))
    }

    pub(crate) fn wrap(&self, periodic: bool) -> [bool; 3] {
        Axis::ALL.map(|axis| periodic && axis != self.up)
    }

    /// The axes along which a world has no end: the two that are not up, or with ground only x.
    pub fn endless_axes(&self) -> [bool; 3] {
        if self.pins.ground.is_some() { [true, false, false] } else { self.wrap(true) }
    }

    /// Whether outputs keep the example's edges or its cells, which a world cannot.
    pub fn needs_edges(&self) -> bool {
        self.pins.keeps_example || !self.pins.edges.is_empty()
    }

    /// The problem on a [grid](Self::grid), with the declared pins.
    pub fn problem(&self, grid: Grid) -> Result<Problem, Error> {
        let mut problem = Problem::new(&self.rules, grid)?;
        problem.legend = self.legend.clone();
        let lines = grid.stagger().filter(|_| self.has_diamonds).map(Stagger::axis);
        problem.corner_axis = lines.map(|lines| Axis::ALL[1 - lines as usize]);
        let edgeless = self.endless_axes().map(|endless| endless && self.defaults.at.is_some());
        self.pins.lay(&mut problem, edgeless)?;
        if let Some(example) = self.example.as_ref().filter(|_| self.pins.keeps_example) {
            let sites = self.legend.sites(grid)?;
            let cells = example.cells.iter().enumerate().filter(|&(_, &value)| value != HOLE);
            let drawn = cells.map(|(cell, &value)| (example.grid.position(cell), value as usize));
            let inside = drawn.filter(|&(position, _)| sites.cell_at(position).is_ok());
            pin_sites(&mut problem, &self.legend, inside, |drawn, value| drawn == value)?;
        }
        Ok(problem)
    }
}
