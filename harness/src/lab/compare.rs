//! What changed between two records.

mod noise;

use std::path::Path;

use wfclab_model::Error;

use crate::lab::page::{Cell, Table};
use crate::lab::record::{Record, Status, Suite};
use crate::lab::results::{Results, Runs};
use crate::lab::stats::{self, Ratio};
use crate::lab::text::{self, any_of, count, distinct};
use crate::lab::topics::warnings;
use crate::lab::workload::Search;
use crate::lab::{report, suite};
use crate::system::console::one_line;
use noise::DRIFT;

/// How two records differ.
pub(crate) struct Comparison {
    /// The rows that changed and a summary, laid out for a terminal.
    pub(crate) text: String,
    /// Reasons to doubt it.
    pub(crate) warnings: Vec<String>,
    /// By what factor each row that really changed grew; infinite if it now fails.
    growths: Vec<f64>,
    /// The rows that the old record timed, and the new one lacks.
    missing: Vec<String>,
    /// The rows that did not really change, and by what factor they seem to have.
    unproven: Vec<(String, Ratio)>,
    /// The rows that both records timed, but on fewer than two of the same seeds.
    thin: Vec<String>,
    suite: Suite,
}

impl Comparison {
    /// The number of rows that really got slower by more than `percent`, or that now fail.
    pub(crate) fn regressions(&self, percent: f64) -> usize {
        self.growths.iter().filter(|&&it| it > 1.0 + percent / 100.0).count()
    }

    /// Why the new record cannot be called within `percent` of the old, and what to run.
    pub(crate) fn doubts(&self, percent: f64) -> Vec<String> {
        let (threshold, suite) = (1.0 + percent / 100.0, self.suite.name());
        let growths = Vec::from_iter(self.unproven.iter().map(|it| it.1));
        let suspect = noise::suspects(&growths, threshold).into_iter();
        let suspect = Vec::from_iter(suspect.map(|row| self.unproven[row].0.clone()));
        let again = format!("record both with `wfclab bench --suite {suite} --seeds 10`");
        let reasons = [
            (
                &self.missing,
                "missing from the new record",
                "finish it with `wfclab bench --resume`, or record it with the old one's flags",
            ),
            (&self.thin, "timed on fewer than two shared seeds, so that noise is unknown", &again),
            (&suspect, "past the threshold, but too noisy to be sure of", &again),
        ];
        let doubt = |(rows, why, advice): (&Vec<String>, &str, &str)| {
            let names: Vec<String> = rows.iter().map(|it| format!("({it})")).collect();
            format!("{} {why}: {}; {advice}", count(rows.len(), "row"), text::some_of(&names))
        };
        let mut doubts: Vec<String> =
            reasons.into_iter().filter(|it| !it.0.is_empty()).map(doubt).collect();
        if let Some(rest) = Ratio::mean(&growths).filter(|it| it.value() > threshold * DRIFT) {
            let growth = text::times(rest.value());
            doubts.push(format!(
                "the rows that are each within noise take {growth} as long together; {again}"
            ));
        }
        doubts
    }
}

/// One contestant on one workload, in both records.
struct Pair {
    name: String,
    times: [Option<f64>; 2],
    /// New time over old.
    growth: Option<Ratio>,
    /// Whether that is beyond noise.
    is_real: bool,
    failures: [Option<Status>; 2],
    fails_in_both: bool,
}

impl Pair {
    /// By what factor it grew, and in what words, if that is real or it started or stopped failing.
    fn change(&self) -> Option<(f64, String)> {
        Some(match (self.failures, self.growth.filter(|_| self.is_real)) {
            ([_, Some(status)], _) => (f64::INFINITY, format!("now {}", status.name())),
            (_, Some(it)) => (it.value(), if it.log > 0.0 { "slower" } else { "faster" }.into()),
            ([Some(status), _], _) => (0.0, format!("no longer {}", status.name())),
            _ => return None,
        })
    }
}

