//! The kernel for processors that can fetch any 64 bytes of a domain in one step. It has no branch
//! and no memory of a cell, and its cost does not depend on what the domain holds.
//!
//! For each direction, a *group* is the neighbour's patterns that have the same supporters.
//! 1. A group has a run of *slots*, one for each byte of the domain that holds some of its
//!    supporters. Fetching those bytes gives a bit per slot.
//! 2. One addition carries any bit of a run into the run's last slot.
//! 3. Each of the neighbour's patterns fetches the last slot of its group.

use wfclab_model::{Direction, Rules, bits};

use super::lookup::edge_classes;
use crate::cpu::{Fetch, Permutes};

/// A fetch takes a step for each bank of its source.
const MOST_BANKS: usize = 3;
const BANK_WORDS: usize = 16;

pub(super) struct Gather {
    permutes: Permutes,
    words: usize,
    banks: usize,
    sides: Vec<Route>,
}

/// How the bits of a domain reach the neighbour on one side.
struct Route {
    /// From the domain, a word of slots each.
    slots: Vec<Fetch>,
    /// Per word of slots, all but the last of each run.
    carries: [u64; MOST_BANKS * BANK_WORDS],
    /// The supporters of the groups that are too wide for a run, end to end. Each is tested whole,
    /// and has a bit in the word after the slots.
    wide: Vec<u64>,
    /// From the slots, a word of the neighbour's patterns each.
    patterns: Vec<Fetch>,
}

/// Working space for one thread.
#[derive(Default)]
pub(super) struct Scratch {
    slots: Vec<[u64; MOST_BANKS * BANK_WORDS]>,
    allowed: Vec<u64>,
}

impl Gather {
    /// `None` if the rules have too many patterns or too many slots. It must not be asked about a
    /// domain that holds one of the `wildcards`.
    pub(super) fn new(rules: &Rules, wildcards: &[u64], permutes: Permutes) -> Option<Self> {
        if rules.words() > MOST_BANKS * BANK_WORDS {
            return None;
        }
        let sides =
            rules.directions().iter().map(|&direction| Route::new(rules, wildcards, direction));
        let sides: Vec<Route> = sides.collect::<Option<_>>()?;
        let slots = sides.iter().map(|it| it.slots.len() + usize::from(!it.wide.is_empty()));
        let banks = slots.fold(rules.words(), usize::max).div_ceil(BANK_WORDS);
        Some(Self { permutes, words: rules.words(), banks, sides })
    }

    /// The steps that a revision takes.
    pub(super) fn cost(&self) -> usize {
        self.banks * self.sides.iter().map(|it| it.slots.len() + it.patterns.len()).sum::<usize>()
    }

    pub(super) fn scratch(&self) -> Scratch {
        let slots = vec![[0; _]; self.sides.len()];
        Scratch { slots, allowed: vec![0; self.words * self.sides.len()] }
    }

    /// What `domain` allows in each direction, side by side.
    #[inline(always)]
    pub(super) fn allowed<'s>(&self, domain: &[u64], scratch: &'s mut Scratch) -> &'s [u64] {
        match self.banks {
            1 => self.fill::<1>(domain, scratch),
            2 => self.fill::<2>(domain, scratch),
            _ => self.fill::<MOST_BANKS>(domain, scratch),
        }
        &scratch.allowed
    }

    #[inline(always)]
    fn fill<const BANKS: usize>(&self, domain: &[u64], Scratch { slots, allowed }: &mut Scratch) {
        let permutes = self.permutes;
        permutes.run(
            #[inline(always)]
            || {
                let source = permutes.load::<BANKS>(domain);
                for (side, slots) in self.sides.iter().zip(&mut *slots) {
                    for (fetch, word) in side.slots.iter().zip(&mut *slots) {
                        *word = permutes.fetch(&source, fetch);
                    }
                    if !side.wide.is_empty() {
                        let meets =
                            |set: &[u64]| set.iter().zip(domain).fold(0, |any, (a, b)| any | a & b);
                        let wide = side.wide.chunks_exact(domain.len()).rev();
                        slots[side.slots.len()] =
                            wide.fold(0, |word, set| word << 1 | u64::from(meets(set) != 0));
                    }
                }
                let allowed = allowed.chunks_exact_mut(self.words);
                for ((side, slots), allowed) in self.sides.iter().zip(&*slots).zip(allowed) {
                    let source = permutes.load_carried::<BANKS>(slots, &side.carries);
                    for (fetch, word) in side.patterns.iter().zip(allowed) {
                        *word = permutes.fetch(&source, fetch);
                    }
                }
            },
        )
    }
}

impl Route {
    fn new(rules: &Rules, wildcards: &[u64], direction: Direction) -> Option<Self> {
        let (back, words) = (direction.opposite(), rules.words());
        let mut side =
            Self { slots: Vec::new(), carries: [0; _], wide: Vec::new(), patterns: Vec::new() };
        // Per word of slots, how many are taken. Per group, its last slot, or else its wide bit.
        let (mut taken, mut places) = (Vec::<usize>::new(), Vec::new());
        for group in edge_classes(rules, back) {
            let mut supporters = vec![0; words];
            rules.add_neighbours(group[0] as usize, back, &mut supporters);
            supporters.iter_mut().zip(wildcards).for_each(|(word, wild)| *word &= !wild);
            let bytes = supporters.iter().flat_map(|word| word.to_le_bytes()).enumerate();
            let mut run: Vec<(usize, u8)> = bytes.filter(|&(_, mask)| mask != 0).collect();
            if run.len() > 64 {
                places.push(Err(side.wide.len() / words));
                side.wide.extend(supporters);
                continue;
            }
            run.resize(run.len().max(1), (0, 0));
            let word = taken.iter().position(|it| it + run.len() <= 64).unwrap_or_else(|| {
                side.slots.push(Fetch::NOTHING);
                taken.push(0);
                taken.len() - 1
            });
            let first = taken[word];
            taken[word] += run.len();
            for (slot, (byte, mask)) in (first..).zip(run) {
                side.slots[word].set(slot, byte, mask);
                *side.carries.get_mut(word)? |= u64::from(slot + 1 < taken[word]) << slot;
            }
            places.push(Ok(word * 64 + taken[word] - 1));
        }
        if side.wide.len() > 64 * words
            || !side.wide.is_empty() && taken.len() == side.carries.len()
        {
            return None;
        }
        side.patterns = vec![Fetch::NOTHING; rules.patterns().div_ceil(64)];
        for pattern in bits::ones(rules.full_domain()) {
            let slot =
                places[rules.edge_class(pattern, back)].unwrap_or_else(|it| taken.len() * 64 + it);
            side.patterns[pattern / 64].set(pattern % 64, slot / 8, 1 << (slot % 8));
        }
        Some(side)
    }
}
