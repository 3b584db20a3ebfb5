//! Neighbours from matching edges.
//!
//! | edge length | forgiven at any tolerance |
//! | --- | --- |
//! | under 12 pixels | nothing |
//! | 12 to 23 | features that all slip one pixel the same way and still touch |
//! | 24 or more | antialiasing, a pixel of width on each side of a feature, and a shift of 2 pixels (3 from 48; about 5% above 64) |
//!
//! From 8 to 23 pixels, antialiasing and a pixel either way are forgiven too, if that finds a partner for
//! more edges.

use rustc_hash::FxHashMap;

use super::edge::{Edge, FINE, Slack, premultiplied};
use super::tolerance::{self, Distances};
use crate::files::picture::{Picture, Pixel};
use crate::{Axis, Direction, RulesBuilder};

/// Where the tiles come from.
#[derive(Clone, Copy)]
pub(super) enum Origin {
    /// Each was drawn to be used, so an edge without a partner hints at a flaw.
    Files,
    /// They were cut from one picture, whose borders need no partner. With an overlap, the strips
    /// that two tiles would share are compared in place of their edges.
    Cuts { overlap: u32 },
}

/// The tiles that show one line of pixels on one side.
struct Group {
    line: Vec<Pixel>,
    tiles: Vec<usize>,
}

/// Allows every pair of `tiles` whose facing edges differ by at most `tolerance`, and returns the
/// tolerance, which is found from the tiles unless it is given. The tiles have one size.
pub(super) fn allow_matches(
    rules: &mut RulesBuilder,
    tiles: &[Picture],
    origin: Origin,
    tolerance: Option<u8>,
) -> u8 {
    let (overlap, seek_partners) = match origin {
        Origin::Files => (0, true),
        Origin::Cuts { overlap } => (overlap, false),
    };
    let sides = [0, 1, 2, 3].map(|side| groups(tiles, Direction::ALL[side], overlap));
    let scale = if overlap == 0 { art_scale(&sides) } else { 1 };
    let shrunk = |line: &[Pixel]| line.iter().copied().step_by(scale).collect::<Vec<_>>();
    let edge = |line: &[Pixel]| match overlap {
        0 => Edge::new(&shrunk(line)),
        _ => Edge::exact(line.to_vec()),
    };
    let edges: [Vec<Edge>; 4] =
        sides.each_ref().map(|side| side.iter().map(|it| edge(&it.line)).collect());
    let length = sides[0][0].line.len().min(sides[2][0].line.len()) / scale;
    let slacks: &[Slack] = match length {
        _ if overlap > 0 => &[Slack::None],
        ..8 => &[Slack::None],
        8..12 => &[Slack::None, Slack::Blend],
        12..FINE => &[Slack::Slip, Slack::Blend],
        _ => &[Slack::Blend],
    };
    // Shared strips show the same part of a picture or they do not: texture excuses nothing.
    let grain = if overlap == 0 { grain(tiles, &sides, &edges, shrunk) } else { 0 };

    let measure = |&slack: &Slack| {
        let axes = [0, 2].map(|side| distances(&edges[side], &edges[side + 1], slack));
        (tolerance::choose(&axes, grain, seek_partners), axes)
    };
    let best = slacks
        .iter()
        .take(if seek_partners { 2 } else { 1 })
        .map(measure)
        .min_by_key(|(choice, _)| choice.unmatched);
    let (choice, axes) = best.expect("there is a slack for every length");
    let tolerance = tolerance.unwrap_or(choice.tolerance);

    for ((axis, distances), ends) in Axis::ALL.into_iter().zip(axes).zip(sides.chunks(2)) {
        // Edges of one kind have the same matches, and make one rule.
        let mut kinds = FxHashMap::<Vec<bool>, Vec<usize>>::default();
        for (first, row) in ends[0].iter().zip(distances.rows()) {
            let matches = row.iter().map(|&level| level <= tolerance).collect();
            kinds.entry(matches).or_default().extend(&first.tiles);
        }
        for (matches, first) in kinds {
            let close = ends[1].iter().zip(matches).filter(|&(_, matches)| matches);
            let second: Vec<usize> = close.flat_map(|(group, _)| &group.tiles).copied().collect();
            rules.allow_all(axis, &first, &second);
        }
    }
    tolerance
}

fn distances(trailing: &[Edge], leading: &[Edge], slack: Slack) -> Distances {
    let levels = trailing.iter().flat_map(|a| leading.iter().map(move |b| a.distance(b, slack)));
    Distances { columns: leading.len(), levels: levels.collect() }
}

/// The pixels `depth` steps in from a side, left to right or top to bottom.
fn line(tile: &Picture, side: Direction, depth: u32) -> Vec<Pixel> {
    let (width, height) = tile.dimensions();
    let pixel = |x, y| premultiplied(tile.get_pixel(x, y).0);
    match side {
        Direction::Right => (0..height).map(|y| pixel(width - 1 - depth, y)).collect(),
        Direction::Left => (0..height).map(|y| pixel(depth, y)).collect(),
        Direction::Down => (0..width).map(|x| pixel(x, height - 1 - depth)).collect(),
        _ => (0..width).map(|x| pixel(x, depth)).collect(),
    }
}

fn groups(tiles: &[Picture], side: Direction, overlap: u32) -> Vec<Group> {
    let lines = overlap.max(1);
    let depth = |at: u32| if side == side.axis().forward() { lines - 1 - at } else { at };
    let (mut groups, mut index_of) = (Vec::new(), FxHashMap::default());
    for (number, tile) in tiles.iter().enumerate() {
        let strip: Vec<Pixel> = (0..lines).flat_map(|at| line(tile, side, depth(at))).collect();
        let index = *index_of.entry(strip).or_insert_with_key(|strip| {
            groups.push(Group { line: strip.clone(), tiles: Vec::new() });
            groups.len() - 1
        });
        groups[index].tiles.push(number);
    }
    groups
}

/// How many times pixel art has been enlarged: the common divisor of all runs of one colour.
fn art_scale(sides: &[Vec<Group>]) -> usize {
    let runs = sides.iter().flatten().flat_map(|it| it.line.chunk_by(|a, b| a == b));
    runs.fold(0, |mut divisor, run| {
        let mut rest = run.len();
        while rest != 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        divisor
    })
}

/// The grain of the rougher quarter of the sides. A side that another picture continues pixel for
/// pixel was drawn to be exact, so it has none. Its own mirror image proves nothing, and is known
/// by having the same pixels further in as well.
fn grain(
    tiles: &[Picture],
    sides: &[Vec<Group>; 4],
    edges: &[Vec<Edge>; 4],
    shrunk: impl Fn(&[Pixel]) -> Vec<Pixel>,
) -> u8 {
    let depth = tiles[0].width().min(tiles[0].height()) / 5;
    let mut grains = Vec::new();
    for (side, (groups, edges)) in Direction::ALL.into_iter().zip(sides.iter().zip(edges)) {
        let facing: FxHashMap<_, _> =
            sides[side.opposite() as usize].iter().map(|it| (&it.line, &it.tiles)).collect();
        for (group, edge) in groups.iter().zip(edges) {
            let inside = line(&tiles[group.tiles[0]], side, depth);
            let differs = |&other: &usize| line(&tiles[other], side.opposite(), depth) != inside;
            let exact = facing.get(&group.line).is_some_and(|others| others.iter().any(differs));
            let grain = if exact { 0 } else { edge.grain(&shrunk(&inside)) };
            grains.extend(group.tiles.iter().map(|_| grain));
        }
    }
    grains.sort_unstable();
    grains[grains.len() * 3 / 4]
}
