//! What a report warns of.

use wfclab_model::internal::sort_by_key;

use super::threads;
use crate::lab::record::{Kind, Machine, Record, Row, Status};
use crate::lab::results::{Results, Workload};
use crate::lab::stats::mean;
use crate::lab::text::{any_of, count, distinct, percent};

/// The workloads on which two of our strategies ended differently from one seed.
pub(crate) fn disagreements<'a>(results: &'a Results) -> Vec<&'a str> {
    let disagrees = |workload: &&Workload| {
        let mut rows = Vec::from_iter(workload.rows());
        sort_by_key(&mut rows, |it| it.seed);
        rows.chunk_by(|a, b| a.seed == b.seed).any(|round| {
            let is_odd = |a: &&Row| round.iter().any(|b| a.contradicts(b));
            round.iter().any(|it| it.status == Status::Mismatch || is_odd(it))
        })
    };
    results.workloads.iter().filter(disagrees).map(|it| it.name).collect()
}

/// Each gives the symptom, the likely cause and what to do next.
pub(crate) fn warnings(results: &Results) -> Vec<String> {
    let (mut warnings, records, set) = (Vec::new(), results.records, results.all());
    if let Some(names) = any_of(disagreements(results)) {
        warnings.push(format!(
            "Strategies drew different outputs from one seed on {names}. One of them misses the \
             fixed point; run the conformance tests on it."
        ));
    }
    let refuted = records.iter().flat_map(Record::refuted);
    if let Some(runs) = any_of(refuted.map(|it| format!("{} on {}", it.strategy, it.workload))) {
        warnings.push(format!(
            "A verdict of unsatisfiable is wrong, since another run made a valid output: {runs}."
        ));
    }
    let faulty = results.rows().filter(|it| matches!(it.status, Status::Invalid | Status::Error));
    if let Some(names) = any_of(faulty.map(|it| &it.strategy)) {
        warnings.push(format!(
            "Runs of {names} failed the checker or ended in an error. The note column of runs.csv \
             says why."
        ));
    }
    if let Some(names) = any_of(&results.distrusted) {
        warnings.push(format!(
            "The times that {names} reported fell short of our clock again and again, so none is \
             believed. Ours count, with the printing and reading, and its runs from before that have \
             no time. Check that it reports nanoseconds."
        ));
    }
    if let Some(shards) = any_of(results.missing_shards()) {
        warnings.push(format!(
            "Shards are missing: {shards}. Their workloads are not in this report; run them and \
             report again."
        ));
    }
    let starred = set.columns.iter().filter(|&&it| set.is_oversubscribed(it));
    if let Some(labels) = any_of(starred.map(|&it| set.label(it))) {
        warnings.push(format!(
            "Starred columns are oversubscribed, with more threads than cores: {labels}. They show \
             the cost of that, not how a strategy scales."
        ));
    }
    warnings.extend(records.iter().flat_map(|it| it.warnings.clone()));
    let unfinished: usize = records.iter().map(|it| it.unfinished()).sum();
    if unfinished > 0 {
        warnings.push(format!(
            "The run stopped early, with {} unfinished. Finish it with wfclab bench --resume.",
            count(unfinished, "workload")
        ));
    }
    let machines = || records.iter().map(|it| &it.manifest.machine);
    let of_machines = [
        machines().any(|it| it.debug_build).then_some(
            "This is a debug build, whose times say little of real speed. Build with --release.",
        ),
        (distinct(machines().map(Machine::build)).len() > 1).then_some(
            "The shards come from different builds, so means over workloads mix versions. Record \
             them all with one build.",
        ),
        (distinct(machines().map(Machine::hardware)).len() > 1).then_some(
            "The shards ran on different kinds of machine. Each speedup was measured on one node, \
             but do not compare times between rows.",
        ),
    ];
    warnings.extend(of_machines.into_iter().flatten().map(String::from));
    warnings.extend(noise(results).into_iter().chain(threads::warning(results)));
    warnings
}

/// A one-thread run that took much more wall time than CPU time was waiting for a core.
fn noise(results: &Results) -> Option<String> {
    let waited = results.records.iter().flat_map(|record| {
        // Windows adds to a process's CPU time once in 1/64 s, so it can be short by that much.
        let tick =
            if record.manifest.machine.system.starts_with("windows") { 15_625_000 } else { 0 };
        let is_long =
            move |it: &&Row| it.kind == Kind::Sequential && it.solve_ns > 1_000_000 + 2 * tick;
        let rows = record.rows.iter().filter(is_long);
        rows.filter_map(move |it| {
            Some((it.cpu_ns?.saturating_add(tick) as f64) < 0.9 * it.solve_ns as f64)
        })
    });
    let share = mean(waited.map(f64::from)).filter(|&it| it > 0.1)?;
    Some(format!(
        "The run was noisy: {} of the one-thread runs waited for a core for over a tenth of their \
         time. Other programs were probably running; stop them and run again.",
        percent(share)
    ))
}