/// Compares the records, or folders of shards, at `old` and `new`.
pub(crate) fn compare(old: &Path, new: &Path, across_machines: bool) -> Result<Comparison, Error> {
    let (old, new) = (Record::read_all(old)?, Record::read_all(new)?);
    let (old, new) = (&Results::new(&old)?, &Results::new(&new)?);
    let (mut pairs, mut warnings, mut redrawn) = (Vec::new(), Vec::new(), Vec::new());
    let (mut drifted, mut missing) = (Vec::new(), Vec::new());
    for before in &old.workloads {
        let name = |runs: &Runs| format!("{}, {}", before.name, runs.column.label());
        let after = new.workloads.iter().find(|it| it.name == before.name);
        let is_lacking = |was: &&Runs| after.is_none_or(|it| it.of(was.column).is_none());
        missing.extend(
            before.runs.iter().filter(|it| !it.times.is_empty()).filter(is_lacking).map(name),
        );
        let Some(after) = after else { continue };
        let [was, is] = [before, after].map(|it| it.machine.hardware());
        let differ = !before.machine.is_same_kind(after.machine);
        let [was, is] = match was == is {
            true => [before, after].map(|it| format!("{was} on node {}", it.machine.node)),
            false => [was, is],
        };
        if differ && !across_machines {
            return Err(Error::new(format!(
                "the records come from different machines ({was}; {is}); pass --across-machines \
                 to compare the machines too"
            )));
        }
        warnings.extend(differ.then(|| format!("The machines differ: {was}; {is}.")));
        let first = pairs.len();
        for (was, is) in before.runs.iter().filter_map(|it| Some((it, after.of(it.column)?))) {
            // A failure counts only on a seed that both records ran.
            let shared = || {
                let rows = was.rows.iter();
                rows.filter_map(|&a| Some([a, *is.rows.iter().find(|b| b.seed == a.seed)?]))
            };
            let failure = |side: usize| {
                let alone = shared()
                    .filter(|it| !it[side].status.is_success() && it[1 - side].status.is_success());
                alone.map(|it| it[side].status).max()
            };
            if shared().any(|[a, b]| a.output_hash.zip(b.output_hash).is_some_and(|(a, b)| a != b))
            {
                redrawn.push(before.name);
            }
            let time = |side: usize| {
                let both = shared().filter(|it| it.iter().all(|row| row.status.is_success()));
                stats::geometric_mean(both.map(|it| it[side].time()))
            };
            pairs.push(Pair {
                name: name(was),
                times: [time(0).or(was.time()), time(1).or(is.time())],
                growth: was.over(is),
                is_real: false,
                failures: [failure(0), failure(1)],
                fails_in_both: was.failure().is_some() && is.failure().is_some(),
            });
        }
        drifted.extend(moved_together(&pairs[first..]).then_some(before.name));
    }
    let [old_suite, new_suite] = [old, new].map(|it| it.manifest().suite);
    let is_by_attempt = |it| suite::of(it).method.search == Search::ByAttempt;
    if pairs.is_empty() || is_by_attempt(old_suite) != is_by_attempt(new_suite) {
        return Err(Error::new(
            "the records share no workload and contestant timed in the same way",
        ));
    }
    for (side, results) in [("old", old), ("new", new)] {
        warnings.extend(
            warnings::warnings(results).iter().map(|it| format!("In the {side} record: {it}")),
        );
    }

    let real = noise::real_changes(&Vec::from_iter(pairs.iter().filter_map(|it| it.growth)));
    for (pair, is_real) in pairs.iter_mut().filter(|it| it.growth.is_some()).zip(real) {
        pair.is_real = is_real;
    }
    let changes = Vec::from_iter(pairs.iter().filter_map(|it| Some((it, it.change()?))));
    let growths = Vec::from_iter(changes.iter().map(|(_, (growth, _))| *growth));
    if let Some(names) = any_of(drifted).filter(|_| !changes.is_empty()) {
        warnings.push(format!(
            "Every contestant moved the same way on {names}. Unless the search changed, that is \
             the machine's speed; record both again on a quiet one."
        ));
    }
    let table = Table::of("Rows that changed", &changes)
        .column("row", |(pair, _)| pair.name.as_str())
        .column("old", |(pair, _)| Cell::time(pair.times[0]))
        .column("new", |(pair, _)| Cell::time(pair.times[1]))
        .column("new ÷ old", |(pair, _)| Cell::speedup(pair.growth))
        .column("change", |(_, (_, change))| change.as_str())
        .done();
    let slower = growths.iter().filter(|&&it| it > 1.0).count();
    let mut lines = Vec::new();
    lines.extend((!table.rows.is_empty()).then(|| table.for_terminal(report::WIDE) + "\n"));
    lines.push(format!(
        "Of {}, {slower} got worse, {} got better and {} did not change beyond noise.",
        count(pairs.len(), "shared row"),
        growths.len() - slower,
        pairs.len() - growths.len(),
    ));
    let overall = Ratio::mean(&pairs.iter().filter_map(|it| it.growth).collect::<Vec<_>>());
    lines.extend(overall.map(|it| {
        format!("The new times are {} the old, as a geometric mean.", text::times(it.value()))
    }));
    let [old_only, new_only] = [old, new]
        .map(|it| it.workloads.iter().map(|it| it.runs.len()).sum::<usize>() - pairs.len());
    if old_only + new_only > 0 {
        lines.push(format!(
            "Not compared: {} only in the old record, {new_only} only in the new.",
            count(old_only, "row")
        ));
    }
    if let Some(names) = any_of(redrawn).map(one_line) {
        lines.push(format!(
            "The same seeds drew other outputs, so the work differs too, on {names}."
        ));
    }
    let open = || pairs.iter().filter(|it| !it.fails_in_both && it.change().is_none());
    let measured = |it: &Pair| it.growth.filter(|it| it.freedom > 0.0);
    Ok(Comparison {
        text: lines.join("\n"),
        warnings: distinct(warnings),
        growths,
        missing,
        unproven: open().filter_map(|it| Some((it.name.clone(), measured(it)?))).collect(),
        thin: open()
            .filter(|it| it.times[0].is_some() && measured(it).is_none())
            .map(|it| it.name.clone())
            .collect(),
        suite: new_suite,
    })
}

/// Whether there are several rows, and each moved past the usual drift and at least half as far as
/// the one that moved most.
fn moved_together(pairs: &[Pair]) -> bool {
    let moves = || pairs.iter().map(|it| it.growth.map_or(0.0, |it| it.log));
    let most = moves().max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0);
    let least = DRIFT.ln().max(most.abs() / 2.0);
    pairs.len() > 1 && moves().all(|it| it * most.signum() > least)
}
