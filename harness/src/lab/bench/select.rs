//! Which workloads a run of a suite has.

use anyhow::bail;
use regex_lite::RegexBuilder;

use crate::lab::record::{Choices, Shard};
use crate::lab::suite::Definition;
use crate::lab::text::some_of;
use crate::lab::workload::{Samples, Scope, Workload};

pub(super) fn select(
    suite: &Definition,
    samples: &Samples,
    choices: &Choices,
    shard: Option<Shard>,
    cores: usize,
) -> anyhow::Result<Vec<Workload>> {
    let threads = &suite.method.thread_counts(choices, cores);
    let mut workloads = suite.plan(&Scope { samples, sizes: &choices.sizes, threads });
    if let Some(filter) = &choices.filter {
        let names: Vec<_> = workloads.iter().map(|it| it.name.clone()).collect();
        let regex = RegexBuilder::new(filter).case_insensitive(true).build();
        let matches = |name: &str| {
            name.to_lowercase().contains(&filter.to_lowercase())
                || regex.as_ref().is_ok_and(|it| it.is_match(name))
        };
        // One whose size is unknown too might have matched, and must not go missing unseen.
        let is_nameless = |it: &Workload| {
            !it.sample.built_in && it.sample.entry.settings().size.is_none() && it.read().is_err()
        };
        workloads.retain(|it| matches(&it.name) || is_nameless(it));
        if workloads.is_empty() {
            let why = regex.err().map(|it| format!(" is no regular expression ({it}), and"));
            bail!(
                "--filter {filter:?}{} matches none of {}",
                why.unwrap_or_default(),
                some_of(&names)
            );
        }
    }
    if let Some(shard) = shard {
        deal(&mut workloads, shard);
    }
    Ok(workloads)
}

/// Keeps the workloads of one shard. They are dealt in turn, but those of one series go together.
fn deal(workloads: &mut Vec<Workload>, shard: Shard) {
    let (mut turn, mut last) = (0, None);
    workloads.retain(|it| {
        let goes_on = |last| last == it.group && it.group.traits().is_one_series;
        turn += usize::from(last.is_some_and(|last| !goes_on(last)));
        last = Some(it.group);
        turn % usize::from(shard.of) + 1 == usize::from(shard.number)
    });
}
