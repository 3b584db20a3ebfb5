//! Puts an outcome into words.

use wfclab_model::internal::{Message, Setting, numbered};
use wfclab_model::{advice, message};

use crate::make::Making;
use crate::{Options, Outcome, Problem, Recovery, RegionReport, Status, WorldReport};

/// From this share on, a world's background can be seen to repeat.
const VISIBLE_BACKGROUND: f64 = 0.15;

/// Why there is no output and what to try next, and what it took to come this far.
pub(crate) fn explain(
    outcome: &Outcome,
    making: &Making,
    problem: &Problem,
    options: &Options,
) -> Option<Message> {
    let verdict = match (outcome.status, outcome.cause()) {
        (Status::Unsatisfiable, cause) => {
            let cause = cause.or(outcome.conflict.as_ref().map(Message::from));
            Some(message!["unsatisfiable", cause.map(|it| message![": ", it])])
        }
        (Status::GaveUp, cause) if matches!(making, Making::World(_)) => cause,
        (Status::GaveUp, Some(cause)) => {
            let again = advice![", so try another ", Setting::seed, ", or ask for less"];
            Some(message!["gave up on ", cause, "; a solution may exist", again])
        }
        (Status::GaveUp, None) => Some(gave_up(outcome, problem, options)),
        _ => None,
    };
    let remark = outcome.regions.and_then(remark_on_regions);
    let remark = remark.or_else(|| outcome.world.and_then(remark_on_world));
    let widened = outcome.output.as_ref().and_then(|_| remark_on_widening(outcome));
    verdict
        .into_iter()
        .chain(remark.into_iter().chain(widened).map(Message::from))
        .reduce(|all, more| message![all, "; ", more])
}

fn gave_up(outcome: &Outcome, problem: &Problem, options: &Options) -> Message {
    let (attempts, contradictions) = (outcome.tally.attempts, outcome.tally.contradictions);
    let pinning = problem.constraints.iter().filter(|it| it.is_local());
    let (labels, _) = numbered(pinning.map(|it| &it.label));
    let is_adaptive = options.recovery == Recovery::Adaptive;
    message![
        "gave up (attempts: {attempts}, contradictions: {contradictions}), though a solution may exist",
        outcome.trouble.map(|trouble| message!["; {trouble}"]),
        (!labels.is_empty()).then(|| message![
            "; ",
            Message::join(labels, " or "),
            " may be at fault"
        ]),
        "; try ",
        (!is_adaptive).then(|| advice![Setting::recovery, " adaptive, "]),
        advice!["another ", Setting::seed, ", "],
        advice!["more ", Setting::attempts, ", "],
        "or a smaller or unwrapped output",
    ]
}

fn remark_on_widening(&Outcome { changed, rings, by_pairs, .. }: &Outcome) -> Option<String> {
    let plural = |count: usize| if count == 1 { "" } else { "s" };
    let changes = match changed {
        0 => "no drawn cell changed".to_owned(),
        _ => format!(
            "{changed} drawn cell{} changed, within {rings} ring{}",
            plural(changed),
            plural(rings)
        ),
    };
    let pairs = if by_pairs { ", and the map keeps only to the example's pairs" } else { "" };
    (rings > 0 || by_pairs).then(|| changes + pairs)
}

fn remark_on_regions(report: RegionReport) -> Option<String> {
    let RegionReport { regions, widened, reordered, mended, whole_grid, .. } = report;
    if whole_grid {
        return Some(format!("its {regions} regions did not join, so it was tried as one grid"));
    }
    (widened + reordered + mended > 0).then(|| {
        format!(
            "of {regions} regions, {widened} needed a wider margin, {reordered} another order as \
             well, and {mended} their neighbours solved anew"
        )
    })
}

fn remark_on_world(
    WorldReport { blocks, kept, period: [x, y], background, .. }: WorldReport,
) -> Option<String> {
    let kept = (kept > 0).then(|| {
        format!("{kept} of {blocks} blocks could not be solved anew, and kept the background")
    });
    let repeats = (background >= VISIBLE_BACKGROUND).then(|| {
        let share = 100.0 * background;
        format!("the rules force {share:.0}% of this window to follow the background, which repeats every {x}x{y} cells")
    });
    kept.into_iter().chain(repeats).reduce(|first, second| format!("{first}; {second}"))
}
