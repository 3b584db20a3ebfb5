//! `tuned`'s kernels, a revision at a time, for threads that each take a run of the cells.

use wfclab_model::{Contradiction, bits};

use super::lookup::{Lookup, Masks, Scratch};
use super::{Tables, Tuned};
use crate::cpu::Lanes;

pub(super) type Revise =
    for<'b> fn(&'b mut Reviser<'_>, usize, &[u64]) -> Result<&'b [u64], Contradiction>;

/// The right to revise from a run of cells, with what the kernel remembers of them.
pub struct Reviser<'a> {
    tables: &'a Tables,
    revise: Revise,
    first: usize,
    told: &'a mut [u64],
    scratch: Scratch,
    allowed: Vec<u64>,
}

impl Tuned<'_> {
    /// A reviser for all cells.
    pub fn reviser(&mut self) -> Reviser<'_> {
        Reviser::new(self.tables, self.loops.one_revision, 0, &mut self.told)
    }
}

impl<'a> Reviser<'a> {
    fn new(tables: &'a Tables, revise: Revise, first: usize, told: &'a mut [u64]) -> Self {
        let scratch = tables.lookup.scratch();
        Self { tables, revise, first, told, scratch, allowed: Vec::new() }
    }

    /// Keeps the cells before `cell`, and returns a reviser for the others.
    pub fn split_off(&mut self, cell: usize) -> Self {
        let (kept, told);
        kept = ((cell - self.first) * self.tables.words).min(self.told.len());
        (self.told, told) = std::mem::take(&mut self.told).split_at_mut(kept);
        Self::new(self.tables, self.revise, cell, told)
    }

    /// Masks for the neighbours of `cell`, one per direction, given that it now holds `domain`.
    /// They must all be applied, since the next call for this cell may build on them.
    #[inline]
    pub fn allowed(&mut self, cell: usize, domain: &[u64]) -> Result<&[u64], Contradiction> {
        (self.revise)(self, cell, domain)
    }
}

pub(super) fn by_table<'b, L: Lanes, const W: usize, const V: usize>(
    reviser: &'b mut Reviser<'_>,
    _: usize,
    domain: &[u64],
) -> Result<&'b [u64], Contradiction> {
    let lanes = L::on(reviser.tables.cpu);
    lanes.run(
        #[inline(always)]
        || {
            let (Lookup::Table(table), Ok(domain)) =
                (&reviser.tables.lookup, <&[u64; W]>::try_from(domain))
            else {
                unreachable!()
            };
            if bits::is_empty(domain) {
                return Err(Contradiction);
            }
            reviser.allowed.clear();
            reviser
                .allowed
                .extend_from_slice(table.lookup::<L, W, V>(lanes, false)(domain).as_flattened());
            Ok(&reviser.allowed[..])
        },
    )
}

pub(super) fn by_words<'b, L: Lanes, const D: usize>(
    reviser: &'b mut Reviser<'_>,
    cell: usize,
    domain: &[u64],
) -> Result<&'b [u64], Contradiction> {
    let lanes = L::on(reviser.tables.cpu);
    lanes.run(
        #[inline(always)]
        || {
            let Lookup::Long(lookup) = &reviser.tables.lookup else { unreachable!() };
            let (words, start) = (domain.len(), (cell - reviser.first) * domain.len());
            let told = reviser.told.get_mut(start..start + words).unwrap_or_default();
            reviser.allowed.clear();
            reviser.allowed.resize(words * D, u64::MAX);
            let mut masks = Masks { own: domain, allowed: &mut reviser.allowed };
            lookup.revise::<L, D>(lanes, told, &mut reviser.scratch.kernels, &mut masks)?;
            Ok(&reviser.allowed[..])
        },
    )
}
