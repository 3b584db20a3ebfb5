//! Tells a closed level by its outermost cells, and says what may stand in those of an output.
//!
//! A rim is a *surround* of rock, sea or void that is alike on all four sides, or a *frame* of walls
//! that may differ from side to side.

use crate::learn::{Example, HOLE};
use crate::legend::Legend;
use crate::shares::{distance, shares_in};
use crate::{Axis, Direction, Grid, Rules, bits};

/// A smaller example has too little inside to tell.
const LEAST_SIDE: usize = 5;
/// A surround may have this share of other values, such as a door.
const GAPS: f64 = 0.05;
/// Inside it, the others have at least this share, and so many times as much as on the rim.
const LEAST_CONTENT: f64 = 0.03;
const CONTENT_PER_GAP: f64 = 5.0;
/// Each side of a frame has at most so many values, and two cells or more for each,
const WALL_VALUES: usize = 12;
/// and the frame's mix is at least this far from that of the inside.
const FRAME_APART: f64 = 0.7;

const SIDES: [Direction; 4] = [Direction::Right, Direction::Left, Direction::Down, Direction::Up];

/// What closes a level.
pub(crate) struct Rim {
    /// For each of the first four [`Direction::ALL`], the patterns that show only values of the rim
    /// on that side, in ascending order.
    pub(crate) edges: [Vec<usize>; 4],
}

/// Whether an example of so many `values` has a rim.
pub(super) fn is_closed(example: &Example, values: usize) -> bool {
    values_by_side(example, values).is_some()
}

/// For each side of a closed example, whether its rim has each value.
fn values_by_side(example: &Example, values: usize) -> Option<[Vec<bool>; 4]> {
    let (Example { grid, cells }, [width, height, layers]) = (example, example.grid.size());
    let has_rim = layers == 1 && !grid.wrap().contains(&true) && !cells.contains(&HOLE);
    if !has_rim || width.min(height) < LEAST_SIDE {
        return None;
    }
    let sides = SIDES.map(|side| shares_in(example, &[grid.face(side)], values));
    let rim = shares_in(example, &SIDES.map(|side| grid.face(side)), values);
    let inside = shares_in(example, &[[1..width - 1, 1..height - 1, 0..1]], values);

    let is_all_round = |value: usize| sides.iter().all(|side| side[value] > 0.0);
    let mut surround = Vec::from_iter((0..values).map(is_all_round));
    let [gaps, content] = [&rim, &inside]
        .map(|mix| (0..values).filter(|&it| !surround[it]).map(|it| mix[it]).sum::<f64>());
    if gaps <= GAPS && content >= LEAST_CONTENT.max(CONTENT_PER_GAP * gaps) {
        for corner in [0, width - 1, cells.len() - width, cells.len() - 1] {
            surround[cells[corner] as usize] = true;
        }
        return Some(std::array::repeat(surround));
    }
    let frame = sides.map(|side| Vec::from_iter(side.iter().map(|&share| share > 0.0)));
    let has_walls = frame.iter().zip([height, height, width, width]).all(|(side, length)| {
        side.iter().filter(|&&has| has).count() <= WALL_VALUES.min(length / 2)
    });
    (has_walls && distance(&rim, &inside) >= FRAME_APART).then_some(frame)
}

impl Rim {
    /// That of `example`, if it is closed.
    pub(crate) fn of(example: &Example, rules: &Rules, legend: &Legend) -> Option<Self> {
        let values = values_by_side(example, legend.values())?;
        let [across, down, _] = legend.pattern_size();
        let square = Grid::new(across, down).ok()?;
        let edge = |side: Direction| {
            let fits = |&pattern: &usize| {
                let mut offsets = square.cells_in(square.face(side));
                offsets.all(|offset| values[side as usize][legend.value(pattern, offset)])
            };
            Vec::from_iter((0..rules.patterns()).filter(fits))
        };
        Some(Self { edges: SIDES.map(edge) })
    }
}

/// The sizes that it suits, which only rules that are read or stored ask for.
#[cfg_attr(not(any(feature = "io", feature = "serde")), expect(dead_code))]
impl Rim {
    fn has(&self, side: Direction, pattern: usize) -> bool {
        self.edges[side as usize].binary_search(&pattern).is_ok()
    }

    /// Whether it can be as thick as it likes, so that a closed level fits any larger grid too.
    pub(crate) fn is_solid(&self, rules: &Rules) -> bool {
        self.edges[0].iter().any(|&pattern| {
            SIDES.into_iter().all(|side| {
                self.has(side, pattern)
                    && rules.neighbours(pattern, side).contains(&(pattern as u32))
            })
        })
    }

    /// Whether both edges along `axis` can run from corner to corner in so many `cells`.
    pub(crate) fn spans(&self, rules: &Rules, axis: Axis, cells: usize) -> bool {
        let way = axis.forward();
        SIDES.into_iter().filter(|side| side.axis() != axis).all(|side| {
            let is_on_edge = |&pattern: &usize| self.has(side, pattern);
            let first = self.edges[way.opposite() as usize].iter().copied();
            let mut reached = Vec::from_iter(first.filter(is_on_edge));
            for _ in 1..cells {
                let mut next = vec![0; rules.words()];
                reached.iter().for_each(|&pattern| rules.add_neighbours(pattern, way, &mut next));
                reached = bits::ones(&next).filter(is_on_edge).collect();
            }
            reached.into_iter().any(|pattern| self.has(way, pattern))
        })
    }
}
