//! Sorting and grouping that is compiled once.
//!
//! The standard library's sorts and ordered maps take thousands of instructions for each type and
//! each closure that they are used with. Only a sort of cells or of pixels is worth that.

use std::cmp::Ordering;
use std::hash::Hash;

use rustc_hash::FxHashMap;

/// A stable sort, which asks for each key once.
pub fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    let keys = Vec::from_iter(items.iter().map(key));
    make(&swaps(keys.len(), &|a, b| keys[a].cmp(&keys[b])), items);
}

/// A stable sort by a number, from the lowest.
pub fn sort_by_number<T>(items: &mut [T], number: impl Fn(&T) -> f64) {
    let numbers = Vec::from_iter(items.iter().map(number));
    make(&swaps(numbers.len(), &|a, b| numbers[a].total_cmp(&numbers[b])), items);
}

fn make<T>(swaps: &[usize], items: &mut [T]) {
    for (place, &other) in swaps.iter().enumerate() {
        items.swap(place, other);
    }
}

/// For each place in turn, the one to swap it with, so that `count` items end up sorted.
fn swaps(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sources = Vec::from_iter(0..count);
    sources.sort_by(|&a, &b| compare(a, b));
    for place in 0..count {
        // An item from an earlier place has been swapped away from there.
        while sources[place] < place {
            sources[place] = sources[sources[place]];
        }
    }
    sources
}

/// The values of each key as they were met, from the lowest key.
pub(crate) fn grouped<K: Copy + Ord + Hash, V>(
    pairs: impl IntoIterator<Item = (K, V)>,
) -> Vec<(K, Vec<V>)> {
    let mut groups = FxHashMap::<K, Vec<V>>::default();
    for (key, value) in pairs {
        groups.entry(key).or_default().push(value);
    }
    in_order(groups)
}

/// The entries of `map`, from the lowest key.
pub(crate) fn in_order<K: Copy + Ord, V>(map: FxHashMap<K, V>) -> Vec<(K, V)> {
    let mut entries = Vec::from_iter(map);
    sort_by_key(&mut entries, |&(key, _)| key);
    entries
}

/// Each of `numbers` once, from the lowest.
pub(crate) fn ascending<T: Ord>(mut numbers: Vec<T>) -> Vec<T> {
    numbers.sort_unstable();
    numbers.dedup();
    numbers
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    proptest! {
        #[test]
        fn it_sorts_as_the_standard_library_does(mut items: Vec<(u8, u8)>) {
            let mut expected = items.clone();
            expected.sort_by_key(|it| it.0 % 8);
            super::sort_by_key(&mut items, |it| it.0 % 8);
            prop_assert_eq!(items, expected);
        }
    }
}
