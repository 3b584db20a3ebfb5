//! What a propagation strategy implements.

use std::{any::Any, fmt, sync::Arc};

use crate::{Contradiction, Error, Rules, Wave};

/// Takes a wave to its fixed point, where every pattern left has an allowed neighbour left on
/// each side. That point is unique, so all correct propagators draw the same output.
///
/// Only [`propagate`](Self::propagate) is required. Undoing, reopening, solving by regions,
/// observing and cancelling are the search's work.
pub trait Propagator {
    /// Revises the neighbours of the `changed` cells, then the neighbours of the cells that this
    /// narrows, and so on until nothing changes.
    ///
    /// `changed` has no repeats and no empty cell. After a contradiction the wave may be left
    /// half done, but the propagator must be ready for another call: clear any queue.
    fn propagate(&mut self, wave: &mut Wave, changed: &[usize]) -> Result<(), Contradiction>;

    /// The search has overwritten `cells`, and they may have regained patterns.
    ///
    /// Only a propagator that remembers something about a domain needs this. It must forget what
    /// it knew of these cells, and the next time that it revises from one, use the whole domain
    /// and not only the patterns lost since.
    fn restore(&mut self, wave: &Wave, cells: &[usize]) {
        let _ = (wave, cells);
    }

    /// Like [`restore`](Self::restore), when that has put the whole wave back at an earlier fixed
    /// point. The neighbours of `cells` then agree with them, so nothing need be forgotten.
    /// That does not hold under a [limit](Wave::limit), where the search calls `restore` instead.
    fn undo(&mut self, wave: &Wave, cells: &[usize]) {
        self.restore(wave, cells);
    }
}

/// A strategy with its tables built for one set of rules, and its threads started.
pub trait Prepared: Send + Sync {
    /// A propagator for one solve of `wave`, whose cells all still hold every pattern.
    fn propagator<'a>(&'a self, wave: &Wave) -> Box<dyn Propagator + 'a>;

    /// The same with a solver's `pool`, for a strategy that [borrows](Strategy::borrowing_the_pool) it.
    /// The type of a pool belongs to a crate that builds on this one.
    #[doc(hidden)]
    fn propagator_on<'a>(&'a self, wave: &Wave, pool: &'a dyn Any) -> Box<dyn Propagator + 'a> {
        let _ = pool;
        self.propagator(wave)
    }
}

type Prepare = dyn Fn(&Rules, usize) -> Result<Box<dyn Prepared>, Error> + Send + Sync;

/// A named way to propagate. Cloning is cheap.
#[derive(Clone)]
pub struct Strategy {
    name: &'static str,
    about: &'static str,
    parallel: bool,
    own_threads: bool,
    keeps_to_limit: bool,
    sprints: bool,
    borrows_pool: bool,
    cell_bytes: fn(&Rules) -> usize,
    prepare: Arc<Prepare>,
}

