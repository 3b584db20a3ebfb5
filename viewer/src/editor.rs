//! A solved map, the edits made to it, and the one under way. The generator does the solving.

use std::collections::{BTreeSet, VecDeque};
use std::time::Instant;

use wfclab_generator::{Error, ErrorKind, Map, Name, Request, Set, Stepper};
use wfclab_model::internal::{Setting, Sketch};
use wfclab_model::{advice, message};

use crate::PageJob;
use crate::playback::FRAME_TIME;
use crate::protocol::{Change, Edit, MapState, Progress, Wish};

/// The maps that are kept for undoing hold up to this many values in all.
const HISTORY_VALUES: usize = 1 << 24;
/// The clock is read after this many choices.
const TURN: u64 = 16;

pub(crate) struct Editor {
    /// Oldest first.
    versions: VecDeque<Version>,
    shown: usize,
    /// How many older ones there were.
    forgotten: usize,
    /// The last seed that was used.
    seed: u64,
    under_way: Option<Attempt>,
}

pub(crate) struct Version {
    /// It has passed the checker.
    pub(crate) map: Map<Name>,
    /// The sites that were painted or pinned, and that later edits are to leave as they are.
    pub(crate) held: BTreeSet<usize>,
    /// Whether it keeps only to the example's pairs.
    pub(crate) by_pairs: bool,
}

struct Attempt {
    wish: Wish,
    stepper: Stepper<Name>,
    /// Whether the held sites are pinned. If the wish has them hold, an attempt without the pins
    /// only finds which are in the way.
    is_pinned: bool,
}

impl Editor {
    pub(crate) fn new(first: Version, seed: u64) -> Self {
        Self { versions: [first].into(), shown: 0, forgotten: 0, seed, under_way: None }
    }

    pub(crate) fn version(&self) -> &Version {
        &self.versions[self.shown]
    }

    /// How many edits led to the map.
    pub(crate) fn edits(&self) -> usize {
        self.forgotten + self.shown
    }

