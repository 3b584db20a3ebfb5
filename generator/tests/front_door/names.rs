//! A game needs no other crate to name a type of the front door, and reads of no flag.

use std::sync::Arc;

use wfclab_generator::*;

use crate::support::*;

#[test]
fn every_type_in_a_signature_can_be_named() {
    let _ = |outcome: Outcome| {
        let _: (Status, Tally, Work, Option<Output>) =
            (outcome.status, outcome.tally, outcome.work, outcome.output);
        let _: (Option<Conflict>, Option<Trouble>) = (outcome.conflict, outcome.trouble);
        let _: (Option<RegionReport>, Option<WorldReport>) = (outcome.regions, outcome.world);
    };
    let _ = |step: &Step<'_>| {
        let _: (Event, Option<Change<'_>>) = (step.event(), step.changes().next());
        step.changes().map(|change| bits::count(change.domain)).sum::<usize>()
    };
    let _ = Hooks::default().on_region(&|_: RegionEvent| ());
    let _: fn(&Job<u8>) -> Result<Option<Plan>, Error> = Job::plan;
    let _: fn(&Job<u8>) -> Solving<u8> = Job::start;
    let _: fn(&[f64]) -> RulesBuilder = Rules::builder;
    let _: fn(Arc<rayon::ThreadPool>) -> Pool = Pool::from;
    let _ = |strategy: Strategy, rules: &Rules, wave: &mut Wave| {
        let prepared: Box<dyn Prepared> = strategy.prepare(rules, 1).unwrap();
        let mut propagator: Box<dyn Propagator> = prepared.propagator(wave);
        let _: Result<(), Contradiction> = propagator.propagate(wave, &[]);
        let raw: RawWave<'_> = wave.raw();
        let _: &mut WorkLog = raw.log;
    };
    let _: fn(&Problem, &Output) -> Result<(), Violation> = wfclab_model::check;
}

#[test]
fn messages_speak_of_calls() {
    let (crypt, seeded) = (Generator::open("crypt").unwrap(), || Request::seeded(1));
    let hopeless = seeded().size([9, 9]).periodic(true).recovery(Recovery::Restart).attempts(1);
    let world = Generator::new(slopes()).world(&Request::seeded(1).amount(Set::of([0]), 1..));
    for (error, calls) in [
        (
            crypt.solve(&seeded().share(Set::named("$"), 0.5..=0.1)).unwrap_err(),
            "`Request::share` $",
        ),
        (
            Generator::open("jeandel-rao").unwrap().solve(&hopeless).unwrap_err(),
            "`Request::recovery` adaptive, another `Request::seed`",
        ),
        (world.unwrap_err(), "use `Request::weight`"),
    ] {
        assert!(error.to_string().contains(calls) && !error.to_string().contains("--"), "{error}");
    }
}
