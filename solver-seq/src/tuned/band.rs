//! `tuned`'s kernels, a revision at a time, for threads that each take a run of the cells.

use wfclab_model::{Contradiction, bits};

use super::lookup::{Around, Lookup, Scratch};
use super::{Tables, Tuned};
use crate::cpu::Lanes;

pub(super) type Revise =
    for<'b> fn(&'b mut Band<'_>, usize, &[u64]) -> Result<&'b [u64], Contradiction>;

/// The right to revise from a run of cells, with what the kernel remembers of them.
pub struct Band<'a> {
    tables: &'a Tables,
    revise: Revise,
    first: usize,
    told: &'a mut [u64],
    scratch: Scratch,
    allowed: Vec<u64>,
}

impl Tuned<'_> {
    /// A band of all cells.
    pub fn band(&mut self) -> Band<'_> {
        Band::new(self.tables, self.loops.1, 0, &mut self.told)
    }
}

impl<'a> Band<'a> {
    fn new(tables: &'a Tables, revise: Revise, first: usize, told: &'a mut [u64]) -> Self {
        let scratch = tables.lookup.scratch();
        Self { tables, revise, first, told, scratch, allowed: Vec::new() }
    }

    /// Keeps the cells before `cell`, and returns a band of the others.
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
    band: &'b mut Band<'_>,
    _: usize,
    domain: &[u64],
) -> Result<&'b [u64], Contradiction> {
    let lanes = L::on(band.tables.cpu);
    lanes.run(
        #[inline(always)]
        || {
            let (Lookup::Table(table), Ok(domain)) =
                (&band.tables.lookup, <&[u64; W]>::try_from(domain))
            else {
                unreachable!()
            };
            if bits::is_empty(domain) {
                return Err(Contradiction);
            }
            band.allowed.clear();
            band.allowed.extend_from_slice(table.lookup::<L, W, V>(lanes)(domain).as_flattened());
            Ok(&band.allowed[..])
        },
    )
}

pub(super) fn by_words<'b, L: Lanes, const D: usize>(
    band: &'b mut Band<'_>,
    cell: usize,
    domain: &[u64],
) -> Result<&'b [u64], Contradiction> {
    let lanes = L::on(band.tables.cpu);
    lanes.run(
        #[inline(always)]
        || {
            let Lookup::Long(lookup) = &band.tables.lookup else { unreachable!() };
            let (words, start) = (domain.len(), (cell - band.first) * domain.len());
            let told = band.told.get_mut(start..start + words).unwrap_or_default();
            band.allowed.clear();
            band.allowed.resize(words * D, u64::MAX);
            let mut masks = Masks { own: domain, allowed: &mut band.allowed };
            lookup.revise::<L, D>(lanes, told, &mut band.scratch, &mut masks)?;
            Ok(&band.allowed[..])
        },
    )
}

struct Masks<'a> {
    own: &'a [u64],
    allowed: &'a mut [u64],
}

impl Around for Masks<'_> {
    #[inline(always)]
    fn own(&self) -> &[u64] {
        self.own
    }

    #[inline(always)]
    fn ban(&mut self, side: usize, index: usize, word: u64) {
        self.allowed[side * self.own.len() + index] &= !word;
    }

    #[inline(always)]
    fn keep(&mut self, side: usize, allowed: &[u64]) {
        bits::intersect(&mut self.allowed[side * self.own.len()..], allowed);
    }

    #[inline(always)]
    fn lies_within(&self, _: usize, _: &[u64]) -> bool {
        false
    }
}