    pub(crate) fn state(&self) -> MapState<'_> {
        let Version { held, by_pairs, .. } = self.version();
        let history = [self.shown, self.versions.len() - 1 - self.shown];
        MapState { edits: self.edits(), history, held, by_pairs: *by_pairs }
    }

    /// Does some of `edit`.
    pub(crate) fn apply(&mut self, edit: Edit, solve: &PageJob) -> Result<Progress, Error> {
        let [undoable, redoable] = self.state().history;
        let mut attempt = match (edit, self.under_way.take()) {
            (Edit::Begin(wish), _) => self.pose(wish.holds, wish, solve)?,
            (Edit::Continue, under_way) => {
                under_way.ok_or_else(|| Error::new("no edit is under way"))?
            }
            (Edit::Undo, _) => {
                self.shown -= undoable.min(1);
                return Ok(Progress::Done { rings: 0, gave_way: 0 });
            }
            (Edit::Redo, _) => {
                self.shown += redoable.min(1);
                return Ok(Progress::Done { rings: 0, gave_way: 0 });
            }
        };
        let began = Instant::now();
        while !attempt.stepper.advance(TURN) {
            if began.elapsed() > FRAME_TIME {
                self.under_way = Some(attempt);
                return Ok(Progress::UnderWay);
            }
        }
        self.conclude(attempt, solve)
    }

    fn pose(&mut self, is_pinned: bool, wish: Wish, solve: &PageJob) -> Result<Attempt, Error> {
        self.seed = self.seed.wrapping_add(1);
        let (generator, Version { map, by_pairs, .. }) = (solve.job.generator(), self.version());
        let request = solve.request.clone().seed(self.seed).editing(map);
        // The rules alone would refuse a map of pairs. Its rings are counted afterwards.
        let request = match wish.widen.filter(|_| !by_pairs) {
            Some(rings) => request.widen(rings),
            None => request.widen_auto(),
        };
        let mut request = self.changing(request, &wish.change, solve)?;
        for site in self.held_through(&wish.change).filter(|_| is_pinned) {
            let value = map.as_slice()[site].clone();
            request = request.pin(map.grid().position(site), value);
        }
        Ok(Attempt { stepper: generator.job(&request)?.steps(), wish, is_pinned })
    }

    fn changing(
        &self,
        request: Request<Name>,
        change: &Change,
        solve: &PageJob,
    ) -> Result<Request<Name>, Error> {
        let (names, grid) = (solve.job.generator().ruleset().values(), self.version().map.grid());
        let check = |sites: &BTreeSet<usize>, values: &[usize]| match sites.last() {
            Some(&site) if site >= grid.cells() => {
                Err(Error::new(format!("there is no cell {site}")))
            }
            _ if values.iter().any(|&value| value >= names.len()) => {
                Err(Error::new("there is no such value"))
            }
            _ => Ok(()),
        };
        Ok(match change {
            Change::Roll(area) => request.redo(area.map(|[start, end]| start..end)),
            Change::Paint { sites, value } => {
                check(sites, &[*value])?;
                let (set, places) = (Set::of([names[*value].clone()]), sites.iter());
                places
                    .fold(request, |request, &site| request.allow(grid.position(site), set.clone()))
            }
            Change::Restore { values, held } => {
                check(held, values)?;
                if values.len() != grid.cells() {
                    return Err(Error::new("the map to restore is of another size"));
                }
                let value = |position| Some(values[grid.cell(position)]);
                let legend = &solve.model().rule_set().legend;
                request.editing_sketch(Sketch::of_values(legend, grid, value))
            }
        })
    }

    /// The held sites that `change` does not itself set anew.
    fn held_through(&self, change: &Change) -> impl Iterator<Item = usize> {
        let Version { map, held, .. } = self.version();
        held.iter().copied().filter(move |&site| match change {
            Change::Roll(area) => {
                let mut axes = area.iter().zip(map.grid().position(site));
                axes.any(|(&[start, end], at)| !(start..end).contains(&at))
            }
            Change::Paint { sites, .. } => !sites.contains(&site),
            Change::Restore { .. } => false,
        })
    }

    fn conclude(&mut self, attempt: Attempt, solve: &PageJob) -> Result<Progress, Error> {
        let Attempt { wish, stepper, is_pinned } = attempt;
        let outcome = stepper.outcome().and_then(Result::ok);
        let (rings, by_pairs) = outcome.map_or((0, false), |it| (it.rings, it.by_pairs));
        let finished = stepper.finish().and_then(|map| match wish.widen {
            Some(most) if rings > most => Err(ErrorKind::Unsatisfiable.saying(message![
                "more cells around it must change",
                advice!["; ", Setting::widen, " auto lets them"],
            ])),
            _ => Ok(map),
        });
        let had_pins = is_pinned && self.held_through(&wish.change).next().is_some();
        let failed =
            |error: &Error| [ErrorKind::Unsatisfiable, ErrorKind::GaveUp].contains(&error.kind());
        if had_pins && finished.as_ref().is_err_and(failed) {
            self.under_way = Some(self.pose(false, wish, solve)?);
            return Ok(Progress::UnderWay);
        }
        let (map, old) = (finished?, self.version().map.as_slice());
        let (mut held, lost): (BTreeSet<_>, BTreeSet<_>) =
            self.held_through(&wish.change).partition(|&site| map.as_slice()[site] == old[site]);
        if wish.holds && !lost.is_empty() {
            return Ok(Progress::Blocked(lost));
        }
        if let Change::Paint { sites, .. } | Change::Restore { held: sites, .. } = wish.change {
            held.extend(sites);
        }
        self.keep(Version { map, held, by_pairs });
        Ok(Progress::Done { rings, gave_way: lost.len() })
    }

    fn keep(&mut self, version: Version) {
        if version.map.as_slice() == self.version().map.as_slice() {
            self.versions[self.shown].held = version.held;
            return;
        }
        self.versions.truncate(self.shown + 1);
        if self.versions.len() * version.map.grid().cells() >= HISTORY_VALUES {
            self.versions.pop_front();
            self.forgotten += 1;
        }
        self.shown = self.versions.len();
        self.versions.push_back(version);
    }
}
