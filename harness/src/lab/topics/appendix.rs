//! The sections that end every report: what was solved, how, and on which machine.

use crate::lab::page::{Figure, Section, Table};
use crate::lab::record::Detail;
use crate::lab::results::{Results, Workload, matching};
use crate::lab::text::{self, duration};

pub(crate) fn workloads(results: &Results) -> Section {
    let text = "Set-up is the time to read the sample and build its rules and the default \
        strategy's tables, the median of up to five; no solve time includes it. Peak memory is \
        that of the whole process during the hungriest run. The picture of a very large output \
         shows one corner.";
    let workloads = results.set(|it| it.about.cells > 0).workloads;
    let thumbnail = |workload: &&Workload| {
        let png =
            matching!(workload.details, Detail::Thumbnail { png_base64 } => png_base64).next()?;
        Some(Figure { caption: workload.name.into(), png_base64: png.clone() })
    };
    let pictures = workloads.iter().filter_map(thumbnail).collect();
    let seeds = |it: &Workload| it.runs.iter().map(|runs| runs.rows.len()).max().unwrap_or(0);
    let peak = |it: &Workload| it.rows().filter_map(|row| row.peak_bytes).max();
    let table = Table::of("What was solved", workloads)
        .column("workload", |it| it.name)
        .column("patterns", |it| it.about.patterns.to_string())
        .column("cells", |it| it.about.cells.to_string())
        .column("seeds", |it| seeds(it).to_string())
        .column("set-up", |it| duration(it.about.build_ns as f64))
        .column("peak memory", |it| peak(it).map(text::megabytes))
        .column("node", |it| it.machine.node.as_str());
    Section { pictures, ..Section::new("Workloads", text) }.with_tables([table.done()])
}

/// `timed` says what a time covers.
pub(crate) fn method(results: &Results, timed: &str) -> Section {
    let mut section = Section::new("Method and machine", timed);
    section.text.push(
        "Every contestant gets the same seeds. A round is one seed, with the contestants in \
         shuffled order, and short runs follow an untimed warm-up. A time counts only if the \
         output passed the checker. Times are geometric means over seeds. Speedups are paired by \
         seed, with 95% intervals from Student's t on the logarithms; the intervals cover seeds \
         and noise on this machine, and not other machines or other samples. Braces hold a wider \
         interval, which takes the workloads as a sample of others like them. Every ratio is a \
         speedup, so that above 1× is faster. A figure in square brackets is the control's gain on \
         as many threads."
            .into(),
    );
    let table = Table::of("Records", results.records.iter().map(|it| &it.manifest))
        .column("node", |it| it.machine.node.as_str())
        .column("shard", |it| it.shard.map(|shard| shard.to_string()))
        .column("machine", |it| format!("{}, {}", it.machine.hardware(), it.machine.system))
        .column("build", |it| it.machine.build())
        .column("format", |it| it.format.to_string());
    section.with_tables([table.done_as_prose()])
}
