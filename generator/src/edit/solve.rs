//! Solves an edit.
//!
//! What is kept becomes pins, and the usual search does the rest. If the rim of a hole rules out every
//! filling, the fewest cells give way that propagation finds, from the inside out. If the search still
//! fails, the hole at fault grows by a ring. Both stay within the rings that the request allows.

use std::cmp::Reverse;

use wfclab_model::internal::{Message, check_memory, pin_sites};
use wfclab_model::message;
use wfclab_seq::internal::{Filler, Root, Task, seed_for};

use super::holes::Holes;
use super::pose::{Edit, KEPT};
use crate::mend::fill_and_mend;
use crate::{Error, Outcome, Output, Problem, Status};

/// A roll is taken once it changes one in so many of the sites that could change. Otherwise the one
/// that changes most is, of the first `ROLLS` that change any.
const ENOUGH: usize = 4;
const ROLLS: usize = 4;
/// So many sites are each made to change, before the search for a difference ends.
const FORCED_SITES: usize = 32;
/// After so many steps of single holes, all grow together: each step solves them all.
const SINGLE_STEPS: usize = 64;

impl Edit {
    /// Tries the holes as they are, and then wider.
    pub(crate) async fn solve(
        &self,
        task: Task<'_>,
        filler: &dyn Filler,
    ) -> Result<Outcome, Error> {
        let task = Task { solver: filler.narrow()?, ..task };
        let (mut loosened, mut rings) = (None, vec![0; self.holes.count()]);
        let (mut outcome, mut spent) =
            (Outcome::from(Status::GaveUp), Outcome::from(Status::Solved));
        for step in 0.. {
            let holes = loosened.as_ref().unwrap_or(&self.holes);
            let problem = self.opening(|site| holes.is_open(site, &rings))?;
            outcome = match self.redone.is_empty() {
                true => self.fill(task, filler, &problem, &mut spent).await?,
                false => self.roll(task, filler, &problem, &mut spent).await?,
            };
            let open = (0..holes.sites.cells()).filter(|&site| holes.is_open(site, &rings));
            outcome.rings = open.filter_map(|site| self.holes.ring(site)).fold(0, usize::max);
            if step == 0 && outcome.has_clashing_pins() {
                match self.loosened(task)? {
                    _ if task.hooks.is_cancelled() => return Ok(Status::Cancelled.into()),
                    Some(holes) => (rings, loosened) = (vec![0; holes.count()], Some(holes)),
                    None => return self.refuted(task),
                }
                continue;
            }
            if !outcome.has_failed() {
                break;
            }
            let place =
                outcome.conflict.as_ref().map(|it| it.cell).or(outcome.trouble.map(|it| it.cell));
            let place = place.and_then(|cell| match &self.cutout {
                Some((cutout, _)) => cutout.inner_cell(cell),
                None => Some(cell),
            });
            let place = place.map(|cell| self.site_of(cell));
            if !holes.grow(&mut rings, place.filter(|_| step < SINGLE_STEPS)) {
                if let Some(site) = place.filter(|_| outcome.conflict.is_some()) {
                    outcome.set_unmet(self.blame_at(site));
                }
                break;
            }
        }
        if let Some(output) = &outcome.output {
            let is_near = |&site: &usize| self.holes.ring(site).is_some_and(|ring| ring > 0);
            let near = (0..self.holes.sites.cells()).filter(is_near);
            outcome.changed = near.filter(|&site| self.is_new(output, site)).count();
        }
        let outcome = outcome.costing(spent);
        Ok(match &self.cutout {
            Some((cutout, held)) => cutout.laid_in(outcome, task.problem.grid(), held),
            None => outcome,
        })
    }

    /// The problem in which those sites may change that `is_open` picks and that are near enough.
    fn opening(&self, is_open: impl Fn(usize) -> bool) -> Result<Problem, Error> {
        let mut problem = self.blank.clone();
        let is_kept = |site| self.holes.ring(site).is_none() || !is_open(site);
        problem.because(KEPT, |problem| self.sketch.pin(problem, is_kept))?;
        self.cutout.iter().try_for_each(|(cutout, _)| cutout.pin_rim(&mut problem))?;
        Ok(problem)
    }

    fn within(&self, rings: usize) -> Result<Problem, Error> {
        self.opening(|site| self.holes.ring(site) <= Some(rings))
    }

    /// Solves an opening, and counts that as `spent`.
    async fn fill(
        &self,
        task: Task<'_>,
        filler: &dyn Filler,
        problem: &Problem,
        spent: &mut Outcome,
    ) -> Result<Outcome, Error> {
        let outcome = match &self.cutout {
            Some((cutout, held)) => cutout.solve(task, filler, problem, held).await?,
            None => fill_and_mend(Task { problem, ..task }, filler).await?,
        };
        spent.count_in(&outcome);
        Ok(outcome)
    }

    /// The site that a cell shows first.
    fn site_of(&self, cell: usize) -> usize {
        self.holes.sites.cell(self.blank.grid().position(cell))
    }

    fn blame_at(&self, site: usize) -> Message {
        self.blame.at(site, &self.holes, |site| match &self.cutout {
            Some((cutout, _)) => cutout.describe(site),
            None => self.holes.sites.describe(site),
        })
    }

