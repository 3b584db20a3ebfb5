//! Rules from an example: its N×N squares, or the pairs that stand side by side in it.

use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::legend::Legend;
use crate::memory::{Growth, check_memory};
use crate::{Axis, Error, Grid, Rules, Stagger, bail, ensure};

/// The longest side of a pattern.
pub(crate) const MAX_N: usize = 32;
/// The most values in all the squares of an example together.
pub(crate) const SQUARE_VALUES: u64 = 1 << 28;
/// The most values in all the patterns together. Learning holds four copies of each.
const PATTERN_VALUES: usize = 1 << 24;

/// A cell of an example that teaches nothing.
pub const HOLE: u32 = u32::MAX;
/// What a pattern of hexagons holds beyond the example's edge.
const OUTSIDE: u32 = u32::MAX - 1;

/// How rules are learned from an example. The default is that of the command line for a level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Learning {
    /// The side of the squares that become patterns, from 1 to 32. The default is 2.
    pub n: usize,
    /// How many of its eight turns and mirrors each square adds. The default is 1: only itself.
    pub symmetry: usize,
    /// Learn only which values stand side by side, which gives looser outputs than squares do.
    pub adjacent: bool,
}

impl Default for Learning {
    fn default() -> Self {
        Self { n: 2, symmetry: 1, adjacent: false }
    }
}

crate::setters!(Learning { n: usize, symmetry: usize, adjacent: bool });

/// Numbers the distinct `values` as they are first met. Returns those, and the number of each.
pub fn numbered<T: Hash + Eq + Clone>(values: impl IntoIterator<Item = T>) -> (Vec<T>, Vec<u32>) {
    let (mut distinct, mut number_of) = (Vec::new(), FxHashMap::default());
    let number = |value: T| {
        *number_of.entry(value).or_insert_with_key(|value| {
            distinct.push(value.clone());
            distinct.len() as u32 - 1
        })
    };
    let numbers = values.into_iter().map(number).collect();
    (distinct, numbers)
}

/// A grid of numbered values. It wraps as its grid does.
#[derive(Clone, Debug)]
pub struct Example {
    /// The shape.
    pub grid: Grid,
    /// Per cell, the number of its value, or [`u32::MAX`] for a hole.
    pub cells: Arc<[u32]>,
}

/// One or more examples of one shape of cell, and how they are learned from.
#[derive(Clone, Debug)]
pub struct Examples {
    /// The first is the input's own, whose patterns get the lowest numbers.
    pub all: Vec<Example>,
    /// How.
    pub learning: Learning,
}

/// What [`Examples`] teach.
pub(crate) struct Learned {
    pub(crate) rules: Rules,
    /// How often each pattern was met.
    pub(crate) weights: Vec<f64>,
    pub(crate) legend: Legend,
    /// The examples as patterns: each one as it is, and then its variants.
    pub(crate) tracings: Vec<Tracing>,
}

/// An example, or a turned or mirrored copy of it, with the pattern that starts in each cell.
#[derive(Clone, Debug)]
pub struct Tracing {
    /// The shape.
    pub grid: Grid,
    /// Per cell, its pattern, or [`Self::NONE`] where that would hold a hole.
    pub cells: Vec<u16>,
    /// Whether its rows are the example's, if perhaps mirrored.
    pub is_upright: bool,
}

impl Tracing {
    /// No pattern has this number.
    pub const NONE: u16 = u16::MAX;

    /// This, turned and mirrored as [`variants`] does a square. `renumbered` gives each cell's
    /// pattern in that variant.
    fn variant(&self, variant: usize, renumbered: impl Fn(usize) -> usize) -> Result<Self, Error> {
        let (mut size, mut wrap) = (self.grid.size(), self.grid.wrap());
        if variant / 2 % 2 == 1 {
            size.swap(0, 1);
            wrap.swap(0, 1);
        }
        let grid = self.grid.part([0; 3], size)?.wrapping(wrap);
        let pattern = |[x, y, z]: [usize; 3]| {
            let [x, y] = source(variant, [size[0], size[1]], [x, y]);
            let square = self.cells[self.grid.cell([x, y, z])];
            if square == Self::NONE { square } else { renumbered(square.into()) as u16 }
        };
        let rows = (0..size[2]).flat_map(|z| (0..size[1]).map(move |y| (y, z)));
        let cells = rows.flat_map(|(y, z)| (0..size[0]).map(move |x| [x, y, z])).map(pattern);
        Ok(Self { grid, cells: cells.collect(), is_upright: variant < 2 })
    }
}

