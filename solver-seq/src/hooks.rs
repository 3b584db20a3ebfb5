//! Ways to watch or stop a search. None of them changes the output.

use std::sync::atomic::{AtomicBool, Ordering};

use wfclab_model::{Rules, Wave, bits};

use crate::Tally;
use crate::window::Window;

type OnMending<'a> = dyn Fn(&str, usize) + Sync + 'a;

/// Callbacks into a running search. Regions and batches call them from several threads.
#[derive(Clone, Copy, Default)]
#[non_exhaustive]
pub struct Hooks<'a> {
    /// Once this is set, the search stops before its next choice.
    pub cancel: Option<&'a AtomicBool>,
    /// Called as each attempt after the first begins.
    pub on_restart: Option<&'a (dyn Fn() + Sync)>,
    /// Called now and then with the number of cells decided, which may fall.
    pub on_progress: Option<&'a (dyn Fn(usize) + Sync)>,
    /// Called now and then while a solved grid is mended, with the constraint at work and about how
    /// many faults it has left: stray pieces, sites too many or too few, or sites too near.
    pub on_mending: Option<&'a OnMending<'a>>,
    /// Called after every step. The search waits for it.
    pub on_step: Option<&'a (dyn Fn(&Step<'_>) + Sync)>,
    /// Called by the thread that solves a region, before and after.
    pub on_region: Option<&'a (dyn Fn(RegionEvent) + Sync)>,
}

impl<'a> Hooks<'a> {
    /// Sets `cancel`.
    #[must_use]
    pub fn cancel(self, flag: &'a AtomicBool) -> Self {
        Self { cancel: Some(flag), ..self }
    }

    /// Sets `on_restart`.
    #[must_use]
    pub fn on_restart(self, call: &'a (dyn Fn() + Sync)) -> Self {
        Self { on_restart: Some(call), ..self }
    }

    /// Sets `on_progress`.
    #[must_use]
    pub fn on_progress(self, call: &'a (dyn Fn(usize) + Sync)) -> Self {
        Self { on_progress: Some(call), ..self }
    }

    /// Sets `on_mending`.
    #[must_use]
    pub fn on_mending(self, call: &'a OnMending<'a>) -> Self {
        Self { on_mending: Some(call), ..self }
    }

    /// Sets `on_step`.
    #[must_use]
    pub fn on_step(self, call: &'a (dyn Fn(&Step<'_>) + Sync)) -> Self {
        Self { on_step: Some(call), ..self }
    }

    /// Sets `on_region`.
    #[must_use]
    pub fn on_region(self, call: &'a (dyn Fn(RegionEvent) + Sync)) -> Self {
        Self { on_region: Some(call), ..self }
    }

    /// Whether the cancel flag is set.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.cancel.is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    /// Tells `on_step` that the cells of `window` were repainted, and now hold what `cells` does.
    #[doc(hidden)]
    pub fn show(&self, rules: &Rules, window: &Window, cells: &[u16], tally: Tally) {
        let Some(on_step) = self.on_step else { return };
        let mut wave = Wave::new(rules, window.grid);
        for (domain, &outer) in wave.raw().domains.chunks_mut(rules.words()).zip(&window.cells) {
            domain.fill(0);
            bits::insert(domain, cells[outer].into());
        }
        let cells = &Vec::from_iter(0..window.cells.len());
        on_step(&Step { event: Event::Reopen, tally, wave: &wave, cells, window: Some(window) });
    }
}

/// The start or the end of the region with this number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RegionEvent {
    /// Work on the region begins.
    Started(usize),
    /// Work on the region is over, whether or not it was joined.
    Finished(usize),
}

/// What a [`Step`] did. Cells are numbered on the problem's grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// An attempt begins. The changes list every cell of the grid, or of the region's window.
    Start,
    /// A cell was collapsed, and that was propagated.
    Choice {
        /// The cell.
        cell: usize,
        /// The pattern that it got.
        pattern: usize,
    },
    /// The choice at a cell failed. There are no changes: the failed propagation is never shown.
    Contradiction {
        /// The cell.
        cell: usize,
    },
    /// The pattern that failed was banned from its cell, and that was propagated.
    Ban,
    /// Cells got patterns back, by `rewind` or `repair`.
    Reopen,
}

/// One step of a search, and the cells that it touched.
#[derive(Debug)]
pub struct Step<'a> {
    pub(crate) event: Event,
    pub(crate) tally: Tally,
    pub(crate) wave: &'a Wave,
    pub(crate) cells: &'a [usize],
    pub(crate) window: Option<&'a Window>,
}

/// A cell after a [`Step`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Change<'a> {
    /// The cell's number on the problem's grid.
    pub cell: usize,
    /// Its patterns, as a [bitset](wfclab_model::bits).
    pub domain: &'a [u64],
    /// How often the step revised from it.
    pub revisions: u32,
}

impl Step<'_> {
    /// What happened.
    pub fn event(&self) -> Event {
        self.event
    }

    /// The counts so far. In a region, they are those of the present try at that region.
    pub fn tally(&self) -> Tally {
        self.tally
    }

    /// The region that the step belongs to, when solving by regions.
    pub fn region(&self) -> Option<usize> {
        self.window?.region
    }

    /// Every cell that changed, and perhaps a few that did not, in no fixed order.
    pub fn changes(&self) -> impl ExactSizeIterator<Item = Change<'_>> {
        self.cells.iter().map(|&cell| Change {
            cell: Window::outer(self.window, cell),
            domain: self.wave.domain(cell),
            revisions: self.wave.log().revisions_of(cell),
        })
    }
}