impl Strategy {
    /// A strategy with no tables to build: `make` returns a propagator for each solve.
    pub fn new<P: Propagator + 'static>(
        name: &'static str,
        about: &'static str,
        make: fn(&Wave) -> P,
    ) -> Self {
        Self::from_fn(name, about, make)
    }

    /// Like [`new`](Self::new) for a closure, which can carry the strategy's parameters.
    pub fn from_fn<P: Propagator + 'static>(
        name: &'static str,
        about: &'static str,
        make: impl Fn(&Wave) -> P + Send + Sync + 'static,
    ) -> Self {
        struct Plain<F>(Arc<F>);
        impl<P: Propagator + 'static, F: Fn(&Wave) -> P + Send + Sync> Prepared for Plain<F> {
            fn propagator<'a>(&'a self, wave: &Wave) -> Box<dyn Propagator + 'a> {
                Box::new(self.0(wave))
            }
        }
        let make = Arc::new(make);
        Self::with_tables(name, about, move |_, _| Ok(Box::new(Plain(Arc::clone(&make)))))
    }

    /// A strategy that prepares once for the rules and a thread count, outside the timed span.
    pub fn with_tables(
        name: &'static str,
        about: &'static str,
        prepare: impl Fn(&Rules, usize) -> Result<Box<dyn Prepared>, Error> + Send + Sync + 'static,
    ) -> Self {
        let prepare = Arc::new(prepare);
        Self {
            name,
            about,
            parallel: false,
            own_threads: false,
            keeps_to_limit: false,
            sprints: false,
            borrows_pool: false,
            cell_bytes: |_| 16,
            prepare,
        }
    }

    /// Marks the strategy as one that uses threads. It then runs inside a rayon pool of the size
    /// asked for, and gets a column per thread count in benchmarks.
    #[must_use]
    pub fn parallel(self) -> Self {
        Self { parallel: true, ..self }
    }

    /// Like [`parallel`](Self::parallel), for a strategy that starts its own threads when it is
    /// prepared. The search then stays on the calling thread, which saves waking a pool.
    #[must_use]
    pub fn with_own_threads(self) -> Self {
        Self { parallel: true, own_threads: true, ..self }
    }

    /// Says that the propagator passes over every waiting cell that is not
    /// [within the wave's limit](Wave::is_within_limit) when its turn comes. It waits again once it is
    /// narrowed again, and must then be revised from its whole domain.
    ///
    /// A strategy that does not say so runs only under full look-ahead. Otherwise `tuned` stands in
    /// for it, so that the output is the same, and the outcome says so in `stood_in`.
    #[must_use]
    pub fn keeping_to_the_limit(self) -> Self {
        Self { keeps_to_limit: true, ..self }
    }

    /// Whether the strategy [keeps to the limit](Self::keeping_to_the_limit).
    pub fn keeps_to_the_limit(&self) -> bool {
        self.keeps_to_limit
    }

    /// Sets whether the search may propagate most choices among few patterns in a loop of its own. The
    /// propagator then hears nothing of those, so it must remember nothing of such rules.
    #[doc(hidden)]
    #[must_use]
    pub fn sprinting(self, sprints: bool) -> Self {
        Self { sprints, ..self }
    }

    /// Whether the strategy is [sprinting](Self::sprinting).
    #[doc(hidden)]
    pub fn sprints(&self) -> bool {
        self.sprints
    }

    /// Says that a solver with a pool should prepare the strategy for one thread, and lend it the pool
    /// whenever nothing else has that.
    #[doc(hidden)]
    #[must_use]
    pub fn borrowing_the_pool(self) -> Self {
        Self { borrows_pool: true, ..self }
    }

    /// Whether the strategy is [borrowing the pool](Self::borrowing_the_pool).
    #[doc(hidden)]
    pub fn borrows_the_pool(&self) -> bool {
        self.borrows_pool
    }

    /// States how many bytes the propagator keeps per cell, for memory estimates.
    #[must_use]
    pub fn with_cell_bytes(self, cell_bytes: fn(&Rules) -> usize) -> Self {
        Self { cell_bytes, ..self }
    }

    /// The name used on the command line.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What the strategy does, in a line.
    pub fn about(&self) -> &'static str {
        self.about
    }

    /// Whether the strategy uses threads.
    pub fn is_parallel(&self) -> bool {
        self.parallel
    }

    /// Whether the strategy must run inside a rayon pool, since it has no threads of its own.
    pub fn needs_pool(&self) -> bool {
        self.parallel && !self.own_threads
    }

    /// The bytes that the propagator keeps per cell under `rules`.
    pub fn cell_bytes(&self, rules: &Rules) -> usize {
        (self.cell_bytes)(rules)
    }

    /// Builds the strategy's tables for `rules`, to run on `threads` threads.
    pub fn prepare(&self, rules: &Rules, threads: usize) -> Result<Box<dyn Prepared>, Error> {
        (self.prepare)(rules, threads)
    }
}

impl fmt::Debug for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Strategy").field(&self.name).finish()
    }
}
