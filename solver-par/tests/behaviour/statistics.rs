//! Speed must not change what is drawn. The seeds are fixed, so these pass or fail for good.

use std::sync::Mutex;

use wfclab_model::{Heuristic, Problem};
use wfclab_par::Regions;
use wfclab_seq::{Event, Hooks, Options, Solver, Step};

use crate::support::*;

/// Pearson's test of `counts` against `weights`, which a fair sample fails about once in 30,000.
fn follows(counts: &[usize], weights: &[f64]) -> bool {
    let scale = counts.iter().sum::<usize>() as f64 / weights.iter().sum::<f64>();
    let (mut statistic, mut freedom) = (0.0, -1.0);
    for (&count, &weight) in counts.iter().zip(weights) {
        if weight > 0.0 {
            statistic += (count as f64 - weight * scale).powi(2) / (weight * scale);
            freedom += 1.0;
        } else if count > 0 {
            return false;
        }
    }
    // Wilson and Hilferty: the cube root of the statistic per degree of freedom is about normal.
    let variance: f64 = 2.0 / (9.0 * freedom);
    (statistic / freedom).cbrt() < 1.0 - variance + 4.0 * variance.sqrt()
}

fn histogram(bins: usize, values: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let mut counts = vec![0; bins];
    values.into_iter().for_each(|value| counts[value] += 1);
    counts
}

#[test]
fn choices_follow_the_weights_of_what_is_left() {
    for count in [3, 16, 40, 100, 200, 600] {
        let mut weights = Vec::from_iter((0..count).map(|it| 1.0 + (it * 5 % 7) as f64));
        let mut problem = flat(&free(&weights), 160, 160);
        let banned = Vec::from_iter((1..count).step_by(5));
        problem.ban(0..160 * 160, &banned).unwrap();
        banned.iter().for_each(|&pattern| weights[pattern] = 0.0);
        let solver = tuned(problem.rules(), 2);
        for &heuristic in Heuristic::ALL {
            let mut options = Options::seeded(count as u64);
            options.heuristic = heuristic;
            let regions =
                if heuristic == Heuristic::Mrv { Regions::Side(32) } else { Regions::Off };
            let counts = histogram(count, patterns(&solve(&solver, &problem, &options, regions)));
            assert!(follows(&counts, &weights), "{count} patterns, {heuristic}: {counts:?}");
            let flattened = Vec::from_iter(weights.iter().map(|it| it.powf(0.8)));
            assert!(!follows(&counts, &flattened), "the test cannot tell a bias");
        }
    }
}

#[test]
fn one_choice_tells_nothing_of_the_next_or_of_another_region() {
    let problem = flat(&free(&[1.0, 3.0]), 128, 128);
    let mut options = Options::seeded(5);
    options.heuristic = Heuristic::Scanline;
    let drawn = patterns(&solve(&tuned(problem.rules(), 2), &problem, &options, Regions::Side(16)));
    for apart in [1, 16, 16 * 128] {
        let firsts = (0..drawn.len()).filter(|cell| cell / apart % 2 == 0);
        let counts = histogram(4, firsts.map(|cell| 2 * drawn[cell] + drawn[cell + apart]));
        assert!(follows(&counts, &[1.0, 3.0, 3.0, 9.0]), "{apart} apart: {counts:?}");
    }
}

/// For each of `seeds` seeds, the cells in the order that they were chosen.
fn orders(problem: &Problem, heuristic: Heuristic, seeds: u64) -> Vec<Vec<usize>> {
    let solver = Solver::new(problem.rules());
    let order = |seed| {
        let cells = Mutex::new(Vec::new());
        let on_step = |step: &Step<'_>| {
            if let Event::Choice { cell, .. } = step.event() {
                cells.lock().unwrap().push(cell);
            }
        };
        let (mut options, mut hooks) = (Options::seeded(seed), Hooks::default());
        options.heuristic = heuristic;
        hooks.on_step = Some(&on_step);
        solver.solve_with(problem, &options, hooks).unwrap();
        cells.into_inner().unwrap()
    };
    (0..seeds).map(order).collect()
}

#[test]
fn ties_between_cells_are_broken_evenly() {
    let problem = flat(&free(&[1.0, 2.0]), 10, 7);
    for heuristic in [Heuristic::Entropy, Heuristic::Mrv] {
        let orders = orders(&problem, heuristic, 3000);
        for turn in [0, 1, 35, 69] {
            let counts = histogram(70, orders.iter().map(|order| order[turn]));
            assert!(follows(&counts, &[1.0; 70]), "{heuristic}, choice {turn}: {counts:?}");
        }
    }
}

#[test]
fn ties_that_a_propagation_makes_are_broken_evenly() {
    // The first choice narrows its four neighbours alike, and no other cell.
    let problem = torus(&rules(&[1.0; 6], 2, |_, first, second| first != second), 5);
    let (grid, directions) = (problem.grid(), problem.rules().directions());
    for heuristic in [Heuristic::Entropy, Heuristic::Mrv] {
        let side = |order: Vec<usize>| {
            directions
                .iter()
                .position(|&it| grid.neighbour(order[0], it) == Some(order[1]))
                .unwrap()
        };
        let counts = histogram(4, orders(&problem, heuristic, 3000).into_iter().map(side));
        assert!(follows(&counts, &[1.0; 4]), "{heuristic}: {counts:?}");
    }
}

#[test]
fn each_heuristic_takes_cells_in_its_own_order() {
    let mut problem = flat(&free(&[1.0, 1.0, 1.0, 100.0]), 3, 1);
    problem.pin([0], &[0, 1, 2]).unwrap();
    problem.pin([1], &[0, 1]).unwrap();
    for (heuristic, expected) in [
        (Heuristic::Entropy, [2, 1, 0]),
        (Heuristic::Mrv, [1, 0, 2]),
        (Heuristic::Scanline, [0, 1, 2]),
    ] {
        assert_eq!(orders(&problem, heuristic, 10), [expected; 10], "{heuristic}");
    }
}
