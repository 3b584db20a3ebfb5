//! The loops that revise from waiting cells, one for each shape of rules.

use wfclab_model::{Contradiction, bits};

use super::agenda::Agenda;
use super::lookup::{Around, Lookup};
use super::table::FEW_VECTORS;
use super::{Reviser, Stripe, Tables, reviser};
use crate::cpu::{Lanes, Portable, Wide};

/// Queues the changed cells, and then takes up to so many from the queue.
pub(super) type Propagation = fn(
    &mut Reviser<'_>,
    &mut Agenda,
    &mut Stripe<'_>,
    &[usize],
    usize,
) -> Result<(), Contradiction>;

#[derive(Clone, Copy)]
pub(super) struct Loops {
    pub(super) propagation: Propagation,
    pub(super) one_revision: reviser::Revise,
}

impl Tables {
    /// The loops for these rules on this processor.
    pub(super) fn loops(&self, watches: bool) -> Loops {
        match self.cpu.is_wide() {
            true => self.loops_with::<Wide>(watches),
            false => self.loops_with::<Portable>(watches),
        }
    }

    /// Short rows have a loop that watches the queue beside one that does not. Longer ones take too
    /// long to revise from for that to pay, and share one.
    fn loops_with<L: Lanes>(&self, watches: bool) -> Loops {
        macro_rules! table {
            ($words:literal, $sides:literal) => {{
                const VECTORS: usize = usize::div_ceil($words * $sides, 4);
                let propagation = match watches {
                    true => by_table::<L, $words, $sides, VECTORS, true>,
                    false => by_table::<L, $words, $sides, VECTORS, { VECTORS > FEW_VECTORS }>,
                };
                Loops { propagation, one_revision: reviser::by_table::<L, $words, VECTORS> }
            }};
        }
        let long = |propagation, one_revision| Loops { propagation, one_revision };
        match (&self.lookup, self.words, self.directions) {
            (Lookup::Long(_), _, 4) => long(by_words::<L, 4>, reviser::by_words::<L, 4>),
            (Lookup::Long(_), _, _) => long(by_words::<L, 6>, reviser::by_words::<L, 6>),
            (_, 1, 4) => table!(1, 4),
            (_, 2, 4) => table!(2, 4),
            (_, 3, 4) => table!(3, 4),
            (_, 4, 4) => table!(4, 4),
            (_, 8, 4) => table!(8, 4),
            (_, 12, 4) => table!(12, 4),
            (_, _, 4) => table!(16, 4),
            (_, 1, _) => table!(1, 6),
            (_, 2, _) => table!(2, 6),
            (_, 3, _) => table!(3, 6),
            (_, 4, _) => table!(4, 6),
            (_, 8, _) => table!(8, 6),
            (_, 12, _) => table!(12, 6),
            (_, _, _) => table!(16, 6),
        }
    }
}

fn by_table<L: Lanes, const W: usize, const D: usize, const V: usize, const WATCH: bool>(
    reviser: &mut Reviser<'_>,
    agenda: &mut Agenda,
    stripe: &mut Stripe<'_>,
    changed: &[usize],
    most: usize,
) -> Result<(), Contradiction> {
    let lanes = L::on(reviser.tables.cpu);
    lanes.run(
        #[inline(always)]
        || {
            let Lookup::Table(table) = &reviser.tables.lookup else { unreachable!() };
            let (first, limit, outbox) = (stripe.first, stripe.limit, &mut reviser.outbox);
            let lookup = table.lookup::<L, W, V>(lanes, limit <= W * 8);
            let domains = stripe.domains.as_chunks_mut::<W>().0;
            let neighbours = stripe.neighbours.as_chunks::<D>().0;
            agenda.run(
                changed,
                most,
                if WATCH { reviser.weight } else { 0 },
                stripe.journal.open(stripe.marks),
                #[inline(always)]
                |cell, agenda| {
                    if bits::is_empty(&domains[cell]) {
                        return Err(Contradiction);
                    }
                    if !bits::at_most(&domains[cell], limit) {
                        return Ok(false);
                    }
                    let allowed = lookup(&domains[cell]);
                    for (side, &neighbour) in neighbours[cell].iter().enumerate() {
                        let (allowed, near) = (
                            &allowed.as_flattened()[side * W..][..W],
                            neighbour.wrapping_sub(first),
                        );
                        // This is the bounds check that indexing would make, so it costs a whole wave nothing.
                        match domains.get_mut(near as usize) {
                            Some(domain) => agenda.push_if(near, lanes.intersect(domain, allowed)),
                            None => {
                                std::hint::cold_path();
                                outbox.add(neighbour, allowed);
                            }
                        }
                    }
                    Ok(true)
                },
            )
        },
    )
}

