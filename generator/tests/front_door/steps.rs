//! A solve in steps.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use wfclab_generator::{Event, Generator, Hooks, Regions, Request, Status};

use crate::support::*;

#[test]
fn steps_of_any_length_end_as_one_call_does() {
    let cases = [
        ("canals", [40, 40], Regions::Off),
        ("canals", [40, 40], Regions::Side(8)),
        ("maze", [90, 80], Regions::Auto),
        // These take several attempts, and their regions are rescued or fail.
        ("jeandel-rao", [24, 24], Regions::Off),
        ("jeandel-rao", [24, 24], Regions::Side(8)),
    ];
    for (name, size, regions) in cases {
        let request = Request::seeded(3).size(size).regions(regions);
        let job = Generator::open(name).unwrap().job(&request).unwrap();
        let expected = job.run(Hooks::default()).unwrap();
        assert_eq!(expected.status, Status::Solved);
        for (choices, lanes) in [(1, 1), (37, 3), (u64::MAX, 2)] {
            let (mut stepper, made) = (job.steps().in_lanes(lanes), Arc::new(AtomicU64::new(0)));
            let theirs = Arc::clone(&made);
            stepper.watch(move |step, _| {
                let is_choice =
                    matches!(step.event(), Event::Choice { .. } | Event::Contradiction { .. });
                theirs.fetch_add(is_choice.into(), Relaxed);
            });
            while !stepper.advance(choices) {
                assert_eq!(made.swap(0, Relaxed), choices, "{name}");
            }
            let found = stepper.outcome().unwrap().unwrap();
            assert_eq!((found.tally, found.regions), (expected.tally, expected.regions), "{name}");
            assert!(found.output == expected.output, "{name}");
        }
    }
}

#[test]
fn the_changes_add_up_to_the_map() {
    let job =
        Generator::new(pond()).job(&Request::seeded(1).size([20, 12]).pin([5, 5], 'T')).unwrap();
    let (mut stepper, mut shown) = (job.steps(), vec![None; 20 * 12]);
    assert!(!stepper.advance(0));
    assert_eq!(
        (stepper.get([5, 5]), stepper.get([15, 6]), stepper.get([20, 0])),
        (Some(&'T'), None, None)
    );
    let mut has_ended = false;
    while !has_ended {
        has_ended = stepper.advance(3);
        for position @ [x, y, _] in stepper.take_changes() {
            shown[y * 20 + x] = stepper.get(position).copied();
        }
    }
    assert_eq!(stepper.decided(), 19 * 11);
    assert!(shown.into_iter().eq(stepper.finish().unwrap().into_vec().into_iter().map(Some)));
}
