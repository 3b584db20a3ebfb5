//! The search's own loop for few patterns makes exactly the choices of the general search.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use wfclab_model::{Contradiction, Heuristic, Prepared, Propagator, Rules, Strategy, Wave};
use wfclab_par::{Pool, Regions, Solver, strategy};
use wfclab_seq::{Hooks, LookAhead, Options, Recovery};

use crate::support::{chessboard, dominoes, flat, rules, slopes, torus, traps};

/// Tiles with one of two colours on each edge, and so many of the 16 kinds, round after round.
fn wang(tiles: usize) -> Rules {
    let weights = Vec::from_iter((0..tiles).map(|it| [1.0, 0.0, 7.5, 0.01, 2.0][it % 5]));
    let edge = |tile: usize, side: usize| (tile * 7 % 16) >> side & 1;
    rules(&weights, 2, |axis, first, second| {
        edge(first, axis.forward() as usize) == edge(second, axis.forward().opposite() as usize)
    })
}

#[test]
fn it_gives_the_outputs_and_counts_of_the_general_search() {
    let wangs = [5, 8, 9, 12, 13, 16, 17, 24, 25, 32].map(wang);
    let others = [
        chessboard(),
        rules(&[1.0; 3], 2, |_, a, b| a != b),
        dominoes(2),
        traps(),
        slopes(&[1.0; 11], 2),
        slopes(&[1.0; 20], 2),
    ];
    let (pool, mut seed, mut contradictions) = (Pool::new(1).unwrap(), 0, 0);
    for rules in wangs.iter().chain(&others) {
        let solvers = [true, false]
            .map(|it| Solver::new(rules, &strategy::tuned().sprinting(it), &pool).unwrap());
        for &recovery in Recovery::ALL {
            for &heuristic in Heuristic::ALL {
                seed += 1;
                let mut problem =
                    if seed % 2 == 0 { torus(rules, 20) } else { flat(rules, 75, 58) };
                problem.pin((seed % 5 == 0).then_some(77), &[0, 2 % rules.patterns()]).unwrap();
                let look_ahead = LookAhead::ALL[seed as usize / 2 % 2];
                let mut options = Options::seeded(seed)
                    .recovery(recovery)
                    .heuristic(heuristic)
                    .look_ahead(look_ahead)
                    .attempts(3u32);
                options.limit = (seed % 11 == 0).then_some(90);
                let regions = if seed % 7 == 0 { Regions::Side(16) } else { Regions::Off };
                let [found, expected] = solvers.each_ref().map(|solver| {
                    let outcome =
                        solver.solve(&problem, &options, regions, Hooks::default()).unwrap();
                    (outcome.status, outcome.tally, outcome.output)
                });
                assert!(found == expected, "{} patterns, {options:?}", rules.patterns());
                contradictions += found.1.contradictions;
            }
        }
    }
    // One choice narrows more cells than the loop's queue holds.
    let (board, options) = (flat(&chessboard(), 75, 58), Options::seeded(1));
    let solve = |strategy| {
        wfclab_seq::Solver::with_strategy(board.rules(), &strategy)?.solve(&board, &options)
    };
    assert!(solve(strategy::tuned()).unwrap().output == solve(strategy::queue()).unwrap().output);
    assert!(contradictions > 1000, "only {contradictions} were handed over");
}

static CALLS: AtomicU64 = AtomicU64::new(0);

struct Counted<T>(T);

impl Prepared for Counted<Box<dyn Prepared>> {
    fn propagator<'a>(&'a self, wave: &Wave) -> Box<dyn Propagator + 'a> {
        Box::new(Counted(self.0.propagator(wave)))
    }
}

impl Propagator for Counted<Box<dyn Propagator + '_>> {
    fn propagate(&mut self, wave: &mut Wave, changed: &[usize]) -> Result<(), Contradiction> {
        CALLS.fetch_add(1, Relaxed);
        self.0.propagate(wave, changed)
    }
}

#[test]
fn it_makes_nearly_every_choice_but_only_for_a_strategy_that_allows_it() {
    let counted = Strategy::with_tables("counted", "", |rules, threads| {
        Ok(Box::new(Counted(strategy::queue().prepare(rules, threads)?)))
    });
    for (rules, sprints) in [16, 32].map(wang).iter().flat_map(|it| [(it, true), (it, false)]) {
        let solver =
            wfclab_seq::Solver::with_strategy(rules, &counted.clone().sprinting(sprints)).unwrap();
        let choices =
            solver.solve(&flat(rules, 40, 40), &Options::seeded(1)).unwrap().tally.choices;
        let calls = CALLS.swap(0, Relaxed);
        assert!(
            if sprints { calls < choices / 100 } else { calls > choices },
            "{calls} for {choices}"
        );
    }
}
