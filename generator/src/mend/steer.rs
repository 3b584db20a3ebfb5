//! Pins that no constraint asks for, but that lead to a better grid. They prove nothing: a solve
//! that fails with them is done again without.

use wfclab_model::internal::{Constraint, Demand, pin_sites};
use wfclab_model::{Error, Grid, Output, Problem, bits};
use wfclab_seq::internal::{Root, Task, seed_for};

use super::mender::Stall;
use super::pieces::Pieces;
use super::sites::{Dice, Sites, patterns_showing};

/// A wave of the whole grid is made only up to this size, since there may be no memory for a larger.
const MOST_ROOT_WORDS: usize = 1 << 25;
/// An amount counts things if it asks for at most so many, of a set of at most so many values.
const MOST_THINGS: usize = 24;
const MOST_VALUES: usize = 16;
/// A thing is measured on an empty grid of this side, or a third of it in 3D.
const PROBE: usize = 33;
/// One that reaches this far is planted. Each place that is tried costs a propagation of the grid,
/// up to so many cells in all. A grid past a sixteenth of that has room for mending to do it.
const LARGE: usize = 8;
const PLANTING_CELLS: usize = 1 << 20;
/// A set is all but lacking if its example has so many times as much.
const STARVED: usize = 4;
/// A later grid is meagre with less than so many hundredths of what the first had.
const MEAGRE: usize = 90;
/// The first core has so many hundredths of the area that its set usually has. So many shapes of it
/// are tried, each a little smaller than the last.
const FIRST_CORE: usize = 55;
const SHAPES: usize = 6;

/// The problem with more pins, each if it needs them.
#[derive(Default)]
pub(super) struct Steering {
    /// These hold while the grid is mended, too.
    pub(super) whole_things: Option<Problem>,
    /// This has the pins of the other as well.
    pub(super) core: Option<Problem>,
    core_area: usize,
}

/// How many sites hold each value in a first grid. If that all but lacks a set to connect, which the
/// example has, they are the example's counts, and the grid stalls: one cell is connected, but no level.
pub(super) fn usual_counts(problem: &Problem, sites: Sites) -> (Vec<u64>, Option<Stall>) {
    let own = sites.counts(problem.legend.values());
    let Some(guide) = problem.guide.as_ref().filter(|_| sites.room() == sites.grid.cells()) else {
        return (own, None);
    };
    let aimed = sites.aimed_counts(guide);
    let is_starved = |it: &&Constraint| {
        matches!(it.demand, Demand::Connected(None))
            && STARVED * area_of(&it.members, &own) < area_of(&it.members, &aimed)
    };
    match problem.constraints.iter().find(is_starved).cloned() {
        Some(constraint) => {
            (aimed, Some(Stall { constraint, distance: usize::MAX, attempt: 1, sites }))
        }
        None => (own, None),
    }
}

/// Whether a later grid has too little of a set to connect, to end with most of its `usual` area.
pub(super) fn is_meagre(problem: &Problem, sites: &Sites, usual: &[u64]) -> bool {
    let own = sites.counts(problem.legend.values());
    problem.constraints.iter().any(|it| {
        matches!(it.demand, Demand::Connected(None))
            && 100 * area_of(&it.members, &own) < MEAGRE * area_of(&it.members, usual)
    })
}

fn area_of(members: &[bool], counts: &[u64]) -> usize {
    counts.iter().zip(members).filter(|(_, is_in)| **is_in).map(|(&count, _)| count as usize).sum()
}

/// How to steer a grid, after one that was steered as `last` and came to a `stall`. `usual`
/// counts the first one's values.
pub(super) fn steering(
    task: Task<'_>,
    last: &Steering,
    stall: Option<Stall>,
    usual: &[u64],
) -> Result<Steering, Error> {
    // A partial output shows what is still possible, which no steering may narrow.
    if task.options.limit.is_some() {
        return Ok(Steering::default());
    }
    let whole_things = with_whole_things(task)?;
    let task = Task { problem: whole_things.as_ref().unwrap_or(task.problem), ..task };
    let core = stall.map(|stall| with_core(task, &stall, last.core_area, usual));
    let (core, core_area) = core.transpose()?.flatten().unzip();
    Ok(Steering { whole_things, core, core_area: core_area.unwrap_or(0) })
}

