//! Makes a new map of an example that is closed or is seen from the side.
//!
//! Both hold a search near to the example, and a rim also tempts it to leave the level bare. So any
//! rim is pinned, a few short searches each make a *draft*, and the first good one is mended, or else
//! the best. Nobody asked for those pins, so they prove nothing: if no draft will do, or it cannot be
//! brought to the constraints, the map is made without them.

use wfclab_model::bits;
use wfclab_model::internal::{Guide, pin_edges};
use wfclab_seq::internal::{Filler, Task, seed_for};

use crate::copying::is_near_copy;
use crate::mend::{clash, fill_and_mend, mend};
use crate::{Error, Outcome, Output, Problem, Status};

/// At most so many drafts are made.
const DRAFTS: u64 = 4;
/// Each has one in so many of the attempts, or the second number if that is more.
const SHARE_OF_ATTEMPTS: u32 = 4;
const LEAST_ATTEMPTS: u32 = 2;
/// On more cells one draft is much like another, so the first is kept.
const MOST_JUDGED_CELLS: usize = 1 << 15;
/// A draft is bare with less than so many hundredths of the content that is aimed at, and full from
/// the second number on.
const BARE: u64 = 35;
const FULL: u64 = 65;

/// What a draft is worth. The fields are in the order of their weight.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    is_new: bool,
    /// In hundredths of the aim.
    content: u64,
}

/// Whether `guide` holds a search near enough to the example to call for drafts.
pub(crate) fn is_held_near(guide: &Guide) -> bool {
    guide.rim.is_some() || guide.heights.is_some()
}

/// Whether pins leave most cells no choice, so that they say what the map is like.
pub(crate) fn is_mostly_drawn(problem: &Problem) -> bool {
    2 * problem.open_cells().count() < problem.grid().cells()
}

/// `problem` with its rim pinned, if its example has one and its own pins allow that.
pub(crate) fn closed(problem: &Problem) -> Option<Problem> {
    let rim = problem.guide.as_ref()?.rim.as_deref()?;
    let mut closed = problem.clone();
    pin_edges(&mut closed, rim).ok()?;
    let is_possible = closed.pinned_cells().all(|cell| !bits::is_empty(closed.domain(cell)));
    is_possible.then_some(closed)
}

/// Fills and mends a new map, from a draft where that helps.
pub(crate) async fn fill_new_map(task: Task<'_>, filler: &dyn Filler) -> Result<Outcome, Error> {
    // A partial output shows what is still possible, which no steering may narrow.
    let is_free = |_: &&Guide| {
        task.options.limit.is_none()
            && !is_mostly_drawn(task.problem)
            && clash(task.problem).is_none()
    };
    let Some(guide) = task.problem.guide.as_ref().filter(|it| is_held_near(it)).filter(is_free)
    else {
        return fill_and_mend(task, filler).await;
    };
    let closed = closed(task.problem);
    if closed.is_none() && (guide.heights.is_none() || is_large(task.problem)) {
        return fill_and_mend(task, filler).await;
    }
    let problem = closed.as_ref().unwrap_or(task.problem);
    let mut drafted = Box::pin(mend_a_draft(Task { problem, ..task }, guide, filler)).await?;
    if !drafted.has_failed() {
        return Ok(drafted);
    }
    drafted.tally.attempts = 0;
    let mut outcome = fill_and_mend(task, filler).await?;
    outcome.count_in(&drafted);
    Ok(outcome)
}

fn is_large(problem: &Problem) -> bool {
    problem.grid().cells() > MOST_JUDGED_CELLS
}

/// Gives up if no draft will do. Those that are dropped count as no attempts.
async fn mend_a_draft(
    task: Task<'_>,
    guide: &Guide,
    filler: &dyn Filler,
) -> Result<Outcome, Error> {
    let most = task.options.max_attempts();
    let attempts = most.min(LEAST_ATTEMPTS.max(most / SHARE_OF_ATTEMPTS));
    let mut options = task.options.clone().attempts(attempts);
    let (mut spent, mut best) = (Outcome::from(Status::GaveUp), None::<(Merit, Outcome)>);
    for number in 1..=DRAFTS {
        let draft = filler.fill(Task { options: &options, ..task }).await?;
        spent.count_in(&draft);
        if draft.status == Status::Cancelled {
            spent.status = Status::Cancelled;
            return Ok(spent);
        }
        let Some(output) = &draft.output else { break };
        let merit = merit(task.problem, guide, output);
        if merit.content >= BARE && best.as_ref().is_none_or(|(best, _)| merit > *best) {
            best = Some((merit, draft));
        }
        if merit.is_new && merit.content >= FULL {
            break;
        }
        options.seed = seed_for(!task.options.seed, number);
    }
    let Some((_, kept)) = best else { return Ok(spent) };
    mend(kept.costing(spent), task, filler).await
}

/// Content is all that could not be solid rim.
fn merit(problem: &Problem, guide: &Guide, output: &Output) -> Merit {
    if is_large(problem) {
        return Merit { is_new: true, content: FULL };
    }
    let (edges, shares) = (guide.rim.as_deref().unwrap_or_default(), &guide.pattern_shares);
    let fits_no_rim = |pattern| edges.iter().any(|edge| edge.binary_search(&pattern).is_err());
    let is_content = Vec::from_iter((0..shares.len()).map(fits_no_rim));
    let aimed = shares.iter().zip(&is_content).filter(|(_, is_content)| **is_content);
    let aimed: u64 = aimed.map(|(&share, _)| u64::from(share)).sum();
    let cells = output.grid().cells();
    let held = (0..cells).filter(|&cell| output.patterns(cell).any(|it| is_content[it])).count();
    let content = (100 * held as u64 * u64::from(Guide::WHOLE)).checked_div(aimed * cells as u64);
    Merit {
        is_new: !is_near_copy(problem, &guide.sources, output),
        content: content.unwrap_or(FULL),
    }
}
