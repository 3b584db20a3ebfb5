//! Cases that users of other WFC libraries have tripped over, each on every strategy.

use wfclab_model::input::{Input, Model, Picture, Settings};
use wfclab_model::{Problem, Rules};
use wfclab_par::{Pool, Regions};
use wfclab_seq::{Options, Outcome, Recovery, Status};

use crate::support::*;

fn agreed(problem: &Problem, seed: u64) -> Outcome {
    by_every_strategy(problem, &Options::seeded(seed), Regions::Auto)
}

fn overlapping(picture: &Picture, change: impl FnOnce(&mut Settings)) -> Model {
    let mut settings = Settings::default();
    settings.symmetry = Some(1);
    change(&mut settings);
    Input::from_picture("test", picture.clone()).entry(0).unwrap().load(&settings).unwrap()
}

#[test]
fn a_picture_of_distinct_pixels_gives_itself_and_nothing_larger() {
    let picture = Picture::from_fn(4, 4, |x, y| [x as u8 * 60, y as u8 * 60, 0, 255].into());
    let model = overlapping(&picture, |it| (it.n, it.periodic_input) = (Some(3), Some(false)));
    let same_size = agreed(&model.problem([4, 4, 1], false).unwrap(), 0);
    assert_eq!(model.render(&same_size.output.unwrap()).unwrap(), picture);
    assert_eq!(agreed(&model.problem([5, 5, 1], false).unwrap(), 0).status, Status::Unsatisfiable);
}

#[test]
fn ground_lies_along_the_bottom_only() {
    const SOIL: [u8; 4] = [120, 70, 20, 255];
    let picture =
        Picture::from_fn(6, 8, |_, y| if y == 7 { SOIL } else { [0, 0, 255, 255] }.into());
    for periodic_input in [true, false] {
        let model = overlapping(&picture, |it| {
            (it.ground, it.periodic_input) = (Some(true), Some(periodic_input));
        });
        // An unwrapped sample never shows sky below soil, so its output cannot wrap.
        for periodic in [false, periodic_input] {
            let outcome = agreed(&model.problem([20, 12, 1], periodic).unwrap(), 1);
            let drawn = model.render(&outcome.output.unwrap()).unwrap();
            assert_eq!(drawn.dimensions(), (20, 12));
            assert!(drawn.enumerate_pixels().all(|(_, y, it)| (it.0 == SOIL) == (y == 11)));
        }
    }
}

#[test]
fn a_tile_that_may_not_touch_itself_fills_one_cell_and_no_more() {
    let loner = Rules::builder(&[1.0]).build().unwrap();
    assert_eq!(patterns(&agreed(&flat(&loner, 1, 1), 0)), [0]);
    for problem in [flat(&loner, 1, 2), flat(&loner, 2, 1), torus(&loner, 1)] {
        assert_eq!(agreed(&problem, 0).status, Status::Unsatisfiable);
    }
}

#[test]
fn a_tile_with_no_rule_is_never_chosen() {
    let only_a = rules(&[1.0, 100.0], 2, |_, first, second| (first, second) == (0, 0));
    for seed in 0..20 {
        let outcome = agreed(&flat(&only_a, 3, 3), seed);
        assert_eq!((patterns(&outcome), outcome.tally.contradictions), (vec![0; 9], 0));
    }
}

#[test]
fn clashing_pins_in_the_far_corner_are_named_with_no_retry() {
    let mut problem = flat(&slopes(&[1.0; 3], 2), 64, 64);
    problem.pin([0, 2000, 4094], &[0]).unwrap();
    problem.pin([4095], &[2]).unwrap();
    for &recovery in Recovery::ALL {
        let outcome = by_every_strategy(&problem, &recovering(recovery, 0), Regions::Auto);
        assert_eq!(outcome.status, Status::Unsatisfiable);
        assert_eq!((outcome.tally.attempts, outcome.tally.choices), (1, 0));
        let conflict = outcome.conflict.unwrap();
        assert_eq!(conflict.pins, [4094, 4095]);
        assert!(conflict.to_string().ends_with("the pins at (62, 63) and (63, 63)"), "{conflict}");
    }
}

#[test]
fn scaling_the_weights_changes_nothing() {
    let drawn = |scale: f64| {
        patterns(&agreed(&flat(&slopes(&[1.0, 2.0, 3.0].map(|it| it * scale), 2), 12, 12), 3))
    };
    let plain = drawn(1.0);
    assert!((0..3).all(|pattern| plain.contains(&pattern)));
    for scale in [1000.0, 0.1, 1e-300, 1e300] {
        assert_eq!(drawn(scale), plain, "times {scale}");
    }
}

#[test]
fn a_tiny_weight_beside_a_huge_one_stays_possible() {
    let mut problem = flat(&free(&[0.0001, 1000.0, 0.0]), 8, 8);
    problem.ban(0..32, &[1]).unwrap();
    // Had the tiny weight become 0, it would tie with the last pattern in the upper half.
    assert_eq!(patterns(&agreed(&problem, 0)), [[0; 32], [1; 32]].concat());
}

#[test]
fn a_weight_of_zero_is_placed_only_when_pinned_or_when_nothing_else_fits() {
    let mut problem = flat(&slopes(&[1.0, 0.0, 0.0], 2), 7, 7);
    assert_eq!(patterns(&agreed(&problem, 0)), [0; 49]);
    problem.pin([24], &[2]).unwrap();
    let (grid, directions) = (problem.grid(), problem.rules().directions());
    for seed in 0..10 {
        let drawn = patterns(&agreed(&problem, seed));
        for cell in (0..49).filter(|&cell| cell != 24) {
            let mut around = directions.iter().filter_map(|&it| grid.neighbour(cell, it));
            let first_fits = around.all(|it| drawn[it] != 2);
            assert_eq!(drawn[cell] == 0, first_fits, "seed {seed}, cell {cell}");
        }
    }
}

#[test]
fn weights_that_are_all_zero_still_solve() {
    let drawn = patterns(&agreed(&flat(&free(&[0.0; 3]), 8, 8), 0));
    assert!((0..3).all(|pattern| drawn.contains(&pattern)));
}

#[test]
fn senseless_requests_are_errors() {
    for threads in [0, Pool::MAX_THREADS + 1] {
        let error = Pool::new(threads).unwrap_err().to_string();
        assert!(error.contains(&format!("{threads} threads")), "{error}");
    }
    let (solver, problem) = (tuned(&chessboard(), 1), flat(&chessboard(), 9, 9));
    let refusal = |problem, options: Options, regions| {
        solver.solve(problem, &options, regions, Default::default()).unwrap_err().to_string()
    };
    let (other, mut no_attempt) = (flat(&dominoes(2), 9, 9), Options::default());
    no_attempt.attempts = Some(0);
    assert!(refusal(&other, Options::default(), Regions::Off).contains("other rules"));
    assert!(refusal(&problem, no_attempt, Regions::Off).contains("attempt"));
    assert!(refusal(&problem, Options::default(), Regions::Side(0)).contains("regions"));
}
