//! The sentences that open a report, and its warnings. All are computed from the record.

use super::results::{BASELINE, Base, Column, Results, Set, Workload};
use super::speed::OURS;
use super::{causes, distinct, hard, levels, look_ahead, peers, playable, regions, study, worlds};
use crate::lab::record::{Group, Kind, Row, Status, Suite};
use crate::lab::stats::{geometric_mean, mean};
use crate::lab::text::{self, count, duration, percent, some_of, with_interval};

pub(super) fn sentences(results: &Results) -> Vec<String> {
    if results.rows().next().is_none() {
        return vec!["The record holds no runs.".into()];
    }
    let solves = results.group(Group::Solve);
    let mut sentences = vec![
        peers::sentence(&solves),
        best_sequential(&solves),
        look_ahead::sentence(&results.set(|_| true)),
    ];
    let outside = solves.columns.iter().filter(|it| it.kind == Kind::Outside);
    sentences.extend(outside.map(|&it| against_outside(&solves, it)));
    let success = |group, what| Some(format!("{what}: {}.", success(&results.group(group))?));
    sentences.extend([
        parallel(&solves, "The fastest parallel contestant is"),
        by_regions(results, |it| it == Group::Solve),
        (results.manifest().suite == Suite::Study).then(|| study::sentence(&solves)).flatten(),
        widths(&solves),
        parallel(
            &results.group(Group::FirstPropagation),
            "On the first propagation of a large pinned grid it is",
        ),
        hard::sentence(&results.set(|it| it.about.group == Group::Hard)),
        success(Group::Unwrapped, "Large outputs"),
        success(Group::Wrapped, "Large wrapped outputs"),
        parallel(
            &results.group(Group::Ordinary),
            "At an ordinary size the fastest use of threads is",
        ),
        parallel(&results.group(Group::Scaling), "On large grids the fastest use of threads is"),
        parallel(&results.group(Group::Batch), "On batches it is"),
        playable::sentence(&results.group(Group::Constrained)),
        success(Group::World, "Windows of worlds"),
        worlds::sentence(&results.group(Group::World)),
        seams(results),
        second_opinions(results),
        Some(validity(results)),
    ]);
    if results.manifest().suite == Suite::Levels {
        sentences.extend(levels::left_out(results).map(Some));
    }
    sentences.into_iter().flatten().collect()
}

/// The few that a small terminal has room for.
pub(super) fn main_sentences(results: &Results) -> Vec<String> {
    if results.rows().next().is_none() {
        return sentences(results);
    }
    let solves = results.group(Group::Solve);
    let sentences = [
        parallel(&solves, "The fastest parallel contestant is"),
        by_regions(results, |_| true),
        second_opinions(results),
        Some(validity(results)),
    ];
    sentences.into_iter().flatten().collect()
}

fn by_regions(results: &Results, wanted: impl Fn(Group) -> bool) -> Option<String> {
    let mut set = results.by_regions(wanted);
    set.workloads.retain(|it| it.about.regions > 1);
    parallel(&set, "On grids large enough to cut, the fastest use of threads is")
}

/// The names of the workloads where some run ended in one of these ways.
fn ended<'a>(set: &Set<'a>, how: impl Fn(Status) -> bool) -> Vec<&'a str> {
    let ended = |it: &&&Workload| it.runs.iter().flat_map(|it| &it.rows).any(|it| how(it.status));
    set.workloads.iter().filter(ended).map(|it| it.name).collect()
}

/// How many workloads were solved in every run.
fn success(set: &Set) -> Option<String> {
    let rows = set.workloads.iter().flat_map(|it| &it.runs).flat_map(|it| &it.rows);
    let slowest = rows.max_by_key(|it| it.solve_ns)?;
    let solved = set.workloads.len() - ended(set, |it| !it.is_success()).len();
    let mut text = format!("{solved} of {} solved and valid", set.workloads.len());
    let statuses = set.workloads.iter().flat_map(|it| &it.runs).filter_map(|it| it.failure());
    for status in distinct(statuses.map(|it| it.status)) {
        text += &format!("; {}: {}", status.name(), some_of(&ended(set, |it| it == status)));
    }
    text += &format!(
        "; the longest run took {}, on {}",
        duration(slowest.solve_ns as f64),
        slowest.workload
    );
    Some(text)
}

fn best_sequential(set: &Set) -> Option<String> {
    let (best, _) = set.fastest(Base::BestSequential, |it| it.kind == Kind::Sequential)?;
    let time = duration(geometric_mean(set.runs(best).filter_map(|it| it.time()))?);
    let mut sentence =
        format!("The fastest sequential strategy is {}, at {time} a solve", best.strategy);
    if let Some(speedup) =
        set.mean_speedup(best, Base::Baseline).filter(|_| best.strategy != BASELINE)
    {
        sentence += &format!(" and {} the speed of the baseline, sweep", with_interval(speedup));
    }
    Some(sentence + ", as a geometric mean.")
}