impl Examples {
    /// The input's own.
    pub fn first(&self) -> &Example {
        &self.all[0]
    }

    /// The sides of a pattern, once the examples are known to go together.
    fn pattern_size(&self) -> Result<[usize; 3], Error> {
        let Learning { n, symmetry, adjacent } = self.learning;
        let n = if adjacent { 1 } else { n };
        let shape = |it: &Example| (it.grid.stagger().map(Stagger::axis), it.grid.size()[2] > 1);
        let (lines, is_layered) =
            self.all.first().map(shape).ok_or_else(|| Error::new("there is no example"))?;
        ensure!((1..=MAX_N).contains(&n), "N is {n}, and must be from 1 to {MAX_N}");
        ensure!((1..=8).contains(&symmetry), "symmetry is {symmetry}, and must be from 1 to 8");
        if lines.is_some() && symmetry > 1 {
            bail!("hexagons have no quarter turns, so symmetry must be 1");
        }
        if self.all.iter().any(|example| shape(example) != (lines, is_layered)) {
            bail!(
                "the examples must all be flat, all have layers, or all be of hexagons that lie alike"
            );
        }
        Ok([n, n, if is_layered { n } else { 1 }])
    }

    /// Numbers the patterns as first met, in reading order, each followed by its variants. It also
    /// traces each example, in its first `traced` variants.
    fn census(&self, traced: usize) -> Result<(Census, Vec<Tracing>), Error> {
        let (size @ [n, ..], symmetry) = (self.pattern_size()?, self.learning.symmetry);
        // Most squares repeat, so each distinct one is turned and mirrored only once.
        let (mut distinct, mut square, mut upright) = (Census::new(size), Vec::new(), Vec::new());
        for example in &self.all {
            let starts @ [columns, rows, layers] = example.starts(size)?;
            let grid = example.grid.part([0; 3], starts)?.wrapping(example.grid.wrap());
            let mut cells = Vec::with_capacity(grid.cells());
            for (y, z) in (0..layers).flat_map(|z| (0..rows).map(move |y| (y, z))) {
                for x in 0..columns {
                    example.read([x, y, z], size, &mut square);
                    let number = (!square.contains(&HOLE)).then(|| distinct.add(&square, 1.0));
                    cells.push(number.transpose()?.map_or(Tracing::NONE, |it| it as u16));
                }
            }
            upright.push(Tracing { grid, cells, is_upright: true });
        }
        let (mut census, mut numbers) = (Census::new(size), Vec::new());
        for (square, &count) in distinct.in_order().into_iter().zip(&distinct.counts) {
            for variant in variants(square, n).take(symmetry) {
                numbers.push(census.add(&variant, count)?);
            }
        }
        ensure!(!census.counts.is_empty(), "every square of {n}x{n} has a hole; draw more");
        let copies = upright.iter().flat_map(|it| (0..traced.min(symmetry)).map(move |k| (it, k)));
        let tracings = copies.map(|(it, k)| it.variant(k, |square| numbers[square * symmetry + k]));
        Ok((census, tracings.collect::<Result<_, _>>()?))
    }

    /// The examples in all their variants, if they have so many `patterns`.
    pub(crate) fn tracings(&self, patterns: usize) -> Option<Vec<Tracing>> {
        let (census, tracings) = self.census(self.learning.symmetry).ok()?;
        (census.counts.len() == patterns).then_some(tracings)
    }

