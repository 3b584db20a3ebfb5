//! Shows that a constraint cannot hold, from what the pins alone leave to each site.

use wfclab_model::internal::{Constraint, Demand};

use super::apart::Apart;
use super::pieces::Pieces;
use super::sites::Sites;
use crate::Hooks;
use crate::pace::finish;
use crate::task::Task;

/// A proof needs a wave of the whole grid, which a larger one may have no memory for.
const MOST_WORDS: usize = 1 << 25;

/// In the place of a site's value: it cannot hold the set, it may, or it must.
const MAY: [bool; 3] = [false, true, true];
const MUST: [bool; 3] = [false, false, true];

/// The constraint that cannot hold, and why.
pub(super) fn find(task: Task<'_>) -> Option<String> {
    let (problem, grid, legend) = (task.problem, task.problem.grid(), &task.problem.legend);
    if grid.cells() * problem.rules().words() > MOST_WORDS {
        return None;
    }
    let options = task.options.clone().limit(0);
    let root = finish(
        Task { options: &options, hooks: Hooks::default(), pace: None, ..task }.search(None),
    )
    .output?;
    let sites = legend.sites(grid).ok()?;
    problem.constraints.iter().find_map(|Constraint { label, members, demand }| {
        let state = |site| {
            let (cell, offset) = legend.locate(grid, sites.position(site));
            let mut held =
                root.patterns(cell).map(|pattern| members[legend.value(pattern, offset)]);
            u16::from(held.clone().any(|it| it)) + u16::from(held.all(|it| it))
        };
        let sites = Sites::of(problem, sites, (0..sites.cells()).map(state).collect());
        let ([may, must], at) =
            ([MAY, MUST].map(|it| sites.holding(&it).count()), |site| sites.grid.describe(site));
        let why = match *demand {
            Demand::Amount(least, _) if may < least => {
                format!("at most {may} cells can hold the set")
            }
            Demand::Amount(_, most) if must > most => {
                format!("at least {must} cells must hold the set")
            }
            Demand::Apart(steps) => {
                let apart = Apart::new(&sites, &MUST, steps);
                let first = apart.suspect()?;
                format!(
                    "{} and {} must both hold the set",
                    at(first),
                    at(apart.near(first).next()?)
                )
            }
            // The pixels of a drawing can lie in tiles that are no members.
            Demand::Connected(None) if may == 0 => "no cell can hold the set".into(),
            Demand::Connected(None) => {
                let (pieces, first) =
                    (Pieces::new(&sites, &MAY, None), sites.holding(&MUST).next()?);
                let other = sites
                    .holding(&MUST)
                    .find(|&it| pieces.piece_of(it) != pieces.piece_of(first))?;
                format!(
                    "{} and {} must hold the set, and no way can lead between them",
                    at(first),
                    at(other)
                )
            }
            _ => return None,
        };
        Some(format!("{label}: {why}"))
    })
}
