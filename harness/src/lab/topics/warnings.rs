//! What a report warns of.

use super::threads;
use crate::lab::record::{Kind, Row, Status};
use crate::lab::results::Results;
use crate::lab::stats::mean;
use crate::lab::text::{count, distinct, percent, some_of};

/// The workloads on which two of our strategies ended differently from one seed.
pub(crate) fn disagreements<'a>(results: &'a Results) -> Vec<&'a str> {
    let disagree = |mut rows: Vec<&&Row>| {
        rows.sort_by_key(|it| it.seed);
        rows.chunk_by(|a, b| a.seed == b.seed).any(|round| {
            round
                .iter()
                .any(|a| a.status == Status::Mismatch || round.iter().any(|b| a.contradicts(b)))
        })
    };
    let workloads = results.workloads.iter();
    workloads
        .filter(|it| disagree(it.runs.iter().flat_map(|it| &it.rows).collect()))
        .map(|it| it.name)
        .collect()
}

/// Each gives the symptom, the likely cause and what to do next.
pub(crate) fn warnings(results: &Results) -> Vec<String> {
    let mut warnings = Vec::new();
    let mut warn_of = |names: Vec<String>, text: &dyn Fn(String) -> String| {
        warnings.extend((!names.is_empty()).then(|| text(some_of(&distinct(names)))));
    };
    let disagreements = disagreements(results).into_iter().map(String::from).collect();
    warn_of(disagreements, &|it| {
        format!(
            "Strategies drew different outputs from one seed on {it}. One of them misses the \
             fixed point; run the conformance tests on it."
        )
    });
    let refuted = results
        .records
        .iter()
        .flat_map(|it| it.rows.iter().filter(|row| it.refutation(row).is_some()));
    warn_of(refuted.map(|it| format!("{} on {}", it.strategy, it.workload)).collect(), &|it| {
        format!("A verdict of unsatisfiable is wrong, since another run made a valid output: {it}.")
    });
    let faulty = results.rows().filter(|it| matches!(it.status, Status::Invalid | Status::Error));
    warn_of(faulty.map(|it| it.strategy.clone()).collect(), &|it| {
        format!(
            "Runs of {it} failed the checker or ended in an error. The note column of runs.csv \
             says why."
        )
    });
    warn_of(results.distrusted.iter().map(|&it| it.into()).collect(), &|it| {
        format!(
            "The times that {it} reported fell short of our clock again and again, so none is \
             believed. Ours count, with the printing and reading, and its runs from before that have \
             no time. Check that it reports nanoseconds."
        )
    });
    warn_of(results.missing_shards(), &|it| {
        format!(
            "Shards are missing: {it}. Their workloads are not in this report; run them and \
             report again."
        )
    });
    let set = results.all();
    let starred =
        set.columns.iter().filter(|&&it| set.is_oversubscribed(it)).map(|&it| set.label(it));
    warn_of(starred.collect(), &|it| {
        format!(
            "Starred columns are oversubscribed, with more threads than cores: {it}. They show \
             the cost of that, not how a strategy scales."
        )
    });

    let records = results.records;
    let unfinished: usize = records.iter().map(|it| it.unfinished()).sum();
    warnings.extend(records.iter().flat_map(|it| it.warnings.clone()));
    if unfinished > 0 {
        warnings.push(format!(
            "The run stopped early, with {} unfinished. Finish it with wfclab bench --resume.",
            count(unfinished, "workload")
        ));
    }
    if records.iter().any(|it| it.manifest.machine.debug_build) {
        warnings.push(
            "This is a debug build, whose times say little of real speed. Build with --release."
                .into(),
        );
    }
    if distinct(records.iter().map(|it| it.manifest.machine.build())).len() > 1 {
        warnings.push(
            "The shards come from different builds, so means over workloads mix \
         versions. Record them all with one build."
                .into(),
        );
    }
    if distinct(records.iter().map(|it| it.manifest.machine.hardware())).len() > 1 {
        warnings.push(
            "The shards ran on different kinds of machine. Each speedup was measured on \
         one node, but do not compare times between rows."
                .into(),
        );
    }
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
