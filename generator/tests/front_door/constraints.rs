//! Constraints, against plain counting on the map and against brute force.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

use wfclab_generator::{
    Axis, Direction, Engine, ErrorKind, Generator, Grid, Output, Pool, Regions, Request, Ruleset,
    Set, Stagger, strategies, strategy,
};
use wfclab_model::check;
use wfclab_seq::internal::seed_for;

use crate::spy::spied;
use crate::support::*;

/// The steps from `start` to each cell, through the cells that are `open`.
fn steps(grid: Grid, start: usize, open: impl Fn(usize) -> bool) -> Vec<Option<usize>> {
    let (mut found, mut waiting) = (vec![None; grid.cells()], VecDeque::from([(start, 0)]));
    while let Some((cell, distance)) = waiting.pop_front() {
        if open(cell) && found[cell].is_none() {
            found[cell] = Some(distance);
            waiting
                .extend(grid.neighbours(cell).into_iter().flatten().map(|it| (it, distance + 1)));
        }
    }
    found
}

#[derive(Clone, Copy, Debug)]
enum Demand {
    Connected(u8),
    Amount(u8, usize, usize),
    Apart(u8, usize),
    Left(u8),
}

impl Demand {
    fn ask(self, request: Request<u8>) -> Request<u8> {
        match self {
            Self::Connected(it) => request.connected(Set::of([it])),
            Self::Amount(it, least, most) => request.amount(Set::of([it]), least..=most),
            Self::Apart(it, steps) => request.apart(Set::of([it]), steps),
            Self::Left(it) => request.border(&[Axis::X.forward().opposite()], Set::of([it])),
        }
    }

    fn holds(self, grid: Grid, values: &[u8]) -> bool {
        let (Self::Connected(value)
        | Self::Amount(value, ..)
        | Self::Apart(value, _)
        | Self::Left(value)) = self;
        let set = Vec::from_iter((0..values.len()).filter(|&it| values[it] == value));
        match self {
            Self::Connected(_) => set.first().is_some_and(|&first| {
                steps(grid, first, |it| values[it] == value).iter().flatten().count() == set.len()
            }),
            Self::Amount(_, least, most) => (least..=most).contains(&set.len()),
            Self::Apart(_, least) => set.iter().all(|&a| {
                let away = steps(grid, a, |_| true);
                set.iter().all(|&b| a == b || away[b] >= Some(least))
            }),
            Self::Left(_) => values.chunks(grid.size()[0]).all(|row| row[0] == value),
        }
    }
}

#[test]
fn tiny_grids_agree_with_brute_force() {
    let shapes = [
        (None, [3, 2, 1], false),
        (None, [7, 1, 1], false),
        (None, [3, 2, 1], true),
        (None, [2, 1, 3], false),
        (Some(Stagger::ALL[0]), [2, 3, 1], false),
        (Some(Stagger::ALL[3]), [2, 3, 1], false),
    ];
    let (mut solved, mut proved, mut missed) = (0, 0, 0);
    for seed in 0..600 {
        let below = |salt, bound: usize| (seed_for(seed, salt) % bound as u64) as usize;
        let (stagger, size, wraps) = shapes[seed as usize % shapes.len()];
        let demand = |at: u64| {
            let (value, number) = (below(at, 3) as u8, below(at + 1, 5));
            match below(at + 2, if wraps { 3 } else { 4 }) {
                0 => Demand::Connected(value),
                1 => Demand::Amount(value, number, number + below(at + 3, 2)),
                2 => Demand::Apart(value, number + 1),
                _ => Demand::Left(value),
            }
        };
        let demands = [0, 4, 8].map(demand);
        let plain = Request::seeded(seed).size(size).periodic(wraps);
        let generator = Generator::new(coast(stagger, size[2] == 1));
        let free = generator.job(&plain).unwrap();
        let job =
            generator.job(&demands.iter().fold(plain, |request, it| it.ask(request))).unwrap();
        let grid = free.problem().grid();

        let mut has_answer = false;
        for number in 0..3usize.pow(grid.cells() as u32) {
            let values = Vec::from_iter(
                (0..grid.cells()).map(|it| (number / 3usize.pow(it as u32) % 3) as u8),
            );
            let output = Output::new(grid, values.iter().map(|&it| it.into())).unwrap();
            if check(free.problem(), &output).is_ok() {
                let is_right = demands.iter().all(|it| it.holds(grid, &values));
                assert_eq!(
                    check(job.problem(), &output).is_ok(),
                    is_right,
                    "{demands:?} {values:?}"
                );
                has_answer |= is_right;
            }
        }
        match job.solve().map_err(|it| it.kind()) {
            Ok(map) => {
                assert!(demands.iter().all(|it| it.holds(grid, map.as_slice())), "seed {seed}");
                solved += 1;
            }
            Err(ErrorKind::Unsatisfiable) => {
                assert!(!has_answer, "seed {seed}: {demands:?} has an answer");
                proved += 1;
            }
            Err(kind) => {
                assert_eq!(kind, ErrorKind::GaveUp, "seed {seed}");
                missed += usize::from(has_answer);
            }
        }
    }
    assert!(solved > 150 && proved > 50 && missed * 20 < solved, "{solved} {proved} {missed}");
}

