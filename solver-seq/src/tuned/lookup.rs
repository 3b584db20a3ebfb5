//! Picks the kernel that suits a set of rules.

use wfclab_model::{Contradiction, Direction, Rules, bits};

use super::Kernel;
use super::gather::{self, Gather};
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

pub(super) enum Lookup {
    Table(ByteTable),
    Long(Long),
}

/// The kernels for domains of any length. It has one of them or both.
pub(super) struct Long {
    /// The patterns that allow all others on every side, so that a cell with one bans nothing.
    wildcards: Vec<(usize, u64)>,
    index: Option<Box<Index>>,
    gather: Option<Gather>,
}

/// Working space for one thread.
#[derive(Default)]
pub(super) struct Scratch {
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
    fn keep(&mut self, side: usize, allowed: &[u64]);
    /// Whether [`keep`](Self::keep) would take nothing. `false` is always a safe answer.
    fn lies_within(&self, side: usize, allowed: &[u64]) -> bool;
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
            _ => Some(Box::new(Index::new(rules))),
        };
        let is_irregular = index.as_ref().is_some_and(|it| it.is_irregular());
        if is_free && is_irregular && gather.is_none() && words <= TABLE_WORDS_IF_IRREGULAR {
            return table();
        }
        let wildcards = wildcards.into_iter().enumerate().filter(|it| it.1 != 0).collect();
        Self::Long(Long { wildcards, index, gather })
    }

    /// Whether the kernel keeps, per cell, the losses that it has passed on.
    pub(super) fn remembers(&self) -> bool {
        matches!(self, Self::Long(Long { index: Some(_), .. }))
    }

    pub(super) fn scratch(&self) -> Scratch {
        let Self::Long(Long { index, gather, .. }) = self else { return Scratch::default() };
        Scratch {
            sparse: index.as_ref().map(|it| it.scratch()).unwrap_or_default(),
            gather: gather.as_ref().map(Gather::scratch).unwrap_or_default(),
        }
    }
}

impl Long {
    /// One revision. `told` is what the kernel remembers of the cell, if it remembers anything.
    #[inline(always)]
    pub(super) fn revise<L: Lanes, const D: usize>(
        &self,
        lanes: L,
        told: &mut [u64],
        scratch: &mut Scratch,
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
