//! The project's speed targets, and how a record stands against them.

use super::page::Section;
use super::regions::schedules;
use super::results::{Base, Results, Set, Workload};
use super::speed::OURS;
use super::table::{Cell, Table, Tone};
use super::text::{self, duration, megabytes, some_of};
use crate::Suite;
use crate::record::{Group, Kind, Status};
use crate::stats::Ratio;

pub(super) const MET: &str = "met";
pub(super) const MISSED: &str = "missed";

/// What was measured, and whether that meets the target.
type Measured = Option<(String, bool)>;

/// What is measured, the target, and the result.
type Target = (&'static str, &'static str, Measured);

pub(super) fn section(results: &Results) -> Section {
    let text = "A target is judged only on the whole suite, on the standard samples and in a \
        release build. The verdict is on the estimate; brackets hold its 95% interval.";
    Section::new("Targets", text).with_table(table(results).unwrap_or_default())
}

pub(super) fn table(results: &Results) -> Option<Table> {
    let targets = match results.manifest().suite {
        Suite::Peers => peers(results),
        Suite::Large => large(results),
        _ => return None,
    };
    let mut table = Table::new("Targets", ["what", "target", "measured", "verdict"]).of_prose();
    for (what, target, measured) in targets {
        let verdict = match (&measured, results.shortfall()) {
            (None, _) => "not run".into(),
            (_, Some(why)) => format!("not judged: {why}").into(),
            (Some((_, true)), _) => Cell::toned(MET, Tone::Good),
            (Some((_, false)), _) => Cell::toned(MISSED, Tone::Bad),
        };
        table.rows.push(vec![
            what.into(),
            target.into(),
            Cell::or_dash(measured.map(|it| it.0)),
            verdict,
        ]);
    }
    Some(table)
}

/// A mean speedup of at least `least`, on `threads` threads.
fn at_least(set: &Set, threads: usize, kind: Kind, base: Base, least: f64) -> Measured {
    let (column, ratio) = set.fastest(base, |it| (it.threads, it.kind) == (threads, kind))?;
    let (used, all) = (set.speedups(column, base).len(), set.workloads.len());
    let on = if all > 1 { format!(", on {used} of {all} workloads") } else { String::new() };
    let is_close = ratio.interval().is_some_and(|(low, high)| (low..high).contains(&least));
    let doubt = if is_close { "; the target lies inside the interval" } else { "" };
    Some((text::ratio(ratio) + &on + doubt, ratio.value() >= least && used == all))
}

fn peers(results: &Results) -> Vec<Target> {
    let solves = results.group(Group::Solve);
    let ours = solves.column(OURS, 1);
    let over =
        |rival| ours.map(|it| solves.speedups(it, Base::Named(rival, 1))).unwrap_or_default();
    // Workloads that the rival solved and we did not.
    let lost = |rival| {
        let solved = |it: &Workload, name| it.get(name, 1).is_some_and(|it| !it.times.is_empty());
        solves.workloads.iter().filter(|it| solved(it, rival) && !solved(it, OURS)).count()
    };
    let least = |rival, met: &dyn Fn(Ratio) -> bool| {
        let speedups = over(rival);
        let (worst, ratio) = speedups.first()?;
        let short = speedups.iter().filter(|it| !met(it.1)).count() + lost(rival);
        let (ratio, compared) = (text::ratio(*ratio), speedups.len() + lost(rival));
        Some((
            format!(
                "holds on {} of {compared}; the least is {ratio}, on {}",
                compared - short,
                worst.name
            ),
            short == 0,
        ))
    };
    let mean = Ratio::mean(&over("wfc").iter().map(|it| it.1).collect::<Vec<_>>()).map(|it| {
        let on = format!(", on {} of {} entries", over("wfc").len(), solves.workloads.len());
        (text::ratio(it) + &on, it.value() >= 7.0)
    });
    let set_up = |wanted: fn(usize) -> bool, most: f64| {
        let workloads = solves.workloads.iter().filter(|it| wanted(it.about.patterns));
        let slowest = workloads.max_by_key(|it| it.about.build_ns)?;
        let time = slowest.about.build_ns as f64;
        Some((format!("at most {}, on {}", duration(time), slowest.name), time < most))
    };
    let font =
        results.set(|it| it.about.sample.ends_with(" Font") && it.about.group == Group::Solve);
    let memory = font.workloads.first().and_then(|it| it.get(OURS, 1)?.peak_bytes());
    let memory = memory.map(|it| (megabytes(it) + " for the whole process", it < 150_000_000));
    let frontier = |set: &Set, least| at_least(set, 2, Kind::Parallel, Base::Named(OURS, 1), least);
    let first = results.group(Group::FirstPropagation);
    let level = "ahead, or level within noise, on every entry";
    vec![
        ("tuned over the wfc crate, geometric mean", "at least 7×", mean),
        (
            "tuned over the wfc crate, each entry",
            "at least 2×",
            least("wfc", &|it| it.value() >= 2.0),
        ),
        ("tuned over ghx_proc_gen", level, least("ghx_proc_gen", &|it| !it.is_loss())),
        ("tuned over counters", level, least("counters", &|it| !it.is_loss())),
        (
            "Reading and building tables, up to 500 patterns",
            "under 5 ms",
            set_up(|it| it <= 500, 5e6),
        ),
        (
            "Reading and building tables, over 500 patterns",
            "under 100 ms",
            set_up(|it| it > 500, 1e8),
        ),
        ("Peak memory of tuned on Font", "under 150 MB", memory),
        ("frontier@2 over tuned, geometric mean", "at least 0.80×", frontier(&solves, 0.8)),
        ("frontier@2 over tuned, first propagation", "at least 1.3×", frontier(&first, 1.3)),
        ("frontier@2 over tuned, Font", "over 1×", frontier(&font, 1.0)),
    ]
}

