//! How a pass is split among threads, which is all that the parallel sweeps differ in.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use crate::sync::{AtomicUsize, CachePadded};

/// Which of the items, rows or cells, each part of a pass takes.
#[derive(Clone, Copy, Debug)]
pub(super) enum Schedule {
    /// One run each, of equal length to within an item: OpenMP's `schedule(static)`.
    Blocks,
    /// Whoever is free takes the next run, which is its share of what is left: OpenMP's
    /// `schedule(guided)`.
    Guided,
    /// Part `k` of `n` takes items `k`, `k + n`, `k + 2n` and so on.
    Interleaved,
}

pub(super) struct Split {
    schedule: Schedule,
    items: usize,
    item_cells: usize,
    parts: usize,
    /// The items that `Guided` has handed out in this pass.
    taken: CachePadded<AtomicUsize>,
}

impl Split {
    pub(super) fn new(schedule: Schedule, cells: usize, item_cells: usize, parts: usize) -> Self {
        Self { schedule, items: cells / item_cells, item_cells, parts, taken: Default::default() }
    }

    /// To be called between passes.
    pub(super) fn rewind(&self) {
        self.taken.store(0, Relaxed);
    }

    /// The runs of cells that `part` takes. Over all parts, they hold every cell once.
    pub(super) fn runs(&self, part: usize) -> impl Iterator<Item = Range<usize>> {
        let runs = (0..).map_while(move |turn| self.run(part, turn));
        runs.map(|items| items.start * self.item_cells..items.end * self.item_cells)
    }

    #[inline]
    fn run(&self, part: usize, turn: usize) -> Option<Range<usize>> {
        let Self { items, parts, .. } = *self;
        match self.schedule {
            Schedule::Blocks => {
                let edge = |part: usize| part * (items / parts) + part.min(items % parts);
                (turn == 0).then(|| edge(part)..edge(part + 1))
            }
            Schedule::Guided => {
                let end = |start: usize| start + (items - start).div_ceil(parts);
                let claim = |start| (start < items).then(|| end(start));
                self.taken.try_update(Relaxed, Relaxed, claim).ok().map(|start| start..end(start))
            }
            Schedule::Interleaved => {
                let item = part + turn * parts;
                (item < items).then_some(item..item + 1)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn runs(schedule: Schedule, rows: usize, parts: usize) -> Vec<Vec<(usize, usize)>> {
        let split = Split::new(schedule, rows * 10, 10, parts);
        (0..parts).map(|part| split.runs(part).map(|it| (it.start, it.end)).collect()).collect()
    }

    #[test]
    fn each_schedule_splits_as_its_name_says() {
        assert_eq!(runs(Schedule::Blocks, 8, 3), [[(0, 30)], [(30, 60)], [(60, 80)]]);
        assert_eq!(runs(Schedule::Interleaved, 4, 2), [[(0, 10), (20, 30)], [(10, 20), (30, 40)]]);
        assert_eq!(runs(Schedule::Guided, 8, 2)[0], [(0, 40), (40, 60), (60, 70), (70, 80)]);
    }

    #[test]
    fn every_cell_is_taken_once_even_with_fewer_rows_than_threads() {
        for schedule in [Schedule::Blocks, Schedule::Guided, Schedule::Interleaved] {
            for (rows, parts) in (1..40).flat_map(|rows| (1..40).map(move |parts| (rows, parts))) {
                let runs = runs(schedule, rows, parts).into_iter().flatten();
                let mut cells: Vec<usize> = runs.flat_map(|(start, end)| start..end).collect();
                cells.sort_unstable();
                assert!(cells.into_iter().eq(0..rows * 10), "{schedule:?}: {rows} over {parts}");
            }
        }
    }
}