    /// The rules over so many `values`, and the first `traced` variants of each example.
    pub(crate) fn learn(&self, values: usize, traced: usize) -> Result<Learned, Error> {
        let (Learning { symmetry, adjacent, .. }, size) = (self.learning, self.pattern_size()?);
        let ((census, tracings), stagger) = (self.census(traced)?, self.first().grid.stagger());
        let patterns = census.in_order();
        // Each pattern has two edges along each axis, and a place in the legend.
        check_memory(patterns.len() as u64 * (3 * size_of_val(patterns[0]) as u64 + 500))?;
        let is_flat = stagger.is_none() && self.first().grid.size()[2] == 1;
        let mut rules = if is_flat { Rules::builder } else { Rules::builder_3d }(&census.counts);
        for &axis in &Axis::ALL[..if is_flat { 2 } else { 3 }] {
            if adjacent {
                for (axis, [first, second]) in
                    self.all.iter().flat_map(|it| it.pairs(axis, symmetry))
                {
                    let number = |value: u32| census.number_of[&[value][..]];
                    rules.allow(axis, number(first), number(second));
                }
            } else {
                let shared = shared_offsets(size, shift(axis, stagger));
                let part = |pattern: &[u32], end: usize| {
                    Vec::from_iter(shared[end].iter().map(|&at| pattern[at]))
                };
                rules.allow_meeting(axis, patterns.iter().map(|it| [part(it, 0), part(it, 1)]));
            }
        }
        // A rhombus of hexagons does not fit a map's corner, so each shows its first cell alone.
        let shown = if stagger.is_some() { [1; 3] } else { size };
        let area: usize = shown.iter().product();
        let legend = Legend {
            pattern_size: shown,
            overhang: shown.map(|side| side - 1),
            values,
            shown: Some(patterns.iter().flat_map(|it| &it[..area]).copied().collect()),
        };
        Ok(Learned { rules: rules.build()?, weights: census.counts, legend, tracings })
    }
}

impl Example {
    fn starts(&self, size: [usize; 3]) -> Result<[usize; 3], Error> {
        let (grid, n, area) = (self.grid, size[0], size.iter().product::<usize>() as u64);
        if grid.cells() as u64 * area > SQUARE_VALUES {
            let (most, side) = (SQUARE_VALUES / area, (SQUARE_VALUES / area).isqrt());
            bail!(
                TooLarge,
                "with N={n}, a sample of {grid} is over the limit of {most} cells; \
                 {side}x{side} would fit"
            );
        }
        let starts = [0, 1, 2].map(|axis| match grid.wrap()[axis] || grid.stagger().is_some() {
            true => grid.size()[axis],
            false => grid.size()[axis].saturating_sub(size[axis] - 1),
        });
        match starts.contains(&0) {
            true => Err(Error::new(format!(
                "a sample of {grid} holds no pattern of {n}x{n}; lower N or let the input wrap"
            ))),
            false => Ok(starts),
        }
    }

    /// Replaces `values` with the square that starts at a position.
    #[inline]
    fn read(&self, [left, top, bottom]: [usize; 3], size: [usize; 3], values: &mut Vec<u32>) {
        let ([columns, rows, layers], n) = (self.grid.size(), size[0]);
        values.clear();
        if let Some(stagger) = self.grid.stagger() {
            let line = stagger.axis() as usize;
            return values.extend((0..n * n).map(|at| {
                let (start, mut to) = ([left, top][line], [left + at % n, top + at / n]);
                to[1 - line] += (start..to[line]).filter(|&it| stagger.shifts(it)).count();
                let inside = |it: usize| to[it] < self.grid.size()[it] || self.grid.wrap()[it];
                let value = || self.cells[to[1] % rows * columns + to[0] % columns];
                if inside(0) && inside(1) { value() } else { OUTSIDE }
            }));
        }
        let within = |at: usize, side: usize| if at < side { at } else { at % side };
        for z in bottom..bottom + size[2] {
            for y in top..top + n {
                let start = (within(z, layers) * rows + within(y, rows)) * columns;
                let row = &self.cells[start..][..columns];
                match row.get(left..left + n) {
                    Some(run) => values.extend_from_slice(run),
                    None => values.extend((left..left + n).map(|x| row[x % columns])),
                }
            }
        }
    }

    /// The distinct pairs along `axis`, and their images in the first `symmetry` variants.
    fn pairs(&self, axis: Axis, symmetry: usize) -> Vec<(Axis, [u32; 2])> {
        let pair = |cell| {
            let other = self.grid.neighbour(cell, axis.forward())?;
            Some([self.cells[cell], self.cells[other]]).filter(|it| !it.contains(&HOLE))
        };
        let (pairs, _) = numbered((0..self.grid.cells()).filter_map(pair));
        let images = |[first, second]: [u32; 2]| -> Vec<(Axis, [u32; 2])> {
            let square = match axis {
                Axis::X => [first, second, HOLE, HOLE],
                Axis::Y => [first, HOLE, second, HOLE],
                Axis::Z => return vec![(axis, [first, second])],
            };
            let image = |square: Vec<u32>| {
                let held = Vec::from_iter((0..4).filter(|&at| square[at] != HOLE));
                (Axis::ALL[held[1] - held[0] - 1], [square[held[0]], square[held[1]]])
            };
            variants(&square, 2).take(symmetry).map(image).collect()
        };
        pairs.into_iter().flat_map(images).collect()
    }
}

