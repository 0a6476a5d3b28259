//! Work shared among threads, which start only when some work is worth sharing.

use super::helpers;
use std::sync::{Mutex, OnceLock};

/// The number of cores, found without starting a thread.
pub(crate) fn cores() -> usize {
    static CORES: OnceLock<usize> = OnceLock::new();
    *CORES.get_or_init(|| std::thread::available_parallelism().map_or(1, usize::from))
}

/// Maps `items` in order, on at most `threads` threads at a time.
pub(crate) fn map<T: Send, U: Send>(
    threads: usize,
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> U + Sync,
) -> Vec<U> {
    if threads <= 1 { items.into_iter().map(work).collect() } else { map_beside(threads, items, work, &mut || ()) }
}

/// Like [`map`], but this thread first does `own` work, while the others start on the items.
pub(crate) fn map_beside<T: Send, U: Send>(
    threads: usize,
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> U + Sync,
    own: &mut dyn FnMut(),
) -> Vec<U> {
    let items: Vec<T> = items.into_iter().collect();
    let results: Vec<Mutex<Option<U>>> = items.iter().map(|_| Mutex::new(None)).collect();
    let queue = Mutex::new(items.into_iter().zip(&results));
    let next = || queue.lock().expect("the queue is only locked to take an item").next();
    run(threads.min(results.len()), own, &|| {
        while let Some((item, result)) = next() {
            *result.lock().expect("each result has one writer") = Some(work(item));
        }
    });
    results.into_iter().filter_map(|result| result.into_inner().ok().flatten()).collect()
}

fn run(workers: usize, own: &mut dyn FnMut(), worker: &(dyn Fn() + Sync)) {
    // More threads than cores would only take memory.
    match workers.min(cores()) {
        0 | 1 => {
            own();
            worker();
        }
        workers => helpers::share(workers - 1, own, worker),
    }
}
