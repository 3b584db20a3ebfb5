//! What one thread needs to run `tuned`'s kernels.

use wfclab_model::{Contradiction, bits};

use super::lookup::{Lookup, Masks, Scratch};
use super::loops::{Loops, Propagation};
use super::schedule::BATCH;
use super::{Tables, memo};
use crate::cpu::Lanes;

/// Between two looks at how a propagation goes lies about this much work, in up to so many revisions.
const STRETCH_MICROSECONDS: usize = 20;
const LONGEST_STRETCH: usize = 256;
/// Logging how many cells wait costs about 5%, so only one stretch in so many does it. The number is odd,
/// or else it could keep step with a pattern in the work.
const SAMPLED: u64 = 15;

/// Leaves in `masks` what a domain allows, given what the kernel remembers of its cell.
pub(super) type Revise = fn(&mut Reviser<'_>, &[u64], &mut [u64]) -> Result<(), Contradiction>;

/// A kernel, with working space for one thread.
pub struct Reviser<'a> {
    pub(super) tables: &'a Tables,
    pub(super) loops: Loops,
    /// If it logs how many cells wait: the loop that does, and how many revisions one now stands for.
    watching: Option<Propagation>,
    pub(super) weight: u64,
    stretches: u64,
    /// The most cells that it takes at a go.
    pub(super) stretch: usize,
    pub(super) scratch: Scratch,
    pub(super) masks: Vec<u64>,
    pub(super) outbox: Outbox,
}

/// What a stretch has allowed to cells beyond its stripe. Its room is fixed, so that a loop that adds to it
/// calls no function, and keeps its registers.
#[derive(Default)]
pub(super) struct Outbox {
    cells: Vec<u32>,
    masks: Vec<u64>,
    len: usize,
}

impl Outbox {
    #[inline(always)]
    pub(super) fn add(&mut self, cell: u32, allowed: &[u64]) {
        self.cells[self.len] = cell;
        self.masks[self.len * allowed.len()..][..allowed.len()].copy_from_slice(allowed);
        self.len += 1;
    }
}

impl<'a> Reviser<'a> {
    /// A reviser for whole waves and for single cells.
    pub fn new(tables: &'a Tables) -> Self {
        let stretch = tables.revisions_in(STRETCH_MICROSECONDS).clamp(BATCH, LONGEST_STRETCH);
        let (loops, scratch) = (tables.loops(false), tables.lookup.scratch());
        let (masks, outbox) = Default::default();
        Self {
            tables,
            loops,
            watching: None,
            weight: 0,
            stretches: 0,
            stretch,
            scratch,
            masks,
            outbox,
        }
    }

    /// The same, but it logs how many cells wait.
    #[must_use]
    pub fn watching(self) -> Self {
        Self { watching: Some(self.tables.loops(true).propagation), ..self }
    }

    /// The same, but it takes no more than so many `cells` at a go.
    #[must_use]
    pub fn in_stretches_of(self, cells: usize) -> Self {
        Self { stretch: self.stretch.min(cells), ..self }
    }

    /// Another like it, for the stripes of a wave that is cut up.
    #[must_use]
    pub fn for_stripes(&self) -> Self {
        let Self { tables, watching, stretch, .. } = *self;
        let room = stretch * tables.directions;
        let outbox = Outbox { cells: vec![0; room], masks: vec![0; room * tables.words], len: 0 };
        Self { watching, stretch, outbox, ..Self::new(tables) }
    }

    /// The loop for the next stretch.
    #[inline(always)]
    pub(super) fn propagation(&mut self) -> Propagation {
        self.stretches += 1;
        let watching = self.watching.filter(|_| self.stretches % SAMPLED == SAMPLED / 2);
        self.weight = if watching.is_some() { SAMPLED } else { 0 };
        watching.unwrap_or(self.loops.propagation)
    }

    /// Gets ready for a propagation that began from so many `changed` cells.
    #[inline]
    pub fn prepare_for(&mut self, changed: usize) {
        self.scratch.recalls = changed >= memo::LEAST_CHANGED;
    }

    /// Masks for the neighbours of a cell that holds `domain`, one per direction. `told` is the cell's
    /// [`Tables::told_words`]. The masks must all be applied, since the next call may build on them.
    #[inline]
    pub fn allowed(&mut self, domain: &[u64], told: &mut [u64]) -> Result<&[u64], Contradiction> {
        (self.loops.one_revision)(self, domain, told)?;
        Ok(&self.masks)
    }

    /// Takes out what the last stretch allowed to cells beyond its stripe, the outside among them. They go
    /// by their numbers in the wave.
    pub fn outgoing(&mut self) -> impl Iterator<Item = (usize, &[u64])> {
        let Outbox { cells, masks, len } = &mut self.outbox;
        let cells = cells[..std::mem::take(len)].iter().map(|&cell| cell as usize);
        cells.zip(masks.chunks(self.tables.words))
    }
}

pub(super) fn by_table<L: Lanes, const W: usize, const V: usize>(
    reviser: &mut Reviser<'_>,
    domain: &[u64],
    _: &mut [u64],
) -> Result<(), Contradiction> {
    let lanes = L::on(reviser.tables.cpu);
    lanes.run(
        #[inline(always)]
        || {
            let (Lookup::Table(table), Some(domain)) = (&reviser.tables.lookup, domain.as_array())
            else {
                unreachable!()
            };
            if bits::is_empty(domain) {
                return Err(Contradiction);
            }
            reviser.masks.clear();
            reviser
                .masks
                .extend_from_slice(table.lookup::<L, W, V>(lanes, false)(domain).as_flattened());
            Ok(())
        },
    )
}

pub(super) fn by_words<L: Lanes, const D: usize>(
    reviser: &mut Reviser<'_>,
    domain: &[u64],
    told: &mut [u64],
) -> Result<(), Contradiction> {
    let lanes = L::on(reviser.tables.cpu);
    lanes.run(
        #[inline(always)]
        || {
            let Lookup::Long(lookup) = &reviser.tables.lookup else { unreachable!() };
            reviser.masks.clear();
            reviser.masks.resize(domain.len() * D, u64::MAX);
            let mut masks = Masks { own: domain, allowed: &mut reviser.masks };
            lookup.revise_from::<L, D>(
                lanes,
                bits::count(domain),
                told,
                &mut reviser.scratch,
                &mut masks,
            )
        },
    )
}
