//! The kernel for many patterns, whose cost follows the patterns lost and not the size of a domain.
//!
//! Each cell counts, per edge class, how many of its patterns are in that class. When the last one
//! goes, so do the class's neighbours. That holds if no two classes of a direction share a
//! neighbour, as in every overlapping model and every set of sockets. For other rules, and for a
//! cell that lost more than it kept, the classes are counted anew from the patterns that are left.

use wfclab_model::{Contradiction, Rules, bits};

/// A class of one pattern needs no count. It uses one of these first slots, which stay 0; there
/// are several so that consecutive updates do not wait for each other.
const SPARE_SLOTS: usize = 16;

/// A pattern's class in one direction.
#[derive(Clone, Copy)]
struct Member {
    slot: u32,
    class: u32,
}

/// The neighbours of a class, as words of the bitset that holds all directions side by side.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Neighbours {
    /// Most classes need no more than these two, which are applied without a branch.
    indices: [u32; 2],
    words: [u64; 2],
    /// The others, in `Classes::overflow`.
    rest: (u32, u32),
}

pub(super) struct Classes {
    words: usize,
    directions: usize,
    /// Per pattern and direction.
    members: Vec<Member>,
    neighbours: Vec<Neighbours>,
    overflow: Vec<(usize, u64)>,
    /// The counts of a cell that holds every pattern.
    full_counts: Vec<u16>,
    full: Vec<u64>,
    /// Whether lost classes tell which neighbours are lost.
    disjoint: bool,
    /// Whether a cell that holds every pattern allows every pattern around it.
    full_is_stable: bool,
}

/// Working space for one thread.
#[derive(Default)]
pub(super) struct Scratch {
    patterns: Vec<u16>,
    /// Per member of a listed pattern, its class if it must be applied.
    verdicts: Vec<u32>,
    classes: Vec<u32>,
    pub(super) allowed: Vec<u64>,
}

/// What the kernel remembers of every cell.
#[derive(Default)]
pub(super) struct Counts {
    words: usize,
    slots: usize,
    /// The domain that a cell's counts stand for, or empty if they stand for nothing. The counts
    /// of a full domain are filled in when it is first revised from.
    counted: Vec<u64>,
    counts: Vec<u16>,
}

/// The [`Counts`] of the cells from `first` on.
pub(super) struct CountsView<'a> {
    words: usize,
    slots: usize,
    first: usize,
    counted: &'a mut [u64],
    counts: &'a mut [u16],
}

impl Counts {
    pub(super) fn forget(&mut self, cell: usize) {
        self.counted[cell * self.words..][..self.words].fill(0);
    }

    pub(super) fn view(&mut self) -> CountsView<'_> {
        let (words, slots) = (self.words, self.slots);
        CountsView { words, slots, first: 0, counted: &mut self.counted, counts: &mut self.counts }
    }
}

impl CountsView<'_> {
    #[inline(always)]
    pub(super) fn of(&mut self, cell: usize) -> (&mut [u64], &mut [u16]) {
        let index = cell - self.first;
        (
            &mut self.counted[index * self.words..][..self.words],
            &mut self.counts[index * self.slots..][..self.slots],
        )
    }

    pub(super) fn split_off(&mut self, first: usize) -> Self {
        let kept = first - self.first;
        let (counted, counts);
        (self.counted, counted) = std::mem::take(&mut self.counted).split_at_mut(kept * self.words);
        (self.counts, counts) = std::mem::take(&mut self.counts).split_at_mut(kept * self.slots);
        Self { first, counted, counts, ..*self }
    }
}

impl Classes {
    pub(super) fn new(rules: &Rules) -> Self {
        let (patterns, words, directions) =
            (rules.patterns(), rules.words(), rules.directions().len());
        let mut members = vec![Member { slot: 0, class: 0 }; patterns * directions];
        let (mut neighbours, mut overflow) = (Vec::new(), Vec::new());
        let mut full_counts = vec![0; SPARE_SLOTS];
        let (mut disjoint, mut full_is_stable) = (true, true);
        for (side, &direction) in rules.directions().iter().enumerate() {
            let mut by_class: Vec<usize> = (0..patterns).collect();
            by_class.sort_by_key(|&pattern| rules.edge_class(pattern, direction));
            let (mut reached, mut own) = (vec![0; words], vec![0; words]);
            let same = |a: &usize, b: &usize| {
                rules.edge_class(*a, direction) == rules.edge_class(*b, direction)
            };
            for group in by_class.chunk_by(same) {
                let class = neighbours.len() as u32;
                let mut slot = (group[0] * directions + side) % SPARE_SLOTS;
                if group.len() > 1 {
                    slot = full_counts.len();
                    full_counts.push(group.len() as u16);
                }
                group.iter().for_each(|it| {
                    members[it * directions + side] = Member { slot: slot as u32, class }
                });

                rules.add_neighbours(group[0], direction, &mut own);
                let occupied = own.iter_mut().enumerate().filter(|(_, word)| **word != 0);
                let mut parts = occupied.map(|(index, word)| {
                    disjoint &= reached[index] & *word == 0;
                    reached[index] |= *word;
                    (side * words + index, std::mem::take(word))
                });
                // The filler goes to any word, but not always the same, which updates would queue for.
                let filler = (class as usize % (words * directions), 0);
                let first = [(); 2].map(|()| parts.next().unwrap_or(filler));
                let start = overflow.len() as u32;
                overflow.extend(parts);
                let (indices, rest) = (first.map(|it| it.0 as u32), (start, overflow.len() as u32));
                neighbours.push(Neighbours { indices, words: first.map(|it| it.1), rest });
            }
            full_is_stable &= reached == rules.full_domain();
        }
        let full = rules.full_domain().to_vec();
        Self {
            words,
            directions,
            members,
            neighbours,
            overflow,
            full_counts,
            full,
            disjoint,
            full_is_stable,
        }
    }

