//! Solving by regions.

use std::sync::Mutex;

use wfclab_model::{Axis, Grid, Problem};
use wfclab_par::{Plan, Regions};
use wfclab_seq::{Hooks, Options, Outcome, Recovery, RegionEvent, Status};

use crate::support::*;

/// The outcome, which must be the same at every thread count.
fn at_any_thread_count(problem: &Problem, options: &Options, regions: Regions) -> Outcome {
    let on = |threads| solve(&tuned(problem.rules(), threads), problem, options, regions);
    let expected = on(1);
    for threads in [2, 3, 8, 32] {
        assert_same(&on(threads), &expected, (problem.grid(), options, regions, threads));
    }
    expected
}

/// Grids and region sides: uneven cuts, thin grids, and one to several regions across a seam.
fn shapes() -> impl Iterator<Item = (Grid, Regions)> {
    let sizes = [
        ([40, 36, 1], 8),
        ([34, 22, 1], 5),
        ([18, 14, 1], 4),
        ([8, 8, 1], 4),
        ([48, 6, 1], 16),
        ([2, 40, 1], 4),
        ([40, 1, 1], 7),
        ([64, 48, 1], 16),
        ([12, 10, 14], 4),
        ([20, 18, 2], 6),
        ([2, 2, 24], 8),
    ];
    let wraps = [[false; 3], [true, false, false], [false, true, true], [true; 3]];
    sizes.into_iter().flat_map(move |([width, height, layers], side)| {
        let grid = Grid::new_3d(width, height, layers).unwrap();
        wraps.map(|wrap| (grid.wrapping(wrap), Regions::Side(side)))
    })
}

fn axes(grid: Grid) -> usize {
    if grid.size()[2] > 1 { 3 } else { 2 }
}

#[test]
fn regions_join_around_pins_with_no_fallback() {
    for (seed, (grid, regions)) in shapes().enumerate() {
        let mut problem = Problem::new(&slopes(&[3.0, 1.0, 3.0], axes(grid)), grid).unwrap();
        problem.pin((0..grid.cells()).step_by(37), &[2]).unwrap();
        let outcome = at_any_thread_count(&problem, &Options::seeded(seed as u64), regions);
        let (drawn, report) = (patterns(&outcome), outcome.regions.unwrap());
        assert!(drawn.iter().step_by(37).all(|&it| it == 2), "{grid:?}");
        assert!(report.regions > 1 && !report.whole_grid, "{grid:?}: {report:?}");
    }
}

#[test]
fn regions_that_need_recovery_are_the_same_at_any_thread_count() {
    let (mut joined, mut contradictions) = (0, 0);
    for (seed, (grid, regions)) in shapes().enumerate() {
        let problem = Problem::new(&dominoes(axes(grid)), grid).unwrap();
        let options = recovering(Recovery::ALL[seed % Recovery::ALL.len()], seed as u64);
        let outcome = at_any_thread_count(&problem, &options, regions);
        assert_ne!(outcome.status, Status::Unsatisfiable, "{grid:?}");
        if options.recovery == Recovery::default() {
            assert_eq!(outcome.status, Status::Solved, "{grid:?}");
        }
        if !outcome.regions.unwrap().whole_grid {
            joined += 1;
            contradictions += outcome.tally.contradictions;
        }
    }
    assert!(joined >= 15 && contradictions > 50, "{joined} joined, {contradictions} failures");
}

#[test]
fn every_strategy_draws_the_same_regions() {
    let outcome =
        by_every_strategy(&flat(&traps(), 36, 24), &Options::seeded(2), Regions::Side(12));
    assert_eq!((outcome.status, outcome.regions.unwrap().regions), (Status::Solved, 6));
}

#[test]
fn a_region_that_needs_a_wider_margin_says_so() {
    // The ground is flat where it can be, and the slope up to the pin starts in the first region.
    let weights = Vec::from_iter((0..20).map(|height| if height == 0 { 1.0 } else { 0.0 }));
    let mut problem = flat(&slopes(&weights, 2), 64, 4);
    problem.pin([39], &[19]).unwrap();
    let outcome = at_any_thread_count(&problem, &Options::default(), Regions::Side(32));
    let report = outcome.regions.unwrap();
    assert_eq!((outcome.status, report.widened, report.whole_grid), (Status::Solved, 1, false));
}

