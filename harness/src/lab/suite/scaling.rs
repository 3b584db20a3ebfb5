//! Threads against cores, on workloads that grow with the threads.

use super::definition::{Definition, Outline};
use crate::lab::measure::{Event, Lane, Method, OURS, OUTSIDE, PICKED, Pace, Who, probes};
use crate::lab::page::Table;
use crate::lab::record::{BASELINE, DEFAULT, FRONTIER, Group, Way};
use crate::lab::registry::Regulars;
use crate::lab::results::Results;
use crate::lab::topics::{speed, threads, worlds};
use crate::lab::workload::{BATCH_ENTRIES, KNOT, Library, PINNED_ENTRIES, Sample, Scope, Workload};
use crate::system::memory::Room;

/// Two pictures and two tile sets, of 12 to 149 patterns.
const REGION_ENTRIES: [usize; 4] = [6, 13, 27, 61];

/// The cells that one thread has, where the grid is cut into regions or chunks.
const CELLS_PER_THREAD: usize = 1 << 19;
/// The same for a first propagation, whose wave is whole and has long domains.
const PINNED_CELLS_PER_THREAD: usize = 1 << 15;
/// Generous bounds on the bytes that a cell of each takes, with the outputs that are checked.
const BYTES_PER_CELL: [u64; 2] = [64, 1024];
const OUTPUTS_PER_THREAD: usize = 32;
/// The sweeps' grid on two threads. Their time grows with the square of its cells.
const SWEEP_SIDE: f64 = 100.0;

/// The parallel sweep that gains most in the study suite.
const BEST_SWEEP: &str = "threads-blocked";
const PACE: Pace = Pace::new(5, 120).up_to(20, 15);

/// A strategy that was neither picked nor added plays only where it shines.
const WANTED: Who = |it| OURS(it) && (PICKED(it) || !it.is_built_in);
const WITH_FRONTIER: Who = |it| WANTED(it) || it.name == FRONTIER;
const BUT_FRONTIER: Who = |it| WANTED(it) || it.name != FRONTIER;
const REGIONS: Lane = Lane::threaded(Way::Regions).only(WANTED);

const EVENTS: &[Event] = &[
    Event::new(Group::Scaling, PACE, &[Lane::whole(OUTSIDE), REGIONS]),
    Event::new(Group::WideWorld, PACE, &[Lane::threaded(Way::World).only(WANTED)])
        .keeping(probes::OF_WORLDS),
    Event::new(Group::Batch, PACE, &[Lane::threaded(Way::Batch).only(WANTED)]),
    Event::new(Group::Weak, PACE.up_to(20, 4), &[REGIONS]).keeping(probes::UNMODELLED),
    Event::new(Group::FirstPropagation, PACE, &[Lane::whole(WITH_FRONTIER)]),
    Event::new(Group::Solve, PACE, &[Lane::whole(BUT_FRONTIER), Lane::REGIONS, Lane::AUTO]),
];

pub(super) const SUITE: Definition = Definition {
    workloads,
    library: Library::List,
    method: Method {
        regulars: Regulars::of(&[BASELINE, DEFAULT, FRONTIER, BEST_SWEEP], &[]),
        events: EVENTS,
        ..Method::USUAL
    },
    outline: Outline {
        answer: &[threads::gains, threads::gains_in_propagation, threads::control],
        lead: threads::lead,
        findings: &[],
        tables: &[
            (Group::WideWorld, worlds::windows),
            (Group::Weak, |results, group| vec![speed::times(&results.group(group), group)]),
        ],
        at_a_terminal: Some(terminal_tables),
        ..Outline::USUAL
    },
};

/// The cells that each of `threads` gets: those `wanted`, or a half or a quarter if `room` is short.
fn share(wanted: usize, bytes_per_cell: u64, threads: usize, room: u64) -> usize {
    let fits = |&cells: &usize| cells as u64 * threads as u64 * bytes_per_cell <= room;
    (0..8).map(|halvings| wanted >> halvings).find(fits).unwrap_or(wanted >> 8)
}

fn square(cells: usize) -> [usize; 2] {
    [cells.isqrt(); 2]
}

/// The first of any `sizes` replaces the suite's own; under weak scaling, it is that of one thread.
fn workloads(&Scope { samples, sizes, threads }: &Scope) -> Vec<Workload> {
    let most = threads.iter().copied().max().unwrap_or(1);
    let room = Room::now(most).map_or(u64::MAX, |it| it.bytes);
    let cells = share(CELLS_PER_THREAD, BYTES_PER_CELL[0], most, room);
    let pinned = share(PINNED_CELLS_PER_THREAD, BYTES_PER_CELL[1], most, room);
    let asked = sizes.first().copied();
    let at = |sample: &Sample, group, size| Workload::new(sample, group, asked.or(Some(size)));

    let (mut workloads, varied) = (Vec::new(), samples.some_flat(&REGION_ENTRIES));
    workloads.extend(varied.iter().map(|it| at(it, Group::Scaling, square(cells * most))));
    workloads
        .extend(varied.iter().take(2).map(|it| at(it, Group::WideWorld, square(cells * most))));
    let outputs = OUTPUTS_PER_THREAD * most;
    for sample in samples.some_flat(&BATCH_ENTRIES) {
        let plain = Workload::new(sample, Group::Batch, asked);
        workloads.push(Workload { name: format!("{} of {outputs}", plain.name), outputs, ..plain });
    }
    for &threads in threads {
        let grown = |side: usize| (side as f64 * (threads as f64).sqrt()).round() as usize;
        let size = asked.unwrap_or(square(cells)).map(grown);
        let plain = Workload::new(samples.one(KNOT), Group::Weak, Some(size));
        workloads.push(Workload { threads: Some(threads), ..plain });
    }
    let first = |entry| at(samples.one(entry), Group::FirstPropagation, square(pinned * most));
    workloads.extend(PINNED_ENTRIES.map(first));
    let [_, rooms] = samples.of_the_study();
    let side = (SWEEP_SIDE * (most as f64 / 2.0).powf(0.25)) as usize;
    workloads.push(at(&rooms, Group::Solve, [side; 2]));
    workloads
}

fn terminal_tables(results: &Results) -> Vec<Table> {
    let curves = threads::curves(results);
    let mut table = threads::by_count(&curves).unwrap_or_else(|| threads::summary(&curves));
    table.keep_columns(|name| !["workloads", "time", "gains from"].contains(&name));
    vec![table.brief()]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_grow_with_the_threads_until_memory_is_short() {
        let side = |threads, room| square(threads * share(CELLS_PER_THREAD, 64, threads, room))[0];
        assert_eq!([side(2, 1 << 40), side(32, 1 << 40), side(32, 1 << 28)], [1024, 4096, 2048]);
    }
}