    pub(super) fn cell_bytes(&self) -> usize {
        self.words * 8 + self.full_counts.len() * 2
    }

    pub(super) fn counts(&self, cells: usize) -> Counts {
        let (words, slots) = (self.words, self.full_counts.len());
        let counted =
            if self.full_is_stable { self.full.repeat(cells) } else { vec![0; cells * words] };
        Counts { words, slots, counted, counts: vec![0; cells * slots] }
    }

    pub(super) fn scratch(&self) -> Scratch {
        Scratch {
            patterns: vec![0; self.words * 64 + 4],
            verdicts: vec![0; self.members.len()],
            classes: vec![0; self.neighbours.len() + 1],
            allowed: vec![0; self.words * self.directions],
        }
    }

    /// A mask per direction, for neighbours that already agree with the `counted` domain.
    #[inline(always)]
    pub(super) fn allowed<'s, const D: usize>(
        &self,
        domain: &[u64],
        (counted, counts): (&mut [u64], &mut [u16]),
        scratch: &'s mut Scratch,
    ) -> Result<&'s [u64], Contradiction> {
        let (kept, before) = (bits::count(domain), bits::count(counted));
        if kept == 0 {
            return Err(Contradiction);
        }
        let by_loss = self.disjoint && (kept..2 * kept).contains(&before);
        if by_loss {
            if before * D == self.members.len() {
                counts.copy_from_slice(&self.full_counts);
            }
            counted.iter_mut().zip(domain).for_each(|(lost, now)| *lost &= !now);
            self.apply::<D>(
                counted,
                scratch,
                #[inline(always)]
                |slot| {
                    counts[slot] = counts[slot].saturating_sub(1);
                    counts[slot] == 0
                },
            );
            scratch.allowed.iter_mut().for_each(|word| *word = !*word);
        } else {
            counts.fill(0);
            self.apply::<D>(
                domain,
                scratch,
                #[inline(always)]
                |slot| {
                    let first = counts[slot] == 0;
                    counts[slot] += u16::from(slot >= SPARE_SLOTS);
                    first
                },
            );
        }
        counted.copy_from_slice(domain);
        Ok(&scratch.allowed)
    }

    /// Calls `count` on the slot of each pattern of `set` in each direction, and leaves in
    /// `scratch.allowed` the neighbours of the classes for which it says so.
    ///
    /// It takes several short loops, because in one the address of each store would hang on a
    /// count that is still on its way from memory, and the loads behind it would wait.
    #[inline(always)]
    fn apply<const D: usize>(
        &self,
        set: &[u64],
        scratch: &mut Scratch,
        mut count: impl FnMut(usize) -> bool,
    ) {
        const SKIP: u32 = u32::MAX;
        let members = self.members.as_chunks::<D>().0;
        let patterns = list(set, &mut scratch.patterns);
        let verdicts = &mut scratch.verdicts.as_chunks_mut::<D>().0[..patterns.len()];
        for (&pattern, verdicts) in patterns.iter().zip(&mut *verdicts) {
            for (member, verdict) in members[usize::from(pattern)].iter().zip(verdicts) {
                *verdict = std::hint::select_unpredictable(
                    count(member.slot as usize),
                    member.class,
                    SKIP,
                );
            }
        }
        let (classes, mut len) = (&mut scratch.classes[..], 0);
        for verdicts in &*verdicts {
            for &verdict in verdicts {
                classes[len] = verdict;
                len += usize::from(verdict != SKIP);
            }
        }
        let allowed = &mut scratch.allowed[..];
        allowed.fill(0);
        for &class in &classes[..len] {
            let Neighbours { indices, words, rest } = &self.neighbours[class as usize];
            allowed[indices[0] as usize] |= words[0];
            allowed[indices[1] as usize] |= words[1];
            if rest.0 != rest.1 {
                for &(index, word) in &self.overflow[rest.0 as usize..rest.1 as usize] {
                    allowed[index] |= word;
                }
            }
        }
    }
}

/// The patterns of `set`. Each word writes four whether it has them or not, which spares most of
/// the branches that a sparse set would mispredict.
#[inline(always)]
fn list<'a>(set: &[u64], patterns: &'a mut [u16]) -> &'a [u16] {
    let mut len = 0;
    for (block, words) in set.chunks(64).enumerate() {
        let occupied = words
            .iter()
            .enumerate()
            .fold(0, |all, (index, &word)| all | u64::from(word != 0) << index);
        for index in bits::ones_of_word(occupied) {
            let (mut word, base) = (words[index], ((block * 64 + index) * 64) as u16);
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
