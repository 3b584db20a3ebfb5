use wfclab_model::{Axis, Grid, Output, Problem, Rules, Wave, check};

use crate::cycle;
use crate::grid::small_grids;

/// Diagonal stripes, which `cycle(3)` allows.
fn stripes(grid: Grid) -> Vec<usize> {
    (0..grid.cells()).map(|cell| grid.position(cell).iter().sum::<usize>() % 3).collect()
}

fn verdict(problem: &Problem, patterns: &[usize]) -> Result<(), String> {
    let output = Output::new(problem.grid(), patterns.iter().copied()).unwrap();
    check(problem, &output).map_err(|it| it.to_string())
}

#[test]
fn seams_count_exactly_where_the_grid_wraps() {
    for grid in small_grids() {
        let closes = (0..3).all(|axis| !grid.wrap()[axis] || grid.size()[axis] == 3);
        let problem = Problem::new(&cycle(3), grid).unwrap();
        assert_eq!(verdict(&problem, &stripes(grid)).is_ok(), closes, "{grid:?}");
    }
}

#[test]
fn any_one_wrong_cell_is_rejected() {
    for grid in small_grids().filter(|it| it.wrap() == [false; 3] && it.cells() > 1) {
        let problem = Problem::new(&cycle(3), grid).unwrap();
        for (cell, shift) in (0..grid.cells()).flat_map(|cell| [(cell, 1), (cell, 2)]) {
            let mut patterns = stripes(grid);
            patterns[cell] = (patterns[cell] + shift) % 3;
            assert!(verdict(&problem, &patterns).is_err(), "{grid} at {cell}");
        }
    }
}

#[test]
fn each_axis_has_its_own_rules_and_its_own_order() {
    let rules =
        Rules::builder(&[1.0; 2]).allow(Axis::X, 0, 1).allow(Axis::Y, 1, 0).build().unwrap();
    for ((width, height), good, bad) in [((2, 1), [0, 1], [1, 0]), ((1, 2), [1, 0], [0, 1])] {
        let problem = Problem::new(&rules, Grid::new(width, height).unwrap()).unwrap();
        assert!(verdict(&problem, &good).is_ok() && verdict(&problem, &bad).is_err());
    }
}

#[test]
fn a_violation_says_where_and_what() {
    let mut problem = Problem::new(&cycle(3), Grid::new(3, 1).unwrap()).unwrap();
    let told = |problem: &Problem, patterns| verdict(problem, patterns).unwrap_err();
    assert_eq!(
        told(&problem, &[0, 1, 1]),
        "cell (1, 0): pattern 1 may not touch pattern 1 at (2, 0)"
    );
    assert_eq!(told(&problem, &[0, 1, 64]), "cell (2, 0): the model has no pattern 64");
    problem.ban([1], &[1]).unwrap();
    assert_eq!(told(&problem, &[0, 1, 2]), "cell (1, 0): pattern 1 breaks a pin");
    let turned = Output::new(Grid::new(1, 3).unwrap(), [1, 2, 0]).unwrap();
    assert_eq!(check(&problem, &turned).unwrap_err().cell(), None);
}

#[test]
fn a_partial_output_passes_only_at_a_fixed_point() {
    let problem = Problem::new(&cycle(3), Grid::new(2, 1).unwrap()).unwrap();
    let fault = |first: u64, second: u64| {
        let mut wave = Wave::new(problem.rules(), problem.grid());
        let _ = (wave.restrict(0, &[first]), wave.restrict(1, &[second]));
        check(&problem, &Output::from_wave(&wave)).err().and_then(|it| it.cell())
    };
    assert_eq!([fault(0b111, 0b111), fault(0b011, 0b110)], [None, None]);
    assert_eq!([fault(0b111, 0b110), fault(0b001, 0b110), fault(0b111, 0)], [0, 1, 1].map(Some));
}

#[test]
fn threads_find_the_same_first_fault() {
    let mut rules = Rules::builder(&[1.0; 2]);
    rules.allow(Axis::X, 0, 0).allow(Axis::Y, 0, 0);
    let grid = Grid::new(300, 400).unwrap();
    let problem = Problem::new(&rules.build().unwrap(), grid).unwrap();
    for wrong in [&[][..], &[119_999], &[60_000, 100_000], &[40_200]] {
        let output =
            Output::new(grid, (0..grid.cells()).map(|it| wrong.contains(&it).into())).unwrap();
        let expected = check(&problem, &output);
        assert_eq!(
            expected.clone().err().and_then(|it| it.cell()),
            wrong.first().map(|it| it - 300)
        );
        for threads in [2, 3, 64] {
            assert_eq!(wfclab_model::check_on_threads(&problem, &output, threads), expected);
        }
    }
}
