//! The threads that help a caller with its work.
//!
//! A caller *offers* a job and does it itself, while helpers that are free join in. It waits only for those that
//! have joined. So a thread that cannot start, or is busy elsewhere, costs speed and nothing else. The scopes of
//! thread-pool libraries wait for every job that they queued, and so could outlast any timeout.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::{self, Thread};

/// How often a thread yields before it sleeps. The next job mostly comes sooner than a sleeper could be woken.
const YIELDS: usize = 200;

struct Job {
    /// It is valid only as long as the job's [`Offer`].
    work: *const (dyn Fn() + Sync),
    caller: Thread,
    /// The helpers that are in `work`. It rises only while the job is offered, under the pool's lock.
    joined: AtomicUsize,
    panic: Mutex<Option<Box<dyn Any + Send>>>,
}

// SAFETY: `work` stands for a shared reference to something that is `Sync`.
unsafe impl Send for Job {}
// SAFETY: as above.
unsafe impl Sync for Job {}

/// The helpers of one process. A forked child has none of its parent's threads, and may have got its locks held.
#[derive(Default)]
struct Crew {
    process: u32,
    pool: Mutex<Pool>,
    wake: Condvar,
    /// The number of offers, for helpers to watch without the lock.
    offered: AtomicUsize,
    /// The crew of a process that was forked from this one.
    child: OnceLock<Box<Crew>>,
}

#[derive(Default)]
struct Pool {
    /// A job once for each helper that it still wants.
    offers: Vec<Arc<Job>>,
    helpers: usize,
    sleepers: usize,
}

fn crew() -> &'static Crew {
    static FIRST: OnceLock<Box<Crew>> = OnceLock::new();
    let process = std::process::id();
    let new = || Box::new(Crew { process, ..Crew::default() });
    let mut crew = FIRST.get_or_init(new);
    while crew.process != process {
        crew = crew.child.get_or_init(new);
    }
    crew
}

/// Locks a mutex, even if a holder has panicked: that panic reaches the caller by itself.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `own` and then `work` on this thread, and `work` on up to `wanted` others. Any one run must finish the work.
pub(super) fn share(wanted: usize, own: &mut dyn FnMut(), work: &(dyn Fn() + Sync)) {
    // SAFETY: only the lifetime changes, and the reference is kept as a pointer.
    let lasting = unsafe { std::mem::transmute::<&(dyn Fn() + Sync), &'static (dyn Fn() + Sync)>(work) };
    let job = Arc::new(Job { work: lasting, caller: thread::current(), joined: 0.into(), panic: None.into() });
    let offer = Offer(&job);
    offer.publish(wanted);
    own();
    work();
    drop(offer);
    if let Some(panic) = lock(&job.panic).take() {
        resume_unwind(panic);
    }
}

struct Offer<'a>(&'a Arc<Job>);

impl Offer<'_> {
    fn publish(&self, wanted: usize) {
        let crew = crew();
        let mut pool = lock(&crew.pool);
        while pool.helpers < wanted && thread::Builder::new().name("escalier".into()).spawn(help).is_ok() {
            pool.helpers += 1;
        }
        for _ in 0..wanted.min(pool.sleepers) {
            crew.wake.notify_one();
        }
        pool.offers.extend(std::iter::repeat_n(self.0.clone(), wanted));
        crew.offered.store(pool.offers.len(), Ordering::Relaxed);
    }
}

impl Drop for Offer<'_> {
    fn drop(&mut self) {
        let crew = crew();
        let mut pool = lock(&crew.pool);
        pool.offers.retain(|job| !Arc::ptr_eq(job, self.0));
        crew.offered.store(pool.offers.len(), Ordering::Relaxed);
        drop(pool);
        let is_left = || self.0.joined.load(Ordering::Acquire) == 0;
        yield_until(is_left);
        while !is_left() {
            thread::park();
        }
    }
}

fn yield_until(condition: impl Fn() -> bool) {
    for _ in 0..YIELDS {
        if condition() {
            return;
        }
        thread::yield_now();
    }
}

fn help() {
    loop {
        let job = join_next();
        // SAFETY: this helper has joined, so the offer is not dropped until it leaves, even in a panic.
        let work = unsafe { &*job.work };
        if let Err(panic) = catch_unwind(AssertUnwindSafe(work)) {
            *lock(&job.panic) = Some(panic);
        }
        job.joined.fetch_sub(1, Ordering::Release);
        job.caller.unpark();
    }
}

fn join_next() -> Arc<Job> {
    let crew = crew();
    loop {
        yield_until(|| crew.offered.load(Ordering::Relaxed) > 0);
        let mut pool = lock(&crew.pool);
        if let Some(job) = pool.offers.pop() {
            crew.offered.store(pool.offers.len(), Ordering::Relaxed);
            job.joined.fetch_add(1, Ordering::Relaxed);
            return job;
        }
        pool.sleepers += 1;
        pool = crew.wake.wait(pool).unwrap_or_else(PoisonError::into_inner);
        pool.sleepers -= 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::Barrier;

    #[test]
    fn a_caller_does_not_wait_for_a_busy_helper() {
        let busy = Barrier::new(3);
        let release = Barrier::new(3);
        let block = || {
            busy.wait();
            release.wait();
        };
        thread::scope(|scope| {
            scope.spawn(|| share(1, &mut || (), &block));
            busy.wait();
            let runs = AtomicUsize::new(0);
            share(1, &mut || (), &|| _ = runs.fetch_add(1, Ordering::Relaxed));
            assert!(runs.into_inner() >= 1);
            release.wait();
        });
    }

    #[test]
    fn a_panic_of_a_helper_reaches_the_caller() {
        let caller = thread::current().id();
        let both = Barrier::new(2);
        let work = || {
            both.wait();
            assert_eq!(thread::current().id(), caller);
        };
        assert!(catch_unwind(AssertUnwindSafe(|| share(1, &mut || (), &work))).is_err());
    }
}
