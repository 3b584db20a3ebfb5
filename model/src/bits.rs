//! Domains as bitsets: pattern `p` is bit `p % 64` of word `p / 64`.

/// The patterns in `domain`, in ascending order.
#[inline(always)]
pub fn ones(domain: &[u64]) -> impl Iterator<Item = usize> + Clone + '_ {
    domain
        .iter()
        .enumerate()
        .flat_map(|(index, &word)| ones_of_word(word).map(move |bit| index * 64 + bit))
}

/// The set bits of one word, in ascending order.
#[inline(always)]
pub fn ones_of_word(mut word: u64) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        (word != 0).then(|| {
            let bit = word.trailing_zeros() as usize;
            word &= word - 1;
            bit
        })
    })
}

/// How many patterns `domain` holds.
#[inline(always)]
pub fn count(domain: &[u64]) -> usize {
    domain.iter().map(|word| word.count_ones() as usize).sum()
}

/// Whether `domain` holds at most so many patterns. `usize::MAX` takes no counting.
#[inline(always)]
pub fn at_most(domain: &[u64], patterns: usize) -> bool {
    patterns == usize::MAX || count(domain) <= patterns
}

/// Whether `domain` holds no pattern.
#[inline(always)]
pub fn is_empty(domain: &[u64]) -> bool {
    domain.iter().fold(0, |any, word| any | word) == 0
}

/// Whether `domain` holds `pattern`.
#[inline(always)]
pub fn contains(domain: &[u64], pattern: usize) -> bool {
    domain[pattern / 64] >> (pattern % 64) & 1 != 0
}

/// Adds `pattern` to `domain`.
#[inline(always)]
pub fn insert(domain: &mut [u64], pattern: usize) {
    domain[pattern / 64] |= 1 << (pattern % 64);
}

/// Takes `pattern` out of `domain`.
#[inline(always)]
pub fn remove(domain: &mut [u64], pattern: usize) {
    domain[pattern / 64] &= !(1 << (pattern % 64));
}

/// Keeps in `domain` only what `allowed` holds, and says whether that removed anything.
#[inline(always)]
pub fn intersect(domain: &mut [u64], allowed: &[u64]) -> bool {
    let mut removed = 0;
    for (word, allowed) in domain.iter_mut().zip(allowed) {
        removed |= *word & !allowed;
        *word &= allowed;
    }
    removed != 0
}
