//! What the levels suite keeps of an output besides its time.

use wfclab_model::Output;

use super::{likeness, pictures};
use crate::lab::record::{Detail, Group, Record, Row, Way};
use crate::lab::suite::{BenchCase, Workload};

/// The figures of `output` and any pictures, unless `record` has them.
pub(super) fn details(
    record: &Record,
    workload: &Workload,
    case: &BenchCase,
    row: &Row,
    output: &Output,
) -> Vec<Detail> {
    let (strategy, seed, mut details) = (&row.strategy, row.seed, Vec::new());
    let lacks = |is_it: &dyn Fn(&Detail) -> bool| !record.details_of(&workload.name).any(is_it);
    if lacks(
        &|it| matches!(it, Detail::Likeness(it) if (&it.strategy, it.seed) == (strategy, seed)),
    ) {
        details.extend(likeness::of(case, output, strategy, seed).map(Detail::Likeness));
    }
    let is_shown = workload.group == Group::Level || Way::of(strategy).1 != Way::Plain;
    if !is_shown || !record.manifest.choices.wants_picture(workload.sample.built_in) {
        return details;
    }
    if lacks(&|it| matches!(it, Detail::Picture { strategy: other, .. } if other == strategy)) {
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