/// The problem with each counted thing kept far enough from the edges to be whole, if that bans
/// anything. A stub that runs off the map is the cheapest pier, and would otherwise always win.
fn with_whole_things(task: Task<'_>) -> Result<Option<Problem>, Error> {
    let (legend, grid) = (&task.problem.legend, task.problem.grid());
    let (sites, mut steered) = (legend.sites(grid)?, None);
    // These have things at their edges on purpose.
    if task.problem.guide.as_ref().is_some_and(|it| it.heights.is_some() || it.keeps_edges) {
        return Ok(None);
    }
    for constraint in &task.problem.constraints {
        let values = Vec::from_iter((0..legend.values()).filter(|&it| constraint.members[it]));
        let Some([1..=MOST_THINGS, most]) =
            constraint.amount().filter(|_| values.len() <= MOST_VALUES)
        else {
            continue;
        };
        let mut are_large = true;
        for &value in &values {
            let reach = reach_of(task, value)?;
            are_large &= reach.as_flattened().iter().any(|&it| it >= LARGE);
            let is_cut = |at: [usize; 3]| {
                (0..3).filter(|&axis| !sites.wrap()[axis]).any(|axis| {
                    let side = sites.size()[axis];
                    let [back, forward] = reach[axis].map(|it| it.min(side / 4));
                    at[axis] < back || at[axis] + forward >= side
                })
            };
            let bans = free_sites(task, sites, |it| it == value).filter(|&at| is_cut(at));
            let bans = Vec::from_iter(bans.map(|at| (at, 0)));
            if !bans.is_empty() {
                let problem = steered.get_or_insert_with(|| task.problem.clone());
                pin_sites(problem, legend, bans, |_, other| other != value)?;
            }
        }
        if are_large {
            let task = Task { problem: steered.as_ref().unwrap_or(task.problem), ..task };
            steered = with_one_planted(task, &constraint.members, most == 1)?.or(steered);
        }
    }
    Ok(steered)
}

/// The positions that the pins let hold something else than what `is_ours` picks.
fn free_sites(
    task: Task<'_>,
    sites: Grid,
    is_ours: impl Fn(usize) -> bool,
) -> impl Iterator<Item = [usize; 3]> {
    let (problem, legend) = (task.problem, &task.problem.legend);
    let positions = (0..sites.cells()).map(move |site| sites.position(site));
    positions.filter(move |&at| !problem.values_at(legend, at).all(&is_ours))
}

/// The problem with a thing pinned where there is room for it, unless one is pinned already. No
/// window of a full grid has that room.
fn with_one_planted(
    task: Task<'_>,
    members: &[bool],
    is_alone: bool,
) -> Result<Option<Problem>, Error> {
    let (legend, grid) = (&task.problem.legend, task.problem.grid());
    if grid.cells() > PLANTING_CELLS / 16 {
        return Ok(None);
    }
    let sites = legend.sites(grid)?;
    let free = Vec::from_iter(free_sites(task, sites, |it| members[it]));
    if free.len() < sites.cells() {
        return Ok(None);
    }
    let Some(prospects) = root(task) else { return Ok(None) };
    let may_hold = |&cell: &usize| prospects.patterns(cell).any(|it| members[legend.value(it, 0)]);
    let mut places = Vec::from_iter((0..grid.cells()).filter(may_hold));
    places.sort_by_cached_key(|&cell| seed_for(!task.options.seed, cell as u64));
    for &cell in places.iter().take(PLANTING_CELLS / grid.cells()) {
        let (place, mut problem) = (grid.position(cell), task.problem.clone());
        let pins = free
            .iter()
            .filter(|&&at| is_alone || at == place)
            .map(|&at| (at, usize::from(at == place)));
        pin_sites(&mut problem, legend, pins, |is_place, value| members[value] == (is_place == 1))?;
        if root(Task { problem: &problem, ..task }).is_some() {
            return Ok(Some(problem));
        }
    }
    Ok(None)
}

