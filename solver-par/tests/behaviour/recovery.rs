//! Recovery, pins and proofs.

use wfclab_model::{Grid, Heuristic, Problem};
use wfclab_par::Regions;
use wfclab_seq::{Options, Recovery, Status};

use crate::support::*;

/// In scanline order the bait of `traps` is on offer at every cell.
fn in_reading_order(recovery: Recovery, seed: u64) -> Options {
    let mut options = recovering(recovery, seed);
    options.heuristic = Heuristic::Scanline;
    options
}

#[test]
fn pins_and_bans_survive_every_recovery() {
    let mut problem = flat(&traps(), 20, 20);
    let (pinned, banned) = (Vec::from_iter((1..400).step_by(7)), 200..220);
    problem.pin(pinned.clone(), &[0]).unwrap();
    problem.ban(banned.clone(), &[1]).unwrap();
    let solver = tuned(problem.rules(), 1);
    for &recovery in Recovery::ALL {
        let mut recovered = Vec::new();
        for seed in 0..40 {
            let outcome = solve(&solver, &problem, &in_reading_order(recovery, seed), Regions::Off);
            let drawn = patterns(&outcome);
            assert!(pinned.iter().all(|&cell| drawn[cell] == 0), "{recovery}, seed {seed}");
            assert!(banned.clone().all(|cell| drawn[cell] != 1), "{recovery}, seed {seed}");
            let undone = match recovery {
                Recovery::Restart => outcome.tally.attempts > 1,
                _ => outcome.tally.reopened > 0,
            };
            recovered.extend(undone.then_some(seed));
        }
        assert!(recovered.len() >= 5, "{recovery} was hardly tested: {recovered:?}");
        by_every_strategy(&problem, &in_reading_order(recovery, recovered[0]), Regions::Off);
    }
}

#[test]
fn rewind_and_repair_finish_where_restarting_gives_up() {
    let problem = flat(&traps(), 96, 96);
    let solver = tuned(problem.rules(), 1);
    let mut restart = in_reading_order(Recovery::Restart, 0);
    restart.attempts = Some(3);
    let outcome = solve(&solver, &problem, &restart, Regions::Off);
    assert_eq!((outcome.status, outcome.tally.attempts), (Status::GaveUp, 3));
    assert_eq!(outcome.conflict, None);
    for recovery in [Recovery::Rewind, Recovery::Repair] {
        let outcome = solve(&solver, &problem, &in_reading_order(recovery, 0), Regions::Off);
        assert_eq!((outcome.status, outcome.tally.attempts), (Status::Solved, 1), "{recovery}");
    }
}

#[test]
fn an_odd_wrapped_chessboard_is_proved_unsatisfiable_at_once() {
    for &recovery in Recovery::ALL {
        for &heuristic in Heuristic::ALL {
            let mut options = recovering(recovery, 1);
            options.heuristic = heuristic;
            let outcome = by_every_strategy(&torus(&chessboard(), 47), &options, Regions::Auto);
            assert_eq!(outcome.status, Status::Unsatisfiable);
            assert_eq!((outcome.tally.attempts, outcome.tally.choices), (1, 1));
            assert!(outcome.conflict.unwrap().pins.is_empty());
        }
    }
    let even = by_every_strategy(&torus(&chessboard(), 48), &Options::default(), Regions::Auto);
    assert_eq!(even.status, Status::Solved);
}

#[test]
fn a_problem_with_no_solution_and_no_short_proof_ends_within_its_budget() {
    // Dominoes cannot cover an odd number of cells, but no propagation sees that.
    let problem = torus(&dominoes(2), 9);
    for &recovery in Recovery::ALL {
        let mut options = recovering(recovery, 0);
        options.attempts = Some(2);
        let outcome = solve(&tuned(problem.rules(), 1), &problem, &options, Regions::Off);
        assert_eq!((outcome.status, outcome.tally.attempts), (Status::GaveUp, 2), "{recovery}");
    }
}

#[test]
fn a_conflict_names_the_pins_that_clash_and_no_others() {
    let grid = Grid::new_3d(9, 9, 9).unwrap();
    let mut problem = Problem::new(&slopes(&[1.0; 6], 3), grid).unwrap();
    let [low, high] = [[4, 4, 3], [5, 5, 5]].map(|it| grid.cell(it));
    problem.pin([0, low, grid.cell([8, 0, 0])], &[0]).unwrap();
    problem.pin([high, grid.cells() - 1], &[5]).unwrap();
    let conflict = by_every_strategy(&problem, &Options::default(), Regions::Off).conflict.unwrap();
    assert_eq!(conflict.pins, [low, high]);
    assert!(conflict.to_string().contains("(4, 4, 3) and (5, 5, 5)"), "{conflict}");
}

#[test]
fn a_cell_with_every_pattern_banned_is_its_own_conflict() {
    let mut problem = flat(&free(&[1.0; 2]), 5, 5);
    problem.pin([3, 17], &[0]).unwrap();
    problem.ban([17], &[0]).unwrap();
    let conflict = by_every_strategy(&problem, &Options::default(), Regions::Off).conflict.unwrap();
    assert_eq!((conflict.cell, conflict.pins), (17, vec![17]));
}

#[test]
fn a_limit_leaves_a_valid_partial_output() {
    let problem = flat(&free(&[1.0; 3]), 10, 10);
    for (limit, status) in [(0, Status::Partial), (99, Status::Partial), (100, Status::Solved)] {
        let mut options = Options::default();
        options.limit = Some(limit);
        let outcome = by_every_strategy(&problem, &options, Regions::Side(4));
        let output = outcome.output.unwrap();
        let decided = (0..100).filter_map(|cell| output.pattern(cell)).count();
        assert_eq!((outcome.status, decided as u64), (status, limit));
    }
}

#[test]
fn repairs_by_fewest_patterns_come_to_an_end() {
    without_hanging(|| {
        let mut problem = torus(&rules(&[1.0; 3], 2, |_, a, b| a != b), 20);
        problem.pin([77], &[0, 2]).unwrap();
        let (solver, mut reopened) = (wfclab_seq::Solver::new(problem.rules()), 0);
        for seed in 138..143 {
            let options = recovering(Recovery::Repair, seed).heuristic(Heuristic::Mrv);
            let outcome = solver.solve(&problem, &options).unwrap();
            assert_eq!(outcome.status, Status::Solved);
            reopened += outcome.tally.reopened;
        }
        assert!(reopened > 0);
    });
}
