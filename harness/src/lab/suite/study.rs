//! The published study's workloads, and its findings beside ours.

use super::definition::{Definition, Outline};
use crate::lab::measure::{Event, Lane, Method, Pace};
use crate::lab::page::{Cell, Chart, Lead, Section, Table};
use crate::lab::record::{BASELINE, DEFAULT, FRONTIER, Group, Kind, Way};
use crate::lab::registry::Regulars;
use crate::lab::results::{Base, Results, Set};
use crate::lab::text::{self, distinct};
use crate::lab::topics::{findings, speed, threads};
use crate::lab::workload::Library;

const SIZES: [[usize; 2]; 7] =
    [[20, 20], [40, 40], [60, 60], [80, 80], [100, 100], [80, 40], [40, 80]];

pub(super) const SUITE: Definition = Definition {
    workloads: |scope| scope.each(Group::Solve, &scope.samples.of_the_study().each_ref(), &SIZES),
    library: Library::List,
    method: Method {
        regulars: Regulars { only: None, ways: &[Way::Regions], takes_added: true },
        events: &[Event::new(Group::Solve, Pace::new(3, 30).up_to(20, 12), Lane::AS_ENTERED)],
        splits_phases: true,
        ..Method::USUAL
    },
    outline: Outline {
        answer: &[findings::best_sequential, sentence, findings::propagators],
        lead,
        first_sections: &[section],
        ..Outline::USUAL
    },
};

struct Finding {
    what: &'static str,
    published: &'static str,
    ours: fn(&Set) -> Option<Cell>,
}

fn is_openmp_sweep(name: &str) -> bool {
    name.starts_with("rows-") || name.starts_with("cells-")
}

fn is_parallel_sweep(name: &str) -> bool {
    is_openmp_sweep(name) || name.starts_with("threads-")
}

const FINDINGS: [Finding; 8] = [
    Finding {
        what: "Guided OpenMP-style sweep over the baseline",
        published: "about 2× on Circles, 4× on Rooms",
        ours: |set| ratio(set, |it| it.ends_with("-guided"), |it| it == "sweep"),
    },
    Finding {
        what: "Splitting by cells over splitting by rows",
        published: "slightly faster",
        ours: |set| ratio(set, |it| it.starts_with("cells-"), |it| it.starts_with("rows-")),
    },
    Finding {
        what: "Guided over static schedule",
        published: "slightly faster",
        ours: |set| ratio(set, |it| it.ends_with("-guided"), |it| it.ends_with("-static")),
    },
    Finding {
        what: "Interleaved over blocked team",
        published: "faster",
        ours: |set| ratio(set, |it| it == "threads-interleaved", |it| it == "threads-blocked"),
    },
    Finding {
        what: "Fixed team over OpenMP-style sweep",
        published: "slower",
        ours: |set| ratio(set, |it| it.starts_with("threads-"), is_openmp_sweep),
    },
    Finding {
        what: "Sequential queue over the best parallel sweep",
        published: "faster",
        ours: |set| ratio(set, |it| it == "queue", is_parallel_sweep),
    },
    Finding {
        what: "Lock-free parallel queue over the sequential queue",
        published: "slower",
        ours: |set| ratio(set, |it| it == "par-queue", |it| it == "queue"),
    },
    Finding {
        what: "Output of the blocked team",
        published: "invalid at 32 threads",
        ours: blocked_outputs,
    },
];

fn blocked_outputs(set: &Set) -> Option<Cell> {
    let column = *set.columns.iter().rfind(|it| it.strategy == "threads-blocked")?;
    let rows: Vec<_> = set.runs(column).flat_map(|it| &it.rows).collect();
    let valid = rows.iter().filter(|it| it.status.is_success()).count();
    let threads = text::count(column.threads, "thread");
    Some(format!("{valid} of {} valid at {threads}", rows.len()).into())
}

