//! Rules on a grid, with pins.

use std::any::Any;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::constraint::{Constraint, Scope, Weight};
use crate::guide::Guide;
use crate::legend::Legend;
use crate::rules::no_such_pattern;
use crate::{Axis, Error, Grid, Message, Rules, bits};

/// What a solver is asked for: a grid to fill by some rules, and what each cell may hold.
#[derive(Clone, Debug)]
pub struct Problem {
    rules: Rules,
    grid: Grid,
    /// Each cell's index into `domains`; empty until something is pinned.
    domain_of: Vec<u32>,
    /// The distinct starting domains. The first is the full one.
    domains: Vec<Start>,
    index_of: FxHashMap<Start, u32>,
    /// What pins were made for. The first is blank, and stands for plain pins.
    reasons: Vec<Message>,
    /// The place in `reasons` of the pins now being made.
    reason: usize,
    /// What the patterns show.
    #[doc(hidden)]
    pub legend: Legend,
    /// What is asked of the output as a whole.
    #[doc(hidden)]
    pub constraints: Vec<Constraint>,
    /// What meets those constraints that pins do not keep. Its type is the solver's.
    #[doc(hidden)]
    pub mending: Option<fn() -> &'static dyn Any>,
    /// What scales the patterns' weights.
    #[doc(hidden)]
    pub weights: Vec<Weight>,
    /// The examples to follow.
    #[doc(hidden)]
    pub guide: Option<Guide>,
    /// An axis along which neighbours meet only at a corner, as staggered diamonds do.
    #[doc(hidden)]
    pub corner_axis: Option<Axis>,
    /// Cells that are pinned for a site past them, and the position of that site.
    #[doc(hidden)]
    pub drawn_at: FxHashMap<usize, [usize; 3]>,
}

/// What a cell starts with.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Start {
    domain: Box<[u64]>,
    /// A bit for each reason that narrowed it.
    reasons: u64,
}

impl Problem {
    /// A problem with no pins. Layers and hexagons need rules with three axes.
    pub fn new(rules: &Rules, grid: Grid) -> Result<Self, Error> {
        if grid.size()[2] > 1 && rules.axes().len() < 3 {
            return Err(Error::new(format!("a grid of {grid} has layers, but the model is 2D")));
        }
        if let Some(line) = grid.stagger().map(|it| it.axis() as usize) {
            if rules.axes().len() < 3 || grid.size()[2] > 1 || grid.wrap()[2] {
                return Err(Error::new("hexagons lie in one layer, and need rules on three axes"));
            }
            if grid.wrap()[line] && grid.size()[line] % 2 == 1 {
                let side = ["width", "height"][line];
                return Err(Error::new(format!(
                    "hexagons wrap only at an even {side}, not {grid}"
                )));
            }
        }
        let full = Start { domain: rules.full_domain().into(), reasons: 0 };
        Ok(Self {
            rules: rules.clone(),
            grid,
            domain_of: Vec::new(),
            domains: vec![full.clone()],
            index_of: [(full, 0)].into_iter().collect(),
            reasons: vec![Message::default()],
            reason: 0,
            legend: Legend::plain(rules.patterns()),
            constraints: Vec::new(),
            mending: None,
            weights: Vec::new(),
            guide: None,
            corner_axis: None,
            drawn_at: FxHashMap::default(),
        })
    }

    /// This problem on another grid, with no pins.
    #[doc(hidden)]
    pub fn unpinned_on(&self, grid: Grid) -> Result<Self, Error> {
        Ok(Self {
            legend: self.legend.clone(),
            constraints: self.constraints.clone(),
            mending: self.mending,
            weights: self.weights.clone(),
            guide: self.guide.clone(),
            corner_axis: self.corner_axis,
            ..Self::new(&self.rules, grid)?
        })
    }

    /// The problem on `grid`, whose cells are these `cells` of its own grid, with their pins.
    #[doc(hidden)]
    pub fn cut_out(&self, grid: Grid, cells: &[usize]) -> Result<Self, Error> {
        Ok(Self {
            domain_of: cells.iter().filter_map(|&cell| self.domain_of.get(cell).copied()).collect(),
            domains: self.domains.clone(),
            index_of: self.index_of.clone(),
            reasons: self.reasons.clone(),
            ..self.unpinned_on(grid)?
        })
    }

    /// The way back from [`Self::cut_out`]: the problem on `grid` in which each cell is pinned to what
    /// it has `held`, but for some `places`. Those pair a cell of this problem with one of `grid`.
    #[doc(hidden)]
    pub fn set_among(
        &self,
        grid: Grid,
        held: &[u16],
        places: impl Iterator<Item = (usize, usize)>,
    ) -> Result<Self, Error> {
        let (mut whole, mut alone) = (self.cut_out(grid, &[])?, vec![None; self.rules.patterns()]);
        let mut domain_of = Vec::with_capacity(held.len());
        for pattern in held.iter().map(|&pattern| usize::from(pattern)) {
            if alone[pattern].is_none() {
                let start = Start { domain: self.bitset(&[pattern])?.into(), reasons: 0 };
                alone[pattern] = Some(whole.number(start));
            }
            domain_of.extend(alone[pattern]);
        }
        for (inner, outer) in places {
            domain_of[outer] = self.domain_of.get(inner).copied().unwrap_or(0);
        }
        Ok(Self { domain_of, ..whole })
    }

