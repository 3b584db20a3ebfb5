//! Picks the kernel that suits a set of rules.
//!
//! Irregular rules cost the gather and the sparse kernel more, so they keep the table for longer,
//! unless the gather is still short. Above 256 patterns, a cell that holds a wildcard is not revised
//! from at all. For the thin domains of a limited look-ahead, the table passes over empty bytes from
//! 129 patterns, and from 257 a cell of a few patterns is revised from a row for each.

use wfclab_model::{Contradiction, Direction, Rules, bits};

use super::Kernel;
use super::gather::{self, Gather};
use super::memo::{Memo, Recall};
use super::rows::Rows;
use super::sparse::{self, Index};
use super::table::ByteTable;
use crate::cpu::{Cpu, Lanes};

/// Up to this many words in a domain, nothing beats the table.
const TABLE_WORDS: usize = 4;
/// Without a gather it still wins up to here, where it takes 4 MB. Its size grows with the square.
pub(super) const TABLE_WORDS_WITHOUT_GATHER: usize = 8;
/// And up to here, at 16 MB, when the sparse kernel finds the rules irregular.
const TABLE_WORDS_IF_IRREGULAR: usize = 16;
/// A gather of more steps than this is slower than following a few lost patterns.
const MOST_GATHER_COST: usize = 260;
/// One of the sparse kernel's tests takes about as long as this many of a gather's steps.
const STEPS_PER_TEST: usize = 2;
/// Up to this many words in a domain, a row for each pattern fits in the cache.
const MOST_ROW_WORDS: usize = 16;
/// A cell has few patterns if they take no more rows than this, or no more of the index's unions.
const FEW_ROWS: usize = 12;
const FEW_UNIONS: usize = 60;

pub(super) enum Lookup {
    Table(ByteTable),
    Long(Box<Long>),
}

/// The kernels for domains of any length. It has one of them or both.
pub(super) struct Long {
    /// The patterns that allow all others on every side, so that a cell with one bans nothing.
    wildcards: Vec<(usize, u64)>,
    index: Option<Index>,
    gather: Option<Gather>,
    /// Stands in for the index, with a cell of few patterns.
    rows: Option<Rows>,
    /// Up to this many patterns, a cell is best revised from each of them.
    few: usize,
    full: Vec<u64>,
}

/// Working space for one thread.
#[derive(Default)]
pub(super) struct Scratch {
    kernels: KernelScratch,
    few: Vec<u16>,
    /// Whether the present propagation uses the memo.
    pub(super) recalls: bool,
    memo: Memo,
}

#[derive(Default)]
struct KernelScratch {
    sparse: sparse::Scratch,
    gather: gather::Scratch,
}

/// The cell that is revised from, and its neighbours by their direction's number.
pub(super) trait Around {
    /// The cell's domain.
    fn own(&self) -> &[u64];
    /// Takes the patterns of `word` from a neighbour's word at `index`.
    fn ban(&mut self, side: usize, index: usize, word: u64);
    /// Takes all but `allowed` from a neighbour.
    #[inline(always)]
    fn keep(&mut self, side: usize, allowed: &[u64]) {
        self.keep_from(side, 0, allowed);
    }
    /// The same for some words of it, from `index` on.
    fn keep_from(&mut self, side: usize, index: usize, allowed: &[u64]);
    /// Whether [`keep`](Self::keep) would take nothing. `false` is always a safe answer.
    fn lies_within(&self, side: usize, allowed: &[u64]) -> bool;
}

/// A mask for each neighbour, side by side, that is narrowed in its place.
pub(super) struct Masks<'a> {
    pub(super) own: &'a [u64],
    pub(super) allowed: &'a mut [u64],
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
    fn keep_from(&mut self, side: usize, index: usize, allowed: &[u64]) {
        bits::intersect(&mut self.allowed[side * self.own.len() + index..], allowed);
    }

    #[inline(always)]
    fn lies_within(&self, _: usize, _: &[u64]) -> bool {
        false
    }
}

impl Lookup {
    pub(super) fn new(rules: &Rules, cpu: Cpu, kernel: Kernel) -> Self {
        let (words, is_free) = (rules.words(), kernel == Kernel::Fastest);
        let table = || Self::Table(ByteTable::new(rules));
        if !words.is_multiple_of(4) || is_free && words <= TABLE_WORDS {
            return table();
        }
        let mut wildcards = vec![0; words];
        for pattern in 0..rules.patterns() {
            let allows_all = |&side| rules.neighbours(pattern, side).len() == rules.patterns();
            if rules.directions().iter().all(allows_all) {
                bits::insert(&mut wildcards, pattern);
            }
        }
        let gather = cpu.permutes().and_then(|it| Gather::new(rules, &wildcards, it));
        let index = match &gather {
            Some(gather) if is_free && gather.cost() <= MOST_GATHER_COST => None,
            _ if is_free && words <= TABLE_WORDS_WITHOUT_GATHER => return table(),
            _ => Some(Index::new(rules)),
        };
        let is_irregular = index.as_ref().is_some_and(|it| it.is_irregular());
        if is_free && is_irregular && gather.is_none() && words <= TABLE_WORDS_IF_IRREGULAR {
            return table();
        }
        let wildcards = wildcards.into_iter().enumerate().filter(|it| it.1 != 0).collect();
        let rows = (index.is_none() || words <= MOST_ROW_WORDS).then(|| Rows::new(rules));
        let few = match (&rows, &index) {
            (None, Some(index)) => FEW_UNIONS / index.unions_per_kept.max(1),
            _ => FEW_ROWS,
        };
        let full = rules.full_domain().to_vec();
        Self::Long(Box::new(Long { wildcards, index, gather, rows, few, full }))
    }

