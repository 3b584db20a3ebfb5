//! The overlapping model: every N×N window of a picture is a pattern.

use super::level::cut_picture;
use super::model::{Ground, Patterns};
use super::picture::{self, pixels};
use super::{Picture, Settings, limits};
use crate::learn::{Example, numbered};
use crate::{Direction, Error, ErrorKind, Grid, Learning, Rules};

pub(crate) fn build(sample: Picture, settings: &Settings) -> Result<Patterns, Error> {
    let (n, symmetry) = (settings.n.unwrap_or_default(), settings.symmetry.unwrap_or_default());
    let (wraps, size) = (settings.periodic_input.unwrap_or_default(), sample.dimensions());
    picture::check_size("a sample", [size.0.into(), size.1.into()], limits::SAMPLE_PIXELS)?;
    let grid = Grid::new(size.0 as usize, size.1 as usize)?.wrapping([wraps, wraps, false]);
    let (colours, cells) = numbered(pixels(&sample).iter().copied());
    let example = Example { grid, cells: &cells, values: colours.len() };
    let learned = example.learn(Learning { n, symmetry, adjacent: false }).map_err(|error| {
        match (error.kind() == ErrorKind::TooLarge).then(|| cut_picture::advice(&sample)).flatten()
        {
            Some(advice) => error.kind().because(format!("{error}; but {advice}")),
            None => error,
        }
    })?;

    let (mut ground, mut legend) = (None, learned.legend.clone());
    if settings.ground == Some(true) {
        let [columns, rows, _] = learned.starts;
        let upright = |x| learned.patterns_at([x, rows - 1, 0], symmetry.min(2));
        let bottom = (0..columns).flat_map(upright).collect();
        let patterns = ground_patterns(&learned.rules, bottom, settings.ground_pattern)?;
        ground = Some(Ground { patterns, hangs: wraps });
        legend.overhang[1] *= usize::from(!wraps);
    }
    let draw = |pattern| {
        let colour = |x, y| colours[legend.value(pattern, y as usize * n + x as usize)].into();
        Picture::from_fn(n as u32, n as u32, colour)
    };
    let patterns = 0..learned.rules.patterns();
    let (names, pictures) = patterns.map(|it| (it.to_string(), draw(it))).unzip();
    let tiles = Patterns::tiles(learned.rules, learned.weights, names, pictures);
    Ok(Patterns { step: [1, 1], ground, sample: Some(sample), legend, colours, ..tiles })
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