#[test]
fn they_combine_on_every_shape_with_one_map_for_every_strategy() {
    let shapes = [(None, [24, 20, 1], false), (None, [24, 20, 1], true), (None, [8, 8, 6], false)];
    let hexagons = Stagger::ALL.map(|it| (Some(it), [24, 20, 1], it == Stagger::ALL[1]));
    for (stagger, size, wraps) in shapes.into_iter().chain(hexagons) {
        let demands = [Demand::Connected(0), Demand::Amount(2, 3, 5), Demand::Apart(2, 5)];
        let plain = Request::seeded(1).size(size).periodic(wraps).regions(Regions::Side(8));
        let request =
            demands.iter().fold(plain.pin([1, 1], 0).pin([6, 7], 0), |all, it| it.ask(all));
        let rules = coast(stagger, size[2] == 1);
        let job = on_threads(rules.clone(), 1).job(&request).unwrap();
        let map = job.solve().unwrap();
        assert!(
            demands.iter().all(|it| it.holds(map.grid(), map.as_slice())),
            "{stagger:?} {size:?}"
        );
        assert_eq!((map[[1, 1]], map[[6, 7]]), (0, 0));
        for strategy in strategies() {
            // These grids are too small to be mended on threads, but their regions share them.
            let engine = Engine::default().strategy(strategy).pool(Pool::new(3).unwrap());
            assert_eq!(
                Generator::with(rules.clone(), &engine).unwrap().solve(&request),
                Ok(map.clone())
            );
        }
        let mut stepper = job.steps();
        while !stepper.advance(50) {}
        assert_eq!(stepper.finish(), Ok(map.clone()));
        let mut redone = map.clone();
        job.redo(&mut redone, [0..8, 0..8], 2).unwrap();
        assert!(redone != map && demands.iter().all(|it| it.holds(map.grid(), redone.as_slice())));
    }
}

#[test]
fn a_bare_solver_meets_the_constraints_of_a_jobs_problem() {
    let demands = [Demand::Connected(0), Demand::Amount(2, 30, 50)];
    let plain = Request::seeded(1).size([30, 30]);
    let request = demands.iter().fold(plain, |all, it| it.ask(all));
    let job = Generator::new(coast(None, true)).job(&request).unwrap();
    let (problem, options, map) = (job.problem(), job.options(), job.solve().unwrap());
    let alone = wfclab_seq::Solver::new(problem.rules()).solve(problem, options);
    let tuned = wfclab_generator::strategy::tuned();
    let solver = wfclab_par::Solver::new(problem.rules(), &tuned, &Pool::new(2).unwrap()).unwrap();
    let shared = solver.solve(problem, options, Regions::Auto, Default::default());
    for outcome in [alone, shared] {
        assert_eq!(outcome.unwrap().output.as_ref(), Some(map.output()));
    }
}

