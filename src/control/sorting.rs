//! Sorting for generic code. The standard sort is large, and would be compiled again for every field and ring.

use std::cmp::Ordering;

/// Sorts stably.
pub(crate) fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    if !items.is_sorted_by(|a, b| compare(a, b).is_le()) {
        let sources = permutation(items.len(), &|a, b| compare(&items[a], &items[b]));
        rearrange(items, sources);
    }
}

/// Sorts stably, and computes each key once.
pub(crate) fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    let keys: Vec<K> = items.iter().map(key).collect();
    if !keys.is_sorted() {
        rearrange(items, permutation_by(&keys));
    }
}

/// The positions of `keys`, in the order in which they ascend.
pub(crate) fn permutation_by<K: Ord>(keys: &[K]) -> Vec<usize> {
    permutation(keys.len(), &|a, b| keys[a].cmp(&keys[b]))
}

#[inline(never)]
pub(crate) fn permutation(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sources: Vec<usize> = (0..count).collect();
    sources.sort_by(|&a, &b| compare(a, b));
    sources
}

/// Moves the item at `sources[place]` to each place, cycle by cycle.
pub(crate) fn rearrange<T>(items: &mut [T], mut sources: Vec<usize>) {
    for start in 0..items.len() {
        let mut place = start;
        while sources[place] != start {
            let source = std::mem::replace(&mut sources[place], place);
            items.swap(place, source);
            place = source;
        }
        sources[place] = place;
    }
}