    /// The cells that pins leave more than one pattern, in ascending order.
    #[doc(hidden)]
    pub fn open_cells(&self) -> impl Iterator<Item = usize> {
        let is_open = Vec::from_iter(self.domains.iter().map(|it| bits::count(&it.domain) > 1));
        let cells = 0..self.grid.cells();
        cells.filter(move |&cell| is_open[self.domain_of.get(cell).map_or(0, |&it| it as usize)])
    }

    /// Whether every line of cells along `axis` is pinned alike from end to end.
    #[doc(hidden)]
    pub fn is_even_along(&self, axis: usize) -> bool {
        let size = self.grid.size();
        let stride: usize = size[..axis].iter().product();
        let domain = |index: &u32| &self.domains[*index as usize].domain;
        self.domain_of.chunks(stride * size[axis]).all(|cells| {
            cells.iter().zip(&cells[stride..]).all(|(a, b)| a == b || domain(a) == domain(b))
        })
    }

    /// The rules.
    #[inline]
    pub fn rules(&self) -> &Rules {
        &self.rules
    }

    /// The grid.
    #[inline]
    pub fn grid(&self) -> Grid {
        self.grid
    }

    /// Lets `cells` hold only `patterns`. Pins and bans on one cell all apply.
    pub fn pin(
        &mut self,
        cells: impl IntoIterator<Item = usize>,
        patterns: &[usize],
    ) -> Result<(), Error> {
        let allowed = self.bitset(patterns)?;
        self.restrict(cells, &allowed)
    }

    /// [`pin`](Self::pin) for the cell at x, y and z, which must lie inside the grid.
    pub fn pin_at(&mut self, position: [usize; 3], patterns: &[usize]) -> Result<(), Error> {
        self.pin([self.grid.cell_at(position)?], patterns)
    }

    /// Runs `pin`, whose pins and bans a proof of no solution then calls `reason`.
    pub fn because(
        &mut self,
        reason: &str,
        pin: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.because_of(&reason.into(), pin)
    }

    /// [`Self::because`] for a reason that refers to settings.
    #[doc(hidden)]
    pub fn because_of(
        &mut self,
        reason: &Message,
        pin: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if !self.reasons.contains(reason) && self.reasons.len() < 64 {
            self.reasons.push(reason.clone());
        }
        let place = self.reasons.iter().position(|it| it == reason).unwrap_or(0);
        let outer = std::mem::replace(&mut self.reason, place);
        let result = pin(self);
        self.reason = outer;
        result
    }

    /// Why `cell` is pinned: each reason given to [`because`](Self::because), and `""` for a
    /// plain pin.
    pub fn reasons(&self, cell: usize) -> impl Iterator<Item = &str> {
        self.causes(cell).map(|reason| &**reason)
    }

    /// The same, with the settings that they refer to.
    #[doc(hidden)]
    pub fn causes(&self, cell: usize) -> impl Iterator<Item = &Message> {
        let marks = self.domain_of.get(cell).map_or(0, |&it| self.domains[it as usize].reasons);
        bits::ones_of_word(marks).map(|it| &self.reasons[it])
    }

    /// Keeps `patterns` out of `cells`.
    pub fn ban(
        &mut self,
        cells: impl IntoIterator<Item = usize>,
        patterns: &[usize],
    ) -> Result<(), Error> {
        let allowed: Vec<u64> = self.bitset(patterns)?.iter().map(|word| !word).collect();
        self.restrict(cells, &allowed)
    }

    /// [`pin`](Self::pin), but a cell that holds none of `patterns` gets them all.
    pub(crate) fn force(
        &mut self,
        cells: impl IntoIterator<Item = usize>,
        patterns: &[usize],
    ) -> Result<(), Error> {
        let forced = self.bitset(patterns)?;
        self.change(cells, |domain| {
            let has_lost = bits::intersect(domain, &forced);
            if bits::is_empty(domain) {
                domain.copy_from_slice(&forced);
            }
            has_lost
        })
    }

    /// Lets `cells` hold `patterns` again.
    pub(crate) fn put_back(
        &mut self,
        cells: impl IntoIterator<Item = usize>,
        patterns: &[usize],
    ) -> Result<(), Error> {
        let added = self.bitset(patterns)?;
        self.change(cells, |domain| {
            domain.iter_mut().zip(&added).for_each(|(word, more)| *word |= more);
            false
        })
    }

