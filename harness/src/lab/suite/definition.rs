//! What a suite is made of.

use std::collections::HashSet;

use crate::lab::measure::Method;
use crate::lab::page::{Lead, Section, Table};
use crate::lab::record::Group;
use crate::lab::results::Results;
use crate::lab::topics::findings::{self, Sentences};
use crate::lab::topics::{sizes, speed};
use crate::lab::workload::{Library, Scope, Workload};

pub(crate) struct Definition {
    pub(super) workloads: fn(&Scope) -> Vec<Workload>,
    pub(crate) library: Library,
    pub(crate) method: Method,
    pub(crate) outline: Outline,
}

impl Definition {
    /// The workloads in the order that they run, each once.
    pub(crate) fn plan(&self, scope: &Scope) -> Vec<Workload> {
        let (mut workloads, mut names) = ((self.workloads)(scope), HashSet::new());
        workloads.retain(|it| names.insert(it.name.clone()));
        workloads
    }
}

type Sections = &'static [fn(&Results) -> Section];
type GroupTables = fn(&Results, Group) -> Vec<Table>;

/// What a suite's report has of its own.
pub(crate) struct Outline {
    /// The few sentences that answer its question. A terminal and a page both open with these.
    pub(crate) answer: Sentences,
    pub(crate) lead: fn(&Results) -> Lead,
    /// The first of its other findings.
    pub(crate) findings: Sentences,
    /// What even the shortest summary must not leave out.
    pub(crate) side_notes: fn(&Results) -> Vec<String>,
    /// The sections before those of its groups, and some that come after those on threads.
    pub(crate) first_sections: Sections,
    pub(crate) later_sections: Sections,
    /// The groups that have other tables than times and speedups.
    pub(super) tables: &'static [(Group, GroupTables)],
    /// What a terminal shows, if not every group's tables.
    pub(crate) at_a_terminal: Option<fn(&Results) -> Vec<Table>>,
    /// Whether that is a small terminal, which gets no findings but the answer.
    pub(crate) is_brief: bool,
    /// What a time covers.
    pub(crate) timed: &'static str,
}

impl Outline {
    pub(super) const USUAL: Self = Self {
        answer: &[],
        lead: speed::lead,
        findings: findings::COMPARISONS,
        side_notes: |_| Vec::new(),
        first_sections: &[],
        later_sections: &[sizes::section],
        tables: &[],
        at_a_terminal: None,
        is_brief: false,
        timed: "A time runs from prepared rules to the solved grid. It includes allocating the wave \
            and every failed attempt, and leaves out reading, building tables, starting threads, \
            checking and writing.",
    };

    /// The tables that have a row for each of the group's workloads.
    pub(crate) fn tables_of(&self, results: &Results, group: Group) -> Vec<Table> {
        match self.tables.iter().find(|(own, _)| *own == group) {
            Some((_, tables)) => tables(results, group),
            None => {
                speed::with_speedups(speed::times(&results.group(group), group), results, group)
            }
        }
    }
}