/// Squares, numbered as first met, and how often each was met.
struct Census {
    number_of: FxHashMap<Box<[u32]>, usize>,
    counts: Vec<f64>,
    most: usize,
    growth: Growth,
}

impl Census {
    fn new(size: [usize; 3]) -> Self {
        let most = Rules::MAX_PATTERNS.min(PATTERN_VALUES / size.iter().product::<usize>());
        Self {
            number_of: FxHashMap::default(),
            counts: Vec::new(),
            most,
            growth: Growth::default(),
        }
    }

    /// Counts a square, and returns its number.
    fn add(&mut self, square: &[u32], count: f64) -> Result<usize, Error> {
        if let Some(&number) = self.number_of.get(square) {
            self.counts[number] += count;
            return Ok(number);
        }
        if self.counts.len() == self.most {
            let (most, side) = (self.most, (self.most / 8).isqrt());
            bail!(
                TooLarge,
                "the sample has over {most} patterns, the limit, as a photograph would; use fewer \
                 colours or tiles, a lower N or symmetry, or a crop: any {side}x{side} would fit"
            );
        }
        // The table is copied whole as it grows.
        self.growth.by(size_of_val(square) + 400)?;
        self.number_of.insert(square.into(), self.counts.len());
        self.counts.push(count);
        Ok(self.counts.len() - 1)
    }

    fn in_order(&self) -> Vec<&[u32]> {
        let mut squares = vec![&[][..]; self.counts.len()];
        self.number_of.iter().for_each(|(square, &number)| squares[number] = square);
        squares
    }
}

/// A square, its mirror, its quarter turn anticlockwise, that turn's mirror, and so on round.
/// Layers stay where they are.
fn variants(square: &[u32], n: usize) -> impl Iterator<Item = Vec<u32>> {
    (0..8).map(move |variant| {
        let mut turned = Vec::with_capacity(square.len());
        for layer in square.chunks(n * n) {
            let sources = (0..n * n).map(|at| source(variant, [n; 2], [at % n, at / n]));
            turned.extend(sources.map(|[x, y]| layer[y * n + x]));
        }
        turned
    })
}

/// Where a position in a `variant` of this `size` lay before it was turned and mirrored.
fn source(variant: usize, mut size: [usize; 2], [mut x, mut y]: [usize; 2]) -> [usize; 2] {
    if variant % 2 == 1 {
        x = size[0] - 1 - x;
    }
    for _ in 0..variant / 2 {
        size.swap(0, 1);
        (x, y) = (size[0] - 1 - y, x);
    }
    [x, y]
}

/// How a pattern moves with a step along `axis`. A pattern of hexagons is a rhombus along x and y.
fn shift(axis: Axis, stagger: Option<Stagger>) -> [isize; 3] {
    match (axis, stagger.map(Stagger::axis)) {
        (Axis::X, _) => [1, 0, 0],
        (Axis::Y, _) => [0, 1, 0],
        (Axis::Z, None) => [0, 0, 1],
        (Axis::Z, Some(Axis::Y)) => [-1, 1, 0],
        (Axis::Z, Some(_)) => [1, -1, 0],
    }
}

/// The offsets that a pattern shares with its neighbour ahead, and with the one behind.
fn shared_offsets([across, down, up]: [usize; 3], shift: [isize; 3]) -> [Vec<usize>; 2] {
    [-1, 1].map(|sign: isize| {
        let stays = |&at: &usize| {
            let place =
                [(at % across, across), (at / across % down, down), (at / across / down, up)];
            let moved = place.iter().zip(shift);
            moved.into_iter().all(|(&(at, side), by)| at.wrapping_add_signed(sign * by) < side)
        };
        Vec::from_iter((0..across * down * up).filter(stays))
    })
}
