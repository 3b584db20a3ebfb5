//! Maps from real games: how alike their outputs are, in figures and in pictures.

mod likeness;
mod maps;
mod tables;

use wfclab_model::input::{Kind, Settings};

use super::definition::{Definition, Outline};
use crate::lab::measure::{Event, Lane, Method, Pace};
use crate::lab::page::Lead;
use crate::lab::record::{DEFAULT, Group, SampleOrigin, Way};
use crate::lab::registry::Regulars;
use crate::lab::workload::{Library, Scope, Search, Workload};

const SIZES: [[usize; 2]; 2] = [[64; 2], [160; 2]];
const WINDOW: [usize; 2] = [256; 2];

/// A map with more patterns would take most of the suite's time.
const MOST_PATTERNS: usize = 10_000;

const BOTH_WAYS: &[Lane] = &[Lane::alone(Way::Plain), Lane::alone(Way::Auto)];

const fn event(group: Group, lanes: &'static [Lane]) -> Event {
    Event::new(group, Pace::new(5, 60), lanes).keeping(&[likeness::details]).rating(|_, _| true)
}

pub(super) const SUITE: Definition = Definition {
    workloads,
    library: Library::Files(maps::FOLDER, maps::read),
    method: Method {
        regulars: Regulars::of(&[DEFAULT], &[]),
        search: Search::Following,
        events: &[
            event(Group::Level, BOTH_WAYS),
            event(Group::AdjacentLevel, BOTH_WAYS),
            event(Group::LevelWorld, &[Lane::alone(Way::World)]),
        ],
        left_out: |case| Ok(too_large(case.problem.rules().patterns())),
        ..Method::USUAL
    },
    outline: Outline {
        answer: &[tables::sentence],
        lead: |it| Lead { table: tables::summary(it), chart: tables::chart(it) },
        side_notes: tables::left_out,
        first_sections: &[tables::key, tables::galleries],
        later_sections: &[],
        tables: &[
            (Group::Level, tables::by_map),
            (Group::AdjacentLevel, tables::by_map),
            (Group::LevelWorld, tables::by_map),
        ],
        at_a_terminal: Some(|it| vec![tables::summary(it).brief()]),
        ..Outline::USUAL
    },
};

/// Why a map of so many patterns is left out, if it is.
fn too_large(patterns: usize) -> Option<String> {
    (patterns > MOST_PATTERNS).then(|| {
        format!("it has {patterns} patterns, and over {MOST_PATTERNS} would take most of the time")
    })
}

/// The last of any sizes that the user gives is the window's.
fn workloads(scope: &Scope) -> Vec<Workload> {
    let (sizes, window) = (scope.sizes_or(&SIZES), scope.sizes.last().copied().unwrap_or(WINDOW));
    let maps = match scope.samples.source {
        SampleOrigin::BuiltIn => scope.samples.built_in(Kind::Level),
        _ => scope.samples.all(),
    };
    let mut workloads = Vec::new();
    for map in maps {
        let workload = |group, size| Workload::new(map, group, Some(size));
        match map.entry.load(&Settings::default()) {
            Ok(model) if too_large(model.rules().patterns()).is_none() => {
                for &size in &sizes {
                    workloads
                        .extend([Group::Level, Group::AdjacentLevel].map(|it| workload(it, size)));
                }
                let has_world = !model.rule_set().needs_edges();
                workloads.extend(has_world.then(|| workload(Group::LevelWorld, window)));
            }
            // One workload is enough to say why it does not run.
            _ => workloads.push(workload(Group::Level, sizes[0])),
        }
    }
    workloads
}
