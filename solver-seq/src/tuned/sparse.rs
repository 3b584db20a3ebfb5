//! The kernel for many patterns, whose cost follows the patterns that a cell lost.
//!
//! Most revisions take a few patterns from a large domain. Only their neighbours can have lost
//! their last support, and a look at a word or two of the domain nearly always settles that. A cell
//! that lost more than it kept is revised from what it kept instead.
//!
//! A cell remembers only which of its losses were passed on, so undoing costs no more than a copy.
//! Nothing here assumes that the rules are regular: see [`index`] for what each shape costs.

mod index;

pub(super) use index::Index;

use wfclab_model::{Contradiction, bits};

use super::lookup::Around;
use crate::cpu::Lanes;
use index::{NO_JOB, Parts, Suspect, Verdict};

/// A union of many sets stops once the neighbour lies within it. That is asked this often.
const SETS_PER_LOOK: usize = 16;

/// What a cell has lost since its last revision.
#[derive(Clone, Copy)]
pub(super) struct Loss {
    /// About how many tests or unions the revision takes.
    pub(super) cost: usize,
    way: Way,
    /// Whether no loss has been passed on before.
    is_first: bool,
}

/// What a revision goes through.
#[derive(Clone, Copy)]
enum Way {
    /// The groups that the lost patterns supported.
    Lost,
    /// So many of the groups with the fewest supporters.
    AtRisk(usize),
    /// What the kept patterns allow.
    Kept,
}

/// Working space for one thread.
#[derive(Default)]
pub(super) struct Scratch {
    lost: Vec<u64>,
    /// A bit per word of `lost`, for those that are not zero.
    occupied: Vec<u64>,
    patterns: Vec<u16>,
    pub(super) unions: Jobs,
}

/// The jobs of one revision, and what they have found to be allowed.
#[derive(Default)]
pub(super) struct Jobs {
    allowed: Vec<u64>,
    jobs: Vec<u32>,
    /// Per job, the last revision that did it.
    done: Vec<u64>,
    revision: u64,
}

impl Index {
    pub(super) fn scratch(&self) -> Scratch {
        let words = self.full.len();
        Scratch {
            lost: vec![0; words],
            occupied: vec![0; words.div_ceil(64)],
            patterns: vec![0; words * 64 + 4],
            unions: Jobs {
                allowed: vec![0; words * self.directions],
                jobs: vec![0; self.suspects.len() + self.crowded.len() + 1],
                done: vec![0; self.groups.len() + self.classes.len()],
                revision: 0,
            },
        }
    }

    /// Takes what a cell has lost since its last revision into `scratch`, and makes `told`, which
    /// holds the losses passed on so far, the complement of `domain`.
    #[inline(always)]
    pub(super) fn take_loss<L: Lanes>(
        &self,
        lanes: L,
        domain: &[u64],
        told: &mut [u64],
        scratch: &mut Scratch,
    ) -> Result<Loss, Contradiction> {
        let zero = lanes.load(&[0; 4]);
        let (mut any_kept, mut any_told, mut any_hub) = (zero, zero, zero);
        let (domain, full) = (domain.as_chunks().0, self.full.as_chunks().0);
        let (told, lost) = (told.as_chunks_mut().0, scratch.lost.as_chunks_mut().0);
        let (mut occupied, length) = (0, full.len());
        let (domain, told, lost) = (&domain[..length], &mut told[..length], &mut lost[..length]);
        let hubs = &self.hubs.as_chunks().0[..length];
        for at in 0..length {
            let (kept, before) = (lanes.load(&domain[at]), lanes.load(&told[at]));
            let gone = lanes.and_not(lanes.load(&full[at]), kept);
            let new = lanes.and_not(gone, before);
            (told[at], lost[at]) = (lanes.store(gone), lanes.store(new));
            (any_kept, any_told) = (lanes.or(any_kept, kept), lanes.or(any_told, before));
            any_hub =
                lanes.or(any_hub, lanes.and_not(new, lanes.and_not(new, lanes.load(&hubs[at]))));
            occupied |= lanes.occupied(new) << (at % 16 * 4);
            if at % 16 == 15 || at + 1 == length {
                scratch.occupied[at / 16] = std::mem::take(&mut occupied);
            }
        }
        if lanes.occupied(any_kept) == 0 {
            return Err(Contradiction);
        }
        let (kept, lost) = (bits::count(domain.as_flattened()), bits::count(&scratch.lost));
        let by_lost =
            if lanes.occupied(any_hub) == 0 { lost * self.tests_per_loss } else { usize::MAX };
        let at_risk = self.at_risk[self.patterns - kept] as usize;
        // Scattered supporters have few witnesses, which fail more often as the domain thins.
        let doubt =
            if self.is_irregular() { 1 + 24 * (self.patterns - kept) / self.patterns } else { 1 };
        let (by_tests, by_kept) = (by_lost.min(at_risk) * doubt, kept * self.unions_per_kept);
        let (cost, way) = match by_lost <= at_risk {
            _ if by_kept < by_tests => (by_kept, Way::Kept),
            true => (by_tests, Way::Lost),
            false => (by_tests, Way::AtRisk(at_risk)),
        };
        Ok(Loss { cost, way, is_first: lanes.occupied(any_told) == 0 })
    }

