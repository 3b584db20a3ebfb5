//! What changed between two records.

mod noise;

use std::path::Path;

use wfclab_model::Error;

use crate::lab::page::{Cell, Table};
use crate::lab::record::{Kind, Record, Row, Status, Suite};
use crate::lab::results::{Results, Runs};
use crate::lab::stats::{self, Ratio};
use crate::lab::text::{self, any_of, count, distinct};
use crate::lab::topics::warnings;
use crate::lab::workload::Search;
use crate::lab::{report, suite};
use crate::system::console::{self, one_line};
use crate::system::exit::Exit;
use noise::DRIFT;

/// What is compared.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Measure {
    Time,
    /// The times of two builds that took turns, so that drift hit both.
    TimeInTurns,
    /// The revisions of our strategies on one thread, which a seed fixes.
    Work,
}

/// How a comparison speaks of its measure.
struct Words {
    figures: &'static str,
    less: &'static str,
    more: &'static str,
    margin: &'static str,
    too_few: &'static str,
}

impl Measure {
    fn has_noise(self) -> bool {
        self != Self::Work
    }

    fn words(self) -> Words {
        match self.has_noise() {
            true => Words {
                figures: "times",
                less: "faster",
                more: "slower",
                margin: " beyond noise",
                too_few: "timed on fewer than two shared seeds, so that noise is unknown",
            },
            false => Words {
                figures: "revisions",
                less: "less work",
                more: "more work",
                margin: "",
                too_few: "with no revisions counted on a shared seed",
            },
        }
    }

    fn takes(self, runs: &Runs) -> bool {
        self.has_noise() || runs.column.threads == 1 && runs.column.kind != Kind::Outside
    }

    /// The old and the new figure of a contestant, and the new over the old. `both` are the pairs of
    /// rows that succeeded from one seed.
    fn of(self, was: &Runs, is: &Runs, both: &[[&Row; 2]]) -> ([Option<f64>; 2], Option<Ratio>) {
        if self.has_noise() {
            let time = |side: usize| stats::geometric_mean(both.iter().map(|it| it[side].time()));
            return ([time(0).or(was.time()), time(1).or(is.time())], was.over(is));
        }
        let counts = both.iter().filter_map(|[old, new]| old.revisions.zip(new.revisions));
        let sums =
            counts.reduce(|sum, next| (sum.0.saturating_add(next.0), sum.1.saturating_add(next.1)));
        let Some([old, new]) = sums.map(|sums| <[u64; 2]>::from(sums).map(|it| it as f64)) else {
            return ([None; 2], None);
        };
        let log = (new.max(1.0) / old.max(1.0)).ln();
        ([Some(old), Some(new)], Some(Ratio::exactly(log)))
    }

    fn cell(self, figure: Option<f64>) -> Cell {
        if self.has_noise() { Cell::time(figure) } else { figure.map(|it| it.to_string()).into() }
    }
}

/// How two records differ.
pub(crate) struct Comparison {
    /// The rows that changed and a summary, laid out for a terminal.
    text: String,
    /// Reasons to doubt it.
    warnings: Vec<String>,
    /// By what factor each row that really changed grew; infinite if it now fails.
    growths: Vec<f64>,
    /// The rows that the old record timed, and the new one lacks.
    missing: Vec<String>,
    /// The rows that did not really change, and by what factor they seem to have.
    unproven: Vec<(String, Ratio)>,
    /// The rows that both records ran, but on too few of the same seeds.
    thin: Vec<String>,
    measure: Measure,
    suite: Suite,
}

/// Reads `--threshold`.
pub(crate) fn percent(text: &str) -> Result<f64, &'static str> {
    let value = text.trim().trim_end_matches('%').parse().ok();
    value.filter(|it| (0.0..f64::INFINITY).contains(it)).ok_or("write a percentage, 0 or more")
}

