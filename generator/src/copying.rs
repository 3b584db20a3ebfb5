//! Tells an output that is nearly a copy or a tiling of an example.
//!
//! Open ground and straight walls agree with any example by chance, so only *corners* are compared:
//! cells whose pattern differs from both the next in its row and the next in its column. An output
//! is a copy if one way to lay an example over it, again and again, gets most of them right.

use wfclab_model::internal::{Place, Sources, Tracing};

use crate::{Direction, Grid, Output, Problem};

/// A copy has at least this many hundredths of its corners as the example does.
const COPIED: usize = 70;
/// A pattern with at most so many places may lie off them by one in so many of the example's cells.
const RARE: usize = 4;
const SLACK: usize = 12;
/// Fewer corners tell nothing. The second number is enough, however many the example has.
const TELLING_CORNERS: [usize; 2] = [6, 128];
/// A larger output is judged by about so many of its cells.
const MOST_CELLS: usize = 1 << 14;
/// So many corners are asked first, which rules out nearly every way to lay the example.
const PROBES: usize = 64;
/// The ways that are tried lay each of the rarest probes on some of its places in the examples.
const ANCHORS: usize = 8;
const PLACES: usize = 16;

#[derive(Clone, Copy)]
struct Corner {
    position: [usize; 3],
    pattern: usize,
}

/// The corners among every `stride`th cell.
fn corners(
    grid: Grid,
    stride: usize,
    pattern_of: impl Fn(usize) -> Option<usize>,
) -> impl Iterator<Item = Corner> {
    (0..grid.cells()).step_by(stride).filter_map(move |cell| {
        let pattern = pattern_of(cell)?;
        let differs =
            |side| grid.neighbour(cell, side).is_some_and(|it| pattern_of(it) != Some(pattern));
        (differs(Direction::Right) && differs(Direction::Down))
            .then(|| Corner { position: grid.position(cell), pattern })
    })
}

/// Whether a complete `output` of `problem` is nearly one of `sources`, once or side by side.
pub(crate) fn is_near_copy(problem: &Problem, sources: &Sources, output: &Output) -> bool {
    let stride = output.grid().cells().div_ceil(MOST_CELLS) | 1;
    let all = Vec::from_iter(corners(output.grid(), stride, |cell| output.pattern(cell)));
    let [too_few, enough] = TELLING_CORNERS;
    if all.len() < too_few {
        return false;
    }
    let mut probes = Vec::from_iter(all.iter().copied().step_by(all.len().div_ceil(PROBES)));
    probes.sort_by_key(|probe| sources.places_of(probe.pattern).len());
    // Copies lie edge to edge, or share their outermost cells.
    let gaps = [[0; 3], problem.legend.pattern_size().map(|side| side - 1)];
    let is_laid_at = |anchor: &Corner, place: &Place| {
        let Tracing { grid, cells, .. } = &sources.tracings[place.tracing as usize];
        let (size, start) = (grid.size(), grid.position(place.cell as usize));
        // A rare pattern is known even where a stretch has moved it a little.
        let lies_near = |to: [usize; 3], pattern: usize| {
            let is_near = |other: &Place| {
                let at = grid.position(other.cell as usize);
                other.tracing == place.tracing
                    && (0..3).all(|axis| at[axis].abs_diff(to[axis]) <= size[axis] / SLACK)
            };
            let places = sources.places_of(pattern);
            places.len() <= RARE && places.iter().any(is_near)
        };
        let agree = |corners: &[Corner], gap: [usize; 3]| {
            let differs = |&&Corner { position, pattern }: &&Corner| {
                let to = [0, 1, 2].map(|axis| {
                    let period = size[axis] + gap[axis];
                    let back = period - anchor.position[axis] % period;
                    (start[axis] + position[axis] + back) % period
                });
                let is_inside = (0..3).all(|axis| to[axis] < size[axis]);
                let is_there = is_inside && usize::from(cells[grid.cell(to)]) == pattern;
                !is_there && !lies_near(to, pattern)
            };
            corners.iter().filter(differs).nth(corners.len() * (100 - COPIED) / 100).is_none()
        };
        // One room of many is a part of the example, and no copy of it.
        let is_most_of_it = || {
            let own = corners(*grid, 1, |cell| Some(cells[cell].into()));
            2 * all.len() * stride >= own.take(2 * enough).count()
        };
        gaps.into_iter().any(|gap| agree(&probes, gap) && agree(&all, gap)) && is_most_of_it()
    };
    probes.iter().take(ANCHORS).any(|anchor| {
        let places = sources.places_of(anchor.pattern);
        let mut some = places.iter().step_by(places.len().div_ceil(PLACES).max(1));
        some.any(|place| is_laid_at(anchor, place))
    })
}