    /// Narrows the `neighbours` of a cell, given `gone`, its `told` after [`Self::take_loss`].
    #[inline(always)]
    pub(super) fn revise<L: Lanes, const D: usize>(
        &self,
        lanes: L,
        gone: &[u64],
        loss: Loss,
        scratch: &mut Scratch,
        neighbours: &mut impl Around,
    ) {
        if matches!(loss.way, Way::Kept) {
            let kept = list_all(lanes, neighbours.own(), &mut scratch.patterns);
            return self.by_patterns::<L, D>(lanes, kept, &mut scratch.unions, neighbours);
        }
        if loss.is_first && !self.reachable.is_empty() {
            for (side, allowed) in self.reachable.chunks(gone.len()).enumerate() {
                neighbours.keep(side, allowed);
            }
        }
        self.by_lost::<L, D>(lanes, gone, loss.way, scratch, neighbours);
    }

    #[inline(always)]
    fn by_lost<L: Lanes, const D: usize>(
        &self,
        lanes: L,
        gone: &[u64],
        way: Way,
        scratch: &mut Scratch,
        neighbours: &mut impl Around,
    ) {
        // These are separate loops because a store whose address is still on its way from memory
        // holds up the loads behind it.
        let Scratch { lost, occupied, patterns, unions: Jobs { jobs, done, revision, .. } } =
            scratch;
        *revision += 1;
        let (suspects, jobs, mut len) = (self.suspects.as_chunks::<D>().0, &mut jobs[..], 0);
        if let Way::AtRisk(groups) = way {
            for suspect in &self.frailest[..groups] {
                len = suspect.examine(gone, jobs, len);
            }
        } else {
            for &pattern in list(lost, occupied.iter().copied(), patterns) {
                for suspect in &suspects[usize::from(pattern)] {
                    len = suspect.examine(gone, jobs, len);
                }
            }
            for &group in &self.crowded {
                len = self.groups[group as usize].suspect.examine(gone, jobs, len);
            }
        }

        let mut left = 0;
        for at in 0..len {
            let job = jobs[at];
            jobs[left] = job;
            left += usize::from(!self.verdicts[job as usize].carry_out(neighbours));
        }

        let mut is_new =
            |job: u32| std::mem::replace(&mut done[job as usize], *revision) != *revision;
        for &job in &jobs[..left] {
            if !is_new(job) {
                continue;
            }
            let Some(class) = (job as usize).checked_sub(self.groups.len()) else {
                self.try_group(lanes, job, gone, neighbours);
                continue;
            };
            let class = &self.classes[class];
            for &group in &self.groups_of[class.groups.0 as usize..class.groups.1 as usize] {
                if !self.groups[group as usize].suspect.has_witness(gone) && is_new(group) {
                    self.try_group(lanes, group, gone, neighbours);
                }
            }
        }
    }

    /// Bans a group's members if all of their supporters are `gone`.
    #[inline(always)]
    fn try_group<L: Lanes>(
        &self,
        lanes: L,
        group: u32,
        gone: &[u64],
        neighbours: &mut impl Around,
    ) {
        let group = &self.groups[group as usize];
        match group.supporters {
            Parts::Listed(start, end) => {
                if !self.listed(start, end).all(|it| bits::contains(gone, it)) {
                    return;
                }
            }
            Parts::Vectors(start, end) => {
                for (at, supporters) in self.vectors(start, end) {
                    let gone = lanes.load(&gone.as_chunks().0[at]);
                    if lanes.occupied(lanes.and_not(lanes.load(supporters), gone)) != 0 {
                        return;
                    }
                }
            }
        }
        for &(index, word) in &self.members[group.members.0 as usize..group.members.1 as usize] {
            neighbours.ban(group.side as usize, index, word);
        }
    }

