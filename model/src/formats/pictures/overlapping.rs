//! The overlapping model: every N×N square of a picture is a pattern.

use super::cut;
use crate::declared::Ground;
use crate::files::limits;
use crate::files::picture::{self, Picture, Pixel, pixels};
use crate::formats::Loaded;
use crate::formats::pooled::Pooled;
use crate::learn::{Example, Examples, Tracing};
use crate::looks::{Looks, Values};
use crate::memory::check_memory;
use crate::order::ascending;
use crate::rule_set::RuleSet;
use crate::{Direction, Error, ErrorKind, Grid, Learning, Rules, ensure, message};

/// Pictures whose pixels are matched by their colours.
pub(crate) struct Pictures {
    first: Picture,
    pub(crate) colours: Pooled<Pixel>,
}

impl Pictures {
    pub(crate) fn read(first: Picture) -> Result<Self, Error> {
        let (width, height) = first.dimensions();
        picture::check_size("a sample", [width.into(), height.into()], limits::SAMPLE_PIXELS)?;
        let grid = Grid::new(width as usize, height as usize)?;
        Ok(Self { colours: Pooled::new(grid, pixels(&first).iter().copied()), first })
    }
}

/// `ground` asks for one, and may name its pattern.
pub(crate) fn build(
    Pictures { first: sample, colours }: Pictures,
    learning: Learning,
    wraps: bool,
    ground: Option<Option<i64>>,
) -> Result<Loaded, Error> {
    let (Pooled { grid, cells, also, values: colours }, n) = (colours, learning.n);
    let mut all = [vec![Example { grid, cells: cells.into() }], also].concat();
    all.iter_mut().for_each(|it| it.grid = it.grid.wrapping([wraps, wraps, false]));
    let (pictures, examples) = (all.len(), Examples { all, learning });
    let upright = if ground.is_some() { 2 } else { 0 };
    let learned = examples.learn(colours.len(), upright).map_err(|error| {
        match (error.kind() == ErrorKind::TooLarge).then(|| cut::advice(&sample)).flatten() {
            Some(advice) => error.kind().saying(message![&error, "; but ", advice]),
            None => error,
        }
    })?;

    let mut rule_set =
        RuleSet::of_examples(examples, learned.rules.clone(), learned.legend.clone());
    if let Some(asked) = ground {
        let mut patterns = Vec::new();
        for copies in learned.tracings.chunks(learned.tracings.len() / pictures) {
            let mut bottom = Vec::new();
            for Tracing { grid, cells, .. } in copies {
                bottom.extend(
                    cells[cells.len() - grid.size()[0]..].iter().map(|&it| usize::from(it)),
                );
            }
            patterns.extend(ground_patterns(&learned.rules, bottom, asked)?);
        }
        let patterns = ascending(patterns);
        // In a sample that wraps, their top row is the soil, and the sky below it must be cropped.
        // Otherwise their bottom row is.
        rule_set.pins.ground =
            Some(Ground { patterns, wrapped_rows: if wraps { 0 } else { n - 1 } });
        rule_set.legend.overhang[1] *= usize::from(!wraps);
    }
    let legend = rule_set.legend.clone();
    let draw = |pattern| {
        let colour = |x, y| colours[legend.value(pattern, y as usize * n + x as usize)].into();
        Picture::from_fn(n as u32, n as u32, colour)
    };
    check_memory(picture::room_for(learned.rules.patterns(), [n as u32; 2]))?;
    let patterns = 0..learned.rules.patterns();
    let (names, pictures) = patterns.map(|it| (it.to_string(), draw(it))).unzip();
    let tiles = Looks::of_tiles(learned.rules, learned.weights, names, pictures);
    let (sample, values) = (Some(sample), Values::Colours(colours));
    Ok(Loaded { rule_set, looks: Looks { step: [1, 1], sample, legend, values, ..tiles } })
}

/// The pattern that was asked for, or else the last-numbered of the `bottom` row's patterns.
///
/// That is the last-numbered pattern of all, as in the original, unless turned variants come after
/// it. Where the soil has a texture, so that no one pattern can fill a row, it is all of `bottom`.
fn ground_patterns(
    rules: &Rules,
    bottom: Vec<usize>,
    asked: Option<i64>,
) -> Result<Vec<usize>, Error> {
    if let Some(asked) = asked {
        let count = rules.patterns() as i64;
        ensure!(
            (-count..count).contains(&asked),
            "ground is pattern {asked}, but there are {count}"
        );
        return Ok(vec![asked.rem_euclid(count) as usize]);
    }
    let bottom = ascending(bottom);
    let fills_a_row = |&it: &usize| rules.neighbours(it, Direction::Right).contains(&(it as u32));
    Ok(bottom.last().copied().filter(fills_a_row).map_or(bottom, |last| vec![last]))
}
