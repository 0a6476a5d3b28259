//! Work shared among threads, which start only when some work is worth sharing.

use super::helpers::{self, lock};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};

/// The number of cores, found without starting a thread.
pub(crate) fn cores() -> usize {
    static CORES: OnceLock<usize> = OnceLock::new();
    *CORES.get_or_init(|| std::thread::available_parallelism().map_or(1, usize::from))
}

/// The threads for work of this `size`: one, unless it is at least `worthwhile`.
pub(crate) fn threads_for(size: usize, worthwhile: usize, threads: usize) -> usize {
    if size < worthwhile { 1 } else { threads }
}

/// Maps `items` in order, on at most `threads` threads at a time.
pub(crate) fn map<T: Send, U: Send>(
    threads: usize,
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> U + Sync,
) -> Vec<U> {
    map_beside(threads, items, work, &mut || ())
}

/// Works on all `items`, in pieces of at least `length` if there are threads to share them.
pub(crate) fn for_each_piece<T: Send>(threads: usize, items: &mut [T], length: usize, work: impl Fn(&mut [T]) + Sync) {
    let pieces = items.len() / length;
    if threads > 1 && pieces > 1 {
        map(threads, items.chunks_mut(items.len().div_ceil(pieces)), work);
    } else {
        work(items);
    }
}

/// Like [`map`], but this thread first does `own` work, while the others start on the items.
pub(crate) fn map_beside<T: Send, U: Send>(
    threads: usize,
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> U + Sync,
    own: &mut dyn FnMut(),
) -> Vec<U> {
    let items: Vec<Mutex<Option<T>>> = items.into_iter().map(|item| Mutex::new(Some(item))).collect();
    let results: Vec<Mutex<Option<U>>> = items.iter().map(|_| Mutex::new(None)).collect();
    for_each_index(threads, items.len(), own, &|index| {
        let item = lock(&items[index]).take();
        *lock(&results[index]) = item.map(&work);
    });
    results.iter().filter_map(|result| lock(result).take()).collect()
}

/// Calls `work` once for each index below `count`. It is not generic, and so is compiled once.
fn for_each_index(threads: usize, count: usize, own: &mut dyn FnMut(), work: &(dyn Fn(usize) + Sync)) {
    let next = AtomicUsize::new(0);
    let worker = || {
        loop {
            let index = next.fetch_add(1, Relaxed);
            if index >= count {
                break;
            }
            work(index);
        }
    };
    // More threads than cores would only take memory.
    let workers = threads.min(count);
    if workers > 1 && cores() > 1 {
        helpers::share(workers.min(cores()) - 1, own, &worker);
    } else {
        own();
        worker();
    }
}
