//! Small models, and ways to solve them.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use wfclab_model::{Axis, Grid, Output, Problem, Rules, check};
use wfclab_par::{Pool, Regions, Solver, strategies, strategy};
use wfclab_seq::{Hooks, Options, Outcome, Recovery, Status};

/// Rules on `axes` axes under which `second` may follow `first` if `fits` says so.
pub(crate) fn rules(
    weights: &[f64],
    axes: usize,
    fits: impl Fn(Axis, usize, usize) -> bool,
) -> Rules {
    let mut rules = if axes == 3 { Rules::builder_3d(weights) } else { Rules::builder(weights) };
    for &axis in &Axis::ALL[..axes] {
        for first in 0..weights.len() {
            let seconds = Vec::from_iter((0..weights.len()).filter(|&it| fits(axis, first, it)));
            rules.allow_all(axis, &[first], &seconds);
        }
    }
    rules.build().unwrap()
}

/// Anything beside anything.
pub(crate) fn free(weights: &[f64]) -> Rules {
    rules(weights, 2, |_, _, _| true)
}

/// Heights that differ by at most 1 between neighbours. No choice ever fails.
pub(crate) fn slopes(weights: &[f64], axes: usize) -> Rules {
    rules(weights, axes, |_, first, second| first.abs_diff(second) <= 1)
}

/// Each pattern is the direction of the domino's other half. Choices fail often.
pub(crate) fn dominoes(axes: usize) -> Rules {
    rules(&vec![1.0; 2 * axes], axes, |axis, first, second| {
        (first == axis.forward() as usize) == (second == axis.forward().opposite() as usize)
    })
}

/// Two kinds of ground, and a rare bait that leads into a dead end.
///
/// Right of the bait must lie a 2x2 block, whose cells pass a bit round and flip it once. That is
/// impossible, but propagation sees it only once the bit is chosen, and then for both values.
pub(crate) fn traps() -> Rules {
    // The colours of each pattern's edges, in the order of the directions.
    let mut edges = vec![[0; 4], [0; 4], [1, 0, 0, 0]];
    for bit in [0, 1] {
        let (early, late, flipped) = (2 + bit, 4 + bit, 5 - bit);
        edges.extend([[early, 1, early, 0], [0, early, late, 0]]);
        edges.extend([[late, 0, 0, early], [0, late, 0, flipped]]);
    }
    let weights = [&[1.0, 1.0, 0.008][..], &[0.0; 8]].concat();
    rules(&weights, 2, |axis, first, second| {
        let forward = axis.forward();
        edges[first][forward as usize] == edges[second][forward.opposite() as usize]
    })
}

pub(crate) fn chessboard() -> Rules {
    rules(&[1.0; 2], 2, |_, first, second| first != second)
}

pub(crate) fn flat(rules: &Rules, width: usize, height: usize) -> Problem {
    Problem::new(rules, Grid::new(width, height).unwrap()).unwrap()
}

pub(crate) fn torus(rules: &Rules, side: usize) -> Problem {
    Problem::new(rules, Grid::new(side, side).unwrap().wrapping([true, true, false])).unwrap()
}

pub(crate) fn recovering(recovery: Recovery, seed: u64) -> Options {
    let mut options = Options::seeded(seed);
    options.recovery = recovery;
    options
}

pub(crate) fn tuned(rules: &Rules, threads: usize) -> Solver {
    Solver::new(rules, &strategy::tuned(), &Pool::new(threads).unwrap()).unwrap()
}

/// Solves, and holds any output to the checker.
pub(crate) fn solve(
    solver: &Solver,
    problem: &Problem,
    options: &Options,
    regions: Regions,
) -> Outcome {
    let outcome = solver.solve(problem, options, regions, Hooks::default()).unwrap();
    if let Some(output) = &outcome.output {
        check(problem, output).unwrap();
    }
    let complete = outcome.output.as_ref().is_some_and(Output::is_complete);
    assert_eq!(complete, outcome.status == Status::Solved);
    outcome
}

/// The outcome, on which every strategy must agree.
pub(crate) fn by_every_strategy(problem: &Problem, options: &Options, regions: Regions) -> Outcome {
    let pool = Pool::new(2).unwrap();
    let expected = solve(&tuned(problem.rules(), 1), problem, options, regions);
    for strategy in strategies() {
        let solver = Solver::new(problem.rules(), &strategy, &pool).unwrap();
        assert_same(&solve(&solver, problem, options, regions), &expected, strategy.name());
    }
    expected
}

/// All but the propagator's work must be equal.
#[track_caller]
pub(crate) fn assert_same(found: &Outcome, expected: &Outcome, what: impl std::fmt::Debug) {
    let [ours, theirs] =
        [found, expected].map(|it| (it.status, it.tally, it.regions, &it.conflict));
    assert_eq!(ours, theirs, "{what:?}");
    assert!(found.output == expected.output, "{what:?}: the outputs differ");
}

/// The patterns of a solved outcome.
#[track_caller]
pub(crate) fn patterns(outcome: &Outcome) -> Vec<usize> {
    assert_eq!(outcome.status, Status::Solved);
    let output = outcome.output.as_ref().unwrap();
    (0..output.grid().cells()).map(|cell| output.pattern(cell).unwrap()).collect()
}

/// Turns a hang into a failure. The limit is far above what any test here takes.
pub(crate) fn without_hanging(test: impl FnOnce() + Send + 'static) {
    let (running, ended) = channel::<()>();
    let thread = std::thread::spawn(move || {
        let _running = running;
        test();
    });
    assert_ne!(ended.recv_timeout(Duration::from_secs(300)), Err(RecvTimeoutError::Timeout));
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
}

/// Jeandel and Rao's tiles, which fill a rectangle only after many dead ends.
pub(crate) fn wang_tiles() -> Rules {
    let tiles: Vec<&[u8]> = "2421 2220 1131 1232 3133 0131 0001 3102 0212 1214 3312"
        .split(' ')
        .map(str::as_bytes)
        .collect();
    rules(&[1.0; 11], 2, |axis, first, second| match axis {
        Axis::X => tiles[first][0] == tiles[second][2],
        _ => tiles[first][3] == tiles[second][1],
    })
}
