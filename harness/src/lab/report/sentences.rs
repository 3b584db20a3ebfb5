//! Which findings a report states, and in what order.

use crate::lab::results::Results;
use crate::lab::suite::Outline;
use crate::lab::text::distinct;
use crate::lab::topics::findings::{self, Sentences};

fn found(results: &Results, sentences: Sentences) -> Vec<String> {
    sentences.iter().filter_map(|sentence| sentence(results)).collect()
}

pub(super) fn answer(results: &Results, outline: &Outline) -> Vec<String> {
    match results.rows().next() {
        Some(_) => [found(results, outline.answer), vec![findings::validity(results)]].concat(),
        None => vec!["The record holds no runs.".into()],
    }
}

/// The answer, and what even the shortest summary must not leave out.
pub(super) fn brief(results: &Results, outline: &Outline) -> Vec<String> {
    [answer(results, outline), findings::side_notes(results), (outline.side_notes)(results)]
        .concat()
}

pub(super) fn all(results: &Results, outline: &Outline) -> Vec<String> {
    let others = [found(results, outline.findings), findings::others(results)].concat();
    distinct([answer(results, outline), others, brief(results, outline)].concat())
}
