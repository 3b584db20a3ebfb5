//! What changed between two records.

use std::path::Path;

use wfclab_model::Error;

use crate::record::{Record, Status};
use crate::report::{self, Cell, Results, Table, count, distinct};
use crate::stats::{self, Ratio};

/// Two runs of one build drift apart by about this much, which no interval within a run shows.
const DRIFT: f64 = 1.05;

/// How two records differ.
pub struct Comparison {
    /// The rows that changed and a summary, laid out for a terminal.
    pub text: String,
    /// Reasons to doubt it.
    pub warnings: Vec<String>,
    /// By what factor each row that really changed grew; infinite if it now fails.
    growths: Vec<f64>,
}

impl Comparison {
    /// The number of rows that really got slower by more than `percent`, or that now fail.
    pub fn regressions(&self, percent: f64) -> usize {
        self.growths.iter().filter(|&&it| it > 1.0 + percent / 100.0).count()
    }
}

/// One contestant on one workload, in both records.
struct Pair {
    name: String,
    times: [Option<f64>; 2],
    /// New time over old.
    growth: Option<Ratio>,
    failures: [Option<Status>; 2],
}

/// Compares the records, or folders of shards, at `old` and `new`.
pub fn compare(old: &Path, new: &Path, across_machines: bool) -> Result<Comparison, Error> {
    let (old, new) = (Record::read_all(old)?, Record::read_all(new)?);
    compare_results(&Results::new(&old)?, &Results::new(&new)?, across_machines)
}

pub(crate) fn compare_results(
    old: &Results,
    new: &Results,
    across_machines: bool,
) -> Result<Comparison, Error> {
    let (mut pairs, mut warnings, mut redrawn) = (Vec::new(), Vec::new(), Vec::new());
    let mut drifted = Vec::new();
    for before in &old.workloads {
        let Some(after) = new.workloads.iter().find(|it| it.name == before.name) else { continue };
        let [was, is] = [before, after].map(|it| it.machine.hardware());
        if was != is && !across_machines {
            return Err(Error::new(format!(
                "the records come from different machines ({was}; {is}); pass --across-machines \
                 to compare the machines too"
            )));
        }
        warnings.extend((was != is).then(|| format!("The machines differ: {was}; {is}.")));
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
                name: format!("{}, {}", before.name, was.column.label()),
                times: [time(0).or(was.time()), time(1).or(is.time())],
                growth: was.over(is),
                failures: [failure(0), failure(1)],
            });
        }
        drifted.extend(moved_together(&pairs[first..]).then_some(before.name));
    }
    let [old_suite, new_suite] = [old, new].map(|it| it.manifest().suite);
    if pairs.is_empty() || (old_suite == crate::Suite::Peers) != (new_suite == crate::Suite::Peers)
    {
        return Err(Error::new(
            "the records share no workload and contestant timed in the same way",
        ));
    }
    for (side, results) in [("old", old), ("new", new)] {
        warnings.extend(
            report::warnings(results).iter().map(|it| format!("In the {side} record: {it}")),
        );
    }

    let (table, growths) = changes(&pairs);
    if !growths.is_empty() && !drifted.is_empty() {
        warnings.push(format!(
            "Every contestant moved the same way on {}. Unless the search changed, that is the \
             machine's speed; record both again on a quiet one.",
            report::some_of(&drifted)
        ));
    }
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
        format!("The new times are {} the old, as a geometric mean.", report::times(it.value()))
    }));
    let [old_only, new_only] = [old, new]
        .map(|it| it.workloads.iter().map(|it| it.runs.len()).sum::<usize>() - pairs.len());
    if old_only + new_only > 0 {
        lines.push(format!(
            "Not compared: {} only in the old record, {new_only} only in the new.",
            count(old_only, "row")
        ));
    }
    if !redrawn.is_empty() {
        let names = crate::console::one_line(report::some_of(&distinct(redrawn)));
        lines.push(format!(
            "The same seeds drew other outputs, so the work differs too, on {names}."
        ));
    }
    Ok(Comparison { text: lines.join("\n"), warnings: distinct(warnings), growths })
}

/// Whether there are several rows, and each moved past the usual drift and at least half as far as
/// the one that moved most.
fn moved_together(pairs: &[Pair]) -> bool {
    let moves = || pairs.iter().map(|it| it.growth.map_or(0.0, |it| it.log));
    let most = moves().max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0);
    let least = DRIFT.ln().max(most.abs() / 2.0);
    pairs.len() > 1 && moves().all(|it| it * most.signum() > least)
}

/// The rows that really changed. The chance that noise alone flags any row is held to 5%
/// (Bonferroni), and a row with few seeds borrows the spread of all rows.
fn changes(pairs: &[Pair]) -> (Table, Vec<f64>) {
    let ratios = || pairs.iter().filter_map(|it| it.growth);
    let freedom: f64 = ratios().map(|it| it.freedom).sum();
    let pooled = ratios().map(|it| it.variance * (it.freedom + 1.0) * it.freedom).sum::<f64>()
        / freedom.max(1.0);
    let reach = stats::reach(1.0 - 0.05 / pairs.len() as f64, freedom);
    let is_real = |it: &Ratio| {
        let error = it.variance.max(pooled / (it.freedom + 1.0)).sqrt();
        freedom > 0.0 && it.log.abs() > DRIFT.ln() + reach * error
    };
    let mut table = Table::new("Rows that changed", ["row", "old", "new", "new ÷ old", "change"]);
    let mut growths = Vec::new();
    for pair in pairs {
        let (growth, change) = match (pair.failures, pair.growth.filter(is_real)) {
            ([_, Some(status)], _) => (f64::INFINITY, format!("now {}", status.name())),
            (_, Some(it)) => (it.value(), if it.log > 0.0 { "slower" } else { "faster" }.into()),
            ([Some(status), _], _) => (0.0, format!("no longer {}", status.name())),
            _ => continue,
        };
        let [old, new] = pair.times.map(|it| Cell::or_dash(it.map(report::duration)));
        table.rows.push(vec![
            pair.name.as_str().into(),
            old,
            new,
            Cell::speedup(pair.growth),
            change.into(),
        ]);
        growths.push(growth);
    }
    (table, growths)
}