/// How far the thing that `value` is part of reaches from it, back and forward along each axis.
/// The thing is the cells that it keeps from holding the commonest value.
fn reach_of(task: Task<'_>, value: usize) -> Result<[[usize; 2]; 3], Error> {
    let (legend, rules, whole) = (&task.problem.legend, task.problem.rules(), task.problem.grid());
    let mut weights = vec![0; legend.values()];
    for (pattern, &weight) in rules.weights().iter().enumerate() {
        weights[legend.value(pattern, 0)] += u64::from(weight);
    }
    let commonest = (0..weights.len()).max_by_key(|&it| weights[it]).unwrap_or(0);
    let side = if whole.size()[2] > 1 { PROBE / 3 } else { PROBE };
    let grid = whole.part([0; 3], whole.size().map(|it| it.min(side)))?.wrapping([false; 3]);
    let (middle, mut probe) = (grid.size().map(|it| it / 2), task.problem.unpinned_on(grid)?);
    probe.pin_at(middle, &legend.showing(rules.patterns(), 0, |it| it == value))?;
    let Some(root) = root(Task { problem: &probe, ..task }) else { return Ok([[0; 2]; 3]) };
    let is_taken = |&cell: &usize| root.patterns(cell).all(|it| legend.value(it, 0) != commonest);
    let thing = Vec::from_iter((0..grid.cells()).filter(is_taken).map(|cell| grid.position(cell)));
    Ok([0, 1, 2].map(|axis| {
        let along = || thing.iter().map(|position| position[axis]);
        [along().min(), along().max()].map(|end| end.map_or(0, |it| it.abs_diff(middle[axis])))
    }))
}

/// What the pins alone leave to each cell, unless they clash or that takes too much memory.
pub(super) fn root(task: Task<'_>) -> Option<Output> {
    let words = task.problem.grid().cells().saturating_mul(task.problem.rules().words());
    let root = (words <= MOST_ROOT_WORDS).then(|| Root::new(task.solver, task.problem))?;
    root.ok().map(Root::into_output)
}

/// The problem with a solid box of a set in its middle, if the set's pieces would not join and
/// the rules allow that. Stiff shapes, such as shores, cannot be led from piece
/// to piece, but the search can close one around a core; the other pieces may then go. The
/// box is sized by what became of the last, and its area comes with it.
fn with_core(
    task: Task<'_>,
    stall: &Stall,
    last_area: usize,
    usual: &[u64],
) -> Result<Option<(Problem, usize)>, Error> {
    let (members, grid) = (&stall.constraint.members, task.problem.grid());
    // One stray piece may be bad luck, and a plain grid looks more like its example.
    if !matches!(stall.constraint.demand, Demand::Connected(None))
        || stall.attempt == 1 && stall.distance == 1
    {
        return Ok(None);
    }
    let usual = area_of(members, usual);
    let pieces = Pieces::new(&stall.sites, members, None).pieces;
    let largest = pieces.iter().map(|piece| piece.size).fold(1, usize::max);
    let mut area = match last_area {
        0 => usual * FIRST_CORE / 100,
        _ => usual.min(last_area * usual / largest),
    };
    let allowed = patterns_showing(task.problem, 0, |value| members[value]);
    // What is pinned to something else stays so.
    let can_join = |cell| task.problem.domain(cell).iter().zip(&allowed).any(|(a, b)| a & b != 0);
    let ([width, height, layers], mut dice) = (grid.size(), Dice(task.options.seed));
    for _ in 0..SHAPES {
        let eighths = 4 << dice.below(3) | dice.below(4);
        let across = (area / layers * width / height * eighths / 8).isqrt().clamp(1, width);
        let size = [across, (area / layers / across).clamp(1, height), layers];
        let is_inside = |at: [usize; 3]| {
            (0..3).all(|axis| {
                at[axis].wrapping_sub((grid.size()[axis] - size[axis]) / 2) < size[axis]
            })
        };
        let cells =
            (0..grid.cells()).filter(|&cell| is_inside(grid.position(cell)) && can_join(cell));
        let mut problem = task.problem.clone();
        problem.pin(cells, &Vec::from_iter(bits::ones(&allowed)))?;
        if root(Task { problem: &problem, ..task }).is_some() {
            return Ok(Some((problem, area)));
        }
        area -= area / 16;
    }
    Ok(None)
}