#[test]
fn regions_that_cannot_join_give_way_to_the_whole_grid_and_say_so() {
    // A row is all of one pattern, and only its last cell says which.
    let stripes = rules(&[1.0; 2], 2, |axis, first, second| axis == Axis::Y || first == second);
    let mut problem = flat(&stripes, 64, 32);
    problem.pin((63..64 * 32).step_by(64), &[1]).unwrap();
    let outcome = at_any_thread_count(&problem, &Options::default(), Regions::Side(8));
    assert_eq!(patterns(&outcome), [1; 64 * 32]);
    assert!(outcome.regions.unwrap().whole_grid);
}

#[test]
fn regions_neither_lose_a_proof_nor_invent_one() {
    let odd = at_any_thread_count(&torus(&chessboard(), 47), &Options::default(), Regions::Side(8));
    assert_eq!(odd.status, Status::Unsatisfiable);

    let mut problem = flat(&chessboard(), 40, 40);
    problem.pin([0, 1599], &[0]).unwrap();
    let solvable = at_any_thread_count(&problem, &Options::default(), Regions::Side(8));
    assert_eq!(solvable.status, Status::Solved);
    problem.pin([1598], &[0]).unwrap();
    let clash = at_any_thread_count(&problem, &Options::default(), Regions::Side(8));
    assert_eq!(clash.conflict.unwrap().pins.len(), 2);
}

#[test]
fn auto_decides_from_the_problem_alone() {
    let rules = slopes(&[1.0; 3], 2);
    for (side, by_regions) in [(48, false), (512, true)] {
        let outcome =
            at_any_thread_count(&flat(&rules, side, side), &Options::default(), Regions::Auto);
        assert_eq!((outcome.status, outcome.regions.is_some()), (Status::Solved, by_regions));
    }
}

#[test]
fn a_plan_covers_the_grid_once_and_is_followed() {
    for (grid, regions) in shapes() {
        let plan = Plan::new(grid, &Options::default(), regions).unwrap().unwrap();
        let all = 0..plan.regions();
        let bounds = Vec::from_iter(all.clone().map(|region| plan.bounds(region)));
        for position in (0..grid.cells()).map(|cell| grid.position(cell)) {
            let owners = bounds.iter().filter(|it| (0..3).all(|a| it[a].contains(&position[a])));
            assert_eq!(owners.count(), 1, "{grid:?} at {position:?}");
        }

        let events = Mutex::new(Vec::new());
        let on_region = |event| events.lock().unwrap().push(event);
        let mut hooks = Hooks::default();
        hooks.on_region = Some(&on_region);
        let problem = Problem::new(&slopes(&[1.0; 2], axes(grid)), grid).unwrap();
        tuned(problem.rules(), 4).solve(&problem, &Options::default(), regions, hooks).unwrap();
        let events = events.into_inner().unwrap();
        let when = |event| events.iter().position(|&it| it == event).unwrap();
        assert_eq!(events.len(), 2 * plan.regions());
        for region in all {
            let start = when(RegionEvent::Started(region));
            assert!(
                plan.before(region).into_iter().all(|it| when(RegionEvent::Finished(it)) < start)
            );
        }
    }
}

#[test]
fn a_region_that_will_not_join_is_rescued_around_itself() {
    // The slope up to the pin is longer than any margin that the regions may have side by side.
    let weights = Vec::from_iter((0..14).map(|height| if height == 0 { 1.0 } else { 0.0 }));
    let mut problem = flat(&slopes(&weights, 2), 160, 4);
    problem.pin([116], &[13]).unwrap();
    let outcome = at_any_thread_count(&problem, &Options::default(), Regions::Side(16));
    let report = outcome.regions.unwrap();
    assert_eq!((outcome.status, report.mended, report.whole_grid), (Status::Solved, 1, false));
}

/// The regions of `plan`, and the most of them that must be solved one after another.
fn work_and_span(plan: &Plan) -> (usize, usize) {
    fn depth(plan: &Plan, region: usize, known: &mut [usize]) -> usize {
        if known[region] == 0 {
            known[region] = 1 + plan
                .before(region)
                .into_iter()
                .map(|it| depth(plan, it, known))
                .max()
                .unwrap_or(0);
        }
        known[region]
    }
    let mut known = vec![0; plan.regions()];
    (plan.regions(), (0..plan.regions()).map(|it| depth(plan, it, &mut known)).max().unwrap())
}

