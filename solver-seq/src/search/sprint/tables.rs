//! All that a sprint needs to know of a domain, in one entry.
//!
//! With very few patterns, every domain has an entry. With some more, propagation may still leave only
//! a few different domains, as it does among tiles with coloured edges. Those are found beforehand, and
//! looked up by a hash. Any other domain ends the sprint for one choice.

use std::hint::select_unpredictable;

use rustc_hash::FxHashSet;
use wfclab_model::{Heuristic, Rules, bits};

use crate::random::below;
use crate::search::Entropy;

/// Up to this many patterns, every domain has an entry.
const LISTED_PATTERNS: usize = 12;
/// Up to this many, a sprint is made if there are no more domains than this.
const MOST_PATTERNS: usize = 32;
const MOST_DOMAINS: usize = 512;
const SLOT_BITS: u32 = 14;
/// So many multipliers are tried, for a hash under which no two domains meet.
const HASHES: u32 = 16;

#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct Entry {
    /// What it allows on each side.
    pub(super) allowed: [u32; 4],
    pub(super) domain: u32,
    pub(super) count: u32,
    /// Under each of the heuristics.
    levels: [u16; 3],
}

pub(crate) struct SprintTables {
    entries: Vec<Entry>,
    /// Present unless every domain has an entry.
    hash: Option<Hash>,
    /// Per byte of a domain, value of that byte and bit: the weight of its patterns up to that bit.
    running: Vec<[u32; 8]>,
}

struct Hash {
    multiplier: u32,
    /// The numbers of entries.
    slots: Box<[u16; 1 << SLOT_BITS]>,
}

impl Hash {
    fn new(domains: &[u32]) -> Self {
        let mut hash = Self { multiplier: 1, slots: Box::new([0; _]) };
        for _ in 0..HASHES {
            hash.multiplier = hash.multiplier.wrapping_mul(0x9e37_79b1);
            // Where two meet, the one that was found first is the commoner.
            let numbered = domains.iter().zip(0..domains.len() as u16);
            numbered
                .clone()
                .rev()
                .for_each(|(&domain, number)| hash.slots[hash.slot(domain)] = number);
            if numbered.into_iter().all(|(&domain, number)| hash.slots[hash.slot(domain)] == number)
            {
                break;
            }
        }
        hash
    }

    #[inline(always)]
    fn slot(&self, domain: u32) -> usize {
        (domain.wrapping_mul(self.multiplier) >> (32 - SLOT_BITS)) as usize
    }
}

/// What each pattern allows on each side, if the rules are flat and the patterns few.
fn rows(rules: &Rules) -> Option<Vec<[u32; 4]>> {
    let sides = <[_; 4]>::try_from(rules.directions()).ok()?;
    let allows =
        |pattern, side| rules.neighbours(pattern, side).iter().fold(0, |all, it| all | 1 << it);
    let row = |pattern| sides.map(|side| allows(pattern, side));
    (rules.patterns() <= MOST_PATTERNS).then(|| (0..rules.patterns()).map(row).collect())
}

fn united(a: [u32; 4], b: [u32; 4]) -> [u32; 4] {
    [a[0] | b[0], a[1] | b[1], a[2] | b[2], a[3] | b[3]]
}

fn allowed(rows: &[[u32; 4]], domain: u32) -> [u32; 4] {
    bits::ones_of_word(domain.into()).fold([0; 4], |all, pattern| united(all, rows[pattern]))
}

/// Every domain that choices and propagation can leave, unless they are too many.
fn reachable(rows: &[[u32; 4]]) -> Option<Vec<u32>> {
    let singles = (0..rows.len()).map(|pattern| 1 << pattern);
    let mut domains = Vec::from_iter(singles.chain([u32::MAX >> (32 - rows.len())]));
    let mut known = FxHashSet::from_iter(domains.iter().copied().chain([0]));
    let (mut masks, mut next) = (Vec::new(), 0);
    while let Some(&domain) = domains.get(next) {
        next += 1;
        for mask in allowed(rows, domain) {
            if masks.contains(&mask) {
                continue;
            }
            masks.push(mask);
            for at in 0..domains.len() {
                let narrowed = domains[at] & mask;
                domains.extend(known.insert(narrowed).then_some(narrowed));
            }
            if domains.len() > MOST_DOMAINS {
                return None;
            }
        }
    }
    Some(domains)
}

/// The domains that rules can sprint on.
pub(crate) struct Domains {
    rows: Vec<[u32; 4]>,
    /// `None` for all.
    reachable: Option<Vec<u32>>,
}

