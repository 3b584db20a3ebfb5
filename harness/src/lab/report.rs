//! Reports, made from records alone.

mod causes;
mod chart;
mod findings;
mod hard;
mod lead;
mod levels;
mod look_ahead;
mod page;
mod peers;
mod playable;
mod regions;
mod results;
mod sizes;
mod speed;
mod study;
mod table;
mod terminal;
mod threads;
mod warnings;
mod worlds;

use std::path::{Path, PathBuf};

use wfclab_model::Error;

use crate::lab::record::{Detail, Record, Suite};
use crate::lab::text::{self, count, distinct, duration};
use crate::system::console;
use page::{Page, Section};
pub(crate) use results::Results;
pub(crate) use table::{Cell, Table};
pub(crate) use terminal::{WIDE, for_terminal};
pub(crate) use warnings::warnings;
use wfclab_model::internal::write_whole;

const FILES: [&str; 2] = ["report.md", "report.html"];

/// What a report says, for a command to print.
pub(crate) struct Summary {
    text: String,
    warnings: Vec<String>,
    folder: PathBuf,
}

impl Summary {
    /// Prints the main tables and the findings, then any warnings and where the report is.
    pub(crate) fn print(&self) -> anyhow::Result<()> {
        console::say(&self.text)?;
        self.warnings.iter().for_each(console::warn);
        let [markdown, html] = FILES.map(|it| self.folder.join(it));
        console::note(format_args!("Wrote {} and {}", markdown.display(), html.display()));
        Ok(())
    }
}

/// Writes a report for each record among `paths`, and one for all the shards together. It goes
/// into `out`, or else into the folder that was named; for shards, the first one.
pub(crate) fn write_all(paths: &[PathBuf], out: Option<&Path>) -> Result<Vec<Summary>, Error> {
    let mut reports: Vec<(PathBuf, Vec<Record>)> = Vec::new();
    for path in paths {
        for record in Record::read_all(path)? {
            let is_shard = |it: &Record| it.manifest.shard.is_some();
            match reports.iter_mut().find(|it| is_shard(&it.1[0]) && is_shard(&record)) {
                Some((_, shards)) => shards.push(record),
                None if is_shard(&record) => {
                    reports.push((Record::folder_of(path).into(), vec![record]));
                }
                None => reports.push((record.folder.clone(), vec![record])),
            }
        }
    }
    if out.is_some() && reports.len() > 1 {
        return Err(Error::new(format!(
            "--out takes one report, and these make {}: only the shards of one run are merged",
            reports.len()
        )));
    }
    let write_one = |(folder, mut records): (PathBuf, Vec<Record>)| {
        records.sort_by_key(|it| it.manifest.shard.map(|shard| shard.number));
        write(&records, out.unwrap_or(&folder))
    };
    reports.into_iter().map(write_one).collect()
}

pub(crate) fn write(records: &[Record], folder: &Path) -> Result<Summary, Error> {
    let results = Results::new(records)?;
    let page = page(&results);
    write_whole(&folder.join(FILES[0]), page.markdown())?;
    write_whole(&folder.join(FILES[1]), page.html())?;
    Ok(Summary { text: for_terminal(&results), warnings: page.warnings, folder: folder.into() })
}

fn page(results: &Results) -> Page {
    let manifest = results.manifest();
    let lead = lead::of(results);
    let mut sections = vec![peers::section(results)];
    sections.extend(levels::sections(results));
    sections.extend((manifest.suite == Suite::Study).then(|| study::section(results)));
    sections.extend(speed::sections(results));
    sections.extend([threads::section(results), regions::model(results), regions::seams(results)]);
    sections.extend((manifest.suite != Suite::Levels).then(|| sizes::section(results)));
    sections.extend([causes::phases(results), causes::widths(results)]);
    sections.extend([speed::failures(results), workloads(results), method(results)]);
    let mut others = findings::sentences(results);
    others.retain(|it| !lead.sentences.contains(it));
    sections.insert(
        0,
        Section { heading: "More findings".into(), findings: others, ..Section::default() },
    );
    for section in &mut sections {
        section.tables.retain(|it| it.title != lead.table.title);
        section.charts.retain(|it| lead.chart.as_ref().is_none_or(|best| it.title != best.title));
    }
    let flags = distinct(results.records.iter().map(|it| it.manifest.machine.flags()));
    let hardware = distinct(results.records.iter().map(|it| it.manifest.machine.hardware()));
    let samples = manifest.samples;
    Page {
        title: format!("wfclab: the {} suite", manifest.suite.name()),
        subtitle: format!(
            "{} of {}, on the {samples}. {}; {}.",
            count(results.rows().count(), "timed run"),
            count(results.set(|_| true).workloads.len(), "workload"),
            hardware.join("; "),
            flags.join("; "),
        ),
        lead,
        warnings: warnings(results),
        sections,
    }
}

fn workloads(results: &Results) -> Section {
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

fn method(results: &Results) -> Section {
    let timed = match results.manifest().suite {
        Suite::Peers => {
            "A time is that of one successful attempt, in lowest-entropy order, from prepared \
             rules to the solved grid: it includes allocating the wave. On every side, attempts \
             that fail are counted and passed over. tuned+auto alone is timed whole, in the entry's \
             own order and with its failures and repairs."
        }
        _ => {
            "A time runs from prepared rules to the solved grid. It includes allocating the wave \
             and every failed attempt, and leaves out reading, building tables, starting threads, \
             checking and writing."
        }
    };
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