impl Comparison {
    /// Prints it, and holds it to any `threshold`.
    pub(crate) fn gate(&self, threshold: Option<f64>) -> anyhow::Result<Exit> {
        console::say(&self.text)?;
        self.warnings.iter().for_each(console::warn);
        let Some(percent) = threshold else { return Ok(Exit::Done) };
        let (rows, doubts) = (self.regressions(percent), self.doubts(percent));
        if rows > 0 {
            console::error(format_args!("rows past the threshold of {percent}%: {rows}"));
        }
        doubts.iter().for_each(|doubt| console::error(format_args!("cannot judge: {doubt}")));
        Ok(if rows == 0 && doubts.is_empty() { Exit::Done } else { Exit::NoResult })
    }

    /// The number of rows that really got slower by more than `percent`, or that now fail.
    fn regressions(&self, percent: f64) -> usize {
        self.growths.iter().filter(|&&it| it > 1.0 + percent / 100.0).count()
    }

    /// Why the new record cannot be called within `percent` of the old, and what to run.
    fn doubts(&self, percent: f64) -> Vec<String> {
        let (threshold, suite) = (1.0 + percent / 100.0, self.suite.name());
        let growths = Vec::from_iter(self.unproven.iter().map(|it| it.1));
        let suspect = noise::suspects(&growths, threshold).into_iter();
        let suspect = Vec::from_iter(suspect.map(|row| self.unproven[row].0.clone()));
        let again = match self.measure {
            Measure::TimeInTurns => "run it again with more --seeds".into(),
            _ => format!("record both with `wfclab bench --suite {suite} --seeds 10`"),
        };
        let reasons = [
            (
                &self.missing,
                "missing from the new record",
                "finish it with `wfclab bench --resume`, or record it with the old one's flags",
            ),
            (&self.thin, self.measure.words().too_few, &again),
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
    figures: [Option<f64>; 2],
    /// New over old.
    growth: Option<Ratio>,
    /// Whether that is beyond noise.
    is_real: bool,
    failures: [Option<Status>; 2],
    /// Whether there is nothing to compare: the old record has no success, the new one sat out, or
    /// both have failures.
    is_moot: bool,
}

impl Pair {
    /// By what factor it grew, and in what words, if that is real or it started or stopped failing.
    fn change(&self, measure: Measure) -> Option<(f64, String)> {
        let Words { less, more, .. } = measure.words();
        Some(match (self.failures, self.growth.filter(|_| self.is_real)) {
            ([_, Some(status)], _) => (f64::INFINITY, format!("now {}", status.name())),
            (_, Some(it)) => (it.value(), if it.log > 0.0 { more } else { less }.into()),
            ([Some(status), _], _) => (0.0, format!("no longer {}", status.name())),
            _ => return None,
        })
    }
}

/// Compares the records, or folders of shards, at `old` and `new`.
pub(crate) fn compare(
    old: &Path,
    new: &Path,
    measure: Measure,
    across_machines: bool,
) -> Result<Comparison, Error> {
    let (old, new) = (Record::read_all(old)?, Record::read_all(new)?);
    let (old, new) = (&Results::new(&old)?, &Results::new(&new)?);
    let (mut pairs, mut warnings, mut redrawn) = (Vec::new(), Vec::new(), Vec::new());
    let (mut drifted, mut missing) = (Vec::new(), Vec::new());
    for before in &old.workloads {
        let name = |runs: &Runs| format!("{}, {}", before.name, runs.column.label());
        let after = new.workloads.iter().find(|it| it.name == before.name);
        let is_lacking = |was: &&Runs| after.is_none_or(|it| it.of(was.column).is_none());
        let taken = || before.runs.iter().filter(|it| measure.takes(it));
        missing.extend(taken().filter(|it| !it.times.is_empty()).filter(is_lacking).map(name));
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
        for (was, is) in taken().filter_map(|it| Some((it, after.of(it.column)?))) {
            // A failure counts only on a seed that both records ran.
            let shared = || {
                let rows = was.rows.iter();
                rows.filter_map(|&a| Some([a, *is.rows.iter().find(|b| b.seed == a.seed)?]))
            };
            let failure = |side: usize| {
                let alone = shared()
                    .filter(|it| !it[side].status.is_success() && it[1 - side].status.is_success());
                alone.map(|it| it[side].status).filter(|&it| it != Status::SatOut).max()
            };
            if shared().any(|[a, b]| a.output_hash.zip(b.output_hash).is_some_and(|(a, b)| a != b))
            {
                redrawn.push(before.name);
            }
            let both = shared().filter(|it| it.iter().all(|row| row.status.is_success()));
            let (figures, growth) = measure.of(was, is, &Vec::from_iter(both));
            pairs.push(Pair {
                name: name(was),
                figures,
                growth,
                is_real: figures[0] != figures[1],
                failures: [failure(0), failure(1)],
                is_moot: was.times.is_empty()
                    || is.rows.iter().any(|it| it.status == Status::SatOut)
                    || was.failure().is_some() && is.failure().is_some(),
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
    if measure.has_noise() {
        // After turns, the report has given them.
        for (side, results) in
            [("old", old), ("new", new)].into_iter().filter(|_| measure == Measure::Time)
        {
            warnings.extend(
                warnings::warnings(results).iter().map(|it| format!("In the {side} record: {it}")),
            );
        }
        let real = noise::real_changes(&Vec::from_iter(pairs.iter().filter_map(|it| it.growth)));
        for (pair, is_real) in pairs.iter_mut().filter(|it| it.growth.is_some()).zip(real) {
            pair.is_real = is_real;
        }
    }
    let changes = Vec::from_iter(pairs.iter().filter_map(|it| Some((it, it.change(measure)?))));
    let growths = Vec::from_iter(changes.iter().map(|(_, (growth, _))| *growth));
    if let Some(names) = any_of(drifted).filter(|_| measure == Measure::Time && !changes.is_empty())
    {
        warnings.push(format!(
            "Every contestant moved the same way on {names}. Unless the search changed, that is \
             the machine's speed; record both again on a quiet one."
        ));
    }
    let table = Table::of("Rows that changed", &changes)
        .column("row", |(pair, _)| pair.name.as_str())
        .column("old", |(pair, _)| measure.cell(pair.figures[0]))
        .column("new", |(pair, _)| measure.cell(pair.figures[1]))
        .column("new ÷ old", |(pair, _)| Cell::speedup(pair.growth))
        .column("change", |(_, (_, change))| change.as_str())
        .done();
    let slower = growths.iter().filter(|&&it| it > 1.0).count();
    let Words { figures, margin, .. } = measure.words();
    let mut lines = Vec::new();
    lines.extend((!table.rows.is_empty()).then(|| table.for_terminal(report::WIDE) + "\n"));
    lines.push(format!(
        "Of {}, {slower} got worse, {} got better and {} did not change{margin}.",
        count(pairs.len(), "shared row"),
        growths.len() - slower,
        pairs.len() - growths.len(),
    ));
    let overall = Ratio::mean(&pairs.iter().filter_map(|it| it.growth).collect::<Vec<_>>());
    lines.extend(overall.map(|it| {
        format!("The new {figures} are {} the old, as a geometric mean.", text::times(it.value()))
    }));
    let [old_only, new_only] = [old, new].map(|it| {
        it.workloads.iter().flat_map(|it| &it.runs).filter(|it| measure.takes(it)).count()
            - pairs.len()
    });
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
    let open = || pairs.iter().filter(|it| !it.is_moot && it.change(measure).is_none());
    let measured = |it: &Pair| it.growth.filter(|it| !measure.has_noise() || it.freedom > 0.0);
    Ok(Comparison {
        text: lines.join("\n"),
        warnings: distinct(warnings),
        growths,
        missing,
        unproven: open()
            .filter(|_| measure.has_noise())
            .filter_map(|it| Some((it.name.clone(), measured(it)?)))
            .collect(),
        thin: open().filter(|it| measured(it).is_none()).map(|it| it.name.clone()).collect(),
        measure,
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
