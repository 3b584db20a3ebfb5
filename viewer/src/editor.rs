//! A solved map, the edits made to it, and the one under way. The generator does the solving.

use std::collections::VecDeque;
use std::time::Instant;

use wfclab_generator::{Error, Map, Name, Set, Stepper};

use crate::PageJob;
use crate::playback::FRAME_TIME;
use crate::protocol::{Change, Edit};

/// The maps that are kept for undoing hold up to this many values in all.
const HISTORY_VALUES: usize = 1 << 24;
/// The clock is read after this many choices.
const TURN: u64 = 16;

pub(crate) struct Editor {
    /// Oldest first. Each has passed the checker.
    maps: VecDeque<Map<Name>>,
    shown: usize,
    /// How many older maps there were.
    forgotten: usize,
    /// The last seed that was used.
    seed: u64,
    under_way: Option<Stepper<Name>>,
}

impl Editor {
    pub(crate) fn new(map: Map<Name>, seed: u64) -> Self {
        Self { maps: [map].into(), shown: 0, forgotten: 0, seed, under_way: None }
    }

    pub(crate) fn map(&self) -> &Map<Name> {
        &self.maps[self.shown]
    }

    /// How many edits led to the map.
    pub(crate) fn edits(&self) -> usize {
        self.forgotten + self.shown
    }

    /// How many edits can be undone, and how many redone.
    pub(crate) fn history(&self) -> [usize; 2] {
        [self.shown, self.maps.len() - 1 - self.shown]
    }

    /// Does some of `edit`. Once it is done, says how many rings around its place it took.
    pub(crate) fn apply(&mut self, edit: Edit, solve: &PageJob) -> Result<Option<usize>, Error> {
        let [undoable, redoable] = self.history();
        let mut stepper = match (edit, self.under_way.take()) {
            (Edit::Begin { change, widen }, _) => self.pose(change, widen, solve)?,
            (Edit::Continue, under_way) => {
                under_way.ok_or_else(|| Error::new("no edit is under way"))?
            }
            (Edit::Undo, _) => {
                self.shown -= undoable.min(1);
                return Ok(Some(0));
            }
            (Edit::Redo, _) => {
                self.shown += redoable.min(1);
                return Ok(Some(0));
            }
        };
        let began = Instant::now();
        while !stepper.advance(TURN) {
            if began.elapsed() > FRAME_TIME {
                self.under_way = Some(stepper);
                return Ok(None);
            }
        }
        let rings = stepper.outcome().and_then(Result::ok).map_or(0, |outcome| outcome.rings);
        self.keep(stepper.finish()?);
        Ok(Some(rings))
    }

    fn pose(
        &mut self,
        change: Change,
        widen: usize,
        solve: &PageJob,
    ) -> Result<Stepper<Name>, Error> {
        self.seed = self.seed.wrapping_add(1);
        let (generator, grid) = (solve.job.generator(), self.map().grid());
        let mut request = solve.request.clone().seed(self.seed).editing(self.map()).widen(widen);
        match change {
            Change::Roll(area) => request = request.redo(area.map(|[start, end]| start..end)),
            Change::Paint { sites, value } => {
                let name = generator.ruleset().values().get(value).cloned();
                let set = Set::of([name.ok_or_else(|| Error::new("there is no such value"))?]);
                for site in sites {
                    if site >= grid.cells() {
                        return Err(Error::new(format!("there is no cell {site}")));
                    }
                    request = request.allow(grid.position(site), set.clone());
                }
            }
        }
        Ok(generator.job(&request)?.steps())
    }

    fn keep(&mut self, map: Map<Name>) {
        if map.as_slice() == self.map().as_slice() {
            return;
        }
        self.maps.truncate(self.shown + 1);
        if self.maps.len() * map.grid().cells() >= HISTORY_VALUES {
            self.maps.pop_front();
            self.forgotten += 1;
        }
        self.shown = self.maps.len();
        self.maps.push_back(map);
    }
}
