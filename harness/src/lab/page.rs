//! A report's content, and its two forms. All text passes through here and is escaped here.

mod chart;
mod figures;
mod table;

use std::iter::zip;
use std::path::Path;

use maud::{DOCTYPE, Html, html};
use wfclab_model::Error;

pub(crate) use chart::{Chart, Look, Ranked, Scale, Series};
pub(crate) use table::{Cell, Table, Tone};

use crate::system::console::one_line;

pub(crate) struct Page {
    pub(crate) title: String,
    pub(crate) subtitle: String,
    /// The few sentences that answer the suite's question.
    pub(crate) answer: Vec<String>,
    pub(crate) lead: Lead,
    pub(crate) warnings: Vec<String>,
    pub(crate) sections: Vec<Section>,
}

/// What follows the answer: the one main table and the one best chart.
pub(crate) struct Lead {
    pub(crate) table: Table,
    pub(crate) chart: Option<Chart>,
}

/// Shown in this order. A section with nothing but text is left out.
#[derive(Default)]
pub(crate) struct Section {
    pub(crate) heading: String,
    pub(crate) text: Vec<String>,
    pub(crate) findings: Vec<String>,
    pub(crate) charts: Vec<Chart>,
    pub(crate) tables: Vec<Table>,
    pub(crate) pictures: Vec<Figure>,
    pub(crate) galleries: Vec<Gallery>,
}

/// Large pictures that are to be compared.
pub(crate) struct Gallery {
    pub(crate) title: String,
    pub(crate) figures: Vec<Figure>,
}

pub(crate) struct Figure {
    pub(crate) caption: String,
    pub(crate) png_base64: String,
}

impl Section {
    pub(crate) fn new(heading: impl Into<String>, text: impl Into<String>) -> Self {
        Self { heading: heading.into(), text: vec![text.into()], ..Self::default() }
    }

    /// Adds those that have rows.
    pub(crate) fn with_tables(mut self, tables: impl IntoIterator<Item = Table>) -> Self {
        self.tables.extend(tables.into_iter().filter(|it| !it.rows.is_empty()));
        self
    }

    pub(crate) fn with_charts(mut self, charts: impl IntoIterator<Item = Chart>) -> Self {
        self.charts.extend(charts);
        self
    }

    fn is_empty(&self) -> bool {
        self.findings.is_empty()
            && self.charts.is_empty()
            && self.tables.is_empty()
            && self.pictures.is_empty()
            && self.galleries.is_empty()
    }
}

/// A table with more cells than this starts folded.
fn is_long(table: &Table) -> bool {
    table.rows.len() > 24 || table.rows.len() * table.header.len() > 200
}

impl Page {
    fn main_table(&self) -> Option<&Table> {
        Some(&self.lead.table).filter(|it| !it.rows.is_empty())
    }

    /// Writes each chart and each table into `folder`, and returns how many of each there are.
    pub(crate) fn write_figures(&self, folder: &Path) -> Result<[usize; 2], Error> {
        let mut charts = Vec::from_iter(self.lead.chart.iter().map(|it| (it.title.clone(), it)));
        let mut tables = Vec::from_iter(self.main_table());
        for section in &self.sections {
            let titled = |chart| (figures::full_title(&section.heading, chart), chart);
            charts.extend(section.charts.iter().map(titled));
            tables.extend(&section.tables);
        }
        figures::write(folder, &charts, &tables)?;
        Ok([charts.len(), tables.len()])
    }

    /// Text and tables; charts and pictures are in the HTML alone.
    pub(crate) fn markdown(&self) -> String {
        let mut blocks = vec![format!("# {}", escape(&self.title)), escape(&self.subtitle)];
        let list = |findings: &[String]| {
            Vec::from_iter(findings.iter().map(|it| format!("- {}", escape(it)))).join("\n")
        };
        blocks.push(list(&self.answer));
        blocks.extend(self.warnings.iter().map(|it| format!("> **Warning:** {}", escape(it))));
        blocks.extend(self.main_table().map(|it| markdown_table(it, false)));
        if self.lead.chart.is_some() || self.sections.iter().any(|it| !it.charts.is_empty()) {
            blocks.push("The charts are in [report.html](report.html).".into());
        }
        for section in
            self.sections.iter().filter(|it| !it.tables.is_empty() || !it.findings.is_empty())
        {
            blocks.push(format!("## {}", escape(&section.heading)));
            blocks.extend(section.text.iter().map(|it| escape(it)));
            blocks.extend((!section.findings.is_empty()).then(|| list(&section.findings)));
            blocks.extend(section.tables.iter().map(|it| markdown_table(it, true)));
        }
        blocks.join("\n\n") + "\n"
    }