fn by_words<L: Lanes, const D: usize>(
    reviser: &mut Reviser<'_>,
    agenda: &mut Agenda,
    stripe: &mut Stripe<'_>,
    changed: &[usize],
    most: usize,
) -> Result<(), Contradiction> {
    let (tables, lanes) = (reviser.tables, L::on(reviser.tables.cpu));
    lanes.run(
        #[inline(always)]
        || {
            let Lookup::Long(lookup) = &tables.lookup else { unreachable!() };
            let (words, first, limit) = (tables.words, stripe.first, stripe.limit);
            let (domains, told) = (&mut *stripe.domains, &mut *stripe.told);
            let neighbours = stripe.neighbours.as_chunks::<D>().0;
            agenda.run(
                changed,
                most,
                reviser.weight,
                stripe.journal.open(stripe.marks),
                #[inline(always)]
                |cell, agenda| {
                    let own = cell * words..(cell + 1) * words;
                    // With no limit, it saves itself the count.
                    let held = match limit {
                        usize::MAX => limit,
                        _ => bits::count(&domains[own.clone()]),
                    };
                    if held > limit {
                        return Ok(false);
                    }
                    let told = told.get_mut(own.clone()).unwrap_or_default();
                    let near = neighbours[cell].map(|it| it.wrapping_sub(first));
                    if near.iter().any(|&it| (it as usize).saturating_mul(words) >= domains.len()) {
                        std::hint::cold_path();
                        reviser.allowed(&domains[own], told)?;
                        for (&near, allowed) in near.iter().zip(reviser.masks.chunks(words)) {
                            match domains.chunks_exact_mut(words).nth(near as usize) {
                                Some(domain) => {
                                    agenda.push_if(near, lanes.intersect(domain, allowed))
                                }
                                None => reviser.outbox.add(near.wrapping_add(first), allowed),
                            }
                        }
                        return Ok(true);
                    }
                    let starts = near.map(|it| it as usize * words);
                    let mut around = InWave { lanes, domains, own, starts, taken: [0; D] };
                    lookup.revise_from::<L, D>(
                        lanes,
                        held,
                        told,
                        &mut reviser.scratch,
                        &mut around,
                    )?;
                    for (near, taken) in near.into_iter().zip(around.taken) {
                        agenda.push_if(near, taken != 0);
                    }
                    Ok(true)
                },
            )
        },
    )
}

/// A cell's neighbours, narrowed where they lie in the wave.
struct InWave<'a, L, const D: usize> {
    lanes: L,
    domains: &'a mut [u64],
    own: std::ops::Range<usize>,
    starts: [usize; D],
    /// Not zero for a neighbour that lost a pattern.
    taken: [u64; D],
}

impl<L: Lanes, const D: usize> Around for InWave<'_, L, D> {
    #[inline(always)]
    fn own(&self) -> &[u64] {
        &self.domains[self.own.clone()]
    }

    #[inline(always)]
    fn ban(&mut self, side: usize, index: usize, word: u64) {
        let held = &mut self.domains[self.starts[side] + index];
        self.taken[side] |= *held & word;
        *held &= !word;
    }

    #[inline(always)]
    fn keep_from(&mut self, side: usize, index: usize, allowed: &[u64]) {
        let domain = &mut self.domains[self.starts[side] + index..][..allowed.len()];
        self.taken[side] |= u64::from(self.lanes.intersect(domain, allowed));
    }

    #[inline(always)]
    fn lies_within(&self, side: usize, allowed: &[u64]) -> bool {
        let domain = &self.domains[self.starts[side]..][..allowed.len()];
        domain.iter().zip(allowed).fold(0, |any, (held, allowed)| any | held & !allowed) == 0
    }
}
