//! `tuned`'s kernels, a revision at a time, for threads that each take a run of the cells.

use wfclab_model::{Contradiction, bits};

use super::classes::{CountsView, Scratch};
use super::{Lookup, Tables, Tuned};
use crate::cpu::Lanes;

pub(super) type Revise =
    for<'b> fn(&'b mut Band<'_>, usize, &[u64]) -> Result<&'b [u64], Contradiction>;

/// The right to revise from a run of cells, with what the kernel remembers of them.
pub struct Band<'a> {
    tables: &'a Tables,
    revise: Revise,
    counts: CountsView<'a>,
    scratch: Scratch,
}

impl Tuned<'_> {
    /// A band of all cells.
    pub fn band(&mut self) -> Band<'_> {
        Band::new(self.tables, self.loops.1, self.counts.view())
    }
}

impl<'a> Band<'a> {
    fn new(tables: &'a Tables, revise: Revise, counts: CountsView<'a>) -> Self {
        let scratch = match &tables.lookup {
            Lookup::Classes(classes) => classes.scratch(),
            Lookup::Table(_) => Scratch::default(),
        };
        Self { tables, revise, counts, scratch }
    }

    /// Keeps the cells before `cell`, and returns a band of the others.
    pub fn split_off(&mut self, cell: usize) -> Self {
        Self::new(self.tables, self.revise, self.counts.split_off(cell))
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
            band.scratch.allowed.clear();
            band.scratch
                .allowed
                .extend_from_slice(table.lookup::<L, W, V>(lanes)(domain).as_flattened());
            Ok(&band.scratch.allowed[..])
        },
    )
}

pub(super) fn by_classes<'b, L: Lanes, const D: usize>(
    band: &'b mut Band<'_>,
    cell: usize,
    domain: &[u64],
) -> Result<&'b [u64], Contradiction> {
    L::on(band.tables.cpu).run(
        #[inline(always)]
        || {
            let Lookup::Classes(classes) = &band.tables.lookup else { unreachable!() };
            classes.allowed::<D>(domain, band.counts.of(cell), &mut band.scratch)
        },
    )
}