/// The names of the workloads where some run ended in one of these ways.
fn ended<'a>(set: &Set<'a>, how: impl Fn(Status) -> bool) -> Vec<&'a str> {
    let ended = |it: &&&Workload| it.runs.iter().flat_map(|it| &it.rows).any(|it| how(it.status));
    set.workloads.iter().filter(ended).map(|it| it.about.sample.as_str()).collect()
}

/// How many workloads were solved in every run, in words and as a number.
pub(super) fn success(set: &Set) -> Option<(String, usize)> {
    let rows = set.workloads.iter().flat_map(|it| &it.runs).flat_map(|it| &it.rows);
    let slowest = rows.max_by_key(|it| it.solve_ns)?;
    let solved = set.workloads.len() - ended(set, |it| !it.is_success()).len();
    let mut text = format!("{solved} of {} solved and valid", set.workloads.len());
    let statuses = set.workloads.iter().flat_map(|it| &it.runs).filter_map(|it| it.failure());
    for status in super::distinct(statuses.map(|it| it.status)) {
        text += &format!("; {}: {}", status.name(), some_of(&ended(set, |it| it == status)));
    }
    text += &format!(
        "; the longest run took {}, on {}",
        duration(slowest.solve_ns as f64),
        slowest.workload
    );
    Some((text, solved))
}

fn large(results: &Results) -> Vec<Target> {
    let (unwrapped, wrapped) = (results.group(Group::Unwrapped), results.group(Group::Wrapped));
    let all_solved =
        success(&unwrapped).map(|(text, solved)| (text, solved == unwrapped.workloads.len()));
    let all_ended = ended(&wrapped, |it| !it.is_verdict()).is_empty();
    let most_solved = success(&wrapped).map(|(text, solved)| (text, solved >= 77 && all_ended));
    let two_threads = |group, least| {
        at_least(&results.group(group), 2, Kind::Parallel, Base::BestSequential, least)
    };

    let growth = results.group(Group::Growth);
    let by_cells = |it: &&&Workload| it.about.cells;
    let sizes = growth
        .workloads
        .iter()
        .min_by_key(by_cells)
        .zip(growth.workloads.iter().max_by_key(by_cells));
    let sizes =
        sizes.filter(|(small, huge)| small.name != huge.name && small.machine == huge.machine);
    let time = sizes.zip(growth.columns.last()).and_then(|((small, huge), &column)| {
        let (small, huge) = (small.of(column)?.time()?, huge.of(column)?.time()?);
        let (ratio, label) = (text::times(huge / small), column.label());
        Some((
            format!("{ratio}: {} against {}, by {label}", duration(huge), duration(small)),
            huge <= 20.0 * small,
        ))
    });
    let memory = sizes.and_then(|it| it.1.runs.iter().filter_map(|it| it.peak_bytes()).max());
    let memory = memory.map(|it| (megabytes(it) + " for the whole process", it < 500_000_000));
    let modelled = schedules(results)
        .into_iter()
        .find(|it| sizes.is_some_and(|sizes| sizes.1.name == it.0.name));
    let modelled = modelled
        .map(|it| it.1.speedup(16) / 16.0)
        .map(|it| (format!("{it:.2}, modelled"), it >= 0.8));
    vec![
        ("Entries at 512×512, unwrapped", "all solved and valid, each within 30 s", all_solved),
        (
            "Entries at 256×256, wrapped",
            "at least 77 of 81 solved, and the rest end within the budget",
            most_solved,
        ),
        (
            "2 threads over the fastest one-thread way, 1024×1024",
            "at least 1.7×",
            two_threads(Group::Scaling, 1.7),
        ),
        (
            "A batch of 64 small outputs, 2 threads over 1",
            "at least 1.8×",
            two_threads(Group::Batch, 1.8),
        ),
        ("Time at 4096×4096 over time at 1024×1024", "at most 20×", time),
        ("Peak memory at 4096×4096", "under 500 MB", memory),
        ("Efficiency on 16 cores at 4096×4096", "at least 0.8, modelled", modelled),
    ]
}