#[test]
fn mending_on_threads_draws_what_one_thread_does() {
    let demands = [Demand::Connected(0), Demand::Amount(2, 30, 50), Demand::Apart(2, 5)];
    let plain = Request::seeded(1).size([80, 80]).regions(Regions::Off);
    let request = demands.iter().fold(plain, |all, it| it.ask(all));
    let (caller, was_shared) = (thread::current().id(), Arc::new(AtomicBool::new(false)));
    let theirs = Arc::clone(&was_shared);
    let generator = spied(coast(None, true), 3, move |wave| {
        let is_window = wave.cells() < 80 * 80;
        theirs.fetch_or(is_window && thread::current().id() != caller, Relaxed);
        // On a busy machine the caller could otherwise be done before a helper wakes.
        if is_window && !theirs.load(Relaxed) {
            thread::sleep(Duration::from_micros(100));
        }
        true
    });
    let run = |generator: Generator<u8>| {
        generator.job(&request).unwrap().run(Default::default()).unwrap()
    };
    let [alone, shared] = [on_threads(coast(None, true), 1), generator].map(run);
    assert!(was_shared.load(Relaxed), "no window was solved on another thread");
    assert_eq!(alone.tally, shared.tally);
    assert!(alone.output.is_some() && alone.output == shared.output);
    // One strategy has threads of its own, and the other runs inside the pool.
    for strategy in [strategy::frontier(), strategy::par_queue()] {
        let engine = Engine::default().strategy(strategy).pool(Pool::new(3).unwrap());
        assert!(run(Generator::with(coast(None, true), &engine).unwrap()).output == alone.output);
    }
}

#[test]
fn a_colour_is_connected_in_the_picture() {
    let generator = Generator::open("pipework").unwrap();
    let is_one_piece = |request: &Request<_>| {
        let picture = generator.picture(&generator.solve(request).unwrap()).unwrap();
        let grid = Grid::new(picture.width() as usize, picture.height() as usize).unwrap();
        let copper =
            Vec::from_iter(picture.pixels().map(|it| u8::from(it.0 == [0xff, 0xc8, 0x96, 0xff])));
        Demand::Connected(1).holds(grid, &copper)
    };
    for seed in 1..4 {
        let plain = Request::seeded(seed).size([12, 12]).periodic(false);
        assert!(!is_one_piece(&plain), "seed {seed} needs no mending");
        assert!(is_one_piece(&plain.connected(Set::named("#ffc896"))), "seed {seed}");
    }
}

#[test]
fn a_connected_set_is_not_erased() {
    let generator = Generator::open("maze").unwrap();
    for (seed, colour) in (1..).zip(generator.model().unwrap().value_names().iter().take(2)) {
        let plain = Request::seeded(seed).size([64, 64]);
        let area = |request| {
            generator.solve(&request).unwrap().iter().filter(|it| **it.1 == **colour).count()
        };
        assert!(
            area(plain.clone().connected(Set::named(colour))) * 5 >= area(plain) * 4,
            "{colour}"
        );
    }
}

#[test]
fn a_share_is_met_far_from_the_usual_one() {
    for share in [0.05..=0.08, 0.70..=0.72] {
        let request = Request::seeded(1).size([50, 40]).share(Set::of([0]), share.clone());
        let map = Generator::new(coast(None, true)).solve(&request).unwrap();
        assert!(share.contains(&(map.iter().filter(|it| *it.1 == 0).count() as f64 / 2000.0)));
    }
}

#[test]
fn weights_scale_the_chance_of_a_set_and_follow_a_picture() {
    let free =
        Generator::new(Ruleset::from_fn([(false, 1.0), (true, 1.0)], |_, _, _| true).unwrap());
    let plain = || Request::seeded(1).size([100, 100]);
    let halves = |request| {
        let values = free.solve(&request).unwrap().into_vec();
        [0..3000, 7000..10_000].map(|rows| values[rows].iter().filter(|&&it| it).count())
    };
    assert_eq!(free.solve(&plain().weight(Set::of([true]), 1.0)), free.solve(&plain()));
    assert!(halves(plain().weight(Set::of([true]), 3.0)).iter().all(|it| it.abs_diff(2250) < 100));
    let [north, south] = halves(plain().weight_map(Set::of([true]), 1, &[255, 255, 0, 0]));
    assert!(north.abs_diff(1500) < 100 && south == 0, "{north} {south}");
}

#[test]
fn a_border_is_on_the_side_that_it_names() {
    let (generator, size) = (Generator::new(coast(None, false)), [6, 5, 4]);
    for side in Direction::ALL {
        let map =
            generator.solve(&Request::seeded(1).size(size).border(&[side], Set::of([2]))).unwrap();
        let is_on_side = |cell: &usize| map.grid().neighbour(*cell, side).is_none();
        assert!((0..120).filter(is_on_side).all(|it| map.as_slice()[it] == 2), "{side:?}");
        assert!(map.as_slice().iter().any(|&it| it != 2));
    }
}
