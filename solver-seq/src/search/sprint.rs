//! One loop that draws, revises and ranks, for flat rules of few patterns.
//!
//! With few patterns a choice takes about three revisions, and the general search spends most of its
//! time on going from one of its parts to the next. This loop makes exactly the choices that those
//! parts would, on the same arrays, and leaves them all that is rare: contradictions, hooks and limits.
//!
//! A cell is ranked as it leaves the queue, so a choice has one loop whose end is hard to predict. The
//! queue has no flags, and keeps what each cell held, so it also serves to undo a choice that fails.

mod tables;

pub(crate) use tables::{Domains, SprintTables};

use std::hint::select_unpredictable;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::entropy::draw_evenly;
use super::{CHOICES_PER_REPORT, Search};
use crate::Recovery;
use crate::cpu::Cpu;
use tables::Entry;

/// A choice that narrows cells more often than this is left to the general search.
const LONGEST_QUEUE: usize = 4096;

/// Contradictions come in clusters, and a choice that fails here is made twice. So after one, so many choices
/// are left to the general search.
const REST: u64 = 12;

/// What a search keeps for its sprints.
#[derive(Default)]
pub(super) struct Sprint {
    /// Each cell that the present choice has narrowed, and what it held before.
    queue: Vec<[u32; 2]>,
    /// Per cell, the last choice that changed it, so that effort counts it once.
    changed_by: Vec<u32>,
    /// Stands in where the search keeps no last fixed point.
    spare: Vec<u64>,
    /// The count of choices from which it may run again.
    pub(super) rests_until: u64,
}

/// How a run of choices went.
#[derive(Default)]
struct Run {
    choices: u64,
    effort: u64,
    revisions: u64,
    /// The choice after those, if it was begun and must be undone.
    broken: Option<Broken>,
}

struct Broken {
    cell: usize,
    pattern: usize,
    queued: usize,
}

