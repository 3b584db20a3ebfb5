//! From values that are drawn at sites to patterns in cells. Every pin of a user's comes this way:
//! from a request, a picture, a text or a map.

use crate::legend::Legend;
use crate::order::grouped;
use crate::{Error, Problem};

/// Lets each position of `pins` hold only the values of the set that it numbers. `holds` says
/// whether a set holds a value.
///
/// A pin narrows only the cell that shows it, so that a clash names what was drawn.
pub fn pin_sites(
    problem: &mut Problem,
    legend: &Legend,
    pins: impl IntoIterator<Item = ([usize; 3], usize)>,
    holds: impl Fn(usize, usize) -> bool,
) -> Result<(), Error> {
    let grid = problem.grid();
    let locate = |(position, set)| {
        let (cell, offset) = legend.locate(grid, position);
        if offset > 0 {
            problem.drawn_at.entry(cell).or_insert(position);
        }
        ((offset, set), cell as u32)
    };
    for ((offset, set), cells) in grouped(pins.into_iter().map(locate)) {
        let cells = cells.into_iter().map(|cell| cell as usize);
        if offset == 0 && !problem.drawn_at.is_empty() {
            cells.clone().for_each(|cell| _ = problem.drawn_at.remove(&cell));
        }
        let patterns = problem.rules().patterns();
        problem.pin(cells, &legend.showing(patterns, offset, |value| holds(set, value)))?;
    }
    Ok(())
}