    /// Narrows the `neighbours` of a cell to what its `patterns` allow.
    #[inline(always)]
    pub(super) fn by_patterns<L: Lanes, const D: usize>(
        &self,
        lanes: L,
        patterns: &[u16],
        Jobs { allowed, jobs, done, revision }: &mut Jobs,
        neighbours: &mut impl Around,
    ) {
        let (words, allowed, jobs) = (self.full.len(), &mut allowed[..], &mut jobs[..]);
        *revision += 1;
        allowed.fill(0);
        if !self.pairs.is_empty() {
            for &pattern in patterns {
                self.pairs[usize::from(pattern)]
                    .iter()
                    .for_each(|&it| bits::insert(allowed, it.into()));
            }
            return (0..D)
                .for_each(|side| neighbours.keep(side, &allowed[side * words..][..words]));
        }
        // Each direction has a stretch of `jobs` to itself.
        let (offers, mut ends) = (self.offers.as_chunks::<D>().0, [0; D]);
        for &pattern in patterns {
            for (side, offer) in offers[usize::from(pattern)].iter().enumerate() {
                allowed[usize::from(offer.indices[0])] |= offer.words[0];
                allowed[usize::from(offer.indices[1])] |= offer.words[1];
                jobs[side * patterns.len() + ends[side]] = offer.job;
                ends[side] += usize::from(offer.job != NO_JOB);
            }
        }
        for (side, allowed) in allowed.chunks_exact_mut(words).enumerate() {
            let mut sets = 0;
            for &job in &jobs[side * patterns.len()..][..ends[side]] {
                if std::mem::replace(&mut done[job as usize], *revision) == *revision {
                    continue;
                }
                match self.classes[job as usize - self.groups.len()].allows {
                    Parts::Listed(start, end) => {
                        self.listed(start, end).for_each(|it| bits::insert(allowed, it));
                    }
                    Parts::Vectors(start, end) => {
                        for (at, part) in self.vectors(start, end) {
                            let vector = &mut allowed.as_chunks_mut().0[at];
                            *vector = lanes.store(lanes.or(lanes.load(vector), lanes.load(part)));
                        }
                    }
                }
                sets += 1;
                if sets % SETS_PER_LOOK == 0 && neighbours.lies_within(side, allowed) {
                    break;
                }
            }
            neighbours.keep(side, allowed);
        }
    }

    #[inline(always)]
    fn vectors(&self, start: u32, end: u32) -> impl Iterator<Item = (usize, &[u64; 4])> {
        let range = start as usize..end as usize;
        self.places[range.clone()].iter().map(|&at| usize::from(at)).zip(&self.vectors[range])
    }

    #[inline(always)]
    fn listed(&self, start: u32, end: u32) -> impl Iterator<Item = usize> {
        self.listed[start as usize..end as usize].iter().map(|&it| usize::from(it))
    }
}

impl Suspect {
    /// Adds its job to the first `len` of `jobs` unless it has a witness, and returns how many there are then.
    #[inline(always)]
    fn examine(&self, gone: &[u64], jobs: &mut [u32], len: usize) -> usize {
        jobs[len] = self.job;
        len + usize::from(!self.has_witness(gone))
    }

    #[inline(always)]
    fn has_witness(&self, gone: &[u64]) -> bool {
        let left = |at: usize| self.witnesses[at] & !gone[usize::from(self.witness_indices[at])];
        left(0) | left(1) != 0
    }
}

impl Verdict {
    /// Says whether that was all there is to do.
    #[inline(always)]
    fn carry_out(&self, neighbours: &mut impl Around) -> bool {
        for (index, word) in self.indices.into_iter().zip(self.members) {
            neighbours.ban(self.side.into(), index.into(), word);
        }
        self.is_whole
    }
}

/// The patterns of `set`, written into `patterns`, which has 4 places to spare.
#[inline(always)]
pub(super) fn list_all<'a, L: Lanes>(lanes: L, set: &[u64], patterns: &'a mut [u16]) -> &'a [u16] {
    let occupied = set.chunks(64).map(
        #[inline(always)]
        |block| {
            let mut occupied = 0;
            for (at, vector) in block.as_chunks().0.iter().enumerate() {
                occupied |= lanes.occupied(lanes.load(vector)) << (at * 4);
            }
            occupied
        },
    );
    list(set, occupied, patterns)
}

/// The same, given a bit for each word of `set` that is not zero. Each word writes four whether it has them or not, which spares most of
/// the branches that a sparse set would mispredict.
#[inline(always)]
fn list<'a>(
    set: &[u64],
    occupied: impl Iterator<Item = u64>,
    patterns: &'a mut [u16],
) -> &'a [u16] {
    let mut len = 0;
    for (block, occupied) in occupied.enumerate() {
        for index in bits::ones_of_word(occupied).map(|bit| block * 64 + bit) {
            let (mut word, base) = (set[index], (index * 64) as u16);
            let mut at = len;
            len += word.count_ones() as usize;
            loop {
                for slot in &mut patterns[at..at + 4] {
                    *slot = base.wrapping_add(word.trailing_zeros() as u16);
                    word &= word.wrapping_sub(1);
                }
                at += 4;
                if word == 0 {
                    break;
                }
            }
        }
    }
    &patterns[..len]
}