    /// One file that loads nothing and runs no script.
    pub(crate) fn html(&self) -> String {
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    link rel="icon" href="data:,";
                    title { (self.title) }
                    style { (Html::from_already_escaped_const(include_str!("page/report.css"))) }
                    @if self.sections.iter().any(|it| !it.galleries.is_empty()) {
                        style { (Html::from_already_escaped_const(include_str!("page/gallery.css"))) }
                    }
                }
                body { main {
                    h1 { (self.title) }
                    p.subtitle { (self.subtitle) }
                    ul.findings { @for finding in &self.answer { li { (finding) } } }
                    @for warning in &self.warnings { p.warning { b { "Warning: " } (warning) } }
                    div.lead {
                        @if let Some(table) = self.main_table() { div {
                            h3 { (table.title) }
                            div.scroll tabindex="0" { (html_table(table)) }
                        } }
                        @if let Some(chart) = &self.lead.chart { div.charts { (html_chart(chart)) } }
                    }
                    @for section in self.sections.iter().filter(|it| !it.is_empty()) {
                        // Pictures that are to be compared are the answer too.
                        details.section open[!section.galleries.is_empty()] { (html_section(section)) }
                    }
                } }
            }
        };
        page.into_string() + "\n"
    }
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in one_line(text).chars() {
        match character {
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '&' => escaped += "&amp;",
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' | '#' => {
                escaped.extend(['\\', character]);
            }
            _ => escaped.push(character),
        }
    }
    escaped
}

fn markdown_table(table: &Table, is_folded: bool) -> String {
    let line = |cells: Vec<String>| format!("| {} |", cells.join(" | "));
    let rule = |column| if column == 0 || table.prose { "---" } else { "---:" }.to_owned();
    let mut lines = vec![line(table.header.iter().map(|it| escape(it)).collect())];
    lines.push(line((0..table.header.len()).map(rule).collect()));
    lines.extend(
        table.rows.iter().map(|it| line(it.iter().map(|it| escape(&it.whole())).collect())),
    );
    let body = lines.join("\n");
    match is_folded {
        true => {
            let summary = html! { summary { (one_line(&table.title)) } }.into_string();
            format!("<details>{summary}\n\n{body}\n\n</details>")
        }
        false => format!("**{}**\n\n{body}", escape(&table.title)),
    }
}

fn html_chart(chart: &Chart) -> Html {
    html! { figure {
        figcaption { (chart.title) }
        div role="img" aria-label=(chart.title) { (Html::from_already_escaped(chart.svg.clone())) }
        ul.legend { @for (name, swatch) in &chart.legend { li { (Html::from_already_escaped(swatch.clone())) (name) } } }
    } }
}

fn html_section(section: &Section) -> Html {
    html! {
        summary { h2 { (section.heading) } }
        @for text in &section.text { p { (text) } }
        @if !section.findings.is_empty() { ul { @for finding in &section.findings { li { (finding) } } } }
        @if !section.charts.is_empty() {
            div.charts { @for chart in &section.charts { (html_chart(chart)) } }
        }
        @for table in &section.tables {
            details open[!is_long(table)] {
                summary { (table.title) }
                div.scroll tabindex="0" { (html_table(table)) }
            }
        }
        @if !section.pictures.is_empty() { div.pictures { (html_figures(&section.pictures)) } }
        @for gallery in &section.galleries { details open {
            summary { (gallery.title) }
            div.gallery { (html_figures(&gallery.figures)) }
        } }
    }
}

fn html_figures(figures: &[Figure]) -> Html {
    html! { @for Figure { caption, png_base64 } in figures { figure {
        img alt=(caption) src={ "data:image/png;base64," (png_base64) };
        figcaption { (caption) }
    } } }
}

fn html_table(table: &Table) -> Html {
    html! {
        table.prose[table.prose] {
            thead { tr { @for name in &table.header { th scope="col" { (name) } } } }
            tbody { @for row in &table.rows { tr { @for (cell, name) in zip(row, &table.header) {
                td.good[cell.tone == Tone::Good].bad[cell.tone == Tone::Bad]
                    data-name=[table.prose.then_some(name)] {
                    (cell.text)
                    @if !cell.aside.is_empty() { " " small { (cell.aside) } }
                }
            } } } }
        }
    }
}
