//! Solves an edit.
//!
//! What is kept becomes pins, and the usual search does the rest. If the rim of a hole rules out every
//! filling, the fewest cells give way that propagation finds, from the inside out. If the search still
//! fails, the hole at fault grows by a ring. Both stay within the rings that the request allows.

use std::cmp::Reverse;

use wfclab_model::internal::{check_memory, pin_sites};
use wfclab_seq::internal::{Task, seed_for};

use super::Edit;
use super::holes::Holes;
use crate::{Error, Options, Outcome, Output, Problem, Status};

/// What messages call the pins of the cells that stay.
const KEPT: &str = "the cells that are kept";
/// A roll is taken once it changes one in so many of the sites that could change. Otherwise the one
/// that changes most is, of the first `ROLLS` that change any.
const ENOUGH: usize = 4;
const ROLLS: usize = 4;
/// So many sites are each made to change, before the search for a difference ends.
const FORCED_SITES: usize = 32;
/// After so many steps of single holes, all grow together: each step is a solve of the whole map.
const SINGLE_STEPS: usize = 64;

impl Edit {
    /// What every output keeps to: all stays but the holes at their widest.
    pub(crate) fn problem(&self) -> Result<Problem, Error> {
        self.opening(|_| true)
    }

    /// The problem in which those sites may change that `is_open` picks and that are near enough.
    fn opening(&self, is_open: impl Fn(usize) -> bool) -> Result<Problem, Error> {
        let mut problem = self.blank.clone();
        let is_kept = |site| self.holes.ring(site).is_none() || !is_open(site);
        problem.because(KEPT, |problem| self.sketch.pin(problem, is_kept))?;
        Ok(problem)
    }

    fn within(&self, rings: usize) -> Result<Problem, Error> {
        self.opening(|site| self.holes.ring(site) <= Some(rings))
    }

    /// The site that a cell shows first.
    fn site_of(&self, cell: usize) -> usize {
        self.sites.cell(self.blank.grid().position(cell))
    }

    /// Has `solve` try the holes as they are, and then wider. `task` is for propagating alone.
    pub(crate) async fn solve(
        &self,
        task: Task<'_>,
        solve: impl AsyncFn(&Problem, &Options) -> Result<Outcome, Error>,
    ) -> Result<Outcome, Error> {
        let (mut options, mut spent) = (task.options.clone(), Outcome::from(Status::Solved));
        options.is_terse = true;
        let counted = async |problem: &Problem, options: &Options, spent: &mut Outcome| {
            let outcome = solve(problem, options).await?;
            spent.count_in(&outcome);
            Ok(outcome)
        };
        let (mut loosened, mut rings) = (None, vec![0; self.holes.count()]);
        let mut outcome = Outcome::from(Status::GaveUp);
        for step in 0.. {
            let holes = loosened.as_ref().unwrap_or(&self.holes);
            let problem = self.opening(|site| holes.is_open(site, &rings))?;
            outcome = match self.redone.is_empty() {
                true => counted(&problem, &options, &mut spent).await?,
                false => self.roll(&problem, &options, &mut spent, &counted).await?,
            };
            let open = (0..self.sites.cells()).filter(|&site| holes.is_open(site, &rings));
            outcome.rings = open.filter_map(|site| self.holes.ring(site)).fold(0, usize::max);
            let place =
                outcome.conflict.as_ref().map(|it| it.cell).or(outcome.trouble.map(|it| it.cell));
            let place = place.map(|cell| self.site_of(cell));
            match outcome.status {
                Status::Unsatisfiable
                    if step == 0 && place.is_none() && outcome.unmet.is_none() =>
                {
                    match self.loosened(task)? {
                        Ok(holes) => (rings, loosened) = (vec![0; holes.count()], Some(holes)),
                        Err(Status::Unsatisfiable) => return self.refuted(task, &solve).await,
                        Err(status) => return Ok(status.into()),
                    }
                }
                Status::Unsatisfiable | Status::GaveUp => {
                    if !holes.grow(&mut rings, place.filter(|_| step < SINGLE_STEPS)) {
                        let cause = place
                            .filter(|_| outcome.conflict.is_some())
                            .map(|site| self.blame.at(site, self.sites, &self.holes));
                        outcome.unmet = outcome.unmet.or(cause);
                        break;
                    }
                }
                _ => break,
            }
        }
        (spent.tally.attempts, outcome.work) = (outcome.tally.attempts, spent.work);
        outcome.tally = spent.tally;
        Ok(outcome)
    }

    /// The holes with the drawn sites added that propagation shows cannot stay. Those furthest from
    /// a hole are the last to give way.
    fn loosened(&self, task: Task<'_>) -> Result<Result<Holes, Status>, Error> {
        let (grid, drawn, most) = (self.blank.grid(), self.within(0)?, self.holes.most_rings());
        check_memory(task.solver.memory_estimate(grid, task.options))?;
        let ring = |cell| {
            let shown = self.sketch.legend.shown_by(grid, cell);
            shown.filter_map(|(position, _)| self.holes.ring(self.sites.cell(position))).min()
        };
        let mut rings = 0;
        while rings < most {
            rings = most.min(1.max(2 * rings));
            let mut cells = Vec::from_iter(
                (0..grid.cells()).filter(|&cell| ring(cell).is_some_and(|it| it <= rings)),
            );
            cells.sort_by_cached_key(|&cell| Reverse(ring(cell)));
            let misfits = match (Task { problem: &self.within(rings)?, ..task }).misfits(
                &drawn,
                &cells,
                usize::MAX,
            ) {
                Ok(misfits) => misfits,
                Err(Status::Unsatisfiable) => continue,
                Err(status) => return Ok(Err(status)),
            };
            let shown =
                misfits.into_iter().flat_map(|cell| self.sketch.legend.shown_by(grid, cell));
            return Ok(Ok(self
                .holes
                .with(self.sites, shown.map(|(position, _)| self.sites.cell(position)))));
        }
        Ok(Err(Status::Unsatisfiable))
    }