    /// Whether the kernel keeps, per cell, the losses that it has passed on.
    pub(super) fn remembers(&self) -> bool {
        matches!(self, Self::Long(long) if long.index.is_some())
    }

    pub(super) fn scratch(&self) -> Scratch {
        let Self::Long(long) = self else { return Scratch::default() };
        let Long { index, gather, few, .. } = &**long;
        let kernels = KernelScratch {
            sparse: index.as_ref().map(Index::scratch).unwrap_or_default(),
            gather: gather.as_ref().map(Gather::scratch).unwrap_or_default(),
        };
        Scratch { kernels, few: vec![0; few + 4], recalls: false, memo: Memo::default() }
    }
}

impl Long {
    /// One revision from a cell that holds at most so many patterns, in the way that suits it. `told` is
    /// what the kernel remembers of the cell, if it remembers anything.
    #[inline(always)]
    pub(super) fn revise_from<L: Lanes, const D: usize>(
        &self,
        lanes: L,
        held: usize,
        told: &mut [u64],
        scratch: &mut Scratch,
        around: &mut impl Around,
    ) -> Result<(), Contradiction> {
        if (1..=self.few).contains(&held) {
            self.revise_from_few::<L, D>(lanes, scratch, around);
            Ok(())
        } else if scratch.recalls {
            self.recall_or_revise::<L, D>(lanes, told, scratch, around)
        } else {
            self.revise::<L, D>(lanes, told, &mut scratch.kernels, around)
        }
    }

    /// One revision from a cell of no more than [`Self::few`] patterns. It remembers nothing, and so
    /// leaves its losses to be passed on again.
    #[inline(always)]
    fn revise_from_few<L: Lanes, const D: usize>(
        &self,
        lanes: L,
        scratch: &mut Scratch,
        around: &mut impl Around,
    ) {
        let patterns = sparse::list_all(lanes, around.own(), &mut scratch.few);
        match (&self.rows, &self.index) {
            (Some(rows), _) => rows.revise::<L, D>(lanes, patterns, around),
            (_, Some(index)) => index.by_patterns::<L, D>(
                lanes,
                patterns,
                &mut scratch.kernels.sparse.unions,
                around,
            ),
            _ => unreachable!("there are rows where there is no index"),
        }
    }

    /// [`Self::revise`], unless the same domain was revised from before.
    #[inline(always)]
    fn recall_or_revise<L: Lanes, const D: usize>(
        &self,
        lanes: L,
        told: &mut [u64],
        Scratch { kernels, memo, .. }: &mut Scratch,
        around: &mut impl Around,
    ) -> Result<(), Contradiction> {
        let own = around.own();
        if bits::is_empty(own) {
            return Err(Contradiction);
        }
        let allowed = match memo.recall(own, D) {
            Recall::Nothing => return self.revise::<L, D>(lanes, told, kernels, around),
            Recall::Recurs(allowed) => {
                // The masks will serve cells that have passed nothing on.
                told.fill(0);
                self.revise::<L, D>(lanes, told, kernels, &mut Masks { own, allowed })?;
                &*allowed
            }
            Recall::Allows(allowed) => allowed,
        };
        tell_all(told, &self.full, own);
        for side in 0..D {
            around.keep(side, &allowed[side * self.full.len()..][..self.full.len()]);
        }
        Ok(())
    }

    /// One revision, by a kernel.
    #[inline(always)]
    fn revise<L: Lanes, const D: usize>(
        &self,
        lanes: L,
        told: &mut [u64],
        scratch: &mut KernelScratch,
        around: &mut impl Around,
    ) -> Result<(), Contradiction> {
        let own = around.own();
        if self.wildcards.iter().any(|&(index, word)| own[index] & word != 0) {
            return Ok(());
        }
        if let Some(index) = &self.index {
            let loss = index.take_loss(lanes, own, told, &mut scratch.sparse)?;
            if self.gather.as_ref().is_none_or(|it| loss.cost <= it.cost() / STEPS_PER_TEST) {
                index.revise::<L, D>(lanes, told, loss, &mut scratch.sparse, around);
                return Ok(());
            }
        } else if bits::is_empty(own) {
            return Err(Contradiction);
        }
        if let Some(gather) = &self.gather {
            let (words, allowed) = (own.len(), gather.allowed(own, &mut scratch.gather));
            for side in 0..D {
                around.keep(side, &allowed[side * words..][..words]);
            }
        }
        Ok(())
    }
}

/// The patterns of each edge class, in ascending order.
pub(super) fn edge_classes(rules: &Rules, direction: Direction) -> Vec<Vec<u32>> {
    let mut classes = Vec::new();
    for pattern in 0..rules.patterns() {
        let class = rules.edge_class(pattern, direction);
        classes.resize(classes.len().max(class + 1), Vec::new());
        classes[class].push(pattern as u32);
    }
    classes
}

/// Notes that a cell's neighbours know of every loss from `full` down to its `domain`.
#[inline(always)]
pub(super) fn tell_all(told: &mut [u64], full: &[u64], domain: &[u64]) {
    told.iter_mut().zip(full).zip(domain).for_each(|((told, full), kept)| *told = full & !kept);
}
