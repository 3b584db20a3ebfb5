//! What the levels suite keeps of an output besides its time.

use super::likeness;
use crate::lab::measure::pictures;
use crate::lab::measure::probes::Success;
use crate::lab::record::{Detail, Group, Way};

/// The output's figures and any pictures, unless the record has them.
pub(super) fn of(run: &Success) -> Vec<Detail> {
    let Success { record, workload, case, row, .. } = run;
    let (strategy, seed, output, mut details) = (&row.strategy, row.seed, run.output(), Vec::new());
    if run.lacks(
        |it| matches!(it, Detail::Likeness(it) if (&it.strategy, it.seed) == (strategy, seed)),
    ) {
        details.extend(likeness::of(case, output, strategy, seed).map(Detail::Likeness));
    }
    let is_shown = workload.group == Group::Level || run.way != Way::Plain;
    if !is_shown || !run.may_be_shown() {
        return details;
    }
    if run.lacks(|it| matches!(it, Detail::Picture { strategy: other, .. } if other == strategy)) {
        let picture = |png_base64| Detail::Picture { strategy: strategy.clone(), seed, png_base64 };
        details.extend(pictures::level(case, output).map(picture));
    }
    let is_of_this_map = |name: &str| {
        let is_it =
            |it: &Detail| matches!(it, Detail::About(it) if it.sample == workload.sample.name);
        record.details_of(name).any(is_it)
    };
    let is_example = |(name, it): &(String, Detail)| {
        matches!(it, Detail::Example { .. }) && is_of_this_map(name)
    };
    if !record.details.iter().any(is_example) {
        details.extend(pictures::example(case).map(|png_base64| Detail::Example { png_base64 }));
    }
    details
}
