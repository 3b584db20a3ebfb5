//! The tables of endless worlds.

use crate::lab::page::{Cell, Table};
use crate::lab::record::{Detail, Group, Way};
use crate::lab::results::{Results, Runs, Workload, matching};
use crate::lab::stats::{geometric_mean, mean};
use crate::lab::text::{duration, megabytes, percent, times};

/// Its speed over that of a plain solve by regions.
fn speed(workload: &Workload) -> Option<f64> {
    let one = workload.first_in(Way::World)?;
    Some(one.over(workload.alone(one.column.solver, Way::Regions)?)?.value())
}

fn gain(workload: &Workload) -> Option<(usize, f64)> {
    let (threads, gain) = workload.gain_from_threads(workload.first_in(Way::World)?)?;
    Some((threads, gain?))
}

/// Over its seeds: the blocks, those that kept the background, and the mean share that follows it.
fn background(workload: &Workload) -> Option<(usize, usize, f64)> {
    let windows = matching!(workload.details, &Detail::World { blocks, kept, background, .. }
        => (blocks, kept, background));
    let share = mean(windows.clone().map(|it| it.2))?;
    Some((windows.clone().map(|it| it.0).sum(), windows.map(|it| it.1).sum(), share))
}

pub(crate) fn windows(results: &Results, group: Group) -> Vec<Table> {
    let title = format!("{}: time, and what is left of the background", group.traits().heading);
    let table = Table::of(title, results.group(group).workloads)
        .column("workload", |it| it.name)
        .column("one thread", |it| Cell::time(it.first_in(Way::World).and_then(Runs::time)))
        .column("over a plain solve", |it| speed(it).map(times))
        .column("gain from threads", |it| {
            let (threads, gain) = gain(it)?;
            Some(Cell::from(format!("{} on {threads}", times(gain))).beside(it.worth(threads)))
        })
        .column("blocks kept", |it| background(it).map(|(all, kept, _)| format!("{kept} of {all}")))
        .column("background left", |it| background(it).map(|(_, _, share)| percent(share)));
    vec![table.done().without_blanks()]
}

pub(crate) fn walks(results: &Results, group: Group) -> Vec<Table> {
    let workloads = results.group(group).workloads.into_iter();
    let walks = workloads.filter_map(|it| Some((it.name, it.first_in(Way::World)?)));
    let chunks = |name: &str| name.rsplit(' ').find_map(|it| it.parse::<f64>().ok());
    let table = Table::of("Walking a world", walks)
        .column("workload", |(name, _)| name)
        .column("time", |(_, runs)| Cell::time(runs.time()))
        .column("a chunk", |(name, runs)| Some(duration(runs.time()? / chunks(name)?)))
        .column("peak memory", |(_, runs)| runs.peak_bytes().map(megabytes));
    vec![table.done()]
}

pub(crate) fn sentence(results: &Results) -> Option<String> {
    let set = results.group(Group::World);
    let all = || set.workloads.iter().copied();
    let speed = times(geometric_mean(all().filter_map(speed))?);
    let found = Vec::from_iter(all().filter_map(background));
    let (blocks, kept) = found.iter().fold((0, 0), |sum, it| (sum.0 + it.0, sum.1 + it.1));
    let median = percent(crate::lab::stats::median(found.iter().map(|it| it.2).collect())?);
    let threads = all().find_map(gain).zip(geometric_mean(all().filter_map(gain).map(|it| it.1)));
    let threads = threads.map(|((threads, _), gain)| {
        let worth = geometric_mean(all().filter_map(|it| it.worth(threads)));
        let worth = worth.map(|it| format!(" where the control gains {}", times(it)));
        format!(", and {threads} threads gain {}{}", times(gain), worth.unwrap_or_default())
    });
    Some(format!(
        "A window of a world runs at {speed} the speed of a plain solve by regions{}, as geometric means. \
         {kept} of {blocks} blocks kept the background, and the median window has {median} of it left.",
        threads.unwrap_or_default()
    ))
}
