//! The tables of endless worlds.

use crate::lab::page::{Cell, Table};
use crate::lab::record::{Detail, Group, Way};
use crate::lab::results::{Results, Runs, Workload};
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
    let windows = workload.details.iter().filter_map(|it| match **it {
        Detail::World { blocks, kept, background, .. } => Some((blocks, kept, background)),
        _ => None,
    });
    let share = mean(windows.clone().map(|it| it.2))?;
    Some((windows.clone().map(|it| it.0).sum(), windows.map(|it| it.1).sum(), share))
}

pub(crate) fn windows(results: &Results, group: Group) -> Vec<Table> {
    let heading = group.traits().heading;
    let header = [
        "workload",
        "one thread",
        "over a plain solve",
        "gain from threads",
        "blocks kept",
        "background left",
    ];
    let mut table =
        Table::new(format!("{heading}: time, and what is left of the background"), header);
    for workload in results.group(group).workloads {
        let found = background(workload);
        table.rows.push(vec![
            workload.name.into(),
            Cell::time(workload.first_in(Way::World).and_then(Runs::time)),
            Cell::or_dash(speed(workload).map(times)),
            Cell::or_dash(
                gain(workload).map(|(threads, gain)| format!("{} on {threads}", times(gain))),
            )
            .beside(gain(workload).and_then(|it| workload.worth(it.0))),
            Cell::or_dash(found.map(|(blocks, kept, _)| format!("{kept} of {blocks}"))),
            Cell::or_dash(found.map(|it| percent(it.2))),
        ]);
    }
    vec![table.without_blanks()]
}

pub(crate) fn walks(results: &Results, group: Group) -> Vec<Table> {
    let mut table = Table::new("Walking a world", ["workload", "time", "a chunk", "peak memory"]);
    for workload in results.group(group).workloads {
        let Some(one) = workload.first_in(Way::World) else { continue };
        let chunks = workload.name.rsplit(' ').find_map(|it| it.parse::<f64>().ok());
        table.rows.push(vec![
            workload.name.into(),
            Cell::time(one.time()),
            Cell::or_dash(one.time().zip(chunks).map(|(time, chunks)| duration(time / chunks))),
            Cell::or_dash(one.peak_bytes().map(megabytes)),
        ]);
    }
    vec![table]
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
