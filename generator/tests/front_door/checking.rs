//! What a faulty strategy draws does not reach the game.

use wfclab_generator::{ErrorKind, Generator, Request, Set};

use crate::spy::spied;
use crate::support::*;

#[test]
fn a_faulty_area_is_an_error_and_leaves_the_map_as_it_was() {
    let plain = Request::seeded(1).size([30, 30]);
    for request in [plain.clone(), plain.amount(Set::of([0]), 1..)] {
        let before = Generator::new(slopes()).solve(&request).unwrap();
        let job = spied(slopes(), 1, |_| false).job(&request).unwrap();
        let mut refused = 0;
        // A single site can clash only with the rim, on any side.
        for (seed, side) in (0..60).zip([1, 1, 9].into_iter().cycle()) {
            let (mut map, at) = (before.clone(), seed as usize / 3);
            match job.redo(&mut map, [at..at + side, 5..5 + side], seed) {
                Ok(()) => wfclab_model::check(job.problem(), map.output()).unwrap(),
                Err(error) => {
                    assert!(error.kind() == ErrorKind::Internal && map == before, "{error}");
                    refused += 1;
                }
            }
        }
        assert!((20..60).contains(&refused), "{refused}");
    }
}

#[test]
fn a_faulty_chunk_is_an_error() {
    let generator = spied(slopes(), 1, |wave| wave.cells() < 60 * 60);
    let error = generator.world(&Request::seeded(1)).unwrap().chunk([0, 0]).unwrap_err();
    assert!(error.to_string().contains("failed the check"), "{error}");
}

#[test]
fn edits_and_worlds_say_when_tuned_stood_in() {
    use wfclab_generator::{Engine, Generator, Hooks, LookAhead, Ruleset, Strategy, strategy};

    let unlimited = Strategy::with_tables("unlimited", "", |rules, threads| {
        strategy::queue().prepare(rules, threads)
    });
    let slopes = Ruleset::from_fn((0..40).map(|it: u8| (it, 1.0)), |a, _, b| a.abs_diff(*b) <= 2);
    let generator =
        Generator::with(slopes.unwrap(), &Engine::default().strategy(unlimited)).unwrap();
    let request = Request::seeded(1).size([24, 24]);
    let edit = request.clone().editing(&generator.solve(&request).unwrap()).redo([4..12, 4..12]);
    for request in [edit.clone(), edit.widen_auto(), request.at([5, 5])] {
        for (look_ahead, stood_in) in [(LookAhead::Auto, true), (LookAhead::Full, false)] {
            let job = generator.job(&request.clone().look_ahead(look_ahead)).unwrap();
            assert_eq!(job.run(Hooks::default()).unwrap().stood_in, stood_in, "{request:?}");
        }
    }
}
