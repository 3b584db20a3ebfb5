//! A generator whose propagations can be watched, or spoiled.

use std::sync::Arc;

use wfclab_generator::{
    Contradiction, Engine, Generator, Pool, Prepared, Propagator, Ruleset, Strategy, Wave, strategy,
};

type Spy = Arc<dyn Fn(&Wave) -> bool + Send + Sync>;

struct Spied<T> {
    tuned: T,
    spy: Spy,
}

impl Prepared for Spied<Box<dyn Prepared>> {
    fn propagator<'a>(&'a self, wave: &Wave) -> Box<dyn Propagator + 'a> {
        Box::new(Spied { tuned: self.tuned.propagator(wave), spy: Arc::clone(&self.spy) })
    }
}

impl Propagator for Spied<Box<dyn Propagator + '_>> {
    fn propagate(&mut self, wave: &mut Wave, changed: &[usize]) -> Result<(), Contradiction> {
        if (self.spy)(wave) { self.tuned.propagate(wave, changed) } else { Ok(()) }
    }

    fn restore(&mut self, wave: &Wave, cells: &[usize]) {
        self.tuned.restore(wave, cells);
    }
}

/// Calls `spy` before each propagation, and skips that if it says `false`.
pub(crate) fn spied<T: Clone + PartialEq>(
    rules: Ruleset<T>,
    threads: usize,
    spy: impl Fn(&Wave) -> bool + Send + Sync + 'static,
) -> Generator<T> {
    let spy: Spy = Arc::new(spy);
    let strategy = Strategy::with_tables("spied", "", move |rules, _| {
        Ok(Box::new(Spied { tuned: strategy::tuned().prepare(rules, 1)?, spy: Arc::clone(&spy) }))
    });
    let engine = Engine::default()
        .strategy(strategy.keeping_to_the_limit())
        .pool(Pool::new(threads).unwrap());
    Generator::with(rules, &engine).unwrap()
}