#[test]
fn auto_grows_from_one_region_and_soon_has_many() {
    let shape = |size: [usize; 3], wraps| {
        let grid = Grid::new_3d(size[0], size[1], size[2]).unwrap().wrapping([wraps, wraps, false]);
        let plan = Plan::new(grid, &Options::default(), Regions::Auto).unwrap().unwrap();
        assert_eq!((0..plan.regions()).filter(|&it| plan.before(it).is_empty()).count(), 1);
        work_and_span(&plan)
    };
    assert_eq!(shape([100, 100, 1], false), (3, 2));
    assert_eq!(shape([100, 100, 1], true), (4, 3));
    assert_eq!(shape([48, 48, 12], false), (3, 2));
    assert_eq!(shape([1024, 1024, 1], false), (441, 31));
}

#[test]
fn auto_joins_wrapped_thin_and_layered_grids_alike_on_any_threads() {
    for size in [[72, 70, 1], [40, 130, 1], [190, 160, 1], [1300, 4, 1], [40, 30, 18]] {
        for wraps in [false, true] {
            let grid = Grid::new_3d(size[0], size[1], size[2]).unwrap().wrapping([wraps; 3]);
            let problem = Problem::new(&slopes(&[3.0, 1.0, 3.0], axes(grid)), grid).unwrap();
            let outcome = at_any_thread_count(&problem, &Options::seeded(1), Regions::Auto);
            assert_eq!(
                (outcome.status, outcome.regions.unwrap().whole_grid),
                (Status::Solved, false)
            );
        }
    }
}

#[test]
fn auto_cuts_a_small_grid_only_across_an_axis_along_which_its_pins_are_even() {
    let cut_axis = |pinned: &mut dyn Iterator<Item = usize>| {
        let mut problem = flat(&slopes(&[1.0; 3], 2), 90, 70);
        problem.pin(pinned, &[0]).unwrap();
        let outcome =
            solve(&tuned(problem.rules(), 2), &problem, &Options::default(), Regions::Auto);
        let plan = Plan::of(&problem, &Options::default(), Regions::Auto).unwrap();
        assert_eq!(outcome.regions.is_some(), plan.is_some());
        plan.map(|plan| usize::from(plan.bounds(0)[0] == (0..90)))
    };
    let (ground, wall) = (90 * 69..90 * 70, (0..90 * 70).step_by(90));
    assert_eq!(cut_axis(&mut ground.clone()), Some(0));
    assert_eq!(cut_axis(&mut wall.clone()), Some(1));
    assert_eq!(cut_axis(&mut ground.chain(wall)), None);
}

#[test]
fn a_region_that_stalls_twice_is_tried_in_the_other_order() {
    let problem = flat(&wang_tiles(), 32, 32);
    let (solver, mut reordered) = (tuned(problem.rules(), 1), 0);
    for seed in 0..2 {
        // Per region and try, the rows of its choices up to the first contradiction.
        let tries = std::sync::Mutex::new(vec![Vec::<(Vec<usize>, bool)>::new(); 16]);
        let on_step = |step: &wfclab_seq::Step<'_>| {
            let Some(region) = step.region() else { return };
            let tries = &mut tries.lock().unwrap()[region];
            match (step.event(), tries.last_mut()) {
                (wfclab_seq::Event::Start, _) => tries.push((Vec::new(), true)),
                (wfclab_seq::Event::Choice { cell, .. }, Some((rows, true))) => {
                    rows.push(cell / 32)
                }
                (_, last) => last.unwrap().1 = false,
            }
        };
        let hooks = Hooks::default().on_step(&on_step);
        let outcome = solver.solve(&problem, &Options::seeded(seed), Regions::Side(12), hooks);
        reordered += outcome.unwrap().regions.unwrap().reordered;
        for (rows, _) in tries.into_inner().unwrap().iter().filter_map(|tries| tries.get(2)) {
            assert!(rows.is_sorted() || rows.iter().rev().is_sorted(), "seed {seed}: {rows:?}");
        }
    }
    assert!(reordered > 0);
}
