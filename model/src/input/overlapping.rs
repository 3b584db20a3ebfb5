//! The overlapping model: every N×N window of a picture is a pattern.

use rustc_hash::FxHashMap;

use super::model::{Ground, Patterns};
use super::picture::{self, Pixel};
use super::{Picture, Settings, limits};
use crate::{Axis, Direction, Error, Rules};

pub(crate) fn build(sample: Picture, settings: &Settings) -> Result<Patterns, Error> {
    let (n, symmetry) = (settings.n.unwrap_or_default(), settings.symmetry.unwrap_or_default());
    let wraps = settings.periodic_input.unwrap_or_default();
    if !(1..=limits::N).contains(&n) {
        return Err(Error::new(format!("N is {n}, and must be from 1 to {}", limits::N)));
    }
    if !(1..=8).contains(&symmetry) {
        return Err(Error::new(format!("symmetry is {symmetry}, and must be from 1 to 8")));
    }
    let [columns, rows] = windows(&sample, n, wraps)?;

    // Most windows repeat, so each distinct one is turned and mirrored only once.
    let mut distinct = Tally::new(n);
    let mut window = Vec::new();
    for y in 0..rows {
        for x in 0..columns {
            picture::read_window(&sample, [x, y], [n, n], &mut window);
            distinct.add(&window, 1.0)?;
        }
    }
    let mut tally = Tally::new(n);
    for (window, &count) in distinct.in_order().into_iter().zip(&distinct.counts) {
        variants(window, n).take(symmetry).try_for_each(|variant| tally.add(&variant, count))?;
    }
    drop(distinct);

    let patterns = tally.in_order();
    let rules = rules(&patterns, &tally.counts, n)?;
    let mut ground = None;
    if settings.ground == Some(true) {
        let mut bottom = Vec::new();
        for x in 0..columns {
            picture::read_window(&sample, [x, rows - 1], [n, n], &mut window);
            let upright = variants(&window, n).take(symmetry.min(2));
            bottom.extend(upright.map(|variant| tally.number_of[variant.as_flattened()]));
        }
        let patterns = ground_patterns(&rules, bottom, settings.ground_pattern)?;
        ground = Some(Ground { patterns, hangs: wraps });
    }
    let draw = |pattern: &&[Pixel]| {
        Picture::from_fn(n as u32, n as u32, |x, y| pattern[y as usize * n + x as usize].into())
    };
    Ok(Patterns {
        rules,
        names: (0..patterns.len()).map(|number| number.to_string()).collect(),
        aliases: Vec::new(),
        pictures: patterns.iter().map(draw).collect(),
        weights: tally.counts,
        step: [1, 1],
        ground,
        sample: Some(sample),
        tolerance: None,
        solid: None,
        bounds: None,
    })
}

/// The number of windows across and down.
fn windows(sample: &Picture, n: usize, wraps: bool) -> Result<[usize; 2], Error> {
    let (width, height) = sample.dimensions();
    let most = limits::SAMPLE_PIXELS.min(limits::WINDOW_PIXELS / (n * n) as u64);
    picture::check_size(&format!("with N={n}, a sample"), [width.into(), height.into()], most)?;
    let count = |side: u32| (side as usize).saturating_sub(if wraps { 0 } else { n - 1 });
    if count(width) == 0 || count(height) == 0 {
        return Err(Error::new(format!(
            "a sample of {width}x{height} holds no window of {n}x{n}; lower N or let the input wrap"
        )));
    }
    Ok([count(width), count(height)])
}

/// Squares of pixels, numbered as first met, and how often each was met.
struct Tally {
    number_of: FxHashMap<Box<[u8]>, usize>,
    counts: Vec<f64>,
    most: usize,
}

impl Tally {
    fn new(n: usize) -> Self {
        // Building holds four copies of each pattern.
        let most = Rules::MAX_PATTERNS.min(limits::PATTERN_PIXELS as usize / (4 * n * n));
        Self { number_of: FxHashMap::default(), counts: Vec::new(), most }
    }

    fn add(&mut self, square: &[Pixel], count: f64) -> Result<(), Error> {
        if let Some(&number) = self.number_of.get(square.as_flattened()) {
            self.counts[number] += count;
            return Ok(());
        }
        if self.counts.len() == self.most {
            let (most, side) = (self.most, (self.most / 8).isqrt());
            return Err(Error::new(format!(
                "the picture has over {most} patterns, the limit, as a photograph would; use fewer \
                 colours, a lower N or symmetry, or a crop: any {side}x{side} would fit"
            )));
        }
        self.number_of.insert(square.as_flattened().into(), self.counts.len());
        self.counts.push(count);
        Ok(())
    }

    fn in_order(&self) -> Vec<&[Pixel]> {
        let mut squares = vec![&[][..]; self.counts.len()];
        self.number_of.iter().for_each(|(square, &number)| squares[number] = square.as_chunks().0);
        squares
    }
}

/// A window, its mirror, its quarter turn anticlockwise, that turn's mirror, and so on round.
fn variants(window: &[Pixel], n: usize) -> impl Iterator<Item = Vec<Pixel>> {
    (0..8).map(move |variant| {
        let source = |x: usize, y: usize| {
            let x = if variant % 2 == 1 { n - 1 - x } else { x };
            let (x, y) = (0..variant / 2).fold((x, y), |(x, y), _| (n - 1 - y, x));
            window[y * n + x]
        };
        let mut square = Vec::with_capacity(n * n);
        (0..n).for_each(|y| square.extend((0..n).map(|x| source(x, y))));
        square
    })
}

/// Groups the patterns by the strip that they share with a neighbour, so no pair is compared.
fn rules(patterns: &[&[Pixel]], weights: &[f64], n: usize) -> Result<Rules, Error> {
    let mut builder = Rules::builder(weights);
    for axis in [Axis::X, Axis::Y] {
        let strip = |pattern: &[Pixel], skip: usize| -> Vec<u8> {
            match axis {
                Axis::X => pattern.chunks(n).map(|row| &row[skip..][..n - 1]).collect(),
                _ => vec![&pattern[skip * n..][..(n - 1) * n]],
            }
            .concat()
            .into_flattened()
        };
        let mut sharing = FxHashMap::<Vec<u8>, [Vec<usize>; 2]>::default();
        for (number, pattern) in patterns.iter().enumerate() {
            sharing.entry(strip(pattern, 1)).or_default()[0].push(number);
            sharing.entry(strip(pattern, 0)).or_default()[1].push(number);
        }
        for [first, second] in sharing.values() {
            builder.allow_all(axis, first, second);
        }
    }
    builder.build()
}

/// The pattern that was asked for, or else the last-numbered of the `bottom` row's windows.
///
/// That is the last-numbered pattern of all, as in the original, unless turned variants come after
/// it. Where the soil has a texture, so that no one pattern can fill a row, it is all of `bottom`.
fn ground_patterns(
    rules: &Rules,
    mut bottom: Vec<usize>,
    asked: Option<i64>,
) -> Result<Vec<usize>, Error> {
    if let Some(asked) = asked {
        let count = rules.patterns() as i64;
        if !(-count..count).contains(&asked) {
            return Err(Error::new(format!("ground is pattern {asked}, but there are {count}")));
        }
        return Ok(vec![asked.rem_euclid(count) as usize]);
    }
    bottom.sort_unstable();
    bottom.dedup();
    let fills_a_row = |&it: &usize| rules.neighbours(it, Direction::Right).contains(&(it as u32));
    Ok(bottom.last().copied().filter(fills_a_row).map_or(bottom, |last| vec![last]))
}