    /// The holes with the drawn sites added that propagation shows cannot stay, unless the pins clash
    /// at any width. Those furthest from a hole are the last to give way.
    fn loosened(&self, task: Task<'_>) -> Result<Option<Holes>, Error> {
        let (grid, drawn, most) = (self.blank.grid(), self.within(0)?, self.holes.most_rings());
        check_memory(task.solver.memory_estimate(grid, task.options))?;
        let shown = |cell| {
            let positions = self.sketch.legend.shown_by(grid, cell);
            positions.map(|(position, _)| self.holes.sites.cell(position))
        };
        let ring = |cell| shown(cell).filter_map(|site| self.holes.ring(site)).min();
        let mut rings = 0;
        while rings < most {
            rings = most.min(1.max(2 * rings));
            let Ok(root) = Root::new(task.solver, &self.within(rings)?) else { continue };
            let mut cells = Vec::from_iter(
                (0..grid.cells()).filter(|&cell| ring(cell).is_some_and(|it| it <= rings)),
            );
            cells.sort_by_cached_key(|&cell| Reverse(ring(cell)));
            let cells = cells.into_iter().take_while(|_| !task.hooks.is_cancelled());
            return Ok(Some(self.holes.with(root.misfits(&drawn, cells).flat_map(shown))));
        }
        Ok(None)
    }

    /// The outcome of pins that clash at any width, with the kept cell at fault that is nearest a hole.
    fn refuted(&self, task: Task<'_>) -> Result<Outcome, Error> {
        let kept = self.opening(|_| true)?;
        let mut cells = Vec::from_iter(kept.pinned_cells());
        cells.sort_by_cached_key(|&cell| self.holes.distance(self.site_of(cell)));
        let cells = cells.into_iter().take_while(|_| !task.hooks.is_cancelled());
        let root = Root::new(task.solver, &self.blank).ok();
        let Some(cell) = root.and_then(|root| root.misfits(&kept, cells).next()) else {
            // What is kept is not to blame.
            return Ok(match task.hooks.is_cancelled() {
                true => Status::Cancelled.into(),
                false => Task { problem: &self.whole_blank, ..task }.explained(clash()),
            });
        };
        let others = self.blank.causes(cell).filter(|it| !it.is_empty());
        let others = Message::join(others.map(|it| message![" (", it, " holds there too)"]), "");
        Ok(Outcome::failed(Status::Unsatisfiable, self.blame_at(self.site_of(cell)).and(others)))
    }

    /// Solves `problem` so that the box differs. After a first free roll, each makes one site change.
    async fn roll(
        &self,
        task: Task<'_>,
        filler: &dyn Filler,
        problem: &Problem,
        spent: &mut Outcome,
    ) -> Result<Outcome, Error> {
        let Ok(root) = Root::new(task.solver, problem) else { return Ok(clash()) };
        let mut loose = Vec::from_iter(self.changes(&root.into_output()));
        loose.sort_by_cached_key(|&site| seed_for(task.options.seed, site as u64));
        let forced = loose.iter().copied().take(FORCED_SITES).map(Some);
        let (mut best, mut rolls, mut is_proved) =
            (None::<(usize, Outcome)>, 0, loose.len() <= FORCED_SITES);
        for (number, site) in
            (0..).zip([None].into_iter().chain(forced)).filter(|_| !loose.is_empty())
        {
            // The map's own seed would only draw the map again.
            let options = &task.options.clone().seed(seed_for(!task.options.seed, number));
            let problem = self.refusing(problem, site)?;
            let outcome = self.fill(Task { options, ..task }, filler, &problem, spent).await?;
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
        Ok(best.map_or_else(|| self.unchanged(is_proved), |(_, outcome)| outcome))
    }

    /// The sites of the box at which `output` has, or may have, something new.
    fn changes<'a>(&'a self, output: &'a Output) -> impl Iterator<Item = usize> + 'a {
        self.redone.iter().copied().filter(|&site| self.is_new(output, site))
    }

    fn is_new(&self, output: &Output, site: usize) -> bool {
        let legend = &self.sketch.legend;
        let (cell, offset) = legend.locate(output.grid(), self.holes.sites.position(site));
        let old = self.sketch.set_at(site).unwrap_or_default();
        output.patterns(cell).any(|pattern| !old.contains(&legend.value(pattern, offset)))
    }

    /// The outcome of a box in which nothing new was found.
    fn unchanged(&self, is_proved: bool) -> Outcome {
        if is_proved {
            let widen = self.blame.widen(", or let ", " do so");
            let larger = widen.map(|widen| message!["; make it larger", widen]);
            let cause = message!["nothing different fits in the box", larger];
            return Outcome::failed(Status::Unsatisfiable, cause);
        }
        let widen = self.blame.widen(" (", " lets it grow)");
        Outcome::failed(
            Status::GaveUp,
            message!["the box, where nothing different was found", widen],
        )
    }

    /// `problem`, with what `site` held kept from it.
    fn refusing(&self, problem: &Problem, site: Option<usize>) -> Result<Problem, Error> {
        let mut problem = problem.clone();
        let pin = site.map(|site| (self.holes.sites.position(site), site));
        let is_new = |site, value| self.sketch.set_at(site).is_none_or(|old| !old.contains(&value));
        pin_sites(&mut problem, &self.sketch.legend, pin, is_new)?;
        Ok(problem)
    }
}

/// The outcome of pins that clash before any choice.
fn clash() -> Outcome {
    let mut outcome = Outcome::from(Status::Unsatisfiable);
    outcome.tally.attempts = 1;
    outcome
}