    /// The outcome of pins that clash at any width, with the kept cell at fault that is nearest a hole.
    async fn refuted(
        &self,
        task: Task<'_>,
        solve: impl AsyncFn(&Problem, &Options) -> Result<Outcome, Error>,
    ) -> Result<Outcome, Error> {
        let kept = self.problem()?;
        let mut cells = Vec::from_iter(kept.pinned_cells());
        cells.sort_by_cached_key(|&cell| self.holes.distance(self.site_of(cell)));
        let cell = match (Task { problem: &self.blank, ..task }).misfits(&kept, &cells, 1) {
            Ok(misfits) if !misfits.is_empty() => misfits[0],
            Err(Status::Cancelled) => return Ok(Status::Cancelled.into()),
            // What is kept is not to blame.
            _ => return solve(&self.blank, &task.options.clone().limit(0)).await,
        };
        let others = self
            .blank
            .reasons(cell)
            .filter(|it| !it.is_empty())
            .map(|it| format!(" ({it} holds there too)"));
        let cause =
            self.blame.at(self.site_of(cell), self.sites, &self.holes) + &String::from_iter(others);
        Ok(Outcome::failed(Status::Unsatisfiable, cause))
    }

    /// Solves `problem` so that the box differs. After a first free roll, each makes one site change.
    async fn roll(
        &self,
        problem: &Problem,
        options: &Options,
        spent: &mut Outcome,
        solve: &impl AsyncFn(&Problem, &Options, &mut Outcome) -> Result<Outcome, Error>,
    ) -> Result<Outcome, Error> {
        let root = solve(problem, &options.clone().limit(0), spent).await?;
        let Some(prospects) = &root.output else { return Ok(root) };
        let mut loose = Vec::from_iter(self.changes(prospects));
        loose.sort_by_cached_key(|&site| seed_for(options.seed, site as u64));
        let forced = loose.iter().copied().take(FORCED_SITES).map(Some);
        let (mut best, mut rolls, mut is_proved) =
            (None::<(usize, Outcome)>, 0, loose.len() <= FORCED_SITES);
        for (number, site) in
            (0..).zip([None].into_iter().chain(forced)).filter(|_| !loose.is_empty())
        {
            // The map's own seed would only draw the map again.
            let options = options.clone().seed(seed_for(!options.seed, number));
            let outcome = solve(&self.refusing(problem, site)?, &options, spent).await?;
            match (outcome.status, site) {
                (Status::Solved, _) => {}
                (Status::Unsatisfiable, Some(_)) => continue,
                (Status::GaveUp, Some(_)) => is_proved = false,
                _ => return Ok(outcome),
            }
            let changed = outcome.output.as_ref().map_or(0, |it| self.changes(it).count());
            rolls += usize::from(changed > 0 || outcome.status == Status::GaveUp);
            if changed > best.as_ref().map_or(0, |(most, _)| *most) {
                best = Some((changed, outcome));
            }
            if ENOUGH * changed >= loose.len() || rolls == ROLLS {
                break;
            }
        }
        Ok(best.map_or_else(|| unchanged(is_proved), |(_, outcome)| outcome))
    }

    /// The sites of the box at which `output` has, or may have, something new.
    fn changes<'a>(&'a self, output: &'a Output) -> impl Iterator<Item = usize> + 'a {
        let legend = &self.sketch.legend;
        self.redone.iter().copied().filter(move |&site| {
            let (cell, offset) = legend.locate(output.grid(), self.sites.position(site));
            let old = self.sketch.set_at(site).unwrap_or_default();
            output.patterns(cell).any(|pattern| !old.contains(&legend.value(pattern, offset)))
        })
    }

    /// `problem`, with what `site` held kept from it.
    fn refusing(&self, problem: &Problem, site: Option<usize>) -> Result<Problem, Error> {
        let mut problem = problem.clone();
        let pin = site.map(|site| (self.sites.position(site), site));
        let is_new = |site, value| self.sketch.set_at(site).is_none_or(|old| !old.contains(&value));
        pin_sites(&mut problem, &self.sketch.legend, pin, is_new)?;
        Ok(problem)
    }
}

/// The outcome of a box in which nothing new was found.
fn unchanged(is_proved: bool) -> Outcome {
    let (status, cause) = match is_proved {
        true => (
            Status::Unsatisfiable,
            "nothing different fits in the box; make it larger, or let `Request::widen` do so",
        ),
        false => (
            Status::GaveUp,
            "the box, where nothing different was found (`Request::widen` lets it grow)",
        ),
    };
    Outcome::failed(status, cause.to_owned())
}
