//! What a report prints at a terminal.

use super::sentences;
use crate::lab::page::Table;
use crate::lab::results::Results;
use crate::lab::suite::{self, Outline};
use crate::lab::topics::speed;
use crate::system::console;

/// A brief report fits a small terminal, and the others a wide one.
const NARROW: usize = 80;
pub(crate) const WIDE: usize = 120;

pub(crate) fn for_terminal(results: &Results) -> String {
    let outline = &suite::of(results.manifest().suite).outline;
    let tables = outline.at_a_terminal.map_or_else(|| tables(results, outline), |own| own(results));
    let (sentences, width) = match outline.is_brief {
        true => (sentences::brief(results, outline), NARROW),
        false => (sentences::all(results, outline), WIDE),
    };
    let tables = tables.iter().filter(|it| !it.rows.is_empty());
    let mut blocks: Vec<_> = tables.map(|it| it.for_terminal(width)).collect();
    let lines = sentences.iter().map(console::one_line);
    let lines = lines.map(|it| if outline.is_brief { wrap(&it, width) } else { it });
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

fn wrap(sentence: &str, width: usize) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in sentence.split(' ') {
        match lines.last_mut().filter(|it| it.chars().count() + 1 + word.chars().count() <= width) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.into()),
        }
    }
    lines.join("\n")
}