impl<'a> Search<'a> {
    /// The tables, if nothing in this attempt needs the general search.
    pub(super) fn sprint_tables(&self) -> Option<&'a SprintTables> {
        let is_plain =
            self.hooks.on_step.is_none() && self.follower.is_none() && self.weights.is_empty();
        self.solver
            .sprint
            .as_ref()
            .filter(|_| is_plain && self.attempt.recovery != Recovery::Rewind)
    }

    /// Makes choices until none is left, or the next is one that something waits for. It returns one that
    /// it has drawn and could not finish, as a cell and a pattern.
    #[inline(never)]
    pub(super) fn sprint(&mut self, tables: &SprintTables) -> Option<(usize, usize)> {
        let (made, cells) = (self.tally.choices, self.wave.cells());
        let until = |due: u64| due.wrapping_sub(made + 1);
        let most = until((made + 1).next_multiple_of(CHOICES_PER_REPORT))
            .min(until(self.limit_falls_at))
            .min(self.pause_at - made)
            .min(self.options.limit.map_or(u64::MAX, |it| it.saturating_sub(self.attempt.choices)));
        if self.sprint.queue.is_empty() {
            self.sprint.queue = vec![[0; 2]; cells.min(LONGEST_QUEUE) + 16];
            self.sprint.changed_by = vec![0; cells];
        }
        if self.stable.is_empty() {
            self.sprint.spare.resize(cells, 0);
        }
        if self.backlog.is_in_use() {
            self.rank_backlog(1);
            self.backlog.reset(None);
        }
        let run = match tables.shape() {
            (false, 1) => self.run_on::<false, 1>(tables, most),
            (false, _) => self.run_on::<false, 2>(tables, most),
            (true, 2) => self.run_on::<true, 2>(tables, most),
            (true, 3) => self.run_on::<true, 3>(tables, most),
            (true, _) => self.run_on::<true, 4>(tables, most),
        };
        self.wave.log_mut().add_revisions(run.revisions);
        self.tally.choices += run.choices;
        self.attempt.choices += run.choices;
        self.attempt.at_root &= run.choices == 0;
        self.attempt.choosing += if self.stable.is_empty() { 0 } else { run.effort };
        let Broken { cell, pattern, queued } = run.broken?;
        self.undo_sprint(queued);
        self.sprint.rests_until = self.tally.choices + REST;
        Some((cell, pattern))
    }

    fn run_on<const HASHED: bool, const BYTES: usize>(
        &mut self,
        tables: &SprintTables,
        most: u64,
    ) -> Run {
        Cpu::detect().run(
            #[inline(always)]
            || self.run_choices::<HASHED, BYTES>(tables, most),
        )
    }

    #[inline(always)]
    #[expect(unsafe_code, reason = "checking each neighbour's number costs a tenth of the time")]
    fn run_choices<const HASHED: bool, const BYTES: usize>(
        &mut self,
        tables: &SprintTables,
        most: u64,
    ) -> Run {
        let (cells, limit, raw) =
            (self.wave.cells(), self.wave.limit().min(64) as u32, self.wave.raw());
        let (domains, neighbours) =
            (&mut raw.domains[..=cells], &raw.neighbours.as_chunks::<4>().0[..cells]);
        let Sprint { queue, changed_by, spare, .. } = &mut self.sprint;
        let (queue, changed_by) = (&mut queue[..], &mut changed_by[..cells]);
        let stable = &mut if self.stable.is_empty() { spare } else { &mut self.stable }[..cells];
        let (entry_of, level_of) =
            (tables.lookup::<HASHED>(), Entry::level(self.attempt.heuristic));
        let (cancel, mut ranking) =
            (self.hooks.cancel.unwrap_or(&NEVER), self.chooser.ranking(cells));
        let (mut run, last_slot) =
            (Run::default(), queue.len().checked_sub(4).expect("the queue has slots to spare"));

        while run.choices < most && !cancel.load(Relaxed) {
            let Some((cell, _)) = ranking.next() else { break };
            let (held, random) = (domains[cell] as u32, self.random.next());
            let pattern = tables
                .draw::<BYTES>(held, random)
                .unwrap_or_else(|| draw_evenly(&[held.into()], random));
            (domains[cell], queue[0]) = (1 << pattern, [cell as u32, held]);
            // Numbers come round again after four billion choices, far past any patience.
            let number = (self.tally.choices + run.choices + 1) as u32;
            let (mut head, mut tail, mut changed) = (0, 1, 0u32);
            let (mut from, mut domain) = (cell, 1 << pattern);
            while tail <= last_slot {
                let around = &neighbours[from];
                let Some(entry) = entry_of(domain) else { break };
                let allowed =
                    select_unpredictable(entry.count > limit, &[u32::MAX; 4], &entry.allowed);
                changed += u32::from(std::mem::replace(&mut changed_by[from], number) != number);
                stable[from] = domain.into();
                for side in 0..4 {
                    let neighbour = around[side];
                    // SAFETY: a wave's table names only its cells and the outside, and `domains` has them
                    // all. `tail` was at most `last_slot`, and has grown by at most 3 since.
                    let (held, slot) = unsafe {
                        (
                            domains.get_unchecked_mut(neighbour as usize),
                            queue.get_unchecked_mut(tail),
                        )
                    };
                    let before = *held as u32;
                    let after = before & allowed[side];
                    (*held, *slot) = (after.into(), [neighbour, before]);
                    tail += usize::from(after < before);
                }
                head += 1;
                ranking.set(from, level_of(entry));
                if head == tail {
                    break;
                }
                from = queue[head][0] as usize;
                domain = domains[from] as u32;
            }
            if head < tail {
                run.broken = Some(Broken { cell, pattern, queued: tail });
                break;
            }
            run.choices += 1;
            run.effort += u64::from(changed);
            run.revisions += head as u64;
        }
        run
    }

    /// Takes back a choice that has put so many cells in the queue.
    #[cold]
    fn undo_sprint(&mut self, queued: usize) {
        let (queue, domains) = (&self.sprint.queue[..queued], self.wave.raw().domains);
        for &[cell, before] in queue.iter().rev() {
            domains[cell as usize] = before.into();
            self.stable.get_mut(cell as usize).into_iter().for_each(|it| *it = before.into());
        }
        let levels = self.solver.entropy.levels_in(domains, 1, self.attempt.heuristic);
        self.chooser.update(queue.iter().map(|&[cell, _]| cell as usize), levels);
    }
}

static NEVER: AtomicBool = AtomicBool::new(false);
