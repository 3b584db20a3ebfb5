//! Propagations that are wide enough to be shared, and in which threads meet at the same cells.

use wfclab_model::{Axis, Error, Grid, Rules, Strategy};

use super::cases::Random;
use super::fixed_point::{Decisions, check_decisions};
use crate::Pool;

/// Patterns, and the side of the grid. A slow strategy takes the square of the patterns for a revision.
const SLOPES: [(usize, usize); 2] = [(12, 176), (70, 48)];
const COLOURS: usize = 8;
const BOARD_SIDE: usize = 48;
/// A race may need many tries, so a parallel strategy plays the board so often.
const GAMES: usize = 120;

/// Returns the revisions that ran in parallel. It plays one game in so many.
pub(super) fn check(
    strategy: &Strategy,
    pool: &Pool,
    seed: u64,
    one_in: usize,
) -> Result<u64, Error> {
    let (mut random, mut in_parallel) = (Random::new(seed, u64::MAX), 0);
    let mut check = |kind, rules: Rules, grid, games: Vec<Decisions>| {
        let patterns = rules.patterns();
        let named = |fault| {
            Error::new(format!(
                "the {kind} case of seed {seed} ({patterns} patterns on {grid}): {fault}"
            ))
        };
        check_decisions(strategy, pool, &rules, grid, &games)
            .map(|it| in_parallel += it)
            .map_err(named)
    };
    for (patterns, side) in SLOPES.into_iter().step_by(one_in) {
        let grid = Grid::new(side, side)?.wrapping([random.one_in(2), random.one_in(2), false]);
        let sound = hills(grid, patterns, &mut random);
        // Two neighbours at the least and the greatest height, after all the rest.
        let cliff = [(grid.cells() - 2, 0), (grid.cells() - 1, patterns - 1)];
        let doomed =
            sound.iter().copied().filter(|&(cell, _)| cell < cliff[0].0).chain(cliff).collect();
        check("wide", rules(patterns, |a, b| a.abs_diff(b) <= 1)?, grid, vec![doomed, sound])?;
    }
    let grid = Grid::new(BOARD_SIDE, BOARD_SIDE)?.wrapping([true, true, false]);
    let games = if pool.threads() > 1 { GAMES / one_in } else { 1 };
    let games = (0..games).map(|game| board(grid, game, &mut random)).collect();
    check("contended", rules(COLOURS, |a, b| a != b)?, grid, games)?;
    Ok(in_parallel)
}

fn rules(patterns: usize, fit: fn(usize, usize) -> bool) -> Result<Rules, Error> {
    let mut rules = Rules::builder(&vec![1.0; patterns]);
    for (a, axis) in (0..patterns).flat_map(|it| [(it, Axis::X), (it, Axis::Y)]) {
        rules.allow_all(axis, &[a], &Vec::from_iter((0..patterns).filter(|&b| fit(a, b))));
    }
    rules.build()
}

/// Some cells of a landscape whose neighbours differ by at most 1 in height.
fn hills(grid: Grid, heights: usize, random: &mut Random) -> Decisions {
    let height = |cell| {
        let [x, y] = [0, 1].map(|axis| grid.position(cell)[axis].abs_diff(grid.size()[axis] / 2));
        ((x + y) / 2).min(heights - 1)
    };
    (0..grid.cells()).filter(|_| random.one_in(8)).map(|cell| (cell, height(cell))).collect()
}

/// Colours for the black squares of a chessboard. Each bans its own from the white ones around it, just once,
/// so a lost update stays lost. Their order changes by the `game`, to bring threads together however they
/// divide it.
fn board(grid: Grid, game: usize, random: &mut Random) -> Decisions {
    let is_black = |&cell: &usize| grid.position(cell).iter().sum::<usize>().is_multiple_of(2);
    let mut cells = Vec::from_iter((0..grid.cells()).filter(is_black));
    let half = cells.len() / 2;
    if !game.is_multiple_of(3) {
        cells.sort_by_key(|&cell| grid.position(cell)[1] % 2);
    }
    if game % 3 == 2 {
        cells[half..].reverse();
    }
    cells.into_iter().map(|cell| (cell, random.below(COLOURS))).collect()
}