    /// Adds a constraint. What concerns each site alone also becomes pins.
    #[doc(hidden)]
    pub fn impose(&mut self, constraint: Constraint) -> Result<(), Error> {
        let size = self.legend.sites(self.grid)?.size();
        let mut spans = size.map(|side| 0..side);
        match constraint.demand.scope() {
            Scope::Nowhere => self.pin_sites(spans, &constraint, false)?,
            Scope::Side(side) => {
                let axis = side.axis() as usize;
                let at = if side == side.axis().forward() { size[axis] - 1 } else { 0 };
                spans[axis] = at..at + 1;
                self.pin_sites(spans, &constraint, true)?;
            }
            Scope::Whole { .. } => {}
        }
        self.constraints.push(constraint);
        Ok(())
    }

    /// Whether pins alone do not keep the constraints.
    #[doc(hidden)]
    pub fn needs_mending(&self) -> bool {
        !self.constraints.iter().all(Constraint::is_local)
    }

    /// Keeps a box of sites inside the set of a constraint, or outside it.
    fn pin_sites(
        &mut self,
        [xs, ys, zs]: [Range<usize>; 3],
        Constraint { label, members, .. }: &Constraint,
        is_inside: bool,
    ) -> Result<(), Error> {
        let mut cells_by_offset = vec![Vec::new(); self.legend.pattern_size().iter().product()];
        for (y, z) in zs.flat_map(|z| ys.clone().map(move |y| (y, z))) {
            for (cell, offset) in xs.clone().map(|x| self.legend.locate(self.grid, [x, y, z])) {
                cells_by_offset[offset].push(cell as u32);
            }
        }
        for (offset, cells) in cells_by_offset.iter().enumerate().filter(|(_, it)| !it.is_empty()) {
            let is_wanted = |value: usize| members[value] == is_inside;
            let allowed = self.legend.showing(self.rules.patterns(), offset, is_wanted);
            let cells = cells.iter().map(|&cell| cell as usize);
            self.because_of(label, |problem| problem.pin(cells, &allowed))?;
        }
        Ok(())
    }

    /// What pins and bans leave to `cell`, as a [bitset](crate::bits).
    #[inline]
    pub fn domain(&self, cell: usize) -> &[u64] {
        &self.domains[self.domain_of.get(cell).map_or(0, |&index| index as usize)].domain
    }

    /// The values of `legend` that they leave to the site at `position`, once for each pattern.
    #[doc(hidden)]
    pub fn values_at(&self, legend: &Legend, position: [usize; 3]) -> impl Iterator<Item = usize> {
        let (cell, offset) = legend.locate(self.grid, position);
        bits::ones(self.domain(cell)).map(move |pattern| legend.value(pattern, offset))
    }

    /// Whether a pin or a ban takes anything from `cell`.
    #[inline]
    pub fn is_pinned(&self, cell: usize) -> bool {
        self.domain_of.get(cell).is_some_and(|&index| index != 0)
    }

    /// The cells that a pin or a ban takes anything from, in ascending order.
    pub fn pinned_cells(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.domain_of.len()).filter(|&cell| self.is_pinned(cell))
    }

    fn bitset(&self, patterns: &[usize]) -> Result<Vec<u64>, Error> {
        let mut set = vec![0; self.rules.words()];
        for &pattern in patterns {
            if pattern >= self.rules.patterns() {
                return Err(no_such_pattern(pattern, self.rules.patterns()));
            }
            bits::insert(&mut set, pattern);
        }
        Ok(set)
    }

    fn restrict(
        &mut self,
        cells: impl IntoIterator<Item = usize>,
        allowed: &[u64],
    ) -> Result<(), Error> {
        self.change(cells, |domain| bits::intersect(domain, allowed))
    }

    /// The place of `start` in `domains`.
    fn number(&mut self, start: Start) -> u32 {
        *self.index_of.entry(start).or_insert_with_key(|start| {
            self.domains.push(start.clone());
            self.domains.len() as u32 - 1
        })
    }

    /// Runs `change` on the domains of `cells`. It returns whether it took anything.
    fn change(
        &mut self,
        cells: impl IntoIterator<Item = usize>,
        change: impl Fn(&mut [u64]) -> bool,
    ) -> Result<(), Error> {
        self.domain_of.resize(self.grid.cells(), 0);
        // Runs of cells share a domain, so remember what became of the last one.
        let (mut last_before, mut after) = (u32::MAX, 0);
        for cell in cells {
            let Some(&before) = self.domain_of.get(cell) else {
                return Err(Error::new(format!("cell {cell} is outside a grid of {}", self.grid)));
            };
            if before != last_before {
                let mut start = self.domains[before as usize].clone();
                start.reasons |= u64::from(change(&mut start.domain)) << self.reason;
                if start.domain == self.domains[0].domain {
                    start.reasons = 0;
                }
                after = self.number(start);
                last_before = before;
            }
            self.domain_of[cell] = after;
        }
        Ok(())
    }
}