/// The fastest of `subject`, over the fastest of `rival`, at any thread count.
fn ratio(set: &Set, subject: fn(&str) -> bool, rival: fn(&str) -> bool) -> Option<Cell> {
    let fastest = |wanted: fn(&str) -> bool| {
        // A parallel strategy on one thread is not what the study measured.
        let first = set.columns.first()?;
        set.fastest(Base::Named(first.strategy, first.threads), |it| {
            wanted(it.strategy) && (it.kind == Kind::Sequential || it.threads > 1)
        })
    };
    let (subject, rival) = (fastest(subject)?.0, fastest(rival)?.0);
    let ratio = set.mean_speedup(subject, Base::Named(rival.strategy, rival.threads))?;
    let mut aside = format!("{} over {}", set.label(subject), set.label(rival));
    let own = set.mean_speedup(subject, Base::Itself).filter(|_| subject.threads > 1);
    aside.extend(own.map(|it| format!("; {} over itself on one thread", text::times(it.value()))));
    Some(Cell { aside, ..text::ratio(ratio).into() })
}

fn sentence(results: &Results) -> Option<String> {
    let set = &results.group(Group::Solve);
    let (best, speedup) =
        set.fastest(Base::Baseline, |it| it.threads > 1 && is_parallel_sweep(it.strategy))?;
    let (label, speedup) = (set.label(best), text::with_interval(speedup));
    let queue = set.column("queue", 1).and_then(|it| set.mean_speedup(it, Base::Baseline));
    let queue = queue
        .map(|it| format!(" A plain queue on one thread runs at {}.", text::with_interval(it)));
    let mut sweeps = set.widest_columns();
    sweeps.retain(|it| it.threads > 1 && is_parallel_sweep(it.strategy));
    let own = Vec::from_iter(sweeps.iter().filter_map(|&it| set.mean_speedup(it, Base::Itself)));
    let slower = own.iter().filter(|it| it.value() < 1.0).count();
    let clearly = own.iter().filter(|it| it.is_loss()).count();
    let slower = (slower > 0).then(|| {
        format!(
            " {slower} of the {} sweeps are slower than on one thread, {clearly} clearly.",
            own.len()
        )
    });
    Some(format!(
        "The best parallel sweep, {label}, runs at {speedup} the speed of the baseline; \
         the study found 2× to 4× on up to 32 threads.{}{}{}",
        threads::credit(set, best),
        slower.unwrap_or_default(),
        queue.unwrap_or_default()
    ))
}

/// The study's own chart. It had nothing like our fastest strategies, which would flatten the rest.
fn over_the_baseline(title: &str, mut set: Set) -> Option<Chart> {
    set.column(BASELINE, 1)?;
    set.columns
        .retain(|it| it.way == Way::Whole && !["counters", DEFAULT, FRONTIER].contains(&it.solver));
    threads::overlaid(&format!("{title}: speedup over sweep"), &set, Base::Baseline)
}

fn lead(results: &Results) -> Lead {
    let Lead { table, chart } = speed::lead(results);
    Lead { table, chart: over_the_baseline("All workloads", results.group(Group::Solve)).or(chart) }
}

fn section(results: &Results) -> Section {
    let text = "Orlowski and Lee, “Parallel Wave Function Collapse” \
        (amylh.github.io/WaveCollapseGen), timed C++ code on up to 32 threads. The code and the \
        machine here are different, so compare directions and not sizes. Each side of a ratio is \
        at its best thread count above one, as a geometric mean over the sizes.";
    let all = results.set(|it| it.about.stands_for.is_some());
    let samples = distinct(all.workloads.iter().map(|it| (&it.about.sample, &it.about.stands_for)));
    let mut table = Table::of("Published and measured", &FINDINGS)
        .column("finding", |it| it.what)
        .column("published", |it| it.published);
    let mut charts = Vec::from_iter(speed::lead(results).chart);
    let own = "Each strategy over itself on one thread";
    charts.extend(threads::overlaid(own, &results.group(Group::Solve), Base::Itself));
    for (sample, stands_for) in samples {
        let name = match stands_for {
            Some(original) if !sample.ends_with(original) => {
                format!("here: {sample}, a likeness of {original}")
            }
            _ => format!("here: {sample}"),
        };
        let set = results.set(|it| it.about.sample == *sample);
        table = table.column(&name, |it| (it.ours)(&set).unwrap_or("not run".into()));
        charts.extend(over_the_baseline(sample, set));
    }
    Section::new("Beside the published study", text)
        .with_charts(charts)
        .with_tables([table.done_as_prose()])
}