fn against_outside(set: &Set, outside: Column) -> Option<String> {
    let (ours, base) = (set.column(OURS, 1)?, Base::Named(outside.strategy, outside.threads));
    let speedups = set.speedups(ours, base);
    let ((worst, least), (best, most)) = (speedups.first()?, speedups.last()?);
    Some(format!(
        "Against {}, {OURS} runs at {} the speed on the {} that both solved, from {} on {} to {} \
         on {}.",
        set.label(outside),
        with_interval(set.mean_speedup(ours, base)?),
        count(speedups.len(), "workload"),
        text::times(least.value()),
        worst.name,
        text::times(most.value()),
        best.name,
    ))
}

fn parallel(set: &Set, opening: &str) -> Option<String> {
    let (column, speedup) =
        set.fastest(Base::BestSequential, |it| it.kind == Kind::Parallel && it.threads > 1)?;
    let verdict = match speedup {
        it if it.is_gain() => "a gain",
        it if it.is_loss() => "a slowdown",
        it if it.interval().is_some() => "no clear difference",
        _ => "from too few seeds to judge",
    };
    let speedups = set.speedups(column, Base::BestSequential);
    let gains = speedups.iter().filter(|it| it.1.is_gain()).count();
    let wins = match speedups.len() {
        1 => String::new(),
        all => format!(" It is clearly faster on {gains} of {all} workloads."),
    };
    let (label, speedup) = (set.label(column), with_interval(speedup));
    Some(format!(
        "{opening} {label}, at {speedup} the speed of the best sequential one: {verdict}.{wins}"
    ))
}

fn widths(set: &Set) -> Option<String> {
    let wide = percent(mean(set.workloads.iter().filter_map(|it| causes::wide_share(it)))?);
    Some(format!(
        "In the mean solve, {wide} of the revisions fall in rounds of 32 cells or more; narrower \
         rounds give threads little to share."
    ))
}

fn seams(results: &Results) -> Option<String> {
    let biases = results.workloads.iter().filter_map(|it| Some((it.name, regions::bias(it)?)));
    let excess = |it: &regions::Bias| it.seam_to_interior - it.floor;
    let (name, worst) = biases.max_by(|a, b| excess(&a.1).total_cmp(&excess(&b.1)))?;
    let (bias, floor) = (percent(worst.seam_to_interior), percent(worst.floor));
    Some(format!(
        "Seams show most on {name}: their pattern frequencies differ from the interiors' by \
         {bias}, against a noise floor of {floor}."
    ))
}

/// The workloads that an outside solver calls unsatisfiable, as we do.
fn second_opinions(results: &Results) -> Option<String> {
    let agreed = |it: &&Workload| {
        let proofs = it
            .runs
            .iter()
            .filter(|it| it.rows.iter().any(|row| row.status == Status::Unsatisfiable));
        distinct(proofs.map(|it| it.column.kind == Kind::Outside)).len() == 2
    };
    let names: Vec<&str> = results.workloads.iter().filter(agreed).map(|it| it.name).collect();
    (!names.is_empty()).then(|| {
        format!("An outside solver agrees that there is no solution to {}.", some_of(&names))
    })
}

fn validity(results: &Results) -> String {
    let valid = results.rows().filter(|it| it.status.is_success()).count();
    let mut sentence = format!(
        "{valid} of {} made an output that passed the checker",
        count(results.rows().count(), "run")
    );
    let mut statuses = distinct(results.rows().map(|it| it.status).filter(|it| !it.is_success()));
    statuses.sort();
    let tally = |&status: &Status| {
        format!("{} {}", results.rows().filter(|it| it.status == status).count(), status.name())
    };
    if !statuses.is_empty() {
        sentence +=
            &format!("; the rest: {}", statuses.iter().map(tally).collect::<Vec<_>>().join(", "));
    }
    let compared = results.workloads.iter().any(|workload| {
        let ours = workload.runs.iter().filter(|it| it.column.kind != Kind::Outside);
        ours.filter(|it| it.rows.iter().any(|row| row.output_hash.is_some())).count() > 1
    });
    match compared && disagreements(results).is_empty() {
        true => {
            sentence + ". Our strategies drew the same output from each seed and search setting."
        }
        false => sentence + ".",
    }
}

/// The workloads on which two of our strategies ended differently from one seed.
fn disagreements<'a>(results: &'a Results) -> Vec<&'a str> {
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
    warn_of(results.missing_shards(), &|it| {
        format!(
            "Shards are missing: {it}. Their workloads are not in this report; run them and \
             report again."
        )
    });
    let set = results.set(|_| true);
    let starred = set.columns.iter().map(|&it| set.label(it)).filter(|it| it.ends_with('*'));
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
    warnings.extend(noise(results));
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
