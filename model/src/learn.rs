//! Rules from an example: its N×N squares, or the pairs that stand side by side in it.

use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::legend::Legend;
use crate::{Axis, Error, ErrorKind, Grid, Rules, Stagger};

/// The longest side of a pattern.
pub(crate) const MAX_N: usize = 32;
/// The most values in all the squares of an example together.
pub(crate) const SQUARE_VALUES: u64 = 1 << 28;
/// The most values in all the patterns together. Learning holds four copies of each.
const PATTERN_VALUES: usize = 1 << 24;

/// A cell of an example that teaches nothing.
pub(crate) const HOLE: u32 = u32::MAX;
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
    /// How it is learned from.
    pub learning: Learning,
}

/// What an [`Example`] teaches.
#[cfg_attr(not(feature = "io"), expect(dead_code))]
pub(crate) struct Learned<'a> {
    /// The rules.
    pub(crate) rules: Rules,
    /// How often each pattern was met.
    pub(crate) weights: Vec<f64>,
    /// What each pattern shows.
    pub(crate) legend: Legend,
    /// The places at which a pattern starts, along each axis.
    pub(crate) starts: [usize; 3],
    example: &'a Example,
    size: [usize; 3],
    number_of: FxHashMap<Box<[u32]>, usize>,
}

impl Example {
    /// Patterns are numbered as first met, in reading order, each followed by its variants.
    pub(crate) fn learn(&self, values: usize) -> Result<Learned<'_>, Error> {
        let Learning { n, symmetry, adjacent } = self.learning;
        let (n, stagger) = (if adjacent { 1 } else { n }, self.grid.stagger());
        if !(1..=MAX_N).contains(&n) {
            return Err(Error::new(format!("N is {n}, and must be from 1 to {MAX_N}")));
        }
        if !(1..=8).contains(&symmetry) {
            return Err(Error::new(format!("symmetry is {symmetry}, and must be from 1 to 8")));
        }
        if stagger.is_some() && symmetry > 1 {
            return Err(Error::new("hexagons have no quarter turns, so symmetry must be 1"));
        }
        let size = [n, n, if self.grid.size()[2] > 1 { n } else { 1 }];
        let starts @ [columns, rows, layers] = self.starts(size)?;

        // Most squares repeat, so each distinct one is turned and mirrored only once.
        let (mut distinct, mut square) = (Census::new(size), Vec::new());
        for (y, z) in (0..layers).flat_map(|z| (0..rows).map(move |y| (y, z))) {
            for x in 0..columns {
                self.read([x, y, z], size, &mut square);
                if !square.contains(&HOLE) {
                    distinct.add(&square, 1.0)?;
                }
            }
        }
        let mut census = Census::new(size);
        for (square, &count) in distinct.in_order().into_iter().zip(&distinct.counts) {
            variants(square, n).take(symmetry).try_for_each(|it| census.add(&it, count))?;
        }
        if census.counts.is_empty() {
            return Err(Error::new(format!("every square of {n}x{n} has a hole; draw more")));
        }

        let patterns = census.in_order();
        let is_flat = stagger.is_none() && self.grid.size()[2] == 1;
        let mut rules = if is_flat { Rules::builder } else { Rules::builder_3d }(&census.counts);
        for &axis in &Axis::ALL[..if is_flat { 2 } else { 3 }] {
            if adjacent {
                for (axis, [first, second]) in self.pairs(axis, symmetry) {
                    let number = |value: u32| census.number_of[&[value][..]];
                    rules.allow(axis, number(first), number(second));
                }
            } else {
                for [first, second] in sharing(&patterns, size, shift(axis, stagger)) {
                    rules.allow_all(axis, &first, &second);
                }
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
        let (rules, Census { number_of, counts: weights, .. }) = (rules.build()?, census);
        Ok(Learned { rules, weights, legend, starts, example: self, size, number_of })
    }

    fn starts(&self, size: [usize; 3]) -> Result<[usize; 3], Error> {
        let (grid, n, area) = (self.grid, size[0], size.iter().product::<usize>() as u64);
        if grid.cells() as u64 * area > SQUARE_VALUES {
            let (most, side) = (SQUARE_VALUES / area, (SQUARE_VALUES / area).isqrt());
            return Err(ErrorKind::TooLarge.because(format!(
                "with N={n}, a sample of {grid} is over the limit of {most} cells; \
                 {side}x{side} would fit"
            )));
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

#[cfg(feature = "io")]
impl Learned<'_> {
    /// The patterns of the square that starts at `position`: itself, and then its variants.
    pub(crate) fn patterns_at(&self, position: [usize; 3], count: usize) -> Vec<usize> {
        let mut values = Vec::new();
        self.example.read(position, self.size, &mut values);
        let variants = variants(&values, self.size[0]).take(count);
        variants.filter_map(|it| self.number_of.get(&it[..]).copied()).collect()
    }
}

/// Squares, numbered as first met, and how often each was met.
struct Census {
    number_of: FxHashMap<Box<[u32]>, usize>,
    counts: Vec<f64>,
    most: usize,
}

impl Census {
    fn new(size: [usize; 3]) -> Self {
        let most = Rules::MAX_PATTERNS.min(PATTERN_VALUES / size.iter().product::<usize>());
        Self { number_of: FxHashMap::default(), counts: Vec::new(), most }
    }

    fn add(&mut self, square: &[u32], count: f64) -> Result<(), Error> {
        if let Some(&number) = self.number_of.get(square) {
            self.counts[number] += count;
            return Ok(());
        }
        if self.counts.len() == self.most {
            let (most, side) = (self.most, (self.most / 8).isqrt());
            return Err(ErrorKind::TooLarge.because(format!(
                "the sample has over {most} patterns, the limit, as a photograph would; use fewer \
                 colours or tiles, a lower N or symmetry, or a crop: any {side}x{side} would fit"
            )));
        }
        self.number_of.insert(square.into(), self.counts.len());
        self.counts.push(count);
        Ok(())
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
        let source = |x: usize, y: usize| {
            let x = if variant % 2 == 1 { n - 1 - x } else { x };
            let (x, y) = (0..variant / 2).fold((x, y), |(x, y), _| (n - 1 - y, x));
            y * n + x
        };
        let mut turned = Vec::with_capacity(square.len());
        for layer in square.chunks(n * n) {
            (0..n).for_each(|y| turned.extend((0..n).map(|x| layer[source(x, y)])));
        }
        turned
    })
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

/// Groups the patterns by the part that they share with a neighbour, so no pair is compared.
fn sharing(
    patterns: &[&[u32]],
    [across, down, up]: [usize; 3],
    shift: [isize; 3],
) -> impl Iterator<Item = [Vec<usize>; 2]> {
    let shared = [-1, 1].map(|sign: isize| {
        let stays = |&at: &usize| {
            let place =
                [(at % across, across), (at / across % down, down), (at / across / down, up)];
            let moved = place.iter().zip(shift);
            moved.into_iter().all(|(&(at, side), by)| at.wrapping_add_signed(sign * by) < side)
        };
        Vec::from_iter((0..across * down * up).filter(stays))
    });
    let mut groups = FxHashMap::<Vec<u32>, [Vec<usize>; 2]>::default();
    for (number, pattern) in patterns.iter().enumerate() {
        for (end, offsets) in shared.iter().enumerate() {
            let part = offsets.iter().map(|&at| pattern[at]).collect();
            groups.entry(part).or_default()[end].push(number);
        }
    }
    groups.into_values()
}
