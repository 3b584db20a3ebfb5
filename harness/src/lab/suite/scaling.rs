//! The workloads of the scaling suite, which grow with the threads.

use wfclab_model::input::Kind;

use super::{BATCH_ENTRIES, KNOT, PINNED_ENTRIES, Sample, Samples, Workload};
use crate::lab::record::Group;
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

/// The cells that each of `threads` gets: those `wanted`, or a half or a quarter if `room` is short.
fn share(wanted: usize, bytes_per_cell: u64, threads: usize, room: u64) -> usize {
    let fits = |&cells: &usize| cells as u64 * threads as u64 * bytes_per_cell <= room;
    (0..8).map(|halvings| wanted >> halvings).find(fits).unwrap_or(wanted >> 8)
}

fn square(cells: usize) -> [usize; 2] {
    [cells.isqrt(); 2]
}

/// The first of any `sizes` replaces the suite's own; under weak scaling, it is that of one thread.
pub(super) fn workloads(
    samples: &Samples,
    sizes: &[[usize; 2]],
    threads: &[usize],
) -> Vec<Workload> {
    let most = threads.iter().copied().max().unwrap_or(1);
    let room = Room::now(most).map_or(u64::MAX, |it| it.bytes);
    let cells = share(CELLS_PER_THREAD, BYTES_PER_CELL[0], most, room);
    let pinned = share(PINNED_CELLS_PER_THREAD, BYTES_PER_CELL[1], most, room);
    let asked = sizes.first().copied();
    let at = |sample: &Sample, group, size| Workload::new(sample, group, asked.or(Some(size)));
    let is_flat =
        |it: &&Sample| it.entry.kind() != Kind::Sockets && it.entry.settings().limit.is_none();
    let flat = |entries| Vec::from_iter(samples.some(entries).into_iter().filter(is_flat));

    let (mut workloads, varied) = (Vec::new(), flat(&REGION_ENTRIES));
    workloads.extend(varied.iter().map(|it| at(it, Group::Scaling, square(cells * most))));
    workloads
        .extend(varied.iter().take(2).map(|it| at(it, Group::WideWorld, square(cells * most))));
    let outputs = OUTPUTS_PER_THREAD * most;
    workloads.extend(flat(&BATCH_ENTRIES).iter().map(|it| Workload::batch(it, asked, outputs)));
    for &threads in threads {
        let grown = |side: usize| (side as f64 * (threads as f64).sqrt()).round() as usize;
        let size = asked.unwrap_or(square(cells)).map(grown);
        workloads.push(Workload::weak(samples.one(KNOT), size, threads));
    }
    let first = |entry| at(samples.one(entry), Group::FirstPropagation, square(pinned * most));
    workloads.extend(PINNED_ENTRIES.map(first));
    let [_, rooms] = samples.of_the_study();
    let side = (SWEEP_SIDE * (most as f64 / 2.0).powf(0.25)) as usize;
    workloads.push(at(&rooms, Group::Solve, [side; 2]));
    workloads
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
