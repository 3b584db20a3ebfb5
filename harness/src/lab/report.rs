//! Reports, made from records alone.

mod sentences;
mod terminal;

use std::path::{Path, PathBuf};

use wfclab_model::Error;
use wfclab_model::internal::write_whole;

pub(crate) use terminal::{WIDE, for_terminal};

use crate::lab::page::{Page, Section};
use crate::lab::record::{Group, Record};
use crate::lab::results::Results;
use crate::lab::suite;
use crate::lab::text::{count, distinct};
use crate::lab::topics::warnings::warnings;
use crate::lab::topics::{appendix, causes, peers, regions, speed, threads};
use crate::system::console;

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
    let outline = &suite::of(manifest.suite).outline;
    let (answer, lead) = (sentences::answer(results, outline), (outline.lead)(results));
    let mut findings = sentences::all(results, outline);
    findings.retain(|it| !answer.contains(it));
    let of_group = |group: Group| {
        let tables = outline.tables_of(results, group).into_iter();
        let section = Section::new(group.traits().heading, group.traits().text)
            .with_table(speed::overall(&results.group(group), group));
        tables.chain(speed::regions_apart(results, group)).fold(section, Section::with_table)
    };
    let more = Section { heading: "More findings".into(), findings, ..Section::default() };
    let mut sections = vec![more, peers::section(results)];
    sections.extend(outline.first_sections.iter().map(|section| section(results)));
    sections.extend(results.groups().into_iter().map(of_group));
    sections.extend([threads::section(results), regions::model(results), regions::seams(results)]);
    sections.extend(outline.later_sections.iter().map(|section| section(results)));
    sections.extend([causes::phases(results), causes::widths(results), speed::failures(results)]);
    sections.extend([appendix::workloads(results), appendix::method(results, outline.timed)]);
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
            count(results.all().workloads.len(), "workload"),
            hardware.join("; "),
            flags.join("; "),
        ),
        answer,
        lead,
        warnings: warnings(results),
        sections,
    }
}
