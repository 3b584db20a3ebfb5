//! A report's charts and tables as files of their own, for a paper.

use std::path::Path;

use wfclab_model::Error;
use wfclab_model::internal::write_whole;

use super::chart::Chart;
use super::table::Table;
use crate::lab::record::{csv_line, guarded};
use crate::lab::text::wrapped;
use crate::system::console::one_line;

/// A file's name takes at most so many words of its title.
const NAME_WORDS: usize = 12;
/// The pixels of a line of text and of the margin, and about those of a character.
const LINE: u32 = 20;
const MARGIN: u32 = 12;
const CHARACTER: u32 = 8;
/// A legend's swatch, and the gap after it.
const SWATCH: u32 = 30;

/// Writes each of the titled `charts` into `folder` as SVG, and each table as CSV and as LaTeX.
pub(super) fn write(
    folder: &Path,
    charts: &[(String, &Chart)],
    tables: &[&Table],
) -> Result<(), Error> {
    let (mut chart_names, mut table_names) = (Vec::new(), Vec::new());
    for (title, chart) in charts {
        let path = folder.join(free_name(title, &mut chart_names));
        write_whole(&path.with_extension("svg"), standalone(title, chart))?;
    }
    for table in tables {
        let path = folder.join(free_name(&table.title, &mut table_names));
        write_whole(&path.with_extension("csv"), csv(table))?;
        write_whole(&path.with_extension("tex"), latex(table))?;
    }
    Ok(())
}

/// On the page, a chart's title may rest on the `heading` above it.
pub(super) fn full_title(heading: &str, Chart { title, .. }: &Chart) -> String {
    if title.starts_with(heading) { title.clone() } else { format!("{heading} · {title}") }
}

/// A name from `title` that is not yet `taken`, and now is.
fn free_name(title: &str, taken: &mut Vec<String>) -> String {
    let words = title.split(|it: char| !it.is_ascii_alphanumeric()).filter(|it| !it.is_empty());
    let stem = Vec::from_iter(words.take(NAME_WORDS)).join("-").to_ascii_lowercase();
    let mut names =
        [stem.clone()].into_iter().chain((2..).map(|number| format!("{stem}-{number}")));
    let name = names.find(|it| !it.is_empty() && !taken.contains(it)).expect("numbers never end");
    taken.push(name.clone());
    name
}

/// The chart on white, under a `title` and over its legend.
fn standalone(title: &str, chart: &Chart) -> String {
    let (mut body, mut top, width) = (String::new(), MARGIN, chart.size.0 + 2 * MARGIN);
    let lines = |text: &str, left: u32, weight: &str, top: &mut u32| {
        let mut svg = String::new();
        for line in wrapped(&one_line(text), ((width - left - MARGIN) / CHARACTER) as usize) {
            let (y, line) = (*top + LINE * 3 / 4, maud::html! { (line) }.into_string());
            svg +=
                &format!("<text x=\"{left}\" y=\"{y}\" font-weight=\"{weight}\">{line}</text>\n");
            *top += LINE;
        }
        svg
    };
    let placed =
        |svg: &str, top: u32| format!("<g transform=\"translate({MARGIN} {top})\">{svg}</g>\n");
    body += &lines(title, MARGIN, "bold", &mut top);
    body += &placed(&chart.svg, top);
    top += chart.size.1;
    for (name, swatch) in &chart.legend {
        body += &placed(swatch, top + LINE / 4);
        body += &lines(name, MARGIN + SWATCH, "normal", &mut top);
    }
    let height = top + MARGIN;
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" font-family=\"sans-serif\" font-size=\"13\">\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n{body}</svg>\n"
    )
}

/// The header, and then each row.
fn lines(table: &Table) -> impl Iterator<Item = Vec<String>> {
    let rows = table.rows.iter().map(|row| row.iter().map(|cell| cell.whole()).collect());
    [table.header.clone()].into_iter().chain(rows)
}

fn csv(table: &Table) -> String {
    lines(table).map(|line| csv_line(line.iter().map(|text| guarded(text)))).collect()
}

/// A `tabular` that needs no package.
fn latex(table: &Table) -> String {
    let columns = table.header.len();
    let layout = match table.prose {
        true => format!("p{{{:.2}\\linewidth}}", 0.85 / columns as f64).repeat(columns),
        false => "l".to_owned() + &"r".repeat(columns.saturating_sub(1)),
    };
    let mut text =
        format!("% {}\n\\begin{{tabular}}{{{layout}}}\n\\hline\n", one_line(&table.title));
    for (number, line) in lines(table).enumerate() {
        text += &Vec::from_iter(line.iter().map(|it| for_latex(it))).join(" & ");
        text += if number == 0 { " \\\\\n\\hline\n" } else { " \\\\\n" };
    }
    text + "\\hline\n\\end{tabular}\n"
}

fn for_latex(text: &str) -> String {
    let mut escaped = String::new();
    for character in one_line(text).chars() {
        match character {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => escaped.extend(['\\', character]),
            '<' | '>' | '|' => escaped.extend(['$', character, '$']),
            // At the start of a row, the first two would belong to the line end before it. Two
            // hyphens would become a dash.
            '[' | '*' | '-' => escaped.extend(['{', character, '}']),
            '\\' => escaped += "\\textbackslash{}",
            '~' => escaped += "\\textasciitilde{}",
            '^' => escaped += "\\textasciicircum{}",
            '–' => escaped += "--",
            '×' => escaped += "$\\times$",
            '÷' => escaped += "$\\div$",
            'µ' => escaped += "$\\mu$",
            '≤' => escaped += "$\\le$",
            '≈' => escaped += "$\\approx$",
            '→' => escaped += "$\\to$",
            _ => escaped.push(character),
        }
    }
    escaped
}
