//! The checker's own way from a position to the next.

use crate::Grid;

/// The position `by` 1 or −1 along `axis`.
#[inline]
pub(super) fn step(grid: Grid, position: [usize; 3], axis: usize, by: i64) -> Option<[usize; 3]> {
    let mut next = position.map(|at| at as i64);
    match grid.stagger().map(|it| (it, it.axis() as usize)) {
        Some((stagger, line)) if axis != 1 - line => {
            // In half cells, a hexagon's diagonal neighbours lie one to either side of it.
            let shift = |line: i64| i64::from(stagger.shifts(line as usize));
            let halves = 2 * next[1 - line] + shift(next[line]) + if axis == 2 { -by } else { by };
            next[line] += by;
            next[1 - line] = (halves - shift(next[line])) / 2;
        }
        _ => next[axis] += by,
    }
    for (at, (side, wraps)) in next.iter_mut().zip(grid.size().into_iter().zip(grid.wrap())) {
        if !(0..side as i64).contains(at) {
            *at = wraps.then(|| at.rem_euclid(side as i64))?;
        }
    }
    Some(next.map(|at| at as usize))
}
