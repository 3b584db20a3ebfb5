//! Checks constraints on the values that an output shows, by plain flooding and counting.

use std::collections::VecDeque;

use super::step::step;
use super::violation::Violation;
use crate::constraint::{Constraint, Demand, Drawing};
use crate::{Grid, Output, Problem, message};

/// A site at fault, and the fault.
type Fault = (usize, String);

pub(super) fn check(problem: &Problem, output: &Output) -> Result<(), Violation> {
    let grid = problem.grid();
    if problem.constraints.is_empty() || !output.is_complete() {
        return Ok(());
    }
    let sites =
        problem.legend.sites(grid).map_err(|it| Violation { cell: None, message: (&it).into() })?;
    let values = Vec::from_iter(
        problem.legend.read(grid, |it| output.pattern(it)).flatten().map(|it| it as u32),
    );
    let axes = Vec::from_iter(
        (0..3).filter(|&axis| problem.corner_axis.is_none_or(|it| it as usize != axis)),
    );
    for Constraint { label, members, demand } in &problem.constraints {
        let holds = |site: usize| members[values[site] as usize];
        let fault = match demand {
            Demand::Connected(drawing) => {
                let whole =
                    Drawing { tile: [1; 3], masks: members.iter().map(|&it| vec![it]).collect() };
                second_piece(sites, &axes, &values, drawing.as_deref().unwrap_or(&whole))
            }
            Demand::Amount { least, most } => {
                let count = (0..sites.cells()).filter(|&it| holds(it)).count();
                (!(least..=most).contains(&&count))
                    .then(|| (0, format!("{count} of {} cells hold the set", sites.cells())))
            }
            Demand::Apart(steps) => near_pair(sites, &axes, *steps, holds),
            Demand::Border(side) => {
                let (axis, is_far) = (*side as usize / 2, (*side as usize).is_multiple_of(2));
                let rim = if is_far { sites.size()[axis] - 1 } else { 0 };
                let stray =
                    (0..sites.cells()).find(|&it| !holds(it) && sites.position(it)[axis] == rim);
                stray.map(|site| (site, format!("{} holds something else", sites.describe(site))))
            }
        };
        if let Some((site, fault)) = fault {
            let cell = Some(problem.legend.locate(grid, sites.position(site)).0);
            return Err(Violation { cell, message: message![label, ": {fault}"] });
        }
    }
    Ok(())
}

fn moves(axes: &[usize]) -> impl Iterator<Item = (usize, i64)> {
    axes.iter().flat_map(|&axis| [(axis, 1), (axis, -1)])
}

/// Floods the set pixel by pixel from its first, and looks for one that stays dry. Only those at the
/// edge of a tile count, so that a speck within one is no piece.
fn second_piece(sites: Grid, axes: &[usize], values: &[u32], drawing: &Drawing) -> Option<Fault> {
    let (tile, area) = (drawing.tile, drawing.masks[0].len());
    let strides = [1, tile[0], tile[0] * tile[1]];
    let mut dry =
        Vec::from_iter(values.iter().flat_map(|&it| &drawing.masks[it as usize]).copied());
    let is_at_edge = |pixel: usize| {
        let is_outermost = |axis: usize| {
            [0, tile[axis] - 1].contains(&(pixel % area / strides[axis] % tile[axis]))
        };
        (0..if tile[2] > 1 { 3 } else { 2 }).any(is_outermost)
    };
    let first_dry = |dry: &[bool]| (0..dry.len()).find(|&pixel| dry[pixel] && is_at_edge(pixel));
    let Some(first) = first_dry(&dry) else {
        return Some((0, "the output has none of the set".into()));
    };
    dry[first] = false;
    let mut waiting = VecDeque::from([first]);
    while let Some(pixel) = waiting.pop_front() {
        let (site, within) = (pixel / area, pixel % area);
        let position = sites.position(site);
        for (axis, by) in moves(axes) {
            let (at, stride) = (within / strides[axis] % tile[axis], strides[axis]);
            let next = match at.checked_add_signed(by as isize).filter(|&it| it < tile[axis]) {
                Some(to) => pixel - at * stride + to * stride,
                None => {
                    let Some(site) = step(sites, position, axis, by) else { continue };
                    sites.cell(site) * area + within - at * stride + (tile[axis] - 1 - at) * stride
                }
            };
            waiting.extend(std::mem::take(&mut dry[next]).then_some(next));
        }
    }
    let stray = first_dry(&dry)? / area;
    Some((
        stray,
        format!(
            "the set at {} is cut off from that at {}",
            sites.describe(stray),
            sites.describe(first / area)
        ),
    ))
}

/// Floods outward from all of the set at once. The nearest two are those whose floods meet first.
fn near_pair(
    sites: Grid,
    axes: &[usize],
    steps: usize,
    holds: impl Fn(usize) -> bool,
) -> Option<Fault> {
    let mut waiting = VecDeque::from_iter((0..sites.cells()).filter(|&it| holds(it)));
    // Per site, where its flood began and how far away that is.
    let mut reached = vec![None::<(u32, u32)>; sites.cells()];
    waiting.iter().for_each(|&site| reached[site] = Some((site as u32, 0)));
    while let Some(site) = waiting.pop_front() {
        let (source, distance) =
            reached[site].filter(|&(_, distance)| (distance as usize) < steps)?;
        for next in moves(axes).filter_map(|(axis, by)| step(sites, sites.position(site), axis, by))
        {
            match &mut reached[sites.cell(next)] {
                Some((other, its))
                    if *other != source && ((distance + *its + 1) as usize) < steps =>
                {
                    let [a, b] = [source, *other].map(|it| sites.describe(it as usize));
                    return Some((source as usize, format!("{a} and {b} are too near")));
                }
                Some(_) => {}
                dry => {
                    *dry = Some((source, distance + 1));
                    waiting.push_back(sites.cell(next));
                }
            }
        }
    }
    None
}
