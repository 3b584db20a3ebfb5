//! The sections that end every report: what was solved, how, and on which machine.

use crate::lab::page::{Cell, Section, Table};
use crate::lab::record::Detail;
use crate::lab::results::Results;
use crate::lab::text::{self, duration};

pub(crate) fn workloads(results: &Results) -> Section {
    let text = "Set-up is the time to read the sample and build its rules and the default \
        strategy's tables, the median of up to five; no solve time includes it. Peak memory is \
        that of the whole process during the hungriest run. The picture of a very large output \
         shows one corner.";
    let mut section = Section::new("Workloads", text);
    let header = ["workload", "patterns", "cells", "seeds", "set-up", "peak memory", "node"];
    let mut table = Table::new("What was solved", header);
    for workload in results.set(|it| it.about.cells > 0).workloads {
        let seeds = workload.runs.iter().map(|it| it.rows.len()).max().unwrap_or(0);
        let peak = workload.runs.iter().filter_map(|it| it.peak_bytes()).max();
        table.rows.push(vec![
            workload.name.into(),
            workload.about.patterns.to_string().into(),
            workload.about.cells.to_string().into(),
            seeds.to_string().into(),
            duration(workload.about.build_ns as f64).into(),
            Cell::or_dash(peak.map(text::megabytes)),
            workload.machine.node.as_str().into(),
        ]);
        section.pictures.extend(workload.details.iter().find_map(|it| match it {
            Detail::Thumbnail { png_base64 } => Some((workload.name.into(), png_base64.clone())),
            _ => None,
        }));
    }
    section.with_table(table)
}

/// `timed` says what a time covers.
pub(crate) fn method(results: &Results, timed: &str) -> Section {
    let mut section = Section::new("Method and machine", timed);
    section.text.push(
        "Every contestant gets the same seeds. A round is one seed, with the contestants in \
         shuffled order, and short runs follow an untimed warm-up. A time counts only if the \
         output passed the checker. Times are geometric means over seeds. Speedups are paired by \
         seed, with 95% intervals from Student's t on the logarithms; the intervals cover seeds \
         and noise on this machine, and not other machines or other samples. Every ratio is a \
         speedup, so that above 1× is faster. A figure in square brackets is the control's gain on \
         as many threads."
            .into(),
    );
    let mut table =
        Table::new("Records", ["node", "shard", "machine", "build", "format"]).of_prose();
    for manifest in results.records.iter().map(|it| &it.manifest) {
        let machine = &manifest.machine;
        table.rows.push(vec![
            machine.node.as_str().into(),
            Cell::or_dash(manifest.shard.map(|it| it.to_string())),
            format!("{}, {}", machine.hardware(), machine.system).into(),
            machine.build().into(),
            manifest.format.to_string().into(),
        ]);
    }
    section.with_table(table)
}
