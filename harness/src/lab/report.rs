//! Reports, made from records alone.

use std::path::{Path, PathBuf};

use wfclab_model::Error;
use wfclab_model::internal::{sort_by_key, write_whole};

use crate::lab::page::{Page, Section, Table};
use crate::lab::record::{Group, Record};
use crate::lab::results::Results;
use crate::lab::suite::{self, Outline};
use crate::lab::text::{count, distinct, wrapped};
use crate::lab::topics::findings::{self, Sentences};
use crate::lab::topics::warnings::warnings;
use crate::lab::topics::{appendix, causes, forecast, payoff, peers, regions, speed, threads};
use crate::system::console;

const FILES: [&str; 2] = ["report.md", "report.html"];

/// A brief report fits a small terminal, and the others a wide one.
const NARROW: usize = 80;
pub(crate) const WIDE: usize = 120;

/// What a report says, for a command to print.
pub(crate) struct Summary {
    text: String,
    page: Page,
    folder: PathBuf,
    /// How many charts and tables were written as files, and where.
    figures: Option<([usize; 2], PathBuf)>,
}

impl Summary {
    /// Prints the main tables and the findings, then any warnings and where the report is.
    pub(crate) fn print(&self) -> anyhow::Result<()> {
        console::say(&self.text)?;
        self.page.warnings.iter().for_each(console::warn);
        let [markdown, html] = FILES.map(|it| self.folder.join(it));
        console::note(format_args!("Wrote {} and {}", markdown.display(), html.display()));
        if let Some(([charts, tables], folder)) = &self.figures {
            let (charts, tables) = (count(*charts, "chart"), count(*tables, "table"));
            console::note(format_args!("Wrote {charts} and {tables} into {}", folder.display()));
        }
        Ok(())
    }
}

/// Writes a report for each record among `paths`, and one for all the shards together. It goes
/// into `out`, or else into the folder that was named; for shards, the first one. Its charts and
/// tables also go into any `figures` folder.
pub(crate) fn write_all(
    paths: &[PathBuf],
    out: Option<&Path>,
    figures: Option<&Path>,
) -> Result<Vec<Summary>, Error> {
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
    if let Some(flag) = out.and(Some("--out")).or(figures.and(Some("--figures")))
        && reports.len() > 1
    {
        return Err(Error::new(format!(
            "{flag} takes one report, and these make {}: only the shards of one run are merged",
            reports.len()
        )));
    }
    let write_one = |(folder, mut records): (PathBuf, Vec<Record>)| {
        sort_by_key(&mut records, |it| it.manifest.shard.map(|shard| shard.number));
        let mut summary = write(&records, out.unwrap_or(&folder))?;
        if let Some(folder) = figures {
            summary.figures = Some((summary.page.write_figures(folder)?, folder.into()));
        }
        Ok(summary)
    };
    reports.into_iter().map(write_one).collect()
}

pub(crate) fn write(records: &[Record], folder: &Path) -> Result<Summary, Error> {
    let results = Results::new(records)?;
    let page = page(&results);
    write_whole(&folder.join(FILES[0]), page.markdown())?;
    write_whole(&folder.join(FILES[1]), page.html())?;
    Ok(Summary { text: for_terminal(&results), page, folder: folder.into(), figures: None })
}

fn page(results: &Results) -> Page {
    let manifest = results.manifest();
    let outline = &suite::of(manifest.suite).outline;
    let (answer, lead) = (answer(results, outline), (outline.lead)(results));
    let mut findings = all_findings(results, outline);
    findings.retain(|it| !answer.contains(it));
    let of_group = |group: Group| {
        Section::new(group.traits().heading, group.traits().text)
            .with_tables([speed::overall(&results.group(group), group)])
            .with_tables(outline.tables_of(results, group))
            .with_tables(speed::regions_apart(results, group))
    };
    let more = Section { heading: "More findings".into(), findings, ..Section::default() };
    let mut sections = vec![more, peers::section(results)];
    sections.extend(outline.first_sections.iter().map(|section| section(results)));
    sections.push(payoff::section(results));
    sections.extend(results.groups().into_iter().map(of_group));
    sections.push(forecast::section(results));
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

fn found(results: &Results, sentences: Sentences) -> Vec<String> {
    sentences.iter().filter_map(|sentence| sentence(results)).collect()
}

fn answer(results: &Results, outline: &Outline) -> Vec<String> {
    match results.rows().next() {
        Some(_) => [found(results, outline.answer), vec![findings::validity(results)]].concat(),
        None => vec!["The record holds no runs.".into()],
    }
}

/// The answer, and what even the shortest summary must not leave out.
fn brief_findings(results: &Results, outline: &Outline) -> Vec<String> {
    [answer(results, outline), findings::side_notes(results), (outline.side_notes)(results)]
        .concat()
}

fn all_findings(results: &Results, outline: &Outline) -> Vec<String> {
    let others = [found(results, outline.findings), findings::others(results)].concat();
    distinct([answer(results, outline), others, brief_findings(results, outline)].concat())
}

pub(crate) fn for_terminal(results: &Results) -> String {
    let outline = &suite::of(results.manifest().suite).outline;
    let tables = outline.at_a_terminal.map_or_else(|| tables(results, outline), |own| own(results));
    let (sentences, width) = match outline.is_brief {
        true => (brief_findings(results, outline), NARROW),
        false => (all_findings(results, outline), WIDE),
    };
    let tables = tables.iter().filter(|it| !it.rows.is_empty());
    let mut blocks: Vec<_> = tables.map(|it| it.for_terminal(width)).collect();
    let lines = sentences.iter().map(console::one_line);
    let lines = lines.map(|it| if outline.is_brief { wrapped(&it, width).join("\n") } else { it });
    blocks.push(lines.collect::<Vec<_>>().join("\n"));
    blocks.join("\n\n")
}

fn tables(results: &Results, outline: &Outline) -> Vec<Table> {
    let mut tables = Vec::new();
    for group in results.groups() {
        let brief = outline.tables_of(results, group).into_iter().map(Table::brief);
        tables.extend(brief.chain([speed::overall(&results.group(group), group)]));
        tables.extend(speed::regions_apart(results, group).map(Table::brief));
    }
    tables
}