impl Domains {
    /// `None` if the rules cannot sprint.
    pub(crate) fn of(rules: &Rules) -> Option<Self> {
        let rows = rows(rules)?;
        let reachable = if rows.len() <= LISTED_PATTERNS { None } else { Some(reachable(&rows)?) };
        Some(Self { rows, reachable })
    }
}

impl SprintTables {
    pub(crate) fn new(
        Domains { rows, reachable }: Domains,
        rules: &Rules,
        entropy: &Entropy,
    ) -> Self {
        let entry = |domain: u32, allowed| {
            let level = |heuristic| entropy.level(heuristic, &[domain.into()]);
            let levels =
                [level(Heuristic::Scanline), level(Heuristic::Mrv), level(Heuristic::Entropy)];
            Entry { allowed, domain, count: domain.count_ones(), levels }
        };
        let mut entries = Vec::with_capacity(reachable.as_ref().map_or(1 << rows.len(), Vec::len));
        match &reachable {
            Some(domains) => {
                entries.extend(domains.iter().map(|&it| entry(it, allowed(&rows, it))))
            }
            None => {
                // No domain matches this one, so that an empty cell ends the sprint.
                entries.push(Entry { domain: u32::MAX, ..Entry::default() });
                for domain in 1..1u32 << rows.len() {
                    let rest = entries[(domain & (domain - 1)) as usize].allowed;
                    entries
                        .push(entry(domain, united(rest, rows[domain.trailing_zeros() as usize])));
                }
            }
        }
        let mut running: Vec<[u32; 8]> = Vec::new();
        for (pattern, &weight) in rules.weights().iter().enumerate() {
            let (start, bit) = (pattern / 8 * 256, pattern % 8);
            running.extend((bit == 0).then_some([0; 8]));
            running.extend_from_within(start..);
            for sums in &mut running[start + (1 << bit)..] {
                sums[bit..].iter_mut().for_each(|sum| *sum += weight);
            }
        }
        Self { entries, hash: reachable.as_deref().map(Hash::new), running }
    }

    /// Whether domains are hashed, and the bytes of one.
    pub(super) fn shape(&self) -> (bool, usize) {
        (self.hash.is_some(), self.running.len().div_ceil(256))
    }

    /// A function from a domain to its entry, if it has one.
    #[inline(always)]
    pub(super) fn lookup<'a, const HASHED: bool>(&'a self) -> impl Fn(u32) -> Option<&'a Entry> {
        let (entries, hash) = (&self.entries[..], self.hash.as_ref().filter(|_| HASHED));
        assert_eq!(hash.is_some(), HASHED);
        #[inline(always)]
        move |domain| {
            let number = hash.map_or(domain as usize, |hash| hash.slots[hash.slot(domain)].into());
            entries.get(number).filter(|entry| entry.domain == domain)
        }
    }

    /// The pattern that [`Entropy::draw`] gives, unless they all weigh nothing.
    #[inline(always)]
    pub(super) fn draw<const BYTES: usize>(&self, domain: u32, random: u64) -> Option<usize> {
        let running =
            |byte: usize| &self.running[byte * 256 + usize::from((domain >> (8 * byte)) as u8)];
        let mut totals = [0; BYTES];
        for byte in (0..BYTES).rev() {
            totals[byte] = u64::from(running(byte)[7]);
        }
        let total = totals.iter().sum();
        let (target, mut before) = (below(total, random), 0);
        let (mut first, mut within, mut sums) = (0, target, running(0));
        for byte in 1..BYTES {
            before += totals[byte - 1];
            let later = (8 * byte, target.wrapping_sub(before), running(byte));
            (first, within, sums) =
                select_unpredictable(target >= before, later, (first, within, sums));
        }
        let mut beyond = 0u32;
        for (bit, &sum) in sums.iter().enumerate() {
            beyond |= u32::from(sum as i32 > within as i32) << bit;
        }
        (total > 0).then_some(first + beyond.trailing_zeros() as usize)
    }
}

impl Entry {
    /// A function from an entry to its level under `heuristic`.
    #[inline(always)]
    pub(super) fn level(heuristic: Heuristic) -> impl Fn(&Self) -> u16 {
        let place = match heuristic {
            Heuristic::Scanline => 0,
            Heuristic::Mrv => 1,
            _ => 2,
        };
        #[inline(always)]
        move |entry| entry.levels[place]
    }
}
